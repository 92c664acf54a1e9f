//! `plkit check --format gradescope`: whatever happens, a file that Gradescope can read.

use std::io;
use std::path::{Path, PathBuf};

use plkit_grader::{Submission, unreadable, write_whole};
use plkit_report::{Record, gradescope};
use serde_json::Value;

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

    /// The submission with the time at which Gradescope took it.
    pub(super) fn dated(&self, submission: Submission) -> Result<Submission, Failure> {
        let Some(path) = &self.metadata else { return Ok(submission) };
        let bytes = std::fs::read(path).map_err(|error| unreadable(path, &error))?;
        let metadata: Value = serde_json::from_slice(&bytes).unwrap_or_default();
        let time = metadata["created_at"].as_str().ok_or("it has no `created_at`".to_owned());
        time.and_then(|time| submission.submitted_at(time)).map_err(|cause| {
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
