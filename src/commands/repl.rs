//! `plkit repl`

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use plkit_base::{Limits, Source};
use plkit_nml::Session;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use super::Finish;
use crate::failure::Failure;
use crate::languages::nml;
use crate::program::RunOptions;
use crate::terminal;

#[derive(clap::Args)]
#[command(after_help = "\
A phrase ends at the first line end where it is complete. Ctrl-D leaves.

Examples:
  plkit repl nml
  echo 'List.rev [1, 2, 3]' | plkit repl nml")]
pub(crate) struct Arguments {
    /// The language
    #[arg(value_enum, ignore_case = true)]
    language: Language,

    #[command(flatten)]
    options: RunOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Language {
    Nml,
}

/// Where lines come from: a terminal, with editing and history, or else a pipe.
struct Lines(Option<DefaultEditor>);

enum Line {
    Text(String),
    Cancelled,
    End,
}

fn history() -> Option<PathBuf> {
    Some(std::env::home_dir()?.join(".plkit_history"))
}

impl Lines {
    fn open() -> Lines {
        let mut editor = io::stdin().is_terminal().then(DefaultEditor::new).and_then(Result::ok);
        if let Some((editor, path)) = editor.as_mut().zip(history()) {
            // There is none at first.
            drop(editor.load_history(&path));
        }
        Lines(editor)
    }

    fn next(&mut self, prompt: &str) -> io::Result<Line> {
        let Some(editor) = &mut self.0 else {
            let mut bytes = Vec::new();
            if io::BufRead::read_until(&mut io::stdin().lock(), b'\n', &mut bytes)? == 0 {
                return Ok(Line::End);
            }
            let text = plkit_base::decode(&bytes).unwrap_or_else(|damaged| damaged.lossy);
            return Ok(Line::Text(text.trim_end_matches('\n').to_owned()));
        };
        match editor.readline(prompt) {
            Ok(text) => Ok(Line::Text(text)),
            Err(ReadlineError::Interrupted) => Ok(Line::Cancelled),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(error) => Err(io::Error::other(error)),
        }
    }

    fn remember(&mut self, phrase: &str) {
        if let Some(editor) = &mut self.0 {
            // A history that cannot be kept is no reason to stop.
            drop(editor.add_history_entry(phrase.trim_end()));
            drop(history().map(|path| editor.append_history(&path)));
        }
    }
}

pub(super) fn run(Arguments { language: Language::Nml, options }: Arguments) -> Finish {
    let (mut session, mut lines, mut phrase) = (nml::session(), Lines::open(), String::new());
    loop {
        let line = lines.next(if phrase.is_empty() { "# " } else { "  " })?;
        match &line {
            Line::Text(text) => phrase.extend([text, "\n"]),
            Line::Cancelled => phrase.clear(),
            Line::End => {}
        }
        let (source, is_last) = (Source::new("<phrase>", &phrase), matches!(line, Line::End));
        if phrase.trim().is_empty() {
            phrase.clear();
        } else if is_last || !Session::is_incomplete(&source) {
            lines.remember(&std::mem::take(&mut phrase));
            match evaluate(&mut session, source, options.settings().limits) {
                Err(Failure::Diagnosed { diagnostic, .. }) => {
                    terminal::diagnose(&diagnostic, session.sources())
                }
                other => other?,
            }
        }
        if is_last {
            return Ok(ExitCode::SUCCESS);
        }
    }
}

/// Runs a phrase and prints what it declares. One that fails declares nothing.
fn evaluate(session: &mut Session, source: Source, limits: Limits) -> Result<(), Failure> {
    let loaded = session.load_phrase(source)?;
    nml::warn(loaded.warnings(), session.sources());
    let mut output = Tracked { is_mid_line: false };
    let outcome = nml::run(session, limits, &mut output);
    terminal::print(if output.is_mid_line { "\n" } else { "" })?;
    outcome?;
    Ok(terminal::print(
        &session.describe(&loaded)?.into_iter().map(|line| line + "\n").collect::<String>(),
    )?)
}

/// Standard output, which remembers whether a line is left open.
struct Tracked {
    is_mid_line: bool,
}

impl Write for Tracked {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.is_mid_line = bytes.last().map_or(self.is_mid_line, |&last| last != b'\n');
        io::stdout().write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}
