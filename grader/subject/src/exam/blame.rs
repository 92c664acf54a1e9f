//! Deciding which case of a solution is at fault, where no known mistake fits.
//!
//! A case is blamed only if the replies set it apart from the other constructs of the test. Say
//! that `let x = 1 in x + 0` fails. `+` is blamed if every failing test uses it, and tests with
//! `let`, a variable and numbers but no `+` pass. The variable is not blamed, although every
//! failing test has one: it only shows what other code did to the environment. If no case stands
//! out, or two do, nothing is blamed.

use plkit_term::Reply;

use super::shrink::Failure;
use super::sitting::Sitting;
use super::suite::Test;
use crate::answer::Answer;
use crate::cases::Cases;
use crate::constructs::Constructs;
use crate::subject::Subject;

/// Words by which an exception says that it stands for code which is not written.
const UNWRITTEN: [&str; 7] =
    ["todo", "implement", "written", "match_failure", "matching failed", "assert", "미구현"];

/// How many tests are compared with each other. The simplest come first in a suite.
const MOST_COMPARED: usize = 3000;

/// What a failure is put down to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Blame {
    /// The known mistake of this index.
    Mistake(usize),
    /// The case for this construct raises an exception whenever it is used.
    Missing(Constructs),
    /// The case for this construct is wrong.
    Case(Constructs),
    /// The cases for all these constructs are wrong, so the fault is likely in code that they share.
    Shared(Constructs),
    /// Tests fail that use all these constructs, and that is all that is known.
    Unclear(Constructs),
    /// It gives one answer to every test.
    Constant,
    /// Its answers depend on earlier calls.
    State,
    /// Its answers vary from run to run.
    Chance,
}

/// The replies of one submission, as evidence about its cases.
pub(super) struct Evidence<'s, 'a, S: Subject> {
    pub(super) sitting: &'s Sitting<'a, S>,
    cases: &'a Cases,
    /// The rules of each test to which it gave the right value.
    passed: Vec<Constructs>,
    /// The constructs that have been seen to give a value.
    working: Constructs,
}

impl<'s, 'a, S: Subject> Evidence<'s, 'a, S> {
    pub(super) fn new(sitting: &'s Sitting<'a, S>) -> Self {
        let right = sitting.answered().filter(|(_, test, reply)| {
            matches!(reply, Reply::Value { .. }) && !sitting.fails(test, reply)
        });
        let rules = right.map(|(_, test, _)| test.solution.rules);
        let passed: Vec<_> = rules.chain(sitting.also_passed.iter().copied()).collect();
        let working = passed.iter().copied().collect();
        Evidence { sitting, cases: &sitting.suite.cases, passed, working }
    }

    /// The constructs of a test for which a solution has a case.
    fn used(&self, test: &Test<S>) -> Constructs {
        test.solution.rules & self.cases.all
    }

    /// No blame: the constructs of the example that all the `failures` share, or else all of its own.
    pub(super) fn unclear(&self, example: &Test<S>, failures: &[&Test<S>]) -> Blame {
        let (all, common) = (example.solution.rules, common(example, failures));
        let choices = [common & !self.cases.constants, all & !self.cases.constants];
        Blame::Unclear(choices.into_iter().find(|it| !it.is_empty()).unwrap_or(all))
    }

    /// The one case that can be at fault for an example, given all `failures` that have no other cause.
    pub(super) fn culprit(&self, example: &Test<S>, failures: &[&Test<S>]) -> Option<Constructs> {
        let (cases, used) = (self.cases, self.used(example));
        let outermost = self.sitting.suite.subject.outermost(&example.input) & used;
        if !cases.is_dependent(outermost) && self.has_right_operands(used & !outermost) {
            return Some(outermost).filter(|it| !it.is_empty());
        }
        let common = common(example, failures) & used;
        let stands_out = |&case: &Constructs| {
            let rest = common & !case;
            (case == used || !case.meets(cases.constants))
                && !case.meets(cases.readers)
                && !cases.has_pair(case, used)
                && !self.may_be_misread(case, used)
                && self.passed.iter().any(|rules| rest.within(*rules) && !rules.meets(case))
        };
        let mut suspects = common.members().filter(stands_out);
        // Two cases that work as a pair cannot be shown to be right, so they stay suspects.
        suspects.next().filter(|_| suspects.next().is_none() && !cases.has_pair(common, common))
    }

