//! Right answers: from the reference, or from those that the assignment lists.

use plkit_term::{Call, Interface, Reply, Shape, Term, Type, code};
use rustc_hash::FxHashMap;

use super::exercise::{Domain, Service};
use super::medium::Medium;
use super::parts::{self, is_function};
use super::reference::Reference;
use super::survey::Fate;
use crate::answer::{Answer, Prediction};

/// The most nodes in a right answer. A correct solution may be slow to build a larger one.
const LARGEST_ANSWER: usize = 600;
/// A larger integer has probably overflowed, or is about to in another order of operations.
const LARGEST_INTEGER: u64 = 1 << 53;

pub(super) struct Oracle {
    pub(super) interface: Interface,
    pub(super) medium: Medium,
    /// One for each function of the interface.
    pub(super) domains: Vec<Domain>,
    pub(super) reference: Option<Reference>,
    /// Whether the reference solves the exercise, and does not merely compare results.
    pub(super) can_solve: bool,
    pub(super) listed: FxHashMap<Call, Answer>,
}

impl Oracle {
    /// The index of an input's function. A program has only one.
    pub(super) fn index(&self, input: &Call) -> usize {
        self.interface.function(input.function).map_or(0, |(index, _)| index)
    }

    pub(super) fn result_type(&self, input: &Call) -> &Type {
        &self.interface.functions()[self.index(input)].result
    }

    /// Only a function that returns nothing is there to print.
    pub(super) fn prints(&self, input: &Call) -> bool {
        matches!(self.interface.shape(self.result_type(input)), Shape::Tuple([]))
    }

    pub(super) fn answer(&self, input: &Call) -> Option<Answer> {
        self.listed.get(input).cloned().or_else(|| self.solve(input).ok())
    }

    /// The reference's answer, or else why the input is no test.
    pub(super) fn solve(&self, input: &Call) -> Result<Answer, Fate> {
        let reference = self.reference.as_ref().filter(|_| self.can_solve).ok_or(Fate::Rejected)?;
        if self.domains[self.index(input)].has_requires {
            let reply = reference.try_call(&self.service(Service::Requires, input, &[]));
            matches!(reply, Reply::Value { value: Term::Bool(true), .. })
                .then_some(())
                .ok_or(Fate::Rejected)?;
        }
        match reference.try_call(&self.medium.call(&self.interface, &self.bounded(input))) {
            Reply::Value { value, output } if is_modest(&value) => {
                Ok(self.as_answer(input, value, output))
            }
            Reply::Value { .. } | Reply::Raised { .. } => Err(Fate::Rejected),
            Reply::Crashed(_) => Err(Fate::Crashed),
        }
    }

    fn as_answer(&self, input: &Call, value: Term, output: String) -> Answer {
        Answer::Value(
            self.medium.tidy(value),
            if self.prints(input) { output } else { String::new() },
        )
    }

    /// What a solution with the function's mistake of this index does.
    pub(super) fn predict(&self, mistake: usize, input: &Call) -> Prediction {
        match self.mistaken(mistake, input) {
            Some(Reply::Value { value, output }) => {
                Prediction::Exactly(self.as_answer(input, self.or_right(input, value), output))
            }
            Some(Reply::Raised { .. }) => Prediction::Exactly(Answer::Error),
            Some(Reply::Crashed(_)) | None => Prediction::Unknown,
        }
    }

    /// The reply of the reference's own code for that mistake.
    pub(super) fn mistaken(&self, mistake: usize, input: &Call) -> Option<Reply> {
        let call = self.service(Service::Mistake(mistake), input, &[]);
        Some(self.reference.as_ref()?.try_call(&call))
    }

    /// The right result in place of one that means the same.
    pub(super) fn or_right(&self, input: &Call, result: Term) -> Term {
        match self.answer(input) {
            Some(Answer::Value(right, _)) if self.are_alike(input, &right, &result) => right,
            _ => result,
        }
    }

    pub(super) fn are_alike(&self, input: &Call, one: &Term, other: &Term) -> bool {
        let observed = || {
            let call = self.service(Service::Alike, input, &[one, other]);
            let reply = self.reference.as_ref().map(|reference| reference.consult(&call));
            matches!(reply, Some(Reply::Value { value: Term::Bool(true), .. }))
        };
        // A constructor of the student's own cannot be sent to the reference.
        one == other
            || self.domains[self.index(input)].has_observe
                && !any(other, &|part| *part == Term::Opaque)
                && observed()
    }

    fn service(&self, service: Service, input: &Call, further: &[&Term]) -> Call {
        Call {
            function: service.name(self.index(input)),
            arguments: input.arguments.iter().chain(further.iter().copied()).cloned().collect(),
        }
    }

    /// The input with function arguments that raise rather than let a number grow large.
    fn bounded(&self, input: &Call) -> Call {
        let all = parts::parts(&self.interface, input);
        let functions = all.iter().filter(|part| is_function(&self.interface, part.ty));
        parts::replaced(input, functions.map(|part| (&part.path[..], code::bounded(part.term))))
    }
}

fn is_modest(result: &Term) -> bool {
    let is_odd = |part: &Term| {
        *part == Term::Opaque || matches!(part, Term::Int(n) if n.unsigned_abs() > LARGEST_INTEGER)
    };
    parts::size(std::slice::from_ref(result)).0 <= LARGEST_ANSWER && !any(result, &is_odd)
}

fn any(term: &Term, holds: &dyn Fn(&Term) -> bool) -> bool {
    holds(term)
        || matches!(term, Term::Tuple(parts) | Term::List(parts) | Term::Ctor(_, parts)
            if parts.iter().any(|part| plkit_base::grow(|| any(part, holds))))
}
