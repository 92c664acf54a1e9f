//! Matches submissions to the rows of a roster. Whatever is in doubt stays unmatched.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::PathBuf;

use plkit_base::abbreviate;

use super::{Column, Role, Roster, Row, squash};
use crate::intake::{Account, Content, is_participant, unused};
use crate::late::Extension;
use crate::{Class, Submission};

/// Where a class and its roster differ.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Enrolment {
    /// The students of the roster for whom no submission was found.
    pub missing: Vec<String>,
    /// The submissions that belong to no student of the roster, or to which one is unclear.
    pub unknown: Vec<String>,
}

/// The ways to know a student, the surest first.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Clue {
    /// The number that the course system gave.
    Number,
    /// The submission's name is an id.
    Id,
    /// Its name holds one, as in `hw3_20261234`.
    IdWithin,
    Name,
    /// Its name holds one, as in `hw3_Jane Doe`.
    NameWithin,
}

const CLUES: [Clue; 5] = [Clue::Number, Clue::Id, Clue::IdWithin, Clue::Name, Clue::NameWithin];

type Rows = BTreeSet<usize>;

impl Roster {
    /// Gives each submission its student's row, extension and time of submission, and adds a
    /// `missing` submission for each student who has none.
    pub fn enrol(&self, class: &mut Class) -> Enrolment {
        let index = Index::new(self);
        let mut taken = HashSet::new();
        // For each row, the submissions that may or may not be its student's.
        let mut doubts: HashMap<usize, Vec<String>> = HashMap::new();
        let mut open: Vec<&mut Submission> = class.submissions.iter_mut().collect();
        for clue in CLUES {
            let found: Vec<Rows> = open.iter().map(|one| index.find(one, clue)).collect();
            let mut claims: HashMap<usize, usize> = HashMap::new();
            found.iter().flatten().for_each(|&row| *claims.entry(row).or_default() += 1);
            for (one, rows) in std::mem::take(&mut open).into_iter().zip(found) {
                match Vec::from_iter(rows)[..] {
                    [] => open.push(one),
                    [row] if claims[&row] == 1 && taken.insert(row) => self.assign(one, vec![row]),
                    ref rows => {
                        one.remarks.push(self.doubt(rows));
                        for &row in rows {
                            doubts.entry(row).or_default().push(one.student.clone());
                        }
                    }
                }
            }
        }
        for one in open {
            let members = index.groups.get(&squash(&one.student)).into_iter().flatten();
            self.assign(one, members.copied().filter(|&row| taken.insert(row)).collect());
        }
        let unknown = class.submissions.iter().filter(|one| one.rows.is_empty());
        let unknown = unknown.map(|one| one.student.clone()).collect();
        let missing = self.add_absent(class, &taken, &doubts);
        Enrolment { missing, unknown }
    }

    fn assign(&self, one: &mut Submission, rows: Vec<usize>) {
        for row in rows.iter().map(|&row| &self.rows[row]) {
            one.timing.is_marked |= row.timing.is_marked;
            one.timing.submitted = row.timing.submitted.or(one.timing.submitted);
            one.timing.extension = row.timing.extension.or(one.timing.extension);
            if let (Some(time), None) = (&row.unread_time, one.timing.submitted) {
                one.remarks.push(format!("The roster's time `{time}` could not be read."));
            }
        }
        one.rows = rows;
    }

    fn doubt(&self, rows: &[usize]) -> String {
        let students: Vec<_> = rows.iter().map(|&row| self.description(&self.rows[row])).collect();
        let students = abbreviate(&students.join(" or "), 300);
        let rival = if rows.len() == 1 { ", but so may another" } else { "" };
        format!(
            "This submission may be that of {students}{rival}, so no row of the roster gets it."
        )
    }

    /// `Jane Doe (20261234)`.
    fn description(&self, row: &Row) -> String {
        let label = self.label(row);
        let id = self.cells(row, |column| column == Column::Id).next().or(self.ids(row).next());
        id.filter(|id| *id != label).map_or(label.clone(), |id| format!("{label} ({id})"))
    }

