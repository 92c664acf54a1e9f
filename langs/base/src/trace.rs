//! The states that small steps, or a machine, pass through.

use std::ops::Range;

/// The first states of a run, and its last.
#[derive(Clone, Debug)]
pub struct Trace {
    most: u64,
    /// Each with the number of steps before it.
    states: Vec<(u64, State)>,
    steps: Option<u64>,
}

/// One state, as text.
#[derive(Clone, Debug, Default)]
pub struct State {
    /// The program, or what is left of it.
    pub text: String,
    /// The bytes of `text` that the next step rewrites; empty if there are none.
    pub redex: Range<usize>,
    /// The rule of that step.
    pub rule: String,
    /// The other parts of the state, such as the memory, each with its name.
    pub asides: Vec<(&'static str, String)>,
}

impl Trace {
    /// An empty trace with room for so many first states.
    pub fn new(most: u64) -> Trace {
        Trace { most, states: Vec::new(), steps: None }
    }

    /// Whether another state would be kept, and so is worth putting into words.
    pub fn wants_more(&self) -> bool {
        (self.states.len() as u64) < self.most
    }

    /// Adds the next state, if there is room.
    pub fn push(&mut self, state: State) {
        if self.wants_more() {
            self.states.push((self.states.len() as u64, state));
        }
    }

    /// Says that the run ended after so many steps, in `last` unless that is here already.
    pub fn finish(&mut self, steps: u64, last: Option<State>) {
        self.steps = Some(steps);
        if self.states.last().is_none_or(|&(after, _)| after < steps) {
            self.states.extend(last.map(|state| (steps, state)));
        }
    }

    /// The states that were kept, each with the number of steps before it.
    pub fn states(&self) -> &[(u64, State)] {
        &self.states
    }

    /// The number of steps of the whole run, if that is known.
    pub fn steps(&self) -> Option<u64> {
        self.steps
    }
}
