//! `plkit tutorial`

mod console;
mod page;
mod sheet;
mod sitting;

use std::path::PathBuf;
use std::process::ExitCode;

use plkit_tutorial::{Exercise, Lesson, Progress, lessons, next_exercise};
use serde_json::{Value, json};

use super::{Finish, Output};
use crate::failure::Failure;
use crate::terminal::{self, one_line};
use sheet::{Desk, Written};
use sitting::Sitting;

#[derive(clap::Args)]
#[command(after_help = "\
At an exercise, type an answer, or `hint`, `skip`, `solution` or `quit`.
Longer answers go in a file, which is checked at each save and never overwritten.
Progress is kept in $PLKIT_HOME, or else in ~/.local/share/plkit.

Examples:
  plkit tutorial
  plkit tutorial --list
  plkit tutorial 4
  plkit tutorial lambda --in ocaml --dir ~/course")]
pub(crate) struct Arguments {
    /// A lesson's number or name, or an exercise's name [default: where you stopped]
    #[arg(conflicts_with = "list")]
    lesson: Option<String>,

    /// List the lessons, and how much of each is done
    #[arg(long)]
    list: bool,

    /// The language in which you write interpreters; ocaml needs `ocamlc`
    #[arg(long = "in", value_enum, ignore_case = true, default_value_t = Written::Nml)]
    language: Written,

    /// The folder for the exercises' files [default: plkit-tutorial]
    #[arg(long, value_name = "DIR")]
    dir: Option<PathBuf>,

    #[command(flatten)]
    pub(super) output: Output,
}

/// A place in the course.
#[derive(Clone, Copy)]
struct Start {
    /// An index into the lessons.
    lesson: usize,
    /// Without one, the lesson starts from its top.
    exercise: Option<&'static Exercise>,
}

pub(super) fn run(arguments: Arguments) -> Finish {
    let named = arguments.lesson.as_deref().map(find).transpose()?;
    let progress = Progress::open()?;
    let done = progress.done();
    let next = next_exercise(&done);
    if arguments.output.is_json() {
        let wanted =
            (0..lessons().len()).filter(|index| named.is_none_or(|it| it.lesson == *index));
        let lessons = Value::from_iter(wanted.map(|index| json(index, &done)));
        terminal::print_json(json!({ "lessons": lessons, "next": next.map(|it| &it.id) }))?;
        return Ok(ExitCode::SUCCESS);
    }
    match named.or_else(|| place_of(&next?.id)).filter(|_| !arguments.list) {
        Some(start) => {
            let desk = Desk::new(arguments.dir, arguments.language);
            Sitting::new(progress, desk, named.is_some()).go_from(start)?;
        }
        None => terminal::print(&page::contents(&done))?,
    }
    Ok(ExitCode::SUCCESS)
}

fn find(name: &str) -> Result<Start, Failure> {
    let is_named = |(number, lesson): (usize, &Lesson)| {
        name.parse() == Ok(number) || lesson.id.eq_ignore_ascii_case(name)
    };
    let lesson = (1..).zip(lessons()).position(is_named);
    lesson.map(|lesson| Start { lesson, exercise: None }).or_else(|| place_of(name)).ok_or_else(
        || {
            let help = format!(
                "give a number from 1 to {}; `plkit tutorial --list` names them",
                lessons().len()
            );
            Failure::usage(format!("there is no lesson `{}`", one_line(name)), help)
        },
    )
}

fn place_of(exercise: &str) -> Option<Start> {
    lessons().iter().enumerate().find_map(|(index, lesson)| {
        let exercise = lesson.exercises().find(|it| it.id == exercise)?;
        Some(Start { lesson: index, exercise: Some(exercise) })
    })
}

fn json(index: usize, done: &[String]) -> Value {
    let lesson = &lessons()[index];
    let exercises = lesson.exercises().map(|it| {
        json!({ "id": it.id, "title": it.title, "form": it.form, "done": done.contains(&it.id) })
    });
    json!({ "number": index + 1, "id": lesson.id, "title": lesson.title, "exercises": Value::from_iter(exercises) })
}
