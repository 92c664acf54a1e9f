//! What a real run of a K-- program holds in memory at the labels of its graph.

use std::cell::RefCell;
use std::io;
use std::iter::successors;

use plkit_base::word::Console;
use plkit_base::{Limits, Name};
use plkit_k::{Entry, Goal, Machine, Outcome, Rules, Stage, Step, Value};

use crate::Flow;
use crate::graph::{Mark, Moment};

/// One of the two states of a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// `pre`
    Before,
    /// `post`
    After,
}

/// A value of K--.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    /// An integer of 63 bits.
    Int(i64),
    /// A boolean.
    Bool(bool),
    /// Unit.
    Unit,
}

/// A state that a sound analysis must cover.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Observation {
    /// The label.
    pub label: usize,
    /// Whether the run is before its node or after it.
    pub side: Side,
    /// The variables in scope under their names in the graph, the outermost first.
    pub memory: Vec<(Name, Scalar)>,
}

impl Flow<'_> {
    /// Runs the program by the rules of K-- until it ends, gets stuck, runs out of input or has
    /// taken so many steps. Nodes that only keep count or move values about are not observed.
    pub fn trace(&self, input: &str, steps: u64) -> Vec<Observation> {
        let watcher = Watcher { flow: self, seen: RefCell::default() };
        let mut console = Console { input: &mut input.as_bytes(), output: &mut io::sink() };
        let limits = Limits { steps: Some(steps), ..Limits::default() };
        // The states up to a failure are states of the program too.
        drop(plkit_k::run(&watcher, self.program, limits, &mut console));
        watcher.seen.into_inner()
    }
}

struct Watcher<'f, 'p> {
    flow: &'f Flow<'p>,
    seen: RefCell<Vec<Observation>>,
}

impl<'p> Rules<'p> for Watcher<'_, 'p> {
    fn apply(&self, m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
        self.observe(goal, Moment::Start);
        let value = loop {
            self.observe(goal, Moment::Round);
            match Stage::MinusMinus.apply(m, goal)? {
                Step::Value(value) => break value,
                Step::Last(_, next) if std::ptr::eq(next, goal.expr) => {}
                Step::Last(env, next) => break m.eval(&env, next)?,
            }
        };
        if let Value::Bool(outcome) = value {
            self.observe(goal, Moment::EndWith(outcome));
        }
        self.observe(goal, Moment::End);
        Ok(Step::Value(value))
    }
}

impl Watcher<'_, '_> {
    fn observe(&self, goal: Goal, now: Moment) {
        let marks = self.flow.graph.marks.get(&std::ptr::from_ref(goal.expr));
        let due = marks.into_iter().flatten().filter(|mark| mark.moment == now);
        let observation = |mark: &Mark| Observation {
            label: mark.label,
            side: mark.side,
            memory: self.memory(mark, goal),
        };
        self.seen.borrow_mut().extend(due.map(observation));
    }

    fn memory(&self, mark: &Mark, goal: Goal) -> Vec<(Name, Scalar)> {
        let bindings = &self.flow.graph.bindings;
        let names = successors(mark.innermost, |&at| bindings[at].1).map(|at| bindings[at].0);
        let held = |(name, (_, entry)): (Option<Name>, (Name, &Entry))| {
            let Entry::Variable(cell) = entry else { return None };
            let value = match cell.contents()? {
                Value::Int(n) => Scalar::Int(n),
                Value::Bool(b) => Scalar::Bool(b),
                _ => Scalar::Unit,
            };
            Some((name?, value))
        };
        let mut memory: Vec<_> = names.zip(goal.env.bindings()).filter_map(held).collect();
        memory.reverse();
        memory
    }
}
