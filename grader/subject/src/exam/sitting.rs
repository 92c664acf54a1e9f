//! Putting the tests to one submission, within its [`Budget`].

use std::collections::VecDeque;
use std::time::Duration;

use plkit_term::{Answers, Call, Candidate, Conditions, GraderFault, Reply};

use super::budget::{Budget, REDUCED};
use super::suite::{Suite, Test};
use crate::answer::{Answer, Judge};
use crate::constructs::Constructs;
use crate::debugging::Debugging;
use crate::subject::Subject;
use crate::{Settings, Tally};

/// The most calls that go to the submission at once. The budget is checked between batches.
pub(super) const BATCH: usize = 32;

pub(super) struct Sitting<'a, S: Subject> {
    pub(super) suite: &'a Suite<S>,
    /// The suite's tests, at their own indices, and then the personal ones.
    pub(super) tests: Vec<&'a Test<S>>,
    /// The reply to each test that was run.
    pub(super) replies: Vec<Option<Reply>>,
    /// The group in which each test counts.
    pub(super) groups: Vec<usize>,
    /// The tests that were run, in that order, each with the limits that it had.
    pub(super) history: Vec<(usize, Conditions)>,
    /// The rules of each right value that it gave outside the suite, as while shrinking.
    pub(super) also_passed: Vec<Constructs>,
    pub(super) judge: Judge<'a>,
    pub(super) budget: Budget,
    /// The time for all tests together, if it ran out.
    pub(super) exceeded: Option<Duration>,
    /// Whether each call gets a fresh process.
    fresh_process: bool,
    skipped: Vec<usize>,
    candidate: &'a mut dyn Candidate,
}

/// One group's part of a run.
#[derive(Clone, Default)]
struct Queue {
    /// The tests that have not run yet, by index.
    waiting: VecDeque<usize>,
    /// How many to send next.
    batch: usize,
    time: Duration,
    /// Whether it has failed by a crash or a slow wrong answer.
    has_costly_failure: bool,
}

