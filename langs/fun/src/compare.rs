//! The rules that give booleans: `=`, `<` and `not`.

use plkit_eval::{Cause, Goal, List, Machine, Outcome, Stop, Value};
use plkit_syntax::Expr;

/// ```text
/// ρ ⊢ E1 ⇒ v1    ρ ⊢ E2 ⇒ v2    two integers, two booleans or two lists
/// ─────────────────────────────────────────────────────────────────────
///                      ρ ⊢ E1 = E2 ⇒ (v1 = v2)
/// ```
#[inline(always)]
pub(crate) fn e_eq<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    e1: &'p Expr,
    e2: &'p Expr,
) -> Outcome<'p> {
    let v1 = m.eval(goal.env, e1)?;
    let v2 = m.eval(goal.env, e2)?;
    match equal(m, goal, &v1, &v2)? {
        true => m.conclude("E-EQ-T", Value::Bool(true)),
        false => m.conclude("E-EQ-F", Value::Bool(false)),
    }
}

/// Compares from left to right, up to the first difference.
fn equal<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    v1: &Value<'p>,
    v2: &Value<'p>,
) -> Result<bool, Box<Stop<'p>>> {
    let mut pair = (v1, v2);
    // The rests of the lists that we are inside of, kept here since lists may nest very deep.
    let mut rests: Vec<(&List, &List)> = Vec::new();
    loop {
        match pair {
            (Value::Int(n1), Value::Int(n2)) if n1 == n2 => {}
            (Value::Bool(b1), Value::Bool(b2)) if b1 == b2 => {}
            (Value::Int(_), Value::Int(_)) | (Value::Bool(_), Value::Bool(_)) => return Ok(false),
            (Value::List(s1), Value::List(s2)) => rests.push((s1, s2)),
            (v1, v2) => return Err(goal.stuck(Cause::Incomparable(v1.clone(), v2.clone()))),
        }
        pair = loop {
            match rests.pop().map(|(s1, s2)| (s1.split(), s2.split())) {
                None => return Ok(true),
                Some((None, None)) => {}
                Some((Some((a, s1)), Some((b, s2)))) => {
                    rests.push((s1, s2));
                    break (a, b);
                }
                Some(_) => return Ok(false),
            }
        };
        m.meter().step().map_err(|limit| goal.exceeds(limit))?;
    }
}

/// ```text
/// ρ ⊢ E1 ⇒ n1    ρ ⊢ E2 ⇒ n2
/// ──────────────────────────
///  ρ ⊢ E1 < E2 ⇒ (n1 < n2)
/// ```
#[inline(always)]
pub(crate) fn e_lt<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    e1: &'p Expr,
    e2: &'p Expr,
) -> Outcome<'p> {
    let n1 = m.integer(goal, e1)?;
    let n2 = m.integer(goal, e2)?;
    match n1 < n2 {
        true => m.conclude("E-LT-T", Value::Bool(true)),
        false => m.conclude("E-LT-F", Value::Bool(false)),
    }
}

/// ```text
///   ρ ⊢ E ⇒ b
/// ──────────────
/// ρ ⊢ not E ⇒ ¬b
/// ```
pub(crate) fn e_not<'p>(m: &mut impl Machine<'p>, goal: Goal<'_, 'p>, e: &'p Expr) -> Outcome<'p> {
    let b = m.boolean(goal, e)?;
    m.conclude("E-NOT", Value::Bool(!b))
}
