//! SM5's code as the homework's OCaml constructors.

use plkit_base::{Name, grow};
use plkit_sm5::{Command, Constant, Instruction};
use plkit_term::Term;

pub(super) fn of_command(command: &Command) -> Term {
    Term::List(
        command
            .instructions()
            .iter()
            .map(|instruction| grow(|| of_instruction(instruction)))
            .collect(),
    )
}

fn of_instruction(instruction: &Instruction) -> Term {
    let name = |x: &Name| Term::Str(x.to_string());
    let push = |kind, parts: Vec<Term>| Term::ctor("PUSH", [Term::ctor(kind, parts)]);
    match instruction {
        Instruction::Push(Constant::Int(z)) => push("Val", vec![Term::ctor("Z", [Term::Int(*z)])]),
        Instruction::Push(Constant::Bool(b)) => {
            push("Val", vec![Term::ctor("B", [Term::Bool(*b)])])
        }
        Instruction::Push(Constant::Unit) => push("Val", vec![Term::ctor("Unit", [])]),
        Instruction::PushName(x) => push("Id", vec![name(x)]),
        Instruction::PushProcedure(x, body) => push("Fn", vec![name(x), of_command(body)]),
        Instruction::Jtr(yes, no) => Term::ctor("JTR", [of_command(yes), of_command(no)]),
        Instruction::Box(count) => Term::ctor("BOX", [Term::Int(*count)]),
        Instruction::Unbox(x) => Term::ctor("UNBOX", [name(x)]),
        Instruction::Bind(x) => Term::ctor("BIND", [name(x)]),
        plain => Term::ctor(&plain.to_string().to_uppercase(), []),
    }
}
