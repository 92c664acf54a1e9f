//! Int, the language of arithmetic (book, section 1.2).

use plkit_base::{Integer, Limit};
use plkit_eval::{Cause, Goal, Machine, Outcome, Stage, Value};
use plkit_syntax::{Expr, Kind};

/// The rules of numerals and the four operators.
#[derive(Clone, Copy, Debug, Default)]
pub struct Int;

impl Stage for Int {
    #[inline(always)]
    fn step<'p>(self, m: &mut impl Machine<'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
        match &goal.expr.kind {
            Kind::Num(n) => m.conclude("E-NUM", Value::Int(n.clone())),
            Kind::Add(e1, e2) => e_plus(m, goal, e1, e2),
            Kind::Sub(e1, e2) => e_minus(m, goal, e1, e2),
            Kind::Mul(e1, e2) => e_mult(m, goal, e1, e2),
            Kind::Div(e1, e2) => e_div(m, goal, e1, e2),
            _ => Err(goal.stuck(Cause::Foreign)),
        }
    }
}

/// ```text
/// E1 ⇒ n1    E2 ⇒ n2
/// ──────────────────
/// E1 + E2 ⇒ n1 + n2
/// ```
fn e_plus<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    e1: &'p Expr,
    e2: &'p Expr,
) -> Outcome<'p> {
    let n1 = m.integer(goal, e1)?;
    let n2 = m.integer(goal, e2)?;
    conclude(m, goal, "E-PLUS", n1.plus(&n2))
}

/// ```text
/// E1 ⇒ n1    E2 ⇒ n2
/// ──────────────────
/// E1 - E2 ⇒ n1 - n2
/// ```
fn e_minus<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    e1: &'p Expr,
    e2: &'p Expr,
) -> Outcome<'p> {
    let n1 = m.integer(goal, e1)?;
    let n2 = m.integer(goal, e2)?;
    conclude(m, goal, "E-MINUS", n1.minus(&n2))
}

/// ```text
/// E1 ⇒ n1    E2 ⇒ n2
/// ──────────────────
/// E1 * E2 ⇒ n1 × n2
/// ```
fn e_mult<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    e1: &'p Expr,
    e2: &'p Expr,
) -> Outcome<'p> {
    let n1 = m.integer(goal, e1)?;
    let n2 = m.integer(goal, e2)?;
    conclude(m, goal, "E-MULT", n1.times(&n2))
}

/// ```text
/// E1 ⇒ n1    E2 ⇒ n2    n2 ≠ 0
/// ────────────────────────────
///      E1 / E2 ⇒ n1 / n2
/// ```
fn e_div<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    e1: &'p Expr,
    e2: &'p Expr,
) -> Outcome<'p> {
    let n1 = m.integer(goal, e1)?;
    let n2 = m.integer(goal, e2)?;
    let quotient = n1.divided_by(&n2).ok_or_else(|| goal.stuck(Cause::ZeroDivisor(e2)))?;
    conclude(m, goal, "E-DIV", quotient)
}

/// Concludes with an integer. The book's have no bound; ours count against the limits.
#[inline(always)]
fn conclude<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    rule: &'static str,
    n: Result<Integer, Limit>,
) -> Outcome<'p> {
    let n = n.map_err(|limit| goal.exceeds(limit))?;
    if n.heap_size() > 0 {
        m.meter().allocate(n.heap_size()).map_err(|limit| goal.exceeds(limit))?;
    }
    m.conclude(rule, Value::Int(n))
}
