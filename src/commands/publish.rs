//! `plkit publish`

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use plkit_grader::{Assignment, Grader};
use serde_json::json;

use super::homework::{Named, Tests};
use super::{Finish, Output};
use crate::failure::Failure;
use crate::terminal::{self, one_line};

#[derive(clap::Args)]
#[command(after_help = "\
The copy has the handout, the starters and the visible tests. It has neither the reference,
the hidden groups nor the seed.

Example:
  plkit publish hw1 hw1-students")]
pub(crate) struct Arguments {
    #[command(flatten)]
    named: Named,

    /// The folder to write: a new or empty one, or an earlier copy
    dir: PathBuf,

    #[command(flatten)]
    tests: Tests,

    #[command(flatten)]
    pub(super) output: Output,
}

pub(super) fn run(arguments: Arguments) -> Finish {
    let folder = &arguments.dir;
    let grader = arguments.tests.grader(arguments.named.load()?)?;
    let files = grader.students_copy();
    if !is_free(folder) {
        let message = format!(
            "{} holds other files, which students should perhaps not get",
            folder.display()
        );
        return Err(Failure::usage(message, "name a new folder"));
    }
    let unwritable = |error| {
        Failure::usage(
            format!("cannot write {}: {error}", folder.display()),
            "choose another folder",
        )
    };
    // A copy that students could not load is never left behind.
    let draft = tempfile::tempdir().map_err(unwritable)?;
    write(draft.path(), &files).map_err(unwritable)?;
    Grader::new(Assignment::load(&draft.path().to_string_lossy())?)?;
    write(folder, &files).map_err(unwritable)?;
    if grader.publishes_every_answer() {
        terminal::warn(
            "the copy has the answer to every test, so a table of those answers could earn full marks".to_owned(),
            "add a group with `hidden: true` and tests of its own, and publish again",
        );
    }

    let written: Vec<_> =
        files.iter().map(|(name, _)| folder.join(name).display().to_string()).collect();
    if arguments.output.is_json() {
        terminal::print_json(json!({ "written": written }))?;
    } else {
        let lines: String =
            written.iter().map(|path| format!("wrote {}\n", one_line(path))).collect();
        let check = shlex::try_join(["plkit", "check", &folder.to_string_lossy(), "FILE"])
            .unwrap_or_default();
        terminal::print(&format!(
            "{lines}\nHand out the folder. Students run:  {}\n",
            one_line(&check)
        ))?;
    }
    Ok(ExitCode::SUCCESS)
}

/// Whether the folder is absent or empty, or is a students' copy and so may be replaced.
fn is_free(folder: &Path) -> bool {
    let is_empty = fs::read_dir(folder).map_or(true, |mut entries| entries.next().is_none());
    is_empty
        || Assignment::load(&folder.join(".").to_string_lossy())
            .is_ok_and(|found| found.is_students_copy())
}

fn write(folder: &Path, files: &[(String, Vec<u8>)]) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    files.iter().try_for_each(|(name, bytes)| fs::write(folder.join(name), bytes))
}
