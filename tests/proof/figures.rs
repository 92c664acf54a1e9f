//! What the proof counts, beside passing or failing.

use std::collections::BTreeMap;
use std::fmt;

use plkit_grader::Outcome;

#[derive(Default)]
pub(crate) struct Figures {
    /// Mutants that give a wrong value, or none, on a test that all seeds share.
    pub(crate) by_shared_tests: usize,
    /// Mutants that were graded under each seed, and lost points.
    pub(crate) by_each_seed: usize,
    pub(crate) survivors: usize,
    /// For each kind of mutant: how many were diagnosed, and how many got a named mistake.
    kinds: BTreeMap<&'static str, (usize, usize)>,
    /// The size of each counterexample.
    sizes: Vec<usize>,
}

impl Figures {
    pub(crate) fn diagnosed(&mut self, kind: &'static str, outcome: &Outcome) {
        let (diagnosed, named) = self.kinds.entry(kind).or_default();
        *diagnosed += 1;
        *named += usize::from(outcome.findings.iter().any(|finding| finding.mistake.is_some()));
        self.sizes.extend(outcome.findings.iter().map(|finding| finding.size));
    }
}

impl fmt::Display for Figures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Figures { by_shared_tests, by_each_seed, survivors, kinds, sizes } = self;
        let killed = by_shared_tests + by_each_seed;
        writeln!(f, "  {killed} killed, {by_shared_tests} by a shared test's value")?;
        writeln!(f, "  {survivors} survive")?;
        let (all, named) = kinds.values().fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
        writeln!(f, "  {named} of {all} diagnosed got a named mistake")?;
        for (kind, (all, named)) in kinds {
            writeln!(f, "    {named} of {all}: {kind}")?;
        }
        writeln!(f, "  {} counterexamples", sizes.len())?;
        for most in [3, 7, 11].into_iter().chain(sizes.iter().copied().max().filter(|&n| n > 11)) {
            let count = sizes.iter().filter(|&&size| size <= most).count();
            writeln!(f, "    {count} of at most {most} nodes")?;
        }
        Ok(())
    }
}
