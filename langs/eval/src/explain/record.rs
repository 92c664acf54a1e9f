//! The second run, which keeps the judgements that will be shown.
//!
//! Those are the top levels and, in a run that fails, the two ends of the way down to the failure.
//! A goal is on that way if it never gets a value, which is not known when it is entered. So every
//! goal at those levels is kept at first, and loses its premises once it has a value.

use std::ops::RangeInclusive;

use plkit_syntax::Expr;

use super::snapshot::Snapshot;
use super::survey::Position;
use crate::{Env, Event, Goal, Observer, Premise, Value};

/// The levels shown at each end of the way to a failure.
const END: u64 = 6;

/// One judgement.
pub(super) struct Record<'p> {
    pub(super) level: u64,
    pub(super) env: Env<'p>,
    pub(super) expr: &'p Expr,
    pub(super) rule: Option<&'static str>,
    pub(super) value: Option<Value<'p>>,
    /// The memory before it, and the one after it.
    pub(super) memories: [Snapshot<'p>; 2],
    /// The judgements under it, if they were dropped.
    pub(super) folded: u64,
    /// The goals entered up to it.
    pub(super) serial: u64,
}

pub(super) struct Recorder<'p> {
    /// Conclusions come before their premises.
    pub(super) records: Vec<Record<'p>>,
    /// The indices of the records without a value yet.
    open: Vec<usize>,
    position: Position,
    memory: Snapshot<'p>,
    /// The levels that are shown in full.
    depth: u64,
    /// The first level that is not kept for lying near the root.
    top: u64,
    /// The levels round the failure.
    bottom: Option<RangeInclusive<u64>>,
}

impl Recorder<'_> {
    /// `failure` is the number of goals that are open when the run fails.
    pub(super) fn new(depth: u64, failure: Option<u64>) -> Self {
        Recorder {
            records: Vec::new(),
            open: Vec::new(),
            position: Position::default(),
            memory: Snapshot::default(),
            depth,
            top: if failure.is_some() { depth.max(END) } else { depth },
            bottom: failure.map(|open| open.saturating_sub(END)..=open),
        }
    }

    fn keeps(&self, level: u64) -> bool {
        level < self.top || self.bottom.as_ref().is_some_and(|bottom| bottom.contains(&level))
    }
}

impl<'p> Observer<'p> for Recorder<'p> {
    fn enter(&mut self, goal: Goal<'_, 'p>, premise: Premise) {
        let level = self.position.enter(premise);
        if self.keeps(level) {
            self.open.push(self.records.len());
            let (env, expr, serial) = (goal.env.clone(), goal.expr, self.position.entered);
            self.records.push(Record {
                level,
                env,
                expr,
                rule: None,
                value: None,
                memories: [self.memory.clone(), self.memory.clone()],
                folded: 0,
                serial,
            });
        }
    }

    fn observe(&mut self, event: Event<'_, 'p>) {
        self.memory.update(event);
        if let Event::Rule(name) = event
            && let Some(&index) = self.open.last()
            && self.records[index].level + 1 == self.position.open
        {
            self.records[index].rule = Some(name);
        }
    }

    fn leave(&mut self, value: &Value<'p>) {
        self.position.leave();
        while let Some(index) =
            self.open.pop_if(|&mut index| self.records[index].level >= self.position.open)
        {
            let record = &mut self.records[index];
            record.value = Some(value.clone());
            record.memories[1] = self.memory.clone();
            let level = record.level;
            if level + 1 >= self.depth {
                record.folded = self.position.entered - record.serial;
                let has_parent = level == 0 || self.keeps(level - 1);
                self.records.truncate(index + usize::from(has_parent));
            }
        }
    }
}
