//! The class page, and a page for each student. Each stands alone, and has no script.

use std::collections::{BTreeMap, HashMap};

use minijinja::{Value, context};
use plkit_grader::{GroupScore, Status};

use crate::summary::{gatherings, histogram, pass_rates, percentages};
use crate::templates::render;
use crate::{Record, Results};

/// The most characters of a name that go into a file's name.
const LONGEST: usize = 50;

/// The file of each student's page. It is safe on any system, also where case does not count.
pub(crate) fn file_names(results: &Results) -> BTreeMap<&str, String> {
    let students = || results.results.iter().map(|record| record.outcome.student.as_str());
    let mut uses: HashMap<String, usize> = HashMap::new();
    students().for_each(|student| *uses.entry(plain(student).to_lowercase()).or_default() += 1);
    let name = |student: &str| match plain(student) {
        plain if !plain.is_empty() && uses[&plain.to_lowercase()] == 1 => format!("{plain}.html"),
        plain => format!("{plain}.{}.html", &blake3::hash(student.as_bytes()).to_hex()[..12]),
    };
    students().map(|student| (student, name(student))).collect()
}

fn plain(student: &str) -> String {
    student
        .chars()
        .take(LONGEST)
        .map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' })
        .collect()
}

pub(crate) fn class(results: &Results) -> String {
    let records = &results.results;
    let tested: Vec<&Record> =
        records.iter().filter(|record| !record.outcome.groups.is_empty()).collect();
    let scores = percentages(records);
    let middle = |offset: usize| scores.get(scores.len().saturating_sub(offset) / 2).copied();
    let count = |status| records.iter().filter(|record| record.outcome.status == status).count();
    let rows = records.iter().map(|record| {
        let failed = record.outcome.groups.iter().filter(|group| !group.is_passed());
        context! {
            record,
            status => record.outcome.status.words(),
            failed => failed.map(|group| group.name.as_str()).collect::<Vec<_>>(),
            remarks => record.remarks(),
        }
    });
    let mut gaps: Vec<&String> = records.iter().flat_map(|record| &record.sandbox_gaps).collect();
    gaps.sort();
    gaps.dedup();
    let context = context! {
        results, gaps,
        compilers => results.compilers(),
        pages => file_names(results),
        rows => rows.collect::<Vec<_>>(),
        passed => count(Status::Passed),
        ungraded => count(Status::GraderError) + records.iter().filter(|record| record.stale.is_some()).count(),
        mean => (!scores.is_empty()).then(|| format!("{:.0}", scores.iter().sum::<f64>() / scores.len() as f64)),
        median => middle(0).zip(middle(1)).map(|(upper, lower)| format!("{:.0}", upper.midpoint(lower))),
        histogram => histogram(&scores),
        tested => tested.len(),
        rates => pass_rates(&tested),
        gatherings => gatherings(records),
    };
    render("class.html", context)
}

/// It shows whatever findings the record has, so take the hidden ones out first.
pub(crate) fn student(results: &Results, record: &Record) -> String {
    let outcome = &record.outcome;
    let group = |group: &GroupScore| -> Value {
        let findings = outcome
            .findings_of(group)
            .map(|finding| context! { finding, is_breach => finding.is_breach(), paste => record.details.to_paste(finding) });
        context! { group, is_passed => group.is_passed(), findings => findings.collect::<Vec<_>>(), remark => outcome.remark_on(group) }
    };
    let context = context! {
        record,
        title => results.title,
        file => outcome.file.rsplit('/').next(),
        status => outcome.status.words(),
        remarks => record.remarks(),
        groups => outcome.groups.iter().map(group).collect::<Vec<_>>(),
    };
    render("student.html", context)
}
