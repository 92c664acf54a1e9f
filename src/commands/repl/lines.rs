//! Where lines come from: a terminal, with editing and history, or else a pipe.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal};
use std::path::PathBuf;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use super::assistant::Assistant;
use crate::interrupt;
use crate::languages::Language;

pub(super) struct Lines {
    editor: Option<Editor<Assistant, FileHistory>>,
    history: Option<PathBuf>,
    /// What is left of several lines that were pasted at once.
    pasted: VecDeque<String>,
}

pub(super) enum Line {
    Text(String),
    Cancelled,
    End,
}

impl Lines {
    pub(super) fn open(language: &Language) -> Lines {
        let file = match language.name {
            "nml" => ".plkit_history".to_owned(),
            name => format!(".plkit_history_{name}"),
        };
        let history = std::env::home_dir().map(|home| home.join(file));
        let mut editor = io::stdin().is_terminal().then(editor).and_then(Result::ok);
        if let Some((editor, path)) = editor.as_mut().zip(history.as_ref()) {
            // There is none at first.
            drop(editor.load_history(path));
        }
        Lines { editor, history, pasted: VecDeque::new() }
    }

    pub(super) fn is_terminal(&self) -> bool {
        self.editor.is_some()
    }

    pub(super) fn next(&mut self, is_mid_phrase: bool) -> io::Result<Line> {
        let Some(editor) = &mut self.editor else { return piped() };
        if let Some(text) = self.pasted.pop_front() {
            return Ok(Line::Text(text));
        }
        editor.set_helper(Some(Assistant { is_mid_phrase }));
        let line = editor.readline(if is_mid_phrase { "  " } else { "# " });
        // A signal that came at the prompt is not meant for the next evaluation.
        interrupt::take();
        match line {
            Ok(text) => {
                self.pasted = paragraphs(&text);
                Ok(Line::Text(self.pasted.pop_front().unwrap_or_default()))
            }
            Err(ReadlineError::Interrupted) => Ok(Line::Cancelled),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(error) => Err(io::Error::other(error)),
        }
    }

    pub(super) fn drop_pasted(&mut self) {
        self.pasted.clear();
    }

    pub(super) fn remember(&mut self, phrase: &str) {
        if let Some(editor) = &mut self.editor {
            // A history that cannot be kept is no reason to stop.
            drop(editor.add_history_entry(phrase.trim_end()));
            drop(self.history.as_ref().map(|path| editor.append_history(path)));
        }
    }
}

fn editor() -> rustyline::Result<Editor<Assistant, FileHistory>> {
    let config = Config::builder().completion_type(CompletionType::List).max_history_size(1000)?;
    Editor::with_config(config.build())
}

/// The lines of a pasted text, each with those after it that plainly continue it.
fn paragraphs(text: &str) -> VecDeque<String> {
    let mut all = VecDeque::<String>::new();
    for line in text.lines() {
        let continues = line.starts_with([' ', '\t', '|']) || line.starts_with("and ");
        match all.back_mut().filter(|_| continues) {
            Some(last) => last.extend(["\n", line]),
            None => all.push_back(line.to_owned()),
        }
    }
    all
}

/// The lock is given back after each line, so that a program can read the ones that follow.
fn piped() -> io::Result<Line> {
    let mut bytes = Vec::new();
    match interrupt::input().read_until(b'\n', &mut bytes) {
        Ok(0) => Ok(Line::End),
        Ok(_) => {
            let text = plkit_base::decode(&bytes).unwrap_or_else(|damaged| damaged.lossy);
            Ok(Line::Text(text.trim_end_matches('\n').to_owned()))
        }
        Err(_) if interrupt::take() => Ok(Line::Cancelled),
        Err(error) => Err(error),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_pasted_line_keeps_the_lines_that_continue_it() {
        let parts = super::paragraphs("fun f 0 = 1\n  | f n = g n\nand g n = n\nf 1\n:type f");
        assert_eq!(parts, ["fun f 0 = 1\n  | f n = g n\nand g n = n", "f 1", ":type f"]);
    }
}
