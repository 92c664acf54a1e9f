//! What our interpreter answers, with or without known mistakes.

use std::rc::Rc;

use plkit_base::word::{Console, Stop};
use plkit_base::{Category, Limits};
use plkit_m::eval::{Cell, Env, Hook, Machine, Step, Value, call};
use plkit_m::{Expr, Form, Operator, Strategy};
use plkit_term::Term;

use super::mistakes::Fault;
use super::programs::construct;
use crate::answer::{Answer, Prediction};
use crate::constructs::Constructs;
use crate::subject::Solution;

/// A test's standard input is as many of these as it reads.
const INPUT: [i64; 6] = [7, -3, 20, 0, 5, 11];
const STEPS: u64 = 1_500;
const LARGEST_INTEGER: u64 = 1 << 40;

/// No more than the program reads: a solution may keep the rest in a buffer, for the next test.
pub(super) fn input(program: &Expr) -> &'static [i64] {
    let may_read = program.descendants().any(|expr| expr.form() == Form::Read);
    &INPUT[..if may_read { run(program, &INPUT, &[]).reads.min(INPUT.len()) } else { 0 }]
}

pub(super) fn text(input: &[i64]) -> String {
    Vec::from_iter(input.iter().map(i64::to_string)).join(" ")
}

struct Run {
    prediction: Prediction,
    rules: Constructs,
    stuck_at: Constructs,
    reads: usize,
}

/// Watches a run, and applies the faults to it.
#[derive(Default)]
struct Probe<'p> {
    faults: &'p [Fault],
    rules: Constructs,
    stuck_at: Option<Constructs>,
    reads: usize,
    /// Whether solutions with just these faults may differ on the run.
    is_open: bool,
    /// Each change to the memory, with what the cell held before.
    journal: Vec<(Rc<Cell<'p>>, Option<Value<'p>>)>,
}

impl<'p> Hook<'p> for Probe<'p> {
    fn rule(m: &mut Machine<Self>, env: &Env<'p>, expr: &'p Expr) -> Result<Step<'p>, Stop> {
        let (form, faults) = (expr.form(), m.hook.faults);
        let has = |fault| faults.contains(&fault);
        let own = construct(form);
        m.hook.rules = m.hook.rules | own;
        m.hook.reads += usize::from(form == Form::Read);
        let part = |m: &mut Machine<Self>, part| Self::premise(m, env, expr, part);
        let operands = match form {
            Form::Val(x) if has(Fault::ByName(own)) => {
                return Ok(Step::Last(env.with(x, Value::Delayed(env.close(&expr[0]))), &expr[1]));
            }
            Form::Apply if has(Fault::ByName(own)) => {
                [part(m, 0)?, Value::Delayed(env.close(&expr[1]))]
            }
            Form::Seq if has(Fault::SequenceYieldsFirst) => {
                let first = part(m, 0)?;
                return part(m, 1).map(|_| Step::Value(first));
            }
            Form::Apply | Form::Binary(_) | Form::Pair | Form::Assign
                if has(Fault::RightToLeft(own)) =>
            {
                let right = part(m, 1)?;
                [part(m, 0)?, right]
            }
            Form::Apply | Form::Binary(_) | Form::Assign => {
                let left = part(m, 0)?;
                let decides = matches!(
                    (form, &left),
                    (Form::Binary(Operator::And), Value::Bool(false))
                        | (Form::Binary(Operator::Or), Value::Bool(true))
                );
                if decides && has(Fault::ShortCircuit) {
                    return Ok(Step::Value(left));
                }
                let right = part(m, 1)?;
                // OCaml's own `&&` and `||` never look at the kind of such a right operand.
                m.hook.is_open |= decides && !matches!(right, Value::Bool(_));
                [left, right]
            }
            Form::Malloc if has(Fault::OneLocation) => {
                let value = part(m, 0)?;
                let Some((cell, _)) = m.hook.journal.first().cloned() else {
                    return m.operate(expr, [value, Value::default()]).map(Step::Value);
                };
                m.hook.store(&cell, Some(cell.content.replace(value)));
                return Ok(Step::Value(Value::Location(cell)));
            }
            _ => return m.rule(env, expr),
        };
        conclude(m, env, expr, operands)
    }

    fn premise(
        m: &mut Machine<Self>,
        env: &Env<'p>,
        expr: &'p Expr,
        part: usize,
    ) -> Result<Value<'p>, Stop> {
        let start = m.hook.journal.len();
        let value = m.eval(env, &expr[part])?;
        if m.hook.faults.contains(&Fault::ForgetsMemory(construct(expr.form()), part)) {
            for (cell, old) in m.hook.journal.split_off(start).into_iter().rev() {
                // What becomes of a forgotten cell depends on how locations are counted.
                m.hook.is_open |= old.is_none();
                cell.content.replace(old.unwrap_or_default());
            }
        }
        Ok(value)
    }

    fn leave(&mut self, _: u64, value: &Value<'p>) {
        self.is_open |= matches!(value, Value::Int(n) if n.unsigned_abs() > LARGEST_INTEGER);
    }

    fn fail(&mut self, _: &Env<'p>, expr: &'p Expr) {
        // The input has run out, and what that does is not for a solution to decide.
        self.is_open |= expr.form() == Form::Read;
        self.stuck_at.get_or_insert(construct(expr.form()));
    }

    fn store(&mut self, cell: &Rc<Cell<'p>>, old: Option<Value<'p>>) {
        self.journal.push((Rc::clone(cell), old));
    }
}

