//! The rules that build lists and take them apart.

use plkit_eval::{Cause, Goal, List, Machine, Outcome, Value};
use plkit_syntax::Expr;

/// ```text
/// ρ ⊢ E1 ⇒ v    ρ ⊢ E2 ⇒ s
/// ────────────────────────
///  ρ ⊢ E1 :: E2 ⇒ v :: s
/// ```
pub(crate) fn e_cons<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    e1: &'p Expr,
    e2: &'p Expr,
) -> Outcome<'p> {
    let v = m.eval(goal.env, e1)?;
    let s = m.list(goal, e2)?;
    m.conclude("E-CONS", Value::List(List::cons(v, s)))
}

/// ```text
/// ρ ⊢ E1 ⇒ s1    ρ ⊢ E2 ⇒ s2
/// ──────────────────────────
///   ρ ⊢ E1 @ E2 ⇒ s1 @ s2
/// ```
pub(crate) fn e_append<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    e1: &'p Expr,
    e2: &'p Expr,
) -> Outcome<'p> {
    let s1 = m.list(goal, e1)?;
    let s2 = m.list(goal, e2)?;
    let front: Vec<&Value> = s1.elements().collect();
    m.meter().allocate(front.len() * List::ELEMENT_SIZE).map_err(|limit| goal.exceeds(limit))?;
    let joined = front.into_iter().rfold(s2, |s, v| List::cons(v.clone(), s));
    m.conclude("E-APPEND", Value::List(joined))
}

/// ```text
/// ρ ⊢ E ⇒ v :: s
/// ──────────────
/// ρ ⊢ head E ⇒ v
/// ```
pub(crate) fn e_head<'p>(m: &mut impl Machine<'p>, goal: Goal<'_, 'p>, e: &'p Expr) -> Outcome<'p> {
    match m.list(goal, e)?.split() {
        Some((v, _)) => m.conclude("E-HEAD", v.clone()),
        None => Err(goal.stuck(Cause::EmptyList(e))),
    }
}

/// ```text
/// ρ ⊢ E ⇒ v :: s
/// ──────────────
/// ρ ⊢ tail E ⇒ s
/// ```
pub(crate) fn e_tail<'p>(m: &mut impl Machine<'p>, goal: Goal<'_, 'p>, e: &'p Expr) -> Outcome<'p> {
    match m.list(goal, e)?.split() {
        Some((_, s)) => m.conclude("E-TAIL", Value::List(s.clone())),
        None => Err(goal.stuck(Cause::EmptyList(e))),
    }
}

/// ```text
///     ρ ⊢ E ⇒ []             ρ ⊢ E ⇒ v :: s
/// ──────────────────      ───────────────────
/// ρ ⊢ isnil E ⇒ true      ρ ⊢ isnil E ⇒ false
/// ```
#[inline(always)]
pub(crate) fn e_isnil<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    e: &'p Expr,
) -> Outcome<'p> {
    match m.list(goal, e)?.split() {
        None => m.conclude("E-ISNIL-T", Value::Bool(true)),
        Some(_) => m.conclude("E-ISNIL-F", Value::Bool(false)),
    }
}