    fn add_absent(
        &self,
        class: &mut Class,
        taken: &HashSet<usize>,
        doubts: &HashMap<usize, Vec<String>>,
    ) -> Vec<String> {
        let mut names: HashSet<_> =
            class.submissions.iter().map(|one| one.student.clone()).collect();
        let id_column = self.naming_column(class);
        let mut labels: HashMap<String, usize> = HashMap::new();
        self.rows.iter().for_each(|row| *labels.entry(self.label(row)).or_default() += 1);
        let mut missing = Vec::new();
        for (number, row) in self.rows.iter().enumerate() {
            if row.role != Role::Student || taken.contains(&number) {
                continue;
            }
            let (label, who) = (self.label(row), self.description(row));
            let id = id_column.map(|column| row.cells[column].clone()).filter(|id| !id.is_empty());
            let is_clear = labels[&label] == 1 && !names.contains(&label);
            let student =
                unused(&id.unwrap_or(if is_clear { label } else { who.clone() }), &mut names);
            let is_excused = row.timing.extension == Some(Extension::Excused);
            let why = match doubts.get(&number) {
                Some(files) => format!(
                    "It is unclear whether {who} handed in {}. Put the student's id in its name.",
                    abbreviate(&files.join(" or "), 300)
                ),
                None if is_excused => format!("{who} handed in nothing, and is excused."),
                None => format!("{who} is on the roster, but no submission was found."),
            };
            let mut one = Submission::new(student.clone(), PathBuf::new(), Content::Missing(why));
            one.rows = vec![number];
            one.is_ungraded = is_excused || doubts.contains_key(&number);
            class.submissions.push(one);
            missing.push(student);
        }
        class.sort();
        missing
    }

    /// The column of ids by which most submissions are named, so that the absent are named alike.
    fn naming_column(&self, class: &Class) -> Option<usize> {
        let is_named = |one: &Submission, column: usize| {
            one.rows.iter().any(|&row| id(&self.rows[row].cells[column]) == id(&one.student))
        };
        (0..self.columns.len()).filter(|&column| self.columns[column].is_id()).find(|&column| {
            let named = class.submissions.iter().filter(|one| is_named(one, column));
            2 * named.count() > class.submissions.len()
        })
    }
}

/// The rows of a roster by each thing that may name them.
struct Index<'a> {
    roster: &'a Roster,
    canvas_ids: HashMap<String, Rows>,
    participants: HashMap<String, Rows>,
    ids: HashMap<String, Rows>,
    names: HashMap<String, Rows>,
    groups: HashMap<String, Rows>,
}

