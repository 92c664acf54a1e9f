//! Source files and places in them.

use serde::Serialize;

/// A stretch of source text, as byte offsets.
///
/// The files of one program share one range of offsets (see [`Source::after`]), so a span also
/// tells which file it is in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
pub struct Span {
    /// The first byte.
    pub start: u32,
    /// One past the last byte.
    pub end: u32,
}

impl Span {
    /// The smallest span that covers both.
    pub fn to(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

/// A line and a column in characters, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Position {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

/// A decoded file, with the name that messages give it.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    base: u32,
}

impl Source {
    /// The first or only file of a program.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source { name: name.into(), text: text.into(), base: 0 }
    }

    /// Moves this file's offsets past those of `previous`.
    pub fn after(self, previous: &Source) -> Source {
        Source { base: previous.end().saturating_add(1), ..self }
    }

    /// The name that messages give the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The span of a range of [`Source::text`].
    pub fn span(&self, range: std::ops::Range<usize>) -> Span {
        let offset = |at| self.base.saturating_add(u32::try_from(at).unwrap_or(u32::MAX));
        Span { start: offset(range.start), end: offset(range.end) }
    }

    /// Whether the span starts in this file.
    pub fn contains(&self, span: Span) -> bool {
        (self.base..=self.end()).contains(&span.start)
    }

    /// The text under a span.
    pub fn slice(&self, span: Span) -> &str {
        &self.text[self.range(span)]
    }

    /// Each line, with its span.
    pub fn lines(&self) -> Vec<(Span, &str)> {
        let mut start = 0;
        let locate = |line| {
            let end = start + str::len(line);
            (self.span(std::mem::replace(&mut start, end)..end), line)
        };
        self.text.split_inclusive('\n').map(locate).collect()
    }

    /// Where a span starts.
    pub fn position(&self, span: Span) -> Position {
        let before = &self.text[..self.range(span).start];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        Position {
            line: before.matches('\n').count() + 1,
            column: before[line_start..].chars().count() + 1,
        }
    }

    /// The range of the text under a span, clamped to whole characters of this file.
    pub(crate) fn range(&self, span: Span) -> std::ops::Range<usize> {
        let local = |at: u32| self.text.floor_char_boundary(at.saturating_sub(self.base) as usize);
        local(span.start)..local(span.end.max(span.start))
    }

    fn end(&self) -> u32 {
        self.span(0..self.text.len()).end
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters() {
        let source = Source::new("a", "1 +\n합계 x");
        let x = source.span(11..12);
        assert_eq!(source.slice(x), "x");
        assert_eq!(source.position(x), Position { line: 2, column: 4 });
    }

    #[test]
    fn a_span_belongs_to_one_file() {
        let first = Source::new("a", "one");
        let second = Source::new("b", "two").after(&first);
        let span = second.span(0..3);
        assert!(second.contains(span) && !first.contains(span));
        assert_eq!(second.slice(span), "two");
    }
}
