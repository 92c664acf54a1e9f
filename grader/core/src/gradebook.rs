//! Writes `grades.csv`, for a spreadsheet to open and for a course system to import.

use std::collections::HashMap;

use plkit_base::printable;

use crate::roster::{Column, Role, System, squash};
use crate::{Assignment, Outcome, Points, Roster, Submission};

type Graded<'a> = (&'a Submission, &'a Outcome);

/// The headings of [`details`].
const DETAILS: [&str; 3] = ["max_score", "status", "late_percent"];

/// The bytes of `grades.csv`. With the roster in which the submissions were enrolled, it has that
/// roster's rows and identifying columns. A student without a score has an empty cell.
pub fn gradebook(
    assignment: &Assignment,
    results: &[(&Submission, &Outcome)],
    roster: Option<&Roster>,
) -> Vec<u8> {
    let rows = match roster {
        Some(roster) => by_roster(assignment, results, roster),
        None => by_student(assignment, results),
    };
    // Without the mark Excel takes the file to be in the system's code page.
    let mut builder = csv::WriterBuilder::new();
    let mut writer = builder.terminator(csv::Terminator::CRLF).from_writer(Vec::from("\u{feff}"));
    for row in rows {
        writer.write_record(row.iter().map(|cell| inert(cell))).expect("rows of one length");
    }
    writer.into_inner().expect("writing to memory")
}

fn by_student(assignment: &Assignment, results: &[Graded]) -> Vec<Vec<String>> {
    let header = ["student", "score"].into_iter().chain(DETAILS).map(str::to_owned).collect();
    let row = |&result: &Graded| {
        [result.1.student.clone(), score(result)]
            .into_iter()
            .chain(details(assignment, result))
            .collect()
    };
    [header].into_iter().chain(results.iter().map(row)).collect()
}

fn by_roster(assignment: &Assignment, results: &[Graded], roster: &Roster) -> Vec<Vec<String>> {
    let Roster { system, header, columns, .. } = roster;
    let own = own_column(assignment, roster);
    // A worksheet is about this assignment alone, and Moodle wants all of it back.
    let is_kept = |&index: &usize| match columns[index] {
        Column::Extension | Column::Submitted => false,
        Column::Group | Column::Detail => true,
        column => column.identifies() || *system == System::Worksheet || Some(index) == own,
    };
    let kept: Vec<usize> = (0..columns.len()).filter(is_kept).collect();
    // The other systems would take each further column for a new assignment.
    let has_details = *system == System::Other;
    let line = |cells: &[String], score: String, details: [String; 3]| -> Vec<String> {
        let cell = |&index: &usize| if Some(index) == own { &score } else { &cells[index] }.clone();
        let added = own.is_none().then(|| score.clone());
        let details = details.into_iter().filter(|_| has_details);
        kept.iter().map(cell).chain(added).chain(details).collect()
    };
    let graded = |cells: &[String], result| line(cells, score(result), details(assignment, result));

    let new_heading = if has_details { "score" } else { &assignment.title };
    let heading = own.map_or(new_heading, |own| &header[own]);
    let mut lines = vec![line(header, heading.to_owned(), DETAILS.map(str::to_owned))];
    let rows =
        results.iter().flat_map(|&result| result.0.rows.iter().map(move |&row| (row, result)));
    let by_row: HashMap<usize, Graded> = rows.collect();
    for (number, row) in roster.rows.iter().enumerate() {
        let text = match row.role {
            Role::PointsPossible => assignment.max_score().to_string(),
            Role::Posting => own.map(|own| row.cells[own].clone()).unwrap_or_default(),
            Role::Student | Role::TestStudent => String::new(),
        };
        lines.push(match by_row.get(&number) {
            Some(&result) => graded(&row.cells, result),
            None => line(&row.cells, text, Default::default()),
        });
    }
    // A name in a column of ids could be imported as somebody's id.
    let name = columns.iter().position(|column| column.identifies() && !column.is_id());
    let name = name.or(columns.iter().position(|column| column.is_id())).unwrap_or(0);
    for &result in results.iter().filter(|(submission, _)| submission.rows.is_empty()) {
        let mut cells = vec![String::new(); columns.len()];
        cells[name] = result.1.student.clone();
        lines.push(graded(&cells, result));
    }
    lines
}

/// The one column that the roster already has for this assignment, known by its title or id.
fn own_column(assignment: &Assignment, roster: &Roster) -> Option<usize> {
    let names = match roster.system {
        System::Worksheet => ["grade", "성적"].map(str::to_owned),
        _ => [squash(&assignment.title), squash(&assignment.id)],
    };
    // `Title (123)`, `Title [Total Pts: 100 Score] |123`, `Assignment: Title (Real)`.
    let is_own = |&index: &usize| {
        let heading = roster.header[index].as_str();
        let title = heading.rfind(['(', '[']).map_or(heading, |at| &heading[..at]);
        let titles = [heading, title, title.split_once(": ").map_or(title, |(_, title)| title)];
        let is_named = |title: &&str| !squash(title).is_empty() && names.contains(&squash(title));
        roster.columns[index] == Column::Other && titles.iter().any(is_named)
    };
    let mut found = (0..roster.header.len()).filter(is_own);
    found.next().filter(|_| found.next().is_none())
}

fn score((submission, outcome): Graded) -> String {
    let score = outcome.score.filter(|_| !submission.is_ungraded);
    score.as_ref().map(Points::to_string).unwrap_or_default()
}

fn details(assignment: &Assignment, (submission, outcome): Graded) -> [String; 3] {
    let status = serde_json::json!(outcome.status).as_str().unwrap_or_default().to_owned();
    let late = assignment.penalty(submission).map(|penalty| penalty.percent.to_string());
    [outcome.max_score.to_string(), status, late.unwrap_or_default()]
}

/// A cell that a spreadsheet shows as text on one line, even if it splits rows at semicolons.
fn inert(cell: &str) -> String {
    let text = printable(&cell.replace(['\n', '\t'], " "));
    // Moodle's sign for no date, for which it takes an empty cell too.
    if text == "-" {
        return String::new();
    }
    let defuse = |part: &str| match part.trim_start_matches([' ', '"']).starts_with(FORMULA) {
        true => format!("'{part}"),
        false => part.to_owned(),
    };
    text.split(';').map(defuse).collect::<Vec<_>>().join(";")
}

/// What a formula begins with, in both widths.
const FORMULA: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
