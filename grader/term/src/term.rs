//! The one small algebraic type of tests and answers.

use plkit_base::Name;

/// A value of a submission, in a form that belongs to no language.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// An integer.
    Int(i64),
    /// A boolean.
    Bool(bool),
    /// A string.
    Str(String),
    /// A tuple; the empty one is unit.
    Tuple(Vec<Term>),
    /// A list.
    List(Vec<Term>),
    /// A constructor with its arguments: `A of int * int` has two, `B of (int * int)` one.
    Ctor(Name, Vec<Term>),
    /// Something that the interface does not look into, such as a closure.
    Opaque,
}

impl Term {
    /// The constructor `name` applied to `arguments`.
    pub fn ctor(name: &str, arguments: impl Into<Vec<Term>>) -> Term {
        Term::Ctor(name.into(), arguments.into())
    }
}
