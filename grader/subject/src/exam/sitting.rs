//! Putting the tests to one submission, within a bounded patience for crashes.
//!
//! Patience is counted in crashes, not seconds, so that a verdict does not depend on the machine.

use std::time::Duration;

use plkit_term::{Call, Candidate, Crash, GraderFault, Reply};

use super::suite::{Suite, Test};
use crate::Tally;
use crate::answer::{Answer, Judge};
use crate::subject::Subject;

/// The patience for the suite's tests, and again for shrinking.
const PATIENCE: usize = 120;
/// What a crash costs of it when it is slow, as a time-out is. Any other costs 1.
const SLOW_CRASH: usize = 6;
/// After a time-out has shown that the submission is faulty, a test gets this part of its time.
const HURRY: u32 = 10;

pub(super) struct Sitting<'a, S: Subject> {
    pub(super) suite: &'a Suite<S>,
    /// The suite's tests, at their own indices, and then the personal ones.
    pub(super) tests: Vec<&'a Test<S>>,
    /// The reply to each test that was run.
    pub(super) replies: Vec<Option<Reply>>,
    pub(super) judge: Judge<'a>,
    skipped: Vec<usize>,
    candidate: &'a mut dyn Candidate,
    time: Duration,
    patience: usize,
}

impl<'a, S: Subject> Sitting<'a, S> {
    /// Runs the tests. Each personal one takes the place of a random one.
    pub(super) fn hold(
        suite: &'a Suite<S>,
        personal: &'a [Test<S>],
        candidate: &'a mut dyn Candidate,
    ) -> Result<Sitting<'a, S>, GraderFault> {
        let tests: Vec<_> = suite.tests.iter().chain(personal).collect();
        let mut sitting = Sitting {
            suite,
            replies: vec![None; tests.len()],
            tests,
            judge: Judge { exception: suite.exception.as_deref(), ignores_output: false },
            skipped: Vec::new(),
            candidate,
            time: suite.time,
            patience: PATIENCE,
        };
        sitting.run()?;
        let debugs = sitting.answered().any(|(_, test, reply)| {
            !suite.subject.may_print(&test.input)
                && matches!(reply, Reply::Value { output, .. } if !output.is_empty())
        });
        sitting.judge.ignores_output = debugs;
        sitting.patience = PATIENCE;
        Ok(sitting)
    }

    fn run(&mut self) -> Result<(), GraderFault> {
        let shared = self.suite.tests.len();
        // The first random test of each group stays, so that no group is left empty.
        let kept = self.suite.first_random + self.suite.groups.len();
        let displaced = kept.max(shared.saturating_sub(self.tests.len() - shared))..shared;
        let mut queues = vec![Vec::new(); self.suite.groups.len()];
        for (index, test) in
            self.tests.iter().enumerate().filter(|(index, _)| !displaced.contains(index))
        {
            queues[test.group].push(index);
        }
        // Each round takes every group to its next crash, so tests are skipped only in groups
        // that have failed already.
        while self.is_patient() && queues.iter().any(|queue| !queue.is_empty()) {
            for queue in queues.iter_mut().filter(|queue| !queue.is_empty()) {
                let tests: Vec<_> = queue.iter().map(|&index| self.tests[index]).collect();
                let replies = self.ask(&tests)?;
                for (index, reply) in queue.drain(..replies.len()).zip(replies) {
                    self.replies[index] = Some(reply);
                }
            }
        }
        self.skipped = queues.iter().map(Vec::len).collect();
        Ok(())
    }

    pub(super) fn is_patient(&self) -> bool {
        self.patience > 0
    }

    /// The replies to some tests, up to the first crash. There is at least one.
    pub(super) fn ask(&mut self, tests: &[&Test<S>]) -> Result<Vec<Reply>, GraderFault> {
        self.ask_within(self.time, tests)
    }

    /// The same in a hurry, so that a time-out among the replies proves nothing.
    pub(super) fn ask_quickly(&mut self, tests: &[&Test<S>]) -> Result<Vec<Reply>, GraderFault> {
        let time = self.time;
        let replies = self.ask_within(self.suite.time / HURRY, tests);
        self.time = time;
        replies
    }

    fn ask_within(
        &mut self,
        time: Duration,
        tests: &[&Test<S>],
    ) -> Result<Vec<Reply>, GraderFault> {
        let calls: Vec<&Call> = tests.iter().map(|test| &test.call).collect();
        let replies = self.candidate.ask(&calls, time)?;
        match replies.last() {
            None => return Err(GraderFault("the runner gave no reply".to_owned())),
            Some(Reply::Crashed(crash)) => {
                let slow =
                    matches!(crash, Crash::Timeout | Crash::OutOfMemory | Crash::TooMuchOutput);
                self.patience = self.patience.saturating_sub(if slow { SLOW_CRASH } else { 1 });
                if slow {
                    self.time = self.suite.time / HURRY;
                }
            }
            Some(_) => {}
        }
        let read = |(test, reply): (&&Test<S>, Reply)| match reply {
            Reply::Value { value, output } => {
                Reply::Value { value: self.suite.subject.read(&test.input, value), output }
            }
            other => other,
        };
        Ok(tests.iter().zip(replies).map(read).collect())
    }

    /// The tests that were run, with their indices and replies.
    pub(super) fn answered(&self) -> impl Iterator<Item = (usize, &'a Test<S>, &Reply)> {
        let replies = self.replies.iter().enumerate();
        replies.filter_map(|(index, reply)| Some((index, self.tests[index], reply.as_ref()?)))
    }

    pub(super) fn fails(&self, test: &Test<S>, reply: &Reply) -> bool {
        !self.judge.accepts(&test.solution.answer, reply)
    }

    pub(super) fn tallies(&self) -> Vec<Tally> {
        let mut tallies: Vec<_> =
            self.skipped.iter().map(|&skipped| Tally { skipped, ..Tally::default() }).collect();
        for (_, test, reply) in self.answered() {
            let tally = &mut tallies[test.group];
            *(if self.fails(test, reply) { &mut tally.failed } else { &mut tally.passed }) += 1;
        }
        tallies
    }

    /// Whether it gave one answer to tests whose right answers differ.
    pub(super) fn is_constant(&self) -> bool {
        fn gist(reply: &Reply) -> Option<&plkit_term::Term> {
            match reply {
                Reply::Value { value, .. } => Some(value),
                Reply::Raised { .. } | Reply::Crashed(_) => None,
            }
        }
        let Some((_, first_test, first_reply)) = self.answered().next() else { return false };
        let differs = |answer: &Answer| match (answer, &first_test.solution.answer) {
            (Answer::Value(one, _), Answer::Value(other, _)) => one != other,
            (one, other) => one != other,
        };
        self.answered().all(|(_, _, reply)| gist(reply) == gist(first_reply))
            && self.answered().any(|(_, test, _)| differs(&test.solution.answer))
    }
}
