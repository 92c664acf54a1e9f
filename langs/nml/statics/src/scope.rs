//! Environments: what is visible here, and what a structure holds.

use std::ops::Range;
use std::rc::Rc;

use indexmap::IndexMap;
use plkit_base::{Name, grow};
use plkit_nml_core::{Constructor, Exception, Var};
use plkit_nml_syntax::{Functor, LongName};
use plkit_typesys::Scheme;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::printf::Printer;
use crate::types::TypeFunction;
use crate::{Checked, Elaborator, messages};

/// Names in different spaces do not shadow each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Space {
    /// Variables, constructors and exceptions.
    Value,
    Type,
    Structure,
    Signature,
    Functor,
}

pub(crate) type Key = (Space, Name);

/// What declarations add, in order.
pub(crate) type Exports = Vec<(Key, Entry)>;

#[derive(Clone, Debug)]
pub(crate) enum Entry {
    Value(Value),
    Type(TypeEntry),
    /// A structure or a signature.
    Module(Rc<Env>),
    Functor(Closure),
}

#[derive(Clone, Debug)]
pub(crate) struct Value {
    pub(crate) scheme: Scheme,
    pub(crate) meaning: Meaning,
}

/// The constructors of a type, by tag, each with whether it takes an argument.
pub(crate) type Family = Rc<[(Name, bool)]>;

/// What a name is at run time. In a signature only the variant counts.
#[derive(Clone, Debug)]
pub(crate) enum Meaning {
    Variable(Var),
    Constructor(Constructor, Family),
    Exception(Exception, bool),
    Printer(Printer),
}

/// A type structure (θ, VE).
#[derive(Clone, Debug)]
pub(crate) struct TypeEntry {
    pub(crate) function: TypeFunction,
    pub(crate) family: Family,
    /// In a signature (T)E, whether this entry introduces one of the names T.
    pub(crate) is_bound: bool,
}

/// A functor, with the scope that it was declared in.
#[derive(Clone, Debug)]
pub(crate) struct Closure {
    pub(crate) functor: Rc<Functor>,
    pub(crate) scope_size: usize,
    pub(crate) is_library: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Env(pub(crate) IndexMap<Key, Entry, FxBuildHasher>);

impl Env {
    pub(crate) fn of(exports: impl IntoIterator<Item = (Key, Entry)>) -> Rc<Env> {
        Rc::new(Env(exports.into_iter().collect()))
    }
}

impl Drop for Env {
    fn drop(&mut self) {
        grow(|| self.0.clear());
    }
}

/// Every binding in scope, oldest first. A scope is left by cutting the end off, so nothing is
/// ever copied, and the scope of a functor is just a length.
#[derive(Default)]
pub(crate) struct Scope {
    slots: Vec<Slot>,
    newest: FxHashMap<Key, usize>,
    /// What was declared between a functor and its application.
    pub(crate) hidden: Range<usize>,
}

struct Slot {
    key: Key,
    /// `None` where the end of an `open` has left the name unbound again.
    entry: Option<Entry>,
    shadowed: Option<usize>,
    is_opened: bool,
}

impl Scope {
    pub(crate) fn size(&self) -> usize {
        self.slots.len()
    }

    pub(crate) fn bind(&mut self, key: Key, entry: Entry) {
        self.push(key, Some(entry), false);
    }

    pub(crate) fn bind_all(&mut self, exports: &[(Key, Entry)]) {
        exports.iter().for_each(|(key, entry)| self.bind(*key, entry.clone()));
    }

    pub(crate) fn open(&mut self, env: &Env) {
        env.0.iter().for_each(|(key, entry)| self.push(*key, Some(entry.clone()), true));
    }

    fn push(&mut self, key: Key, entry: Option<Entry>, is_opened: bool) {
        let shadowed = self.newest.insert(key, self.slots.len());
        self.slots.push(Slot { key, entry, shadowed, is_opened });
    }

    pub(crate) fn truncate(&mut self, size: usize) {
        for slot in self.slots.drain(size.min(self.slots.len())..).rev() {
            match slot.shadowed {
                Some(index) => self.newest.insert(slot.key, index),
                None => self.newest.remove(&slot.key),
            };
        }
    }

    /// Undoes each `open` since `start`, but not for the functors that were declared under it.
    pub(crate) fn end_opens(&mut self, start: usize) {
        for index in start..self.size() {
            let Slot { key, is_opened, .. } = self.slots[index];
            if is_opened && self.newest[&key] == index {
                let earlier = self.find(key, |at| at < start || !self.slots[at].is_opened);
                self.push(key, earlier.cloned(), false);
            }
        }
    }

    fn find(&self, key: Key, counts: impl Fn(usize) -> bool) -> Option<&Entry> {
        let newest = self.newest.get(&key).copied();
        let mut bindings = std::iter::successors(newest, |&index| self.slots[index].shadowed);
        self.slots[bindings.find(|&index| counts(index))?].entry.as_ref()
    }

    pub(crate) fn get(&self, key: Key) -> Option<&Entry> {
        self.find(key, |index| !self.hidden.contains(&index))
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = Key> {
        self.newest.keys().copied().filter(|&key| self.get(key).is_some())
    }
}

impl Elaborator {
    pub(crate) fn look_up(&self, space: Space, name: &LongName) -> Checked<&Entry> {
        let mut within: Option<&Env> = None;
        let mut keys = name.path.iter().map(|&structure| (Space::Structure, structure));
        loop {
            let step = keys.next();
            let key = step.unwrap_or((space, name.name));
            match within.map_or_else(|| self.scope.get(key), |env| env.0.get(&key)) {
                Some(Entry::Module(env)) if step.is_some() => within = Some(env),
                Some(entry) => return Ok(entry),
                None => return Err(messages::unbound(key, name, within, &self.scope)),
            }
        }
    }

    pub(crate) fn look_up_value(&self, name: &LongName) -> Checked<Value> {
        match self.look_up(Space::Value, name)? {
            Entry::Value(value) => Ok(value.clone()),
            _ => unreachable!("the space of values holds only values"),
        }
    }

    pub(crate) fn look_up_module(&self, space: Space, name: &LongName) -> Checked<Rc<Env>> {
        match self.look_up(space, name)? {
            Entry::Module(env) => Ok(env.clone()),
            _ => unreachable!("the spaces of structures and signatures hold only modules"),
        }
    }
}
