//! From a tree to text that parses as the same tree.

use std::fmt::{self, Display, Formatter};
use std::ops::Range;

use plkit_base::grow;

use crate::ast::{Level, Type};
use crate::{Expr, Kind, Procedure};

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        Printer::new(f, None).at(Level::Let, self)
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(&self.base)?;
        (0..self.locs).try_for_each(|_| f.write_str(" loc"))
    }
}

/// An expression with `…` for what lies more than so many levels deep.
///
/// The text of a long sum or sequence begins at its deepest node, which this spares going to.
pub(crate) struct Outline<'a>(pub(crate) &'a Expr, pub(crate) usize);

impl Display for Outline<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        Printer { levels: self.1, ..Printer::new(f, None) }.at(Level::Let, self.0)
    }
}

/// The text of an expression, and the bytes of it that one of its parts takes.
pub(crate) fn marking(whole: &Expr, part: &Expr) -> (String, Range<usize>) {
    let mut text = String::new();
    let mut printer = Printer::new(&mut text, Some(part));
    printer.at(Level::Let, whole).expect("a string takes any text");
    let range = printer.range;
    (text, range)
}

fn level(expr: &Expr) -> Level {
    match &expr.kind {
        Kind::Let(..) | Kind::LetProc(..) => Level::Let,
        Kind::Seq(..) => Level::Sequence,
        Kind::If(..) | Kind::While(..) | Kind::For(..) => Level::Branch,
        Kind::Assign(..) | Kind::AssignField(..) | Kind::Store(..) => Level::Assignment,
        Kind::Write(_) => Level::Write,
        Kind::Binary(operator, ..) => operator.level(),
        Kind::Not(_) | Kind::Negate(_) | Kind::Malloc(_) | Kind::Free(_) => Level::Prefix,
        Kind::Load(_) | Kind::AddressOf(_) | Kind::AddressOfField(..) => Level::Pointer,
        // These are atoms, but `-1.x` and `read r.x` would mislead.
        Kind::Num(_) | Kind::Read(_) => Level::Pointer,
        _ => Level::Atom,
    }
}

struct Printer<'a> {
    out: &'a mut dyn fmt::Write,
    written: usize,
    /// How much deeper it may go.
    levels: usize,
    after_bracket: bool,
    marked: Option<&'a Expr>,
    range: Range<usize>,
}

impl<'a> Printer<'a> {
    fn new(out: &'a mut dyn fmt::Write, marked: Option<&'a Expr>) -> Self {
        Printer { out, written: 0, levels: usize::MAX, after_bracket: false, marked, range: 0..0 }
    }

    fn text(&mut self, text: &str) -> fmt::Result {
        // `(*` would open a comment.
        if self.after_bracket && text.starts_with('*') {
            self.text(" ")?;
        }
        if !text.is_empty() {
            self.after_bracket = text.ends_with('(');
        }
        self.written += text.len();
        self.out.write_str(text)
    }

    /// An expression, in brackets if it binds less tightly than `least`.
    fn at(&mut self, least: Level, expr: &Expr) -> fmt::Result {
        if self.levels == 0 {
            return self.text("…");
        }
        let (open, close) = if level(expr) < least { ("(", ")") } else { ("", "") };
        self.text(open)?;
        let start = self.written;
        self.levels -= 1;
        grow(|| self.form(expr))?;
        self.levels += 1;
        if self.marked.is_some_and(|marked| std::ptr::eq(marked, expr)) {
            self.range = start..self.written;
        }
        self.text(close)
    }

    /// Subexpressions, each after some text.
    fn parts(&mut self, parts: &[(&str, Level, &Expr)]) -> fmt::Result {
        parts.iter().try_for_each(|&(text, least, expr)| {
            self.text(text)?;
            self.at(least, expr)
        })
    }

