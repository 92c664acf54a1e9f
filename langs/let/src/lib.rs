//! Let: variables, environments and conditions (book, chapter 3).

use plkit_base::Name;
use plkit_eval::{Cause, Goal, Machine, Outcome, Stage, Value};
use plkit_int::Int;
use plkit_syntax::{Expr, Kind};

/// The rules of figure 3.2, on top of [`Int`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Let;

impl Stage for Let {
    #[inline(always)]
    fn step<'p>(self, m: &mut impl Machine<'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
        match &goal.expr.kind {
            Kind::True => m.conclude("E-TRUE", Value::Bool(true)),
            Kind::False => m.conclude("E-FALSE", Value::Bool(false)),
            Kind::Var(x) => e_var(m, goal, *x),
            Kind::Let(x, e1, e2) => e_let(m, goal, *x, e1, e2),
            Kind::If(e1, e2, e3) => e_if(m, goal, e1, e2, e3),
            Kind::IsZero(e) => e_zero(m, goal, e),
            _ => Int.step(m, goal),
        }
    }
}

/// ```text
/// ────────────
/// ρ ⊢ x ⇒ ρ(x)
/// ```
#[inline(always)]
fn e_var<'p>(m: &mut impl Machine<'p>, goal: Goal<'_, 'p>, x: Name) -> Outcome<'p> {
    match goal.env.get(x) {
        Some(v) => m.conclude("E-VAR", v.clone()),
        None => Err(goal.stuck(Cause::Unbound(x, goal.env.clone()))),
    }
}

/// ```text
/// ρ ⊢ E1 ⇒ v1    {x ↦ v1}ρ ⊢ E2 ⇒ v
/// ─────────────────────────────────
///     ρ ⊢ let x = E1 in E2 ⇒ v
/// ```
fn e_let<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    x: Name,
    e1: &'p Expr,
    e2: &'p Expr,
) -> Outcome<'p> {
    let v1 = m.eval(goal.env, e1)?;
    m.conclude_by("E-LET", goal.env.clone().bind(x, v1), e2)
}

/// ```text
///  ρ ⊢ E1 ⇒ true    ρ ⊢ E2 ⇒ v       ρ ⊢ E1 ⇒ false    ρ ⊢ E3 ⇒ v
/// ─────────────────────────────     ─────────────────────────────
/// ρ ⊢ if E1 then E2 else E3 ⇒ v     ρ ⊢ if E1 then E2 else E3 ⇒ v
/// ```
fn e_if<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    e1: &'p Expr,
    e2: &'p Expr,
    e3: &'p Expr,
) -> Outcome<'p> {
    match m.boolean(goal, e1)? {
        true => m.conclude_by("E-IF-T", goal.env.clone(), e2),
        false => m.conclude_by("E-IF-F", goal.env.clone(), e3),
    }
}

/// ```text
///      ρ ⊢ E ⇒ 0            ρ ⊢ E ⇒ n    n ≠ 0
/// ───────────────────      ────────────────────
/// ρ ⊢ iszero E ⇒ true      ρ ⊢ iszero E ⇒ false
/// ```
fn e_zero<'p>(m: &mut impl Machine<'p>, goal: Goal<'_, 'p>, e: &'p Expr) -> Outcome<'p> {
    match m.integer(goal, e)?.is_zero() {
        true => m.conclude("E-ZERO-T", Value::Bool(true)),
        false => m.conclude("E-ZERO-F", Value::Bool(false)),
    }
}
