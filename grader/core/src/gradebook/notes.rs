//! Tells the instructor what importing `grades.csv` would do.

use super::cell::{Cell, Unchanged};
use super::column::{Scale, candidates};
use super::{Entry, Gradebook};
use crate::Status;
use crate::roster::System;

/// Something to know before importing `grades.csv`. Its text quotes the roster, so it is untrusted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// One or more sentences.
    pub text: String,
    /// The students or options that they are about, each for a line of its own.
    pub items: Vec<String>,
}

/// The reasons to leave a cell that the instructor should hear of.
const UNCHANGED: [(Unchanged, &str); 6] = [
    (Unchanged::Excused, "these students are excused"),
    (Unchanged::Locked, "these grades are locked in Moodle"),
    (Unchanged::GraderError, "the grader failed on these submissions"),
    (Unchanged::Stale, "these students have only the result of an earlier run"),
    (Unchanged::Unclear, "it is unclear which submission is theirs"),
    (Unchanged::Missing, "no file was graded for these students"),
];

const GROUPS: &str = "In a group assignment, Canvas gives each imported grade to the whole group";

impl Gradebook<'_> {
    pub(super) fn notes(&self, cells: &[Cell], unknown: &[Entry]) -> Vec<Note> {
        let who = |cell: &Cell| self.roster.description(cell.row);
        let mut notes = vec![self.column_note()];
        notes.extend(self.target.index.map(|_| self.changes_note(cells)));
        let mut list = |text: String, items: Vec<String>| {
            notes.extend((!items.is_empty()).then_some(Note { text, items }));
        };
        let is_missing = |entry: Entry| entry.outcome.status == Status::Missing;
        let zeros =
            cells.iter().filter(|cell| cell.new.is_ok() && cell.entry.is_some_and(is_missing));
        let is_canvas = self.roster.system == System::Canvas;
        let warning = if is_canvas { format!(" {GROUPS}, a 0 too.") } else { String::new() };
        list(
            format!("These students get 0, because no file was graded for them.{warning}"),
            zeros.map(who).collect(),
        );
        for (reason, words) in UNCHANGED {
            let advice = match reason {
                Unchanged::Missing if is_canvas => {
                    format!(" {GROUPS}. In any other, `--zero-missing` gives them 0.")
                }
                Unchanged::Missing => " If they handed in nothing, alone or in a group, \
                     `--zero-missing` gives them 0."
                    .to_owned(),
                _ => String::new(),
            };
            let item = |cell: &Cell| match cell.old {
                Some(old) => format!("{}: stays {old}", who(cell)),
                None => who(cell),
            };
            let items = cells.iter().filter(|cell| cell.new == Err(reason)).map(item);
            list(format!("No grade is written, because {words}.{advice}"), items.collect());
        }
        if self.is_imported() {
            let text = "These submissions match no row, so they are left out of the file.";
            list(text.to_owned(), unknown.iter().map(|it| it.outcome.student.clone()).collect());
        }
        notes
    }

    /// Which existing grades would change.
    fn changes_note(&self, cells: &[Cell]) -> Note {
        let change = |cell: &Cell| {
            let (who, new) = (self.roster.description(cell.row), self.text(cell.new.ok()?));
            Some(format!("{who}: {} becomes {new}", cell.old_grade()?))
        };
        let items: Vec<_> = cells.iter().filter_map(change).collect();
        let may_be_teammate =
            |cell: &Cell| cell.new == Err(Unchanged::Missing) && cell.old_grade().is_some();
        let through_groups =
            match self.roster.system == System::Canvas && cells.iter().any(may_be_teammate) {
                true => ", apart from those of teammates if this is a group assignment",
                false => "",
            };
        let text = match items.len() {
            0 => format!("No existing grade would change{through_groups}."),
            count => format!("These existing grades would change ({count}){through_groups}:"),
        };
        Note { text, items }
    }

    /// Which column is written, and on what scale.
    fn column_note(&self) -> Note {
        let target = &self.target;
        let (heading, own, max) = (&target.heading, target.own_max, target.max());
        let scale = match max == own {
            true => format!("out of {max}"),
            false => format!("scaled from {own} points to {max}"),
        };
        let mut items = Vec::new();
        let text = match (&target.scale, target.index) {
            (Scale::Unusable(stated), _) => format!(
                "No score is written: the column `{heading}` is graded out of `{stated}`, which is \
                 not a number of points above 0. If it takes points, give `--column-max N`."
            ),
            (Scale::Unstated, Some(_)) => format!(
                "The scores go into the column `{heading}`, {scale}. The roster does not give the \
                 column's maximum. If that is not {max}, give `--column-max N`."
            ),
            (_, Some(_)) => format!("The scores go into the column `{heading}`, {scale}."),
            (_, None) => {
                let quoted = |heading: &String| {
                    Some(format!("--column {}", shlex::try_quote(heading).ok()?))
                };
                items.extend(target.similar.iter().filter_map(quoted));
                let has_others = self.is_imported() && candidates(self.roster).next().is_some();
                let advice = match (items.is_empty(), has_others) {
                    (false, _) => {
                        " No column of the roster is surely this assignment's. \
                         To use one, run again with its option:"
                    }
                    (true, true) => {
                        " No column of the roster has this assignment's title. \
                         To use one, run again with `--column HEADING`."
                    }
                    (true, false) => "",
                };
                format!("The scores go into a new column, `{heading}`, {scale}.{advice}")
            }
        };
        Note { text, items }
    }
}
