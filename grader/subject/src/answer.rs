//! Right answers, predicted answers, and how a submission's reply compares with them.

use plkit_base::abbreviate;
use plkit_term::{Crash, Reply, Term};

use crate::debugging::Debugging;

/// The name of the exception that a call of `exit` is read as. No real exception can have it.
const EXIT: &str = "(exit)";

/// The right answer to a test.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    /// A result, and what is printed on the way.
    Value(Term, String),
    /// No rule applies, so the submission must raise an exception.
    Error,
}

/// What a solution with known mistakes would do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Prediction {
    Exactly(Answer),
    /// It answers this, unless the mistake was written in an unusual way.
    Likely(Answer),
    /// It raises this exception, and no other would do.
    Raises(&'static str),
    /// It raises an exception, but not the one that the assignment demands.
    RaisesAnother,
    /// It returns or never ends, but it raises no exception.
    Unrejected,
    /// It returns, but what it returns depends on how the mistake was written.
    SomeValue,
    Endless,
    /// It depends on how the mistake was written.
    Unknown,
}

/// How a reply bears on a prediction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Evidence {
    For,
    Against,
    Neutral,
}

/// The standard by which one submission's replies are judged.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Judge<'a> {
    /// The exception that the assignment demands, if it names one.
    pub(crate) exception: Option<&'a str>,
    /// Whether a call of `exit` is as good as that exception.
    pub(crate) accepts_exit: bool,
    /// What the submission prints for debugging, if it does.
    pub(crate) debugging: Option<Debugging>,
}

