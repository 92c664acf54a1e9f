//! Turns what each account of a download handed in into a submission. The last attempt counts.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use indexmap::IndexMap;

use super::Submission;
use super::choice::{self, Wanted};
use super::listing::{Entry, Kind};
use super::naming::{Account, Label, common_prefix, is_number, is_participant};

/// One file or folder of a download.
pub(super) struct Piece {
    pub(super) label: Label,
    /// Under the student's own name for it.
    pub(super) entry: Entry,
    /// The file or folder that bears the label.
    pub(super) place: PathBuf,
}

pub(super) fn submissions(
    accounts: IndexMap<Account, Vec<Piece>>,
    wanted: &Wanted,
) -> Vec<Submission> {
    let heads = accounts.keys().filter_map(|account| match account {
        Account::Blackboard { head } => Some(head.as_str()),
        _ => None,
    });
    let title = common_prefix(&heads.collect::<Vec<_>>(), '_').map(str::to_owned);
    let submission = |(account, mut pieces): (Account, Vec<Piece>)| {
        let student = student(&account, title.as_deref(), &pieces);
        let remark = match account {
            Account::Canvas { .. } => drop_replaced(&mut pieces, wanted),
            _ => drop_earlier(&mut pieces),
        };
        let Piece { label, place, .. } = &pieces[0];
        let (submitted, place) = (label.time, place.clone());
        let is_marked = pieces.iter().any(|piece| piece.label.is_late);
        let entries = pieces.into_iter().map(|piece| piece.entry).collect();
        let mut one = choice::submission(student, place, entries, wanted);
        one.remarks.extend(remark);
        (one.timing.submitted, one.timing.is_marked) = (submitted, is_marked);
        Submission { account, ..one }
    };
    accounts.into_iter().map(submission).collect()
}

fn student(account: &Account, title: Option<&str>, pieces: &[Piece]) -> String {
    match account {
        Account::Moodle { name, number: Some(number) } if is_participant(name) => {
            format!("{name}_{number}")
        }
        Account::Plain(name) | Account::Canvas { name, .. } | Account::Moodle { name, .. } => {
            name.clone()
        }
        Account::Blackboard { head } => {
            let on_receipt = pieces.iter().find_map(|piece| user_on_receipt(piece, head));
            let after_title = title.and_then(|title| head.strip_prefix(title));
            let guess = after_title.or(head.rsplit('_').next()).unwrap_or(head);
            on_receipt.unwrap_or_else(|| guess.to_owned())
        }
    }
}

/// A receipt opens with `Name: Jane Doe (jdoe)`, in some language.
fn user_on_receipt(piece: &Piece, head: &str) -> Option<String> {
    let (Kind::File(location), "") = (&piece.entry.kind, piece.entry.path.as_str()) else {
        return None;
    };
    let bytes = location.read().ok()?;
    let line = String::from_utf8_lossy(bytes.split(|&byte| byte == b'\n').next()?).into_owned();
    let (_, user) = line.trim_end().strip_suffix(')')?.rsplit_once('(')?;
    head.ends_with(&format!("_{user}")).then(|| user.to_owned())
}

/// Keeps the files of the attempt with the latest time.
fn drop_earlier(pieces: &mut Vec<Piece>) -> Option<String> {
    let times: BTreeSet<_> = pieces.iter().filter_map(|piece| piece.label.time).collect();
    let last = *times.last().filter(|_| times.len() > 1)?;
    pieces.retain(|piece| piece.label.time == Some(last));
    Some(format!("Of {} attempts the last counts, that of {last}.", times.len()))
}

/// Keeps the last upload of each file. Canvas calls a second `a.ml` `a-1.ml`.
fn drop_replaced(pieces: &mut Vec<Piece>, wanted: &Wanted) -> Option<String> {
    let is_work = |piece: &Piece| wanted.may_hold_solution(&piece.entry);
    // `ex-1.ml` and `ex-2.ml` may be two exercises, unless there is an `ex.ml` or should be one.
    let original = |piece: &Piece| {
        let own = &piece.label.own;
        let is_known = |name: &String| {
            wanted.is_expected(name) || pieces.iter().any(|other| other.label.own == *name)
        };
        let name = without_number(own).filter(|name| is_known(name) && !wanted.is_expected(own));
        name.unwrap_or_else(|| own.clone())
    };
    let originals: Vec<_> = pieces.iter().map(original).collect();
    let mut last: HashMap<&str, u64> = HashMap::new();
    for (piece, original) in pieces.iter().zip(&originals) {
        let upload = last.entry(original).or_default();
        *upload = piece.label.upload.max(*upload);
    }
    let is_late = pieces.iter().any(|piece| piece.label.is_late && is_work(piece));
    let has_work = pieces.iter().any(is_work);
    let mut replaced = Vec::new();
    let mut kept = Vec::new();
    for (piece, original) in pieces.drain(..).zip(&originals) {
        let counts = match is_late {
            true => piece.label.is_late,
            false => !(has_work && piece.label.is_late),
        };
        let is_last = piece.label.upload == last[original.as_str()];
        if !(counts && is_last) && is_work(&piece) {
            replaced.push(format!("{} (upload {})", piece.label.own, piece.label.upload));
        }
        kept.push((counts && is_last, piece));
    }
    let keeps_any = kept.iter().any(|(keeps, _)| *keeps);
    pieces.extend(kept.into_iter().filter(|(keeps, _)| *keeps || !keeps_any).map(|(_, one)| one));
    let remark = format!("The last attempt counts, and not {}.", replaced.join(", "));
    (keeps_any && !replaced.is_empty()).then_some(remark)
}

/// `a.ml` for `a-1.ml` and `a (1).ml`.
pub(super) fn without_number(name: &str) -> Option<String> {
    let (stem, extension) = name.rsplit_once('.')?;
    let (base, number) = match stem.strip_suffix(')') {
        Some(stem) => stem.rsplit_once('(')?,
        None => stem.rsplit_once('-')?,
    };
    (is_number(number) && number.len() < 3).then(|| format!("{}.{extension}", base.trim_end()))
}
