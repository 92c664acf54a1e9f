//! Fun: comparison, lists, printing and sequences (book, chapter 5).

mod compare;
mod lists;

use plkit_eval::{Goal, List, Machine, Outcome, Stage, Value};
use plkit_proc::Proc;
use plkit_syntax::{Expr, Kind};

/// The rules of section 5.2, on top of [`Proc`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Fun(pub Proc);

impl Stage for Fun {
    #[inline(always)]
    fn step<'p>(self, m: &mut impl Machine<'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
        match &goal.expr.kind {
            Kind::Unit => m.conclude("E-UNIT", Value::Unit),
            Kind::Equal(e1, e2) => compare::e_eq(m, goal, e1, e2),
            Kind::Less(e1, e2) => compare::e_lt(m, goal, e1, e2),
            Kind::Not(e) => compare::e_not(m, goal, e),
            Kind::Nil => m.conclude("E-NIL", Value::List(List::default())),
            Kind::Cons(e1, e2) => lists::e_cons(m, goal, e1, e2),
            Kind::Append(e1, e2) => lists::e_append(m, goal, e1, e2),
            Kind::Head(e) => lists::e_head(m, goal, e),
            Kind::Tail(e) => lists::e_tail(m, goal, e),
            Kind::IsNil(e) => lists::e_isnil(m, goal, e),
            Kind::Print(e) => e_print(m, goal, e),
            Kind::Seq(e1, e2) => e_seq(m, goal, e1, e2),
            _ => self.0.step(m, goal),
        }
    }
}

/// ```text
/// ρ ⊢ E ⇒ v    (v is printed)
/// ───────────────────────────
///      ρ ⊢ print E ⇒ ()
/// ```
fn e_print<'p>(m: &mut impl Machine<'p>, goal: Goal<'_, 'p>, e: &'p Expr) -> Outcome<'p> {
    let v = m.eval(goal.env, e)?;
    m.print(&v)?;
    m.conclude("E-PRINT", Value::Unit)
}

/// The rule for `;`, which the languages with state share.
///
/// ```text
/// ρ ⊢ E1 ⇒ v1    ρ ⊢ E2 ⇒ v2
/// ──────────────────────────
///      ρ ⊢ E1; E2 ⇒ v2
/// ```
pub fn e_seq<'p>(
    m: &mut impl Machine<'p>,
    goal: Goal<'_, 'p>,
    e1: &'p Expr,
    e2: &'p Expr,
) -> Outcome<'p> {
    m.eval(goal.env, e1)?;
    m.conclude_by("E-SEQ", goal.env.clone(), e2)
}
