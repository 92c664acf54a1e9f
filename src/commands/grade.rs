//! `plkit grade`

pub(super) mod compilers;
mod grades;
pub(super) mod overwrite;
mod sitting;

use std::num::NonZeroU16;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use plkit_base::{abbreviate, counted};
use plkit_grader::{Assignment, Class, Graded, Roster, Store, Submission};
use plkit_report::{Folder, Record, Results};

use super::homework::{self, Means, Named, Tests};
use super::{Finish, Output};
use crate::failure::Failure;
use crate::{report, terminal};
use compilers::CompilerStore;
use sitting::{Shard, Sitting, warn_of_damage};

#[derive(clap::Args)]
#[command(after_help = "\
A PATH is a download from Canvas, Moodle or Blackboard, zipped or not, or a
folder in which each .ml, .n, .nml or .rs file and each subfolder is one
student's. With --out, a second run grades only what has changed, and a killed
one resumes.

Examples:
  plkit grade fun submissions/
  plkit grade hw3 submissions.zip --roster gradebook.csv --out results
  plkit grade hw3 submissions.zip --roster gradebook.csv --column 'Homework 3'
  plkit grade hw3 submissions.zip --shard 2/4 --out results
  plkit grade proc submissions/ --command 'python3 adapter.py {}' --extension py")]
pub(crate) struct Arguments {
    #[command(flatten)]
    named: Named,

    /// Submissions, and folders or zips of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Write grades.csv, the pages and the other reports to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// The class list, as the gradebook exports it
    #[arg(long, value_name = "FILE.csv")]
    roster: Option<PathBuf>,

    #[command(flatten)]
    gradebook: grades::Options,

    /// Show the hidden tests on the students' pages
    #[arg(long, requires = "out")]
    release_hidden: bool,

    /// How many submissions to grade at once [default: one per processor]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroU16>,

