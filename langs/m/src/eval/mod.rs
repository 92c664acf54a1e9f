//! Evaluation: `ρ, σ ⊢ E ⇒ v, σ'`.
//!
//! `rules` has one case for each construct. The [`Machine`] applies them under limits, and lets a
//! [`Hook`] watch, or put a rule of its own in the place of one.

mod explain;
mod rules;
mod value;

use std::rc::Rc;

use plkit_base::word::{Console, Stop};
use plkit_base::{Limit, Limits, Meter, grow};

use crate::{Expr, Strategy};
pub use explain::{Explanation, explain, explain_from};
pub use rules::call;
pub use value::{Cell, Closure, Env, Pair, Value};

/// How a rule ends.
pub enum Step<'p> {
    /// With the value of its conclusion.
    Value(Value<'p>),
    /// With a last premise, which is proved in a loop, so that a tail call takes no stack.
    Last(Env<'p>, &'p Expr),
}

/// A way to watch a run, or to change its rules. `()` does neither.
pub trait Hook<'p>: Sized {
    /// Applies the rule for a construct.
    fn rule(m: &mut Machine<Self>, env: &Env<'p>, expr: &'p Expr) -> Result<Step<'p>, Stop> {
        m.rule(env, expr)
    }

    /// Evaluates a part of a construct, after which its rule goes on.
    fn premise(
        m: &mut Machine<Self>,
        env: &Env<'p>,
        expr: &'p Expr,
        part: usize,
    ) -> Result<Value<'p>, Stop> {
        m.eval(env, &expr[part])
    }

    /// Work on a judgement begins.
    fn enter(&mut self, _env: &Env<'p>, _expr: &'p Expr) {}

    /// So many of the innermost judgements end with this value. A failing run leaves them open.
    fn leave(&mut self, _judgements: u64, _value: &Value<'p>) {}

    /// No rule applies to the innermost judgement, or a limit stops it. Then each outer one fails.
    fn fail(&mut self, _env: &Env<'p>, _expr: &'p Expr) {}

    /// A cell has got a value, in the place of an older one unless it is new.
    fn store(&mut self, _cell: &Rc<Cell<'p>>, _old: Option<Value<'p>>) {}
}

impl Hook<'_> for () {}

/// A run in progress.
pub struct Machine<'m, 'c, H> {
    /// What watches or changes it.
    pub hook: H,
    strategy: Strategy,
    console: &'m mut Console<'c>,
    meter: Meter,
    depth: usize,
    cells: usize,
}

impl<'m, 'c, 'p, H: Hook<'p>> Machine<'m, 'c, H> {
    /// A machine with an empty memory.
    pub fn new(strategy: Strategy, limits: Limits, console: &'m mut Console<'c>, hook: H) -> Self {
        Machine { hook, strategy, console, meter: Meter::new(limits), depth: 0, cells: 0 }
    }

    /// Proves `env ⊢ expr ⇒ v`.
    pub fn eval(&mut self, env: &Env<'p>, expr: &'p Expr) -> Result<Value<'p>, Stop> {
        /// The margin of `grow` has room for this many levels.
        const LEVELS_PER_LOOK: usize = 16;
        self.depth += 1;
        let value = match self.depth % LEVELS_PER_LOOK {
            1 => grow(|| self.prove(env, expr)),
            _ => self.prove(env, expr),
        };
        self.depth -= 1;
        value
    }

    fn prove(&mut self, first: &Env<'p>, mut expr: &'p Expr) -> Result<Value<'p>, Stop> {
        let (mut last, mut judgements) = (None, 0);
        loop {
            let env = last.as_ref().unwrap_or(first);
            judgements += 1;
            self.hook.enter(env, expr);
            match self.admit(expr).and_then(|()| H::rule(self, env, expr)) {
                Ok(Step::Last(next_env, next)) => (last, expr) = (Some(next_env), next),
                Ok(Step::Value(value)) => {
                    self.hook.leave(judgements, &value);
                    return Ok(value);
                }
                Err(stop) => {
                    self.hook.fail(env, expr);
                    return Err(stop);
                }
            }
        }
    }

    fn admit(&mut self, expr: &Expr) -> Result<(), Stop> {
        let deepest = self.meter.limits().depth;
        let counted =
            if self.depth > deepest { Err(Limit::Depth(deepest)) } else { self.meter.step() };
        counted.map_err(|limit| exceeded(limit, expr))
    }
}

#[cold]
#[inline(never)]
fn exceeded(limit: Limit, expr: &Expr) -> Stop {
    limit.at(expr.span()).into()
}

/// Runs a program.
pub fn run<'p>(
    program: &'p Expr,
    strategy: Strategy,
    limits: Limits,
    console: &mut Console,
) -> Result<Value<'p>, Stop> {
    Machine::new(strategy, limits, console, ()).eval(&Env::default(), program)
}
