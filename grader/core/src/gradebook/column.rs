//! Chooses the roster's column for the scores, and learns what full marks are worth in it.

use plkit_base::{Category, Diagnostic, abbreviate};

use super::number;
use crate::roster::{Column, Role, System, key, numbered, squash};
use crate::{Assignment, Roster};

/// Where the scores go.
#[derive(Debug)]
pub(super) struct Target {
    /// The roster's column, unless a new one is added.
    pub(super) index: Option<usize>,
    pub(super) heading: String,
    pub(super) scale: Scale,
    /// The assignment's own full marks.
    pub(super) own_max: f64,
    /// Whether the course system writes `8,5`, and so may read `8.5` as 85.
    pub(super) has_decimal_comma: bool,
    /// For a new column: the headings that hold the assignment's title or id.
    pub(super) similar: Vec<String>,
}

/// What full marks are worth in a column.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Scale {
    /// As the instructor says.
    Chosen(f64),
    /// As the roster says.
    Stated(f64),
    /// The roster does not say, so the scores keep the assignment's scale.
    Unstated,
    /// The roster says this, which is no number of points above 0. No score is written.
    Unusable(String),
}

impl Target {
    pub(super) fn new(
        assignment: &Assignment,
        roster: &Roster,
        index: Option<usize>,
        max: Option<f64>,
    ) -> Target {
        let stated = index.and_then(|index| stated_max(roster, index));
        let scale = match (max.filter(|max| max.is_finite() && *max > 0.0), &stated) {
            (Some(max), _) => Scale::Chosen(max),
            (None, None) => Scale::Unstated,
            (None, Some(text)) => match number::read(text, roster.system) {
                Some(max) if max > 0.0 => Scale::Stated(max),
                _ => Scale::Unusable(text.clone()),
            },
        };
        let is_numeric = |column| matches!(column, Column::Other | Column::Grade | Column::Maximum);
        let cells = roster.rows.iter().flat_map(|row| roster.cells(row, is_numeric));
        let mut cells = stated.as_deref().into_iter().chain(cells);
        let names = names(assignment);
        let is_similar = |heading: &&String| names.iter().any(|name| key(heading).contains(name));
        let similar = candidates(roster).map(|index| &roster.header[index]).filter(is_similar);
        Target {
            index,
            heading: index
                .map_or_else(|| new_heading(assignment, roster), |at| roster.header[at].clone()),
            scale,
            own_max: assignment.max_score().number(),
            has_decimal_comma: roster.system != System::List
                && cells.find_map(|cell| number::decimal_mark(cell, roster.system)) == Some(','),
            similar: similar.cloned().collect(),
        }
    }

    /// What full marks are written as.
    pub(super) fn max(&self) -> f64 {
        match self.scale {
            Scale::Chosen(max) | Scale::Stated(max) => max,
            Scale::Unstated | Scale::Unusable(_) => self.own_max,
        }
    }
}

/// The column whose whole title is the assignment's title or id, if there is only one.
pub(super) fn by_title(assignment: &Assignment, roster: &Roster) -> Option<usize> {
    let names = names(assignment);
    let mut found = candidates(roster).filter(|&index| {
        roster.system == System::Worksheet || names.contains(&key(parts(roster, index).0))
    });
    found.next().filter(|_| found.next().is_none())
}

/// The column that `--column` names: by its whole heading, or else by its title or its number.
pub(super) fn named(roster: &Roster, name: &str) -> Result<usize, Diagnostic> {
    let is_heading = |&index: &usize| roster.header[index] == name.trim();
    let is_part = |&index: &usize| {
        let (title, number) = parts(roster, index);
        let spellings = [Some(roster.header[index].as_str()), Some(title), number];
        !key(name).is_empty() && spellings.into_iter().flatten().any(|it| key(it) == key(name))
    };
    let mut found: Vec<usize> = candidates(roster).filter(is_heading).collect();
    if found.is_empty() {
        found.extend(candidates(roster).filter(is_part));
    }
    let (how_many, choices) = match found[..] {
        [only] => return Ok(only),
        [] => ("no column", candidates(roster).collect()),
        _ => ("several columns", found),
    };
    let choices: Vec<_> = choices.iter().map(|&at| format!("`{}`", roster.header[at])).collect();
    let help = match &choices[..] {
        [] => "do without `--column`, and the scores go into a new column".to_owned(),
        _ => format!("give `--column` one of {}", abbreviate(&choices.join(", "), 1000)),
    };
    let message = format!("the roster has {how_many} for grades named `{name}`");
    Err(Diagnostic::new(Category::Usage, message).help(help))
}

