//! Gives each student of a roster who has no submission a `missing` one.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use plkit_base::abbreviate;

use super::index::Index;
use super::matching::Matches;
use super::names::id;
use super::{Column, Role, Roster, System};
use crate::intake::{Absence, Account, Content, unused};
use crate::late::Extension;
use crate::{Class, Submission};

impl Roster {
    /// Returns the names of the submissions that it adds.
    pub(super) fn add_absent(
        &self,
        class: &mut Class,
        index: &Index,
        matches: &Matches,
    ) -> Vec<String> {
        let mut names: HashSet<_> =
            class.submissions.iter().map(|one| one.student.clone()).collect();
        let id_column = self.naming_column(class);
        let mut labels: HashMap<String, usize> = HashMap::new();
        self.rows.iter().for_each(|row| *labels.entry(self.label(row)).or_default() += 1);
        let mut missing = Vec::new();
        for (number, row) in self.rows.iter().enumerate() {
            if row.role != Role::Student || matches.taken.contains(&number) {
                continue;
            }
            let (label, who) = (self.label(row), self.description(row));
            let id = id_column.map(|column| row.cells[column].clone()).filter(|id| !id.is_empty());
            let is_clear = labels[&label] == 1 && !names.contains(&label);
            let student =
                unused(&id.unwrap_or(if is_clear { label } else { who.clone() }), &mut names);
            let not_found = format!("{who} is on the roster, but no submission was found.");
            let (absence, why) = match matches.doubts.get(&number) {
                Some(files) => {
                    let files = abbreviate(&files.join(" or "), 300);
                    (Absence::Unclear, format!("It is unclear whether {who} handed in {files}."))
                }
                None if row.timing.extensions.contains(&Extension::Excused) => {
                    (Absence::Excused, format!("{who} handed in nothing, and is excused."))
                }
                None if matches.has_anonymous => {
                    (Absence::Unclear, format!("An anonymous submission may be that of {who}."))
                }
                None if self.may_have_handed_in(number, class, index, matches) => {
                    (Absence::Likely, not_found)
                }
                None => (Absence::Certain, not_found),
            };
            let mut one = Submission::new(student.clone(), PathBuf::new(), Content::Missing(why));
            (one.rows, one.absence) = (vec![number], Some(absence));
            class.submissions.push(one);
            missing.push(student);
        }
        class.sort();
        missing
    }

    /// Whether a student without a file may still have handed in, alone or through a teammate.
    fn may_have_handed_in(
        &self,
        number: usize,
        class: &Class,
        index: &Index,
        matches: &Matches,
    ) -> bool {
        let (row, teammates) = (&self.rows[number], index.teammates(number));
        let mut status = self.cells(row, |column| column == Column::Status);
        // Course systems name a group's file after the group, which the roster need not list.
        let may_be_a_groups = |&stray: &usize| {
            self.system != System::List
                || !teammates.is_empty()
                || !matches!(class.submissions[stray].account, Account::Plain(_))
        };
        self.system == System::Canvas
            || row.timing.submitted.is_some()
            || row.unread_time.is_some()
            || status.any(|status| status.starts_with("Submitted"))
            || teammates.iter().any(|&row| !matches.is_free(row))
            || matches.strays.iter().any(may_be_a_groups)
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
