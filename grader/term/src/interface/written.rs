//! Types and functions as an assignment's author writes them, type variables included.

use std::fmt;

use plkit_base::Name;

use super::Way;
use crate::Dialect;

/// A type as it is written. Tests use its instances, which are [`Type`](super::Type)s.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Written {
    /// `'a`; the name has the quote.
    Variable(Name),
    /// A built-in or declared type with its arguments: `int`, `'a list`, `(int, bool) pair`.
    Applied(Name, Vec<Written>),
    /// `a * b`; the empty one is `unit`.
    Tuple(Vec<Written>),
    /// `a -> b`.
    Function(Box<Written>, Box<Written>),
    /// `_`.
    Opaque,
}

/// A type declaration as it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WrittenType {
    /// The name.
    pub name: Name,
    /// Its type variables.
    pub parameters: Vec<Name>,
    /// What it stands for.
    pub body: Body,
}

/// The right-hand side of a [`WrittenType`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body {
    /// Another name for a type.
    Alias(Written),
    /// Constructors with their arguments.
    Variant(Vec<(Name, Vec<Written>)>),
    /// Fields with their types.
    Record(Vec<(Name, Written)>),
}

/// A function as it is written. Tests call its instances, which are [`Function`](super::Function)s.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    /// Its name, which its first instance shares.
    pub name: Name,
    /// The names and types of its arguments.
    pub parameters: Vec<(Name, Written)>,
    /// The type of its result.
    pub result: Written,
    /// The alternative ways to call it, the preferred one first.
    pub ways: Vec<Way>,
}

impl Written {
    /// A type without arguments, such as `int`.
    pub fn named(name: &str) -> Written {
        Written::Applied(name.into(), Vec::new())
    }

    /// The types directly within it.
    pub fn parts(&self) -> Vec<&Written> {
        match self {
            Written::Applied(_, parts) | Written::Tuple(parts) => parts.iter().collect(),
            Written::Function(parameter, result) => vec![parameter, result],
            Written::Variable(_) | Written::Opaque => Vec::new(),
        }
    }

    /// Adds its type variables to `found`, each once, from left to right.
    pub fn collect_variables(&self, found: &mut Vec<Name>) {
        match self {
            Written::Variable(name) if !found.contains(name) => found.push(*name),
            _ => self.parts().into_iter().for_each(|part| part.collect_variables(found)),
        }
    }

    /// The type with each of the `variables` replaced by the type at its index.
    pub(super) fn substituted(&self, variables: &[Name], types: &[Written]) -> Written {
        let one = |part: &Written| part.substituted(variables, types);
        match self {
            Written::Variable(name) => {
                let index = variables.iter().position(|variable| variable == name);
                index.and_then(|index| types.get(index)).unwrap_or(self).clone()
            }
            Written::Applied(name, parts) => {
                Written::Applied(*name, parts.iter().map(one).collect())
            }
            Written::Tuple(parts) => Written::Tuple(parts.iter().map(one).collect()),
            Written::Function(from, to) => Written::Function(one(from).into(), one(to).into()),
            Written::Opaque => Written::Opaque,
        }
    }
}

impl Signature {
    /// Its type variables, in order of first appearance.
    pub fn variables(&self) -> Vec<Name> {
        let mut found = Vec::new();
        let types = self.parameters.iter().map(|(_, ty)| ty).chain([&self.result]);
        types.for_each(|ty| ty.collect_variables(&mut found));
        found
    }
}

impl fmt::Display for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Dialect::OCAML.ty(self))
    }
}
