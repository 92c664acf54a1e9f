//! Chooses the tests that a starter file shows.

use plkit_subject::{Exam, Question};
use plkit_term::Call;

use crate::Assignment;

/// How many are taken from each group that lists tests.
const PER_GROUP: usize = 3;
/// A generated test of about this many nodes shows something, and still fits on a line.
const TELLING_SIZE: usize = 6;

/// A test with its answer, for students to read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Example {
    /// The test.
    pub call: Call,
    /// The right answer in words, as in `3` or `an exception`.
    pub expected: String,
}

/// Those in the handout's tables; else those that the visible groups list; else generated ones.
pub(crate) fn choose(assignment: &Assignment, exam: &Exam) -> Vec<Example> {
    let handout = String::from_utf8_lossy(&assignment.handout().unwrap_or_default()).into_owned();
    let section = handout.lines().skip_while(|line| !line.ends_with("# Examples")).skip(1);
    let rows = section.take_while(|line| !line.starts_with('#'));
    let inputs = rows.filter_map(|row| Some(row.strip_prefix("| `")?.split_once("` |")?.0));
    let mut chosen: Vec<Question> = inputs.filter_map(|input| exam.pose(input)).collect();
    if chosen.is_empty() {
        let questions = exam.questions();
        for (index, _) in
            assignment.groups.iter().enumerate().filter(|(_, group)| !group.plan.hidden)
        {
            let own = || questions.iter().filter(|question| question.group == index);
            let listed: Vec<_> =
                own().filter(|question| question.is_listed).take(PER_GROUP).collect();
            let telling = own()
                .min_by_key(|question| question.size.abs_diff(TELLING_SIZE))
                .filter(|_| listed.is_empty());
            chosen.extend(listed.into_iter().chain(telling).cloned());
        }
    }
    chosen.into_iter().map(|Question { call, expected, .. }| Example { call, expected }).collect()
}
