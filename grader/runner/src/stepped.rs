//! Answering calls in one of our own languages, whose time is counted in steps.

use std::time::Duration;

use plkit_base::count_steps;
use plkit_term::{Answers, Call, GraderFault, Reply};

/// Answers the calls up to the first crash, and converts the steps that they take into time.
pub fn answer_in_steps(
    calls: &[&Call],
    steps_per_second: f64,
    mut reply: impl FnMut(&Call) -> Result<Reply, GraderFault>,
) -> Result<Answers, GraderFault> {
    let mut answers = Answers::new(Vec::with_capacity(calls.len()), Duration::ZERO);
    for call in calls {
        let (reply, steps) = count_steps(|| reply(call));
        answers.replies.push(reply?);
        if matches!(answers.replies.last(), Some(Reply::Crashed(_))) {
            break;
        }
        answers.time += Duration::from_nanos((steps as f64 * 1e9 / steps_per_second) as u64);
    }
    Ok(answers)
}
