//! Weighing known mistakes against a submission's replies.

use plkit_term::Reply;

use super::shrink::Failure;
use super::sitting::Sitting;
use super::suite::{Suite, Test};
use crate::answer::{Evidence, Judge, Prediction};
use crate::constructs::Constructs;
use crate::subject::Subject;

/// What the findings so far account for.
#[derive(Clone, Default)]
pub(super) struct Account {
    /// The known mistakes that were named.
    pub(super) mistakes: Vec<usize>,
    /// The faults that have no name. Each may spoil any test that uses all of its constructs.
    pub(super) suspects: Vec<Constructs>,
}

impl Account {
    /// Whether a wrong reply is no news.
    pub(super) fn explains<S: Subject>(
        &self,
        suite: &Suite<S>,
        judge: Judge,
        test: &Test<S>,
        reply: &Reply,
    ) -> bool {
        let predicted_by = |mistakes: &[usize]| match suite.subject.predict(mistakes, &test.input) {
            Prediction::Unknown => true,
            prediction => judge.weigh(&prediction, reply) != Evidence::Against,
        };
        self.suspects(test)
            || self.mistakes.iter().any(|&mistake| predicted_by(&[mistake]))
            || (self.mistakes.len() > 1 && predicted_by(&self.mistakes))
    }

    /// The same, for a test of the suite.
    pub(super) fn explains_test<S: Subject>(&self, sitting: &Sitting<S>, index: usize) -> bool {
        let (Sitting { suite, judge, .. }, test) = (sitting, sitting.tests[index]);
        sitting.replies[index].as_ref().is_some_and(|it| self.explains(suite, *judge, test, it))
    }

    fn suspects<S: Subject>(&self, test: &Test<S>) -> bool {
        self.suspects.iter().any(|constructs| constructs.within(test.solution.rules))
    }
}

/// How well one mistake predicts a submission.
#[derive(Default)]
struct Fit {
    /// Failures that it predicts.
    hits: usize,
    /// Replies that it mispredicts, and that the other findings do not excuse.
    misses: usize,
    /// Tests that pass, although the mistake would most likely fail them.
    surprises: usize,
    /// Whether it is certain of one of its hits.
    is_certain: bool,
}

/// A mistake needs this many hits for each surprise.
const HITS_PER_SURPRISE: usize = 4;

/// Checks a mistake on every test where it would change the answer, passed or failed.
fn fit<S: Subject>(sitting: &Sitting<S>, mistake: usize, others: &Account) -> Fit {
    let suite = sitting.suite;
    let together: Vec<usize> = others
        .mistakes
        .iter()
        .copied()
        .filter(|&other| other != mistake)
        .chain([mistake])
        .collect();
    let personal = (suite.tests.len()..sitting.tests.len())
        .filter_map(|index| Some((index, suite.departure(mistake, sitting.tests[index])?)));
    let mut fit = Fit::default();
    for (index, prediction) in suite.departures(mistake).iter().cloned().chain(personal) {
        let (test, Some(reply)) = (sitting.tests[index], &sitting.replies[index]) else { continue };
        // A fault without a name can excuse a wrong answer, but hardly a right one.
        let excused = || {
            (others.suspects(test) && sitting.fails(test, reply))
                || (together.len() > 1
                    && sitting.judge.weigh(&suite.subject.predict(&together, &test.input), reply)
                        != Evidence::Against)
        };
        match sitting.judge.weigh(&prediction, reply) {
            Evidence::For if sitting.fails(test, reply) => {
                fit.hits += 1;
                fit.is_certain |= !matches!(prediction, Prediction::Likely(_));
            }
            Evidence::Against if !excused() => fit.misses += 1,
            Evidence::Neutral if matches!(prediction, Prediction::Likely(_)) => {
                fit.surprises += usize::from(!sitting.fails(test, reply));
            }
            _ => {}
        }
    }
    fit
}

/// The mistake that predicts a failure and fits the other replies best.
///
/// It may have misses, since a fault that is found later can excuse them: see [`holds`].
pub(super) fn best_guess<S: Subject>(
    sitting: &Sitting<S>,
    failure: &Failure<S>,
    others: &Account,
) -> Option<usize> {
    let predicts = |&mistake: &usize| {
        let departure = sitting.suite.departure(mistake, &failure.test);
        departure.is_some_and(|prediction| {
            sitting.judge.weigh(&prediction, &failure.reply) == Evidence::For
        })
    };
    (0..sitting.suite.subject.mistakes().len())
        .filter(predicts)
        .map(|mistake| (mistake, fit(sitting, mistake, others)))
        .filter(|(_, fit)| fit.hits > fit.misses + HITS_PER_SURPRISE * fit.surprises)
        .min_by_key(|(_, fit)| (fit.misses as isize * 2 - fit.hits as isize, fit.misses))
        .map(|(mistake, _)| mistake)
}

/// Whether no reply speaks against a mistake, once all the findings are known.
///
/// A mistake that is never certain, such as losing the whole memory, resembles many others. It must
/// be the only fault, and not be in a case that merely reads what others have stored.
pub(super) fn holds<S: Subject>(sitting: &Sitting<S>, mistake: usize, all: &Account) -> bool {
    let Fit { misses, is_certain, .. } = fit(sitting, mistake, all);
    let rules = sitting.suite.subject.mistakes()[mistake].rules;
    let is_alone = all.mistakes.len() + all.suspects.len() == 1;
    misses == 0 && (is_certain || (is_alone && !rules.within(sitting.suite.cases.readers)))
}

/// Whether other rules could have the same mistake, and no reply shows that any of them has not.
///
/// If every rule seems to lose what is stored, then it is storing that is broken.
pub(super) fn is_everywhere<S: Subject>(sitting: &Sitting<S>, mistake: usize) -> bool {
    let (suite, mistakes) = (sitting.suite, sitting.suite.subject.mistakes());
    let own = &mistakes[mistake];
    let is_relative = |&other: &usize| {
        let other = &mistakes[other];
        own.family().is_some() && other.family() == own.family() && !other.rules.meets(own.rules)
    };
    let is_refuted = |other: usize| {
        suite.departures(other).iter().any(|(index, prediction)| {
            let (test, reply) = (sitting.tests[*index], sitting.replies[*index].as_ref());
            *prediction != Prediction::Unknown && reply.is_some_and(|it| !sitting.fails(test, it))
        })
    };
    let mut relatives = (0..mistakes.len()).filter(is_relative).peekable();
    relatives.peek().is_some() && !relatives.any(is_refuted)
}
