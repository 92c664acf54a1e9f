//! A class's results: a row for each student, then the students gathered by mistake.

use std::collections::BTreeMap;
use std::path::Path;

use colored::Colorize;
use plkit_base::{abbreviate, counted};
use plkit_grader::{Finding, Note, Outcome, Status};
use plkit_report::{Gathering, Record, Results, gatherings};

use super::score;
use crate::terminal::{WIDTH, cell, one_line, paragraph, widest};

/// `folder` is where the reports were written.
pub(crate) fn class(results: &Results, notes: &[Note], folder: Option<&Path>) -> String {
    let records = &results.results;
    let outcomes: Vec<&Outcome> = records.iter().map(|record| &record.outcome).collect();
    let mistakes = gatherings(records).iter().map(mistake).collect::<Vec<_>>().join("\n");
    let sections = [
        table(&outcomes),
        mistakes,
        remarks(records),
        absences(results),
        gradebook(notes),
        summary(results, folder),
    ];
    sections.into_iter().filter(|section| !section.is_empty()).collect::<Vec<_>>().join("\n")
}

fn table(results: &[&Outcome]) -> String {
    // One very long name should not push every row to the right.
    let names = widest(results.iter().map(|one| one.student.as_str())).clamp("student".len(), 32);
    let scores = results.iter().map(|one| score(one).len()).fold("score".len(), usize::max);
    let header = format!("{}  {:>scores$}  result", cell("student", names), "score");
    let mut text = format!("{}\n", header.bold());
    for one in results {
        let word = one.status.words();
        let detail = failed_groups(one, WIDTH.saturating_sub(names + scores + word.len() + 4));
        let word = if one.status == Status::Passed { word.green() } else { word.red() };
        text +=
            &format!("{}  {:>scores$}  {word}{detail}\n", cell(&one.student, names), score(one));
    }
    text
}

/// The names of the failed groups if they fit in `columns`, or else their number.
fn failed_groups(outcome: &Outcome, columns: usize) -> String {
    let failed = outcome.groups.iter().filter(|group| !group.is_passed());
    let failed: Vec<&str> = failed.map(|group| group.name.as_str()).collect();
    let names = format!(" {}", failed.join(", "));
    match failed.len() {
        0 => String::new(),
        _ if widest([names.as_str()]) <= columns => one_line(&names),
        count => format!(" {count} of {}", counted(outcome.groups.len(), "group")),
    }
}

fn mistake(Gathering { title, students, example, owner, .. }: &Gathering) -> String {
    let mut text = format!("{} ({})\n", one_line(title).bold(), counted(students.len(), "student"));
    text += &paragraph(2, &one_line(&students.join(", ")));
    if !example.is_breach() {
        let Finding { input, expected, got, .. } = example;
        let whose = if students.len() == 1 { "the submission".to_owned() } else { one_line(owner) };
        text += &format!("    {}\n", one_line(input));
        text += &paragraph(4, &format!("should be {expected}, but {whose} gives {got}"));
    }
    text + &paragraph(4, &example.explanation)
}

/// Who is not where the roster and the shards say that they should be.
fn absences(results: &Results) -> String {
    let lists = [
        ("On the roster, but no submission was found", &results.missing),
        ("Not on the roster", &results.unknown),
    ];
    let list = |(words, names): (&str, &Vec<String>)| {
        format!(
            "{} ({})\n{}",
            words.bold(),
            names.len(),
            paragraph(2, &one_line(&names.join("; ")))
        )
    };
    lists.into_iter().filter(|(_, names)| !names.is_empty()).map(list).collect()
}

/// What importing `grades.csv` would do.
fn gradebook(notes: &[Note]) -> String {
    let note = |Note { text, items, .. }: &Note| {
        let items: String = items.iter().map(|item| format!("    {}\n", one_line(item))).collect();
        paragraph(2, &one_line(text)) + &items
    };
    let text: String = notes.iter().map(note).collect();
    if text.is_empty() { text } else { format!("{}\n{text}", "Gradebook".bold()) }
}

/// What an instructor should look at by hand.
fn remarks(records: &[Record]) -> String {
    let mut text = String::new();
    for record in records {
        let one = &record.outcome;
        for remark in one.message.iter().chain(&record.remarks()) {
            let is_prose = |line: &&str| !is_excerpt(line);
            let words: Vec<_> =
                remark.lines().filter(is_prose).flat_map(str::split_whitespace).collect();
            text += &format!("  {}\n", one_line(&one.student));
            text += &paragraph(4, &abbreviate(&words.join(" "), 300));
        }
    }
    if text.is_empty() { text } else { format!("{}\n{text}", "Remarks".bold()) }
}

/// Whether a line of a compiler's message quotes the source, or underlines it.
fn is_excerpt(line: &str) -> bool {
    let has_margin = line
        .trim_start_matches(|c: char| c == ' ' || c == '.' || c.is_ascii_digit())
        .starts_with('|');
    has_margin || line.trim().chars().all(|c| c == '^' || c == '.')
}

fn summary(results: &Results, folder: Option<&Path>) -> String {
    let mut counts: BTreeMap<u8, (usize, &str)> = BTreeMap::new();
    for status in results.results.iter().map(|record| record.outcome.status) {
        counts.entry(status as u8).or_insert((0, status.words())).0 += 1;
    }
    let counts: Vec<_> = counts.values().map(|(count, word)| format!("{word} {count}")).collect();
    let (size, id, seed) =
        (counted(results.results.len(), "submission"), &results.assignment, results.seed);
    let compilers: String = results.compilers().iter().map(|name| format!(", {name}")).collect();
    let mut text =
        paragraph(0, &format!("{size} of {id}, seed {seed}{compilers}: {}.", counts.join(", ")));
    if !results.pending.is_empty() {
        text += &format!(
            "Other shards have yet to grade {}.\n",
            counted(results.pending.len(), "student")
        );
    }
    if let Some(folder) = folder {
        let path = |name| one_line(&folder.join(name).display().to_string());
        text +=
            &format!("\nTo read:    {}\nTo upload:  {}\n", path("index.html"), path("grades.csv"));
    }
    text
}
