//! Types, unification and generalisation, for every typed language.
//!
//! A language describes its types as a [`System`] and builds them in a [`Types`], which solves
//! equations by union-find. A [`Term`] is a type written out, to be printed. The [`substitution`]
//! module solves equations between terms as one does on paper, so that the steps can be shown.

mod arena;
mod scheme;
pub mod substitution;
mod system;
mod term;
mod unify;

pub use arena::{Attempt, Level, Type, Types};
pub use scheme::Scheme;
pub use system::{Constructor, Demand, Notation, System};
pub use term::{Letters, Symbol, Term};
pub use unify::{Mismatch, Side};

/// The most parts that a type may have when it is copied or written out.
///
/// A type can double at each `let`, so a program of a few lines reaches any limit.
pub const LARGEST: usize = 1_000_000;
