//! Forms of names, ids and titles in which two spellings of the same one are equal.

use unicode_normalization::UnicodeNormalization;

/// The letters and digits of a text, in lower case.
pub(crate) fn squash(text: &str) -> String {
    text.nfkc().flat_map(char::to_lowercase).filter(|c| c.is_alphanumeric()).collect()
}

/// A title or a group's name without case, punctuation and leading zeros. Numbers stay apart:
/// `HW 03` is `hw3`, but `HW 1.1` is not `HW 11`, and `HW 3+` is not `HW 3`.
pub(crate) fn key(text: &str) -> String {
    let text: Vec<char> = text.nfkc().flat_map(char::to_lowercase).collect();
    let mut key = String::new();
    for run in text.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            key.extend(key.ends_with(|c: char| c.is_ascii_digit()).then_some('.'));
            key.extend(&run[run.iter().position(|&c| c != '0').unwrap_or(run.len() - 1)..]);
        } else {
            key.extend(run.iter().filter(|c| c.is_alphanumeric() || "+*#".contains(**c)));
        }
    }
    key
}

/// An id without what a spreadsheet or a typist changes: case, and a number's zeros and hyphens.
pub(super) fn id(text: &str) -> String {
    let digits = text.strip_suffix(".0").unwrap_or(text).replace(['-', ',', ' '], "");
    match digits.parse::<u128>() {
        Ok(number) => number.to_string(),
        Err(_) => text.to_lowercase(),
    }
}

/// A name, squashed, with each of its words first: `Doe, Jane` is also `Jane Doe`.
pub(super) fn orders(name: &str) -> Vec<String> {
    let words: Vec<_> = name.split([' ', ',']).filter(|word| !word.is_empty()).take(12).collect();
    (0..words.len()).map(|at| squash(&[&words[at..], &words[..at]].concat().concat())).collect()
}
