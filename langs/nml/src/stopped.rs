//! The ways in which a run ends without a result.

use std::io;

use plkit_base::{Category, Diagnostic, Limit, Span, abbreviate};
use plkit_nml_machine::Halt;

use crate::Data;
use crate::convert::Reader;

/// Why a run or a call has no result.
#[derive(Debug)]
#[non_exhaustive]
pub enum Stopped {
    /// This exception, raised here, was not handled.
    Uncaught(Data, Option<Span>),
    /// A limit was reached here. A step is a call or a round of a loop.
    Limit(Limit, Option<Span>),
    /// The program called `exit`.
    Exit(i64),
    /// Reading or writing failed.
    Io(io::Error),
    /// Nothing ran, for this reason.
    Refused(String),
}

impl Stopped {
    pub(crate) fn from_halt(halt: Halt, mut reader: Reader) -> Stopped {
        match halt {
            Halt::Uncaught(exception, place) => {
                Stopped::Uncaught(reader.exception(exception, 0), place)
            }
            Halt::Limit(limit, place) => Stopped::Limit(limit, place),
            Halt::Exit(status) => Stopped::Exit(status),
            Halt::Io(error) => Stopped::Io(error),
        }
    }

    /// The message for a user.
    pub fn diagnostic(&self) -> Diagnostic {
        let runtime = |message| Diagnostic::new(Category::Runtime, message);
        match self {
            Stopped::Uncaught(exception, place) => {
                let message =
                    format!("uncaught exception {}", abbreviate(&exception.to_string(), 2000));
                let placed =
                    place.iter().fold(runtime(message), |it, &span| it.label(span, "raised here"));
                placed.help(advice(exception))
            }
            Stopped::Limit(limit, place) => place.map_or(limit.diagnostic(), |span| limit.at(span)),
            Stopped::Exit(status) => runtime(format!("the program called `exit {status}`")),
            Stopped::Io(error) => runtime(format!("input or output failed: {error}")),
            Stopped::Refused(reason) => Diagnostic::new(Category::Usage, reason),
        }
    }
}

fn advice(exception: &Data) -> &'static str {
    match if let Data::Constructor(name, _) = exception { name.as_str() } else { "" } {
        "Match" => "no pattern fits the value: add a rule for it",
        "Zero" => "the divisor is 0: test it first",
        "Overflow" => "an `int` has 63 bits: keep between `min_int` and `max_int`",
        "Bound" => "an index runs from 0 to the length less 1",
        "Equality" => {
            "functions cannot be compared, and references, arrays and exceptions have no order"
        }
        _ => "to go on after it, write `... handle Pattern => ...` around the expression",
    }
}
