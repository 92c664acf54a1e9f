//! Type environments (8.3).
//!
//! There is one environment, which grows on the way into a scope and is cut back on the way out.
//! A name is found in constant time, however many others were bound after it.

use plkit_base::Name;
use plkit_typesys::Scheme;
use rustc_hash::FxHashMap;

/// `Γ`: the type of each name in scope.
#[derive(Default)]
pub struct Environment {
    /// Every binding ever made, so that a derivation can look back at any scope.
    entries: Vec<Entry>,
    scope: Scope,
    newest: FxHashMap<Name, usize>,
}

/// The environment as it was at some moment: its newest binding then.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Scope(Option<usize>);

struct Entry {
    name: Name,
    scheme: Scheme,
    outer: Scope,
    shadowed: Option<usize>,
}

impl Environment {
    /// `Γ(x)`
    pub fn get(&self, name: Name) -> Option<Scheme> {
        self.newest.get(&name).map(|&index| self.entries[index].scheme)
    }

    /// The bindings, the newest first, with those that are shadowed.
    pub fn bindings(&self) -> impl Iterator<Item = (Name, Scheme)> {
        self.bindings_in(self.scope)
    }

    pub(crate) fn bindings_in(&self, scope: Scope) -> impl Iterator<Item = (Name, Scheme)> {
        let entry = |scope: Scope| scope.0.map(|index| &self.entries[index]);
        let entries = std::iter::successors(entry(scope), move |inner| entry(inner.outer));
        entries.map(|entry| (entry.name, entry.scheme))
    }

    /// `{x ↦ t}Γ`
    pub(crate) fn bind(&mut self, name: Name, scheme: Scheme) {
        let index = self.entries.len();
        let shadowed = self.newest.insert(name, index);
        self.entries.push(Entry { name, scheme, outer: self.scope, shadowed });
        self.scope = Scope(Some(index));
    }

    pub(crate) fn scope(&self) -> Scope {
        self.scope
    }

    /// Takes back the bindings that were made since `outer`.
    pub(crate) fn return_to(&mut self, outer: Scope) {
        while let Some(index) = self.scope.0.filter(|_| self.scope != outer) {
            let entry = &self.entries[index];
            match entry.shadowed {
                Some(older) => self.newest.insert(entry.name, older),
                None => self.newest.remove(&entry.name),
            };
            self.scope = entry.outer;
        }
    }
}
