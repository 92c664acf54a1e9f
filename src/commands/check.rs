//! `plkit check`

use std::fs::File;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use plkit_base::Category;
use plkit_grader::{Status, Submission, unreadable};
use plkit_runner::Runner;
use serde_json::json;

use super::homework::{self, Named, Tests};
use super::{Finish, Output};
use crate::{report, terminal};

#[derive(clap::Args)]
#[command(after_help = "\
The exit status is 0 only if every test passed.

Examples:
  plkit check proc proc.ml
  plkit check fun fun.ml --seed 7 --tests 5000")]
pub(crate) struct Arguments {
    #[command(flatten)]
    named: Named,

    /// Your solution
    file: PathBuf,

    #[command(flatten)]
    tests: Tests,

    #[command(flatten)]
    pub(super) output: Output,
}

pub(super) fn run(arguments: Arguments) -> Finish {
    let (assignment, file) = (arguments.named.load()?, &arguments.file);
    admit(file).map_err(|error| unreadable(file, &error))?;
    let grader = arguments.tests.grader(assignment)?;
    let runner = homework::runner()?;
    let outcome = grader.grade(&runner, &Submission::file(file)).for_student();
    if arguments.output.is_json() {
        let mut document = json!(outcome);
        document["assignment"] = json!(grader.assignment().id);
        document["seed"] = json!(grader.assignment().seed());
        terminal::print_json(document)
    } else {
        terminal::print(&report::student(&outcome, runner.language()))
    }
    // A script that reads only the first lines must still learn that a test failed.
    .or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })?;
    Ok(match outcome.status {
        Status::Passed => ExitCode::SUCCESS,
        Status::Failed | Status::DoesNotCompile => Category::Runtime.status().into(),
        Status::Missing | Status::GraderError => Category::Usage.status().into(),
    })
}

/// A file that cannot be read is wrong usage here, rather than a result.
fn admit(file: &Path) -> std::io::Result<()> {
    if File::open(file)?.metadata()?.is_dir() {
        Err(ErrorKind::IsADirectory.into())
    } else {
        Ok(())
    }
}
