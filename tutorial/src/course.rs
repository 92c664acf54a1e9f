//! The lessons that are built in, and what they are made of.

use std::sync::LazyLock;

use include_dir::{Dir, include_dir};
use serde::Serialize;

use crate::judge::Criterion;
use crate::{Job, Markdown, read};

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/lessons");

/// One sitting.
#[derive(Debug, Serialize)]
pub struct Lesson {
    /// Its file's name, without the number.
    pub id: String,
    /// Its first heading.
    pub title: String,
    /// All that follows.
    pub blocks: Vec<Block>,
}

/// A piece of a lesson.
#[derive(Debug, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Block {
    /// Something to read.
    Prose {
        /// It is serialised as HTML.
        #[serde(rename = "html")]
        text: Markdown,
    },
    /// Something to run.
    Example {
        /// The program, and what to do with it.
        job: Job,
        /// Whether it is meant to end in an error.
        #[serde(skip)]
        fails: bool,
    },
    /// Something to solve.
    Exercise(Box<Exercise>),
}

/// A question, and what it takes to answer it.
#[derive(Debug, Serialize)]
pub struct Exercise {
    /// Its name in the progress file. No two in the course are the same.
    pub id: String,
    /// Its heading.
    pub title: String,
    /// What kind of answer it takes.
    pub form: Form,
    /// It is serialised as HTML.
    #[serde(rename = "html")]
    pub question: Markdown,
    /// That of the answer, or of the program whose result is to be predicted.
    pub language: String,
    /// The program whose result is to be predicted.
    pub shown: Option<Job>,
    /// What the learner's file holds at first.
    pub starter: String,
    /// The gentlest comes first.
    pub hints: Vec<Markdown>,
    #[serde(skip)]
    pub(crate) solution: String,
    #[serde(skip)]
    pub(crate) criterion: Criterion,
}

/// What kind of answer an exercise takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Form {
    /// A result, on one line.
    Predict,
    /// A short program.
    Program,
    /// A solution of a built-in assignment.
    Interpreter,
}

impl Lesson {
    /// Its exercises, in order.
    pub fn exercises(&self) -> impl Iterator<Item = &Exercise> {
        self.blocks.iter().filter_map(|block| match block {
            Block::Exercise(exercise) => Some(&**exercise),
            _ => None,
        })
    }
}

/// The whole course, in order.
pub fn lessons() -> &'static [Lesson] {
    static LESSONS: LazyLock<Vec<Lesson>> = LazyLock::new(|| {
        let part = |name: &str| FILES.get_file(format!("parts/{name}"))?.contents_utf8();
        let mut files: Vec<_> = FILES.files().collect();
        files.sort_by_key(|file| file.path());
        let lesson = |file: &include_dir::File| {
            let name = file.path().to_str()?;
            let (_, id) = name.strip_suffix(".md")?.split_once('-')?;
            let lesson = read::lesson(id, file.contents_utf8()?, &part);
            Some(lesson.unwrap_or_else(|fault| panic!("lessons/{name}:{fault}")))
        };
        files.into_iter().filter_map(lesson).collect()
    });
    &LESSONS
}

/// The exercise with this id, in whichever lesson.
pub fn exercise(id: &str) -> Option<&'static Exercise> {
    lessons().iter().flat_map(Lesson::exercises).find(|exercise| exercise.id == id)
}

/// Where to go on: the first exercise after the one last solved that is not done, or else the
/// first that was skipped.
pub fn next_exercise(done: &[String]) -> Option<&'static Exercise> {
    let all: Vec<_> = lessons().iter().flat_map(Lesson::exercises).collect();
    let latest = done.iter().rev().find_map(|id| all.iter().position(|it| it.id == *id));
    let (before, after) = all.split_at(latest.unwrap_or(0));
    after.iter().chain(before).find(|exercise| !done.contains(&exercise.id)).copied()
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn skipped_exercises_come_last() {
        let all =
            Vec::from_iter(lessons().iter().flat_map(Lesson::exercises).map(|it| it.id.clone()));
        let next = |done: &[String]| next_exercise(done).map(|it| &it.id);
        assert_eq!(next(&[]), Some(&all[0]));
        assert_eq!(next(&[all[1].clone(), "of-another-version".into()]), Some(&all[2]));
        assert_eq!(next(&all[1..]), Some(&all[0]));
        assert_eq!(next(&all), None);
    }

    #[test]
    fn every_lesson_has_exercises_with_ids_of_their_own_and_hints() {
        let mut ids = HashSet::new();
        for lesson in lessons() {
            assert!((3..=5).contains(&lesson.exercises().count()), "{}", lesson.id);
            for Exercise { id, hints, .. } in lesson.exercises() {
                assert!(ids.insert(id) && !hints.is_empty(), "{id}");
            }
        }
    }
}
