//! Going through the lessons, until the learner stops.

use colored::Colorize;
use plkit_tutorial::{Block, Exercise, Form, Lesson, Progress, lessons};

use super::console::{Console, Event, command};
use super::sheet::{Desk, Sheet};
use super::{Start, page};
use crate::commands::watcher::Watcher;
use crate::failure::Failure;
use crate::terminal::{self, WIDTH, one_line, paragraph, print};
use crate::worker::Worker;

const GO_ON: &str = "[Enter goes on]";
const COMMANDS: &str = "  hint      the next hint
  again     the question once more
  skip      go on, and leave this for later
  solution  show an answer
  quit      stop; `plkit tutorial` comes back here

";

pub(super) struct Sitting {
    console: Console,
    progress: Progress,
    desk: Desk,
    /// Whether solved exercises are asked again.
    is_revisit: bool,
}

/// Whether the learner stays.
type Stays = Result<bool, Failure>;

impl Sitting {
    pub(super) fn new(progress: Progress, desk: Desk, is_revisit: bool) -> Sitting {
        Sitting { console: Console::new(), progress, desk, is_revisit }
    }

    pub(super) fn go_from(&mut self, mut start: Start) -> Result<(), Failure> {
        while self.lesson(start)? {
            start = Start { lesson: start.lesson + 1, exercise: None };
            let Some(next) = lessons().get(start.lesson) else {
                return Ok(print(&page::contents(&self.progress.done()))?);
            };
            if !self.console.pause(&format!("[Enter opens \"{}\"; `quit` stops]", next.title))? {
                break;
            }
        }
        Ok(print("\n`plkit tutorial` goes on after the last exercise that you solved.\n")?)
    }

    fn lesson(&mut self, start: Start) -> Stays {
        let (number, lesson) = (start.lesson + 1, &lessons()[start.lesson]);
        let title = format!("Lesson {number} of {}: {}", lessons().len(), lesson.title);
        let mut top = page::heading(&title, "═");
        let first = start.exercise.map_or(0, |exercise| lead_in(lesson, exercise));
        if first > 0 {
            let note =
                format!("This is the middle; `plkit tutorial {number}` starts from the top.");
            top += &format!("{}\n\n", note.dimmed());
        }
        print(&top)?;
        let mut unread = top.lines().count();
        // A title alone is no reason to pause before an exercise.
        if matches!(lesson.blocks[first], Block::Exercise(_)) {
            unread = 0;
        }
        for block in &lesson.blocks[first..] {
            let stays = match block {
                Block::Prose { text } => self.show(&(text.plain(WIDTH) + "\n"), &mut unread)?,
                Block::Example { job, .. } => self.show(&page::example(job), &mut unread)?,
                Block::Exercise(exercise) => {
                    let is_read = std::mem::take(&mut unread) == 0 || self.console.pause(GO_ON)?;
                    is_read && self.exercise(lesson, exercise)?
                }
            };
            if !stays {
                return Ok(false);
            }
        }
        let (solved, all) = page::tally(lesson, &self.progress.done());
        print(&format!("End of lesson {number}: {solved} of {all} exercises solved.\n\n"))?;
        Ok(true)
    }

    /// Prints whole paragraphs, and pauses before any `unread` line would leave the screen.
    fn show(&self, text: &str, unread: &mut usize) -> Stays {
        let paragraphs = Vec::from_iter(text.split_inclusive("\n\n"));
        let is_heading = |text: &str| text.lines().nth(1).is_some_and(|it| it.ends_with("──"));
        for part in paragraphs.chunk_by(|above, _| is_heading(above)).map(<[_]>::concat) {
            let lines = part.lines().count();
            if *unread > 0 && *unread + lines >= self.console.rows() {
                if !self.console.pause(GO_ON)? {
                    return Ok(false);
                }
                *unread = 0;
            }
            print(&part)?;
            *unread += lines;
        }
        Ok(true)
    }

