//! From many failing tests to one example for each distinct fault.
//!
//! The groups are taken in the order in which a student meets them. The smallest failure that is
//! not yet accounted for is shrunk and confirmed. It gets the known mistake that predicts it, or
//! else the case that the replies point to, if any. That accounts for more failures, and so on.

use plkit_term::GraderFault;

use super::blame::{Blame, Evidence};
use super::naming::{Account, best_guess};
use super::reproduce::{Reproduced, reproduce};
use super::review::review;
use super::shrink::Failure;
use super::sitting::Sitting;
use super::suite::Test;
use crate::answer::Answer;
use crate::constructs::Constructs;
use crate::subject::Subject;

/// More findings than this help nobody.
const MOST_FINDINGS: usize = 12;
/// After so many examples that explain nothing, the next stands for all that it resembles.
pub(super) const MOST_UNCLEAR: usize = 2;

pub(super) struct Fault<S: Subject> {
    pub(super) example: Failure<S>,
    /// The calls that must come before the example, for it to fail.
    pub(super) earlier: Vec<Test<S>>,
    pub(super) blame: Blame,
    /// The failing tests that it accounts for, by index.
    pub(super) failures: Vec<usize>,
}

impl<S: Subject> Fault<S> {
    fn new(example: Failure<S>, blame: Blame) -> Fault<S> {
        Fault { example, earlier: Vec::new(), blame, failures: Vec::new() }
    }

    pub(super) fn is_unclear(&self) -> bool {
        matches!(self.blame, Blame::Unclear(_))
    }

    /// The constructs that make any test suspect which uses them all.
    fn suspects(&self) -> Option<Constructs> {
        match self.blame {
            Blame::Missing(set) | Blame::Case(set) | Blame::Unclear(set) => Some(set),
            _ => None,
        }
    }

    /// Whether this fault may be all that is wrong with another's example.
    pub(super) fn covers(&self, other: &Fault<S>) -> bool {
        other.earlier.is_empty()
            && other.blame != Blame::Chance
            && self.suspects().is_some_and(|set| set.within(other.example.test.solution.rules))
    }
}

/// The faults of a submission. A failure that was an accident is turned into a pass on the way.
pub(super) fn faults<S: Subject>(sitting: &mut Sitting<S>) -> Result<Vec<Fault<S>>, GraderFault> {
    let mut faults = find(sitting)?;
    review(sitting, &mut faults);
    add_missing(sitting, &mut faults)?;
    Ok(faults)
}

pub(super) fn account<'f, S: Subject>(faults: impl IntoIterator<Item = &'f Fault<S>>) -> Account {
    let mut account = Account::default();
    for fault in faults {
        account.suspects.extend(fault.suspects());
        if let Blame::Mistake(mistake) = fault.blame {
            account.mistakes.push(mistake);
        }
    }
    account
}

/// The failing tests, with those first that would make the best examples.
fn in_order<S: Subject>(sitting: &Sitting<S>) -> Vec<usize> {
    let mut failing = sitting.failing();
    failing.sort_by_cached_key(|&index| {
        let (test, group) = (sitting.tests[index], sitting.groups[index]);
        // A wrong value shows more than a missing exception does.
        let shows_little = test.solution.answer == Answer::Error;
        let size = sitting.suite.subject.size(&test.input);
        (sitting.suite.groups[group].hidden, group, shows_little, size)
    });
    failing
}

fn find<S: Subject>(sitting: &mut Sitting<S>) -> Result<Vec<Fault<S>>, GraderFault> {
    let (suite, judge) = (sitting.suite, sitting.judge);
    let mut unexplained = in_order(sitting);
    let mut faults: Vec<Fault<S>> = Vec::new();
    while let Some(&first) = unexplained.first()
        && faults.len() < MOST_FINDINGS
        && let Some(reply) = sitting.replies[first].clone()
    {
        let known = account(&faults);
        let needs_value = sitting.tests[first].solution.answer != Answer::Error;
        let reproduced = reproduce(sitting, first, reply, |test, reply| {
            (!needs_value || test.solution.answer != Answer::Error)
                && !known.explains(suite, judge, test, reply)
        })?;
        let mut fault = match reproduced {
            Reproduced::Passes(reply) => {
                sitting.replies[unexplained.remove(0)] = Some(reply);
                continue;
            }
            Reproduced::Never(example) => Fault::new(example, Blame::Chance),
            Reproduced::After(earlier, last) => Fault { earlier, ..Fault::new(last, Blame::State) },
            Reproduced::Alone(example) => {
                let blame = first_verdict(sitting, &example, &faults, &unexplained);
                Fault::new(example, blame)
            }
        };
        // Where the answers cannot be trusted, no further fault can be told from this one.
        let takes_all =
            matches!(fault.blame, Blame::State | Blame::Chance) || sitting.is_constant();
        let known = account(faults.iter().chain([&fault]));
        (fault.failures, unexplained) = unexplained
            .into_iter()
            .partition(|&index| takes_all || known.explains_test(sitting, index));
        faults.push(fault);
    }
    Ok(faults)
}

