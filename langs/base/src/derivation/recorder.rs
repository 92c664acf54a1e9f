//! Keeping the top of a derivation while it is made.
//!
//! A program that reads its input can be run only once, so the size of its tree is not known in
//! advance. Whenever the records outgrow their room, their deepest levels are given up.

use super::{Derivation, Ground, Phrase, Step, StepId, Subtree};
use crate::word::Stop;
use crate::{Category, Span};

/// One judgement: what a language keeps of its goal `G` and of its result `R`.
#[non_exhaustive]
pub struct Record<G, R> {
    /// Its distance from the root.
    pub level: u64,
    /// What was asked.
    pub goal: G,
    /// What came out, if the judgement has ended.
    pub result: Option<R>,
    /// How many judgements had begun when it began.
    pub entered: u64,
    /// How many had begun when it ended.
    pub left: u64,
}

/// Follows a run, and keeps the top levels of the tree above one of its judgements.
pub struct Recorder<G, R> {
    subtree: Subtree,
    /// The level of the next goal, in the subtree.
    level: u64,
    entered: u64,
    /// The levels that are kept.
    depth: u64,
    /// Conclusions come before their premises.
    records: Vec<Record<G, R>>,
    /// The indices of the records without a result yet.
    unfinished: Vec<usize>,
    room: usize,
    has_failed: bool,
}

impl<G, R> Recorder<G, R> {
    /// Keeps up to `depth` levels and `room` judgements above the judgement numbered `root`.
    pub fn new(root: u64, depth: u64, room: usize) -> Self {
        Recorder {
            subtree: Subtree::new(root),
            level: 0,
            entered: 0,
            depth: depth.max(1),
            records: Vec::new(),
            unfinished: Vec::new(),
            room,
            has_failed: false,
        }
    }

    /// How many judgements of the whole run have begun and not ended.
    pub fn open(&self) -> u64 {
        self.subtree.open()
    }

    /// The judgements of the tree, kept or not.
    pub fn judgements(&self) -> u64 {
        self.entered
    }

    /// The levels that are kept in full.
    pub fn depth(&self) -> u64 {
        self.depth.min(self.records.iter().map(|record| record.level + 1).max().unwrap_or(0))
    }

    /// The judgements that are kept, in the order in which they began.
    pub fn records(&self) -> &[Record<G, R>] {
        &self.records
    }

    /// Begins a judgement.
    pub fn enter(&mut self, goal: impl FnOnce() -> G) {
        if !self.subtree.enter() {
            return;
        }
        (self.level, self.entered) = (self.level + 1, self.entered + 1);
        if self.level <= self.depth {
            self.keep(goal());
            if self.records.len() > self.room {
                self.make_room();
            }
        }
    }

    /// The goal of the innermost unfinished judgement, if that is kept.
    pub fn innermost(&mut self) -> Option<&mut G> {
        let index = self.unfinished.last().filter(|_| self.level <= self.depth)?;
        Some(&mut self.records[*index].goal)
    }

    /// Ends all but `open` judgements of the whole run. A last premise ends with its conclusion.
    pub fn leave_to(&mut self, open: u64, result: impl Fn(&G) -> R) {
        let Some(level) = self.subtree.leave_to(open) else { return };
        self.level = level;
        for index in self.unfinished.drain(self.unfinished.len().min(level as usize)..) {
            let record = &mut self.records[index];
            (record.result, record.left) = (Some(result(&record.goal)), self.entered);
        }
    }

    /// The innermost judgement has failed. The first to fail is kept, however deep it lies.
    pub fn fail(&mut self, goal: impl FnOnce() -> G) {
        if !std::mem::replace(&mut self.has_failed, true) && self.level > self.depth {
            self.keep(goal());
        }
    }

    fn keep(&mut self, goal: G) {
        let (level, entered) = (self.level - 1, self.entered);
        self.unfinished.push(self.records.len());
        self.records.push(Record { level, goal, result: None, entered, left: entered });
    }

    /// Gives up the deepest levels: at least one, and at least a hundredth of the room.
    fn make_room(&mut self) {
        let mut levels: Vec<u64> = self.records.iter().map(|record| record.level).collect();
        self.depth = *levels.select_nth_unstable(self.room - self.room / 100).1;
        self.records.retain(|record| record.level < self.depth);
        let indices = 0..self.records.len();
        self.unfinished = indices.filter(|&index| self.records[index].result.is_none()).collect();
    }

    /// The tree of a run that has ended, with `stop` if it failed.
    ///
    /// `worded` has each record's judgement, rule and place, and `derivation` the names they use.
    pub fn derive(
        &self,
        mut derivation: Derivation,
        worded: Vec<(Phrase, &str, Span)>,
        stop: Option<&Stop>,
    ) -> Derivation {
        let has_no_rule =
            matches!(stop, Some(Stop::Diagnosed(error)) if error.category == Category::Runtime);
        let failed = self.records.iter().rposition(|record| record.result.is_none());
        let mut path: Vec<(u64, StepId)> = Vec::new();
        for (index, (judgement, rule, span)) in worded.into_iter().enumerate() {
            let record = &self.records[index];
            path.truncate(path.partition_point(|&(level, _)| level < record.level));
            let ground = match record.result {
                Some(_) => Ground::Rule(rule.to_owned()),
                None if failed != Some(index) => Ground::Unfinished,
                None if has_no_rule => Ground::NoRule,
                None => Ground::Stopped,
            };
            let is_leaf = self.records.get(index + 1).is_none_or(|next| next.level <= record.level);
            let folded = if is_leaf { record.left - record.entered } else { 0 };
            let skipped = path.last().map_or(0, |(level, _)| record.level - level - 1);
            let step = Step { judgement, ground, folded, skipped };
            let id = derivation.add(path.last().map(|&(_, id)| id), step);
            let number = Some(self.subtree.number(record.entered));
            path.push((record.level, derivation.locate(id, span, number)));
        }
        derivation
    }
}
