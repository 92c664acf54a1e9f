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

impl Crash {
    /// Whether the submission ended its process itself, by calling `exit`.
    pub fn is_exit(&self) -> bool {
        matches!(self, Crash::Ended(how) if how.starts_with("exits with status"))
    }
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

/// How some calls are to be run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conditions {
    /// The processor time that each call may take.
    pub time: Duration,
    /// Whether the submission starts again before the first call, so that it forgets earlier calls.
    pub is_fresh: bool,
    /// Whether a much smaller stack will do. It makes an endless recursion end sooner.
    pub has_short_stack: bool,
    /// Whether a call that sleeps or blocks is waited for a little longer than `time`.
    pub may_sleep: bool,
}

impl Conditions {
    /// The full limits, in the process that answered the last call.
    pub fn new(time: Duration) -> Conditions {
        Conditions { time, is_fresh: false, has_short_stack: false, may_sleep: true }
    }
}

/// What a submission did with some calls.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answers {
    /// One reply for each call, up to the first call that crashed.
    pub replies: Vec<Reply>,
    /// About how much processor time the calls took, leaving out a call that crashed.
    pub time: Duration,
}

impl Answers {
    /// Replies that took this much processor time.
    pub fn new(replies: Vec<Reply>, time: Duration) -> Answers {
        Answers { replies, time }
    }
}

/// A submission that is ready to answer.
pub trait Candidate {
    /// Answers the calls in order, giving each at most `time` of processor time.
    ///
    /// It stops after the first call that crashes, so that the caller decides how much more time
    /// to spend. Otherwise there is one reply for each call.
    fn ask(&mut self, calls: &[&Call], time: Duration) -> Result<Vec<Reply>, GraderFault>;

    /// As [`Candidate::ask`], under conditions that the caller chooses.
    ///
    /// The default suits a candidate that remembers nothing between calls and takes no time.
    fn ask_under(
        &mut self,
        calls: &[&Call],
        conditions: Conditions,
    ) -> Result<Answers, GraderFault> {
        Ok(Answers::new(self.ask(calls, conditions.time)?, Duration::ZERO))
    }
}
