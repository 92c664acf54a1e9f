//! Running a test by our own rules, while noting which are used and whether it is fair.

use std::cell::Cell;

use plkit_base::word::{Console, Stop};
use plkit_base::{Category, Limits, Name};
use plkit_k::{Entry, Expr, Goal, Kind, Machine, Operator, Outcome, Rules, Stage, Step, Value};
use plkit_term::Term;

use super::mistakes::{Change, Fault};
use super::programs::{Trial, form};
use crate::answer::{Answer, Prediction};
use crate::constructs::Constructs;
use crate::subject::Solution;

/// The most steps that a test may take.
pub(super) const STEPS: u64 = 2000;
/// The largest integer in a test. A product of two is still far inside 63 bits.
const LARGEST: u64 = 1 << 30;

/// The course whose rules count, where they differ.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Course {
    /// The lecture notes'.
    K,
    /// The homework B, whose procedures have their own name space and whose `write` takes anything.
    B,
}

/// The right answer, with what is written; `None` if correct solutions could differ on it.
pub(crate) fn solve(trial: &Trial, course: Course) -> Option<Solution> {
    (!trial.program.descendants().any(repeats_a_name)).then_some(())?;
    let probe = Probe::new(trial, course, &[]);
    let Prediction::Exactly(answer) = probe.run(STEPS) else { return None };
    Some(Solution { answer, rules: probe.rules.get(), stuck_at: probe.stuck_at.get() })
}

/// Whether a procedure or a record has one name twice, so that the order of binding matters.
fn repeats_a_name(expr: &Expr) -> bool {
    let names: Vec<Name> = match &expr.kind {
        Kind::LetProc(f, _) => f.parameters.iter().copied().chain([f.name]).collect(),
        Kind::Record(fields) => fields.iter().map(|&(name, _)| name).collect(),
        _ => return false,
    };
    (1..names.len()).any(|at| names[..at].contains(&names[at]))
}

pub(super) struct Probe<'p> {
    trial: &'p Trial,
    course: Course,
    faults: &'p [&'p Fault],
    /// The operands after which a fault goes on with the memory from before them.
    forgotten: Vec<&'p Expr>,
    rules: Cell<Constructs>,
    stuck_at: Cell<Constructs>,
    /// Whether the run met something on which correct solutions may differ.
    is_open: Cell<bool>,
}

impl<'p> Probe<'p> {
    pub(super) fn new(trial: &'p Trial, course: Course, faults: &'p [&'p Fault]) -> Probe<'p> {
        let mut forgotten = Vec::new();
        for fault in faults {
            let Change::Forgets(operands) = &fault.change else { continue };
            for expr in trial.program.descendants().filter(|expr| form(expr).meets(fault.forms)) {
                forgotten
                    .extend(expr.children().into_iter().take(operands.end).skip(operands.start));
            }
        }
        let (rules, stuck_at, is_open) = Default::default();
        Probe { trial, course, faults, forgotten, rules, stuck_at, is_open }
    }

    pub(super) fn run(&self, steps: u64) -> Prediction {
        let (input, mut output) = (self.trial.input_text(), Vec::new());
        let console = &mut Console { input: &mut input.as_bytes(), output: &mut output };
        let limits = Limits { steps: Some(steps), ..Limits::default() };
        let value = match plkit_k::run(self, &self.trial.program, limits, console) {
            _ if self.is_open.get() => return Prediction::Unknown,
            Ok(Value::Int(n)) => Term::Int(n),
            Ok(Value::Bool(b)) => Term::Bool(b),
            Ok(Value::Unit) => Term::Tuple(Vec::new()),
            Ok(Value::Record(_) | Value::Pointer(_)) => Term::Opaque,
            Err(Stop::Diagnosed(error)) if error.category == Category::Runtime => {
                return Prediction::Exactly(Answer::Error);
            }
            Err(_) => return Prediction::Endless,
        };
        Prediction::Exactly(Answer::Value(value, String::from_utf8_lossy(&output).into_owned()))
    }

    fn open_if(&self, is_open: bool) {
        self.is_open.set(self.is_open.get() || is_open);
    }

    /// The rule for the goal, as the faults leave it.
    fn rule(&self, m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>, form: Constructs) -> Outcome<'p> {
        for fault in self.faults.iter().filter(|fault| fault.forms.meets(form)) {
            if let Change::Rule(rule) = fault.change {
                return rule(m, goal);
            }
        }
        match &goal.expr.kind {
            Kind::Binary(Operator::Equal, left, right) => {
                let (v1, v2) = m.both(goal, left, right)?;
                self.open_if(matches!((&v1, &v2), (Value::Record(_), Value::Record(_))));
                return Ok(Step::Value(Value::Bool(v1.equals(&v2))));
            }
            Kind::Write(operand) if self.course == Course::B => {
                let v = m.eval(goal.env, operand)?;
                self.open_if(!matches!(v, Value::Int(_)));
                m.console.write_line(&v)?;
                return Ok(Step::Value(v));
            }
            // A solution may run the arguments before it looks for the procedure, so they must end.
            Kind::Call(f, arguments) if goal.procedure(*f, arguments.len()).is_err() => {
                arguments.iter().try_for_each(|argument| m.eval(goal.env, argument).map(drop))?;
            }
            Kind::Read(_) => self.open_if(m.console.input.fill_buf()?.trim_ascii().is_empty()),
            // A translator may look the counter up even if there is no round.
            Kind::For(x, ..) => self.open_if(goal.variable(*x).is_err()),
            _ => {}
        }
        Stage::Minus.apply(m, goal)
    }
}

/// Whether the goal uses a name whose binding is hidden by one of the other kind.
fn crosses_name_spaces(goal: Goal) -> bool {
    let is_hidden = |name: Name, is_procedure: bool| {
        let mut bindings = goal.env.bindings().filter(|&(bound, _)| bound == name);
        let fits = |(_, entry): (_, &Entry)| matches!(entry, Entry::Procedure(_)) == is_procedure;
        bindings.position(fits).is_some_and(|hiders| hiders > 0)
    };
    match &goal.expr.kind {
        Kind::Var(x) | Kind::Assign(x, _) => is_hidden(*x, false),
        Kind::Call(f, _) => is_hidden(*f, true),
        Kind::CallByReference(f, names) => {
            is_hidden(*f, true) || names.iter().any(|&y| is_hidden(y, false))
        }
        _ => false,
    }
}

impl<'p> Rules<'p> for Probe<'p> {
    fn apply(&self, m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
        let form = form(goal.expr);
        self.rules.set(self.rules.get() | form);
        self.open_if(self.course == Course::B && crosses_name_spaces(goal));
        let is_forgotten = self.forgotten.iter().any(|&expr| std::ptr::eq(expr, goal.expr));
        let before = is_forgotten.then(|| m.memory.moment());
        let mut step = self.rule(m, goal, form).inspect_err(|_| {
            if self.stuck_at.get().is_empty() {
                self.stuck_at.set(form);
            }
        })?;
        if let Some(before) = before {
            if let Step::Last(env, expr) = &step {
                step = Step::Value(m.eval(env, expr)?);
            }
            m.memory.return_to(before);
        }
        self.open_if(matches!(step, Step::Value(Value::Int(n)) if n.unsigned_abs() > LARGEST));
        Ok(step)
    }
}
