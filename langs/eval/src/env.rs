//! Environments, as chains of bindings that share their tails.

use std::mem::take;
use std::rc::Rc;

use plkit_base::Name;

use crate::Value;

/// The book's ρ: a finite function from names to values.
#[derive(Clone, Default)]
pub struct Env<'p>(Option<Rc<Binding<'p>>>);

struct Binding<'p> {
    name: Name,
    value: Value<'p>,
    outer: Env<'p>,
}

impl<'p> Env<'p> {
    /// `{name ↦ value}ρ`
    #[inline]
    #[must_use]
    pub fn bind(self, name: Name, value: Value<'p>) -> Env<'p> {
        Env(Some(Rc::new(Binding { name, value, outer: self })))
    }

    /// `ρ(name)`
    #[inline]
    pub fn get(&self, name: Name) -> Option<&Value<'p>> {
        self.bindings().find(|(bound, _)| *bound == name).map(|(_, value)| value)
    }

    /// The same environment, except that `name` is unbound.
    #[must_use]
    pub fn without(&self, name: Name) -> Env<'p> {
        let others: Vec<_> = self.bindings().filter(|(bound, _)| *bound != name).collect();
        others.into_iter().rev().fold(Env::default(), |env, (x, v)| env.bind(x, v.clone()))
    }

    /// The bindings from the newest to the oldest, shadowed ones included.
    #[inline]
    pub fn bindings(&self) -> impl Iterator<Item = (Name, &Value<'p>)> {
        self.tails()
            .filter_map(|env| env.0.as_deref())
            .map(|binding| (binding.name, &binding.value))
    }

    /// This environment, the one that it extends, and so on to the empty one.
    #[inline]
    pub fn tails(&self) -> impl Iterator<Item = &Env<'p>> {
        std::iter::successors(Some(self), |env| env.0.as_deref().map(|binding| &binding.outer))
    }

    /// A number that only this environment and its clones have while they live; 0 if it is empty.
    #[inline]
    pub fn identity(&self) -> usize {
        self.0.as_ref().map_or(0, |binding| Rc::as_ptr(binding).addr())
    }

    /// Drops it. The closures that only it holds, and those in their environments, go in a loop.
    pub(crate) fn free(mut self) {
        let mut orphans = Vec::new();
        loop {
            while let Some(binding) = self.0.as_mut().and_then(Rc::get_mut) {
                if let Value::Closure(closure) = &mut binding.value
                    && let Some(closure) = Rc::get_mut(closure)
                {
                    orphans.push(take(&mut closure.env));
                }
                self = take(&mut binding.outer);
            }
            let Some(next) = orphans.pop() else { return };
            self = next;
        }
    }

    #[inline]
    pub(crate) fn is_unshared(&self) -> bool {
        self.0.as_ref().is_some_and(|binding| Rc::strong_count(binding) == 1)
    }
}

/// Frees a long chain in a loop rather than by recursion.
impl Drop for Binding<'_> {
    #[inline]
    fn drop(&mut self) {
        let mut outer = self.outer.0.take();
        while let Some(mut binding) = outer {
            outer = Rc::get_mut(&mut binding).and_then(|binding| binding.outer.0.take());
        }
    }
}
