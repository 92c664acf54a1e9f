//! Assignments, classes of submissions, scores and results.
//!
//! An [`Assignment`] is loaded from YAML. A [`Grader`] makes its tests once, puts them to each
//! [`Submission`] of a [`Class`], and gives each an [`Outcome`].

mod assignment;
mod damage;
mod details;
mod examples;
mod gradebook;
mod grader;
mod intake;
mod late;
mod outcome;
mod points;
mod roster;
mod rules;
mod score;
mod store;

use std::io::{self, Read};
use std::path::Path;

use plkit_base::{Category, Diagnostic, Limits};

pub use assignment::{Assignment, Refusal};
pub use damage::Damage;
pub use details::{Detail, Details};
pub use examples::Example;
pub use gradebook::{Gradebook, GradebookOptions, Note, gradebook};
pub use grader::Grader;
pub use intake::{Class, Submission};
pub use late::Penalty;
pub use outcome::{Finding, GroupScore, Outcome, Status};
pub use points::Points;
pub use roster::{Enrolment, Roster};
pub use store::{Graded, Store, write_whole};

/// The bytes of a file, if it is small enough to be source text.
fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(Limits::SOURCE as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > Limits::SOURCE {
        return Err(io::Error::new(
            io::ErrorKind::FileTooLarge,
            "it is too large to be source text",
        ));
    }
    Ok(bytes)
}

/// The message for a file that cannot be read.
pub fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    let (cause, help) = match error.kind() {
        io::ErrorKind::NotFound => ("there is no such file".into(), "check its name and folder"),
        io::ErrorKind::IsADirectory => ("it is a folder".into(), "name a file in it"),
        io::ErrorKind::PermissionDenied => ("permission denied".into(), "make it readable"),
        _ => (error.to_string(), "check that this is the right file"),
    };
    Diagnostic::new(Category::Usage, format!("cannot read {}: {cause}", path.display())).help(help)
}
