//! A class's results: a row for each student, then the students gathered by mistake.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use colored::Colorize;
use plkit_base::{abbreviate, counted};
use plkit_grader::{Assignment, Finding, Outcome, Status};

use super::{score, status};
use crate::terminal::{WIDTH, cell, one_line, paragraph, widest};

pub(crate) fn class(assignment: &Assignment, results: &[Outcome]) -> String {
    let sections =
        [table(results), mistakes(results), remarks(results), summary(assignment, results)];
    sections.into_iter().filter(|section| !section.is_empty()).collect::<Vec<_>>().join("\n")
}

fn table(results: &[Outcome]) -> String {
    // One very long name should not push every row to the right.
    let names = widest(results.iter().map(|one| one.student.as_str())).clamp("student".len(), 32);
    let scores = results.iter().map(|one| score(one).len()).fold("score".len(), usize::max);
    let header = format!("{}  {:>scores$}  result", cell("student", names), "score");
    let mut text = format!("{}\n", header.bold());
    for one in results {
        let word = status(one.status);
        let detail = failed_groups(one, WIDTH.saturating_sub(names + scores + word.len() + 4));
        let word = if one.status == Status::Passed { word.green() } else { word.red() };
        text +=
            &format!("{}  {:>scores$}  {word}{detail}\n", cell(&one.student, names), score(one));
    }
    text
}

/// The names of the failed groups if they fit in `columns`, or else their number.
fn failed_groups(outcome: &Outcome, columns: usize) -> String {
    let failed = outcome.groups.iter().filter(|group| group.failed + group.skipped > 0);
    let failed: Vec<&str> = failed.map(|group| group.name.as_str()).collect();
    let names = format!(" {}", failed.join(", "));
    match failed.len() {
        0 => String::new(),
        _ if widest([names.as_str()]) <= columns => one_line(&names),
        count => format!(" {count} of {}", counted(outcome.groups.len(), "group")),
    }
}

/// The commonest mistake comes first, each with the smallest test that shows it.
fn mistakes(results: &[Outcome]) -> String {
    let mut gathered: BTreeMap<(bool, &str), Vec<(&str, &Finding)>> = BTreeMap::new();
    // A file that was never really started has no misconception to teach against.
    for one in results.iter().filter(|one| one.message.is_none()) {
        for finding in &one.findings {
            let key = finding.mistake.as_deref().unwrap_or(&finding.explanation);
            gathered
                .entry((finding.mistake.is_none(), key))
                .or_default()
                .push((&one.student, finding));
        }
    }
    let mut sections: Vec<_> = gathered.values().filter_map(|found| mistake(found)).collect();
    sections.sort_by_key(|&(students, _)| Reverse(students));
    sections.into_iter().map(|(_, text)| text).collect::<Vec<_>>().join("\n")
}

/// How many students made a mistake, and its section.
fn mistake(found: &[(&str, &Finding)]) -> Option<(usize, String)> {
    let (owner, smallest) = found.iter().min_by_key(|(_, finding)| finding.size)?;
    let mut students: Vec<String> = found.iter().map(|(student, _)| one_line(student)).collect();
    students.dedup();
    let title = smallest
        .mistake
        .clone()
        .unwrap_or(format!("no known mistake, in {}", one_line(&smallest.group)));
    let mut text = format!("{} ({})\n", title.bold(), counted(students.len(), "student"));
    text += &paragraph(2, &students.join(", "));
    text += &format!("    {}\n", one_line(&smallest.input));
    let Finding { expected, got, .. } = smallest;
    let whose = if students.len() == 1 { "the submission".to_owned() } else { one_line(owner) };
    text += &paragraph(4, &format!("should be {expected}, but {whose} gives {got}"));
    text += &paragraph(4, &smallest.explanation);
    Some((students.len(), text))
}

/// What an instructor should look at by hand.
fn remarks(results: &[Outcome]) -> String {
    let mut text = String::new();
    for one in results {
        for remark in one.message.iter().chain(&one.warnings) {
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
    let is_numbered =
        line.split_once(" | ").is_some_and(|(number, _)| number.trim().parse::<u32>().is_ok());
    is_numbered || line.trim().chars().all(|c| c == '^')
}

fn summary(assignment: &Assignment, results: &[Outcome]) -> String {
    let mut counts: BTreeMap<u8, (usize, &str)> = BTreeMap::new();
    for one in results {
        counts.entry(one.status as u8).or_insert((0, status(one.status))).0 += 1;
    }
    let counts: Vec<_> = counts.values().map(|(count, word)| format!("{word} {count}")).collect();
    let (size, id, seed) =
        (counted(results.len(), "submission"), &assignment.id, assignment.seed());
    paragraph(0, &format!("{size} of {id}, seed {seed}: {}.", counts.join(", ")))
}
