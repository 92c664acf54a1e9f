//! Programs as the values of `M.exp`, the type that the homeworks use.

use plkit_base::{Category, Diagnostic, grow};

use crate::{Expr, Form, Operator, Test};

/// A value of `M.exp` or a part of one, built as far down as the next expressions.
pub enum Argument<'e> {
    /// A constructor and its arguments.
    Constructed(&'static str, Vec<Argument<'e>>),
    /// An expression.
    Part(&'e Expr),
    /// An integer.
    Int(i64),
    /// A boolean.
    Bool(bool),
    /// A name, or a string with its quotes.
    Text(String),
}

/// The outermost constructor of an expression. `ifzero` and `ifp` have none.
pub fn constructor(expr: &Expr) -> Option<Argument<'_>> {
    use Argument::{Constructed, Text};
    let mut parts = expr.parts().iter().map(Argument::Part);
    let one = |name, argument| Some(Constructed(name, vec![argument]));
    let (name, first) = match expr.form() {
        Form::Int(n) => ("CONST", one("N", Argument::Int(n))),
        Form::Bool(b) => ("CONST", one("B", Argument::Bool(b))),
        Form::Str(s) => ("CONST", one("S", Text(format!("\"{s}\"")))),
        Form::Var(x) => ("VAR", Some(Text(x.to_string()))),
        Form::Fn(x) => ("FN", Some(Text(x.to_string()))),
        Form::Val(x) => ("LET", Some(Constructed("VAL", vec![Text(x.to_string()), parts.next()?]))),
        Form::Rec(f, x) => {
            let arguments = vec![Text(f.to_string()), Text(x.to_string()), parts.next()?];
            ("LET", Some(Constructed("REC", arguments)))
        }
        Form::Binary(operator) => {
            let name = match operator {
                Operator::Add => "ADD",
                Operator::Sub => "SUB",
                Operator::Equal => "EQ",
                Operator::And => "AND",
                Operator::Or => "OR",
            };
            ("BOP", Some(Constructed(name, Vec::new())))
        }
        Form::Read => ("READ", None),
        Form::Apply => ("APP", None),
        Form::If(Test::True) => ("IF", None),
        Form::Pair => ("PAIR", None),
        Form::First => ("FST", None),
        Form::Second => ("SND", None),
        Form::Malloc => ("MALLOC", None),
        Form::Bang => ("BANG", None),
        Form::Assign => ("ASSIGN", None),
        Form::Seq => ("SEQ", None),
        Form::Write => ("WRITE", None),
        Form::If(_) | Form::Location(_) | Form::Recursive(..) => return None,
    };
    Some(Constructed(name, first.into_iter().chain(parts).collect()))
}

/// The program as an OCaml expression.
pub fn to_ocaml(program: &Expr) -> Result<String, Box<Diagnostic>> {
    let mut text = String::new();
    write(&Argument::Part(program), &mut text).map(|()| text)
}

fn write(argument: &Argument, text: &mut String) -> Result<(), Box<Diagnostic>> {
    match argument {
        Argument::Part(expr) => {
            let outermost = constructor(expr).ok_or_else(|| {
                Diagnostic::new(Category::Usage, "`M.exp` has no constructor for `ifzero` or `ifp`")
                    .label(expr.span(), "this cannot be translated")
                    .help("use `if`, as in `if E = 0 then E1 else E2`")
            })?;
            grow(|| write(&outermost, text))?;
        }
        Argument::Int(n) => text.push_str(&n.to_string()),
        Argument::Bool(b) => text.push_str(&b.to_string()),
        Argument::Text(own) => {
            let escaped = own.chars().map(|c| match c {
                '"' | '\\' => format!("\\{c}"),
                _ if c.is_ascii_control() => format!("\\{:03}", c as u32),
                _ => c.to_string(),
            });
            text.extend(["\"", &escaped.collect::<String>(), "\""]);
        }
        Argument::Constructed(name, arguments) => {
            let is_bare = matches!(
                arguments[..],
                [] | [Argument::Text(_) | Argument::Bool(_) | Argument::Int(0..)]
            );
            text.push_str(name);
            for (index, argument) in arguments.iter().enumerate() {
                text.push_str(if index > 0 {
                    ", "
                } else if is_bare {
                    " "
                } else {
                    " ("
                });
                write(argument, text)?;
            }
            text.extend((!is_bare).then_some(')'));
        }
    }
    Ok(())
}
