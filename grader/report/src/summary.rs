//! What a class's results say as a whole: how scores are spread, and who shares which mistake.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use plkit_grader::Finding;
use serde::Serialize;

use crate::Record;

/// The students who have one fault in common.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Gathering<'a> {
    /// The known mistake, or else where the fault shows.
    pub title: String,
    /// Their names, in order.
    pub students: Vec<&'a str>,
    /// The smallest test that shows it.
    pub example: &'a Finding,
    /// The student who fails that test.
    pub owner: &'a str,
}

/// The faults of a class, the commonest first.
pub fn gatherings(records: &[Record]) -> Vec<Gathering<'_>> {
    let mut gathered: BTreeMap<_, Vec<(&str, &Finding)>> = BTreeMap::new();
    // A file that was never really started has no misconception to teach against.
    for outcome in
        records.iter().map(|record| &record.outcome).filter(|outcome| outcome.message.is_none())
    {
        for finding in &outcome.findings {
            gathered
                .entry((finding.mistake.is_none(), likeness(finding)))
                .or_default()
                .push((&outcome.student, finding));
        }
    }
    let mut all: Vec<_> = gathered.into_values().filter_map(gather).collect();
    all.sort_by_key(|gathering| Reverse(gathering.students.len()));
    all
}

/// What is the same in two findings of one fault. A test of a function has no rule to name.
fn likeness(finding: &Finding) -> &str {
    match (&finding.mistake, &finding.see) {
        _ if finding.is_breach() => &finding.expected,
        (Some(mistake), _) => mistake,
        (None, Some(_)) => &finding.explanation,
        (None, None) => &finding.input,
    }
}

fn gather<'a>(found: Vec<(&'a str, &'a Finding)>) -> Option<Gathering<'a>> {
    let &(owner, example) = found.iter().min_by_key(|(_, finding)| finding.size)?;
    let mut students: Vec<&str> = found.iter().map(|&(student, _)| student).collect();
    students.dedup();
    let title =
        example.mistake.clone().unwrap_or(format!("no known mistake, in {}", example.group));
    Some(Gathering { title, students, example, owner })
}

/// A bar of a chart.
#[derive(Serialize)]
pub(crate) struct Bar {
    label: String,
    count: usize,
    /// Its length, as a share of the longest that there could be.
    percent: usize,
}

/// Each score as a percentage of the maximum, in ascending order.
pub(crate) fn percentages(records: &[Record]) -> Vec<f64> {
    let scores = records.iter().filter_map(|record| {
        Some(100.0 * record.outcome.score?.number() / record.outcome.max_score.number())
    });
    let mut scores: Vec<f64> = scores.collect();
    scores.sort_by(f64::total_cmp);
    scores
}

/// A bar for each tenth of the points, and one for full marks.
pub(crate) fn histogram(percentages: &[f64]) -> Vec<Bar> {
    let mut counts = [0; 11];
    percentages.iter().for_each(|percent| counts[((percent / 10.0) as usize).min(10)] += 1);
    let most = counts.into_iter().fold(1, usize::max);
    let bar = |(tenth, count): (usize, usize)| Bar {
        label: (tenth * 10).to_string(),
        count,
        percent: count * 100 / most,
    };
    counts.into_iter().enumerate().map(bar).collect()
}

/// For each group, how many of those who were tested passed it.
pub(crate) fn pass_rates(tested: &[&Record]) -> Vec<Bar> {
    let names = tested
        .iter()
        .min_by_key(|record| record.stale.is_some())
        .into_iter()
        .flat_map(|first| &first.outcome.groups);
    let bar = |name: &String| {
        let groups = tested.iter().flat_map(|record| &record.outcome.groups);
        let count = groups.filter(|group| group.name == *name && group.is_passed()).count();
        Bar { label: name.clone(), count, percent: count * 100 / tested.len() }
    };
    names.map(|group| bar(&group.name)).collect()
}