    /// Grade only part I of N of the class, counting from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,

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

impl Arguments {
    /// The files and folders that the run writes.
    fn outputs(&self) -> Vec<PathBuf> {
        self.out.as_deref().map(Folder::outputs).unwrap_or_default()
    }
}

pub(super) fn run(arguments: Arguments) -> Finish {
    let assignment = arguments.tests.applied_to(arguments.named.load()?);
    let runners = arguments.means.runners(&assignment)?;
    let mut results = Results::new(&assignment);
    let own_files = assignment.secrets();
    let inputs = arguments.paths.iter().chain(&arguments.roster).chain(&own_files);
    overwrite::spare_inputs(&arguments.outputs(), inputs.map(PathBuf::as_path))?;
    let roster = arguments.roster.as_deref().map(Roster::read).transpose()?;
    let book =
        roster.as_ref().map(|roster| arguments.gradebook.open(&assignment, roster)).transpose()?;
    let mut class = find_class(&arguments, &assignment, roster.as_ref(), &mut results)?;
    compilers::check_versions(&assignment, &runners, &class.submissions)?;
    if let Some(roster) = &roster {
        let enrolment = roster.enrol(&mut class);
        (results.missing, results.unknown) = (enrolment.missing, enrolment.unknown);
    }
    let out = arguments.out.as_deref();
    let folder = out.map(|path| Folder::open(path, &assignment.id)).transpose()?;
    let unwritable = |error| unwritable(out.unwrap_or(Path::new("")), &error);
    let open =
        |folder: &Folder| Store::open(&folder.store(), &assignment, &arguments.means.identity());
    let store = folder.as_ref().map(open).transpose().map_err(unwritable)?;
    let store = store.map(|store| CompilerStore::new(store, &assignment, &runners));

    homework::hide(
        &assignment,
        arguments.paths.iter().chain(&arguments.roster).chain(&arguments.out),
    );
    let mut sitting =
        Sitting::new(&class.submissions, store, arguments.shard, arguments.means.require_sandbox);
    // Making the tests takes time and perhaps a toolchain, and a rerun may need neither.
    let grader;
    let assignment = if sitting.is_done() {
        &assignment
    } else {
        grader = homework::grader(assignment)?;
        sitting.grade(&grader, &runners, arguments.jobs)?;
        grader.assignment()
    };

    let lock = folder.as_ref().map(Folder::lock);
    let earlier = folder.as_ref().map(Folder::load).transpose();
    let earlier = earlier.inspect_err(|damage| warn_of_damage(damage, "the last run's report"));
    let earlier = earlier.ok().flatten().unwrap_or_default();
    sitting.collect_other_shards();
    let record = |(submission, graded): (&Submission, Option<&Graded>)| match graded {
        Some(graded) => results.results.push(Record::new(assignment, submission, graded.clone())),
        None => results.await_shard(submission.student(), &earlier),
    };
    sitting.all().for_each(record);
    results.keep_scores_of(&earlier);
    let (grades, notes) = grades::write(assignment, book.as_ref(), &class, &results);
    let written = folder.as_ref().zip(lock).map(|(folder, lock)| {
        let _lock = lock?;
        folder.write(&results, &grades, arguments.release_hidden)
    });
    warn_of_leavers(&earlier, &results);

    results.results.retain(|record| sitting.is_ours(&record.outcome.student));
    let written = sitting.into_trouble().map_or(written.unwrap_or(Ok(())), Err);
    // The scores are shown even if they could not be saved.
    let shown = match arguments.output.is_json() {
        true if written.is_err() => Ok(()),
        true => {
            grades::warn_before_import(&notes);
            terminal::print(&results.json())
        }
        false => terminal::print(&report::class(&results, &notes, out.filter(|_| written.is_ok()))),
    };
    written.map_err(|error| unwritable(error).after(serde_json::json!(results)))?;
    shown?;
    Ok(ExitCode::SUCCESS)
}

fn find_class(
    arguments: &Arguments,
    assignment: &Assignment,
    roster: Option<&Roster>,
    results: &mut Results,
) -> Result<Class, Failure> {
    let extensions = match &arguments.extension[..] {
        [] if !arguments.means.has_command() => homework::extensions(assignment)?,
        given => given.iter().map(|extension| extension.trim_start_matches('.')).collect(),
    };
    let mut class = match roster {
        Some(roster) => roster.find_class(&arguments.paths, &assignment.file, &extensions)?,
        None => Class::find_among(&arguments.paths, &assignment.file, &extensions)?,
    };
    // The result folder, and the roster, may lie among the submissions.
    let ours: Vec<_> = arguments
        .out
        .iter()
        .chain(&arguments.roster)
        .chain(&arguments.outputs())
        .filter_map(|path| path.canonicalize().ok())
        .collect();
    let is_ours = |path: &Path| path.canonicalize().is_ok_and(|path| ours.contains(&path));
    class.submissions.retain(|one| !is_ours(one.place()));
    class.ignored.retain(|path| !is_ours(path));
    results.ignored = class.ignored.iter().map(|path| path.display().to_string()).collect();
    if !results.ignored.is_empty() {
        let (count, names) =
            (counted(results.ignored.len(), "file"), abbreviate(&results.ignored.join(", "), 300));
        let message = format!("left out {count} that cannot be a submission: {names}");
        terminal::warn(message, "to grade such a file, name it on the command line");
    }
    Ok(class)
}

fn warn_of_leavers(earlier: &Results, results: &Results) {
    let names = earlier.results.iter().map(|record| record.outcome.student.as_str());
    let gone: Vec<&str> = names.filter(|name| results.of(name).is_none()).collect();
    if !gone.is_empty() {
        let (count, names) = (counted(gone.len(), "student"), abbreviate(&gone.join(", "), 300));
        let help = "their results are still stored: name the whole class to have them back at once";
        terminal::warn(
            format!("the reports no longer have {count} of the last run: {names}"),
            help,
        );
    }
}

fn unwritable(folder: &Path, error: &std::io::Error) -> Failure {
    let help = "earlier results are unharmed; make room or choose another folder, and run again";
    Failure::usage(format!("cannot write to {}: {error}", folder.display()), help)
}
