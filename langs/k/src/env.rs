//! Environments: what each name stands for.

use std::rc::Rc;

use plkit_base::{Name, grow};

use crate::{Address, Procedure};

/// σ. Extending it leaves the old one as it was.
#[derive(Clone, Default)]
pub struct Env<'p>(Option<Rc<Binding<'p>>>);

struct Binding<'p> {
    name: Name,
    entry: Entry<'p>,
    outer: Env<'p>,
}

/// What a name stands for.
#[derive(Clone)]
pub enum Entry<'p> {
    /// A variable's cell.
    Variable(Address<'p>),
    /// A procedure.
    Procedure(Closure<'p>),
}

/// A procedure with the environment of its definition.
#[derive(Clone)]
#[non_exhaustive]
pub struct Closure<'p> {
    /// Its name, parameters and body.
    pub procedure: &'p Procedure,
    /// The environment.
    pub env: Env<'p>,
}

impl<'p> Env<'p> {
    /// `σ{name ↦ entry}`
    pub fn bind(self, name: Name, entry: Entry<'p>) -> Env<'p> {
        Env(Some(Rc::new(Binding { name, entry, outer: self })))
    }

    /// `σ{x1 ↦ l1}...{xn ↦ ln}`
    pub fn bind_all(self, names: &[Name], cells: impl IntoIterator<Item = Address<'p>>) -> Env<'p> {
        names.iter().zip(cells).fold(self, |env, (&x, l)| env.bind(x, Entry::Variable(l)))
    }

    /// `σ(name)`
    pub fn find(&self, name: Name) -> Option<&Entry<'p>> {
        self.bindings().find(|&(bound, _)| bound == name).map(|(_, entry)| entry)
    }

    /// All the bindings, the latest first, hidden ones too.
    pub fn bindings(&self) -> impl Iterator<Item = (Name, &Entry<'p>)> {
        std::iter::successors(self.0.as_deref(), |binding| binding.outer.0.as_deref())
            .map(|binding| (binding.name, &binding.entry))
    }

    /// What tells it from every other environment that is alive.
    pub(crate) fn identity(&self) -> usize {
        self.0.as_ref().map_or(0, |binding| Rc::as_ptr(binding).addr())
    }
}

impl Drop for Env<'_> {
    fn drop(&mut self) {
        if let Some(binding) = self.0.take_if(|binding| Rc::strong_count(binding) == 1) {
            grow(|| drop(binding));
        }
    }
}
