//! What went wrong and where, as data, and the one place that turns it into text.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use serde::Serialize;

use crate::{Position, Source, Span, printable};

/// The sort of a diagnostic, which decides the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Category {
    /// Worth a look, but nothing failed.
    Warning,
    /// No rule applies, or an exception was not caught.
    Runtime,
    /// Wrong usage, an unreadable file, an invalid specification or a missing toolchain.
    Usage,
    /// The text is not a program of its language.
    Syntax,
    /// A static check rejects the program.
    Type,
    /// A limit was reached.
    Limit,
}

impl Category {
    /// The exit status of a command that ends with such a diagnostic.
    pub fn status(self) -> u8 {
        match self {
            Category::Warning => 0,
            Category::Runtime => 1,
            Category::Usage => 2,
            Category::Syntax => 3,
            Category::Type => 4,
            Category::Limit => 5,
        }
    }

    fn level(self) -> Level<'static> {
        match self {
            Category::Warning => Level::WARNING,
            Category::Usage | Category::Type => Level::ERROR,
            Category::Runtime => Level::ERROR.with_name("run-time error"),
            Category::Syntax => Level::ERROR.with_name("syntax error"),
            Category::Limit => Level::ERROR.with_name("limit reached"),
        }
    }
}

/// A remark on a place in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    /// The place.
    pub span: Span,
    /// The remark.
    pub text: String,
}

/// A message for the user: the cause, its places, and the next step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Its sort.
    pub category: Category,
    /// The cause, in one line.
    pub message: String,
    /// The places involved, the main one first.
    pub labels: Vec<Label>,
    /// Background, such as the rule that failed.
    pub notes: Vec<String>,
    /// What to do next.
    pub help: Option<String>,
}

/// A diagnostic with lines and columns in place of spans, for JSON output.
#[derive(Debug, Serialize)]
pub struct Located<'a> {
    kind: Category,
    message: &'a str,
    labels: Vec<LocatedLabel<'a>>,
    notes: &'a [String],
    help: Option<&'a str>,
}

#[derive(Debug, Serialize)]
struct LocatedLabel<'a> {
    file: &'a str,
    #[serde(flatten)]
    position: Position,
    end: Position,
    text: &'a str,
}

impl Diagnostic {
    /// A diagnostic with nothing but its cause.
    pub fn new(category: Category, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            category,
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            help: None,
        }
    }

    /// Adds a place. The first is the main one.
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.labels.push(Label { span, text: text.into() });
        self
    }

    /// Adds background.
    pub fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    /// Sets the next step.
    pub fn help(mut self, help: impl Into<String>) -> Diagnostic {
        self.help = Some(help.into());
        self
    }

    /// The message with its source excerpts, ending in a newline.
    pub fn render(&self, sources: &[Source], colour: bool) -> String {
        let mut group =
            Group::with_title(self.category.level().primary_title(printable(&self.message)));
        let mut files: Vec<&Source> = sources.iter().collect();
        files.sort_by_key(|file| self.labels.iter().position(|label| file.contains(label.span)));
        group = group.elements(files.into_iter().filter_map(|file| self.excerpt(file)));
        group = group.elements(self.notes.iter().map(|note| Level::NOTE.message(printable(note))));
        group = group.elements(self.help.iter().map(|help| Level::HELP.message(printable(help))));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.term_width(100).render(&[group]) + "\n"
    }

    /// The same facts for a program to read.
    pub fn locate<'a>(&'a self, sources: &'a [Source]) -> Located<'a> {
        let locate = |label: &'a Label| {
            let file = sources.iter().find(|file| file.contains(label.span))?;
            Some(LocatedLabel {
                file: file.name(),
                position: file.position(label.span),
                end: file.position(Span { start: label.span.end, ..label.span }),
                text: &label.text,
            })
        };
        Located {
            kind: self.category,
            message: &self.message,
            labels: self.labels.iter().filter_map(locate).collect(),
            notes: &self.notes,
            help: self.help.as_deref(),
        }
    }

    fn excerpt<'a>(
        &self,
        file: &'a Source,
    ) -> Option<Snippet<'a, annotate_snippets::Annotation<'a>>> {
        let here = self.labels.iter().enumerate().filter(|(_, label)| file.contains(label.span));
        let annotations: Vec<_> = here
            .map(|(index, label)| {
                let kind =
                    if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                let text = Some(printable(&label.text)).filter(|text| !text.is_empty());
                kind.span(file.range(label.span)).label(text)
            })
            .collect();
        (!annotations.is_empty()).then(|| {
            Snippet::source(file.text()).path(printable(file.name())).annotations(annotations)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn carets_stand_under_wide_characters() {
        let source = Source::new("a.let", "합 + 곱");
        let diagnostic =
            Diagnostic::new(Category::Runtime, "no value").label(source.span(6..9), "here");
        let expected =
            "run-time error: no value\n --> a.let:1:5\n  |\n1 | 합 + 곱\n  |      ^^ here\n";
        assert_eq!(diagnostic.render(&[source], false), expected);
    }

    #[test]
    fn users_text_cannot_steer_the_terminal() {
        let source = Source::new("\x1b[1m", "\x1b[2J");
        let diagnostic =
            Diagnostic::new(Category::Syntax, "\x1b").label(source.span(0..1), "\x1b").help("\x1b");
        assert!(!diagnostic.render(&[source], false).contains('\x1b'));
    }
}
