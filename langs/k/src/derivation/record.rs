//! Keeping the top of a derivation while it is made.
//!
//! A run reads its input, so it is made only once. Whenever the records outgrow their room, their
//! deepest level is given up.

use plkit_base::brief;
use plkit_base::derivation::Subtree;

use crate::memory::Picture;
use crate::{Env, Expr, Goal, Value};

/// One judgement.
pub(super) struct Record<'p> {
    pub(super) level: u64,
    pub(super) env: Env<'p>,
    pub(super) expr: &'p Expr,
    pub(super) rule: &'static str,
    pub(super) before: Picture,
    pub(super) result: Option<(String, Picture)>,
    /// The goals entered up to it, and up to its end.
    pub(super) entered: u64,
    pub(super) left: u64,
}

#[derive(Default)]
pub(crate) struct Recorder<'p> {
    pub(crate) subtree: Subtree,
    /// The level of the next goal, in the subtree.
    level: u64,
    pub(super) entered: u64,
    /// The levels that are kept.
    pub(super) depth: u64,
    /// Conclusions come before their premises.
    pub(super) records: Vec<Record<'p>>,
    /// The indices of the records without a result yet.
    open: Vec<usize>,
    room: usize,
    /// The innermost goal that has failed.
    failure: Option<Record<'p>>,
}

impl<'p> Recorder<'p> {
    pub(super) fn new(root: u64, depth: u64, room: usize) -> Self {
        Recorder { subtree: Subtree::new(root), depth, room, ..Recorder::default() }
    }

    #[inline(never)]
    pub(crate) fn enter(&mut self, goal: Goal<'_, 'p>) {
        if !self.subtree.enter() {
            return;
        }
        self.entered += 1;
        self.level += 1;
        if self.level <= self.depth {
            self.open.push(self.records.len());
            self.records.push(self.record(goal));
            if self.records.len() > self.room {
                self.give_up_a_level();
            }
        }
    }

    /// The rule of the innermost goal has ended, or with `None` has failed.
    #[inline(never)]
    pub(crate) fn applied(&mut self, goal: Goal<'_, 'p>, rule: Option<&'static str>) {
        match (rule, self.open.last()) {
            _ if !self.subtree.is_inside() => {}
            (Some(rule), Some(&index)) if self.level <= self.depth => {
                self.records[index].rule = rule
            }
            (None, _) if self.failure.is_none() => self.failure = Some(self.record(goal)),
            _ => {}
        }
    }

    /// The goal at `level` has a value, and so have its last premises.
    #[inline(never)]
    pub(crate) fn leave(&mut self, level: u64, value: &Value<'p>) {
        let Some(level) = self.subtree.leave_to(level) else { return };
        self.level = level;
        while let Some(index) = self.open.pop_if(|&mut index| self.records[index].level >= level) {
            let (record, mut after) = (&mut self.records[index], Picture::default());
            after.add_env(&record.env);
            after.add_value(value);
            (record.result, record.left) = (Some((brief(value, 200), after)), self.entered);
        }
    }

    /// Adds the failure, if it lies below the levels that are kept.
    pub(super) fn finish(&mut self) {
        self.depth = self.depth.min(self.deepest() + 1);
        self.records.extend(self.failure.take().filter(|failure| failure.level >= self.depth));
    }

    fn record(&self, goal: Goal<'_, 'p>) -> Record<'p> {
        let mut before = Picture::default();
        before.add_env(goal.env);
        let (level, env, entered) = (self.level - 1, goal.env.clone(), self.entered);
        Record { level, env, expr: goal.expr, rule: "", before, result: None, entered, left: 0 }
    }

    fn deepest(&self) -> u64 {
        self.records.iter().map(|record| record.level).max().unwrap_or(0)
    }

    fn give_up_a_level(&mut self) {
        self.depth = self.deepest();
        self.records.retain(|record| record.level < self.depth);
        self.open =
            (0..self.records.len()).filter(|&at| self.records[at].result.is_none()).collect();
    }
}
