//! `plkit list`

use std::process::ExitCode;

use plkit_grader::Assignment;
use serde_json::{Value, json};

use super::{Finish, Output};
use crate::failure::Failure;
use crate::languages::LANGUAGES;
use crate::terminal::{self, cell, widest};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  plkit list --format json")]
pub(crate) struct Arguments {
    #[command(flatten)]
    pub(super) output: Output,
}

/// The built-in assignments, in the order of their languages.
pub(crate) fn assignments_in_order() -> Result<Vec<Assignment>, Failure> {
    let mut assignments: Vec<_> =
        Assignment::built_in().map(Assignment::load).collect::<Result<_, _>>()?;
    let place = |one: &Assignment| LANGUAGES.iter().position(|known| known.name == one.language());
    assignments.sort_by_key(|one| place(one).unwrap_or(usize::MAX));
    Ok(assignments)
}

pub(super) fn run(arguments: Arguments) -> Finish {
    let assignments = assignments_in_order()?;
    if arguments.output.is_json() {
        terminal::print_json(json(&assignments))?;
    } else {
        terminal::print(&text(&assignments))?;
    }
    Ok(ExitCode::SUCCESS)
}

fn json(assignments: &[Assignment]) -> Value {
    let languages = LANGUAGES.iter().map(|language| {
        json!({ "name": language.name, "extensions": language.extensions, "summary": language.summary })
    });
    let assignments = assignments.iter().map(|one| {
        json!({ "id": one.id, "title": one.title, "kind": one.kind(), "language": one.language(), "max_score": one.max_score() })
    });
    json!({ "languages": Value::from_iter(languages), "assignments": Value::from_iter(assignments) })
}

fn text(assignments: &[Assignment]) -> String {
    let mut text = String::from("Languages, for run, explain and translate\n");
    for language in LANGUAGES {
        let extensions = format!(".{}", language.extensions.join(" ."));
        text += &format!("  {:6} {extensions:6} {}\n", language.name, language.summary);
    }
    text += "\nAssignments, for init, check and grade\n";
    let columns = widest(assignments.iter().map(|one| one.id.as_str()));
    for assignment in assignments {
        text += &format!("  {}  {}\n", cell(&assignment.id, columns), assignment.title);
    }
    text
}
