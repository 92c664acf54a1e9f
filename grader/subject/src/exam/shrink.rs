//! Making a failing test as small as it gets.

use plkit_term::{Crash, GraderFault, Reply};
use rustc_hash::FxHashSet;

use super::sitting::Sitting;
use super::suite::Test;
use crate::subject::Subject;

/// How many variations go to the submission at once.
const BATCH: usize = 32;

/// A test that the submission gets wrong.
pub(super) struct Failure<S: Subject> {
    pub(super) test: Test<S>,
    pub(super) reply: Reply,
}

/// Steps to the smallest variation that fails in a `wanted` way, until there is none.
pub(super) fn shrink<S: Subject>(
    sitting: &mut Sitting<S>,
    mut failure: Failure<S>,
    wanted: impl Fn(&Test<S>, &Reply) -> bool,
) -> Result<Failure<S>, GraderFault> {
    let (suite, group) = (sitting.suite, failure.test.group);
    let subject = &suite.subject;
    let allowed = suite.groups[group].palette.allowed | subject.constructs(&failure.test.input);
    let mut tried = FxHashSet::default();
    'smaller: loop {
        let size = subject.size(&failure.test.input);
        let variations = subject.simplify(&failure.test.input, allowed).into_iter();
        let mut smaller: Vec<_> = variations.map(|input| (subject.size(&input), input)).collect();
        smaller.retain(|(its_size, input)| {
            *its_size < size && subject.constructs(input).within(allowed)
        });
        smaller.sort_by_key(|(size, _)| *size);
        let untried = smaller.into_iter().filter(|(_, input)| tried.insert(input.clone()));
        let mut tests = untried.filter_map(|(_, input)| suite.test(input, group));
        let mut batch: Vec<Test<S>> = Vec::new();
        while sitting.is_patient() {
            batch.extend(tests.by_ref().take(BATCH - batch.len()));
            if batch.is_empty() {
                break;
            }
            // A wrong answer shrinks to a wrong answer, so a variation that loops is not waited for.
            let has_crashed = matches!(failure.reply, Reply::Crashed(_));
            let asked = Vec::from_iter(&batch);
            let replies =
                if has_crashed { sitting.ask(&asked)? } else { sitting.ask_quickly(&asked)? };
            let counts = |reply: &Reply| has_crashed || *reply != Reply::Crashed(Crash::Timeout);
            let mut answered = batch.drain(..replies.len()).zip(replies);
            if let Some((test, reply)) = answered.find(|(test, reply)| {
                counts(reply) && sitting.fails(test, reply) && wanted(test, reply)
            }) {
                failure = Failure { test, reply };
                continue 'smaller;
            }
        }
        return Ok(failure);
    }
}
