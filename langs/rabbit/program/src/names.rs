//! Telling apart the bindings of one name.

use std::collections::HashMap;

use plkit_base::{Category, Diagnostic, Name, Span};

#[derive(Default)]
pub(crate) struct Names {
    counts: HashMap<Name, usize>,
    /// Every name that has been given out, in order.
    pub(crate) all: Vec<Name>,
}

impl Names {
    /// `x` the first time, and then `x#2`, `x#3` and so on.
    pub(crate) fn fresh(&mut self, name: Name) -> Name {
        let count = self.counts.entry(name).or_default();
        *count += 1;
        let is_plain = *count == 1 && !name.is_empty();
        let unique = if is_plain { name } else { Name::from(&format!("{name}#{count}")) };
        self.all.push(unique);
        unique
    }

    /// `#1`, `#2` and so on, for values that the program does not name.
    pub(crate) fn temporary(&mut self) -> Name {
        self.fresh(Name::from(""))
    }
}

/// What each name stands for, with the meanings that it hides.
pub(crate) struct Scope<T>(HashMap<Name, Vec<T>>);

impl<T> Default for Scope<T> {
    fn default() -> Scope<T> {
        Scope(HashMap::new())
    }
}

impl<T: Copy> Scope<T> {
    pub(crate) fn enter(&mut self, name: Name, meaning: T) {
        self.0.entry(name).or_default().push(meaning);
    }

    pub(crate) fn leave(&mut self, name: Name) {
        self.0.entry(name).or_default().pop();
    }

    pub(crate) fn find(&self, name: Name) -> Option<T> {
        self.0.get(&name)?.last().copied()
    }
}

/// An analysis follows static scope, so it can do nothing with a name that is not bound.
pub(crate) fn unbound(name: Name, sort: &str, span: Span) -> Diagnostic {
    Diagnostic::new(Category::Type, format!("there is no {sort} `{name}` here"))
        .label(span, "")
        .help("a program can be analysed only if it binds each name that it uses")
}
