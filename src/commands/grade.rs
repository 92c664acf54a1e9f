//! `plkit grade`

use std::num::NonZeroU16;
use std::path::PathBuf;
use std::process::ExitCode;

use indicatif::{ProgressBar, ProgressStyle};
use plkit_base::{abbreviate, counted};
use plkit_grader::Class;
use serde_json::json;

use super::homework::{self, Named, Tests};
use super::{Finish, Output};
use crate::failure::Failure;
use crate::{report, terminal};

#[derive(clap::Args)]
#[command(after_help = "\
In a folder, each .ml file and each subfolder is one student's.

Examples:
  plkit grade fun submissions/
  plkit grade hw3/assignment.yaml submissions/ --seed 2718 --format json")]
pub(crate) struct Arguments {
    #[command(flatten)]
    named: Named,

    /// Submissions, and folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// How many submissions to grade at once [default: one per processor]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroU16>,

    #[command(flatten)]
    tests: Tests,

    #[command(flatten)]
    pub(super) output: Output,
}

pub(super) fn run(arguments: Arguments) -> Finish {
    let assignment = arguments.named.load()?;
    let class = Class::find(&arguments.paths, &assignment.file)?;
    let grader = arguments.tests.grader(assignment)?;
    let runner = homework::runner()?;
    let ignored: Vec<_> = class.ignored.iter().map(|path| path.display().to_string()).collect();
    if !ignored.is_empty() {
        let names = abbreviate(&ignored.join(", "), 300);
        let message =
            format!("left out {} not ending in .ml: {names}", counted(ignored.len(), "file"));
        terminal::warn(message, "to grade such a file, name it on the command line");
    }

    let jobs =
        arguments.jobs.map_or(0, |jobs| usize::from(jobs.get()).min(class.submissions.len()));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).build();
    let pool = pool.map_err(|error| {
        Failure::usage(format!("cannot start the jobs: {error}"), "lower `--jobs`")
    })?;
    let progress = progress_bar(class.submissions.len());
    let results =
        pool.install(|| grader.grade_all(&runner, &class.submissions, &|_| progress.inc(1)));
    progress.finish_and_clear();

    let assignment = grader.assignment();
    if arguments.output.is_json() {
        let (id, seed) = (&assignment.id, assignment.seed());
        terminal::print_json(
            json!({ "assignment": id, "seed": seed, "results": results, "ignored": ignored }),
        )?;
    } else {
        terminal::print(&report::class(assignment, &results))?;
    }
    Ok(ExitCode::SUCCESS)
}

/// A bar on standard error, which draws nothing unless that is a terminal.
fn progress_bar(submissions: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("grading {bar:40} {pos}/{len}, about {eta} left");
    let bar = ProgressBar::new(submissions as u64).with_style(style.expect("a valid template"));
    bar.tick();
    bar
}
