//! Results of grading, as text for the terminal.

mod class;
mod student;

pub(crate) use class::class;
pub(crate) use student::student;

use plkit_grader::Outcome;

/// `65/100`, or `-/100` where there is no score.
fn score(outcome: &Outcome) -> String {
    let earned = outcome.score.map_or("-".to_owned(), |score| score.to_string());
    format!("{earned}/{}", outcome.max_score)
}
