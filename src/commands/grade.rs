//! `plkit grade`

use std::num::NonZeroU16;
use std::path::PathBuf;
use std::process::ExitCode;

use indicatif::{ProgressBar, ProgressStyle};
use plkit_base::{abbreviate, counted};
use plkit_grader::{Class, Submission};
use serde_json::json;

use super::homework::{self, Means, Named, Runners, Tests};
use super::{Finish, Output};
use crate::failure::Failure;
use crate::{report, terminal};

#[derive(clap::Args)]
#[command(after_help = "\
In a folder, each .ml, .n, .nml or .rs file and each subfolder is one student's.

Examples:
  plkit grade fun submissions/
  plkit grade hw3/assignment.yaml submissions/ --seed 2718 --format json
  plkit grade proc submissions/ --command 'python3 adapter.py {}' --extension py")]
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
    means: Means,

    /// In folders, take only files with this extension [default with --command: any]
    #[arg(long, value_name = "EXT")]
    extension: Vec<String>,

    #[command(flatten)]
    pub(super) output: Output,
}

pub(super) fn run(arguments: Arguments) -> Finish {
    let assignment = arguments.named.load()?;
    let extensions = match &arguments.extension[..] {
        [] if !arguments.means.has_command() => homework::extensions(&assignment)?,
        given => given.iter().map(|extension| extension.trim_start_matches('.')).collect(),
    };
    let class = Class::find_among(&arguments.paths, &assignment.file, &extensions)?;
    let endings = extensions.join(", .");
    let runners = arguments.means.runners(&assignment)?;
    let grader = arguments.tests.grader(assignment)?;
    find_toolchains(&runners, &class)?;
    let ignored: Vec<_> = class.ignored.iter().map(|path| path.display().to_string()).collect();
    if !ignored.is_empty() {
        let names = abbreviate(&ignored.join(", "), 300);
        let message = format!(
            "left out {} not ending in .{endings}: {names}",
            counted(ignored.len(), "file")
        );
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
        pool.install(|| grader.grade_all(runners.all(), &class.submissions, &|_| progress.inc(1)));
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

/// Refuses a class of which nothing can be graded, and warns of a part that cannot.
fn find_toolchains(runners: &Runners, class: &Class) -> Result<(), Failure> {
    let files: Vec<_> = class.submissions.iter().filter_map(Submission::path).collect();
    let mut lacks: Vec<_> = files.iter().filter_map(|file| runners.of(file).err()).collect();
    if lacks.len() == files.len() {
        return lacks.pop().map_or(Ok(()), |missing| Err(missing.into()));
    }
    lacks.sort_by(|a, b| a.message.cmp(&b.message));
    for same in lacks.chunk_by(PartialEq::eq) {
        let message =
            format!("{} will get no score: {}", counted(same.len(), "file"), same[0].message);
        terminal::warn(message, &same[0].help);
    }
    Ok(())
}

/// A bar on standard error, which draws nothing unless that is a terminal.
fn progress_bar(submissions: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("grading {bar:40} {pos}/{len}, about {eta} left");
    let bar = ProgressBar::new(submissions as u64).with_style(style.expect("a valid template"));
    bar.tick();
    bar
}