fn names(assignment: &Assignment) -> Vec<String> {
    let names = [&assignment.title, &assignment.id].map(|name| key(name));
    names.into_iter().filter(|name| !name.is_empty()).collect()
}

/// The columns that may take grades. Canvas marks its totals `(read only)`.
pub(super) fn candidates(roster: &Roster) -> impl Iterator<Item = usize> {
    let wanted = if roster.system == System::Worksheet { Column::Grade } else { Column::Other };
    (0..roster.columns.len()).filter(move |&index| {
        roster.columns[index] == wanted
            && !roster.header[index].is_empty()
            && !points_possible(roster, index).is_some_and(|points| points.starts_with('('))
    })
}

/// The title in a column's heading, and the course system's number for the column.
fn parts(roster: &Roster, index: usize) -> (&str, Option<&str>) {
    let heading = roster.header[index].as_str();
    match roster.system {
        System::Canvas => {
            numbered(heading).map_or((heading, None), |(title, id)| (title, Some(id)))
        }
        // `Title [Total Pts: 100 Score] |123`
        System::Blackboard => match heading.rsplit_once('|') {
            Some((rest, id)) => (rest.rsplit_once('[').map_or(rest, |(title, _)| title), Some(id)),
            None => (heading, None),
        },
        // `Assignment: Title (Real)`. With `Quiz: ` or `(Percentage)` it is another column.
        System::Moodle => {
            let title = ["(Real)", "(실수)"].iter().find_map(|end| heading.strip_suffix(end));
            let title = title.unwrap_or(heading);
            let bare = ["Assignment: ", "과제: "].iter().find_map(|it| title.strip_prefix(it));
            (bare.unwrap_or(title), None)
        }
        System::Worksheet | System::List => (heading, None),
    }
}

/// What the roster gives as a column's maximum.
fn stated_max(roster: &Roster, index: usize) -> Option<String> {
    match roster.system {
        System::Worksheet => {
            let is_max = |column| matches!(column, Column::Maximum | Column::Scale);
            roster.rows.iter().find_map(|row| roster.cells(row, is_max).next()).map(str::to_owned)
        }
        // After the points comes the form of the grades: `Score`, `Percentage`, `Letter` or `Text`.
        System::Blackboard => {
            let (_, bracket) = roster.header[index].rsplit_once('[')?;
            let (_, max) = bracket.split_once(']')?.0.split_once(':')?;
            let points = ["Score", "점수"].iter().find_map(|form| max.trim().strip_suffix(form));
            Some(points.unwrap_or(max).trim().to_owned())
        }
        _ => points_possible(roster, index).map(str::to_owned),
    }
}

fn points_possible(roster: &Roster, index: usize) -> Option<&str> {
    let rows = roster.rows.iter().filter(|row| row.role == Role::PointsPossible);
    rows.map(|row| row.cells[index].as_str()).find(|cell| !cell.is_empty())
}

/// A heading that the course system cannot take for one of its columns, by title or by number.
fn new_heading(assignment: &Assignment, roster: &Roster) -> String {
    let title = &assignment.title;
    let has_title = |index| squash(parts(roster, index).0) == squash(title);
    let is_taken = (0..roster.header.len()).any(has_title)
        || numbered(title).is_some()
        || title.contains('|')
        || Column::of(title) != Column::Other;
    match roster.system {
        System::Moodle | System::List => "score".to_owned(),
        _ if is_taken => format!("{title} from plkit"),
        _ => title.clone(),
    }
}
