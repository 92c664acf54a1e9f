//! JUnit XML: a suite for each student, and a case for each group.
//!
//! The schema of Jenkins' xunit plugin is the strictest. It allows no `skipped` on `testsuites`, and
//! no `file` or `properties` on a case, so the points of the groups are properties of the suite.

use minijinja::context;
use plkit_grader::{GroupScore, Status};
use serde::Serialize;

use crate::templates::render;
use crate::{Record, Results, wording};

#[derive(Serialize)]
struct Case<'a> {
    name: &'a str,
    /// The element that says why it did not pass: `failure`, `error` or `skipped`.
    element: Option<&'static str>,
    message: String,
    text: String,
}

pub(crate) fn xml(results: &Results) -> String {
    let suites: Vec<_> = results.results.iter().map(|record| (record, cases(record))).collect();
    let tally = |cases: Vec<&Case>, seconds: f64| {
        let count = |element| cases.iter().filter(|case| case.element == Some(element)).count();
        context! { tests => cases.len(), failures => count("failure"), errors => count("error"), skipped => count("skipped"), time => format!("{seconds:.3}") }
    };
    let each = suites.iter().map(|(record, cases)| {
        context! { record, cases, remarks => record.remarks(), tally => tally(cases.iter().collect(), record.seconds) }
    });
    let all = suites.iter().flat_map(|(_, cases)| cases).collect();
    let seconds = results.results.iter().map(|record| record.seconds).sum();
    render(
        "junit.xml",
        context! { name => results.assignment, tally => tally(all, seconds), suites => each.collect::<Vec<_>>() },
    )
}

fn cases(record: &Record) -> Vec<Case<'_>> {
    let outcome = &record.outcome;
    if outcome.groups.is_empty() {
        return vec![Case {
            name: "submission",
            element: Some(if outcome.status == Status::Missing { "skipped" } else { "error" }),
            message: outcome.status.words().to_owned(),
            text: outcome.message.clone().unwrap_or_default(),
        }];
    }
    outcome.groups.iter().map(|group| case(record, group)).collect()
}

fn case<'a>(record: &Record, group: &'a GroupScore) -> Case<'a> {
    let &GroupScore { score, max_score, passed, failed, skipped, .. } = group;
    Case {
        name: &group.name,
        element: (score < max_score).then_some("failure"),
        message: format!("{} of {} tests not passed", failed + skipped, passed + failed + skipped),
        text: record.outcome.message.clone().unwrap_or_else(|| wording::failures(record, group)),
    }
}
