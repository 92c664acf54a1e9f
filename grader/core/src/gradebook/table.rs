//! Lays out the rows and columns of `grades.csv`.

use plkit_base::printable;

use super::cell::Cell;
use super::{Entry, Gradebook};
use crate::roster::{Column, Role, Row, System};
use crate::{Assignment, Outcome, Submission};

type Table = Vec<Vec<String>>;

/// The headings of [`details`].
const DETAILS: [&str; 3] = ["max_score", "status", "late_percent"];
/// What a formula begins with, in both widths.
const FORMULA: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

pub(super) fn csv(table: Table) -> Vec<u8> {
    // Without the mark Excel takes the file to be in the system's code page.
    let mut builder = csv::WriterBuilder::new();
    let mut writer = builder.terminator(csv::Terminator::CRLF).from_writer(Vec::from("\u{feff}"));
    for row in table {
        writer.write_record(row).expect("rows of one length");
    }
    writer.into_inner().expect("writing to memory")
}

/// The table for a class without a roster.
pub(super) fn by_student(assignment: &Assignment, results: &[(&Submission, &Outcome)]) -> Table {
    let header = ["student", "score"].into_iter().chain(DETAILS).map(str::to_owned).collect();
    let row = |&(submission, outcome): &(&Submission, &Outcome)| {
        let score = outcome.score.map(|score| score.to_string()).unwrap_or_default();
        let entry = Entry { submission, outcome, is_stale: false };
        let details = details(assignment, entry, outcome.max_score.number());
        [inert(&outcome.student), score].into_iter().chain(details).collect()
    };
    [header].into_iter().chain(results.iter().map(row)).collect()
}

impl Gradebook<'_> {
    pub(super) fn table(
        &self,
        assignment: &Assignment,
        cells: &[Cell],
        unknown: &[Entry],
    ) -> Table {
        let (roster, target) = (self.roster, &self.target);
        let details = |entry: Option<Entry>| {
            entry.map(|entry| details(assignment, entry, target.max())).unwrap_or_default()
        };
        let exported =
            |heading: &String| if self.is_imported() { heading.clone() } else { inert(heading) };
        let heading = target.index.is_none().then(|| inert(&target.heading));
        let header = roster.header.iter().map(exported).collect();
        let mut table = vec![self.line(header, heading, DETAILS.map(str::to_owned))];
        for Cell { row, entry, new, .. } in cells {
            let is_new_max = row.role == Role::PointsPossible && target.index.is_none();
            let grade = new.ok().or(is_new_max.then(|| target.max()));
            // If the import points a new column at an old one, an empty cell clears a grade.
            let could_clear = self.is_imported() && target.index.is_none() && row.role.is_person();
            if grade.is_some() || !could_clear {
                let grade = grade.map(|grade| self.text(grade));
                table.push(self.line(self.given_back(row), grade, details(*entry)));
            }
        }
        // Moodle's import stops at a row that it cannot match, and others may match it by name.
        if self.is_imported() {
            return table;
        }
        // A name in a column of ids could be taken for somebody's id.
        let name = roster.columns.iter().position(|column| column.identifies() && !column.is_id());
        let name = name.or(roster.columns.iter().position(|column| column.is_id())).unwrap_or(0);
        for &entry in unknown {
            let mut cells = vec![String::new(); roster.columns.len()];
            cells[name] = inert(&entry.outcome.student);
            let grade = self.scaled(entry, None).map(|grade| self.text(grade));
            table.push(self.line(cells, grade, details(Some(entry))));
        }
        table
    }

    /// A course system gets its own text back untouched: Moodle saves and announces any comment
    /// that differs. Only ids lose what a spreadsheet added, since the import matches by them.
    fn given_back(&self, row: &Row) -> Vec<String> {
        let cell = |(index, column): (usize, &Column)| match &row.cells[index] {
            cell if self.is_imported() && column.is_id() => cell.clone(),
            _ if self.is_imported() => row.original[index].clone(),
            cell if cell == "-" || cell.parse::<f64>().is_ok() => cell.clone(),
            cell => inert(cell),
        };
        self.roster.columns.iter().enumerate().map(cell).collect()
    }

    /// The cells that `grades.csv` keeps of a row of the roster, with a new grade if there is one.
    fn line(
        &self,
        cells: Vec<String>,
        mut grade: Option<String>,
        details: [String; 3],
    ) -> Vec<String> {
        let (system, own) = (self.roster.system, self.target.index);
        let mut line = Vec::new();
        for (index, (cell, column)) in cells.into_iter().zip(&self.roster.columns).enumerate() {
            match column {
                _ if Some(index) == own => line.push(grade.take().unwrap_or(cell)),
                Column::Extension | Column::Submitted => {}
                Column::Group | Column::Detail => line.push(cell),
                // A worksheet is about this assignment alone, and Moodle wants all of it back.
                _ if column.identifies() || system == System::Worksheet => line.push(cell),
                _ => {}
            }
        }
        line.extend(own.is_none().then(|| grade.unwrap_or_default()));
        // The other systems would take each further column for a new assignment.
        line.extend(
            details.into_iter().filter(|_| matches!(system, System::Moodle | System::List)),
        );
        line
    }
}

fn details(assignment: &Assignment, entry: Entry, max: f64) -> [String; 3] {
    let status = serde_json::json!(entry.outcome.status).as_str().unwrap_or_default().to_owned();
    let late = assignment.penalty(entry.submission).filter(|_| !entry.is_stale);
    [max.to_string(), status, late.map(|late| late.percent.to_string()).unwrap_or_default()]
}

/// A cell that a spreadsheet shows as text on one line, even if it splits rows at semicolons.
fn inert(cell: &str) -> String {
    let text = printable(&cell.replace(['\n', '\t'], " "));
    let defuse = |part: &str| match part.trim_start_matches([' ', '"']).starts_with(FORMULA) {
        true => format!("'{part}"),
        false => part.to_owned(),
    };
    text.split(';').map(defuse).collect::<Vec<_>>().join(";")
}
