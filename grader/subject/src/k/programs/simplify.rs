//! The variations of a test among which the shrinker looks for a smaller one that still fails.

use plkit_base::Name;
use plkit_k::{Expr, Kind};

use super::Trial;

pub(crate) fn simplify(trial: &Trial) -> Vec<Trial> {
    let Trial { program, input } = trial;
    let mut programs = variations(program);
    for expr in program.descendants() {
        if let Kind::LetProc(f, _) = &expr.kind {
            let positions = (0..f.parameters.len()).filter(|_| f.parameters.len() > 1);
            programs.extend(positions.map(|at| without_parameter(program, f.name, at)));
        }
    }
    let mut trials: Vec<_> =
        programs.into_iter().map(|program| Trial { program, input: input.clone() }).collect();
    for (at, &n) in input.iter().enumerate() {
        for replacement in [&[][..], &[0], &[1], &[n / 2]] {
            let input = [&input[..at], replacement, &input[at + 1..]].concat();
            trials.push(Trial { program: program.clone(), input });
        }
    }
    trials
}

/// The expression with one change, at its top or anywhere inside.
fn variations(expr: &Expr) -> Vec<Expr> {
    let mut all = replacements(expr);
    for (at, child) in expr.children().into_iter().enumerate() {
        all.extend(variations(child).into_iter().map(|new| {
            let mut copy = expr.clone();
            *copy.children_mut().swap_remove(at) = new;
            copy
        }));
    }
    all
}

fn replacements(expr: &Expr) -> Vec<Expr> {
    let parts =
        expr.children().into_iter().flat_map(|child| [vec![child], child.children()].concat());
    let mut kinds: Vec<Kind> = parts.map(|part| part.kind.clone()).collect();
    kinds.extend([0, 1, 2].map(Kind::Num));
    kinds.extend([Kind::Bool(true), Kind::Bool(false), Kind::Unit]);
    match &expr.kind {
        Kind::Num(n) => kinds.extend([n / 2, n - n.signum(), n.abs()].map(Kind::Num)),
        Kind::Assign(x, _) | Kind::Read(x) => kinds.push(Kind::Var(*x)),
        Kind::Let(x, value, body, _) => {
            kinds.push(substitute(body, *x, value).kind.clone());
            kinds.push(Kind::Seq(value.clone(), body.clone()));
        }
        Kind::If(first, second, _)
        | Kind::While(first, second)
        | Kind::Binary(_, first, second) => {
            kinds.push(Kind::Seq(first.clone(), second.clone()));
        }
        Kind::Record(fields) => kinds.extend(
            (0..fields.len()).map(|at| Kind::Record([&fields[..at], &fields[at + 1..]].concat())),
        ),
        _ => {}
    }
    kinds.into_iter().map(Expr::from).collect()
}

/// It may change the meaning: every variation is solved anew.
fn substitute(expr: &Expr, x: Name, value: &Expr) -> Expr {
    match expr.kind {
        Kind::Var(y) if x == y => value.clone(),
        _ => expr.map(|child| substitute(child, x, value)),
    }
}

fn without_parameter(expr: &Expr, f: Name, at: usize) -> Expr {
    fn remove<T>(items: &mut Vec<T>, at: usize) {
        if items.len() > at.max(1) {
            items.remove(at);
        }
    }
    let mut copy = expr.map(|child| without_parameter(child, f, at));
    match &mut copy.kind {
        Kind::LetProc(procedure, _) if procedure.name == f => remove(&mut procedure.parameters, at),
        Kind::Call(g, arguments) if *g == f => remove(arguments, at),
        Kind::CallByReference(g, names) if *g == f => remove(names, at),
        _ => {}
    }
    copy
}
