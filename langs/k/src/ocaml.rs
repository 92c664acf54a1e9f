//! A tree in the constructors of the homeworks' OCaml types.

use plkit_base::{Category, Diagnostic, Name, grow};

use crate::{Expr, Kind, Stage};

/// An argument of a constructor.
#[derive(Clone, Debug)]
pub enum Argument<'p> {
    /// An `int`.
    Int(i64),
    /// An `id`.
    Name(Name),
    /// An `exp`.
    Expr(&'p Expr),
    /// A list.
    List(Vec<Argument<'p>>),
    /// An `id * exp`.
    Field(Name, &'p Expr),
    /// `NUM 0`, which `-E` subtracts from.
    Zero,
}

/// The constructor of an expression with its arguments, unless it is about pointers.
///
/// For K-- this is the tree of the translator homework, whose procedures have one parameter
/// rather than a list.
pub fn constructor(expr: &Expr, stage: Stage) -> Option<(&'static str, Vec<Argument<'_>>)> {
    use Argument::{Expr as E, Name as N};
    fn several(mut items: Vec<Argument>, stage: Stage) -> Argument {
        match (stage, items.len()) {
            (Stage::MinusMinus, 1) => items.remove(0),
            _ => Argument::List(items),
        }
    }
    let names = |names: &[Name]| several(names.iter().copied().map(N).collect(), stage);
    Some(match &expr.kind {
        Kind::Num(n) => ("NUM", vec![Argument::Int(*n)]),
        Kind::Bool(b) => (if *b { "TRUE" } else { "FALSE" }, vec![]),
        Kind::Unit => ("UNIT", vec![]),
        Kind::Var(x) => ("VAR", vec![N(*x)]),
        Kind::Binary(operator, a, b) => (operator.constructor(), vec![E(a), E(b)]),
        Kind::Not(a) => ("NOT", vec![E(a)]),
        Kind::Negate(a) => ("SUB", vec![Argument::Zero, E(a)]),
        Kind::Assign(x, a) => ("ASSIGN", vec![N(*x), E(a)]),
        Kind::Seq(a, b) => ("SEQ", vec![E(a), E(b)]),
        Kind::If(a, b, c) => ("IF", vec![E(a), E(b), E(c)]),
        Kind::While(a, b) => ("WHILE", vec![E(a), E(b)]),
        Kind::For(x, a, b, c) => ("FOR", vec![N(*x), E(a), E(b), E(c)]),
        Kind::Let(x, a, b, _) => ("LETV", vec![N(*x), E(a), E(b)]),
        Kind::LetProc(f, rest) => {
            ("LETF", vec![N(f.name), names(&f.parameters), E(&f.body), E(rest)])
        }
        Kind::Call(f, all) => ("CALLV", vec![N(*f), several(all.iter().map(E).collect(), stage)]),
        Kind::CallByReference(f, all) => ("CALLR", vec![N(*f), names(all)]),
        Kind::Read(x) => ("READ", vec![N(*x)]),
        Kind::Write(a) => ("WRITE", vec![E(a)]),
        Kind::Record(fields) => {
            let fields = fields.iter().map(|(x, value)| Argument::Field(*x, value));
            ("RECORD", vec![Argument::List(fields.collect())])
        }
        Kind::Field(a, x) => ("FIELD", vec![E(a), N(*x)]),
        Kind::AssignField(a, x, b) => ("ASSIGNF", vec![E(a), N(*x), E(b)]),
        Kind::AddressOf(_) | Kind::AddressOfField(..) | Kind::Load(_) | Kind::Store(..) => {
            return None;
        }
        Kind::Malloc(_) | Kind::Free(_) => return None,
    })
}

/// The expression as OCaml source, without its types.
pub fn to_ocaml(expr: &Expr, stage: Stage) -> Result<String, Diagnostic> {
    let mut text = String::new();
    match write(&Argument::Expr(expr), stage, &mut text) {
        Ok(()) => Ok(text),
        Err(part) => Err(Diagnostic::new(Category::Usage, "the homeworks' trees have no pointers")
            .label(part.span, "this has no constructor")
            .help("use a record of one field in place of a pointer")),
    }
}

fn write<'p>(argument: &Argument<'p>, stage: Stage, text: &mut String) -> Result<(), &'p Expr> {
    let all = |[open, between, close]: [&str; 3], items: &[Argument<'p>], text: &mut String| {
        text.push_str(open);
        for (index, item) in items.iter().enumerate() {
            text.push_str(if index == 0 { "" } else { between });
            grow(|| write(item, stage, text))?;
        }
        text.push_str(close);
        Ok(())
    };
    match argument {
        Argument::Int(n) if *n < 0 => *text += &format!("({n})"),
        Argument::Int(n) => *text += &n.to_string(),
        Argument::Name(x) => *text += &format!("\"{x}\""),
        Argument::Zero => *text += "NUM 0",
        Argument::List(items) => return all(["[", "; ", "]"], items, text),
        Argument::Field(x, value) => {
            return all(["(", ", ", ")"], &[Argument::Name(*x), Argument::Expr(value)], text);
        }
        Argument::Expr(expr) => {
            let (name, arguments) = constructor(expr, stage).ok_or(*expr)?;
            text.push_str(name);
            let brackets = match arguments[..] {
                [] => ["", "", ""],
                [Argument::Expr(_)] | [_, _, ..] => [" (", ", ", ")"],
                [_] => [" ", "", ""],
            };
            return all(brackets, &arguments, text);
        }
    }
    Ok(())
}
