//! `plkit init`

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use serde_json::json;

use super::homework::Named;
use super::{Finish, Output};
use crate::failure::Failure;
use crate::terminal::{self, one_line};

#[derive(clap::Args)]
#[command(after_help = "\
A file that is already there is never overwritten.

Examples:
  plkit init proc
  plkit init fun --in ocaml hw3")]
pub(crate) struct Arguments {
    #[command(flatten)]
    named: Named,

    /// The folder to write to, which is made if need be [default: the current one]
    dir: Option<PathBuf>,

    /// The language that you will write in
    #[arg(long = "in", value_enum, ignore_case = true, default_value_t = Written::Ocaml)]
    language: Written,

    #[command(flatten)]
    pub(super) output: Output,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Written {
    Ocaml,
}

pub(super) fn run(arguments: Arguments) -> Finish {
    let assignment = arguments.named.load()?;
    let starter = match arguments.language {
        Written::Ocaml => assignment.starter(),
    };
    let starter = starter.ok_or_else(|| {
        let message =
            format!("the assignment `{}` has no starter file for its interface", assignment.id);
        Failure::usage(message, "its author can put a starter.ml beside the YAML file")
    })?;
    let folder = arguments.dir.unwrap_or_default();
    let solution = folder.join(&assignment.file);
    let handout = assignment.handout().map(|handout| (folder.join("handout.md"), handout));

    let (mut written, mut kept) = (Vec::new(), Vec::new());
    for (path, bytes) in handout.into_iter().chain([(solution.clone(), starter)]) {
        let is_new = create(&folder, &path, &bytes).map_err(|error| {
            Failure::usage(
                format!("cannot write {}: {error}", path.display()),
                "choose another folder",
            )
        })?;
        if is_new { &mut written } else { &mut kept }.push(path.display().to_string());
    }
    if arguments.output.is_json() {
        terminal::print_json(
            json!({ "assignment": assignment.id, "written": written, "kept": kept }),
        )?;
    } else {
        let words = ["plkit", "check", &arguments.named.assignment, &solution.to_string_lossy()];
        terminal::print(&text(&written, &kept, &shlex::try_join(words).unwrap_or_default()))?;
    }
    Ok(ExitCode::SUCCESS)
}

/// Writes a file unless there is one, and tells whether it did.
fn create(folder: &Path, path: &Path, bytes: &[u8]) -> io::Result<bool> {
    fs::create_dir_all(folder)?;
    match File::create_new(path) {
        Ok(mut file) => file.write_all(bytes).map(|()| true),
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(false),
        Err(error) => Err(error),
    }
}

fn text(written: &[String], kept: &[String], check: &str) -> String {
    let mut text = String::new();
    text.extend(written.iter().map(|path| format!("wrote {}\n", one_line(path))));
    text.extend(kept.iter().map(|path| format!("kept  {} as it was\n", one_line(path))));
    if !kept.is_empty() {
        text += "For fresh copies, name another folder after the assignment.\n";
    }
    text + &format!("\nTo test your solution:  {}\n", one_line(check))
}
