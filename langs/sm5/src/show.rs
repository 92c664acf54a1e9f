//! The machine's state in words.

use std::fmt::{self, Display};

use plkit_base::{State, brief, counted};

use crate::machine::Machine;
use crate::state::{Bound, Item, Location, Procedure, Value};

/// The most characters of one part of the state.
const LONGEST: usize = 2_000;
/// Those of the command, of which only the start matters.
const LONGEST_COMMAND: usize = 70;

impl Machine {
    /// C with its first instruction marked, beside S, M, E and K. Stacks are written top first.
    pub(crate) fn state(&self) -> State {
        let rest = || {
            self.control
                .0
                .iter()
                .rev()
                .flat_map(|(command, index)| &command.instructions()[*index..])
        };
        let text = brief(&format_args!("[{}]", list(rest, "; ")), LONGEST_COMMAND);
        let first = rest().next().map(|instruction| brief(instruction, LONGEST_COMMAND).len());
        let cells =
            || self.memory.iter().map(|(l, v)| fmt::from_fn(move |f| write!(f, "{l} = {v}")));
        let entries =
            || self.environment.entries().map(|entry| Item::Entry(entry.name, entry.bound.clone()));
        let calls = self.continuation.len();
        State {
            redex: first.map_or(0..0, |length| 1..text.floor_char_boundary(1 + length)),
            text,
            rule: if first.is_none() && calls > 0 { "returning".to_owned() } else { String::new() },
            asides: vec![
                ("S", brief(&list(|| self.stack.iter().rev(), ", "), LONGEST)),
                ("M", brief(&list(cells, ", "), LONGEST)),
                ("E", brief(&list(entries, ", "), LONGEST)),
                ("K", if calls > 0 { counted(calls, "unfinished call") } else { String::new() }),
            ],
        }
    }
}

fn list<I: Iterator<Item: Display>>(items: impl Fn() -> I, separator: &str) -> impl Display {
    fmt::from_fn(move |f| {
        items().enumerate().try_for_each(|(index, item)| {
            write!(f, "{}{item}", if index == 0 { "" } else { separator })
        })
    })
}

impl Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.offset {
            0 => write!(f, "l{}", self.base),
            offset => write!(f, "l{}+{offset}", self.base),
        }
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Constant(constant) => write!(f, "{constant}"),
            Value::Location(location) => write!(f, "{location}"),
            Value::Record(fields) => {
                write!(f, "{{{}}}", list(|| fields.iter().map(|(x, l)| format!("{x}: {l}")), ", "))
            }
        }
    }
}

impl Display for Procedure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<proc of {}>", self.parameter)
    }
}

impl Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Item::Value(value) => write!(f, "{value}"),
            Item::Procedure(procedure) => write!(f, "{procedure}"),
            Item::Entry(x, Bound::Location(location)) => write!(f, "({x}, {location})"),
            Item::Entry(x, Bound::Procedure(procedure)) => write!(f, "({x}, {procedure})"),
        }
    }
}
