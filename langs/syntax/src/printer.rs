//! From a tree to concrete syntax, on one line.
//!
//! Parentheses stand where the grammar needs them, and where the book puts them for clarity:
//! `fun x (x + 1)`, `f (head l)`.

use std::fmt::{self, Display, Formatter};

use plkit_base::{Integer, grow};

use crate::form::Level;
use crate::{Annotation, Definition, Expr, Form, Function, Kind};

/// An expression in a position that takes the given level or a tighter one.
struct At<'e>(Level, &'e Expr);

impl Display for At<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let At(loosest, expr) = *self;
        let level = match &expr.kind {
            Kind::Num(n) if *n < Integer::from(0) => Level::List,
            Kind::Deref(_) | Kind::Address(_) | Kind::FieldAddress(..) => Level::Prefix,
            // As a function or an argument, `head l` is hard to read and `*p` is a product.
            _ if expr.form().level() == Level::Prefix && loosest >= Level::Prefix => Level::Product,
            _ => expr.form().level(),
        };
        if level < loosest { write!(f, "({expr})") } else { expr.fmt(f) }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        grow(|| write_construct(self, f))
    }
}

fn write_construct(expr: &Expr, f: &mut Formatter<'_>) -> fmt::Result {
    use Level::{Application, Assignment, Atom, Conditional, Prefix};
    let callee = |e| At(if Expr::form(e).level() == Prefix { Prefix } else { Application }, e);
    match &expr.kind {
        Kind::Num(n) => write!(f, "{n}"),
        Kind::Var(x) => write!(f, "{x}"),
        Kind::Let(x, bound, body) => write!(f, "let {x} = {bound} in {body}"),
        Kind::If(test, yes, no) => {
            write!(
                f,
                "if {} then {} else {}",
                At(Assignment, test),
                At(Assignment, yes),
                At(Conditional, no)
            )
        }
        Kind::Fun(function) => match &**function {
            Function { parameter, annotation: None, body } => {
                write!(f, "fun {parameter} {}", At(Atom, body))
            }
            annotated => write!(f, "fun {} {}", Parameter(annotated), At(Atom, &annotated.body)),
        },
        Kind::Letrec(definitions, body) => {
            for (index, definition) in definitions.iter().enumerate() {
                write!(f, "{} {definition} ", if index == 0 { "letrec" } else { "and" })?;
            }
            write!(f, "in {body}")
        }
        Kind::Call(function, argument) => {
            write!(f, "{} {}", callee(function), At(Prefix, argument))
        }
        Kind::CallRef(function, y) => write!(f, "{} <{y}>", callee(function)),
        Kind::Assign(x, value) => write!(f, "{x} := {}", At(Assignment, value)),
        Kind::Record(fields) => {
            f.write_str("{")?;
            for (index, (field, value)) in fields.iter().enumerate() {
                write!(
                    f,
                    "{}{field} := {}",
                    if index == 0 { "" } else { ", " },
                    At(Level::Comparison, value)
                )?;
            }
            f.write_str("}")
        }
        Kind::Field(record, x) => write!(f, "{}.{x}", At(Atom, record)),
        Kind::SetField(record, x, value) => {
            write!(f, "{}.{x} := {}", At(Atom, record), At(Assignment, value))
        }
        Kind::Address(x) => write!(f, "&{x}"),
        Kind::FieldAddress(record, x) => write!(f, "&{}.{x}", At(Atom, record)),
        Kind::Store(pointer, value) => {
            write!(f, "*{} := {}", At(Prefix, pointer), At(Assignment, value))
        }
        _ => write_operator(expr.form(), &expr.children(), f),
    }
}

fn write_operator(form: Form, operands: &[&Expr], f: &mut Formatter<'_>) -> fmt::Result {
    let (symbol, (left, right)) = (form.symbol(), form.level().operands());
    match (form, operands) {
        (Form::Seq, [a, b]) => write!(f, "{}; {}", At(left, a), At(right, b)),
        (_, [a, b]) => write!(f, "{} {symbol} {}", At(left, a), At(right, b)),
        (Form::Deref | Form::Load, [a]) => write!(f, "{symbol}{}", At(Level::Prefix, a)),
        (_, [a]) => write!(f, "{symbol} {}", At(Level::Prefix, a)),
        _ => f.write_str(symbol),
    }
}

struct Parameter<'e>(&'e Function);

impl Display for Parameter<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.0.annotation {
            Some(annotation) => write!(f, "({} : {annotation})", self.0.parameter),
            None => write!(f, "({})", self.0.parameter),
        }
    }
}

impl Display for Definition {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.result {
            Some(arrow @ Annotation::Arrow(..)) => write!(f, "({arrow}) ")?,
            Some(result) => write!(f, "{result} ")?,
            None => {}
        }
        write!(f, "{}{} = {}", self.name, Parameter(&self.function), self.function.body)
    }
}

impl Display for Annotation {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        grow(|| match self {
            Annotation::Int => f.write_str("int"),
            Annotation::Bool => f.write_str("bool"),
            Annotation::Arrow(from, to) if matches!(**from, Annotation::Arrow(..)) => {
                write!(f, "({from}) -> {to}")
            }
            Annotation::Arrow(from, to) => write!(f, "{from} -> {to}"),
        })
    }
}
