//! How a command ends when it cannot do its job.

use std::io::{self, ErrorKind};
use std::process::ExitCode;

use plkit_base::{Category, Diagnostic, Source, word};
use plkit_grader::Refusal;
use serde_json::{Value, json};

use crate::terminal;

pub(crate) enum Failure {
    /// A message for the user.
    Diagnosed {
        diagnostic: Box<Diagnostic>,
        sources: Vec<Source>,
        /// The keys that the JSON output has beside `error`.
        partial: Value,
    },
    /// Whoever read our output has stopped reading, as `head` does. Nothing is wrong.
    ClosedPipe,
    /// The program that we run has asked to end with this status.
    Exited(u8),
}

impl Failure {
    pub(crate) fn usage(message: impl Into<String>, help: impl Into<String>) -> Failure {
        Diagnostic::new(Category::Usage, message).help(help).into()
    }

    /// Gives the diagnostic the file that it points into.
    pub(crate) fn within(mut self, source: &Source) -> Failure {
        if let Failure::Diagnosed { sources, .. } = &mut self
            && !sources.iter().any(|known| known.contains(source.span(0..0)))
        {
            sources.push(source.clone());
        }
        self
    }

    /// Keeps what was found before the failure, for the JSON output.
    pub(crate) fn after(mut self, found: Value) -> Failure {
        if let Failure::Diagnosed { partial, .. } = &mut self {
            *partial = found;
        }
        self
    }

    /// Prints the message, and with `is_json` the same as a result.
    pub(crate) fn report(self, is_json: bool) -> ExitCode {
        if let Failure::Exited(status) = self {
            return status.into();
        }
        let Failure::Diagnosed { diagnostic, sources, mut partial } = self else {
            return ExitCode::SUCCESS;
        };
        if is_json {
            partial["error"] = json!(diagnostic.locate(&sources));
            // The message below tells of the first failure even if this output fails too.
            drop(terminal::print_json(partial));
        }
        terminal::diagnose(&diagnostic, &sources);
        diagnostic.category.status().into()
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Failure {
        Refusal::from(diagnostic).into()
    }
}

impl From<Refusal> for Failure {
    fn from(Refusal { diagnostic, source }: Refusal) -> Failure {
        Failure::Diagnosed { diagnostic, sources: source.into_iter().collect(), partial: json!({}) }
    }
}

impl From<word::Stop> for Failure {
    fn from(stop: word::Stop) -> Failure {
        match stop {
            word::Stop::Diagnosed(diagnostic) => (*diagnostic).into(),
            word::Stop::Io(error) => error.into(),
        }
    }
}

/// For errors in writing to standard output.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        match error.kind() {
            ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::usage(format!("cannot write the output: {error}"), "check where it goes"),
        }
    }
}

/// Prints what the argument parser has to say, which may be the help or the version.
pub(crate) fn wrong_usage(error: &clap::Error) -> ExitCode {
    drop(error.print());
    if !error.use_stderr() {
        return ExitCode::SUCCESS;
    }
    let words: Vec<_> = std::env::args_os().collect();
    if words.windows(2).any(|pair| pair == ["--format", "json"] || pair[1] == "--format=json") {
        let text = error.to_string();
        let cause = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
        let diagnostic = Diagnostic::new(Category::Usage, cause);
        drop(terminal::print_json(json!({ "error": diagnostic.locate(&[]) })));
    }
    Category::Usage.status().into()
}
