//! Removes from the memory every location whose base cannot be reached.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::state::{Bound, Control, Environment, Item, Location, Memory, Value};

/// A way in which one thing keeps another alive. A correct collector follows all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edge {
    /// From the stack to a value on it.
    StackValue,
    /// From the stack to a procedure on it.
    StackProcedure,
    /// From the stack to an entry on it.
    StackEntry,
    /// From the continuation to its environments.
    Continuation,
    /// From an entry to the environment of its procedure.
    Closure,
    /// From a record to its fields.
    Field,
    /// From a location to the value that it holds.
    Content,
    /// From a location to the other offsets of its base.
    Block,
}

/// The locations that some roots name directly.
#[derive(Default)]
struct Roots {
    locations: Vec<Location>,
    /// The addresses of the entries that were visited on the way, and are alive as long as the roots are.
    entries: Vec<usize>,
}

/// A long loop is a deep continuation, so each of its frames is searched only once.
#[derive(Default)]
pub(crate) struct Collector {
    /// The one edge that it does not follow, to show what a faulty collector does.
    pub(crate) overlooked: Option<Edge>,
    /// Whether it looks up every location that it reaches, to show another fault.
    pub(crate) loads_all: bool,
    /// Whether it has looked up a location that was never stored to.
    pub(crate) has_met_unstored: bool,
    /// What each of the lowest frames adds to those below it.
    frames: Vec<Roots>,
    /// How often the frames name each location.
    held: BTreeMap<Location, usize>,
    visited: FxHashSet<usize>,
}

impl Collector {
    pub(crate) fn collect(
        &mut self,
        stack: &[Item],
        memory: &mut Memory,
        environment: &Environment,
        continuation: &[(Control, Environment)],
    ) {
        for (_, saved) in &continuation[self.frames.len()..] {
            let mut roots = Roots::default();
            if self.follows(Edge::Continuation) {
                self.environment(saved, &mut roots);
            }
            roots
                .locations
                .iter()
                .for_each(|&location| *self.held.entry(location).or_default() += 1);
            self.frames.push(roots);
        }
        let mut roots = Roots::default();
        self.environment(environment, &mut roots);
        stack.iter().for_each(|item| self.item(item, &mut roots));
        roots.entries.iter().for_each(|entry| _ = self.visited.remove(entry));
        roots.locations.extend(self.held.keys());
        let reached = self.reach(roots.locations, memory);
        memory.retain(|&location, _| reached.contains(&self.block(location).0));
    }

    /// Says that the continuation has shrunk to so many frames.
    pub(crate) fn returned_to(&mut self, frames: usize) {
        for roots in self.frames.drain(frames.min(self.frames.len())..) {
            roots.entries.iter().for_each(|entry| _ = self.visited.remove(entry));
            for location in roots.locations {
                match self.held.get_mut(&location) {
                    Some(count @ 2..) => *count -= 1,
                    _ => _ = self.held.remove(&location),
                }
            }
        }
    }

    fn follows(&self, edge: Edge) -> bool {
        self.overlooked != Some(edge)
    }

    fn item(&mut self, item: &Item, roots: &mut Roots) {
        match item {
            Item::Value(value) if self.follows(Edge::StackValue) => {
                self.value(value, &mut roots.locations)
            }
            Item::Procedure(procedure) if self.follows(Edge::StackProcedure) => {
                self.environment(&procedure.environment, roots)
            }
            Item::Entry(_, bound) if self.follows(Edge::StackEntry) => match bound {
                Bound::Location(location) => roots.locations.push(*location),
                Bound::Procedure(procedure) if self.follows(Edge::Closure) => {
                    self.environment(&procedure.environment, roots)
                }
                Bound::Procedure(_) => {}
            },
            _ => {}
        }
    }

    /// Every entry counts, shadowed or not, and so does every entry of its procedure's environment.
    fn environment(&mut self, environment: &Environment, roots: &mut Roots) {
        let mut waiting = vec![environment];
        while let Some(environment) = waiting.pop() {
            let Some(entry) = environment
                .0
                .as_ref()
                .filter(|entry| self.visited.insert(Rc::as_ptr(entry).addr()))
            else {
                continue;
            };
            roots.entries.push(Rc::as_ptr(entry).addr());
            waiting.push(&entry.below);
            match &entry.bound {
                Bound::Location(location) => roots.locations.push(*location),
                Bound::Procedure(procedure) => {
                    waiting.extend(self.follows(Edge::Closure).then_some(&procedure.environment))
                }
            }
        }
    }

    fn value(&self, value: &Value, found: &mut Vec<Location>) {
        match value {
            Value::Location(location) => found.push(*location),
            Value::Record(fields) if self.follows(Edge::Field) => {
                found.extend(fields.iter().map(|&(_, location)| location))
            }
            _ => {}
        }
    }

    /// The first location of each block that these lead to.
    fn reach(&mut self, mut waiting: Vec<Location>, memory: &Memory) -> FxHashSet<Location> {
        let mut reached = FxHashSet::default();
        while let Some(location) = waiting.pop() {
            self.has_met_unstored |= self.loads_all && !memory.contains_key(&location);
            let (first, last) = self.block(location);
            if reached.insert(first) && self.follows(Edge::Content) {
                memory.range(first..=last).for_each(|(_, value)| self.value(value, &mut waiting));
            }
        }
        reached
    }

    /// The first and the last of the locations that live and die with this one.
    fn block(&self, location: Location) -> (Location, Location) {
        match self.follows(Edge::Block) {
            true => (Location { offset: 0, ..location }, Location { offset: i64::MAX, ..location }),
            false => (location, location),
        }
    }
}
