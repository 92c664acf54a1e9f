//! The types of M, as the unifier sees them, and how they are printed.

use plkit_base::Span;
use plkit_typesys::{Constructor, Demand, Letters, Notation, System, Type};
use rustc_hash::FxHashSet;

/// The store of M's types.
pub type Types = plkit_typesys::Types<M>;
/// One of them, written out.
pub type Term = plkit_typesys::Term<Head>;

/// A type's constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    /// `int`
    Int,
    /// `bool`
    Bool,
    /// `string`
    Str,
    /// `T * T`
    Pair,
    /// `T loc`
    Location,
    /// `T -> T`
    Arrow,
}

impl Constructor for Head {
    fn notation(&self) -> Notation<'_> {
        Notation::Named(match self {
            Head::Pair => return Notation::Product,
            Head::Arrow => return Notation::Arrow,
            Head::Int => "int",
            Head::Bool => "bool",
            Head::Str => "string",
            Head::Location => "loc",
        })
    }
}

/// What a variable may stand for, in rising strictness.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Restriction {
    /// What `=` compares: `int`, `bool`, `string` or any `T loc`.
    Eq,
    /// What `write` prints: `int`, `bool` or `string`.
    Write,
}

impl Restriction {
    pub(super) fn word(self) -> &'static str {
        if self == Restriction::Eq { "eq" } else { "write" }
    }
}

/// M's types. A restriction and a constructed type both remember the expression that they are from.
pub struct M;

impl System for M {
    type Constructor = Head;
    type Constraint = (Restriction, Span);
    type Origin = Span;

    fn both(
        first: &Self::Constraint,
        second: &Self::Constraint,
        _: &mut Vec<Demand<M>>,
    ) -> Option<Self::Constraint> {
        Some(if second.0 > first.0 { *second } else { *first })
    }

    fn admits(
        constraint: &Self::Constraint,
        head: &Head,
        _: &[Type],
        _: &mut Vec<Demand<M>>,
    ) -> bool {
        matches!(
            (head, constraint.0),
            (Head::Int | Head::Bool | Head::Str, _) | (Head::Location, Restriction::Eq)
        )
    }
}

/// One naming of variables, for several types.
#[derive(Default)]
pub(super) struct Names(Letters);

impl Names {
    pub(super) fn variable(&mut self, variable: Type) -> String {
        format!("'{}", self.0.of(variable))
    }

    pub(super) fn show(&mut self, term: &Term) -> String {
        term.show(|variable| self.variable(variable))
    }

    /// `'a -> bool where 'a : eq`
    pub(super) fn with_restrictions(&mut self, types: &Types, term: &Term) -> String {
        let mut text = self.show(term);
        let restricted =
            distinct(term.variables()).filter_map(|it| Some((it, types.constraint(it)?.0)));
        for (index, (variable, restriction)) in restricted.enumerate() {
            let lead = if index == 0 { " where " } else { ", " };
            text.extend([lead, &self.variable(variable), " : ", restriction.word()]);
        }
        text
    }
}

pub(super) fn distinct(variables: impl Iterator<Item = Type>) -> impl Iterator<Item = Type> {
    let mut seen = FxHashSet::default();
    variables.filter(move |&variable| seen.insert(variable))
}
