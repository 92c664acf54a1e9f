//! The commands that start with a colon.

use std::path::PathBuf;

use clap::{Args, FromArgMatches};

use crate::commands::explain::Manner;
use crate::failure::Failure;

pub(super) const HELP: &str = "\
PHRASE           evaluate it; it may end with ; or ;; and take several lines
:type PHRASE     print its type
:explain PHRASE  show how it comes to its result; before the phrase may stand
                 --depth N, --full, --types, --steps or --heap
:load FILE       run a file, and keep what it defines
:help            print this
:quit            leave, as Ctrl-D does

A phrase ends at the first line end where it is complete; ;; ends one that is
not, and shows what it lacks. Ctrl-C ends an evaluation, or clears the phrase.
";

pub(super) const NAMES: [&str; 5] = ["type", "explain", "load", "help", "quit"];

pub(super) enum Request {
    /// The phrase may not have ended yet.
    Phrase(Action, String),
    Load(PathBuf),
    Help,
    Quit,
}

pub(super) enum Action {
    Evaluate,
    Type,
    Explain(Manner),
}

impl Request {
    pub(super) fn of(typed: &str) -> Result<Request, Failure> {
        let Some(command) = typed.trim_start().strip_prefix(':') else {
            return Ok(Request::Phrase(Action::Evaluate, typed.to_owned()));
        };
        let (word, rest) =
            command.split_at(command.find(|c: char| !c.is_alphabetic()).unwrap_or(0));
        match NAMES.into_iter().find(|name| !word.is_empty() && name.starts_with(word)) {
            Some("type") => Ok(Request::Phrase(Action::Type, rest.trim_start().to_owned())),
            Some("explain") => explanation(rest.trim_start()),
            Some("load") => path(rest).map(Request::Load),
            Some("help") => Ok(Request::Help),
            Some(_) => Ok(Request::Quit),
            None => Err(Failure::usage(
                format!("there is no command `:{}`", first_word(command).0),
                format!("the commands are :{}", NAMES.join(", :")),
            )),
        }
    }
}

fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim_start())
}

/// The options of `plkit explain` that say what is shown, and then the phrase.
fn explanation(mut text: &str) -> Result<Request, Failure> {
    let (command, mut words) = (Manner::augment_args(clap::Command::new(":explain")), vec![""]);
    while let Some(name) = first_word(text).0.strip_prefix("--")
        && name.starts_with(char::is_alphabetic)
    {
        let option = command.get_arguments().find(|it| it.get_long() == Some(name));
        for _ in 0..=usize::from(option.is_some_and(|it| it.get_action().takes_values())) {
            words.push(first_word(text).0);
            text = first_word(text).1;
        }
    }
    let manner = command
        .disable_help_flag(true)
        .try_get_matches_from(words)
        .and_then(|it| Manner::from_arg_matches(&it));
    let manner = manner.map_err(|error| {
        let message = error.to_string();
        let cause = message.lines().next().unwrap_or_default().trim_start_matches("error: ");
        Failure::usage(cause, "`:help` lists the options of `:explain`")
    })?;
    Ok(Request::Phrase(Action::Explain(manner), text.to_owned()))
}

/// The rest of the line, which may be in quotes and may start at `~/`.
fn path(text: &str) -> Result<PathBuf, Failure> {
    let name = text.trim().trim_end_matches(';').trim_end().trim_matches(['"', '\'']);
    // Tab writes a space in a name so.
    let name = name.replace("\\ ", " ");
    match name.strip_prefix("~/").zip(std::env::home_dir()) {
        Some((inside, home)) => Ok(home.join(inside)),
        None if name.is_empty() => Err(Failure::usage("no file is named", "write `:load FILE`")),
        None => Ok(name.into()),
    }
}
