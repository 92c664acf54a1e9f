//! Writes `grades.csv`, for a spreadsheet to open and for a course system to import.
//!
//! An import must change the grades that we determined, and nothing else. So the scores go to a
//! column that is surely meant (`column`), on its scale (`number`). A cell for which we have no
//! score is given back as it came (`cell`), and the instructor is told of all that (`notes`).

mod cell;
mod column;
mod notes;
mod number;
mod table;

use std::collections::HashMap;

use plkit_base::Diagnostic;

use crate::roster::System;
use crate::{Assignment, Outcome, Roster, Submission};
use column::Target;
pub use notes::Note;

/// What the instructor may choose about `grades.csv`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GradebookOptions {
    /// The roster's column for the scores: its heading, its title or its number.
    pub column: Option<String>,
    /// What full marks are worth in that column, whatever the roster says.
    pub column_max: Option<f64>,
    /// Whether a `missing` student gets 0 even where that replaces a grade or reaches a teammate.
    pub zero_missing: bool,
}

/// A roster, with the column that gets the scores.
#[derive(Debug)]
pub struct Gradebook<'a> {
    roster: &'a Roster,
    target: Target,
    zero_missing: bool,
}

/// One submission's result.
#[derive(Clone, Copy)]
struct Entry<'a> {
    submission: &'a Submission,
    outcome: &'a Outcome,
    /// Whether it is from an earlier run, so perhaps of another file or other tests.
    is_stale: bool,
}

/// The bytes of `grades.csv`. With the roster in which the submissions were enrolled, it is that of
/// [`Gradebook::write`] under the default options.
pub fn gradebook(
    assignment: &Assignment,
    results: &[(&Submission, &Outcome)],
    roster: Option<&Roster>,
) -> Vec<u8> {
    let Some(roster) = roster else { return table::csv(table::by_student(assignment, results)) };
    let target = Target::new(assignment, roster, column::by_title(assignment, roster), None);
    Gradebook { roster, target, zero_missing: false }.write(assignment, results, &[]).0
}

impl<'a> Gradebook<'a> {
    /// Chooses the column. It fails only if the options name none of the roster's, or several.
    pub fn new(
        assignment: &Assignment,
        roster: &'a Roster,
        options: &GradebookOptions,
    ) -> Result<Gradebook<'a>, Diagnostic> {
        let index = match &options.column {
            Some(name) => Some(column::named(roster, name)?),
            None => column::by_title(assignment, roster),
        };
        let target = Target::new(assignment, roster, index, options.column_max);
        Ok(Gradebook { roster, target, zero_missing: options.zero_missing })
    }

    /// The bytes of `grades.csv`, and what to know before importing them. `stale` names the
    /// students whose results are those of an earlier run.
    pub fn write(
        &self,
        assignment: &Assignment,
        results: &[(&Submission, &Outcome)],
        stale: &[&str],
    ) -> (Vec<u8>, Vec<Note>) {
        let entry = |&(submission, outcome): &(_, _)| Entry {
            submission,
            outcome,
            is_stale: stale.contains(&Submission::student(submission)),
        };
        let entries: Vec<Entry> = results.iter().map(entry).collect();
        let by_row: HashMap<usize, Entry> = entries
            .iter()
            .flat_map(|&entry| entry.submission.rows.iter().map(move |&row| (row, entry)))
            .collect();
        let rows = self.roster.rows.iter().enumerate();
        let cells: Vec<_> =
            rows.map(|(at, row)| self.cell(row, by_row.get(&at).copied())).collect();
        let unknown: Vec<_> =
            entries.into_iter().filter(|entry| entry.submission.rows.is_empty()).collect();
        (table::csv(self.table(assignment, &cells, &unknown)), self.notes(&cells, &unknown))
    }

    /// Whether a course system will import the file. A list of the instructor's own is only read.
    fn is_imported(&self) -> bool {
        self.roster.system != System::List
    }
}
