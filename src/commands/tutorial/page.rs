//! The parts of the course, as text for a terminal.

use colored::Colorize;
use plkit_base::printable;
use plkit_tutorial::{Exercise, Format, Job, Lesson, Toolkit, Verdict, lessons, next_exercise};
use textwrap::{Options, indent};

use crate::terminal::{WIDTH, cell, paragraph, widest};
use crate::worker::Worker;

pub(super) fn contents(done: &[String]) -> String {
    let next = next_exercise(done);
    let names = widest(lessons().iter().map(|it| it.id.as_str()));
    let mut text = String::new();
    for (number, lesson) in (1..).zip(lessons()) {
        let is_next = lesson.exercises().any(|it| next.is_some_and(|next| next.id == it.id));
        let (mark, name) = (if is_next { '>' } else { ' ' }, cell(&lesson.id, names));
        let (solved, all) = tally(lesson, done);
        text += &format!("{mark} {number:2}  {name}  {solved}/{all}  {}\n", lesson.title);
    }
    text + match next {
        Some(_) => {
            "\n`plkit tutorial` goes on at the mark, and `plkit tutorial N` opens lesson N.\n"
        }
        None => "\nYou have solved every exercise. `plkit list` has more assignments.\n",
    }
}

/// How many of its exercises are done, and how many it has.
pub(super) fn tally(lesson: &Lesson, done: &[String]) -> (usize, usize) {
    (lesson.exercises().filter(|it| done.contains(&it.id)).count(), lesson.exercises().count())
}

pub(super) fn heading(text: &str, line: &str) -> String {
    format!("{}\n{}\n\n", text.bold(), line.repeat(text.chars().count()))
}

/// A command that can be pasted into a shell, and what it prints.
pub(super) fn example(job: &Job) -> String {
    let source = job.source.trim_end();
    let mut command = job.command_line();
    let mut text = String::new();
    if let Some((language, program)) = &job.program {
        text += &format!("With this in example.{language}:\n\n{}\n", listing(program));
        command += &format!(" --program example.{language}");
    }
    let inline = format!("$ {command} -e '{source}'");
    if inline.chars().count() <= WIDTH && !source.contains(['\n', '\'']) {
        text += &format!("{}\n", inline.bold());
    } else {
        text += &format!("{}\n{}\n", listing(source), format!("$ {command} example").bold());
    }
    let reply = Worker.perform(job, Format::Text);
    format!("{text}{}\n\n", with_notes_wrapped(&(reply.output + &reply.errors)))
}

/// A terminal would break a diagnostic's long notes in the middle of a word.
fn with_notes_wrapped(text: &str) -> String {
    let wrap = |line: &str| match line.trim_start().starts_with("= ") {
        true => textwrap::fill(line, Options::new(WIDTH).subsequent_indent("    ")),
        false => line.to_owned(),
    };
    Vec::from_iter(text.trim_end().lines().map(wrap)).join("\n")
}

pub(super) fn listing(source: &str) -> String {
    format!("{}\n", indent(source.trim_end(), "    ").cyan())
}

pub(super) fn question(exercise: &Exercise) -> String {
    let shown = exercise.shown.as_ref().map(|job| listing(&job.source) + "\n");
    exercise.question.plain(WIDTH) + "\n" + &shown.unwrap_or_default()
}

/// Only the first line is prose. A diagnostic or a report keeps its own lines.
pub(super) fn verdict(Verdict { passed, message }: &Verdict) -> String {
    let (first, rest) = message.split_once('\n').unwrap_or((message, ""));
    let mark = if *passed { "✓".green() } else { "✗".red() };
    let first = paragraph(2, first);
    let text = format!("{} {}{}", mark.bold(), first.trim_start_matches(' '), printable(rest));
    with_notes_wrapped(&text) + "\n\n"
}
