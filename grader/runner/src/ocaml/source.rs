//! A submission's text, and the few changes with which the compiler gets to see it.
//!
//! No change moves a line, so the compiler's messages keep the student's line numbers.

use std::collections::HashSet;
use std::ops::Range;

use plkit_base::Name;

use super::items::{Item, Role, items};
use super::tokens::{Kind, Token, tokens};

pub(crate) struct Source<'a> {
    text: &'a str,
    pub(crate) tokens: Vec<Token<'a>>,
    items: Vec<Item>,
    /// For each item, whether it is left out.
    skipped: Vec<bool>,
    /// Whether each item tells the grader when it is reached.
    pub(super) marked: bool,
    /// Whether each declaration opens a module that holds the rest of the file. A type may then
    /// be declared twice, which the interactive toplevel allows and the compiler does not.
    pub(super) nested: bool,
    /// Whether each character of the text stands for one byte of the file.
    pub(super) is_latin1: bool,
}

/// The text for the compiler.
pub(crate) struct Rendered {
    pub(super) text: String,
    /// What must follow the text, and any code appended to it.
    pub(super) closing: String,
    /// The offset in the text of each item.
    starts: Vec<usize>,
}

impl<'a> Source<'a> {
    pub(crate) fn new(text: &'a str) -> Source<'a> {
        let tokens = tokens(text);
        let items = items(text, &tokens);
        let skipped = items.iter().map(|item| item.role == Role::Directive).collect();
        Source { text, tokens, items, skipped, marked: false, nested: false, is_latin1: false }
    }

    /// Whether the last part of a name such as `Env.empty` occurs outside comments and strings.
    pub(super) fn mentions(&self, name: &str) -> bool {
        self.tokens.iter().any(|token| token.text == unqualified(name))
    }

    pub(super) fn line(&self, item: usize) -> usize {
        let start = self.items.get(item).map_or(0, |item| self.span(item).start);
        self.text[..start].matches('\n').count() + 1
    }

    /// Leaves out an item, and tells whether that was possible.
    pub(super) fn skip(&mut self, item: usize) -> bool {
        self.items.get(item).is_some_and(|item| item.role == Role::Value)
            && !std::mem::replace(&mut self.skipped[item], true)
    }

    /// Leaves out each later item that cannot matter to `wanted`, and tells whether any was.
    pub(super) fn skip_tests_after(&mut self, first: usize, wanted: &[Name]) -> bool {
        let mut needed: HashSet<&str> = wanted.iter().map(|name| unqualified(name)).collect();
        let mut any = false;
        for index in (first + 1..self.items.len()).rev() {
            let tokens = &self.tokens[self.items[index].tokens.clone()];
            let assigns = tokens.iter().any(|token| matches!(token.text, ":=" | "<-" | "Hashtbl"));
            if self.items[index].role != Role::Value
                || assigns
                || may_bind(tokens).any(|name| needed.contains(name))
            {
                needed.extend(tokens.iter().map(|token| token.text));
            } else {
                any |= !std::mem::replace(&mut self.skipped[index], true);
            }
        }
        any
    }

    pub(crate) fn render(&self) -> Rendered {
        let (mut text, mut closing, mut starts) = (String::new(), String::new(), Vec::new());
        let mut copied = 0;
        for (index, item) in self.items.iter().enumerate() {
            let span = self.span(item);
            text.push_str(&self.text[copied..span.start]);
            copied = span.start;
            starts.push(text.len());
            if self.skipped[index] {
                let blank = |byte| if byte == b'\n' { '\n' } else { ' ' };
                text.extend(self.text[span.clone()].bytes().map(blank));
                copied = span.end;
                continue;
            }
            if self.nested && item.role == Role::Declaration && !item.inner {
                text.push_str("module Rest_of_file = struct ");
                closing.push_str("\nend");
            }
            if self.marked {
                text.push_str(&format!(";; let _ = Plkit_support.reach {index} ;; "));
            }
        }
        text.push_str(&self.text[copied..]);
        Rendered { text, closing, starts }
    }

    /// What the compiler gets of a rendered text.
    pub(super) fn bytes(&self, rendered: &Rendered) -> Vec<u8> {
        match self.is_latin1 {
            true => rendered.text.chars().map(|c| c as u8).collect(),
            false => rendered.text.clone().into_bytes(),
        }
    }

    fn span(&self, item: &Item) -> Range<usize> {
        self.tokens[item.tokens.start].start..self.tokens[item.tokens.end - 1].span().end
    }
}

impl Rendered {
    /// The item at a place that the compiler names.
    pub(super) fn item_at(&self, line: usize, column: usize) -> Option<usize> {
        let before = self.text.split_inclusive('\n').take(line.checked_sub(1)?);
        let offset = before.map(str::len).sum::<usize>() + column;
        self.starts.iter().rposition(|&start| start <= offset)
    }
}

/// A file's text, and whether it was read as Latin-1.
///
/// To the compiler a file is bytes. So one that is in no encoding which we know reaches it as it
/// is, and `'é'` stays one character.
pub(super) fn decode(bytes: &[u8]) -> (String, bool) {
    match plkit_base::decode(bytes) {
        Ok(text) => (text, false),
        Err(damaged_utf16) if bytes.contains(&0) => (damaged_utf16.lossy, false),
        Err(_) => {
            let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
            let text: String = bytes.iter().copied().map(char::from).collect();
            (plkit_base::decode(text.as_bytes()).unwrap_or(text), true)
        }
    }
}

/// Code on one line.
pub(super) fn without_comments(text: &str) -> String {
    let (mut line, mut end) = (String::new(), 0);
    for token in tokens(text) {
        line.extend([if token.start > end { " " } else { "" }, token.text]);
        end = token.span().end;
    }
    line.trim_start().to_owned()
}

pub(super) fn unqualified(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

/// The names between each `let` or `and` and its `=`: all that an item binds, and maybe more.
fn may_bind<'a>(tokens: &[Token<'a>]) -> impl Iterator<Item = &'a str> {
    let mut on_left = false;
    tokens.iter().filter_map(move |token| {
        on_left = matches!(token.text, "let" | "and") || (on_left && token.text != "=");
        (on_left && token.kind == Kind::Lower && token.text != "_").then_some(token.text)
    })
}
