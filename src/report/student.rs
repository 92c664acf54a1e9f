//! One submission's result: a line for each group, and under it what went wrong.

use colored::Colorize;
use plkit_base::{counted, grouped, printable};
use plkit_grader::{Finding, GroupScore, Outcome, Status};
use plkit_report::Record;

use super::score;
use crate::terminal::{cell, one_line, paragraph, widest};

/// The column at which a group's name and its findings start.
const INDENT: usize = 8;

pub(crate) fn student(record: &Record) -> String {
    let (outcome, mut text) = (&record.outcome, String::new());
    let columns = widest(outcome.groups.iter().map(|group| group.name.as_str()));
    for group in &outcome.groups {
        let is_right = group.is_passed();
        let mark = if is_right { "ok  ".green() } else { "FAIL".red().bold() };
        let name = cell(&group.name, columns);
        text += &format!("  {mark}  {name}  {:>3}/{}\n", group.score, group.max_score);
        if !is_right {
            text += &failures(record, group);
        }
    }
    if !text.is_empty() {
        text.push('\n');
    }
    for warning in &outcome.warnings {
        text += &paragraph(0, &format!("warning: {warning}"));
    }
    text + &verdict(outcome)
}

fn failures(record: &Record, group: &GroupScore) -> String {
    let outcome = &record.outcome;
    let shown: Vec<String> =
        outcome.findings_of(group).map(|found| finding(found, record)).collect();
    if shown.is_empty() { paragraph(INDENT, &outcome.remark_on(group)) } else { shown.join("\n") }
}

/// The program and the lines to paste are never wrapped.
fn finding(finding: &Finding, record: &Record) -> String {
    let line = |text: &dyn std::fmt::Display| format!("{:INDENT$}{text}\n", "");
    let paste = format!("Paste into {}: ", record.language);
    let mut text = line(&one_line(&finding.input).bold());
    // A finding on the source has no test.
    if finding.is_breach() {
        return text + &paragraph(INDENT, &finding.explanation);
    }
    text += &paragraph(INDENT, &plkit_report::verdict(finding));
    text += &paragraph(INDENT, &finding.explanation);
    if let Some(code) = record.details.to_paste(finding) {
        text += &line(&format!("{paste} {}", one_line(code)));
    }
    if let Some(command) = &finding.see {
        text += &line(&format!("{} {}", cell("See why:", paste.len()), one_line(command)));
    }
    text
}

fn verdict(outcome: &Outcome) -> String {
    let message = outcome.message.as_deref().unwrap_or_default();
    let (file, score) = (one_line(&outcome.file), score(outcome));
    let tests = counted(outcome.tests_run, "test");
    match outcome.status {
        Status::Passed => format!("{}: passed all {tests}\n", score.green().bold()),
        Status::Failed => {
            let failed = grouped(outcome.groups.iter().map(|group| group.failed).sum::<usize>());
            let message = if message.is_empty() { String::new() } else { paragraph(0, message) };
            format!("{message}{}: failed {failed} of {tests}\n", score.red().bold())
        }
        Status::DoesNotCompile => {
            // A compiler's excerpt has carets under it, which wrapping would move.
            let is_excerpt = message.trim_end().contains('\n');
            let message = if is_excerpt {
                printable(message.trim_end()) + "\n"
            } else {
                paragraph(0, message)
            };
            format!("{message}\n{}: {file} does not compile with the tests\n", score.red().bold())
        }
        Status::Missing | Status::GraderError => {
            format!("{}\nNo score: {file} could not be graded.\n", paragraph(0, message))
        }
    }
}
