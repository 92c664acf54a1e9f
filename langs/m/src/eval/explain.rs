//! The derivation of a run, as much of it as a reader can take in.

use std::rc::Rc;

use plkit_base::derivation::{self, Derivation, Phrase};
use plkit_base::word::{Console, Stop};
use plkit_base::{Limits, Name, Source, brief};

use super::{Cell, Env, Hook, Machine, Value};
use crate::{Expr, Form, Strategy, printer};

/// The steps allowed when the limits name none, so that an endless loop ends in a tree too.
const STEPS: u64 = 10_000_000;
/// The most judgements shown by default, and when a depth is asked for.
const READABLE: usize = 80;
const MOST: usize = 100_000;
/// The most levels shown by default, since a loop makes a tree that is deep and thin.
const LEVELS: u64 = 24;
/// The most cells of a memory, or names of an environment, that are shown.
const ENTRIES: usize = 12;
/// How deep values and environments are followed into each other.
const NESTING: usize = 4;

/// A run, with its derivation.
#[non_exhaustive]
pub struct Explanation {
    /// The top of the tree and, if the run failed, the judgement at which it did.
    pub derivation: Derivation,
    /// The judgements of the whole tree.
    pub judgements: u64,
    /// The levels that are shown.
    pub depth: u64,
    /// The program's value, cut short if it is long.
    pub result: Result<String, Stop>,
}

/// Runs the program in `source`, and shows `depth` levels of why it ends as it does.
pub fn explain(
    program: (&Source, &Expr),
    strategy: Strategy,
    limits: Limits,
    console: &mut Console,
    detail: (Option<u64>, bool),
) -> Explanation {
    explain_from(program, strategy, limits, console, detail, 1)
}

/// The same for the tree above the judgement of this number, which is empty if there is none.
pub fn explain_from(
    (source, program): (&Source, &Expr),
    strategy: Strategy,
    limits: Limits,
    console: &mut Console,
    (depth, is_whole): (Option<u64>, bool),
    root: u64,
) -> Explanation {
    let room = if depth.is_some() { MOST } else { READABLE };
    let recorder = derivation::Recorder::new(root, depth.unwrap_or(LEVELS), room);
    let watch = Watch { recorder, memory: Memory::new() };
    let limits = Limits { steps: limits.steps.or(Some(STEPS)), ..limits };
    let mut machine = Machine::new(strategy, limits, console, watch);
    let result = machine.eval(&Env::default(), program).map(|value| brief(&value, 10_000));
    let recorder = machine.hook.recorder;
    let has_memory = program.descendants().any(|expr| expr.form() == Form::Malloc);
    let longest = if is_whole { 2_000 } else { 200 };
    let mut writer = Writer { derivation: Derivation::default(), source, has_memory, longest };
    let worded = Vec::from_iter(recorder.records().iter().map(|record| {
        (writer.judgement(record), record.goal.expr.form().rule(), record.goal.expr.span())
    }));
    let derivation = recorder.derive(writer.derivation, worded, result.as_ref().err());
    Explanation { derivation, judgements: recorder.judgements(), depth: recorder.depth(), result }
}

/// The first cells, and one more if there are others.
type Memory<'p> = Vec<Value<'p>>;

struct Goal<'p> {
    env: Env<'p>,
    expr: &'p Expr,
    before: Memory<'p>,
}

type Outcome<'p> = (Value<'p>, Memory<'p>);
type Record<'p> = derivation::Record<Goal<'p>, Outcome<'p>>;

struct Watch<'p> {
    recorder: derivation::Recorder<Goal<'p>, Outcome<'p>>,
    memory: Memory<'p>,
}

impl<'p> Hook<'p> for Watch<'p> {
    fn enter(&mut self, env: &Env<'p>, expr: &'p Expr) {
        self.recorder.enter(|| Goal { env: env.clone(), expr, before: self.memory.clone() });
    }

    fn leave(&mut self, judgements: u64, value: &Value<'p>) {
        let open = self.recorder.open() - judgements;
        self.recorder.leave_to(open, |_| (value.clone(), self.memory.clone()));
    }

    fn fail(&mut self, env: &Env<'p>, expr: &'p Expr) {
        self.recorder.fail(|| Goal { env: env.clone(), expr, before: self.memory.clone() });
    }

    fn store(&mut self, cell: &Rc<Cell<'p>>, _: Option<Value<'p>>) {
        if cell.number <= ENTRIES + 1 {
            self.memory.resize_with(self.memory.len().max(cell.number), Value::default);
            self.memory[cell.number - 1] = cell.content.borrow().clone();
        }
    }
}

struct Writer<'s> {
    derivation: Derivation,
    source: &'s Source,
    has_memory: bool,
    longest: usize,
}

impl Writer<'_> {
    fn judgement(&mut self, record: &Record) -> Phrase {
        let Goal { env, expr, before } = &record.goal;
        let context = self.env(env, NESTING).then(self.memory(before));
        let code = printer::excerpt(self.source, expr, self.longest);
        let asked = context.notation(" ⊢ ").code(&code).notation(" ⇒ ");
        match &record.result {
            Some((value, after)) => asked.then(self.value(value, NESTING)).then(self.memory(after)),
            None => asked.notation("?"),
        }
    }

    fn value(&mut self, value: &Value, nesting: usize) -> Phrase {
        let start = Phrase::default();
        match value {
            Value::Location(cell) => start.word(format!("l{}", cell.number)),
            Value::Pair(_) | Value::Closure(_) | Value::Delayed(_) if nesting == 0 => {
                start.notation("…")
            }
            Value::Pair(pair) => {
                let [first, second] = pair.0.each_ref().map(|part| self.value(part, nesting - 1));
                start.notation("(").then(first).notation(", ").then(second).notation(")")
            }
            Value::Closure(closure) | Value::Delayed(closure) => {
                let code = start.notation("(").code(&value.to_string()).notation(", ");
                code.then(self.env(&closure.env, nesting - 1)).notation(")")
            }
            _ => start.word(brief(value, self.longest)),
        }
    }

    fn env(&mut self, env: &Env, nesting: usize) -> Phrase {
        let mut visible: Vec<(Name, &Value)> = Vec::new();
        for binding in env.bindings().take(20 * ENTRIES) {
            if visible.len() <= ENTRIES && visible.iter().all(|(name, _)| *name != binding.0) {
                visible.push(binding);
            }
        }
        self.map('ρ', visible.into_iter().map(|(x, value)| (x.to_string(), value)), nesting)
    }

    fn memory(&mut self, memory: &Memory) -> Phrase {
        if !self.has_memory {
            return Phrase::default();
        }
        let cells = memory.iter().zip(1..).map(|(value, number)| (format!("l{number}"), value));
        Phrase::default().notation(", ").then(self.map('σ', cells, NESTING))
    }

    /// A finite map, or a name for it if it is long.
    fn map<'v, 'p: 'v>(
        &mut self,
        letter: char,
        entries: impl Iterator<Item = (String, &'v Value<'p>)>,
        nesting: usize,
    ) -> Phrase {
        let mut phrase = Phrase::default();
        for (index, (key, value)) in entries.enumerate() {
            phrase = phrase.notation(if index == 0 { "{" } else { ", " });
            phrase = match index {
                ENTRIES => phrase.notation("…"),
                _ => phrase
                    .word(key)
                    .notation(" ↦ ")
                    .then(self.value(value, nesting.saturating_sub(1))),
            };
        }
        match phrase.width() {
            0 => phrase.notation("∅"),
            1..20 => phrase.notation("}"),
            _ => self.derivation.name(letter, phrase.notation("}")).into(),
        }
    }
}
