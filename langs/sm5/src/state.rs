//! What the parts of the machine's state hold.

use std::collections::BTreeMap;
use std::rc::Rc;

use plkit_base::{Name, grow};

use crate::code::{Command, Constant};

/// A base, and an offset from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Location {
    pub(crate) base: u64,
    pub(crate) offset: i64,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Constant(Constant),
    Location(Location),
    /// The entry that lay deepest in the stack comes first.
    Record(Rc<[(Name, Location)]>),
}

#[derive(Debug)]
pub(crate) struct Procedure {
    pub(crate) parameter: Name,
    pub(crate) body: Command,
    pub(crate) environment: Environment,
}

/// What a name stands for.
#[derive(Clone, Debug)]
pub(crate) enum Bound {
    Location(Location),
    Procedure(Rc<Procedure>),
}

/// What the stack holds.
#[derive(Clone, Debug)]
pub(crate) enum Item {
    Value(Value),
    Procedure(Rc<Procedure>),
    Entry(Name, Bound),
}

pub(crate) type Memory = BTreeMap<Location, Value>;

/// A stack of entries, which shares its lower part with the environments that it was made from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Environment(pub(crate) Option<Rc<Entry>>);

#[derive(Debug)]
pub(crate) struct Entry {
    pub(crate) name: Name,
    pub(crate) bound: Bound,
    pub(crate) below: Environment,
}

impl Environment {
    pub(crate) fn with(&self, name: Name, bound: Bound) -> Environment {
        Environment(Some(Rc::new(Entry { name, bound, below: self.clone() })))
    }

    /// The entries, the topmost first.
    pub(crate) fn entries(&self) -> impl Iterator<Item = &Entry> {
        std::iter::successors(self.0.as_deref(), |entry| entry.below.0.as_deref())
    }
}

impl Drop for Environment {
    fn drop(&mut self) {
        if let Some(last) = self.0.take().filter(|entry| Rc::strong_count(entry) == 1) {
            grow(|| drop(last));
        }
    }
}

impl Value {
    /// Values of different kinds are unequal, and the order of a record's fields does not count.
    pub(crate) fn equals(&self, other: &Value) -> bool {
        let sorted = |fields: &[(Name, Location)]| {
            let mut fields = fields.to_vec();
            fields.sort_unstable();
            fields
        };
        match (self, other) {
            (Value::Constant(one), Value::Constant(other)) => one == other,
            (Value::Location(one), Value::Location(other)) => one == other,
            (Value::Record(one), Value::Record(other)) => sorted(one) == sorted(other),
            _ => false,
        }
    }
}

/// The instructions still to run: the rest of each command that has been entered, the innermost last.
#[derive(Clone, Debug, Default)]
pub(crate) struct Control(pub(crate) Vec<(Command, usize)>);

impl Control {
    pub(crate) fn prepend(&mut self, command: &Command) {
        self.0.extend((!command.instructions().is_empty()).then(|| (command.clone(), 0)));
    }

    /// Removes the first instruction, and gives its command and its index there.
    pub(crate) fn take(&mut self) -> Option<(Command, usize)> {
        let (command, index) = self.0.pop()?;
        self.0.extend(
            (index + 1 < command.instructions().len()).then(|| (command.clone(), index + 1)),
        );
        Some((command, index))
    }
}
