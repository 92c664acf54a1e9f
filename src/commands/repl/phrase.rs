//! Where a phrase ends, in the same way for every language.

use plkit_base::{Category, Diagnostic, Source, Span, comment_length, unclosed_comment};

use super::Session;

/// What a parser makes of a text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    Complete,
    /// It merely ends too soon.
    Unfinished,
    /// No further line can mend it.
    Wrong,
}

impl Reading {
    /// Every parser blames the end of a text by an empty span, and a token by its own.
    pub(super) fn of(error: Option<&Diagnostic>) -> Reading {
        let Some(error) = error.filter(|error| error.category == Category::Syntax) else {
            return Reading::Complete;
        };
        let is_at_end = error.labels.first().is_some_and(|it| it.span.start == it.span.end);
        Reading::failed(is_at_end || error.message == unclosed_comment(Span::default()).message)
    }

    pub(super) fn failed(is_unfinished: bool) -> Reading {
        if is_unfinished { Reading::Unfinished } else { Reading::Wrong }
    }
}

pub(super) fn source(text: &str) -> Source {
    Source::new("<phrase>", text)
}

/// The text to evaluate, or to report the error of. There is none while more lines may help.
pub(super) fn ended<'t>(text: &'t str, session: &dyn Session, must_end: bool) -> Option<&'t str> {
    let read = |text| if is_blank(text) { Reading::Complete } else { session.read(&source(text)) };
    match (read(text), without_terminator(text)) {
        (Reading::Complete, _) => Some(text),
        (_, Some(bare)) if read(bare) == Reading::Complete => Some(bare),
        // In `(print 1;` the `;` joins two expressions.
        (Reading::Unfinished, _) if !must_end => None,
        (Reading::Wrong, Some(bare)) => Some(bare),
        _ => Some(text),
    }
}

/// The text before a final `;` or `;;`.
fn without_terminator(text: &str) -> Option<&str> {
    let is_final = |&(at, _): &(usize, &str)| {
        let rest = &text[at + 1..];
        let rest = after_comments(rest.strip_prefix(';').unwrap_or(rest));
        rest.is_empty() || rest.starts_with("//") && !rest.trim_end().contains('\n')
    };
    text.match_indices(';').find(is_final).map(|(at, _)| &text[..at])
}

pub(super) fn is_blank(text: &str) -> bool {
    after_comments(text).is_empty()
}

fn after_comments(text: &str) -> &str {
    let mut rest = text.trim_start();
    while let Some(length) = rest.strip_prefix("(*").and_then(|it| comment_length(it, |_| true)) {
        rest = rest[2 + length..].trim_start();
    }
    rest
}
