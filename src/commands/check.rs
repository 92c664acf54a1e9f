//! `plkit check`

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use plkit_base::Category;
use plkit_grader::{Grader, Status, Submission, unreadable};
use plkit_report::Record;
use serde_json::json;

use super::grade::compilers;
use super::homework::{self, Means, Named, Runners, Tests};
use super::watcher::{GLANCE, Watcher};
use super::{Finish, gradescope};
use crate::failure::Failure;
use crate::{report, terminal};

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

    /// Your solution: OCaml (.ml), nML (.n, .nml) or Rust (.rs); an analysis is in Rabbit (.rab)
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

    /// How to print the result
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub(super) format: Format,

    #[command(flatten)]
    gradescope: gradescope::Options,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
    Gradescope,
}

/// All that is needed to check a solution, however often.
struct Checker {
    grader: Grader,
    runners: Runners,
    submission: Submission,
}

pub(super) fn run(arguments: Arguments) -> Finish {
    let is_gradescope = arguments.format == Format::Gradescope;
    if (is_gradescope && arguments.watch) || (!is_gradescope && arguments.gradescope.are_given()) {
        let help = "`--out`, `--metadata` and `--release-hidden` need `--format gradescope`, which cannot `--watch`";
        return Err(Failure::usage("these options do not go together", help));
    }
    let record = if is_gradescope {
        arguments
            .gradescope
            .spare_inputs(&[&arguments.file, arguments.named.assignment.as_ref()])?;
        arguments.gradescope.report(|| Ok(Checker::new(&arguments)?.check()))?
    } else {
        let checker = Checker::new(&arguments)?;
        if arguments.watch {
            return watch(&arguments, &checker);
        }
        let record = checker.check();
        // A script that reads only the first lines must still learn that a test failed.
        let printed = checker.print(&record, arguments.format);
        printed.or_else(
            |error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error) },
        )?;
        record
    };
    Ok(match record.outcome.status {
        Status::Passed => ExitCode::SUCCESS,
        Status::Failed | Status::DoesNotCompile | Status::Missing => {
            Category::Runtime.status().into()
        }
        Status::GraderError => Category::Usage.status().into(),
    })
}

impl Checker {
    fn new(arguments: &Arguments) -> Result<Checker, Failure> {
        let (assignment, file) = (arguments.named.load()?, &arguments.file);
        let submission = if arguments.format == Format::Gradescope && file.is_dir() {
            Submission::within(file, &assignment.file, &homework::extensions(&assignment)?)
                .map_err(|error| unreadable(file, &error))?
        } else {
            admit(file).map_err(|error| unreadable(file, &error))?;
            Submission::file(file)
        };
        let submission = arguments.gradescope.dated(submission)?;
        homework::hide(&assignment, []);
        let runners = arguments.means.runners(&assignment)?;
        compilers::check_versions(&assignment, &runners, std::slice::from_ref(&submission))?;
        let grader = arguments.tests.grader(assignment)?;
        submission.path().map(|file| runners.of(file)).transpose()?;
        runners.warn_of_sandbox(&[&submission]);
        Ok(Checker {
            grader: if arguments.all { grader.listing_all() } else { grader },
            runners,
            submission,
        })
    }

    fn check(&self) -> Record {
        let graded = compilers::grade(&self.runners, &self.grader, &self.submission);
        Record::new(self.grader.assignment(), &self.submission, graded)
    }

    fn print(&self, record: &Record, format: Format) -> io::Result<()> {
        let record = record.clone().for_student();
        if format == Format::Text {
            return terminal::print(&report::student(&record));
        }
        let mut document = json!(record);
        document["assignment"] = json!(self.grader.assignment().id);
        document["seed"] = json!(self.grader.assignment().seed());
        terminal::print_json(document)
    }
}

/// Checks the file after each save, until the user interrupts or the output is closed.
fn watch(arguments: &Arguments, checker: &Checker) -> Finish {
    let (file, is_text) = (&arguments.file, arguments.format == Format::Text);
    let mut watcher = Watcher::new(file);
    loop {
        if is_text && colored::control::SHOULD_COLORIZE.should_colorize() {
            terminal::print(CLEAR_SCREEN)?;
        }
        checker.print(&checker.check(), arguments.format)?;
        if is_text {
            let name = terminal::one_line(&file.display().to_string());
            terminal::print(&format!("\nWatching {name} for changes. Ctrl-C ends.\n\n"))?;
        }
        while !watcher.is_saved() {
            std::thread::sleep(GLANCE);
        }
    }
}

/// A file that cannot be read is wrong usage here, rather than a result.
fn admit(file: &Path) -> io::Result<()> {
    if File::open(file)?.metadata()?.is_dir() {
        Err(ErrorKind::IsADirectory.into())
    } else {
        Ok(())
    }
}
