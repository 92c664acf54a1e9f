//! Reads the names that Canvas, Moodle, Blackboard and GitHub Classroom give in their downloads.

use super::canvas::{self, Users};
use crate::late::Moment;

/// Who a download says that a student is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Account {
    /// The name of a folder or file, which may be anything.
    Plain(String),
    /// The sortable name and the user id. There is no id under anonymous grading, or if it is unclear.
    Canvas { name: String, id: Option<String> },
    /// The name of a student or group, and its number in this assignment.
    Moodle { name: String, number: Option<String> },
    /// The assignment's title and the user name, joined by `_`, which both may also contain.
    Blackboard { head: String },
}

impl Account {
    /// The name with all that tells its bearer from a namesake.
    pub(super) fn full_name(&self) -> Option<String> {
        match self {
            Account::Plain(_) => None,
            Account::Canvas { name, id: number } | Account::Moodle { name, number } => {
                Some(format!("{name}_{}", number.as_ref()?))
            }
            Account::Blackboard { head } => Some(head.clone()),
        }
    }
}

/// What the name of one file or folder of a download says.
#[derive(Clone, Debug)]
pub(super) struct Label {
    pub(super) account: Account,
    /// The student's own name for the file. It is empty for a folder and for a receipt.
    pub(super) own: String,
    pub(super) is_late: bool,
    /// Canvas numbers files as they are uploaded.
    pub(super) upload: u64,
    /// Blackboard's time of the attempt.
    pub(super) time: Option<Moment>,
}

impl Label {
    pub(super) fn parse(name: &str, users: &Users) -> Option<Label> {
        moodle(name).or_else(|| blackboard(name)).or_else(|| canvas::label(name, users))
    }

    pub(super) fn new(account: Account, own: &str) -> Label {
        Label { account, own: own.into(), is_late: false, upload: 0, time: None }
    }
}

/// `Full Name_123_assignsubmission_file`, then `_` and the file's name unless it is a folder.
fn moodle(name: &str) -> Option<Label> {
    let (head, rest) = name.split_once("_assignsubmission_")?;
    let own = rest.split_once(['_', '\\']).map_or("", |(_plugin, own)| own);
    let (name, number) = match head.rsplit_once('_') {
        Some((name, number)) if is_number(number) => (name, Some(number.to_owned())),
        _ => (head.trim_end_matches('_'), None),
    };
    Some(Label::new(Account::Moodle { name: name.trim().to_owned(), number }, own))
}

/// Whether this is what Moodle calls everyone under blind marking.
pub(crate) fn is_participant(name: &str) -> bool {
    ["Participant", "Participante", "Teilnehmer/in", "Teilnehmerin", "참가자", "참여자"]
        .contains(&name)
}

/// `Title_user_attempt_2026-03-01-23-59-07`, then `_` and the file's name, or `.txt` for a receipt.
fn blackboard(name: &str) -> Option<Label> {
    const STAMP: &str = "0000-00-00-00-00-00";
    name.match_indices('_').find_map(|(at, _)| {
        let (stamp, rest) = name[at + 1..].split_at_checked(STAMP.len())?;
        let shape = stamp.chars().map(|c| if c.is_ascii_digit() { '0' } else { c });
        let (head, attempt) = name[..at].rsplit_once('_').filter(|_| shape.eq(STAMP.chars()))?;
        let own = if rest == ".txt" { "" } else { rest.strip_prefix('_')? };
        // The word may be translated.
        let is_word = attempt.chars().all(|c| c.is_alphabetic() || c == ' ');
        let account = Account::Blackboard { head: head.to_owned() };
        let time = Some(Moment::parse(stamp).ok()?);
        (is_word && head.contains('_')).then(|| Label { time, ..Label::new(account, own) })
    })
}

/// What to cut from the folders of GitHub Classroom, `SLUG-submissions/PREFIX-username`.
pub(super) fn classroom_prefix(parent: &str, folders: &[&str]) -> Option<String> {
    let slug = format!("{}-", parent.strip_suffix("-submissions")?);
    let fits = |prefix: &str, starts: fn(char) -> bool| {
        let mut users = folders.iter().map(|folder| folder.strip_prefix(prefix));
        !folders.is_empty() && users.all(|user| user.is_some_and(|user| user.starts_with(starts)))
    };
    if fits(&slug, char::is_alphanumeric) {
        return Some(slug);
    }
    // Student numbers such as 2026-12345, and `student-1`, have a common start too.
    let prefix = common_prefix(folders, '-').filter(|_| folders.len() > 1)?;
    (prefix.contains(char::is_alphabetic) && fits(prefix, char::is_alphabetic))
        .then(|| prefix.to_owned())
}

/// The longest start of all the names that ends in `separator`.
pub(super) fn common_prefix<'a>(names: &[&'a str], separator: char) -> Option<&'a str> {
    let first = names.first()?;
    let mut prefixes = first.rmatch_indices(separator).map(|(at, _)| &first[..=at]);
    prefixes.find(|prefix| names.iter().all(|name| name.starts_with(prefix) && name != prefix))
}

pub(super) fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