impl Index<'_> {
    fn new(roster: &Roster) -> Index<'_> {
        let by = |keys: &dyn Fn(&Row) -> Vec<String>| {
            let mut index: HashMap<String, Rows> = HashMap::new();
            let rows = roster.rows.iter().enumerate();
            for (number, row) in rows.filter(|(_, row)| row.role.is_person()) {
                for key in keys(row).into_iter().filter(|key| !key.is_empty()) {
                    index.entry(key).or_default().insert(number);
                }
            }
            index
        };
        let cells = |wanted: Column, keys: fn(&str) -> Vec<String>| {
            by(&|row| roster.cells(row, |column| column == wanted).flat_map(keys).collect())
        };
        let mut ids =
            cells(Column::Id, |cell| vec![id(cell), id(cell.split('@').next().unwrap_or(cell))]);
        let participants = cells(Column::Participant, |cell| {
            let (word, number) = cell.rsplit_once(' ').unwrap_or_default();
            vec![if word.is_empty() { String::new() } else { id(number) }]
        });
        // Outside Moodle, an `identifier` is any id.
        for (key, rows) in cells(Column::Participant, |cell| vec![id(cell)]) {
            ids.entry(key).or_default().extend(rows);
        }
        Index {
            roster,
            canvas_ids: cells(Column::CanvasId, |cell| vec![id(cell)]),
            participants,
            ids,
            names: by(&|row| orders(&roster.name(row))),
            groups: cells(Column::Group, |cell| vec![squash(cell)]),
        }
    }

    /// The rows that a clue points to.
    fn find(&self, one: &Submission, clue: Clue) -> Rows {
        let (name, numbering) = match &one.account {
            Account::Canvas { name, id } => (name, id.as_ref().zip(Some(&self.canvas_ids))),
            Account::Moodle { name, number } => {
                (name, number.as_ref().zip(Some(&self.participants)))
            }
            // Among namesakes, such as `a/hw.ml` and `b/hw.ml`, the name may be the folder's.
            Account::Plain(name) if one.student.contains('/') => (name, None),
            _ => (&one.student, None),
        };
        let is_persons_name =
            matches!(one.account, Account::Canvas { .. } | Account::Moodle { .. });
        let names = || look_up(&self.names, [squash(name)]);
        let numbers: Vec<_> = name.split(|c: char| !c.is_ascii_digit()).collect();
        let numbers = numbers.into_iter().filter(|run| run.len() >= 5);
        match (clue, numbering.filter(|(_, index)| !index.is_empty())) {
            (Clue::Number, Some((number, index))) => {
                let mut rows = look_up(index, [id(number)]);
                rows.retain(|&row| self.may_bear(row, &one.account));
                rows
            }
            // The roster has such numbers but not this one, so a student of that name is another.
            (_, Some(_)) => Rows::new(),
            // A list may have Canvas's numbers under any heading, but so may it have others.
            (Clue::Number, None) => match &one.account {
                Account::Canvas { id: Some(number), .. } => {
                    &look_up(&self.ids, [id(number)]) & &names()
                }
                _ => Rows::new(),
            },
            (Clue::Id, _) if is_persons_name && !names().is_empty() => Rows::new(),
            (Clue::Id, _) => look_up(&self.ids, [id(name)]),
            (Clue::IdWithin, _) => {
                let words = name.split(|c: char| !c.is_alphanumeric() && !"-.".contains(c));
                let words = words.filter(|word| word.len() >= 5 && word.contains(char::is_numeric));
                // Where Blackboard's title ends and the user name begins is not always known.
                let head = if let Account::Blackboard { head } = &one.account { head } else { "" };
                let tails = head.match_indices('_').map(|(at, _)| &head[at + 1..]);
                look_up(&self.ids, words.chain(numbers).chain(tails).map(id))
            }
            (Clue::Name, _) => names(),
            // A student number that matched nobody speaks against the name beside it.
            (Clue::NameWithin, _) if numbers.count() > 0 && !self.ids.is_empty() => Rows::new(),
            (Clue::NameWithin, _) => look_up(&self.names, name.split(['_', '(', ')']).map(squash)),
        }
    }

    /// Moodle numbers groups and students alike, so there the name must fit as well as the number.
    fn may_bear(&self, row: usize, account: &Account) -> bool {
        let Account::Moodle { name, .. } = account else { return true };
        let listed = self.roster.name(&self.roster.rows[row]);
        let is_within = |order: &String| squash(name).contains(order.as_str());
        listed.is_empty() || is_participant(name) || orders(&listed).iter().any(is_within)
    }
}

fn look_up(index: &HashMap<String, Rows>, keys: impl IntoIterator<Item = String>) -> Rows {
    keys.into_iter().filter_map(|key| index.get(&key)).flatten().copied().collect()
}

/// An id without what a spreadsheet or a typist changes: case, and a number's zeros and hyphens.
fn id(text: &str) -> String {
    let digits = text.strip_suffix(".0").unwrap_or(text).replace(['-', ',', ' '], "");
    match digits.parse::<u128>() {
        Ok(number) => number.to_string(),
        Err(_) => text.to_lowercase(),
    }
}

/// A name, squashed, with each of its words first: `Doe, Jane` is also `Jane Doe`.
fn orders(name: &str) -> Vec<String> {
    let words: Vec<_> = name.split([' ', ',']).filter(|word| !word.is_empty()).take(12).collect();
    (0..words.len()).map(|at| squash(&[&words[at..], &words[..at]].concat().concat())).collect()
}
