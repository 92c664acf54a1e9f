//! The `plkit` command line. It reads arguments and files and prints; the meaning is elsewhere.

mod authoring;
mod commands;
mod failure;
mod interrupt;
mod languages;
mod program;
mod program_runner;
mod report;
mod scratch;
mod serve;
mod terminal;
mod termination;
mod worker;

use std::process::ExitCode;

use clap::Parser;

use commands::Command;
use failure::Failure;
use program_runner::ProgramRunner;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Run, explain and grade the languages of two programming-language courses.
#[derive(Parser)]
#[command(version, max_term_width = 80, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  plkit run --lang let -e 'let x = 20 in x + 1'
  plkit explain scope.proc
  plkit init proc
  plkit check proc proc.ml
  plkit grade fun submissions/";

fn main() -> ExitCode {
    plkit_runner::serve_isolated(|language| Some(Box::new(ProgramRunner::new(language).ok()?)));
    commands::answer_shell();
    terminal::choose_colour();
    let arguments = match Arguments::try_parse() {
        Ok(arguments) => arguments,
        Err(error) => return failure::wrong_usage(&error),
    };
    let _scratch = arguments.command.needs_scratch().then(termination::Cleanup::arrange);
    let is_json = arguments.command.is_json();
    arguments.command.run().unwrap_or_else(|failure: Failure| failure.report(is_json))
}
