//! Machines that stand between a rule and the real one.

use plkit_base::Meter;
use plkit_eval::{Env, Event, Goal, Location, Machine, Memory, Stage, Step, Stop, Value};
use plkit_fun::Fun;
use plkit_syntax::Expr;

/// Answers a rule's premises with values that were worked out before, and any further ones by
/// the right rules of Fun, whatever faults are in force.
pub(super) struct Replay<'a, 'p, M> {
    pub(super) machine: &'a mut M,
    pub(super) values: &'a [Value<'p>],
    /// Whether every allocation gives the first cell again.
    pub(super) one_location: bool,
}

impl<'p, M: Machine<'p>> Machine<'p> for Replay<'_, 'p, M> {
    fn eval(&mut self, env: &Env<'p>, expr: &'p Expr) -> Result<Value<'p>, Box<Stop<'p>>> {
        if let Some(value) = self.values.split_off_first() {
            return Ok(value.clone());
        }
        match Fun::default().step(self, Goal { env, expr })? {
            Step::Value(value) => Ok(value),
            Step::Last(env, expr) => plkit_base::grow(|| self.eval(&env, expr)),
        }
    }

    fn observe(&mut self, event: Event<'_, 'p>) {
        self.machine.observe(event);
    }

    fn memory(&mut self) -> &mut Memory<'p> {
        self.machine.memory()
    }

    fn print(&mut self, value: &Value<'p>) -> Result<(), Box<Stop<'p>>> {
        self.machine.print(value)
    }

    fn allocate(
        &mut self,
        goal: Goal<'_, 'p>,
        value: Value<'p>,
    ) -> Result<Location<'p>, Box<Stop<'p>>> {
        match self.memory().cells().first().cloned() {
            Some(first) if self.one_location => self.write(goal, &first, value).map(|()| first),
            _ => self.machine.allocate(goal, value),
        }
    }

    fn meter(&mut self) -> &mut Meter {
        self.machine.meter()
    }
}
