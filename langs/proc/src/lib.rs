//! Proc: functions, calls and recursion (book, chapter 4).

mod scope;
mod strategy;

use plkit_eval::{Goal, Machine, Outcome, Stage, Value};
use plkit_let::Let;
use plkit_syntax::{Definition, Expr, Function, Kind};

pub use scope::Scope;
pub use strategy::Strategy;

/// The rules of figure 4.4, on top of [`Let`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Proc {
    scope: Scope,
    strategy: Strategy,
}

impl Stage for Proc {
    #[inline(always)]
    fn step<'p>(self, m: &mut impl Machine<'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
        match &goal.expr.kind {
            Kind::Fun(function) => self.e_fun(m, goal, function),
            Kind::Call(e1, e2) => self.e_app(m, goal, e1, e2),
            Kind::Letrec(group, e) => self.e_letrec(m, goal, group, e),
            Kind::Var(x)
                if self.strategy != Strategy::Value
                    && let Some(Value::Delayed(thunk)) = goal.env.get(*x) =>
            {
                self.strategy.e_var_delayed(m, thunk)
            }
            _ => Let.step(m, goal),
        }
    }
}

impl Proc {
    /// The same rules under another scope.
    #[must_use]
    pub fn with_scope(self, scope: Scope) -> Proc {
        Proc { scope, ..self }
    }

    /// The same rules under another strategy.
    #[must_use]
    pub fn with_strategy(self, strategy: Strategy) -> Proc {
        Proc { strategy, ..self }
    }

    /// ```text
    /// ───────────────────────
    /// ρ ⊢ fun x E ⇒ (x, E, ρ)
    /// ```
    fn e_fun<'p>(
        self,
        m: &mut impl Machine<'p>,
        goal: Goal<'_, 'p>,
        function: &'p Function,
    ) -> Outcome<'p> {
        m.conclude("E-FUN", Value::function(function, self.scope.saved(goal.env)))
    }

    /// ```text
    /// ρ ⊢ E1 ⇒ (x, E, ρ')    ρ ⊢ E2 ⇒ v    {x ↦ v}ρ' ⊢ E ⇒ v'
    /// ────────────────────────────────────────────────────────
    ///                     ρ ⊢ E1 E2 ⇒ v'
    /// ```
    ///
    /// [`Strategy`] may put the second premise off.
    /// [`Scope`] makes the environment of the last premise, and of its twin for recursive functions.
    fn e_app<'p>(
        self,
        m: &mut impl Machine<'p>,
        goal: Goal<'_, 'p>,
        e1: &'p Expr,
        e2: &'p Expr,
    ) -> Outcome<'p> {
        let closure = m.closure(goal, e1)?;
        let v = self.strategy.argument(m, goal, e2)?;
        let rule = match closure.group.len() {
            0 => "E-APP",
            1 => "E-APP-REC",
            _ => "E-APP-MREC",
        };
        m.conclude_by(rule, self.scope.for_body(goal.env, &closure, v), &closure.function.body)
    }

    /// ```text
    /// {f ↦ (f, x, E1, ρ)}ρ ⊢ E2 ⇒ v
    /// ──────────────────────────────
    /// ρ ⊢ letrec f(x) = E1 in E2 ⇒ v
    /// ```
    ///
    /// The `letrec ... and` of chapter 5 is the same rule with more functions.
    fn e_letrec<'p>(
        self,
        m: &mut impl Machine<'p>,
        goal: Goal<'_, 'p>,
        group: &'p [Definition],
        e2: &'p Expr,
    ) -> Outcome<'p> {
        let mut env = goal.env.clone();
        for f in group {
            env = env.bind(f.name, Value::recursive(f, group, self.scope.saved(goal.env)));
        }
        m.conclude_by(if group.len() == 1 { "E-LETREC" } else { "E-LETMREC" }, env, e2)
    }
}
