//! Examining a submission, whatever the subject.
//!
//! A [`Suite`] holds the tests. A `Sitting` puts them to one submission; its failures are then
//! shrunk, confirmed in a fresh process, diagnosed and put into words.

mod blame;
mod budget;
mod diagnose;
mod naming;
mod reproduce;
mod review;
mod shrink;
mod sitting;
mod suite;
#[cfg(test)]
pub(crate) mod testing;
mod wording;

use plkit_term::{Candidate, GraderFault, Literals};

use crate::subject::Subject;
use crate::{Details, Question, Settings, Verdict};
use sitting::Sitting;
pub(crate) use suite::Suite;
use wording::Wording;

const DEBUGGING: &str = "Your solution also prints on tests that have nothing to print. That was taken \
                         for debugging output, so the right output only had to stand somewhere in yours.";

/// A [`Suite`] of any subject.
pub(crate) trait Examine: Send + Sync {
    fn examine(
        &self,
        candidate: &mut dyn Candidate,
        literals: &Literals,
        settings: &Settings,
    ) -> Result<(Verdict, Vec<Details>), GraderFault>;

    fn questions(&self) -> Vec<Question>;

    fn pose(&self, text: &str) -> Option<Question>;
}

impl<S: Subject> Suite<S> {
    fn question(&self, test: &suite::Test<S>, is_listed: bool) -> Question {
        Question {
            group: test.group,
            is_listed,
            input: self.subject.show(&test.input),
            call: test.call.clone(),
            size: self.subject.size(&test.input).0,
            expected: self.judge().expectation(&test.solution.answer, |result| {
                self.subject.show_result_of(&test.input, result)
            }),
            answer: self.subject.list_answer(&test.input, &test.solution.answer),
        }
    }
}

impl<S: Subject> Examine for Suite<S> {
    fn questions(&self) -> Vec<Question> {
        let tests = self.tests.iter().enumerate();
        tests.map(|(index, test)| self.question(test, index < self.first_generated)).collect()
    }

    fn pose(&self, text: &str) -> Option<Question> {
        let input = self.subject.parse(text).ok()?;
        self.subject.constructs(&input).within(self.allowed()).then_some(())?;
        Some(self.question(&self.test(input, 0)?, false))
    }

    fn examine(
        &self,
        candidate: &mut dyn Candidate,
        literals: &Literals,
        settings: &Settings,
    ) -> Result<(Verdict, Vec<Details>), GraderFault> {
        let personal = self.personal_tests(literals);
        let mut sitting = Sitting::hold(self, &personal, candidate, settings)?;
        let faults = diagnose::faults(&mut sitting)?;
        let is_unsteady = settings.lists_all && reproduce::any_passes_alone(&mut sitting)?;
        let wording = Wording { sitting: &sitting, interface: &settings.interface };
        let worded = if settings.lists_all {
            wording.failures(&faults, is_unsteady)
        } else {
            wording.faults(&faults)
        };
        let (findings, details) = worded.into_iter().unzip();
        let too_slow = sitting.exceeded.map(|total| {
            format!(
                "Your solution has used the {} seconds of processor time that all tests may take \
                 together. The tests that did not run earn nothing.",
                total.as_secs_f64()
            )
        });
        let debugging = sitting.judge.debugging.map(|_| DEBUGGING.to_owned());
        let verdict = Verdict {
            groups: sitting.tallies(),
            constant: sitting.is_constant(),
            warnings: debugging.into_iter().chain(too_slow).collect(),
            findings,
        };
        self.subject.fault().map_or(Ok((verdict, details)), Err)
    }
}
