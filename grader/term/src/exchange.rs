//! Questions to a submission, and what comes back.

use std::time::Duration;

use plkit_base::Name;

use crate::Term;

/// One question: a function of the interface, and its arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    /// The function's name in the interface, whatever the submission calls it.
    pub function: Name,
    /// The arguments, in the order in which the interface declares them.
    pub arguments: Vec<Term>,
}

/// What a submission did with a [`Call`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    /// It returned.
    Value {
        /// The result.
        value: Term,
        /// What it wrote to standard output during this call.
        output: String,
    },
    /// It raised an exception.
    Raised {
        /// The exception's constructor, without module path: `Failure`.
        name: String,
        /// The exception with its argument: `Failure("todo")`.
        text: String,
    },
    /// It gave no answer, which is never right.
    Crashed(Crash),
}

/// Why a submission gave no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Crash {
    /// It ran out of time.
    Timeout,
    /// It ran out of stack.
    StackOverflow,
    /// It ran out of memory.
    OutOfMemory,
    /// It printed more than the limit allows.
    TooMuchOutput,
    /// Its result is cyclic, or too large or too deep to send.
    TooLarge,
    /// Its process ended; the text says how, as in "exits with status 0".
    Ended(String),
}

/// A failure that is ours or the machine's, and must not cost the student a point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GraderFault(pub String);

/// The constants written in a submission, in order of first appearance.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Literals {
    /// The integers.
    pub integers: Vec<i64>,
    /// The strings.
    pub strings: Vec<String>,
}

/// A submission that is ready to answer.
pub trait Candidate {
    /// Answers the calls in order, giving each at most `time` of processor time.
    ///
    /// It stops after the first call that crashes, so that the caller decides how much more time
    /// to spend. Otherwise there is one reply for each call.
    fn ask(&mut self, calls: &[&Call], time: Duration) -> Result<Vec<Reply>, GraderFault>;
}
