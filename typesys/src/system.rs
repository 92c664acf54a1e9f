//! What a language says about its types.

use plkit_base::Name;

use crate::{Level, Type};

/// The type constructors of one language, and the constraints that its type variables can carry.
pub trait System: Sized {
    /// `int`, `->`, a declared type. Two types unify only if their constructors are equal.
    type Constructor: Constructor;
    /// A restriction on what a variable may stand for, such as being an equality type.
    type Constraint: Clone;
    /// Why a type was built, so that an error can point at both of the places that disagree.
    type Origin: Copy;

    /// The constraint of a variable that must meet both, if there can be such a variable.
    fn both(
        first: &Self::Constraint,
        second: &Self::Constraint,
        demands: &mut Vec<Demand<Self>>,
    ) -> Option<Self::Constraint>;

    /// Whether a type meets a constraint, provided that the demands added here are met too.
    fn admits(
        constraint: &Self::Constraint,
        constructor: &Self::Constructor,
        parts: &[Type],
        demands: &mut Vec<Demand<Self>>,
    ) -> bool;

    /// The types inside a constraint, which count as parts of its variable.
    ///
    /// Instances would share them, so such a variable must be [pinned](crate::Types::pin).
    fn mentions(_constraint: &Self::Constraint) -> &[Type] {
        &[]
    }
}

/// What a constraint asks of other types.
pub enum Demand<S: System> {
    /// The two are the same.
    Equal(Type, Type),
    /// The type meets the constraint.
    Meets(Type, S::Constraint),
}

/// A type constructor.
pub trait Constructor: Clone + Eq {
    /// How it is printed.
    fn notation(&self) -> Notation<'_>;

    /// When it was declared. No variable from before then can stand for a type that contains it.
    fn birth(&self) -> Level {
        Level::default()
    }
}

/// How OCaml writes a constructor with its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation<'a> {
    /// `'a -> 'b`
    Arrow,
    /// `'a * 'b * 'c`
    Product,
    /// `int`, `'a list`, `('a, 'b) table`
    Named(&'a str),
    /// `{a: int, b: 'a}`, with a label for each part.
    Record(&'a [Name]),
}
