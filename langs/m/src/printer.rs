//! From a tree to one line of text that parses as that tree.

use std::fmt::{self, Write};
use std::ops::Range;

use plkit_base::{Source, abbreviate, brief, grow};

use crate::parser::{INFIX, Level};
use crate::{Expr, Form, Test};

/// The most bytes of a state of a reduction.
const LONGEST: usize = 10_000;

struct Printer<'a> {
    out: &'a mut dyn Write,
    written: usize,
    longest: usize,
    marked: Option<&'a Expr>,
    mark: Range<usize>,
}

impl fmt::Display for Expr {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        Printer { out, written: 0, longest: usize::MAX, marked: None, mark: 0..0 }
            .print(self, Level::Enclosed)
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{self}")
    }
}

/// The text, cut short if it is huge, and the bytes of the node `marked` in it.
pub(crate) fn with_mark(whole: &Expr, marked: Option<&Expr>) -> (String, Range<usize>) {
    let mut text = String::new();
    let mut printer = Printer { out: &mut text, written: 0, longest: LONGEST, marked, mark: 0..0 };
    let (is_cut, mark) = (printer.print(whole, Level::Enclosed).is_err(), printer.mark);
    text.extend(is_cut.then_some('…'));
    (text, mark)
}

fn level(form: Form) -> Level {
    match form {
        Form::Fn(_) | Form::Recursive(..) => Level::Function,
        Form::Write => Level::Write,
        Form::If(_) => Level::Else,
        Form::Malloc | Form::Bang => Level::Prefix,
        Form::First | Form::Second => Level::Projection,
        // A `let` is closed at both ends, but as an argument it would loosen its application.
        Form::Apply | Form::Val(_) | Form::Rec(..) => Level::Application,
        _ => INFIX.iter().find(|infix| infix.1 == form).map_or(Level::Atom, |infix| infix.2),
    }
}

impl Write for Printer<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.written += text.len();
        if self.written > self.longest { Err(fmt::Error) } else { self.out.write_str(text) }
    }
}

impl Printer<'_> {
    /// Prints in a position that takes forms of the level `loosest` or tighter.
    fn print(&mut self, expr: &Expr, loosest: Level) -> fmt::Result {
        let (opening, closing) = if level(expr.form()) < loosest { ("(", ")") } else { ("", "") };
        self.write_str(opening)?;
        let start = self.written;
        grow(|| self.bare(expr))?;
        if self.marked.is_some_and(|marked| marked.is(expr)) {
            self.mark = start..self.written;
        }
        self.write_str(closing)
    }

    /// Prints each part at its level, and a text after it.
    fn parts(&mut self, expr: &Expr, before: &str, layout: &[(Level, &str)]) -> fmt::Result {
        self.write_str(before)?;
        expr.parts().iter().zip(layout).try_for_each(|(part, &(level, after))| {
            self.print(part, level)?;
            self.write_str(after)
        })
    }

    fn bare(&mut self, expr: &Expr) -> fmt::Result {
        use Level::{Application, Atom, Enclosed, Equality, Function};
        let (form, own) = (expr.form(), level(expr.form()));
        let (last, block) = ([(own, "")], [(Enclosed, " in "), (Enclosed, " end")]);
        match form {
            Form::Int(n) => write!(self, "{}{}", if n < 0 { "~" } else { "" }, n.unsigned_abs()),
            Form::Bool(b) => write!(self, "{b}"),
            Form::Str(s) => write!(self, "\"{s}\""),
            Form::Var(x) => self.write_str(&x),
            Form::Read => self.write_str("read"),
            Form::Location(number) => write!(self, "l{number}"),
            Form::Fn(x) => self.parts(expr, &format!("fn {x} => "), &last),
            Form::Recursive(f, x) => self.parts(expr, &format!("rec {f} {x} => "), &last),
            Form::Apply => self.parts(expr, "", &[(Application, " "), (Atom, "")]),
            Form::Val(x) => self.parts(expr, &format!("let val {x} = "), &block),
            Form::Rec(f, x) => self.parts(expr, &format!("let rec {f} = fn {x} => "), &block),
            Form::If(test) => {
                let word = match test {
                    Test::True => "if ",
                    Test::Zero => "ifzero ",
                    Test::Positive => "ifp ",
                };
                self.parts(expr, word, &[(Enclosed, " then "), (Enclosed, " else "), (own, "")])
            }
            Form::Pair => self.parts(expr, "(", &[(Enclosed, ", "), (Enclosed, ")")]),
            Form::First => self.parts(expr, "", &[(own, ".1")]),
            Form::Second => self.parts(expr, "", &[(own, ".2")]),
            Form::Malloc => self.parts(expr, "malloc ", &[(Atom, "")]),
            Form::Bang => self.parts(expr, "!", &[(Atom, "")]),
            Form::Write => self.parts(expr, "write ", &[(Atom, "")]),
            Form::Assign => self.parts(expr, "", &[(Equality, " := "), (own, "")]),
            Form::Seq => {
                // `(fn x => a); b` needs no parentheses, but is misread without them.
                let left = if level(expr[0].form()) == Function { Atom } else { own };
                self.parts(expr, "", &[(left, "; "), (Function, "")])
            }
            Form::Binary(_) => {
                let sign = INFIX.iter().find(|infix| infix.1 == form).map_or("", |infix| infix.0);
                let right = if level(expr[1].form()) == own { Atom } else { own };
                self.parts(expr, "", &[(own, &format!(" {sign} ")), (right, "")])
            }
        }
    }
}

/// The beginning of an expression, on one line.
pub(crate) fn excerpt(source: &Source, expr: &Expr, length: usize) -> String {
    // Printing a tree costs as much as it is deep, even if only its first words are wanted.
    const SMALL: usize = 500;
    if expr.size() <= SMALL {
        return brief(expr, length);
    }
    let start = abbreviate(source.slice(expr.span()), length);
    start.split_whitespace().collect::<Vec<_>>().join(" ")
}
