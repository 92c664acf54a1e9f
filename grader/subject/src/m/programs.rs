//! M programs as tests: their constructs, their terms, and their smaller variations.

use std::mem::discriminant;

use plkit_base::{Diagnostic, Name, Source};
use plkit_m::{Argument, Expr, Form, Operator, Test};
use plkit_term::Term;

use crate::constructs::Constructs;

/// The name by which assignments know each construct, and a form of it.
pub(super) fn forms() -> impl Iterator<Item = (&'static str, Form)> {
    let x = Name::default();
    let binary = Form::Binary;
    [
        ("CONST", Form::Int(0)),
        ("VAR", Form::Var(x)),
        ("FN", Form::Fn(x)),
        ("APP", Form::Apply),
        ("VAL", Form::Val(x)),
        ("REC", Form::Rec(x, x)),
        ("IF", Form::If(Test::True)),
        ("ADD", binary(Operator::Add)),
        ("SUB", binary(Operator::Sub)),
        ("EQ", binary(Operator::Equal)),
        ("AND", binary(Operator::And)),
        ("OR", binary(Operator::Or)),
        ("READ", Form::Read),
        ("WRITE", Form::Write),
        ("MALLOC", Form::Malloc),
        ("ASSIGN", Form::Assign),
        ("BANG", Form::Bang),
        ("SEQ", Form::Seq),
        ("PAIR", Form::Pair),
        ("FST", Form::First),
        ("SND", Form::Second),
    ]
    .into_iter()
}

pub(super) fn construct(form: Form) -> Constructs {
    let is_alike = |(_, known): (_, Form)| match form {
        Form::Binary(_) => form == known,
        _ => discriminant(&form) == discriminant(&known),
    };
    // Booleans and strings are constants too.
    Constructs::one(forms().position(is_alike).unwrap_or(0))
}

pub(super) fn constructs(program: &Expr) -> Constructs {
    program.descendants().map(|expr| construct(expr.form())).collect()
}

pub(super) fn parse(text: &str) -> Result<Expr, Box<Diagnostic>> {
    plkit_m::parse(&Source::new("<test>", text))
}

/// A program that we wrote ourselves.
pub(super) fn template(text: &str) -> Expr {
    parse(text).unwrap_or_else(|error| panic!("{text}: {}", error.message))
}

pub(super) fn term(program: &Expr) -> Term {
    fn convert(argument: Argument) -> Term {
        match argument {
            Argument::Constructed(name, own) => {
                Term::ctor(name, Vec::from_iter(own.into_iter().map(convert)))
            }
            Argument::Part(part) => term(part),
            Argument::Int(n) => Term::Int(n),
            Argument::Bool(b) => Term::Bool(b),
            Argument::Text(text) => Term::Str(text),
        }
    }
    plkit_m::constructor(program).map_or(Term::Opaque, convert)
}

/// How far a node is from the plainest of its size.
pub(super) fn oddity(expr: &Expr) -> usize {
    match expr.form() {
        Form::Int(n) => n.unsigned_abs().min(9) as usize + usize::from(n < 0),
        Form::Bool(_) | Form::Var(_) => 10,
        Form::Str(s) => 11 + s.len(),
        Form::Read => 100,
        _ => 0,
    }
}

/// The program with one expression replaced by something from under it, or by a constant.
pub(super) fn simplify(expr: &Expr) -> Vec<Expr> {
    let constants = [Form::Int(0), Form::Int(1), Form::Int(2), Form::Bool(true), Form::Bool(false)];
    let mut variations: Vec<Expr> = expr.descendants().skip(1).cloned().collect();
    variations.extend(constants.map(|form| Expr::new(form, [])));
    variations.push(Expr::new(Form::Str("a".into()), []));
    match (expr.form(), expr.parts().first().map(Expr::form)) {
        (Form::Val(x), _) => variations.push(inline(&expr[1], x, &expr[0])),
        (Form::Apply, Some(Form::Fn(x))) => variations.push(inline(&expr[0][0], x, &expr[1])),
        _ => {}
    }
    if expr.parts().len() == 2 {
        variations.push(Expr::new(Form::Seq, expr.parts()));
    }
    for (index, part) in expr.parts().iter().enumerate() {
        variations.extend(simplify(part).into_iter().map(|simpler| expr.with_part(index, simpler)));
    }
    variations
}

/// It may capture names, which is harmless: every variation gets its own right answer.
fn inline(expr: &Expr, x: Name, value: &Expr) -> Expr {
    if expr.form() == Form::Var(x) {
        return value.clone();
    }
    let part = |(index, part): (usize, &Expr)| match expr.form().binds(index).any(|name| name == x)
    {
        true => part.clone(),
        false => inline(part, x, value),
    };
    Expr::new(expr.form(), Vec::from_iter(expr.parts().iter().enumerate().map(part)))
}
