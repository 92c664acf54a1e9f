//! Making sure that a failure happens again when the student tries it.
//!
//! All tests go to one process, so a solution with a global variable may fail a test only because
//! of the calls before it. Then the shortest sequence of calls that fails is looked for.

use plkit_term::{Crash, GraderFault, Reply};

use super::shrink::{Failure, shrink, smaller_inputs};
use super::sitting::Sitting;
use super::suite::Test;
use crate::subject::Subject;

/// What became of a failing test when it was run again.
pub(super) enum Reproduced<S: Subject> {
    /// This smaller test fails as the first call of a fresh process.
    Alone(Failure<S>),
    /// This test passes alone, and fails after these calls.
    After(Vec<Test<S>>, Failure<S>),
    /// It gave a wrong answer once, and the right one ever since.
    Never(Failure<S>),
    /// It had crashed only for reduced limits or by chance, and this right reply counts instead.
    Passes(Reply),
}

/// Shrinks the failure of the test at `index` in a `wanted` way, and confirms the result.
pub(super) fn reproduce<S: Subject>(
    sitting: &mut Sitting<S>,
    index: usize,
    reply: Reply,
    wanted: impl Fn(&Test<S>, &Reply) -> bool,
) -> Result<Reproduced<S>, GraderFault> {
    let test = Test { group: sitting.groups[index], ..sitting.tests[index].clone() };
    let start = Failure { test: test.clone(), reply: reply.clone() };
    let shrunk = shrink(sitting, start, false, &wanted)?.test;
    let mut again = alone(sitting, &shrunk)?;
    if sitting.fails(&shrunk, &again) {
        return Ok(Reproduced::Alone(Failure { test: shrunk, reply: again }));
    }
    if shrunk.input != test.input {
        again = alone(sitting, &test)?;
    }
    if sitting.fails(&test, &again) {
        // Earlier calls or tight limits have misled the shrinking.
        let start = Failure { test: test.clone(), reply: again.clone() };
        let shrunk = shrink(sitting, start, true, &wanted)?.test;
        let reply = alone(sitting, &shrunk)?;
        return Ok(Reproduced::Alone(match sitting.fails(&shrunk, &reply) {
            true => Failure { test: shrunk, reply },
            false => Failure { test, reply: again },
        }));
    }
    let position = sitting.history.iter().position(|&(asked, _)| asked == index);
    let (before, own) = sitting.history.split_at(position.unwrap_or_default());
    let has_crashed = matches!(reply, Reply::Crashed(_));
    if has_crashed && own[0].1 != sitting.budget.full() {
        return Ok(Reproduced::Passes(again));
    }
    let earlier = same_process(sitting, before.iter().map(|&(asked, _)| asked));
    Ok(match shortest_sequence(sitting, earlier, &test)? {
        Some(Sequence { mut calls, reply }) => {
            let test = calls.pop().unwrap_or(test);
            Reproduced::After(calls, Failure { test, reply })
        }
        None if has_crashed => Reproduced::Passes(again),
        None => Reproduced::Never(Failure { test, reply }),
    })
}

