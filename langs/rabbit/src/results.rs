//! What a run gives, read from the library's records.

use plkit_base::Diagnostic;
use plkit_nml::Data;
use serde::Serialize;

use crate::engine::text;

/// All that a run gave before it ended.
#[derive(Debug, Default)]
pub struct Run {
    /// What section 9 prints, in order.
    pub results: Vec<Finding>,
    /// How the equations were solved, if that was asked for.
    pub iterations: Vec<Iteration>,
    /// Why it did not come to its end.
    pub stopped: Option<Diagnostic>,
}

/// One line of the output.
#[derive(Clone, Debug, Serialize)]
pub struct Finding {
    /// `eval`, `value`, `pre`, `post`, `variable` or `query`.
    pub kind: String,
    /// The name of what it is about, or the text of an `--eval`.
    pub name: String,
    /// Its index, or the points at which a query holds.
    pub points: Vec<String>,
    /// The value.
    pub value: String,
    /// The whole line.
    pub line: String,
}

/// One run of a group of equations.
#[derive(Clone, Debug, Serialize)]
pub struct Iteration {
    /// The unknowns or the call that it started from.
    pub title: String,
    /// How many more rounds there were.
    pub left_out: usize,
    /// Its first rounds.
    pub rounds: Vec<Round>,
}

/// One round of a run.
#[derive(Clone, Debug, Serialize)]
pub struct Round {
    /// Counted from 1.
    pub number: usize,
    /// `ascend` or `descend`.
    pub phase: String,
    /// Each unknown that changed, with its new value.
    pub changes: Vec<(String, String)>,
}

/// The Hasse diagram of a lattice.
#[derive(Clone, Debug, Serialize)]
pub struct Diagram {
    /// The lattice's name.
    pub name: String,
    /// Its elements, as they print.
    pub elements: Vec<String>,
    /// The positions of each element and of one directly above it.
    pub edges: Vec<(usize, usize)>,
}

/// What can be read from a value of nML.
pub(crate) trait Read: Sized {
    fn read(data: &Data) -> Option<Self>;
}

fn field<T: Read>(record: &Data, label: &str) -> Option<T> {
    let Data::Record(fields) = record else { return None };
    T::read(&fields.iter().find(|(own, _)| *own == label)?.1)
}

impl Read for String {
    fn read(data: &Data) -> Option<String> {
        text(data)
    }
}

impl Read for usize {
    fn read(data: &Data) -> Option<usize> {
        if let Data::Int(number) = data { usize::try_from(*number).ok() } else { None }
    }
}

impl<T: Read> Read for Vec<T> {
    fn read(data: &Data) -> Option<Vec<T>> {
        if let Data::List(all) = data { all.iter().map(T::read).collect() } else { None }
    }
}

impl<A: Read, B: Read> Read for (A, B) {
    fn read(data: &Data) -> Option<(A, B)> {
        let Data::Tuple(parts) = data else { return None };
        Some((A::read(parts.first()?)?, B::read(parts.get(1)?)?))
    }
}

/// The library's `found`.
impl<T: Read> Read for Option<T> {
    fn read(data: &Data) -> Option<Option<T>> {
        let Data::Constructor(_, found) = data else { return None };
        found.as_deref().map_or(Some(None), |it| T::read(it).map(Some))
    }
}

impl Read for Finding {
    fn read(data: &Data) -> Option<Finding> {
        let [kind, name, value, line] =
            ["kind", "name", "value", "line"].map(|label| field(data, label));
        Some(Finding {
            kind: kind?,
            name: name?,
            points: field(data, "points")?,
            value: value?,
            line: line?,
        })
    }
}

impl Read for Iteration {
    fn read(data: &Data) -> Option<Iteration> {
        Some(Iteration {
            title: field(data, "title")?,
            left_out: field(data, "left_out")?,
            rounds: field(data, "rounds")?,
        })
    }
}

impl Read for Round {
    fn read(data: &Data) -> Option<Round> {
        Some(Round {
            number: field(data, "number")?,
            phase: field(data, "phase")?,
            changes: field(data, "changes")?,
        })
    }
}
