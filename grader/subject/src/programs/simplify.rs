//! Smaller variations of a program, for shrinking.

use plkit_base::Name;
use plkit_syntax::{Expr, Form, Function, Kind, Part};

use super::rewrite::{fill, lower, number, operator, rename, replace, variable};
use crate::constructs::Constructs;

/// The programs that differ from this one by one simplification. They need not mean the same.
pub(crate) fn simplify(program: &Expr, allowed: Constructs) -> Vec<Expr> {
    let names = names(program);
    let mut plain = plain_values(allowed);
    plain.extend(names.iter().map(|&x| variable(x)));
    let mut variations = Vec::new();
    for (position, node) in program.descendants().enumerate() {
        let nodes = node.descendants().count();
        let fitting = plain.iter().filter(|value| value.descendants().count() <= nodes);
        let replacements =
            fitting.chain(node.descendants().skip(1)).cloned().chain(reductions(node));
        variations.extend(replacements.map(|replacement| replace(program, position, replacement)));
    }
    // Names and numbers often matter only in that they are equal, so all of a kind change at once.
    let unused = ["x", "y", "f", "g", "z"].map(Name::from).into_iter().find(|x| !names.contains(x));
    for &old in &names {
        variations.extend(unused.map(|new| rename(program, old, new)));
    }
    for leaf in program.descendants().filter(|node| node.form() == Form::Num) {
        variations.extend([0, 1, 2].map(|n| {
            let mut changed = program.clone();
            super::rewrite::rewrite(&mut changed, &mut |node| {
                if node == leaf {
                    *node = number(n);
                }
            });
            changed
        }));
    }
    variations
}

fn names(program: &Expr) -> Vec<Name> {
    fn collect(parts: &[Part], names: &mut Vec<Name>) {
        for part in parts {
            match part {
                Part::Name(name) if !names.contains(name) => names.push(*name),
                Part::Tuple(parts) => collect(parts, names),
                _ => {}
            }
        }
    }
    let mut names = Vec::new();
    program.descendants().for_each(|expr| collect(&expr.parts(), &mut names));
    names
}

/// The smallest values of each kind.
fn plain_values(allowed: Constructs) -> Vec<Expr> {
    let x = Name::from("x");
    let constant = |form| operator(form, []);
    let function = |body| Expr::from(Kind::Fun(Function::new(x, body).into()));
    let values = [
        number(0),
        number(1),
        constant(Form::True),
        constant(Form::False),
        constant(Form::Unit),
        constant(Form::Nil),
        Kind::Record([].into()).into(),
        function(number(0)),
        function(variable(x)),
        operator(Form::Cons, [number(0), constant(Form::Nil)]),
        operator(Form::Print, [number(0)]),
        operator(Form::Ref, [number(0)]),
        operator(Form::New, [number(0)]),
    ];
    values
        .into_iter()
        .map(|value| lower(value, allowed))
        .filter(|value| Constructs::of(value).within(allowed))
        .collect()
}

/// Rewritings of the root that often keep a fault alive where cutting a part away would not.
fn reductions(expr: &Expr) -> Vec<Expr> {
    let bind =
        |x, bound: Expr, body: &Expr| Expr::from(Kind::Let(x, bound.into(), body.clone().into()));
    match &expr.kind {
        Kind::Num(n) => {
            n.small().map_or(Vec::new(), |n| [n / 2, n - n.signum(), -n].map(number).to_vec())
        }
        Kind::Let(x, bound, body) => {
            vec![
                fill(body, *x, bound),
                operator(Form::Seq, [Expr::clone(bound), Expr::clone(body)]),
            ]
        }
        Kind::Call(callee, argument) => match &callee.kind {
            Kind::Fun(function) => vec![
                fill(&function.body, function.parameter, argument),
                bind(function.parameter, Expr::clone(argument), &function.body),
            ],
            _ => Vec::new(),
        },
        Kind::Letrec(group, body) if group.len() > 1 => group
            .iter()
            .map(|one| Kind::Letrec([one.clone()].into(), body.clone()).into())
            .collect(),
        Kind::Letrec(group, body) => {
            let as_fun =
                |one: &plkit_syntax::Definition| Expr::from(Kind::Fun(one.function.clone().into()));
            group.iter().map(|one| fill(body, one.name, &as_fun(one))).collect()
        }
        _ => Vec::new(),
    }
}