/// Breaks the cycles that a program may have made through its cells.
impl Drop for Probe<'_> {
    fn drop(&mut self) {
        self.journal.iter().for_each(|(cell, _)| drop(cell.content.take()));
    }
}

/// The end of a rule with two operands.
fn conclude<'p>(
    m: &mut Machine<Probe<'p>>,
    env: &Env<'p>,
    expr: &'p Expr,
    [left, right]: [Value<'p>; 2],
) -> Result<Step<'p>, Stop> {
    const EQUAL: Form = Form::Binary(Operator::Equal);
    let faults = m.hook.faults;
    let has = |fault| faults.contains(&fault);
    let value = match (expr.form(), &left, &right) {
        (Form::Apply, Value::Closure(closure), _) => match closure.code.form() {
            _ if has(Fault::DynamicScope) => {
                return call(expr, Value::Closure(env.close(closure.code)), right);
            }
            Form::Rec(_, x) if has(Fault::RecursionLost) => {
                return Ok(Step::Last(closure.env.with(x, right), &closure.code[0]));
            }
            _ => return call(expr, left, right),
        },
        (Form::Apply, ..) => return call(expr, left, right),
        (EQUAL, Value::Location(k), Value::Location(l)) if has(Fault::ComparesContents) => {
            let contents = [k, l].map(|cell| cell.content.borrow().clone());
            m.hook.is_open |= matches!(contents[0], Value::Location(_) | Value::Pair(_));
            m.operate(expr, contents)?
        }
        (EQUAL, Value::Location(_), _) if has(Fault::CannotCompareLocations) => {
            m.operate(expr, [left, Value::default()])?
        }
        (EQUAL, ..) if has(Fault::ComparesAnything) => {
            let (one, other) = (plkit_base::brief(&left, 200), plkit_base::brief(&right, 200));
            m.hook.is_open |= one.contains("=>") || other.contains("=>");
            Value::Bool(one == other)
        }
        (Form::Assign, ..) if has(Fault::AssignmentYieldsLocation) => {
            m.operate(expr, [left.clone(), right]).map(|_| left)?
        }
        _ => m.operate(expr, [left, right])?,
    };
    Ok(Step::Value(value))
}

fn run(program: &Expr, input: &[i64], faults: &[Fault]) -> Run {
    let (input, mut output) = (text(input), Vec::new());
    let mut console = Console { input: &mut input.as_bytes(), output: &mut output };
    let limits = Limits {
        steps: Some(if faults.is_empty() { STEPS } else { 4 * STEPS }),
        ..Limits::default()
    };
    let mut probe = Probe::default();
    probe.faults = faults;
    let mut machine = Machine::new(Strategy::Eager, limits, &mut console, probe);
    let result = machine.eval(&Env::default(), program).map(drop);
    let Machine { hook: probe, .. } = machine;
    let prediction = match result {
        _ if probe.is_open => Prediction::Unknown,
        Ok(()) => {
            let printed = String::from_utf8_lossy(&output).into_owned();
            Prediction::Exactly(Answer::Value(Term::Tuple(Vec::new()), printed))
        }
        Err(Stop::Diagnosed(error)) if error.category == Category::Runtime => {
            Prediction::Exactly(Answer::Error)
        }
        Err(_) => Prediction::Unknown,
    };
    let Probe { rules, stuck_at, reads, .. } = probe;
    Run { prediction, rules, stuck_at: stuck_at.unwrap_or_default(), reads }
}

pub(super) fn solve(program: &Expr) -> Option<Solution> {
    let Run { prediction: Prediction::Exactly(answer), rules, stuck_at, reads } =
        run(program, &INPUT, &[])
    else {
        return None;
    };
    // A solution that checks kinds early would leave some of a failing program's input unread.
    (reads == 0 || answer != Answer::Error).then_some(Solution { answer, rules, stuck_at })
}

pub(super) fn predict(program: &Expr, faults: &[Fault]) -> Prediction {
    run(program, input(program), faults).prediction
}

/// The rule for a construct, in words.
pub(super) fn statement(form: Form) -> &'static str {
    match form {
        Form::Var(_) => "a name has the value of its innermost binding",
        Form::Fn(_) => "`fn x => E` is a closure over the current environment",
        Form::Apply => {
            "evaluate the function, then the argument, then the body in the closure's environment"
        }
        Form::Val(_) => "evaluate the right side, then the body with the name bound to that value",
        Form::Rec(..) => {
            "the name is bound to a closure that binds its parameter and itself when applied"
        }
        Form::If(_) => "the condition is a boolean, and only the chosen branch runs",
        Form::Binary(Operator::Equal) => {
            "`=` compares two integers, booleans, strings or locations"
        }
        Form::Binary(Operator::And | Operator::Or) => {
            "both operands run, left first, and are booleans"
        }
        Form::Binary(_) => "both operands run, left first, and are integers",
        Form::Read => "`read` is the next integer of the input",
        Form::Write => "`write` prints an integer, boolean or string on a line, and has that value",
        Form::Malloc => "`malloc E` evaluates E, and gives a new location that holds its value",
        Form::Assign => "`E1 := E2` stores the value of E2 at the location E1, and has that value",
        Form::Bang => "`!E` is what the location E holds once E has run",
        Form::Seq => "`E1; E2` runs both in order, and has the value of E2",
        Form::Pair => "`(E1, E2)` runs both, left first, and pairs their values",
        Form::First | Form::Second => "`E.1` and `E.2` are the components of the pair E",
        _ => "a constant is its own value",
    }
}
