//! Ptr: records, pointers and memory management (book, chapter 7).

mod collector;
mod reach;
mod records;
mod report;

use plkit_eval::{Cause, Content, Goal, Machine, Outcome, Stage, Value};
use plkit_state::{Mut, cell_of, e_deref, e_ref, e_setref};
use plkit_syntax::{Expr, Kind};

pub use collector::{Collector, Policy};
pub use reach::reach;
pub use report::HeapLog;

/// The rules of sections 7.1 to 7.3.1, on top of [`Mut`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Ptr;

impl Stage for Ptr {
    #[inline(always)]
    fn step<'p>(self, m: &mut impl Machine<'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
        match &goal.expr.kind {
            Kind::Record(fields) => records::e_record(m, goal, fields),
            Kind::Field(e, x) => records::e_field(m, goal, e, *x),
            Kind::SetField(e1, x, e2) => records::e_setfield(m, goal, e1, *x, e2),
            Kind::FieldAddress(e, x) => records::e_addr_field(m, goal, e, *x),
            // ρ, σ ⊢ &x ⇒ ρ(x), σ
            Kind::Address(x) => m.conclude("E-ADDR", Value::Location(cell_of(goal, *x)?.clone())),
            // `new E`, `*E` and `*E := E` are the `ref E`, `!E` and `E := E` of section 6.1.
            Kind::New(e) => e_ref(m, goal, "E-NEW", e),
            Kind::Load(e) => e_deref(m, goal, "E-LOAD", e),
            Kind::Store(e1, e2) => e_setref(m, goal, "E-STORE", e1, e2),
            Kind::Free(e) => e_free(m, goal, e),
            _ => Mut.step(m, goal),
        }
    }
}

/// ```text
/// ρ, σ ⊢ E ⇒ l, σ1    l ∈ Dom(σ1)
/// ───────────────────────────────
///    ρ, σ ⊢ free E ⇒ l, σ1 \ l
/// ```
fn e_free<'p>(m: &mut impl Machine<'p>, goal: Goal<'_, 'p>, e: &'p Expr) -> Outcome<'p> {
    let l = m.location(goal, e)?;
    if !l.is_in_use() {
        return Err(goal.stuck(Cause::dangling(&l)));
    }
    m.set(&l, Content::Freed(goal.expr.span));
    m.conclude("E-FREE", Value::Location(l))
}
