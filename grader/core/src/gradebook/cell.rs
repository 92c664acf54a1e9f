//! Decides for each row whether its grade is written or stays as it was.

use super::column::Scale;
use super::{Entry, Gradebook, number};
use crate::Status;
use crate::intake::Absence;
use crate::roster::{Column, Row, squash};

/// A row's cell in the column of scores.
pub(super) struct Cell<'a> {
    pub(super) row: &'a Row,
    pub(super) entry: Option<Entry<'a>>,
    /// What the roster has there, unless it is empty.
    pub(super) old: Option<&'a str>,
    /// The new grade, or why the old one stays.
    pub(super) new: Result<f64, Unchanged>,
}

impl Cell<'_> {
    /// The old text, unless it only says that there is no grade yet.
    pub(super) fn old_grade(&self) -> Option<&str> {
        self.old.filter(|old| !["N/A", "Needs Grading", "In Progress"].contains(old))
    }
}

/// Why a cell stays as it was.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unchanged {
    /// The row is no student's, another shard has yet to grade it, or the column takes no points.
    NotGraded,
    /// The cell has the new grade already.
    Same,
    Excused,
    /// Moodle would not accept a new grade.
    Locked,
    GraderError,
    Stale,
    /// A submission may or may not be this student's.
    Unclear,
    /// No file was graded, and a 0 could replace a grade or be undeserved.
    Missing,
}

impl Gradebook<'_> {
    pub(super) fn cell<'a>(&self, row: &'a Row, entry: Option<Entry<'a>>) -> Cell<'a> {
        let old = self.target.index.map(|index| row.cells[index].as_str());
        let old = old.filter(|old| !["", "-"].contains(old));
        let new = entry.ok_or(Unchanged::NotGraded).and_then(|entry| self.grade(row, entry, old));
        Cell { row, entry, old, new }
    }

    fn grade(&self, row: &Row, entry: Entry, old: Option<&str>) -> Result<f64, Unchanged> {
        let Entry { submission, outcome, is_stale } = entry;
        let is_excusal = |old| ["ex", "excused", "exempt", "면제"].contains(&squash(old).as_str());
        let mut editable = self.roster.cells(row, |column| column == Column::Editable);
        // A new column of a course system may be pointed at an old one during the import.
        let may_replace = old.is_some() || (self.is_imported() && self.target.index.is_none());
        let is_zero_safe = !may_replace
            && submission.absence.map_or(!self.is_imported(), |it| it == Absence::Certain);
        let unchanged = match submission.absence {
            _ if matches!(self.target.scale, Scale::Unusable(_)) => Unchanged::NotGraded,
            _ if old.is_some_and(is_excusal) => Unchanged::Excused,
            Some(Absence::Excused) => Unchanged::Excused,
            Some(Absence::Unclear) => Unchanged::Unclear,
            _ if editable.any(|it| ["No", "아니오", "아니요"].contains(&it)) => {
                Unchanged::Locked
            }
            _ if is_stale && (self.is_imported() || may_replace) => Unchanged::Stale,
            _ if outcome.status == Status::Missing && !self.zero_missing && !is_zero_safe => {
                Unchanged::Missing
            }
            _ => {
                let grade = self.scaled(entry, Some(row)).ok_or(Unchanged::GraderError)?;
                if old.and_then(|old| number::read(old, self.roster.system)) != Some(grade) {
                    return Ok(grade);
                }
                Unchanged::Same
            }
        };
        Err(unchanged)
    }

    /// A result's score on the column's scale. In a worksheet each row states that scale.
    pub(super) fn scaled(&self, entry: Entry, row: Option<&Row>) -> Option<f64> {
        let (score, max) = (entry.outcome.score?.number(), entry.outcome.max_score.number());
        let stated = row
            .filter(|_| matches!(self.target.scale, Scale::Stated(_)))
            .and_then(|row| self.roster.cells(row, |column| column == Column::Maximum).next())
            .and_then(|text| number::read(text, self.roster.system));
        Some(number::scaled(score, max, stated.unwrap_or(self.target.max())))
    }

    /// A grade as the course system writes numbers.
    pub(super) fn text(&self, grade: f64) -> String {
        let text = grade.to_string();
        if self.target.has_decimal_comma { text.replace('.', ",") } else { text }
    }
}
