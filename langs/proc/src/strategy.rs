//! Call by value, by name and by need (book, section 6.2.3): when an argument is evaluated.

use std::rc::Rc;

use plkit_eval::{Goal, Machine, Outcome, Stop, Thunk, Value};
use plkit_syntax::Expr;

/// When a call evaluates its argument.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// Before the body.
    #[default]
    Value,
    /// At every use of the parameter.
    Name,
    /// At the first use of the parameter, if there is one.
    Need,
}

impl Strategy {
    /// What a call binds its parameter to: `v` where `ρ ⊢ E2 ⇒ v`, or else the pair `⟨E2, ρ⟩`.
    #[inline(always)]
    pub(crate) fn argument<'p>(
        self,
        m: &mut impl Machine<'p>,
        goal: Goal<'_, 'p>,
        e2: &'p Expr,
    ) -> Result<Value<'p>, Box<Stop<'p>>> {
        match self {
            Strategy::Value => m.eval(goal.env, e2),
            Strategy::Name | Strategy::Need => Ok(Value::delayed(e2, goal.env.clone())),
        }
    }

    /// ```text
    /// ρ(x) = ⟨E, ρ'⟩    ρ' ⊢ E ⇒ v
    /// ────────────────────────────
    ///          ρ ⊢ x ⇒ v
    /// ```
    ///
    /// By need, v is remembered, and every later use of x has no premise.
    pub(crate) fn e_var_delayed<'p>(
        self,
        m: &mut impl Machine<'p>,
        thunk: &Rc<Thunk<'p>>,
    ) -> Outcome<'p> {
        match (thunk.value(), self) {
            (Some(v), _) => m.conclude("E-VAR-SHARED", v),
            (None, Strategy::Need) => {
                let v = m.eval(&thunk.env(), thunk.expr)?;
                thunk.remember(v.clone());
                m.conclude("E-VAR-NEED", v)
            }
            (None, _) => m.conclude_by("E-VAR-NAME", thunk.env(), thunk.expr),
        }
    }
}
