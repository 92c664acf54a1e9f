//! Small steps: each rewrites the leftmost construct whose needed operands are values.
//!
//! The program is kept as the stack of constructs round that redex, so that a step takes constant
//! time. Loops have rules of their own here. Any other redex is rewritten by its big-step rule,
//! whose premises for the operands are then settled already.

mod show;

use std::cell::RefCell;

use plkit_base::word::{Console, Stop};
use plkit_base::{Limit, Limits, Meter, State, Trace};

use crate::{Env, Expr, Goal, Kind, Machine, Outcome, Rules, Stage, Step, Value, WATCHED_STEPS};

/// A construct that waits for an operand, or has them all.
struct Frame<'p> {
    env: Env<'p>,
    expr: &'p Expr,
    phase: Phase,
    /// The values of its first operands.
    values: Vec<Value<'p>>,
}

/// What a loop has been rewritten to.
#[derive(Clone, Copy)]
enum Phase {
    /// The construct as it is written.
    Plain,
    /// `if E1 then (E2; while E1 do E2) else unit`
    Test,
    /// `E2; while E1 do E2`
    Again,
    /// `E3; for x := n1 to n2 do E3`
    Count(i64, i64),
}

/// Answers each premise with the next of the values, which are kept in reverse.
#[derive(Default)]
struct Settled<'p>(RefCell<Vec<Value<'p>>>);

impl<'p> Rules<'p> for Settled<'p> {
    fn apply(&self, _: &mut Machine<'_, 'p>, _: Goal<'_, 'p>) -> Outcome<'p> {
        Ok(Step::Value(self.0.borrow_mut().pop().expect("a redex has all its operands")))
    }
}

/// Runs a program by small steps, and records its states.
pub fn run_by_steps<'p>(
    stage: Stage,
    program: &'p Expr,
    limits: Limits,
    trace: &mut Trace,
    console: &mut Console,
) -> Result<Value<'p>, Stop> {
    let mut meter = Meter::new(Limits { steps: limits.steps.or(Some(WATCHED_STEPS)), ..limits });
    let settled = Settled::default();
    let mut machine = Machine::new(&settled, Limits { steps: None, ..limits }, console);
    let (mut frames, mut next) = (Vec::new(), Step::Last(Env::default(), program));
    loop {
        let steps = meter.steps();
        if let Some(value) = find_redex(&mut frames, next) {
            trace.finish(steps, Some(show::result(&value)));
            return Ok(value);
        }
        let state = trace.wants_more().then(|| show::state(&frames));
        let (depth, top) = (frames.len(), frames.len() - 1);
        let goal = Goal { env: &frames[top].env, expr: frames[top].expr };
        settled.0.replace(frames[top].values.iter().rev().cloned().collect());
        let outcome = match meter.step() {
            Err(limit) => Err(goal.exceeds(limit)),
            Ok(()) if depth > limits.depth => Err(goal.exceeds(Limit::Depth(limits.depth))),
            Ok(()) => rewrite(stage, &mut machine, &frames[top]),
        };
        let (rest, step) = outcome.inspect_err(|_| {
            trace.finish(steps, Some(state.clone().unwrap_or_else(|| show::state(&frames))));
        })?;
        if let Some(state) = state {
            trace.push(State { rule: machine.rule.to_owned(), ..state });
        }
        frames.pop();
        frames.extend(rest);
        next = step;
    }
}

/// Moves on until the top frame is a redex. Gives the program's value if there is none.
fn find_redex<'p>(frames: &mut Vec<Frame<'p>>, mut next: Step<'p>) -> Option<Value<'p>> {
    loop {
        match next {
            Step::Last(env, expr) => match constant(expr) {
                Some(value) => {
                    next = Step::Value(value);
                    continue;
                }
                None => frames.push(Frame { env, expr, phase: Phase::Plain, values: Vec::new() }),
            },
            Step::Value(value) => match frames.last_mut() {
                Some(frame) => frame.values.push(value),
                None => return Some(value),
            },
        }
        let frame = frames.last()?;
        next = Step::Last(frame.env.clone(), frame.next_operand()?);
    }
}

fn constant<'p>(expr: &Expr) -> Option<Value<'p>> {
    match expr.kind {
        Kind::Num(n) => Some(Value::Int(n)),
        Kind::Bool(b) => Some(Value::Bool(b)),
        Kind::Unit => Some(Value::Unit),
        _ => None,
    }
}

impl<'p> Frame<'p> {
    fn next_operand(&self) -> Option<&'p Expr> {
        let (goal, index) = (Goal { env: &self.env, expr: self.expr }, self.values.len());
        let needed = match (&self.expr.kind, self.phase) {
            (Kind::While(..) | Kind::LetProc(..), _) | (_, Phase::Count(..)) => return None,
            // A call is stuck before its arguments run if it has no procedure.
            (Kind::Call(f, all), _) => {
                return goal.procedure(*f, all.len()).ok().and(all.get(index));
            }
            (Kind::Record(fields), _) => return fields.get(index).map(|(_, value)| value),
            (Kind::If(..) | Kind::Seq(..) | Kind::Let(..), _) => 1,
            _ => 2,
        };
        self.expr.children().into_iter().take(needed).nth(index)
    }

    fn becomes(&self, phase: Phase, values: Vec<Value<'p>>) -> Option<Frame<'p>> {
        Some(Frame { env: self.env.clone(), expr: self.expr, phase, values })
    }
}

/// One step. The redex becomes a value or an expression, perhaps inside a new frame.
fn rewrite<'p>(
    stage: Stage,
    m: &mut Machine<'_, 'p>,
    redex: &Frame<'p>,
) -> Result<(Option<Frame<'p>>, Step<'p>), Stop> {
    let goal = Goal { env: &redex.env, expr: redex.expr };
    let (env, enter) = (redex.env.clone(), |phase| redex.becomes(phase, Vec::new()));
    Ok(match (&redex.expr.kind, redex.phase) {
        (Kind::While(condition, _), Phase::Plain) => {
            (enter(Phase::Test), m.conclude_by("WHILE", env, condition)?)
        }
        (Kind::While(condition, body), Phase::Test) => match m.boolean(goal, condition)? {
            true => (enter(Phase::Again), m.conclude_by("IF-T", env, body)?),
            false => (None, m.conclude("IF-F", Value::Unit)?),
        },
        (_, Phase::Again) => (None, m.conclude_by("SEQ", env, redex.expr)?),
        (Kind::For(x, low, high, body), Phase::Plain) => {
            let n1 = goal.integer(low, &redex.values[0])?;
            let n2 = goal.integer(high, &redex.values[1])?;
            if n2 < n1 {
                return Ok((None, m.conclude("FOR-F", Value::Unit)?));
            }
            m.store(goal, goal.variable(*x)?, &Value::Int(n1))?;
            (enter(Phase::Count(n1 + 1, n2)), m.conclude_by("FOR-T", env, body)?)
        }
        (_, Phase::Count(n1, n2)) => {
            (redex.becomes(Phase::Plain, vec![Value::Int(n1)]), m.conclude("SEQ", Value::Int(n2))?)
        }
        _ => (None, stage.apply(m, goal)?),
    })
}
