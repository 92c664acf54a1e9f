//! Finds the rows of a roster that a submission's name points to.

use std::collections::{BTreeSet, HashMap};

use super::names::{id, key, orders, squash};
use super::{Column, Roster, Row, System};
use crate::Submission;
use crate::intake::{Account, is_participant};

/// The ways to know a student, the surest first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Clue {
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

pub(super) type Rows = BTreeSet<usize>;

/// The rows of a roster by each thing that may name them.
pub(super) struct Index<'a> {
    roster: &'a Roster,
    canvas_ids: HashMap<String, Rows>,
    participants: HashMap<String, Rows>,
    ids: HashMap<String, Rows>,
    names: HashMap<String, Rows>,
    groups: HashMap<String, Rows>,
    /// The groups again, with their names read as ids.
    group_ids: HashMap<String, Rows>,
}

impl Index<'_> {
    pub(super) fn new(roster: &Roster) -> Index<'_> {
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
        // Outside Moodle, an `identifier` is any id.
        for (key, rows) in cells(Column::Participant, |cell| vec![id(cell)]) {
            ids.entry(key).or_default().extend(rows);
        }
        Index {
            roster,
            canvas_ids: cells(Column::CanvasId, |cell| vec![id(cell)]),
            participants: by(&|row| Vec::from_iter(roster.participant(row).map(|(_, it)| id(it)))),
            ids,
            names: by(&|row| orders(&roster.name(row))),
            groups: cells(Column::Group, |cell| vec![key(cell)]),
            group_ids: cells(Column::Group, |cell| vec![id(cell)]),
        }
    }

    /// The surest clue that points to a student, and all the rows that it points to.
    pub(super) fn student(&self, one: &Submission) -> Option<(Clue, Rows)> {
        let mut found = CLUES.into_iter().map(|clue| (clue, self.find(one, clue)));
        found.find(|(_, rows)| !rows.is_empty())
    }

    /// The members of the group after which a submission is named. `team 4` and `4조` also name
    /// the group `4`.
    pub(super) fn group(&self, one: &Submission) -> Rows {
        let name = own_name(one);
        let whole = key(name);
        let shorter = ["group", "team", "그룹", "모둠", "조", "팀"]
            .iter()
            .filter_map(|word| whole.strip_prefix(word).or(whole.strip_suffix(word)));
        let by_name = |key: &str| self.groups.get(key);
        // Read as ids, `1-1` and `11` are the same. If both are groups, neither is chosen.
        let is_one_group = |rows: &&Rows| self.groups.values().any(|group| group == *rows);
        let by_id = || self.group_ids.get(&id(name)).filter(is_one_group);
        let found = by_name(&whole).or_else(by_id).or_else(|| shorter.filter_map(by_name).next());
        found.cloned().unwrap_or_default()
    }

    /// Everyone who shares a group with a row's student, that student included.
    pub(super) fn teammates(&self, row: usize) -> Rows {
        let groups = self.roster.cells(&self.roster.rows[row], |column| column == Column::Group);
        look_up(&self.groups, groups.map(key))
    }

    /// Whether the download hides who handed it in, in a way that this roster cannot undo.
    pub(super) fn is_anonymous(&self, one: &Submission) -> bool {
        match &one.account {
            Account::Canvas { id, .. } => id.is_none(),
            Account::Moodle { name, .. } => is_participant(name) && self.participants.is_empty(),
            _ => false,
        }
    }

    /// The rows that a clue points to.
    fn find(&self, one: &Submission, clue: Clue) -> Rows {
        let name = own_name(one);
        let numbering = match &one.account {
            Account::Canvas { id, .. } => id.as_ref().zip(Some(&self.canvas_ids)),
            Account::Moodle { number, .. } => number.as_ref().zip(Some(&self.participants)),
            _ => None,
        };
        let is_persons_name =
            matches!(one.account, Account::Canvas { .. } | Account::Moodle { .. });
        let names = || look_up(&self.names, [squash(name)]);
        let numbers: Vec<_> = name.split(|c: char| !c.is_ascii_digit()).collect();
        let numbers = numbers.into_iter().filter(|run| run.len() >= 5);
        match (clue, numbering.filter(|(_, index)| !index.is_empty())) {
            (Clue::Number, Some((number, index))) => {
                let mut rows = look_up(index, [id(number)]);
                rows.retain(|&row| self.name_fits(row, &one.account));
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
            // Where a course system gives a short number for a name, that is a group's.
            (Clue::Id, _) if is_persons_name && name.len() < 4 && name.parse::<u16>().is_ok() => {
                Rows::new()
            }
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
    fn name_fits(&self, row: usize, account: &Account) -> bool {
        let Account::Moodle { name, .. } = account else { return true };
        let row = &self.roster.rows[row];
        let (listed, squashed) = (self.roster.name(row), squash(name));
        let word = self.roster.participant(row).map(|(word, _)| squash(word));
        is_participant(name)
            || word.is_some_and(|word| squashed.ends_with(&word))
            || (listed.is_empty() && self.groups.is_empty())
            || orders(&listed).iter().any(|order| squashed.contains(order))
    }
}

impl Roster {
    /// The word and the number of Moodle's `Participant 11`, which may lack the blank.
    fn participant<'a>(&'a self, row: &'a Row) -> Option<(&'a str, &'a str)> {
        let cell = self.cells(row, |column| column == Column::Participant).next()?;
        let word = cell.trim_end_matches(|c: char| c.is_ascii_digit());
        let is_moodles =
            self.system == System::Worksheet || word.ends_with(' ') || is_participant(word);
        let number = &cell[word.len()..];
        (is_moodles && word.contains(char::is_alphabetic) && !number.is_empty())
            .then_some((word.trim_end(), number))
    }
}

/// The name that may say whose a submission is, without the ` (1)` that a browser gives a copy.
fn own_name(one: &Submission) -> &str {
    let is_path = one.student.contains('/') || one.path.as_os_str() == one.student.as_str();
    let name = match &one.account {
        Account::Canvas { name, .. } | Account::Moodle { name, .. } => return name,
        // Among namesakes, such as `a/hw.ml` and `b/hw.ml`, the name may be the folder's.
        Account::Plain(name) if is_path => name,
        _ => &one.student,
    };
    let copy = name.strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
    let copy = copy.filter(|(_, number)| number.len() < 3 && number.parse::<u8>().is_ok());
    copy.map_or(name, |(original, _)| original.trim_end())
}

fn look_up(index: &HashMap<String, Rows>, keys: impl IntoIterator<Item = String>) -> Rows {
    keys.into_iter().filter_map(|key| index.get(&key)).flatten().copied().collect()
}