    fn exercise(&mut self, lesson: &Lesson, exercise: &Exercise) -> Stays {
        let number = lesson.exercises().take_while(|it| it.id != exercise.id).count() + 1;
        let is_done = self.progress.done().contains(&exercise.id);
        let (all, mark) = (lesson.exercises().count(), if is_done { " (solved)" } else { "" });
        print(&page::heading(
            &format!("Exercise {number} of {all}: {}{mark}", exercise.title),
            "─",
        ))?;
        if is_done && !self.is_revisit {
            return Ok(true);
        }
        let sheet =
            (exercise.form != Form::Predict).then(|| self.desk.sheet(exercise)).transpose()?;
        let mut watcher = sheet.as_ref().map(|sheet| Watcher::new(&sheet.path));
        let question = page::question(exercise) + &directions(exercise, sheet.as_ref());
        print(&question)?;
        let mut hints = (1..).zip(&exercise.hints).cycle();
        loop {
            let line = match self.console.ask("> ", watcher.as_mut())? {
                Event::Line(line) => line,
                Event::Saved => String::new(),
                Event::Quit => return Ok(false),
            };
            let verdict = match (command(&line).as_str(), &sheet) {
                ("skip" | "next", _) => return Ok(print("\n").map(|()| true)?),
                ("", Some(sheet)) => {
                    print(&format!("Checking {}\n", one_line(&sheet.path.display().to_string())))?;
                    sheet.judge(exercise)
                }
                (word, _) => match word {
                    "hint" => {
                        let Some((number, hint)) = hints.next() else { continue };
                        let title = format!("Hint {number} of {}", exercise.hints.len());
                        print(&format!("{}\n{}\n", title.bold(), hint.plain(WIDTH)))?;
                        continue;
                    }
                    _ => match reply(word, exercise, &question) {
                        Some(text) => {
                            print(&text)?;
                            continue;
                        }
                        None => exercise.judge(&line, &Worker),
                    },
                },
            };
            print(&page::verdict(&verdict))?;
            if verdict.passed {
                // Progress that cannot be kept is no reason to stop learning.
                self.progress
                    .record(&exercise.id)
                    .unwrap_or_else(|it| terminal::diagnose(&it, &[]));
                return Ok(self.console.pause(GO_ON)?);
            }
        }
    }
}

/// The first block that leads up to an exercise.
fn lead_in(lesson: &Lesson, wanted: &Exercise) -> usize {
    let exercises = lesson.blocks.iter().enumerate().filter_map(|(index, block)| match block {
        Block::Exercise(exercise) => Some((index, exercise)),
        _ => None,
    });
    exercises.take_while(|(_, it)| it.id != wanted.id).last().map_or(0, |(index, _)| index + 1)
}

/// How to answer.
fn directions(exercise: &Exercise, sheet: Option<&Sheet>) -> String {
    let name = |path: &std::path::Path| one_line(&path.display().to_string());
    let mut text = match sheet {
        None => "Type your answer.\n".to_owned(),
        Some(sheet) => {
            let kept = if sheet.is_kept { ", which is as you left it" } else { "" };
            let mut text = format!("Edit {}{kept}.\n", name(&sheet.path).bold());
            text.extend(
                sheet.handout.iter().map(|it| format!("All the rules are in {}.\n", name(it))),
            );
            if sheet.is_ocaml {
                text += &paragraph(
                    0,
                    "In OCaml you write every case; copy the earlier ones from your last file.",
                );
            }
            text + match exercise.form {
                Form::Interpreter => "It is checked at each save, and when you press Enter.\n",
                _ => {
                    "It is checked at each save. An answer of one line can be typed here instead.\n"
                }
            }
        }
    };
    text += &format!("{}\n", "Or: hint, skip, quit, help".dimmed());
    text
}

/// What to say to a line that is no answer.
fn reply(word: &str, exercise: &Exercise, question: &str) -> Option<String> {
    Some(match (word, exercise.form) {
        ("", _) => String::new(),
        ("help" | "?", _) => COMMANDS.to_owned(),
        ("again", _) => format!("\n{question}"),
        ("solution", Form::Interpreter) => {
            "This is homework in some courses, so none is shown. Try `hint`.\n\n".to_owned()
        }
        ("solution", _) => page::listing(&exercise.solution(&Worker)) + "\n",
        (_, Form::Interpreter) => {
            format!("The answer goes in the file. Here you can type:\n{COMMANDS}")
        }
        _ => return None,
    })
}
