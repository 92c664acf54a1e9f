//! The book's σ.
//!
//! The rules hand a memory from each premise to the next and never go back to an older one, so
//! one memory that changes in place does for all of them.

use std::cell::RefCell;
use std::fmt::{self, Display, Formatter};
use std::rc::Rc;

use plkit_base::Span;

use crate::{Env, Value};

/// A location, which leads straight to its cell.
#[derive(Clone)]
pub struct Location<'p>(Rc<Cell<'p>>);

struct Cell<'p> {
    number: usize,
    content: RefCell<Content<'p>>,
}

/// What the memory has at a location.
#[derive(Clone)]
pub enum Content<'p> {
    /// A value.
    Holds(Value<'p>),
    /// Nothing, since the `free` at this place.
    Freed(Span),
    /// Nothing, since it was collected.
    Gone,
}

/// Something that an unfinished rule still needs.
pub enum Root<'p> {
    /// Its environment, for a later premise.
    Env(Env<'p>),
    /// The value of an earlier premise.
    Value(Value<'p>),
}

/// All the cells of a run.
#[derive(Default)]
pub struct Memory<'p> {
    /// In order of allocation. A freed cell stays here until the next collection.
    cells: Vec<Location<'p>>,
    allocated: usize,
    used: usize,
    /// What the unfinished rules still need, the outermost first. A collector keeps this up.
    pub pending: Vec<Root<'p>>,
}

impl<'p> Location<'p> {
    /// The n of `ln`. Cells are numbered from 1 in order of allocation.
    pub fn number(&self) -> usize {
        self.0.number
    }

    /// `σ(l)`
    #[inline]
    pub fn content(&self) -> Content<'p> {
        self.0.content.borrow().clone()
    }

    /// Whether `l ∈ Dom(σ)`.
    pub fn is_in_use(&self) -> bool {
        matches!(*self.0.content.borrow(), Content::Holds(_))
    }
}

impl Display for Location<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "l{}", self.number())
    }
}

impl<'p> Memory<'p> {
    /// `{l ↦ value}σ`, for an l that is new.
    pub fn allocate(&mut self, value: Value<'p>) -> Location<'p> {
        (self.allocated, self.used) = (self.allocated + 1, self.used + 1);
        let cell = Cell { number: self.allocated, content: RefCell::new(Content::Holds(value)) };
        let location = Location(Rc::new(cell));
        self.cells.push(location.clone());
        location
    }

    /// Changes what the memory has at a location.
    pub fn set(&mut self, location: &Location<'p>, content: Content<'p>) {
        self.used += usize::from(matches!(content, Content::Holds(_)));
        self.used -= usize::from(location.is_in_use());
        location.0.content.replace(content);
    }

    /// The size of `Dom(σ)`.
    pub fn used(&self) -> usize {
        self.used
    }

    /// The cells that were not collected, in order of allocation. Some may have been freed.
    pub fn cells(&self) -> &[Location<'p>] {
        &self.cells
    }

    /// `σ|X`: removes every cell but those that `keep` accepts.
    pub fn restrict(&mut self, keep: impl Fn(&Location<'p>) -> bool) {
        // Each cell is emptied while the list still holds all of them. That cuts cycles, and no
        // drop runs along a chain of cells.
        for location in self.cells.iter().filter(|location| location.is_in_use() && !keep(location))
        {
            location.0.content.replace(Content::Gone);
        }
        self.cells.retain(Location::is_in_use);
        self.used = self.cells.len();
    }
}

impl Drop for Memory<'_> {
    fn drop(&mut self) {
        self.restrict(|_| false);
    }
}