    fn form(&mut self, expr: &Expr) -> fmt::Result {
        use Level::{Assignment, Atom, Branch, Let, Pointer, Prefix, Product, Sequence, Sum};
        match &expr.kind {
            Kind::Num(n) => self.text(&n.to_string()),
            Kind::Bool(b) => self.text(&b.to_string()),
            Kind::Unit => self.text("unit"),
            Kind::Var(x) => self.text(x),
            Kind::Binary(operator, a, b) => {
                let tighter = match operator.level() {
                    Product => Prefix,
                    Sum => Product,
                    _ => Sum,
                };
                let symbol = format!(" {} ", operator.symbol());
                self.parts(&[("", operator.level(), a), (&symbol, tighter, b)])
            }
            Kind::Not(a) => self.parts(&[("not ", Prefix, a)]),
            Kind::Negate(a) => self.parts(&[("-", Atom, a)]),
            Kind::Assign(x, a) => self.parts(&[(&format!("{x} := "), Assignment, a)]),
            Kind::Seq(a, b) => self.parts(&[("", Sequence, a), ("; ", Branch, b)]),
            Kind::If(a, b, c) => {
                self.parts(&[("if ", Branch, a), (" then ", Branch, b), (" else ", Branch, c)])
            }
            Kind::While(a, b) => self.parts(&[("while ", Branch, a), (" do ", Branch, b)]),
            Kind::For(x, a, b, c) => {
                let opening = format!("for {x} := ");
                self.parts(&[(&opening, Branch, a), (" to ", Branch, b), (" do ", Branch, c)])
            }
            Kind::Let(x, a, b, annotation) => {
                let ty = annotation.as_ref().map_or(String::new(), |it| format!("{} ", it.ty));
                self.parts(&[(&format!("let {ty}{x} := "), Branch, a), (" in ", Let, b)])
            }
            Kind::LetProc(procedure, rest) => {
                self.parts(&[(&heading(procedure), Branch, &procedure.body), (" in ", Let, rest)])
            }
            Kind::Call(f, arguments) => {
                self.text(&format!("{f}("))?;
                for (index, argument) in arguments.iter().enumerate() {
                    self.parts(&[(if index == 0 { "" } else { ", " }, Branch, argument)])?;
                }
                self.text(")")
            }
            Kind::CallByReference(f, names) => self.text(&format!("{f}<{}>", commas(names))),
            Kind::Read(x) => self.text(&format!("read {x}")),
            Kind::Write(a) => self.parts(&[("write ", Level::Write, a)]),
            Kind::Record(fields) => {
                self.text("{")?;
                for (index, (x, value)) in fields.iter().enumerate() {
                    let comma = if index == 0 { "" } else { ", " };
                    self.parts(&[(&format!("{comma}{x} := "), Branch, value)])?;
                }
                self.text("}")
            }
            Kind::Field(a, x) => self.at(Atom, a).and_then(|()| self.text(&format!(".{x}"))),
            Kind::AssignField(a, x, b) => {
                self.parts(&[("", Atom, a), (&format!(".{x} := "), Assignment, b)])
            }
            Kind::AddressOf(x) => self.text(&format!("&{x}")),
            Kind::AddressOfField(a, x) => {
                self.parts(&[("&", Atom, a)]).and_then(|()| self.text(&format!(".{x}")))
            }
            Kind::Load(a) => self.parts(&[("*", Pointer, a)]),
            Kind::Store(a, b) => self.parts(&[("*", Pointer, a), (" := ", Assignment, b)]),
            Kind::Malloc(a) => self.parts(&[("malloc ", Prefix, a)]),
            Kind::Free(a) => self.parts(&[("free ", Prefix, a)]),
        }
    }
}

fn heading(Procedure { name, parameters, signature, .. }: &Procedure) -> String {
    let Some((types, result)) = signature else {
        return format!("let proc {name}({}) = ", commas(parameters));
    };
    let typed = types.iter().zip(parameters).map(|(it, x)| format!("{} {x}", it.ty));
    format!("let proc {name}({}) : {} = ", commas(typed), result.ty)
}

pub(crate) fn commas(items: impl IntoIterator<Item: ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}
