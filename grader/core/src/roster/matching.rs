//! Matches submissions to the rows of a roster. Whatever is in doubt stays unmatched.

use std::collections::{HashMap, HashSet};

use plkit_base::abbreviate;

use super::Roster;
use super::index::{Clue, Index, Rows};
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

/// Whose a submission's name says that it is.
#[derive(PartialEq)]
enum Claim {
    /// That of one of these students.
    Student(Clue, Rows),
    /// That of all these members of a group.
    Group(Rows),
    /// The name is a student's and also a group's. These are the rows of both.
    StudentOrGroup(Rows),
    /// It may be anybody's.
    Anonymous,
    Nobody,
}

/// What the submissions say of the rows.
#[derive(Default)]
pub(super) struct Matches {
    /// The rows that have a submission.
    pub(super) taken: HashSet<usize>,
    /// For each row, the submissions that may or may not be its student's.
    pub(super) doubts: HashMap<usize, Vec<String>>,
    /// Whether a submission may be anybody's.
    pub(super) has_anonymous: bool,
    /// The positions in the class of the submissions that point to no row.
    pub(super) strays: Vec<usize>,
}

impl Roster {
    /// Gives each submission its student's row, extension and time of submission, and adds a
    /// `missing` submission for each student who has none.
    pub fn enrol(&self, class: &mut Class) -> Enrolment {
        let index = Index::new(self);
        let claims = claims(&index, &mut class.submissions);
        let mut claims_on: HashMap<usize, Vec<&Claim>> = HashMap::new();
        for claim in &claims {
            if let Claim::Student(_, rows) | Claim::Group(rows) = claim {
                rows.iter().for_each(|&row| claims_on.entry(row).or_default().push(claim));
            }
        }
        let mut matches = Matches::default();
        // A student's own submission goes before that of their group.
        let mut order: Vec<usize> = (0..claims.len()).collect();
        order.sort_by_key(|&at| matches!(claims[at], Claim::Group(_)));
        for at in order {
            let (one, claim) = (&mut class.submissions[at], &claims[at]);
            let is_contested = |rows: &Rows| {
                let all = rows.first().into_iter().flat_map(|row| &claims_on[row]);
                all.filter(|other| claim.competes_with(other)).count() > 1
            };
            match claim {
                Claim::Student(_, rows) if rows.len() > 1 => {
                    let cause = format!("may be that of {}", self.list(rows, " or "));
                    matches.doubt(one, rows, &cause, "Put the student's id in its name.");
                }
                Claim::Student(_, rows) | Claim::Group(rows) if is_contested(rows) => {
                    let cause =
                        format!("may be that of {}, but so may another", self.list(rows, " and "));
                    matches.doubt(one, rows, &cause, TWICE);
                }
                Claim::Student(_, rows) => self.assign(one, rows.clone(), &mut matches),
                Claim::Group(rows) => {
                    let free = rows.iter().copied().filter(|&row| matches.is_free(row)).collect();
                    self.assign(one, free, &mut matches);
                }
                Claim::StudentOrGroup(rows) => {
                    matches.doubt(one, rows, "has the name of both a student and a group", BOTH);
                }
                Claim::Anonymous => {
                    matches.has_anonymous = true;
                    one.remarks.push(ANONYMOUS.to_owned());
                }
                Claim::Nobody => matches.strays.push(at),
            }
        }
        let unknown = class.submissions.iter().filter(|one| one.rows.is_empty());
        let unknown = unknown.map(|one| one.student.clone()).collect();
        let missing = self.add_absent(class, &index, &matches);
        Enrolment { missing, unknown }
    }

