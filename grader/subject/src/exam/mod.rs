//! Examining a submission, whatever the subject.
//!
//! A [`Suite`] holds the tests. A `Sitting` puts them to one submission; its failures are then
//! shrunk and diagnosed.

mod diagnose;
mod naming;
mod shrink;
mod sitting;
mod suite;
#[cfg(test)]
pub(crate) mod testing;

use plkit_term::{Candidate, GraderFault, Literals};

use crate::answer::Judge;
use crate::subject::Subject;
use crate::{Question, Verdict};
use sitting::Sitting;
pub(crate) use suite::Suite;

#[derive(Clone, Copy)]
pub(crate) enum Findings {
    OnePerFault,
    OnePerFailure,
}

/// A [`Suite`] of any subject.
pub(crate) trait Examine: Send + Sync {
    fn examine(
        &self,
        candidate: &mut dyn Candidate,
        literals: &Literals,
    ) -> Result<Verdict, GraderFault> {
        self.sit(candidate, literals, Findings::OnePerFault)
    }

    fn sit(
        &self,
        candidate: &mut dyn Candidate,
        literals: &Literals,
        findings: Findings,
    ) -> Result<Verdict, GraderFault>;

    fn questions(&self) -> Vec<Question>;

    fn pose(&self, text: &str) -> Option<Question>;
}

impl<S: Subject> Suite<S> {
    fn question(&self, test: &suite::Test<S>, is_listed: bool) -> Question {
        let judge = Judge { exception: self.exception.as_deref(), ignores_output: false };
        Question {
            group: test.group,
            is_listed,
            input: self.subject.show(&test.input),
            call: test.call.clone(),
            size: self.subject.size(&test.input).0,
            expected: judge.expectation(&test.solution.answer, |result| {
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

    fn sit(
        &self,
        candidate: &mut dyn Candidate,
        literals: &Literals,
        findings: Findings,
    ) -> Result<Verdict, GraderFault> {
        let personal = self.personal_tests(literals);
        let mut sitting = Sitting::hold(self, &personal, candidate)?;
        let debugging = "Your solution also prints on tests that have nothing to print, so only its \
                         values were judged. Remove the debugging output to have its printing checked.";
        let verdict = Verdict {
            groups: sitting.tallies(),
            constant: sitting.is_constant(),
            warnings: sitting
                .judge
                .ignores_output
                .then(|| debugging.to_owned())
                .into_iter()
                .collect(),
            findings: match findings {
                Findings::OnePerFault => diagnose::findings(&mut sitting)?,
                Findings::OnePerFailure => diagnose::all_failures(&mut sitting)?,
            },
        };
        self.subject.fault().map_or(Ok(verdict), Err)
    }
}
