//! The file in which a learner answers an exercise.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::Stdio;

use plkit_base::{Category, decode};
use plkit_tutorial::{Command, Exercise, Format, Job, Reply, Toolkit, Verdict};

use crate::failure::Failure;
use crate::languages::Language;
use crate::worker::{Worker, built_in};

const FOLDER: &str = "plkit-tutorial";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Written {
    Nml,
    Ocaml,
}

/// Where the files go, and in which language.
pub(super) struct Desk {
    folder: PathBuf,
    language: Written,
}

pub(super) struct Sheet {
    pub(super) path: PathBuf,
    /// Whether the learner had the file already.
    pub(super) is_kept: bool,
    /// Whether it is the assignment's own starter, in place of the lesson's.
    pub(super) is_ocaml: bool,
    pub(super) handout: Option<PathBuf>,
}

impl Desk {
    pub(super) fn new(folder: Option<PathBuf>, language: Written) -> Desk {
        // Whoever has gone into the folder to edit does not want another inside it.
        let is_inside = std::env::current_dir().is_ok_and(|here| here.ends_with(FOLDER));
        let usual = if is_inside { "" } else { FOLDER };
        Desk { folder: folder.unwrap_or(usual.into()), language }
    }

    /// Writes those of an exercise's files that are not there yet.
    pub(super) fn sheet(&self, exercise: &Exercise) -> Result<Sheet, Failure> {
        let extension = Language::named(&exercise.language)?.extensions[0];
        let Some(assignment) = exercise.assignment().map(built_in).transpose()? else {
            let path = self.folder.join(format!("{}.{extension}", exercise.id));
            let is_kept = !write(&path, exercise.starter.as_bytes())?;
            return Ok(Sheet { path, is_kept, is_ocaml: false, handout: None });
        };
        let folder = self.folder.join(&exercise.id);
        for (name, bytes) in assignment.enclosures() {
            write(&folder.join(name), &bytes)?;
        }
        let in_ocaml = assignment.starter_file("ml").filter(|_| self.language == Written::Ocaml);
        let is_ocaml = in_ocaml.is_some();
        let path =
            folder.join(&assignment.file).with_extension(if is_ocaml { "ml" } else { extension });
        let is_kept = !write(&path, in_ocaml.as_deref().unwrap_or(exercise.starter.as_bytes()))?;
        Ok(Sheet { path, is_kept, is_ocaml, handout: Some(folder.join("handout.md")) })
    }
}

/// Writes a file unless there is one, and tells whether it did.
fn write(path: &Path, bytes: &[u8]) -> Result<bool, Failure> {
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    let written = folder.and_then(|()| match File::create_new(path) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(false),
        file => file?.write_all(bytes).map(|()| true),
    });
    written.map_err(|error| {
        let message = format!("cannot write {}: {error}", path.display());
        Failure::usage(message, "choose another folder with `--dir`")
    })
}

impl Sheet {
    pub(super) fn judge(&self, exercise: &Exercise) -> Verdict {
        match fs::read(&self.path) {
            Ok(bytes) => exercise.judge(&decode(&bytes).unwrap_or_else(|it| it.lossy), self),
            Err(error) => Verdict {
                passed: false,
                message: format!("Cannot read {}: {error}", self.path.display()),
            },
        }
    }

    /// The grader takes the file itself, whose extension tells it the language.
    fn check(&self, assignment: &str) -> io::Result<Reply> {
        let mut command = std::process::Command::new(std::env::current_exe()?);
        let ended = command
            .args(["check", "--", assignment])
            .arg(&self.path)
            .stdin(Stdio::null())
            .output()?;
        let [output, errors] =
            [ended.stdout, ended.stderr].map(|it| String::from_utf8_lossy(&it).into_owned());
        let status = ended.status.code().map_or(Category::Limit.status(), |code| code as u8);
        Ok(Reply { status, output, errors })
    }
}

/// Messages name the learner's file, rather than the worker's copy.
impl Toolkit for Sheet {
    fn perform(&self, job: &Job, format: Format) -> Reply {
        if job.command == Command::Check {
            return self.check(&job.language).unwrap_or_else(|error| Reply {
                status: Category::Usage.status(),
                output: String::new(),
                errors: format!("Cannot start the grader: {error}"),
            });
        }
        let reply = Worker.perform(job, format);
        let copy = Path::new("program").with_extension(self.path.extension().unwrap_or_default());
        let [copy, own] = [&copy, &self.path].map(|path| format!("{}:", path.display()));
        Reply { errors: reply.errors.replace(&copy, &own), ..reply }
    }
}
