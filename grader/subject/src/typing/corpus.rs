//! The programs that are tested under every seed.
//!
//! A type tells more than a value does: with parameters for its parts, one program shows the whole
//! of a rule. A rejection is one bit, so each way to be ill typed needs a program of its own.

use plkit_base::Name;
use plkit_syntax::{Expr, Form, Function, Kind, Language};
use plkit_typed::sample;

use crate::constructs::Constructs;
use crate::programs::{lower, operator, template, variable};

/// One program on each line; `#` starts a comment line.
const PROGRAMS: &str = include_str!("corpus.txt");

/// An expression of each kind of type, and one of none.
const OPERANDS: [&str; 8] = ["1", "true", "fun x x", "1 :: nil", "true :: nil", "nil", "()", "z"];

pub(super) fn basics(allowed: Constructs) -> Vec<Expr> {
    let read = |text: &str| lower(template(text, Language::Fun), allowed);
    let is_allowed = |program: &Expr| Constructs::of(program).within(allowed);
    let lines = PROGRAMS.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let operands: Vec<Expr> = OPERANDS.into_iter().map(read).filter(is_allowed).collect();
    let mut programs: Vec<Expr> =
        allowed.forms().flat_map(signatures).chain(lines.map(read)).collect();
    for form in allowed.forms().filter(|&form| form != Form::If) {
        programs.extend(applications(form, &operands));
    }
    programs.extend((2..=6).flat_map(|size| closed_terms(size, 0)));
    programs.retain(is_allowed);
    programs
}

/// A construct whose parts are parameters. In the second program, each is applied to every name
/// that the construct binds anywhere, and those names are bound further out as well.
fn signatures(form: Form) -> [Expr; 2] {
    let plain = sample(form);
    let parts: Vec<Name> = plain.children().iter().filter_map(|part| part.variable()).collect();
    let mut bound: Vec<Name> = (0..parts.len()).flat_map(|index| plain.binds(index)).collect();
    bound.sort_unstable();
    bound.dedup();
    let mut probing = plain.clone();
    for part in probing.children_mut() {
        *part = bound
            .iter()
            .fold(part.clone(), |callee, &name| operator(Form::Call, [callee, variable(name)]));
    }
    let abstracted =
        |body, names: &[Name]| names.iter().rev().fold(body, |body, &name| function(name, body));
    [abstracted(plain, &parts), abstracted(probing, &[parts.clone(), bound].concat())]
}

/// An operator on all operands. Unless its type has variables, they are alike or one is a number.
fn applications(form: Form, operands: &[Expr]) -> Vec<Expr> {
    let numbered = || operands.iter().cloned().enumerate();
    let is_generic = matches!(form, Form::Cons | Form::Append | Form::Equal);
    match form.arity() {
        Some(1) => operands.iter().map(|operand| operator(form, [operand.clone()])).collect(),
        Some(2) => numbered()
            .flat_map(|left| numbered().map(move |right| (left.clone(), right)))
            .filter(|((left, _), (right, _))| is_generic || left == right || *left.min(right) == 0)
            .map(|((_, left), (_, right))| operator(form, [left, right]))
            .collect(),
        _ => Vec::new(),
    }
}

/// Every term of functions, calls and variables with `size` nodes, under `depth` binders.
fn closed_terms(size: usize, depth: usize) -> Vec<Expr> {
    let name = |level: usize| Name::from(["x", "y", "z", "u", "v"][level]);
    if size == 1 {
        return (0..depth).map(|level| variable(name(level))).collect();
    }
    let mut terms: Vec<Expr> = closed_terms(size - 1, depth + 1)
        .into_iter()
        .map(|body| function(name(depth), body))
        .collect();
    for left in 1..size - 1 {
        for callee in closed_terms(left, depth) {
            let arguments = closed_terms(size - 1 - left, depth).into_iter();
            terms
                .extend(arguments.map(|argument| operator(Form::Call, [callee.clone(), argument])));
        }
    }
    terms
}

pub(super) fn function(parameter: Name, body: Expr) -> Expr {
    Kind::Fun(Function::new(parameter, body).into()).into()
}
