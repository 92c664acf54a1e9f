//! `plkit check`

use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use plkit_base::Category;
use plkit_grader::{Grader, Status, Submission, unreadable};
use plkit_runner::Runner;
use serde_json::json;

use super::homework::{Means, Named, Tests};
use super::{Finish, Output};
use crate::{report, terminal};

/// How often `--watch` looks at the file.
const GLANCE: Duration = Duration::from_millis(100);
const CLEAR_SCREEN: &str = "\x1b[2J\x1b[H";

#[derive(clap::Args)]
#[command(after_help = "\
The exit status is 0 only if every test passed.

Examples:
  plkit check proc proc.ml
  plkit check proc proc.rs --watch
  plkit check proc proc.py --command 'python3 adapter.py {}'
  plkit check fun fun.n --seed 7 --tests 5000")]
pub(crate) struct Arguments {
    #[command(flatten)]
    named: Named,

    /// Your solution: OCaml (.ml), nML (.n, .nml) or Rust (.rs)
    file: PathBuf,

    /// Check again whenever the file is saved
    #[arg(long)]
    watch: bool,

    /// Show every failing test, rather than one for each fault
    #[arg(long)]
    all: bool,

    #[command(flatten)]
    means: Means,

    #[command(flatten)]
    tests: Tests,

    #[command(flatten)]
    pub(super) output: Output,
}

pub(super) fn run(arguments: Arguments) -> Finish {
    let (assignment, file) = (arguments.named.load()?, &arguments.file);
    admit(file).map_err(|error| unreadable(file, &error))?;
    let runners = arguments.means.runners(&assignment)?;
    let grader = arguments.tests.grader(assignment)?;
    let grader = if arguments.all { grader.listing_all() } else { grader };
    let runner = runners.of(file)?;
    if arguments.watch {
        return watch(&arguments, &grader, runner);
    }
    let (status, printed) = check(&arguments, &grader, runner);
    // A script that reads only the first lines must still learn that a test failed.
    printed
        .or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })?;
    Ok(match status {
        Status::Passed => ExitCode::SUCCESS,
        Status::Failed | Status::DoesNotCompile => Category::Runtime.status().into(),
        Status::Missing | Status::GraderError => Category::Usage.status().into(),
    })
}

/// Grades the file and prints the result.
fn check(arguments: &Arguments, grader: &Grader, runner: &dyn Runner) -> (Status, io::Result<()>) {
    let outcome = grader.grade(runner, &Submission::file(&arguments.file)).for_student();
    let printed = if arguments.output.is_json() {
        let mut document = json!(outcome);
        document["assignment"] = json!(grader.assignment().id);
        document["seed"] = json!(grader.assignment().seed());
        terminal::print_json(document)
    } else {
        terminal::print(&report::student(&outcome, runner.language()))
    };
    (outcome.status, printed)
}

/// Checks the file after each save, until the user interrupts or the output is closed.
fn watch(arguments: &Arguments, grader: &Grader, runner: &dyn Runner) -> Finish {
    let (file, is_text) = (&arguments.file, !arguments.output.is_json());
    let mut checked = version(file);
    loop {
        if is_text && colored::control::SHOULD_COLORIZE.should_colorize() {
            terminal::print(CLEAR_SCREEN)?;
        }
        check(arguments, grader, runner).1?;
        if is_text {
            let name = terminal::one_line(&file.display().to_string());
            terminal::print(&format!("\nWatching {name} for changes. Ctrl-C ends.\n\n"))?;
        }
        // An editor may remove the file, or empty it, before it writes: wait until it is at rest.
        let mut seen = checked;
        checked = loop {
            std::thread::sleep(GLANCE);
            let earlier = std::mem::replace(&mut seen, version(file));
            if seen.is_some() && seen != checked && seen == earlier {
                break seen;
            }
        };
    }
}

/// What differs after any save. It is looked up by name, since many editors replace the file.
fn version(file: &Path) -> Option<(u64, u64, i64, i64)> {
    file.metadata().ok().map(|file| (file.ino(), file.len(), file.ctime(), file.ctime_nsec()))
}

/// A file that cannot be read is wrong usage here, rather than a result.
fn admit(file: &Path) -> io::Result<()> {
    if File::open(file)?.metadata()?.is_dir() {
        Err(ErrorKind::IsADirectory.into())
    } else {
        Ok(())
    }
}
