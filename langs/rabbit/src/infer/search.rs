//! The search for the first typing that meets every goal.
//!
//! A goal with one way left takes it. When none is forced, the goal of the lowest rank tries its
//! ways in order. After a failure the search jumps back to the latest decision that had a part in
//! it, and passes over all that had none (conflict-directed backjumping: Prosser, 1993). Nearly all
//! analyses need a handful of jumps, so the search is linear in practice.

use std::collections::BTreeSet;

use plkit_base::Diagnostic;
use plkit_typesys::Attempt;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ways::{Rank, Rivalry, Status, Way};
use super::{Goal, World};
use crate::Checked;
use crate::types::Type;

/// The work that the search may do: so much in any case, and so much more for each goal.
const EFFORT: (usize, usize) = (1_000_000, 100);

/// Meets the goals, and gives the number of the alternative that each took. After a failure the
/// types are as they were. Two typings are one too many if it `must_be_unique`.
pub(super) fn meet(world: &mut World, goals: &[Goal], must_be_unique: bool) -> Checked<Vec<usize>> {
    let outermost = world.store().types.begin();
    let mut search = Search {
        world,
        goals,
        states: vec![State::Open(None); goals.len()],
        causes: vec![Vec::new(); goals.len()],
        awake: (0..goals.len()).collect(),
        undecided: BTreeSet::new(),
        watchers: FxHashMap::default(),
        events: Vec::new(),
        trail: Vec::new(),
        decisions: Vec::new(),
        effort: EFFORT.0 + EFFORT.1 * goals.len(),
    };
    let found = search.propagate(true).and_then(|()| search.complete(0));
    let outcome = match found {
        Ok(()) if must_be_unique => search.rule_out_rivals(),
        other => other.map_err(|conflict| conflict.error),
    };
    let Search { world, states, decisions, .. } = search;
    for attempt in decisions.into_iter().rev().map(|decision| decision.attempt).chain([outermost]) {
        world.store().types.finish(attempt, outcome.is_ok());
    }
    let choice = |state| if let State::Met(choice) = state { choice } else { 0 };
    outcome.map(|()| states.into_iter().map(choice).collect())
}

#[derive(Clone, Copy)]
enum State {
    Open(Option<Rank>),
    /// By the alternative of this number.
    Met(usize),
}

/// A way that was taken.
struct Event {
    goal: usize,
    /// How many causes the goal had by then.
    causes: usize,
    /// The depth of the decision, if it was not forced.
    decision: Option<usize>,
}

/// What must be undone when a decision is.
enum Change {
    State(usize, State),
    Cause(usize),
    Watchers(Type, usize),
    Event,
}

struct Decision {
    attempt: Attempt,
    trail: usize,
    choice: Choice,
}

struct Choice {
    goal: usize,
    taken: Way,
    /// The ways not yet tried, the next one last.
    rest: Vec<Way>,
    /// Why those before the one taken failed.
    failure: Option<Conflict>,
}

struct Conflict {
    /// The depths of the decisions that led to it.
    decisions: BTreeSet<usize>,
    error: Box<Diagnostic>,
    /// The goal that failed. The failure that is latest in the source is most likely the real one.
    goal: usize,
}

struct Search<'a, 'w, 's> {
    world: &'a mut World<'w>,
    goals: &'a [Goal<'s>],
    states: Vec<State>,
    /// For each goal, the events that have changed its types.
    causes: Vec<Vec<usize>>,
    /// The goals to be looked at again.
    awake: BTreeSet<usize>,
    undecided: BTreeSet<(Rank, usize)>,
    /// For each unknown, the goals whose types hold it.
    watchers: FxHashMap<Type, Vec<usize>>,
    events: Vec<Event>,
    trail: Vec<Change>,
    decisions: Vec<Decision>,
    effort: usize,
}

