//! Findings as plain text, for the formats that have no layout of their own.

use plkit_base::printable;
use plkit_grader::{Finding, GroupScore};

use crate::Record;

/// The sentence that sets the right answer against the submission's.
pub fn verdict(finding: &Finding) -> String {
    let entry = finding.call.split([' ', '(']).next().unwrap_or_default();
    let is_name = entry.starts_with(|c: char| c.is_ascii_lowercase());
    let subject = if is_name { entry } else { "solution" };
    format!("should be {}, but your {subject} gives {}", finding.expected, finding.got)
}

/// What went wrong in a group; empty if nothing did.
pub(crate) fn failures(record: &Record, group: &GroupScore) -> String {
    let shown: Vec<String> =
        record.outcome.findings_of(group).map(|found| finding(found, record)).collect();
    printable(&match () {
        () if group.is_passed() => String::new(),
        () if shown.is_empty() => record.outcome.remark_on(group),
        () => shown.join("\n\n"),
    })
}

fn finding(finding: &Finding, record: &Record) -> String {
    if finding.is_breach() {
        return finding.explanation.clone();
    }
    let mut lines = vec![finding.input.clone(), verdict(finding), finding.explanation.clone()];
    let to_paste = record.details.to_paste(finding);
    lines.extend(to_paste.map(|text| format!("Paste into {}: {text}", record.language)));
    lines.extend(finding.see.iter().map(|command| format!("See why: {command}")));
    lines.join("\n")
}