    fn assign(&self, one: &mut Submission, rows: Rows, matches: &mut Matches) {
        for row in rows.iter().map(|&row| &self.rows[row]) {
            one.timing.is_marked |= row.timing.is_marked;
            one.timing.submitted = row.timing.submitted.or(one.timing.submitted);
            one.timing.extensions.extend(&row.timing.extensions);
            if let (Some(time), None) = (&row.unread_time, one.timing.submitted) {
                one.remarks.push(format!("The roster's time `{time}` could not be read."));
            }
        }
        matches.taken.extend(&rows);
        one.rows = rows.into_iter().collect();
    }

    fn list(&self, rows: &Rows, separator: &str) -> String {
        let students: Vec<_> = rows.iter().map(|&row| self.description(&self.rows[row])).collect();
        abbreviate(&students.join(separator), 300)
    }
}

const TWICE: &str = "Remove or rename the one that should not count.";
const BOTH: &str = "If it is the group's, put `group` before its name. If the work is not done in \
                    groups, remove the roster's column of groups.";
const ANONYMOUS: &str = "The name of this submission does not tell whose it is, so no row of the \
                         roster gets it. If marking is anonymous, download again once the names \
                         are shown, or use Moodle's grading worksheet as the roster. Otherwise \
                         name the file after a student.";

impl Matches {
    fn doubt(&mut self, one: &mut Submission, rows: &Rows, cause: &str, advice: &str) {
        one.remarks
            .push(format!("This submission {cause}, so no row of the roster gets it. {advice}"));
        for &row in rows {
            self.doubts.entry(row).or_default().push(one.student.clone());
        }
    }

    pub(super) fn is_free(&self, row: usize) -> bool {
        !self.taken.contains(&row) && !self.doubts.contains_key(&row)
    }
}

impl Claim {
    /// Whether a claim, which may be this one, wants the same rows. A name that several students
    /// share does not compete with a surer clue, such as an id.
    fn competes_with(&self, other: &Claim) -> bool {
        match (self, other) {
            (Claim::Student(clue, rows), Claim::Student(its_clue, its_rows)) => {
                rows.is_subset(its_rows) && (its_rows.len() == 1 || clue == its_clue)
            }
            _ => self == other,
        }
    }
}

/// Where a name such as `1` is both a student's id and a group's number, the rest of the class
/// decides, if all of it is named in one of the two ways.
fn claims(index: &Index, class: &mut [Submission]) -> Vec<Claim> {
    let found: Vec<_> = class.iter().map(|one| (index.student(one), index.group(one))).collect();
    let by_groups = found.iter().any(|(student, group)| student.is_none() && !group.is_empty());
    let is_member = |rows: &Rows| rows.iter().any(|&row| index.teammates(row).len() > 1);
    let by_students = found.iter().any(|(student, group)| {
        group.is_empty()
            && student.as_ref().is_some_and(|(clue, rows)| *clue == Clue::Id && is_member(rows))
    });
    let taken_for = |owner: &str| {
        format!(
            "This submission has the name of both a student and a group. It counts as the \
             {owner}'s, because other submissions are named after a {owner}."
        )
    };
    let claim = |one: &mut Submission, student: Option<(Clue, Rows)>, group: Rows| match student {
        None if !group.is_empty() => Claim::Group(group),
        None if index.is_anonymous(one) => Claim::Anonymous,
        None => Claim::Nobody,
        Some((clue, rows)) if group.is_empty() || rows == group => Claim::Student(clue, rows),
        // Canvas gives a group's file the group's name and one member's number.
        Some((Clue::Number, rows)) if rows.is_subset(&group) => Claim::Group(group),
        Some((Clue::Number, rows)) => Claim::Student(Clue::Number, rows),
        Some((clue, rows)) => match (by_students, by_groups) {
            (true, false) => {
                one.remarks.push(taken_for("student"));
                Claim::Student(clue, rows)
            }
            (false, true) => {
                one.remarks.push(taken_for("group"));
                Claim::Group(group)
            }
            _ => Claim::StudentOrGroup(&rows | &group),
        },
    };
    class.iter_mut().zip(found).map(|(one, (student, group))| claim(one, student, group)).collect()
}
