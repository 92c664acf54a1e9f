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

/// `None` for what no program text can say, such as pushing a location.
pub(super) fn to_command(term: &Term) -> Option<Command> {
    let Term::List(instructions) = term else { return None };
    instructions.iter().map(|instruction| grow(|| to_instruction(instruction))).collect()
}

fn to_instruction(term: &Term) -> Option<Instruction> {
    let Term::Ctor(name, parts) = term else { return None };
    Some(match (name.as_str(), &parts[..]) {
        ("PUSH" | "Val", [pushed]) => to_instruction(pushed)?,
        ("Z", [Term::Int(z)]) => Instruction::Push(Constant::Int(*z)),
        ("B", [Term::Bool(b)]) => Instruction::Push(Constant::Bool(*b)),
        ("Unit", []) => Instruction::Push(Constant::Unit),
        ("Id", [Term::Str(x)]) => Instruction::PushName(x.as_str().into()),
        ("Fn", [Term::Str(x), body]) => {
            Instruction::PushProcedure(x.as_str().into(), to_command(body)?)
        }
        ("JTR", [yes, no]) => Instruction::Jtr(to_command(yes)?, to_command(no)?),
        ("BOX", [Term::Int(count)]) => Instruction::Box(*count),
        ("UNBOX", [Term::Str(x)]) => Instruction::Unbox(x.as_str().into()),
        ("BIND", [Term::Str(x)]) => Instruction::Bind(x.as_str().into()),
        (name, _) => {
            Instruction::PLAIN.into_iter().find(|(word, _)| word.eq_ignore_ascii_case(name))?.1
        }
    })
}
