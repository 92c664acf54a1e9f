//! What applies the rules, and the words in which they are written.

use plkit_base::word::{Console, Stop};
use plkit_base::{Limit, Limits, Meter, grow};

use crate::derivation::Recorder;
use crate::{Address, Env, Expr, Memory, Stage, Value, minus, minus_minus};

/// A judgement to prove: `σ, M ⊢ E ⇒ ?`, where M is the machine's memory.
#[derive(Clone, Copy)]
pub struct Goal<'e, 'p> {
    /// σ
    pub env: &'e Env<'p>,
    /// E
    pub expr: &'p Expr,
}

/// How a rule ends.
pub enum Step<'p> {
    /// With the value of its conclusion.
    Value(Value<'p>),
    /// With a last premise, whose value is the conclusion's. The machine proves it in a loop, so
    /// that `while` and a call in tail position take no stack.
    Last(Env<'p>, &'p Expr),
}

/// What applying a rule gives.
pub type Outcome<'p> = Result<Step<'p>, Stop>;

/// A rule for every construct. To change one, handle it and leave the others to a [`Stage`].
pub trait Rules<'p> {
    /// Applies the rule for the goal's construct.
    fn apply(&self, m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p>;
}

impl<'p> Rules<'p> for Stage {
    fn apply(&self, m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
        match self {
            Stage::MinusMinus => minus_minus::apply(m, goal),
            Stage::Minus | Stage::Typed => minus::apply(m, goal),
        }
    }
}

/// A run in progress.
pub struct Machine<'m, 'p> {
    /// M, as the premises so far have left it.
    pub memory: Memory<'p>,
    /// Where `read` and `write` go.
    pub console: Console<'m>,
    pub(crate) meter: Meter,
    pub(crate) recorder: Option<Box<Recorder<'p>>>,
    /// The rule that was applied last.
    pub(crate) rule: &'static str,
    rules: &'m dyn Rules<'p>,
    depth: usize,
}

/// Evaluates a program in the empty environment and memory.
pub fn run<'p>(
    rules: &dyn Rules<'p>,
    program: &'p Expr,
    limits: Limits,
    console: &mut Console,
) -> Result<Value<'p>, Stop> {
    Machine::new(rules, limits, console).eval(&Env::default(), program)
}

impl<'m, 'p> Machine<'m, 'p> {
    pub(crate) fn new(rules: &'m dyn Rules<'p>, limits: Limits, console: &'m mut Console) -> Self {
        let console = Console { input: console.input, output: console.output };
        let (memory, meter) = (Memory::default(), Meter::new(limits));
        Machine { memory, console, meter, recorder: None, rule: "", rules, depth: 0 }
    }

    /// The premise `env, M ⊢ expr ⇒ v, M'`.
    pub fn eval(&mut self, env: &Env<'p>, expr: &'p Expr) -> Result<Value<'p>, Stop> {
        self.depth += 1;
        let value = grow(|| self.prove(Goal { env, expr }));
        self.depth -= 1;
        value
    }

    fn prove(&mut self, goal: Goal<'_, 'p>) -> Result<Value<'p>, Stop> {
        let level = self.recorder.as_ref().map_or(0, |recorder| recorder.open());
        let mut step = self.apply(goal)?;
        loop {
            match step {
                Step::Last(env, expr) => step = self.apply(Goal { env: &env, expr })?,
                Step::Value(value) => {
                    if let Some(recorder) = &mut self.recorder {
                        recorder.leave(level, &value);
                    }
                    return Ok(value);
                }
            }
        }
    }

    fn apply(&mut self, goal: Goal<'_, 'p>) -> Outcome<'p> {
        if let Some(recorder) = &mut self.recorder {
            recorder.enter(goal);
        }
        let deepest = self.meter.limits().depth;
        let outcome = match self.meter.step() {
            Err(limit) => Err(goal.exceeds(limit)),
            Ok(()) if self.depth > deepest => Err(goal.exceeds(Limit::Depth(deepest))),
            Ok(()) => self.rules.apply(self, goal),
        };
        if let Some(recorder) = &mut self.recorder {
            recorder.applied(goal, outcome.is_ok().then_some(self.rule));
        }
        outcome
    }

    /// The premises for two operands, from left to right.
    pub fn both(
        &mut self,
        goal: Goal<'_, 'p>,
        left: &'p Expr,
        right: &'p Expr,
    ) -> Result<(Value<'p>, Value<'p>), Stop> {
        Ok((self.eval(goal.env, left)?, self.eval(goal.env, right)?))
    }

    /// The premise `σ, M ⊢ operand ⇒ b, M'`.
    pub fn boolean(&mut self, goal: Goal<'_, 'p>, operand: &'p Expr) -> Result<bool, Stop> {
        match self.eval(goal.env, operand)? {
            Value::Bool(b) => Ok(b),
            other => Err(goal.wrong_kind(operand, &other, "a boolean")),
        }
    }

    /// `M{l ↦ value}`
    pub fn store(&mut self, goal: Goal, l: &Address<'p>, value: &Value<'p>) -> Result<(), Stop> {
        self.memory.store(l, value.clone()).ok_or_else(|| goal.inaccessible(l))
    }

    /// Ends the rule `name` with a value.
    pub(crate) fn conclude(&mut self, name: &'static str, value: Value<'p>) -> Outcome<'p> {
        self.rule = name;
        Ok(Step::Value(value))
    }

    /// Ends the rule `name` with a last premise, whose value is the conclusion's.
    pub(crate) fn conclude_by(
        &mut self,
        name: &'static str,
        env: Env<'p>,
        expr: &'p Expr,
    ) -> Outcome<'p> {
        self.rule = name;
        Ok(Step::Last(env, expr))
    }
}
