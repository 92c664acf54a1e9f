//! The first run, which measures the tree and keeps none of it.

use plkit_base::derivation::Subtree;

use crate::{Event, Goal, Observer, Premise, Value};

/// Where a run is in its derivation tree.
#[derive(Default)]
pub(super) struct Position {
    /// The goals entered so far.
    pub(super) entered: u64,
    /// The goals that have no value yet: the innermost and its ancestors.
    pub(super) open: u64,
    /// The level of each open [`Premise::Inner`] goal. A loop by tail calls adds nothing here.
    inner: Vec<u64>,
}

impl Position {
    /// Opens a goal and gives its level. The root's is 0.
    pub(super) fn enter(&mut self, premise: Premise) -> u64 {
        if premise == Premise::Inner {
            self.inner.push(self.open);
        }
        self.entered += 1;
        self.open += 1;
        self.open - 1
    }

    pub(super) fn leave(&mut self) {
        self.open = self.inner.pop().unwrap_or(0);
    }
}

/// Shows an observer only the tree above one judgement, as if that were the whole run.
pub(super) struct Above<O> {
    pub(super) subtree: Subtree,
    position: Position,
    pub(super) observer: O,
}

impl<O> Above<O> {
    pub(super) fn new(root: u64, observer: O) -> Above<O> {
        Above { subtree: Subtree::new(root), position: Position::default(), observer }
    }

    /// The judgements of the whole run so far.
    pub(super) fn entered(&self) -> u64 {
        self.position.entered
    }
}

impl<'p, O: Observer<'p>> Observer<'p> for Above<O> {
    fn enter(&mut self, goal: Goal<'_, 'p>, premise: Premise) {
        self.position.enter(premise);
        if self.subtree.enter() {
            self.observer
                .enter(goal, if self.subtree.is_at_root() { Premise::Inner } else { premise });
        }
    }

    fn observe(&mut self, event: Event<'_, 'p>) {
        self.observer.observe(event);
    }

    fn leave(&mut self, value: &Value<'p>) {
        self.position.leave();
        if self.subtree.leave_to(self.position.open).is_some() {
            self.observer.leave(value);
        }
    }
}

#[derive(Default)]
pub(super) struct Survey {
    pub(super) position: Position,
    /// The judgements at each level that could ever be shown.
    widths: Vec<u64>,
}

impl Survey {
    /// How many levels from the root have at most `judgements` together.
    pub(super) fn levels_within(&self, judgements: u64) -> u64 {
        let totals = self.widths.iter().scan(0, |total, width| {
            *total += width;
            Some(*total)
        });
        totals.take_while(|&total| total <= judgements).count() as u64
    }
}

impl<'p> Observer<'p> for Survey {
    fn enter(&mut self, _: Goal<'_, 'p>, premise: Premise) {
        let level = self.position.enter(premise);
        if level < super::MOST {
            match self.widths.get_mut(level as usize) {
                Some(width) => *width += 1,
                None => self.widths.push(1),
            }
        }
    }

    fn leave(&mut self, _: &Value<'p>) {
        self.position.leave();
    }
}
