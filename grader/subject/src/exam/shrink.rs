//! Making a failing test as small as it gets.

use plkit_term::{Conditions, Crash, GraderFault, Reply};
use rustc_hash::FxHashSet;

use super::budget::REDUCED;
use super::sitting::{BATCH, Sitting};
use super::suite::{Suite, Test};
use crate::subject::Subject;

/// A test that the submission gets wrong.
pub(super) struct Failure<S: Subject> {
    pub(super) test: Test<S>,
    pub(super) reply: Reply,
}

/// The inputs that are one step smaller than a test's and suit its group, the smallest first.
pub(super) fn smaller_inputs<S: Subject>(suite: &Suite<S>, test: &Test<S>) -> Vec<S::Input> {
    let subject = &suite.subject;
    let allowed = suite.groups[test.group].palette.allowed | subject.constructs(&test.input);
    let size = subject.size(&test.input);
    let variations = subject.simplify(&test.input, allowed).into_iter();
    let mut smaller: Vec<_> = variations.map(|input| (subject.size(&input), input)).collect();
    smaller.retain(|(its_size, it)| *its_size < size && subject.constructs(it).within(allowed));
    smaller.sort_by_key(|(size, _)| *size);
    smaller.into_iter().map(|(_, input)| input).collect()
}

/// Steps to the smallest variation that fails in a `wanted` way, until there is none.
///
/// With `is_fresh`, each variation is tried in a process of its own.
pub(super) fn shrink<S: Subject>(
    sitting: &mut Sitting<S>,
    mut failure: Failure<S>,
    is_fresh: bool,
    wanted: impl Fn(&Test<S>, &Reply) -> bool,
) -> Result<Failure<S>, GraderFault> {
    let (suite, group) = (sitting.suite, failure.test.group);
    let mut tried = FxHashSet::default();
    // A slow submission gets few calls at once, so that it cannot run far over its budget.
    let mut batch_size = 1;
    'smaller: while !sitting.budget.is_spent() {
        let smaller = smaller_inputs(suite, &failure.test).into_iter();
        let untried = smaller.filter(|input| tried.insert(input.clone()));
        let mut tests = untried.filter_map(|input| suite.test(input, group));
        let mut batch: Vec<Test<S>> = Vec::new();
        while !sitting.budget.is_spent() {
            batch.extend(tests.by_ref().take(batch_size - batch.len()));
            if batch.is_empty() {
                break 'smaller;
            }
            let mut how = conditions(sitting, &failure);
            how.is_fresh = is_fresh;
            let replies = sitting.try_out(&Vec::from_iter(&batch), how)?;
            batch_size = if is_fresh { 1 } else { BATCH.min(batch_size * 2) };
            // A wrong answer shrinks to a wrong answer, and never to a variation that is only slow.
            let has_crashed = matches!(failure.reply, Reply::Crashed(_));
            let counts = |reply: &Reply| has_crashed || *reply != Reply::Crashed(Crash::Timeout);
            let mut answered = batch.drain(..replies.len()).zip(replies);
            if let Some((test, reply)) = answered.find(|(test, reply)| {
                counts(reply) && sitting.fails(test, reply) && wanted(test, reply)
            }) {
                failure = Failure { test, reply };
                continue 'smaller;
            }
        }
    }
    Ok(failure)
}

/// The limits for variations. They may be tight, since the result is confirmed under the full ones.
fn conditions<S: Subject>(sitting: &Sitting<S>, failure: &Failure<S>) -> Conditions {
    let mut how = sitting.budget.conditions(failure.test.call.function);
    let reduced = sitting.budget.time / REDUCED;
    match failure.reply {
        Reply::Crashed(Crash::Timeout) => how.time = reduced / 2,
        Reply::Crashed(_) => {}
        _ => (how.time, how.may_sleep) = (reduced, false),
    }
    how
}
