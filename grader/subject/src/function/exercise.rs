//! What an assignment of the kinds `function` and `program` adds to its [`Plan`](crate::Plan).

use std::ops::RangeInclusive;

use plkit_base::Name;
use plkit_term::{Candidate, Interface};

/// Functions whose inputs come from their types, and whose right answers from a reference.
#[derive(Default)]
#[non_exhaustive]
pub struct Exercise {
    /// The functions. For a program there is one, whose parameters make up the input.
    pub interface: Interface,
    /// What is known about each signature of the interface, in order.
    pub domains: Vec<Domain>,
    /// The language of the submissions, if they are whole programs.
    pub program: Option<String>,
    /// The answers that the assignment lists, each with its group and its index in `programs`.
    pub answers: Vec<((usize, usize), String)>,
    /// The running reference. It also offers each [`Service`] that a [`Domain`] promises.
    pub reference: Option<Box<dyn Candidate + Send>>,
    /// Whether `reference` has only the services, as in the students' copy of an assignment.
    pub is_frozen: bool,
}

/// The inputs of one function, and how its answers are judged.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Domain {
    /// For each parameter, the integers in it, unless they are left to the generator.
    pub integers: Vec<Option<RangeInclusive<i64>>>,
    /// The only strings to use; if there are none, they are left to the generator.
    pub strings: Vec<String>,
    /// Whether the reference offers [`Service::Requires`].
    pub has_requires: bool,
    /// Whether the reference offers [`Service::Alike`].
    pub has_observe: bool,
    /// The id and explanation of each [`Service::Mistake`].
    pub mistakes: Vec<(String, String)>,
}

/// A question to the reference about a call. It takes the call's arguments first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Service {
    /// Whether the arguments are in the domain.
    Requires,
    /// Whether two further arguments are results that mean the same.
    Alike,
    /// What a solution with the function's mistake of this index gives.
    Mistake(usize),
}

impl Service {
    /// Its name in the reference's interface, for the function at this index.
    pub fn name(self, function: usize) -> Name {
        match self {
            Service::Requires => format!("plkit_requires_{function}"),
            Service::Alike => format!("plkit_alike_{function}"),
            Service::Mistake(index) => format!("plkit_mistake_{function}_{index}"),
        }
        .as_str()
        .into()
    }
}