impl Judge<'_> {
    pub(crate) fn accepts(self, answer: &Answer, reply: &Reply) -> bool {
        self.accepts_result(answer, reply)
            && match (answer, reply) {
                (Answer::Value(_, right), Reply::Value { output, .. }) => {
                    self.accepts_output(right, output)
                }
                _ => true,
            }
    }

    /// Whether a reply is right, apart from what it prints.
    pub(crate) fn accepts_result(self, answer: &Answer, reply: &Reply) -> bool {
        match (answer, reply) {
            (Answer::Value(right, _), Reply::Value { value, .. }) => right == value,
            (Answer::Error, Reply::Raised { name, .. }) => {
                name == EXIT || self.exception.is_none_or(|wanted| wanted == name)
            }
            _ => false,
        }
    }

    fn accepts_output(self, right: &str, output: &str) -> bool {
        self.debugging.map_or(right == output, |debugging| debugging.accepts(right, output))
    }

    /// The reply, with a call of `exit` turned into an exception if the assignment accepts that.
    pub(crate) fn read_exit(self, reply: Reply) -> Reply {
        match reply {
            Reply::Crashed(crash) if self.accepts_exit && crash.is_exit() => {
                Reply::Raised { name: EXIT.to_owned(), text: describe_crash(&crash) }
            }
            other => other,
        }
    }

    /// Whether the process that gave this reply is gone.
    pub(crate) fn has_ended(self, reply: &Reply) -> bool {
        matches!(reply, Reply::Crashed(_))
            || matches!(reply, Reply::Raised { name, .. } if name == EXIT)
    }

    pub(crate) fn weigh(self, prediction: &Prediction, reply: &Reply) -> Evidence {
        match (prediction, reply) {
            (
                Prediction::Exactly(Answer::Error) | Prediction::Likely(Answer::Error),
                Reply::Raised { .. },
            ) => Evidence::For,
            (Prediction::Exactly(answer) | Prediction::Likely(answer), _)
                if self.accepts(answer, reply) =>
            {
                Evidence::For
            }
            (Prediction::Raises(wanted), Reply::Raised { name, .. }) if wanted == name => {
                Evidence::For
            }
            (Prediction::RaisesAnother, Reply::Raised { .. })
                if !self.accepts(&Answer::Error, reply) =>
            {
                Evidence::For
            }
            (Prediction::SomeValue | Prediction::Unrejected, Reply::Value { .. }) => Evidence::For,
            (Prediction::Endless | Prediction::Unrejected, Reply::Crashed(_)) => Evidence::For,
            // Of an endless operand and a stuck one, the submission may meet either first.
            (Prediction::Endless, Reply::Raised { .. })
            | (Prediction::Likely(_) | Prediction::Unknown, _) => Evidence::Neutral,
            _ => Evidence::Against,
        }
    }

    /// The right answer in words.
    pub(crate) fn expectation(self, answer: &Answer, show: impl Fn(&Term) -> String) -> String {
        self.describe(answer, &Reply::Crashed(Crash::Timeout), show).0
    }

    /// The right answer and the reply in words. `show` words a result.
    pub(crate) fn describe(
        self,
        answer: &Answer,
        reply: &Reply,
        show: impl Fn(&Term) -> String,
    ) -> (String, String) {
        let with_output = match (answer, reply) {
            (Answer::Value(_, right), Reply::Value { output, .. }) => {
                !self.accepts_output(right, output)
                    || (self.debugging.is_none() && !right.is_empty())
            }
            (Answer::Value(_, right), _) => !right.is_empty(),
            (_, Reply::Value { output, .. }) => self.debugging.is_none() && !output.is_empty(),
            _ => false,
        };
        let (same_value, same_output) = match (answer, reply) {
            (Answer::Value(right, printed), Reply::Value { value, output }) => {
                (agreement(&show(right), &show(value)), agreement(printed, output))
            }
            _ => (0, 0),
        };
        let result =
            |value: &Term, output: &str| match (excerpt(&show(value), same_value, 300), output) {
                (value, _) if !with_output => value,
                (value, "") => format!("{value}, printing nothing"),
                (value, output) => {
                    format!("{value}, printing {:?}", excerpt(output, same_output, 200))
                }
            };
        let expected = match (answer, self.exception) {
            (Answer::Value(value, output), _) => result(value, output),
            (Answer::Error, None) => "an exception".to_owned(),
            (Answer::Error, Some(name)) => format!("the exception {name}"),
        };
        let got = match reply {
            Reply::Value { value, output } => result(value, output),
            Reply::Raised { name, text } if name == EXIT => format!("no answer: {text}"),
            Reply::Raised { text, .. } => format!("the exception {}", abbreviate(text, 200)),
            Reply::Crashed(crash) => format!("no answer: {}", describe_crash(crash)),
        };
        (expected, got)
    }
}

/// How many characters two texts share before they differ; 0 if they never do.
fn agreement(one: &str, other: &str) -> usize {
    if one == other {
        0
    } else {
        one.chars().zip(other.chars()).take_while(|(a, b)| a == b).count()
    }
}

/// At most `room` characters of a text, among them the first after those that are `agreed` on.
fn excerpt(text: &str, agreed: usize, room: usize) -> String {
    const LEAD: usize = 40;
    if agreed + LEAD < room {
        return abbreviate(text, room);
    }
    // A blank may be the whole difference, and would be lost where a line is wrapped.
    let rest: String = text
        .chars()
        .skip(agreed - LEAD)
        .map(|c| if c == ' ' && text.ends_with([' ', '"', '\n']) { '␣' } else { c })
        .collect();
    format!("(the same {} characters)…{}", agreed - LEAD, abbreviate(&rest, room - 2 * LEAD))
}

fn describe_crash(crash: &Crash) -> String {
    match crash {
        Crash::Timeout => "it runs out of time".to_owned(),
        Crash::StackOverflow => "it overflows the stack".to_owned(),
        Crash::OutOfMemory => "it runs out of memory".to_owned(),
        Crash::TooMuchOutput => "it prints more than the limit allows".to_owned(),
        Crash::TooLarge => "its result is cyclic or far too large".to_owned(),
        Crash::Ended(how) => format!("it {how}"),
    }
}
