//! Help while a line is edited: completion by Tab, and a hint that a phrase is unfinished.

use std::borrow::Cow;

use colored::Colorize;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::Highlighter;
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use super::request::NAMES;

pub(super) struct Assistant {
    pub(super) is_mid_phrase: bool,
}

impl Completer for Assistant {
    type Candidate = Pair;

    /// Completes a command, or the file after `:load`.
    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let pair = |text: String| Pair { display: text.clone(), replacement: text };
        match line[..at].strip_prefix(':') {
            Some(typed) if typed.starts_with('l') && typed.contains(' ') => {
                FilenameCompleter::new().complete_path(line, at)
            }
            Some(typed) => {
                let names = NAMES.iter().filter(|name| name.starts_with(typed));
                Ok((0, names.map(|name| pair(format!(":{name} "))).collect()))
            }
            None => Ok((at, Vec::new())),
        }
    }
}

pub(super) struct Unfinished;

impl Hint for Unfinished {
    fn display(&self) -> &str {
        "(unfinished: go on, or type ;; to see what it lacks)"
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Assistant {
    type Hint = Unfinished;

    fn hint(&self, line: &str, _: usize, _: &Context) -> Option<Unfinished> {
        (self.is_mid_phrase && line.is_empty()).then_some(Unfinished)
    }
}

impl Highlighter for Assistant {
    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        hint.dimmed().to_string().into()
    }
}

impl Validator for Assistant {}
impl Helper for Assistant {}
