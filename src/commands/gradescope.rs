//! `plkit check --format gradescope`: whatever happens, a file that Gradescope can read.

use std::io;
use std::path::{Path, PathBuf};

use jiff::Timestamp;
use plkit_grader::{Submission, unreadable, write_whole};
use plkit_report::{Record, gradescope};
use plkit_runner::Language;
use serde_json::Value;

use super::grade::overwrite;
use crate::failure::Failure;
use crate::terminal;

const UNFINISHED: &str = "It was stopped before it had finished.";
/// The message itself may quote hidden tests, so it goes only to standard error.
const REFUSED: &str = "It could not start. The staff can see why in the autograder's output.";

#[derive(clap::Args)]
#[command(next_help_heading = "With --format gradescope")]
#[group(id = "gradescope")]
pub(super) struct Options {
    /// Write the results to this file, rather than print them
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// Gradescope's submission_metadata.json, by which lateness is judged
    #[arg(long, value_name = "FILE")]
    metadata: Option<PathBuf>,

    /// Show the hidden tests once the grades are published
    #[arg(long)]
    release_hidden: bool,
}

impl Options {
    pub(super) fn are_given(&self) -> bool {
        self.out.is_some() || self.metadata.is_some() || self.release_hidden
    }

    /// Refuses an `--out` that is the metadata, one of these inputs, or any file but a report.
    ///
    /// The first report is written before the assignment is loaded and the student's file is
    /// chosen, so the last rule is what protects the reference, an adapter and the like.
    pub(super) fn spare_inputs(&self, inputs: &[&Path]) -> Result<(), Failure> {
        let Some(out) = self.out.as_ref().filter(|out| !out.is_dir()) else { return Ok(()) };
        let inputs = inputs.iter().copied().chain(self.metadata.as_deref());
        overwrite::spare_inputs(std::slice::from_ref(out), inputs)?;
        let file = overwrite::resolved(out);
        if !file.is_file() || may_be_report(&file) {
            return Ok(());
        }
        let message =
            format!("`--out` would overwrite {}, which is not a file of results", out.display());
        Err(Failure::usage(message, "give `--out` another name, such as results.json"))
    }

    /// The submission with the time at which Gradescope took it, and its students' extensions.
    pub(super) fn dated(&self, submission: Submission) -> Result<Submission, Failure> {
        let Some(path) = &self.metadata else { return Ok(submission) };
        let bytes = std::fs::read(path).map_err(|error| unreadable(path, &error))?;
        let metadata: Value = serde_json::from_slice(&bytes).unwrap_or_default();
        let time = metadata["created_at"].as_str().ok_or("it has no `created_at`".to_owned());
        let dated = time.and_then(|time| submission.submitted_at(time));
        dated
            .and_then(|dated| extensions(&metadata).try_fold(dated, Submission::extended_until))
            .map_err(|cause| {
                Failure::usage(
                    format!("cannot use {}: {cause}", path.display()),
                    "name Gradescope's submission_metadata.json",
                )
            })
    }

    /// Writes a valid file at once, and replaces it with what `grade` gives.
    pub(super) fn report(
        &self,
        grade: impl FnOnce() -> Result<Record, Failure>,
    ) -> Result<Record, Failure> {
        if self.out.is_some() {
            self.write(&gradescope::failure(UNFINISHED))?;
        }
        let graded = grade();
        self.write(&match &graded {
            Ok(record) => gradescope::results(record, self.release_hidden),
            Err(_) => gradescope::failure(REFUSED),
        })?;
        graded
    }

    fn write(&self, document: &Value) -> Result<(), Failure> {
        let text = format!("{document:#}\n");
        let Some(path) = &self.out else { return Ok(terminal::print(&text)?) };
        let folder =
            path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        let written: io::Result<()> = std::fs::create_dir_all(folder)
            .and_then(|()| write_whole(path, text.as_bytes(), folder));
        written.map_err(|error| {
            Failure::usage(
                format!("cannot write {}: {error}", path.display()),
                "choose another file",
            )
        })
    }
}

/// Each user has a deadline. It is an extension unless it is no later than the whole class's.
fn extensions(metadata: &Value) -> impl Iterator<Item = &str> {
    fn due(owner: &Value) -> Option<&str> {
        owner["assignment"]["due_date"].as_str()
    }
    let time = |text: &str| text.parse::<Timestamp>().ok();
    let usual = due(metadata).and_then(time);
    let own = metadata["users"].as_array().into_iter().flatten().filter_map(due);
    own.filter(move |own| time(own).zip(usual).is_none_or(|(own, usual)| own > usual))
}

/// Whether a file is named as JSON, holds an earlier report, or is an empty one that is no solution.
fn may_be_report(file: &Path) -> bool {
    let is_report = |bytes: Vec<u8>| match &bytes[..] {
        [] => Language::of(file).is_none(),
        _ => serde_json::from_slice(&bytes).is_ok_and(|report: Value| report["tests"].is_array()),
    };
    file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
        || std::fs::read(file).is_ok_and(is_report)
}
