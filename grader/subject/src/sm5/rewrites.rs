//! The known mistakes of translators. Each is the construct that the wrong code in fact stands for.

use plkit_k::{Expr, Kind, Operator};

type Rewrite = fn(&Expr) -> Option<Expr>;

/// The id, the constructs, what they become, and the explanation.
#[rustfmt::skip]
pub(super) const MISTAKES: [(&str, &str, Rewrite, &str); 9] = [
    ("operands-swapped", "SUB DIV LESS", operands_swapped, "You put the right operand's code first. The machine takes the top of the stack for the right operand."),
    ("write-evaluates-twice", "WRITE", write_twice, "You emit the operand's code twice, to have its value after `PUT`. Its effects then happen twice: keep the value in a new cell instead."),
    ("assignment-evaluates-twice", "ASSIGN", assignment_twice, "You emit the right side's code twice. Load the value back from the variable instead."),
    ("write-gives-unit", "WRITE", gives_unit, "Your code for `write E` leaves unit. It must leave the integer that it writes."),
    ("assignment-gives-unit", "ASSIGN", gives_unit, "Your code for `x := E` leaves unit. It must leave the value that it stores."),
    ("reference-is-copied", "CALLR", reference_is_copied, "Your `f<y>` allocates a cell for the parameter. Give `CALL` the location of y itself."),
    ("for-counts-in-its-variable", "FOR", |expr| counted_in_variable(expr, true), "Your `for` counts in the program's variable. Count in a cell of your own: the body may change x, and x ends at the upper bound."),
    ("for-evaluates-bound-again", "FOR", |expr| counted_in_variable(expr, false), "Your `for` is a `while` on the program's variable, and evaluates the upper bound in each round. Both bounds are evaluated once, and x does not affect the count."),
    ("for-stops-early", "FOR", for_stops_early, "Your `for` leaves out the round for the upper bound."),
];

fn boxed(kind: Kind) -> Box<Expr> {
    Box::new(kind.into())
}

fn operands_swapped(expr: &Expr) -> Option<Expr> {
    let Kind::Binary(operator, left, right) = &expr.kind else { return None };
    Some(Kind::Binary(*operator, right.clone(), left.clone()).into())
}

fn write_twice(expr: &Expr) -> Option<Expr> {
    let Kind::Write(operand) = &expr.kind else { return None };
    is_small(operand).then(|| Kind::Seq(expr.clone().into(), operand.clone()).into())
}

fn assignment_twice(expr: &Expr) -> Option<Expr> {
    let Kind::Assign(_, value) = &expr.kind else { return None };
    is_small(value).then(|| Kind::Seq(expr.clone().into(), value.clone()).into())
}

/// Copies within copies would double a program again and again.
fn is_small(expr: &Expr) -> bool {
    expr.descendants().count() < 200
}

fn gives_unit(expr: &Expr) -> Option<Expr> {
    Some(Kind::Seq(expr.clone().into(), boxed(Kind::Unit)).into())
}

fn reference_is_copied(expr: &Expr) -> Option<Expr> {
    let Kind::CallByReference(f, names) = &expr.kind else { return None };
    Some(Kind::Call(*f, names.iter().map(|&name| Kind::Var(name).into()).collect()).into())
}

/// `x := E1; while not (E2 < x) do (E3; x := x + 1)`, with E2 perhaps evaluated only once.
fn counted_in_variable(expr: &Expr, is_bound_kept: bool) -> Option<Expr> {
    let Kind::For(x, low, high, body) = &expr.kind else { return None };
    let bound = if is_bound_kept { boxed(Kind::Var("#n".into())) } else { high.clone() };
    let goes_on = Kind::Not(boxed(Kind::Binary(Operator::Less, bound, boxed(Kind::Var(*x)))));
    let next = Kind::Assign(
        *x,
        boxed(Kind::Binary(Operator::Add, boxed(Kind::Var(*x)), boxed(Kind::Num(1)))),
    );
    let rounds = boxed(Kind::While(boxed(goes_on), boxed(Kind::Seq(body.clone(), boxed(next)))));
    let rounds = if is_bound_kept {
        boxed(Kind::Let("#n".into(), high.clone(), rounds, None))
    } else {
        rounds
    };
    Some(Kind::Seq(boxed(Kind::Assign(*x, low.clone())), rounds).into())
}

fn for_stops_early(expr: &Expr) -> Option<Expr> {
    let Kind::For(x, low, high, body) = &expr.kind else { return None };
    Some(
        Kind::For(
            *x,
            low.clone(),
            boxed(Kind::Binary(Operator::Sub, high.clone(), boxed(Kind::Num(1)))),
            body.clone(),
        )
        .into(),
    )
}
