//! The list of a class's students, as a gradebook exports it or as someone typed it.

mod absent;
mod columns;
mod index;
mod matching;
mod names;
mod sheet;
mod times;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use plkit_base::{Category, Diagnostic};

use crate::late::Timing;
use crate::{Class, Refusal};
pub(crate) use columns::{Column, System, numbered};
pub use matching::Enrolment;
pub(crate) use names::{key, squash};
use sheet::{Record, Sheet};

/// The students of a class.
#[derive(Clone, Debug)]
pub struct Roster {
    pub(crate) system: System,
    pub(crate) header: Vec<String>,
    pub(crate) columns: Vec<Column>,
    /// Each has a cell for each column.
    pub(crate) rows: Vec<Row>,
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) cells: Vec<String>,
    /// The same cells exactly as the file has them.
    pub(crate) original: Vec<String>,
    pub(crate) role: Role,
    pub(crate) timing: Timing,
    /// A time of Moodle's own that is in a language that we cannot read.
    unread_time: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Student,
    /// The account with which Canvas shows an instructor the course. It need not hand in.
    TestStudent,
    /// Canvas's row under the header that holds each assignment's points.
    PointsPossible,
    /// Canvas's row under the header that says how grades are posted.
    Posting,
}

impl Role {
    pub(crate) fn is_person(self) -> bool {
        matches!(self, Role::Student | Role::TestStudent)
    }
}

impl Roster {
    /// Reads a CSV file with a row for each student, under a header.
    pub fn read(path: &Path) -> Result<Roster, Refusal> {
        let sheet = Sheet::read(path)?;
        let header = sheet.header.cells.clone();
        let (system, columns) = columns::recognise(&header);
        let mut roster = Roster { system, header, columns, rows: Vec::new() };
        let mut seen = HashSet::from([roster.header.clone()]);
        for record in &sheet.records {
            let row = roster.row(record).map_err(|error| sheet.refuse(record, error))?;
            // A repeated row with an id is one student; without one it may be a namesake.
            let is_new = seen.insert(row.cells.clone())
                || (roster.ids(&row).next().is_none() && row.cells != roster.header);
            if is_new && (row.role != Role::Student || is_someone(&roster.label(&row))) {
                roster.rows.push(row);
            }
        }
        if !roster.rows.iter().any(|row| row.role == Role::Student) {
            let error = usage("the roster lists no student", "add a row for each under this one");
            return Err(sheet.refuse(&sheet.header, error));
        }
        Ok(roster)
    }

    /// Like [`Class::find_among`], but the roster helps to read the names in a Canvas download.
    pub fn find_class(
        &self,
        paths: &[PathBuf],
        expected: &str,
        extensions: &[&str],
    ) -> Result<Class, Diagnostic> {
        let user = |row| {
            let id = self.cells(row, |column| column == Column::CanvasId).next()?;
            Some((names::id(id), names::orders(&self.name(row))))
        };
        Class::find_for(&self.rows.iter().filter_map(user).collect(), paths, expected, extensions)
    }

    fn row(&self, record: &Record) -> Result<Row, Diagnostic> {
        let (mut cells, mut original) = (record.cells.clone(), record.original.clone());
        if cells.iter().skip(self.header.len()).any(|cell| !cell.is_empty()) {
            let help = "put a name that has a comma in quotes, or give every column a heading";
            return Err(usage("this row has more cells than the header", help));
        }
        cells.resize(self.header.len(), String::new());
        original.resize(self.header.len(), String::new());
        let mut row = Row {
            cells,
            original,
            role: Role::Student,
            timing: Timing::default(),
            unread_time: None,
        };
        row.role = self.role(&row);
        if row.cells == self.header || !row.role.is_person() {
            return Ok(row);
        }
        self.cells(&row, Column::identifies).try_for_each(check_identifier)?;
        self.read_times(&mut row)?;
        Ok(row)
    }

    fn role(&self, row: &Row) -> Role {
        match (self.system, squash(&self.name(row)).as_str()) {
            (_, "pointspossible") => Role::PointsPossible,
            (System::Canvas, "studenttest" | "teststudent" | "학생테스트" | "테스트학생") => {
                Role::TestStudent
            }
            (System::Canvas, "") if self.ids(row).next().is_none() => {
                let mut cells = self.cells(row, |column| column == Column::Other);
                let has_points = cells.any(|cell| cell.starts_with(|c: char| c.is_ascii_digit()));
                if has_points { Role::PointsPossible } else { Role::Posting }
            }
            (System::Canvas, _) if self.ids(row).next().is_none() && self.rows.len() < 2 => {
                // The row is translated with the rest of Canvas, and has no id, unlike any student.
                Role::PointsPossible
            }
            _ => Role::Student,
        }
    }

    /// The cells of a row that are not empty, in the columns that pass a test.
    pub(crate) fn cells<'a>(
        &'a self,
        row: &'a Row,
        test: impl Fn(Column) -> bool,
    ) -> impl Iterator<Item = &'a str> {
        let cells = self.columns.iter().zip(&row.cells).filter(move |(column, _)| test(**column));
        cells.map(|(_, cell)| cell.as_str()).filter(|cell| !["", "-"].contains(cell))
    }

    fn ids<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = &'a str> {
        self.cells(row, Column::is_id)
    }

    fn name(&self, row: &Row) -> String {
        let cell = |wanted| self.cells(row, move |column| column == wanted).next();
        let parts = [cell(Column::GivenName), cell(Column::FamilyName)];
        let joined = || parts.into_iter().flatten().collect::<Vec<_>>().join(" ");
        cell(Column::Name).map_or_else(joined, str::to_owned)
    }

    /// The student's name, or else an id.
    fn label(&self, row: &Row) -> String {
        let name = Some(self.name(row)).filter(|name| !name.is_empty());
        name.or_else(|| self.ids(row).next().map(str::to_owned)).unwrap_or_default()
    }

    /// `Jane Doe (20261234)`.
    pub(crate) fn description(&self, row: &Row) -> String {
        let label = self.label(row);
        let id = self.cells(row, |column| column == Column::Id).next().or(self.ids(row).next());
        id.filter(|id| *id != label).map_or(label.clone(), |id| format!("{label} ({id})"))
    }
}

/// Whether a row's label is a student's, and not that of a ruler or a sum under the list.
fn is_someone(label: &str) -> bool {
    !["", "total", "average", "합계", "총계", "평균"].contains(&squash(label).as_str())
}

/// Refuses a name or id that shows that the file has lost something.
fn check_identifier(cell: &str) -> Result<(), Diagnostic> {
    if cell.contains('\n') {
        return Err(usage("a name or id goes on over several lines", "close the quotation mark"));
    }
    let is_rounded =
        cell.to_lowercase().contains("e+") && cell.replace(',', ".").parse::<f64>().is_ok();
    if is_rounded {
        let message = format!("the spreadsheet has rounded an id to `{cell}`");
        return Err(usage(message, "give the column the format Text, or use the export unchanged"));
    }
    Ok(())
}

fn usage(message: impl Into<String>, help: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Category::Usage, message).help(help)
}

#[cfg(test)]
mod tests;