/// The failing tests at `indices`, and the examples and failures of the faults that are unclear.
pub(super) fn without_cause<'t, S: Subject>(
    sitting: &'t Sitting<S>,
    faults: &'t [Fault<S>],
    indices: &[usize],
) -> Vec<&'t Test<S>> {
    let unclear = || faults.iter().filter(|fault| fault.is_unclear());
    let indices = unclear().flat_map(|fault| &fault.failures).chain(indices);
    indices.map(|&it| sitting.tests[it]).chain(unclear().map(|it| &it.example.test)).collect()
}

/// The case at fault, unless the example also uses a rule in which a known mistake was found.
pub(super) fn culprit<S: Subject>(
    evidence: &Evidence<S>,
    example: &Test<S>,
    faults: &[Fault<S>],
    failures: &[&Test<S>],
) -> Option<Blame> {
    let case = evidence.culprit(example, failures)?;
    let mistakes = account(faults).mistakes.into_iter();
    let faulty: Constructs =
        mistakes.map(|it| evidence.sitting.suite.subject.mistakes()[it].rules).collect();
    (!faulty.meets(example.solution.rules & !case)).then_some(Blame::Case(case))
}

/// What an example is put down to, before the faults after it are known.
fn first_verdict<S: Subject>(
    sitting: &Sitting<S>,
    example: &Failure<S>,
    earlier: &[Fault<S>],
    unexplained: &[usize],
) -> Blame {
    let (evidence, failures) =
        (Evidence::new(sitting), without_cause(sitting, earlier, unexplained));
    let always_raising = evidence.always_raising(example, &failures);
    if sitting.is_constant() {
        // A type checker raises on everything, whichever of its parts is not written.
        let missing = always_raising.filter(|_| !sitting.suite.cases.has_solver);
        return missing.filter(|it| matches!(it, Blame::Missing(_))).unwrap_or(Blame::Constant);
    }
    let unclear = earlier.iter().filter(|fault| fault.is_unclear()).count();
    let resembled = if unclear < MOST_UNCLEAR { &[] } else { &failures[..] };
    always_raising
        .or_else(|| best_guess(sitting, example, &account(earlier)).map(Blame::Mistake))
        .or_else(|| culprit(&evidence, &example.test, earlier, &failures))
        .unwrap_or_else(|| evidence.unclear(&example.test, resembled))
}

/// Adds the missing cases whose tests all fail for another missing case too.
fn add_missing<S: Subject>(
    sitting: &mut Sitting<S>,
    faults: &mut Vec<Fault<S>>,
) -> Result<(), GraderFault> {
    let missing = faults.iter().filter(|fault| matches!(fault.blame, Blame::Missing(_)));
    let missing: Constructs = missing.filter_map(Fault::suspects).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let (subject, failing) = (&sitting.suite.subject, in_order(sitting));
    for case in (Evidence::new(sitting).ignoring_operands() & !missing).members() {
        let shows = |test: &Test<S>| {
            subject.outermost(&test.input) == case && test.solution.answer != Answer::Error
        };
        if faults.len() < MOST_FINDINGS
            && let Some(&index) = failing.iter().find(|&&index| shows(sitting.tests[index]))
            && let Some(reply) = sitting.replies[index].clone()
            && let Reproduced::Alone(example) = reproduce(sitting, index, reply, |it, _| shows(it))?
        {
            faults.push(Fault::new(example, Blame::Missing(case)));
        }
    }
    Ok(())
}
