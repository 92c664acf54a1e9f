//! Reads the names in Canvas's downloads: `NAME_USER_UPLOAD_FILE`, perhaps with `LATE_` after `NAME_`.
//!
//! A group's name and a file's name may both hold numbers between underscores. So
//! `team_1_101_900_a.ml` may be `a.ml` of the group `team_1`, handed in by user 101, or `900_a.ml`
//! of user 1. The roster decides where there is one.

use std::collections::HashMap;

use super::naming::{Account, Label, is_number};
use crate::roster::squash;

/// The users of a Canvas roster: for each id, the squashed spellings of the name.
pub(crate) type Users = HashMap<String, Vec<String>>;

/// One way to read a name.
struct Reading<'a> {
    name: String,
    id: &'a str,
    label: Label,
}

pub(super) fn label(file: &str, users: &Users) -> Option<Label> {
    let words: Vec<&str> = file.split('_').collect();
    let anonymous = |id| Account::Canvas { name: format!("anon_{id}"), id: None };
    match words[..] {
        ["LATE", "anon", id, ref rest @ ..] | ["anon", "LATE", id, ref rest @ ..] => {
            return upload(anonymous(id), true, rest);
        }
        ["anon", id, ref rest @ ..] => return upload(anonymous(id), false, rest),
        _ => {}
    }
    let readings: Vec<Reading> = (1..words.len()).filter_map(|at| reading(&words, at)).collect();
    let listed: Vec<&Reading> = readings.iter().filter(|it| users.contains_key(it.id)).collect();
    let by_name = listed.iter().copied().find(|it| users[it.id].contains(&squash(&it.name)));
    let by_mark = readings.iter().find(|it| it.label.is_late && file.contains("_LATE_"));
    let chosen = match (by_name.or(by_mark), &listed[..]) {
        (Some(reading), _) | (None, &[reading]) => reading,
        (None, []) => likeliest(&readings)?,
        // It may be either user's, so it gets neither's id.
        (None, [.., last]) => {
            let account = Account::Canvas { name: format!("{}_{}", last.name, last.id), id: None };
            return Some(Label { account, ..last.label.clone() });
        }
    };
    Some(chosen.label.clone())
}

/// The reading in which the word at this position is the user's id.
fn reading<'a>(words: &[&'a str], at: usize) -> Option<Reading<'a>> {
    let id = Some(words[at]).filter(|id| is_number(id))?;
    let is_late = at > 1 && words[at - 1].eq_ignore_ascii_case("late");
    let name = words[..at - usize::from(is_late)].join("_");
    let is_sortable = |c: char| !c.is_ascii() || matches!(c, 'a'..='z' | '0'..='9' | '-' | '_');
    if name.is_empty() || !name.chars().all(is_sortable) {
        return None;
    }
    let account = Account::Canvas { name: name.clone(), id: Some(id.to_owned()) };
    Some(Reading { name, id, label: upload(account, is_late, &words[at + 1..])? })
}

/// A group's number has one or two digits, and a user's id nearly always has more.
fn likeliest<'a>(readings: &'a [Reading<'a>]) -> Option<&'a Reading<'a>> {
    let is_long = |word: &str| is_number(word) && word.len() > 2;
    let mut likely = readings.iter().filter(|it| !it.name.split('_').skip(1).any(is_long));
    likely.clone().find(|it| is_long(it.id)).or(likely.next())
}

/// Reads what follows the user's id. A text or a link has no upload number.
fn upload(account: Account, is_late: bool, rest: &[&str]) -> Option<Label> {
    match rest {
        [own @ ("text.html" | "link.html")] => Some(Label { is_late, ..Label::new(account, own) }),
        [upload, own @ ..] if is_number(upload) && !own.is_empty() => {
            let upload = upload.parse().ok()?;
            Some(Label { is_late, upload, ..Label::new(account, &own.join("_")) })
        }
        _ => None,
    }
}
