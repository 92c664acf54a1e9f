//! `plkit completions`. The script that it prints asks plkit itself at each Tab, because a fixed
//! list of words cannot tell an assignment's place from a file's.

use std::ffi::OsStr;
use std::process::ExitCode;

use clap::builder::PossibleValuesParser;
use clap::{Arg, CommandFactory};
use clap_complete::engine::{
    ArgValueCompleter, CompletionCandidate, PathCompleter, ValueCompleter,
};
use clap_complete::env::{CompleteEnv, Shells};
use plkit_grader::Assignment;

use super::Finish;
use crate::terminal;

/// The script sets it to the name of its shell.
const VARIABLE: &str = "PLKIT_COMPLETE";
const SHELLS: Shells = Shells::builtins();

#[derive(clap::Args)]
#[command(after_help = "\
Examples, each for the file that its shell reads at the start:
  eval \"$(plkit completions bash)\"    # ~/.bashrc
  eval \"$(plkit completions zsh)\"     # ~/.zshrc, after compinit
  plkit completions fish | source     # ~/.config/fish/config.fish")]
pub(crate) struct Arguments {
    /// The shell
    #[arg(value_parser = PossibleValuesParser::new(SHELLS.names()))]
    shell: String,
}

pub(super) fn run(arguments: Arguments) -> Finish {
    let mut script = Vec::new();
    if let Some(shell) = SHELLS.completer(&arguments.shell) {
        shell.write_registration(VARIABLE, "plkit", "plkit", "plkit", &mut script)?;
    }
    terminal::print(&String::from_utf8_lossy(&script))?;
    Ok(ExitCode::SUCCESS)
}

/// If it is the script that has started us, prints the words that fit and ends the process.
pub(crate) fn answer_shell() {
    let with_ids = |argument: Arg| match argument.get_id() == "assignment" {
        true => argument.add(ArgValueCompleter::new(assignments)),
        false => argument,
    };
    let plkit = || crate::Arguments::command().mut_subcommands(|it| it.mut_args(with_ids));
    CompleteEnv::with_factory(plkit).var(VARIABLE).complete();
}

fn assignments(typed: &OsStr) -> Vec<CompletionCandidate> {
    let ids = Assignment::built_in().filter(|id| id.starts_with(&*typed.to_string_lossy()));
    let is_yaml = |path: &std::path::Path| path.extension().is_some_and(|it| it == "yaml");
    let paths = PathCompleter::any().filter(move |path| path.is_dir() || is_yaml(path));
    ids.map(CompletionCandidate::new).chain(paths.complete(typed)).collect()
}
