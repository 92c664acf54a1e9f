//! The machine that runs a program: it applies a stage's rules, under limits, before an observer.

use std::io::Write;

use plkit_base::{Limit, Limits, Meter, grow};
use plkit_syntax::{Expr, Kind};

use crate::{Env, Goal, Location, Machine, Memory, Outcome, Stage, Step, Stop, Value};

/// How a goal stands to the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Premise {
    /// It is the program, or a premise after which its rule goes on.
    Inner,
    /// It is the last premise of the current goal, and both will have the same value.
    Last,
}

/// What a rule does, beside proving premises.
#[derive(Clone, Copy)]
pub enum Event<'e, 'p> {
    /// The innermost open goal is proved by the rule of this name.
    Rule(&'static str),
    /// This cell was allocated, written or freed.
    Changed(&'e Location<'p>),
    /// Cells that could not be reached were removed.
    Collected,
}

/// Watches the derivation as it is built. `()` watches nothing, and compiles to nothing.
pub trait Observer<'p> {
    /// Work on a goal begins.
    fn enter(&mut self, _goal: Goal<'_, 'p>, _premise: Premise) {}

    /// The rule of the innermost open goal does something.
    fn observe(&mut self, _event: Event<'_, 'p>) {}

    /// Closes the innermost open [`Premise::Inner`] goal, and the `Last` goals that followed it.
    ///
    /// A run that stops leaves its goals open.
    fn leave(&mut self, _value: &Value<'p>) {}
}

impl Observer<'_> for () {}

/// Proves `∅ ⊢ program ⇒ v` by the rules of `stage`. What the program prints goes to `output`.
pub fn run<'p>(
    stage: impl Stage,
    program: &'p Expr,
    limits: Limits,
    output: &mut dyn Write,
    observer: &mut impl Observer<'p>,
) -> Result<Value<'p>, Box<Stop<'p>>> {
    let mut machine = Run {
        stage,
        meter: Meter::new(limits),
        memory: Memory::default(),
        depth: 0,
        output,
        observer,
    };
    machine.eval(&Env::default(), program)
}

struct Run<'r, 'p, S, O> {
    stage: S,
    meter: Meter,
    memory: Memory<'p>,
    depth: usize,
    output: &'r mut dyn Write,
    observer: &'r mut O,
}

/// The stack is looked at once in this many levels, which the margin of `grow` has room for.
const LEVELS_PER_LOOK: usize = 16;

impl<'p, S: Stage, O: Observer<'p>> Run<'_, 'p, S, O> {
    fn prove(
        &mut self,
        goal: Goal<'_, 'p>,
        mut premise: Premise,
    ) -> Result<Value<'p>, Box<Stop<'p>>> {
        let mut last_env;
        let mut goal = goal;
        loop {
            let (env, expr) = match self.apply(goal, premise)? {
                Step::Value(value) => return Ok(self.proved(value)),
                Step::Last(env, expr) => (env, expr),
            };
            last_env = env;
            (goal, premise) = (Goal { env: &last_env, expr }, Premise::Last);
        }
    }

    /// Does what `prove` does. Most premises are numbers or variables, and where the construct is
    /// known the compiler keeps only its one rule of this, and no call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn prove_leaf(&mut self, goal: Goal<'_, 'p>) -> Result<Value<'p>, Box<Stop<'p>>> {
        match self.apply(goal, Premise::Inner)? {
            Step::Value(value) => Ok(self.proved(value)),
            Step::Last(env, expr) => self.prove(Goal { env: &env, expr }, Premise::Last),
        }
    }

    #[inline(always)]
    fn apply(&mut self, goal: Goal<'_, 'p>, premise: Premise) -> Outcome<'p> {
        self.observer.enter(goal, premise);
        self.meter.step().map_err(|limit| goal.exceeds(limit))?;
        self.stage.step(self, goal)
    }

    #[inline(always)]
    fn proved(&mut self, value: Value<'p>) -> Value<'p> {
        self.observer.leave(&value);
        value
    }

    #[cold]
    fn prove_with_room(
        &mut self,
        env: &Env<'p>,
        expr: &'p Expr,
    ) -> Result<Value<'p>, Box<Stop<'p>>> {
        let deepest = self.meter.limits().depth;
        if self.depth > deepest {
            return Err(Goal { env, expr }.exceeds(Limit::Depth(deepest)));
        }
        grow(|| self.prove(Goal { env, expr }, Premise::Inner))
    }
}

impl<'p, S: Stage, O: Observer<'p>> Machine<'p> for Run<'_, 'p, S, O> {
    #[inline(always)]
    fn eval(&mut self, env: &Env<'p>, expr: &'p Expr) -> Result<Value<'p>, Box<Stop<'p>>> {
        self.depth += 1;
        let value = if self.depth % LEVELS_PER_LOOK == 1 || self.depth > self.meter.limits().depth {
            self.prove_with_room(env, expr)
        } else {
            match expr.kind {
                Kind::Num(_) => self.prove_leaf(Goal { env, expr }),
                Kind::Var(_) => self.prove_leaf(Goal { env, expr }),
                _ => self.prove(Goal { env, expr }, Premise::Inner),
            }
        };
        self.depth -= 1;
        value
    }

    #[inline(always)]
    fn observe(&mut self, event: Event<'_, 'p>) {
        self.observer.observe(event);
    }

    #[inline(always)]
    fn memory(&mut self) -> &mut Memory<'p> {
        &mut self.memory
    }

    fn print(&mut self, value: &Value<'p>) -> Result<(), Box<Stop<'p>>> {
        writeln!(self.output, "{value}").map_err(|error| Box::new(Stop::Output(error)))
    }

    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }
}
