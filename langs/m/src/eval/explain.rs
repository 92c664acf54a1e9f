//! The derivation of a run, as much of it as a reader can take in.
//!
//! A program may read, so it runs only once. The recorder keeps the top levels of the tree, and
//! gives up the lowest of them whenever it holds too many judgements.

use std::rc::Rc;

use plkit_base::derivation::{self, Derivation, Ground, Phrase, StepId, Subtree};
use plkit_base::word::{Console, Stop};
use plkit_base::{Category, Limits, Name, Source, brief};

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
    let recorder = Recorder {
        subtree: Subtree::new(root),
        depth: depth.unwrap_or(LEVELS).max(1),
        room,
        ..Recorder::default()
    };
    let limits = Limits { steps: limits.steps.or(Some(STEPS)), ..limits };
    let mut machine = Machine::new(strategy, limits, console, recorder);
    let result = machine.eval(&Env::default(), program).map(|value| brief(&value, 10_000));
    let ground = match &result {
        Err(Stop::Diagnosed(error)) if error.category == Category::Runtime => Ground::NoRule,
        _ => Ground::Stopped,
    };
    let Recorder { subtree, records, entered, depth, .. } = machine.hook;
    let has_memory = program.descendants().any(|expr| expr.form() == Form::Malloc);
    let longest = if is_whole { 2_000 } else { 200 };
    let writer = Writer { derivation: Derivation::default(), source, has_memory, longest };
    let levels = records.iter().map(|record| record.level + 1).max().unwrap_or(0);
    let derivation = writer.derive(&records, &subtree, &ground);
    Explanation { derivation, judgements: entered, depth: depth.min(levels), result }
}

/// The first cells, and one more if there are others.
type Memory<'p> = Vec<Value<'p>>;

struct Record<'p> {
    level: u64,
    env: Env<'p>,
    expr: &'p Expr,
    before: Memory<'p>,
    result: Option<(Value<'p>, Memory<'p>)>,
    /// How many judgements had begun when it began, and when it ended.
    serials: (u64, u64),
}

#[derive(Default)]
struct Recorder<'p> {
    subtree: Subtree,
    records: Vec<Record<'p>>,
    /// The index of the unfinished record at each level.
    unfinished: Vec<usize>,
    open: u64,
    entered: u64,
    depth: u64,
    room: usize,
    memory: Memory<'p>,
    has_failed: bool,
}

impl<'p> Recorder<'p> {
    fn record(&mut self, env: &Env<'p>, expr: &'p Expr) {
        let (level, env, before) = (self.open - 1, env.clone(), self.memory.clone());
        let serials = (self.entered, self.entered);
        self.unfinished.push(self.records.len());
        self.records.push(Record { level, env, expr, before, result: None, serials });
    }

    /// Gives up the lowest levels, until a tenth of the room is free.
    fn make_room(&mut self) {
        let mut levels: Vec<u64> = self.records.iter().map(|record| record.level).collect();
        self.depth = *levels.select_nth_unstable(self.room / 10 * 9).1;
        self.records.retain(|record| record.level < self.depth);
        let indices = 0..self.records.len();
        self.unfinished = indices.filter(|&index| self.records[index].result.is_none()).collect();
    }
}

impl<'p> Hook<'p> for Recorder<'p> {
    fn enter(&mut self, env: &Env<'p>, expr: &'p Expr) {
        if !self.subtree.enter() {
            return;
        }
        (self.open, self.entered) = (self.open + 1, self.entered + 1);
        if self.open <= self.depth {
            self.record(env, expr);
            if self.records.len() > self.room {
                self.make_room();
            }
        }
    }

    fn leave(&mut self, judgements: u64, value: &Value<'p>) {
        let Some(open) = self.subtree.leave_to(self.subtree.open() - judgements) else { return };
        self.open = open;
        for index in self.unfinished.drain(self.unfinished.len().min(self.open as usize)..) {
            self.records[index].result = Some((value.clone(), self.memory.clone()));
            self.records[index].serials.1 = self.entered;
        }
    }

    fn fail(&mut self, env: &Env<'p>, expr: &'p Expr) {
        if !std::mem::replace(&mut self.has_failed, true) && self.open > self.depth {
            self.record(env, expr);
        }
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
    fn derive(mut self, records: &[Record], subtree: &Subtree, failure: &Ground) -> Derivation {
        let failed = records.iter().rposition(|record| record.result.is_none());
        let mut path: Vec<(u64, StepId)> = Vec::new();
        for (index, record) in records.iter().enumerate() {
            while path.pop_if(|(level, _)| *level >= record.level).is_some() {}
            let ground = match record.result {
                Some(_) => Ground::Rule(record.expr.form().rule().to_owned()),
                None if failed == Some(index) => failure.clone(),
                None => Ground::Unfinished,
            };
            let is_leaf = records.get(index + 1).is_none_or(|next| next.level <= record.level);
            let folded = if is_leaf { record.serials.1 - record.serials.0 } else { 0 };
            let skipped = path.last().map_or(0, |(level, _)| record.level - level - 1);
            let step =
                derivation::Step { judgement: self.judgement(record), ground, folded, skipped };
            let id = self.derivation.add(path.last().map(|it| it.1), step);
            let number = Some(subtree.number(record.serials.0));
            path.push((record.level, self.derivation.locate(id, record.expr.span(), number)));
        }
        self.derivation
    }

    fn judgement(&mut self, record: &Record) -> Phrase {
        let context = self.env(&record.env, NESTING).then(self.memory(&record.before));
        let code = printer::excerpt(self.source, record.expr, self.longest);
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