    /// Whether an example only stores by `case` and reads that back, as a test that passes does too.
    ///
    /// A `let` that binds at the far end looks the same as a lookup that starts there.
    fn may_be_misread(&self, case: Constructs, used: Constructs) -> bool {
        let varied = self.cases.all & !self.cases.constants;
        let readers = used & varied & !case;
        !readers.is_empty()
            && readers.within(self.cases.readers)
            && self.passed.iter().any(|&rules| rules & varied == used & varied)
    }

    /// Whether operands made of these constructs are known to be right, in all that they do.
    fn has_right_operands(&self, operands: Constructs) -> bool {
        let mut tests = self.sitting.answered().filter(|(_, it, _)| self.used(it).within(operands));
        !self.cases.pure.is_empty()
            && operands.within(self.cases.pure & self.working)
            && tests.all(|(_, test, reply)| !self.sitting.fails(test, reply))
    }

    /// The verdict on an example that raises because of one construct which never gives a value.
    pub(super) fn always_raising(
        &self,
        example: &Failure<S>,
        failures: &[&Test<S>],
    ) -> Option<Blame> {
        let Reply::Raised { name, text } = &example.reply else { return None };
        let case = self.used(&example.test) & !self.working;
        (example.test.solution.answer != Answer::Error && case.members().count() == 1)
            .then_some(())?;
        let needs_it = |test: &Test<S>| {
            test.solution.rules.meets(case) && test.solution.answer != Answer::Error
        };
        let mut replies = self.sitting.answered().filter(|(_, test, _)| needs_it(test));
        replies.all(|(.., reply)| matches!(reply, Reply::Raised { .. })).then_some(())?;
        // A variable also raises every time if `let` fails to bind it.
        let is_dependent = self.cases.is_dependent(case);
        let text = text.to_lowercase();
        let says_so = name == "Match" || UNWRITTEN.iter().any(|word| text.contains(word));
        Some(if !is_dependent || says_so || self.culprit(&example.test, failures) == Some(case) {
            Blame::Missing(case)
        } else {
            self.unclear(&example.test, &[])
        })
    }

    /// The cases that raise before they look at their operands.
    ///
    /// No test of `if` can pass while `iszero` is missing. But a case for `if` would report the
    /// unbound name in `if x then 0 else 0`, so the usual exception there shows that it has none.
    pub(super) fn ignoring_operands(&self) -> Constructs {
        let subject = &self.sitting.suite.subject;
        let replies: Vec<_> = (self.sitting.answered().take(MOST_COMPARED))
            .map(|(_, test, reply)| match reply {
                Reply::Raised { text, .. } => (test, Some(text)),
                _ => (test, None),
            })
            .collect();
        let ignores_operands = |&case: &Constructs| {
            let own = replies.iter().filter(|(test, _)| subject.outermost(&test.input) == case);
            let own: Vec<_> = own.collect();
            let Some((_, usual @ Some(_))) = own.first() else { return false };
            let hides_another_error = |(outer, _): &&(&Test<S>, _)| {
                let (rules, stuck_at) = (self.used(outer), outer.solution.stuck_at);
                !stuck_at.is_empty()
                    && stuck_at != case
                    && rules.within(self.working | case | stuck_at)
                    && replies.iter().any(|(inner, text)| {
                        inner.solution.stuck_at == stuck_at
                            && self.used(inner).within(rules & !case)
                            && text.is_some()
                            && text != usual
                    })
            };
            own.iter().all(|(_, text)| text == usual) && own.iter().any(hides_another_error)
        };
        (self.cases.all & !self.working).members().filter(ignores_operands).collect()
    }
}

/// The constructs of an example that all failures of the same function use too.
pub(super) fn common<S: Subject>(example: &Test<S>, failures: &[&Test<S>]) -> Constructs {
    let related = failures.iter().filter(|test| test.call.function == example.call.function);
    related.fold(example.solution.rules, |common, test| common & test.solution.rules)
}
