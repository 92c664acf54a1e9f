//! `plkit explain` for a lambda term: each step, with its redex marked.

use std::ops::Range;
use std::process::ExitCode;

use plkit_base::{Source, counted};
use plkit_lambda::{Marked, Naming, Stepper, gave_up};
use serde_json::{Value, json};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Finish;
use crate::languages::{Language, Settings};
use crate::terminal;

/// The steps that are shown by default, and at most.
const SHOWN: (u64, u64) = (40, 10_000);

#[derive(Clone, Copy)]
pub(super) struct View {
    pub(super) steps: Option<u64>,
    pub(super) width: usize,
    /// Whether a long term takes several lines, or only the part round its redex is shown.
    pub(super) whole: bool,
    pub(super) is_json: bool,
}

impl View {
    /// How many steps are shown.
    pub(super) fn shown(self) -> u64 {
        self.steps.unwrap_or(SHOWN.0).min(SHOWN.1)
    }
}

pub(super) fn run(language: &Language, source: &Source, settings: Settings, view: View) -> Finish {
    let term = language.tools.to_lambda(source).map_err(|failure| failure.within(source))?;
    let mut stepper = Stepper::new(&term, settings.reduction()?, settings.limits);
    let (mut shown, mut outcome) = (Vec::new(), Ok(()));
    while outcome.is_ok() && !stepper.is_done() && stepper.steps() < view.shown() {
        shown.push((stepper.steps(), stepper.show(Naming::Source)));
        outcome = stepper.step();
    }
    let outcome = outcome.and_then(|()| stepper.finish());
    if outcome.is_ok() {
        shown.push((stepper.steps(), stepper.show(Naming::Source)));
    }
    let count = outcome.is_ok().then_some(stepper.steps());
    let steps: Vec<Value> =
        shown.iter().map(|(number, marked)| as_json(*number, marked.as_ref())).collect();
    let value = steps.last().filter(|_| outcome.is_ok()).map(|last| &last["term"]);
    let found = json!({ "reduction": steps, "steps": count, "value": value, "error": null });
    if !view.is_json {
        terminal::print(&as_text(&shown, count, view))?;
    } else if outcome.is_ok() {
        terminal::print_json(found.clone())?;
    }
    outcome
        .map(|()| ExitCode::SUCCESS)
        .map_err(|limit| crate::failure::Failure::from(gave_up(limit)).after(found))
}

fn as_json(number: u64, marked: Option<&Marked>) -> Value {
    let redex = marked.filter(|marked| !marked.part.is_empty()).map(|Marked { text, part }| {
        json!({ "start": text[..part.start].chars().count(), "end": text[..part.end].chars().count() })
    });
    json!({ "after": number, "term": marked.map(|marked| &marked.text), "redex": redex })
}

fn as_text(shown: &[(u64, Option<Marked>)], count: Option<u64>, view: View) -> String {
    let mut text = String::new();
    for (index, (number, marked)) in shown.iter().enumerate() {
        if *number > index as u64 {
            text += &format!(
                "  ⋮ {} folded; use --depth N or --full for more\n",
                counted(number - index as u64, "step")
            );
        }
        text += if index == 0 { "  " } else { "→ " };
        text += &marked.as_ref().map_or("(too large to show)\n".to_owned(), |marked| {
            underlined(&marked.text, &marked.part, view)
        });
    }
    text + &count.map_or("  ⋮\n".to_owned(), |count| {
        format!("\nNo redex is left to take after {}.\n", counted(count, "step"))
    })
}

/// The term in rows that fit, each over a row of `^` where the redex is.
pub(super) fn underlined(text: &str, part: &Range<usize>, view: View) -> String {
    let columns = view.width - 4;
    let mut rows = vec![(String::new(), String::new())];
    for (at, c) in text.char_indices() {
        if rows.last().is_some_and(|(row, _)| row.width() + c.width().unwrap_or(0) > columns) {
            rows.push(Default::default());
        }
        if let Some((row, marks)) = rows.last_mut() {
            row.push(c);
            *marks += &(if part.contains(&at) { "^" } else { " " }).repeat(c.width().unwrap_or(0));
        }
    }
    let first = rows.iter().position(|(_, marks)| marks.contains('^')).unwrap_or(0);
    let kept = if view.whole || rows.len() <= 3 {
        0..rows.len()
    } else {
        first..rows.len().min(first + 3)
    };
    let mut lines: Vec<String> = (kept.start > 0).then(|| "…".to_owned()).into_iter().collect();
    for (row, marks) in &rows[kept.clone()] {
        lines.extend(
            [row, marks]
                .map(|line| line.trim_end().to_owned())
                .into_iter()
                .filter(|line| !line.is_empty()),
        );
    }
    lines.extend((kept.end < rows.len()).then(|| "…".to_owned()));
    lines.join("\n  ") + "\n"
}