impl Search<'_, '_, '_> {
    /// Decides what is open, leaving the decisions below `floor` as they are.
    fn complete(&mut self, floor: usize) -> Result<(), Conflict> {
        loop {
            let mut outcome = self.propagate(false);
            if outcome.is_ok() {
                let Some(&(_, goal)) = self.undecided.first() else { return Ok(()) };
                let mut rest = self.world.ways(&self.goals[goal]);
                rest.reverse();
                outcome = match rest.pop() {
                    Some(taken) => self.decide(Choice { goal, taken, rest, failure: None }),
                    None => Err(self.conflict(goal, None)),
                };
            }
            while let Err(conflict) = outcome {
                let choice = self.jump_back(conflict, floor)?;
                outcome = self.decide(choice);
            }
        }
    }

    /// Undoes decisions until one that had a part in the conflict has another way.
    fn jump_back(&mut self, mut conflict: Conflict, floor: usize) -> Result<Choice, Conflict> {
        while self.decisions.len() > floor {
            let Some(mut choice) = self.undo() else { break };
            if !conflict.decisions.remove(&self.decisions.len()) {
                continue;
            }
            if let Some(mut earlier) = choice.failure.take() {
                conflict.decisions.append(&mut earlier.decisions);
                // That a narrowed variable does not help either says nothing about the mistake.
                let is_narrowed =
                    matches!(self.states[choice.goal], State::Open(Some(Rank::Whole)));
                if is_narrowed || earlier.goal >= conflict.goal {
                    (conflict.error, conflict.goal) = (earlier.error, earlier.goal);
                }
            }
            match choice.rest.pop().filter(|_| self.effort > 0) {
                Some(taken) => return Ok(Choice { taken, failure: Some(conflict), ..choice }),
                None => conflict.decisions.append(&mut self.blame(choice.goal)),
            }
        }
        Err(conflict)
    }

    /// Rejects the typing if a way that is as good as one that was taken leads to another.
    fn rule_out_rivals(&mut self) -> Checked<()> {
        let has_rival = |it: &Decision| it.choice.taken.rivalry != Rivalry::None;
        let Some(first) = self.decisions.iter().position(has_rival) else { return Ok(()) };
        while self.decisions.len() > first {
            let Some(Choice { goal, taken, rest, .. }) = self.undo() else { break };
            let depth = self.decisions.len();
            for rival in rest.into_iter().rev() {
                if !self.world.are_rivals(&self.goals[goal], &taken, &rival) {
                    continue;
                }
                let choice = Choice { goal, taken: rival.clone(), rest: Vec::new(), failure: None };
                let works = self.decide(choice).and_then(|()| self.complete(depth)).is_ok();
                while self.decisions.len() > depth {
                    self.undo();
                }
                if works {
                    return Err(self.world.ambiguity(&self.goals[goal], [&taken, &rival]));
                }
            }
        }
        self.effort = usize::MAX;
        self.complete(first).map_err(|conflict| conflict.error)
    }

    fn decide(&mut self, choice: Choice) -> Result<(), Conflict> {
        let (goal, way) = (choice.goal, choice.taken.clone());
        let attempt = self.world.store().types.begin();
        self.decisions.push(Decision { attempt, trail: self.trail.len(), choice });
        self.take(goal, &way, Some(self.decisions.len() - 1))
    }

    fn undo(&mut self) -> Option<Choice> {
        let Decision { attempt, trail, choice } = self.decisions.pop()?;
        self.world.store().types.finish(attempt, false);
        self.awake.clear();
        for change in self.trail.split_off(trail).into_iter().rev() {
            match change {
                Change::State(goal, state) => drop(self.replace_state(goal, state)),
                Change::Cause(goal) => drop(self.causes[goal].pop()),
                Change::Watchers(unknown, count) => {
                    self.watchers.entry(unknown).or_default().truncate(count);
                }
                Change::Event => drop(self.events.pop()),
            }
        }
        Some(choice)
    }

    /// Looks at the goals whose types have changed, the earliest in the source first. The first
    /// time that is all of them, and those that stay open begin to watch their unknowns.
    fn propagate(&mut self, is_first: bool) -> Result<(), Conflict> {
        let mut unwatched = 0;
        while let Some(goal) = self.awake.pop_first() {
            self.effort = self.effort.saturating_sub(1);
            if let State::Met(_) = self.states[goal] {
                continue;
            }
            let status = self.world.status(&self.goals[goal]);
            let stays =
                matches!(status, Status::Open(_) | Status::Forced(Way { is_final: false, .. }));
            if is_first && goal >= unwatched {
                unwatched = goal + 1;
                if stays {
                    self.watch(&self.goals[goal].kind.types(), &[goal]);
                }
            }
            match status {
                Status::Met => self.set_state(goal, State::Met(0)),
                Status::Open(rank) => self.set_state(goal, State::Open(rank)),
                Status::Forced(way) => self.take(goal, &way, None)?,
                Status::Failed(error) => return Err(self.conflict(goal, error)),
            }
        }
        Ok(())
    }

    fn take(&mut self, goal: usize, way: &Way, decision: Option<usize>) -> Result<(), Conflict> {
        let types = &mut self.world.store().types;
        let attempt = types.begin();
        let holds = way.equations.iter().all(|&(one, other)| types.unify(one, other).is_ok());
        let solved = types.solved_since(&attempt);
        types.finish(attempt, holds);
        if !holds {
            return Err(self.conflict(goal, None));
        }
        self.events.push(Event { goal, causes: self.causes[goal].len(), decision });
        self.trail.push(Change::Event);
        if way.is_final {
            self.set_state(goal, State::Met(way.choice));
        }
        for unknown in solved {
            let mut woken = self.watchers.get(&unknown).cloned().unwrap_or_default();
            woken.retain(|&other| matches!(self.states[other], State::Open(_)));
            woken.sort_unstable();
            woken.dedup();
            for &other in &woken {
                self.causes[other].push(self.events.len() - 1);
                self.trail.push(Change::Cause(other));
            }
            self.watch(&[unknown], &woken);
            self.awake.extend(woken);
        }
        Ok(())
    }

    fn watch(&mut self, types: &[Type], goals: &[usize]) {
        if goals.is_empty() {
            return;
        }
        for part in self.world.store().walk(types, |_| true) {
            if self.world.store().types.view(part).is_none() {
                let watchers = self.watchers.entry(part).or_default();
                self.trail.push(Change::Watchers(part, watchers.len()));
                watchers.extend(goals);
            }
        }
    }

    fn set_state(&mut self, goal: usize, state: State) {
        let before = self.replace_state(goal, state);
        self.trail.push(Change::State(goal, before));
    }

    fn replace_state(&mut self, goal: usize, state: State) -> State {
        let before = std::mem::replace(&mut self.states[goal], state);
        if let State::Open(Some(rank)) = before {
            self.undecided.remove(&(rank, goal));
        }
        if let State::Open(Some(rank)) = state {
            self.undecided.insert((rank, goal));
        }
        before
    }

    fn conflict(&mut self, goal: usize, error: Option<Box<Diagnostic>>) -> Conflict {
        let error = error.unwrap_or_else(|| self.world.failure(&self.goals[goal]));
        Conflict { decisions: self.blame(goal), error, goal }
    }

    /// The decisions that made the types of a goal what they are.
    fn blame(&mut self, goal: usize) -> BTreeSet<usize> {
        let (mut found, mut seen) = (BTreeSet::new(), FxHashSet::default());
        let mut waiting = self.causes[goal].clone();
        while let Some(number) = waiting.pop() {
            if seen.insert(number) {
                let event = &self.events[number];
                found.extend(event.decision);
                waiting.extend(&self.causes[event.goal][..event.causes]);
            }
        }
        self.effort = self.effort.saturating_sub(seen.len() / 8);
        found
    }
}
