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

use crate::Verdict;
use crate::subject::Subject;
use sitting::Sitting;
pub(crate) use suite::Suite;

/// A [`Suite`] of any subject.
pub(crate) trait Examine: Send + Sync {
    fn examine(
        &self,
        candidate: &mut dyn Candidate,
        literals: &Literals,
    ) -> Result<Verdict, GraderFault>;
}

impl<S: Subject> Examine for Suite<S> {
    fn examine(
        &self,
        candidate: &mut dyn Candidate,
        literals: &Literals,
    ) -> Result<Verdict, GraderFault> {
        let personal = self.personal_tests(literals);
        let mut sitting = Sitting::hold(self, &personal, candidate)?;
        let debugging = "Your solution also prints on programs that have nothing to print, so only its \
                         values were judged. Remove the debugging output to have its printing checked.";
        Ok(Verdict {
            groups: sitting.tallies(),
            constant: sitting.is_constant(),
            warnings: sitting
                .judge
                .ignores_output
                .then(|| debugging.to_owned())
                .into_iter()
                .collect(),
            findings: diagnose::findings(&mut sitting)?,
        })
    }
}
