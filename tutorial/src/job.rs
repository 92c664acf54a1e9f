//! What a lesson or a page can ask of plkit: one command on one text.

use serde::{Deserialize, Serialize};

/// The options that a job may have. None of them names a file or lifts a limit.
const OPTIONS: &[&str] = &[
    "algorithm",
    "analysis",
    "annotate",
    "annotated",
    "canonical",
    "check",
    "count",
    "decode",
    "depth",
    "equality",
    "eval",
    "from",
    "heap",
    "lattice",
    "memory",
    "no-gc",
    "query",
    "scope",
    "steps",
    "strategy",
    "system",
    "to",
    "types",
    "via",
];

/// A command with its program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Job {
    /// What to do.
    pub command: Command,
    /// The program's language; for [`Command::Check`], the id of a built-in assignment.
    pub language: String,
    /// The program. One that is checked is in nML, or in its assignment's own language.
    pub source: String,
    /// What it reads.
    #[serde(default)]
    pub input: String,
    /// Each without its dashes, and with its value. That of a flag is empty.
    #[serde(default)]
    pub options: Vec<(String, String)>,
    /// What an analysis is given: its language, and its text.
    #[serde(default)]
    pub program: Option<(String, String)>,
}

/// The commands that take a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Command {
    /// `plkit run`
    Run,
    /// `plkit type`
    Type,
    /// `plkit explain`
    Explain,
    /// `plkit translate`
    Translate,
    /// `plkit reduce`
    Reduce,
    /// `plkit check`
    Check,
}

impl Command {
    /// Its word on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Command::Run => "run",
            Command::Type => "type",
            Command::Explain => "explain",
            Command::Translate => "translate",
            Command::Reduce => "reduce",
            Command::Check => "check",
        }
    }
}

impl Job {
    /// A job with no input and no options.
    pub fn new(command: Command, language: &str, source: &str) -> Job {
        let (language, source) = (language.to_owned(), source.to_owned());
        Job { command, language, source, input: String::new(), options: Vec::new(), program: None }
    }

    /// The words that do the same in a shell, but for the program itself.
    pub fn command_line(&self) -> String {
        let mut words = format!("plkit {} --lang {}", self.command.name(), self.language);
        for (name, value) in &self.options {
            words += &format!(" --{name}");
            if !value.is_empty() {
                words += &format!(" {}", shlex::try_quote(value).unwrap_or_default());
            }
        }
        words
    }

    /// The first of its options that no job may have.
    pub fn forbidden_option(&self) -> Option<&str> {
        self.options.iter().map(|(name, _)| name.as_str()).find(|name| !OPTIONS.contains(name))
    }
}

/// How a command is to print.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// As in a terminal.
    Text,
    /// As under `--format json`.
    Json,
}

/// How a command ended.
#[derive(Clone, Debug, Serialize)]
pub struct Reply {
    /// Its exit status.
    pub status: u8,
    /// Its standard output.
    pub output: String,
    /// Its standard error.
    pub errors: String,
}

/// What does jobs, always under limits.
pub trait Toolkit: Sync {
    /// Does one. A job that is refused ends as a wrong usage does.
    fn perform(&self, job: &Job, format: Format) -> Reply;
}