/// Whether one of the wrong answers is right in a fresh process, as far as the budget can tell.
pub(super) fn any_passes_alone<S: Subject>(sitting: &mut Sitting<S>) -> Result<bool, GraderFault> {
    sitting.budget.renew();
    for index in sitting.failing() {
        if !matches!(sitting.replies[index], Some(Reply::Crashed(_))) && !sitting.budget.is_spent()
        {
            let test = sitting.tests[index];
            let reply = alone(sitting, test)?;
            if !sitting.fails(test, &reply) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// The reply to a test in a fresh process, under the full limits.
fn alone<S: Subject>(sitting: &mut Sitting<S>, test: &Test<S>) -> Result<Reply, GraderFault> {
    Ok(replay(sitting, &[test])?.remove(0))
}

fn replay<S: Subject>(
    sitting: &mut Sitting<S>,
    tests: &[&Test<S>],
) -> Result<Vec<Reply>, GraderFault> {
    let mut how = sitting.budget.full();
    how.is_fresh = true;
    sitting.try_out(tests, how)
}

/// The last of the `asked` tests, back to the crash that ended the process before theirs.
fn same_process<S: Subject>(
    sitting: &Sitting<S>,
    asked: impl Iterator<Item = usize>,
) -> Vec<Test<S>> {
    let mut tests = Vec::new();
    for index in asked {
        match &sitting.replies[index] {
            Some(Reply::Crashed(Crash::StackOverflow)) => {}
            Some(reply) if sitting.judge.has_ended(reply) => tests.clear(),
            _ => tests.push(sitting.tests[index].clone()),
        }
    }
    tests
}

/// Calls for a fresh process, the last of which gives this wrong reply.
struct Sequence<S: Subject> {
    calls: Vec<Test<S>>,
    reply: Reply,
}

impl<S: Subject> Sequence<S> {
    fn if_failing(
        sitting: &mut Sitting<S>,
        calls: Vec<Test<S>>,
    ) -> Result<Option<Sequence<S>>, GraderFault> {
        let replies = replay(sitting, &Vec::from_iter(&calls))?;
        let last = calls.last().zip(replies.into_iter().nth(calls.len() - 1));
        let reply = last.filter(|(test, reply)| sitting.fails(test, reply)).map(|(_, reply)| reply);
        Ok(reply.map(|reply| Sequence { calls, reply }))
    }

    /// Leaves out runs of earlier calls, of half the length in each round, while it still fails.
    fn shorten(&mut self, sitting: &mut Sitting<S>) -> Result<(), GraderFault> {
        let mut length = self.calls.len() - 1;
        while length > 1 {
            length = length.div_ceil(2);
            let mut start = 0;
            while start + 1 < self.calls.len() && self.calls.len() > 2 && !sitting.budget.is_spent()
            {
                let mut calls = self.calls.clone();
                calls.drain(start..(start + length).min(calls.len() - 1));
                match Sequence::if_failing(sitting, calls)? {
                    Some(shorter) => *self = shorter,
                    None => start += length,
                }
            }
        }
        Ok(())
    }

    /// Makes one call smaller, as long as the last still passes alone and fails after the others.
    fn shrink_call(&mut self, sitting: &mut Sitting<S>, at: usize) -> Result<(), GraderFault> {
        let (suite, group) = (sitting.suite, self.calls[at].group);
        'smaller: loop {
            let inputs = smaller_inputs(suite, &self.calls[at]).into_iter();
            for test in inputs.filter_map(|input| suite.test(input, group)) {
                if sitting.budget.is_spent() {
                    break;
                }
                let mut calls = self.calls.clone();
                calls[at] = test.clone();
                let Some(smaller) = Sequence::if_failing(sitting, calls)? else { continue };
                if at + 1 == self.calls.len() {
                    let reply = alone(sitting, &test)?;
                    if sitting.fails(&test, &reply) {
                        continue;
                    }
                }
                *self = smaller;
                continue 'smaller;
            }
            return Ok(());
        }
    }
}

fn shortest_sequence<S: Subject>(
    sitting: &mut Sitting<S>,
    mut earlier: Vec<Test<S>>,
    test: &Test<S>,
) -> Result<Option<Sequence<S>>, GraderFault> {
    earlier.push(test.clone());
    let twice = Sequence::if_failing(sitting, vec![test.clone(), test.clone()])?;
    let found = if twice.is_some() { twice } else { Sequence::if_failing(sitting, earlier)? };
    let Some(mut sequence) = found else { return Ok(None) };
    sequence.shorten(sitting)?;
    for at in (0..sequence.calls.len()).rev() {
        sequence.shrink_call(sitting, at)?;
    }
    // A solution that answers at random fails some sequence by chance, but not the same one again.
    for _ in 0..3 {
        if Sequence::if_failing(sitting, sequence.calls.clone())?.is_none() {
            return Ok(None);
        }
    }
    Ok(Some(sequence).filter(|sequence| sequence.calls.len() > 1))
}
