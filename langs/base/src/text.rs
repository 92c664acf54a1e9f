//! Helpers for wording messages.

use std::fmt::{self, Display, Write};

/// The candidate that `word` is most likely a misspelling of.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = word.chars().count();
    let lower = word.to_lowercase();
    // Any one-letter name is one edit from any other, so those match only by case.
    let allowed = if length < 3 { 0 } else { length.div_ceil(4).min(3) };
    candidates
        .into_iter()
        .filter(|&candidate| {
            candidate != word && candidate.chars().count().abs_diff(length) <= allowed
        })
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

/// At most `length` characters of the text, ending in `…` if some were cut.
pub fn abbreviate(text: &str, length: usize) -> String {
    match text.chars().nth(length) {
        None => text.to_owned(),
        Some(_) => text.chars().take(length.saturating_sub(1)).chain(['…']).collect(),
    }
}

/// Like [`abbreviate`], but stops printing at the cut, so the whole may be of any size.
pub fn brief(whole: &impl Display, length: usize) -> String {
    struct Bounded(String, usize);
    impl Write for Bounded {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0.push_str(text);
            if self.0.len() > self.1 { Err(fmt::Error) } else { Ok(()) }
        }
    }
    let mut start = Bounded(String::new(), length.saturating_mul(char::MAX.len_utf8()));
    // An error only says that the cut was reached.
    let _ = write!(start, "{whole}");
    abbreviate(&start.0, length)
}

/// The text with an escape for each character that could steer a terminal. Newlines and tabs stay.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        let reorders = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if reorders || (c.is_control() && c != '\n' && c != '\t') {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// The parts, with `separator` between them.
pub fn join(parts: impl IntoIterator<Item = String>, separator: &str) -> String {
    Vec::from_iter(parts).join(separator)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_only_what_is_close() {
        assert_eq!(nearest("lenght", ["left", "length"]), Some("length"));
        assert_eq!(nearest("x", ["y"]), None);
        assert_eq!(nearest("X", ["y", "x"]), Some("x"));
    }

    #[test]
    fn cuts_by_characters() {
        assert_eq!(abbreviate("가나다라", 3), "가나…");
        assert_eq!(abbreviate("가나다", 3), "가나다");
    }

    #[test]
    fn escapes_control_sequences() {
        assert_eq!(printable("a\x1b[2J\n"), "a\\u{1b}[2J\n");
    }
}