impl<'a, S: Subject> Sitting<'a, S> {
    /// Runs the tests. Each personal one takes the place of a random one.
    pub(super) fn hold(
        suite: &'a Suite<S>,
        personal: &'a [Test<S>],
        candidate: &'a mut dyn Candidate,
        settings: &Settings,
    ) -> Result<Sitting<'a, S>, GraderFault> {
        let tests: Vec<_> = suite.tests.iter().chain(personal).collect();
        let mut sitting = Sitting {
            suite,
            replies: vec![None; tests.len()],
            groups: tests.iter().map(|test| test.group).collect(),
            tests,
            history: Vec::new(),
            also_passed: Vec::new(),
            judge: suite.judge(),
            budget: Budget::new(suite.time),
            exceeded: None,
            fresh_process: settings.fresh_process,
            skipped: Vec::new(),
            candidate,
        };
        sitting.run(settings.total_time.unwrap_or(suite.total_time()))?;
        let silent = sitting.answered().filter_map(|(_, test, reply)| match reply {
            Reply::Value { output, .. } if !suite.subject.may_print(&test.input) => Some(&**output),
            _ => None,
        });
        sitting.judge.debugging = Debugging::of(&Vec::from_iter(silent));
        sitting.count_one_slip_once();
        sitting.budget.renew();
        Ok(sitting)
    }

    fn run(&mut self, total: Duration) -> Result<(), GraderFault> {
        let shared = self.suite.tests.len();
        // The first random test of each group stays, so that no group is left empty.
        let kept = self.suite.first_random + self.suite.groups.len();
        let displaced = kept.max(shared.saturating_sub(self.tests.len() - shared))..shared;
        let mut queues = vec![Queue { batch: 1, ..Queue::default() }; self.suite.groups.len()];
        for index in (0..self.tests.len()).filter(|index| !displaced.contains(index)) {
            queues[self.groups[index]].waiting.push_back(index);
        }
        // Hidden tests come last, so that no visible failure depends on them.
        for hidden in [false, true] {
            let groups = 0..queues.len();
            let mut open =
                Vec::from_iter(groups.filter(|&it| self.suite.groups[it].hidden == hidden));
            while !open.is_empty() {
                for &group in &open {
                    self.advance(&mut queues[group])?;
                }
                let used: Duration = queues.iter().map(|queue| queue.time).sum();
                open.retain(|&group| {
                    let Queue { waiting, time, has_costly_failure, .. } = &queues[group];
                    // A group keeps its own share of the time, however slow the others are.
                    let is_late = used > total && *time > total / queues.len() as u32;
                    if is_late && !waiting.is_empty() {
                        self.exceeded = Some(total);
                    }
                    !(waiting.is_empty()
                        || is_late
                        || *has_costly_failure && self.budget.is_spent())
                });
            }
        }
        self.skipped = queues.iter().map(|queue| queue.waiting.len()).collect();
        Ok(())
    }

    /// Runs a group's next batch of tests, all of which have the same limits.
    fn advance(&mut self, queue: &mut Queue) -> Result<(), GraderFault> {
        let limits_of = |index: usize| self.budget.conditions(self.tests[index].call.function);
        let Some(limits) = queue.waiting.front().map(|&first| limits_of(first)) else {
            return Ok(());
        };
        let next = queue.waiting.drain(..queue.batch.min(queue.waiting.len()));
        let (mut batch, others): (Vec<_>, Vec<_>) = next.partition(|&it| limits_of(it) == limits);
        queue.waiting.extend(others);
        let tests: Vec<_> = batch.iter().map(|&index| self.tests[index]).collect();
        let Answers { replies, time, .. } = self.ask(&tests, limits)?;
        batch.drain(replies.len()..).rev().for_each(|index| queue.waiting.push_front(index));
        queue.time += time;
        let is_slow = time > self.budget.time / REDUCED;
        queue.batch = if is_slow { queue.batch.div_ceil(2) } else { BATCH.min(queue.batch * 2) };

        let mut wrong = 0;
        for (&index, reply) in batch.iter().zip(replies) {
            let test = self.tests[index];
            if let Reply::Crashed(crash) = &reply {
                self.budget.reduce(test.call.function, crash);
                queue.has_costly_failure = true;
            } else {
                // Whether its output is right is known only when all tests have run.
                wrong += usize::from(!self.judge.accepts_result(&test.solution.answer, &reply));
            }
            self.replies[index] = Some(reply);
            self.history.push((index, limits));
        }
        let share = time * wrong as u32 / batch.len() as u32;
        queue.has_costly_failure |= self.budget.charge_failures(wrong, share);
        Ok(())
    }

    /// Counts all failures in the first group that has one, if a single slip could cause them all.
    fn count_one_slip_once(&mut self) {
        let (suite, failing) = (self.suite, self.failing());
        let shows_in_all = |slip: usize| {
            failing.iter().all(|&index| suite.departure(slip, self.tests[index]).is_some())
        };
        let groups = failing.iter().map(|&index| self.groups[index]);
        if let Some(first) = groups.min_by_key(|&group| (suite.groups[group].hidden, group))
            && suite.subject.slips().any(shows_in_all)
        {
            failing.into_iter().for_each(|index| self.groups[index] = first);
        }
    }

    /// The replies to some tests, up to the first crash. There is at least one.
    fn ask(&mut self, tests: &[&Test<S>], mut how: Conditions) -> Result<Answers, GraderFault> {
        let tests = if self.fresh_process { &tests[..1] } else { tests };
        how.is_fresh |= self.fresh_process;
        let calls: Vec<&Call> = tests.iter().map(|test| &test.call).collect();
        let mut answers = self.candidate.ask_under(&calls, how)?;
        let read = |(test, reply): (&&Test<S>, Reply)| match self.judge.read_exit(reply) {
            Reply::Value { value, output } => {
                Reply::Value { value: self.suite.subject.read(&test.input, value), output }
            }
            other => other,
        };
        answers.replies = tests.iter().zip(answers.replies).map(read).collect();
        match answers.replies.last() {
            None => return Err(GraderFault("the runner gave no reply".to_owned())),
            Some(Reply::Crashed(crash)) => self.budget.charge_crash(crash),
            Some(_) => {}
        }
        Ok(answers)
    }

    /// As [`Sitting::ask`], for tests that earn no points and only help to explain a failure.
    pub(super) fn try_out(
        &mut self,
        tests: &[&Test<S>],
        how: Conditions,
    ) -> Result<Vec<Reply>, GraderFault> {
        let Answers { replies, time, .. } = self.ask(tests, how)?;
        self.budget.charge_failures(replies.len(), time);
        if how.is_fresh {
            self.budget.charge_restart();
        }
        for (test, reply) in tests.iter().zip(&replies) {
            if matches!(reply, Reply::Value { .. }) && !self.fails(test, reply) {
                self.also_passed.push(test.solution.rules);
            }
        }
        Ok(replies)
    }

    /// The tests that were run, with their indices and replies.
    pub(super) fn answered(&self) -> impl Iterator<Item = (usize, &'a Test<S>, &Reply)> {
        let replies = self.replies.iter().enumerate();
        replies.filter_map(|(index, reply)| Some((index, self.tests[index], reply.as_ref()?)))
    }

    pub(super) fn fails(&self, test: &Test<S>, reply: &Reply) -> bool {
        !self.judge.accepts(&test.solution.answer, reply)
    }

    /// The indices of the tests that failed.
    pub(super) fn failing(&self) -> Vec<usize> {
        let failing = self.answered().filter(|(_, test, reply)| self.fails(test, reply));
        failing.map(|(index, ..)| index).collect()
    }

    pub(super) fn tallies(&self) -> Vec<Tally> {
        let mut tallies: Vec<_> =
            self.skipped.iter().map(|&skipped| Tally { skipped, ..Tally::default() }).collect();
        for (index, test, reply) in self.answered() {
            let tally = &mut tallies[self.groups[index]];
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
        let mut printed_rightly = self.answered().filter_map(|(_, test, reply)| {
            let Answer::Value(_, output) = &test.solution.answer else { return None };
            (!self.fails(test, reply)).then_some(output)
        });
        let first_output = printed_rightly.next();
        self.answered().all(|(_, _, reply)| gist(reply) == gist(first_reply))
            && printed_rightly.all(|output| Some(output) == first_output)
            && self.answered().any(|(_, test, _)| differs(&test.solution.answer))
    }
}
