//! Records, which are finite functions from field names to locations (section 7.1).

use plkit_base::Name;
use plkit_eval::{Cause, Goal, Location, Machine, Outcome, Record, Stop, Value};
use plkit_syntax::Expr;

/// `r(x)`
fn field<'r, 'p>(
    goal: Goal<'_, 'p>,
    r: &'r Record<'p>,
    x: Name,
) -> Result<&'r Location<'p>, Box<Stop<'p>>> {
    let found = r.iter().find(|(name, _)| *name == x).map(|(_, l)| l);
    found.ok_or_else(|| goal.stuck(Cause::MissingField(x, r.clone())))
}

/// ```text
///    ρ, σ ⊢ E1 ⇒ v1, σ1    ρ, σ1 ⊢ E2 ⇒ v2, σ2    l1, l2 ∉ Dom(σ2)
/// ───────────────────────────────────────────────────────────────────
/// ρ, σ ⊢ {x := E1, y := E2} ⇒ {x ↦ l1, y ↦ l2}, {l1 ↦ v1, l2 ↦ v2}σ2
/// ```
pub(crate) fn e_record<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    fields: &'p [(Name, Expr)],
) -> Outcome<'p> {
    let mut values = Vec::new();
    for (x, e) in fields {
        values.push((*x, m.eval(goal.env, e)?));
    }
    let mut r = Vec::new();
    for (x, v) in values {
        r.push((x, m.allocate(goal, v)?));
    }
    m.conclude("E-RECORD", Value::Record(r.into()))
}

/// ```text
///      ρ, σ ⊢ E ⇒ r, σ1
/// ─────────────────────────
/// ρ, σ ⊢ E.x ⇒ σ1(r(x)), σ1
/// ```
pub(crate) fn e_field<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    e: &'p Expr,
    x: Name,
) -> Outcome<'p> {
    let r = m.record(goal, e)?;
    m.conclude("E-FIELD", goal.read(field(goal, &r, x)?)?)
}

/// ```text
/// ρ, σ ⊢ E1 ⇒ r, σ1    ρ, σ1 ⊢ E2 ⇒ v, σ2
/// ───────────────────────────────────────
///   ρ, σ ⊢ E1.x := E2 ⇒ v, {r(x) ↦ v}σ2
/// ```
pub(crate) fn e_setfield<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    e1: &'p Expr,
    x: Name,
    e2: &'p Expr,
) -> Outcome<'p> {
    let r = m.record(goal, e1)?;
    let v = m.eval(goal.env, e2)?;
    m.write(goal, field(goal, &r, x)?, v.clone())?;
    m.conclude("E-SETFIELD", v)
}

/// ```text
///    ρ, σ ⊢ E ⇒ r, σ1
/// ──────────────────────
/// ρ, σ ⊢ &E.x ⇒ r(x), σ1
/// ```
pub(crate) fn e_addr_field<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    e: &'p Expr,
    x: Name,
) -> Outcome<'p> {
    let r = m.record(goal, e)?;
    m.conclude("E-ADDR-FIELD", Value::Location(field(goal, &r, x)?.clone()))
}
