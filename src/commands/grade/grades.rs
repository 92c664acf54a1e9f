//! The options of `grades.csv`, and making it from a class's results.

use plkit_base::{Category, Diagnostic, join};
use plkit_grader::{Assignment, Class, Gradebook, GradebookOptions, Note, Roster, gradebook};
use plkit_report::Results;

use crate::terminal;

#[derive(clap::Args)]
#[group(id = "gradebook")]
pub(super) struct Options {
    /// The roster's column for the scores [default: the one with the assignment's title]
    #[arg(long, value_name = "HEADING", requires = "roster")]
    column: Option<String>,

    /// What full marks are worth in that column [default: what the roster says]
    #[arg(long, value_name = "N", requires = "roster", value_parser = points)]
    column_max: Option<f64>,

    /// Give 0 to every missing student, even where that replaces a grade or reaches a teammate
    #[arg(long, requires = "roster")]
    zero_missing: bool,
}

impl Options {
    /// Chooses the roster's column for the scores.
    pub(super) fn open<'a>(
        &self,
        assignment: &Assignment,
        roster: &'a Roster,
    ) -> Result<Gradebook<'a>, Diagnostic> {
        let mut options = GradebookOptions::default();
        options.column.clone_from(&self.column);
        (options.column_max, options.zero_missing) = (self.column_max, self.zero_missing);
        Gradebook::new(assignment, roster, &options)
    }
}

fn points(text: &str) -> Result<f64, &'static str> {
    let points = text.parse().ok().filter(|points| (0.01..=1e6).contains(points));
    points.ok_or("write a number from 0.01 to 1000000, such as 10 or 12.5")
}

/// The bytes of `grades.csv`, and what to know before importing them.
pub(super) fn write(
    assignment: &Assignment,
    book: Option<&Gradebook>,
    class: &Class,
    results: &Results,
) -> (Vec<u8>, Vec<Note>) {
    let rows =
        class.submissions.iter().filter_map(|one| Some((one, &results.of(one.student())?.outcome)));
    let rows: Vec<_> = rows.collect();
    let stale = results.results.iter().filter(|record| record.stale.is_some());
    let stale: Vec<&str> = stale.map(|record| record.outcome.student.as_str()).collect();
    match book {
        Some(book) => book.write(assignment, &rows, &stale),
        None => (gradebook(assignment, &rows, None), Vec::new()),
    }
}

/// With JSON on standard output, the notes on the gradebook go to standard error.
pub(super) fn warn_before_import(notes: &[Note]) {
    if notes.is_empty() {
        return;
    }
    let warning = Diagnostic::new(Category::Warning, "read this before you import grades.csv");
    let add = |warning: Diagnostic, note: &Note| {
        let lines = [&note.text].into_iter().chain(&note.items).map(|it| terminal::one_line(it));
        warning.note(join(lines, "\n  "))
    };
    terminal::diagnose(&notes.iter().fold(warning, add), &[]);
}
