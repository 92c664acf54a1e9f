//! Mut: every variable names a cell, so ρ maps names to locations (section 6.2).

use plkit_base::Name;
use plkit_eval::{Cause, Goal, Location, Machine, Outcome, Stage, Stop, Value};
use plkit_fun::e_seq;
use plkit_proc::Proc;
use plkit_syntax::{Definition, Expr, Kind};

/// The rules of figure 6.4 and call by reference, on top of [`Proc`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Mut;

impl Stage for Mut {
    #[inline(always)]
    fn step<'p>(self, m: &mut impl Machine<'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
        match &goal.expr.kind {
            Kind::Var(x) => e_var(m, goal, *x),
            Kind::Assign(x, e) => e_assign(m, goal, *x, e),
            Kind::Let(x, e1, e2) => e_let(m, goal, *x, e1, e2),
            Kind::Letrec(group, e) if let [f] = &**group => e_letrec(m, goal, f, e),
            Kind::Call(e1, e2) => e_app(m, goal, e1, e2),
            Kind::CallRef(e, y) => e_app_ref(m, goal, e, *y),
            Kind::Seq(e1, e2) => e_seq(m, goal, e1, e2),
            _ => Proc::default().step(m, goal),
        }
    }
}

/// `ρ(x)`
#[inline]
pub fn cell_of<'e, 'p>(goal: Goal<'e, 'p>, x: Name) -> Result<&'e Location<'p>, Box<Stop<'p>>> {
    match goal.env.get(x) {
        Some(Value::Location(l)) => Ok(l),
        _ => Err(goal.stuck(Cause::Unbound(x, goal.env.clone()))),
    }
}

/// ```text
/// ─────────────────────
/// ρ, σ ⊢ x ⇒ σ(ρ(x)), σ
/// ```
fn e_var<'p>(m: &mut impl Machine<'p>, goal: Goal<'_, 'p>, x: Name) -> Outcome<'p> {
    m.conclude("E-VAR", goal.read(cell_of(goal, x)?)?)
}

/// ```text
///        ρ, σ0 ⊢ E ⇒ v, σ1
/// ────────────────────────────────
/// ρ, σ0 ⊢ x := E ⇒ v, {ρ(x) ↦ v}σ1
/// ```
fn e_assign<'p>(m: &mut impl Machine<'p>, goal: Goal<'_, 'p>, x: Name, e: &'p Expr) -> Outcome<'p> {
    let v = m.eval(goal.env, e)?;
    m.write(goal, cell_of(goal, x)?, v.clone())?;
    m.conclude("E-ASSIGN", v)
}

/// ```text
/// ρ, σ0 ⊢ E1 ⇒ v1, σ1    l ∉ Dom(σ1)    {x ↦ l}ρ, {l ↦ v1}σ1 ⊢ E2 ⇒ v, σ2
/// ───────────────────────────────────────────────────────────────────────
///                   ρ, σ0 ⊢ let x = E1 in E2 ⇒ v, σ2
/// ```
fn e_let<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    x: Name,
    e1: &'p Expr,
    e2: &'p Expr,
) -> Outcome<'p> {
    let v1 = m.eval(goal.env, e1)?;
    let l = m.allocate(goal, v1)?;
    m.conclude_by("E-LET", goal.env.clone().bind(x, Value::Location(l)), e2)
}

/// ```text
/// l ∉ Dom(σ0)    ρ' = {f ↦ l}ρ    ρ', {l ↦ (f, x, E1, ρ')}σ0 ⊢ E2 ⇒ v, σ1
/// ───────────────────────────────────────────────────────────────────────
///                ρ, σ0 ⊢ letrec f(x) = E1 in E2 ⇒ v, σ1
/// ```
///
/// The book leaves this rule to its reader. The closure finds itself through its own cell.
fn e_letrec<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    f: &'p Definition,
    e2: &'p Expr,
) -> Outcome<'p> {
    let l = m.allocate(goal, Value::Unit)?;
    let env = goal.env.clone().bind(f.name, Value::Location(l.clone()));
    m.write(goal, &l, Value::recursive(f, std::slice::from_ref(f), env.clone()))?;
    m.conclude_by("E-LETREC", env, e2)
}

/// ```text
/// ρ, σ0 ⊢ E1 ⇒ (x, E, ρ'), σ1    ρ, σ1 ⊢ E2 ⇒ v, σ2
/// l ∉ Dom(σ2)    {x ↦ l}ρ', {l ↦ v}σ2 ⊢ E ⇒ v', σ3
/// ─────────────────────────────────────────────────
///              ρ, σ0 ⊢ E1 E2 ⇒ v', σ3
/// ```
fn e_app<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    e1: &'p Expr,
    e2: &'p Expr,
) -> Outcome<'p> {
    let closure = m.closure(goal, e1)?;
    let v = m.eval(goal.env, e2)?;
    let l = m.allocate(goal, v)?;
    let env = closure.env.clone().bind(closure.function.parameter, Value::Location(l));
    m.conclude_by("E-APP", env, &closure.function.body)
}

/// ```text
/// ρ, σ0 ⊢ E1 ⇒ (x, E, ρ'), σ1    {x ↦ ρ(y)}ρ', σ1 ⊢ E ⇒ v', σ2
/// ────────────────────────────────────────────────────────────
///                   ρ, σ0 ⊢ E1 <y> ⇒ v', σ2
/// ```
fn e_app_ref<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    e1: &'p Expr,
    y: Name,
) -> Outcome<'p> {
    let closure = m.closure(goal, e1)?;
    let l = cell_of(goal, y)?.clone();
    let env = closure.env.clone().bind(closure.function.parameter, Value::Location(l));
    m.conclude_by("E-APP-REF", env, &closure.function.body)
}
