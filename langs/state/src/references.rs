//! Ref: locations are values, and the program says when to allocate, read and write (section 6.1).

use plkit_eval::{Goal, Machine, Outcome, Stage, Value};
use plkit_fun::e_seq;
use plkit_proc::Proc;
use plkit_syntax::{Expr, Kind};

/// The rules of section 6.1, on top of [`Proc`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Ref;

impl Stage for Ref {
    #[inline(always)]
    fn step<'p>(self, m: &mut impl Machine<'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
        match &goal.expr.kind {
            Kind::Ref(e) => e_ref(m, goal, "E-REF", e),
            Kind::Deref(e) => e_deref(m, goal, "E-DEREF", e),
            Kind::SetRef(e1, e2) => e_setref(m, goal, "E-SETREF", e1, e2),
            Kind::Seq(e1, e2) => e_seq(m, goal, e1, e2),
            _ => Proc::default().step(m, goal),
        }
    }
}

/// ```text
/// ρ, σ0 ⊢ E ⇒ v, σ1    l ∉ Dom(σ1)
/// ────────────────────────────────
///  ρ, σ0 ⊢ ref E ⇒ l, {l ↦ v}σ1
/// ```
///
/// Chapter 7 has this rule and the next two again, under other names.
pub fn e_ref<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    name: &'static str,
    e: &'p Expr,
) -> Outcome<'p> {
    let v = m.eval(goal.env, e)?;
    let l = m.allocate(goal, v)?;
    m.conclude(name, Value::Location(l))
}

/// ```text
///    ρ, σ0 ⊢ E ⇒ l, σ1
/// ──────────────────────
/// ρ, σ0 ⊢ !E ⇒ σ1(l), σ1
/// ```
pub fn e_deref<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    name: &'static str,
    e: &'p Expr,
) -> Outcome<'p> {
    let l = m.location(goal, e)?;
    m.conclude(name, goal.read(&l)?)
}

/// ```text
/// ρ, σ0 ⊢ E1 ⇒ l, σ1    ρ, σ1 ⊢ E2 ⇒ v, σ2
/// ────────────────────────────────────────
///     ρ, σ0 ⊢ E1 := E2 ⇒ v, {l ↦ v}σ2
/// ```
pub fn e_setref<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    name: &'static str,
    e1: &'p Expr,
    e2: &'p Expr,
) -> Outcome<'p> {
    let l = m.location(goal, e1)?;
    let v = m.eval(goal.env, e2)?;
    m.write(goal, &l, v.clone())?;
    m.conclude(name, v)
}
