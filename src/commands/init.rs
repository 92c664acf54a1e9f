//! `plkit init`

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use plkit_grader::{Assignment, Grader};
use plkit_runner::Language;
use serde_json::json;

use super::homework::{self, Named};
use super::{Finish, Output};
use crate::failure::Failure;
use crate::terminal::{self, one_line};

#[derive(clap::Args)]
#[command(after_help = "\
A file that is already there is never overwritten.

Examples:
  plkit init proc
  plkit init fun --in rust hw3")]
pub(crate) struct Arguments {
    #[command(flatten)]
    named: Named,

    /// The folder to write to, which is made if need be [default: the current one]
    dir: Option<PathBuf>,

    /// The language that you will write in [default: that of the assignment's file, or ocaml]
    #[arg(long = "in", value_enum, ignore_case = true)]
    language: Option<Written>,

    #[command(flatten)]
    pub(super) output: Output,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Written {
    Ocaml,
    Nml,
    Rust,
}

pub(super) fn run(arguments: Arguments) -> Finish {
    let assignment = arguments.named.load()?;
    let folder = arguments.dir.clone().unwrap_or_default();
    let enclosures =
        assignment.enclosures().into_iter().map(|(name, bytes)| (folder.join(name), bytes));
    let id = assignment.id.clone();
    let is_built_in = Assignment::built_in().any(|id| id == arguments.named.assignment);
    let (name, starter) = match assignment.program_language() {
        Some(language) => program_starter(&assignment, language, arguments.language)?,
        None => starter(assignment, arguments.language, is_built_in)?,
    };
    let solution = folder.join(name);

    let (mut written, mut kept) = (Vec::new(), Vec::new());
    for (path, bytes) in enclosures.chain([(solution.clone(), starter)]) {
        let is_new = create(&folder, &path, &bytes).map_err(|error| {
            Failure::usage(
                format!("cannot write {}: {error}", path.display()),
                "choose another folder",
            )
        })?;
        if is_new { &mut written } else { &mut kept }.push(path.display().to_string());
    }
    if arguments.output.is_json() {
        terminal::print_json(json!({ "assignment": id, "written": written, "kept": kept }))?;
    } else {
        let words = ["plkit", "check", &arguments.named.assignment, &solution.to_string_lossy()];
        terminal::print(&text(&written, &kept, &shlex::try_join(words).unwrap_or_default()))?;
    }
    Ok(ExitCode::SUCCESS)
}

/// The starter of a built-in assignment: in nML, unless it asks for a program in a language of its own.
pub(crate) fn starter_in_nml(assignment: Assignment) -> Result<Vec<u8>, Failure> {
    let (_, starter) = match assignment.program_language() {
        Some(language) => program_starter(&assignment, language, None)?,
        None => starter(assignment, Some(Written::Nml), true)?,
    };
    Ok(starter)
}

/// The name and the bytes of the student's file: the author's starter, or else a derived one.
fn starter(
    assignment: Assignment,
    written: Option<Written>,
    is_built_in: bool,
) -> Result<(PathBuf, Vec<u8>), Failure> {
    let mut name = PathBuf::from(&assignment.file);
    let language = match written {
        Some(Written::Ocaml) => Language::Ocaml,
        Some(Written::Nml) => Language::Nml,
        Some(Written::Rust) => Language::Rust,
        None => Language::of(&name).unwrap_or(Language::Ocaml),
    };
    let extensions = language.extensions();
    if Language::of(&name) != Some(language) {
        name.set_extension(extensions[0]);
    }
    let authors = extensions.iter().find_map(|extension| assignment.starter_file(extension));
    // An instructor's starter has what they wanted in it. Ours leave the examples to this command.
    if let Some(authors) = authors.clone().filter(|_| !is_built_in) {
        return Ok((name, authors));
    }
    let grader = Grader::new(assignment)?;
    let examples: Vec<_> = grader.examples().into_iter().map(|it| (it.call, it.expected)).collect();
    let interface = grader.assignment().interface();
    let text = match authors {
        Some(bytes) => {
            plkit_runner::with_examples(language, &String::from_utf8_lossy(&bytes), interface, &examples)
        }
        None => plkit_runner::starter(language, interface, &examples).map_err(|why| {
            let (id, language) = (&grader.assignment().id, language.name());
            let help = format!(
                "choose another with `--in`; the author can also put a starter.{} beside the YAML file",
                extensions[0]
            );
            Failure::usage(format!("`{id}` has no starter in {language}: {why}"), help)
        })?,
    };
    Ok((name, text.into_bytes()))
}

/// The same for a whole program, which has no interface to derive anything from.
fn program_starter(
    assignment: &Assignment,
    language: &str,
    written: Option<Written>,
) -> Result<(PathBuf, Vec<u8>), Failure> {
    if !matches!((written, language), (None, _) | (Some(Written::Nml), "nml")) {
        let message = format!("`{}` asks for a program in {language}", assignment.id);
        return Err(Failure::usage(message, "leave out `--in`"));
    }
    let extensions = homework::extensions(assignment)?;
    let starter = extensions.iter().find_map(|extension| assignment.starter_file(extension));
    Ok((assignment.file.clone().into(), starter.unwrap_or_default()))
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
