//! A group earns nothing if one of its functions breaks a source rule.

use plkit_runner::{Breach, Submission};

use crate::assignment::Group;
use crate::{Finding, GroupScore, Points};

/// The `mistake` of a finding that is about the source, and has no test.
const SOURCE_RULE: &str = "source-rule";

/// Takes the points, counts one failed test for each breach, and reports each breach once.
pub(crate) fn enforce(
    groups: &[Group],
    submission: &dyn Submission,
    scores: &mut [GroupScore],
) -> Vec<Finding> {
    let mut findings: Vec<Finding> = Vec::new();
    let mut ruled: Vec<_> =
        groups.iter().zip(scores).filter(|(group, _)| !group.rules.is_empty()).collect();
    // A student must be able to see the finding, if any group that it concerns is visible.
    ruled.sort_by_key(|(group, _)| group.plan.hidden);
    for (group, score) in ruled {
        for breach in
            group.functions.iter().flat_map(|&name| submission.breaches(name, &group.rules))
        {
            (score.score, score.failed) = (Points::default(), score.failed + 1);
            match findings.iter_mut().find(|finding| finding.explanation == breach.explanation) {
                Some(earlier) => earlier.also_in.push(group.name.clone()),
                None => findings.push(finding(group, breach)),
            }
        }
    }
    findings
}

fn finding(group: &Group, Breach { rule, line, explanation, .. }: Breach) -> Finding {
    Finding {
        group: group.name.clone(),
        also_in: Vec::new(),
        input: line.map_or("the source".to_owned(), |line| format!("line {line}")),
        literal: String::new(),
        call: String::new(),
        size: 0,
        expected: rule,
        got: "source that breaks this rule".to_owned(),
        mistake: Some(SOURCE_RULE.to_owned()),
        explanation,
        see: None,
    }
}

impl Finding {
    /// Whether it is about the source alone, so that its explanation says everything.
    pub fn is_breach(&self) -> bool {
        self.call.is_empty() && self.mistake.as_deref() == Some(SOURCE_RULE)
    }
}
