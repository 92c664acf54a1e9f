//! Faults in words for the student. Each sentence claims no more than the replies show.

use plkit_base::{abbreviate, counted};
use plkit_term::{Interface, Reply};

use super::blame::Blame;
use super::diagnose::Fault;
use super::sitting::Sitting;
use super::suite::Test;
use crate::answer::Answer;
use crate::constructs::Constructs;
use crate::subject::Subject;
use crate::{Details, Finding};

/// How many earlier calls an explanation quotes.
const MOST_QUOTED: usize = 3;

const UNSTEADY: &str = "Some of your answers depend on earlier calls or vary from run to run, so this \
                        test may pass when it is run alone.";

pub(super) struct Wording<'s, 'a, S: Subject> {
    pub(super) sitting: &'s Sitting<'a, S>,
    /// It has the names that the students' constructors go by.
    pub(super) interface: &'s Interface,
}

impl<S: Subject> Wording<'_, '_, S> {
    /// One finding for each fault, in the order of their groups.
    pub(super) fn faults(&self, faults: &[Fault<S>]) -> Vec<(Finding, Details)> {
        let mut findings = self.each(faults);
        findings.sort_by_key(|(finding, _)| finding.group);
        findings
    }

    /// A finding for every failing test as it is, with the explanation of its fault. If the submission
    /// `is_unsteady`, one of them is known to pass in a fresh process, and none is explained.
    pub(super) fn failures(
        &self,
        faults: &[Fault<S>],
        is_unsteady: bool,
    ) -> Vec<(Finding, Details)> {
        let sitting = self.sitting;
        let worded = self.each(faults);
        let failing = sitting.answered().filter(|(_, test, reply)| sitting.fails(test, reply));
        let finding = |(index, test, reply)| {
            let mut finding = Finding { group: sitting.groups[index], ..self.test(test, reply) };
            let mut details = Details::default();
            let fault = faults.iter().position(|fault| fault.failures.contains(&index));
            let is_state = |at: usize| matches!(faults[at].blame, Blame::State | Blame::Chance);
            if is_unsteady || fault.is_some_and(is_state) {
                UNSTEADY.clone_into(&mut finding.explanation);
            } else if let Some((cause, its_details)) = fault.map(|at| &worded[at]) {
                finding.mistake.clone_from(&cause.mistake);
                finding.explanation.clone_from(&cause.explanation);
                details.construct = its_details.construct;
            }
            (finding, details)
        };
        let mut findings: Vec<_> = failing.map(finding).collect();
        findings.sort_by_key(|(finding, _)| (finding.group, finding.size));
        findings
    }

    fn each(&self, faults: &[Fault<S>]) -> Vec<(Finding, Details)> {
        let mistakes = self.sitting.suite.subject.mistakes();
        let family = |fault: &Fault<S>| match fault.blame {
            Blame::Mistake(index) => mistakes[index].family(),
            _ => None,
        };
        // One mistake in several rules may well be in code that their cases share.
        let is_repeated = |fault| {
            family(fault).is_some()
                && faults.iter().filter(|it| family(it) == family(fault)).count() > 1
        };
        // So may a mistake in one operator, if others fail for what they share.
        let is_shared = |fault: &Fault<S>| {
            fault.example.test.solution.rules.meets(self.sitting.suite.cases.operators)
                && faults.iter().any(|it| matches!(it.blame, Blame::Shared(_)))
        };
        faults.iter().map(|it| self.fault(it, is_repeated(it) || is_shared(it))).collect()
    }

    fn fault(&self, fault: &Fault<S>, may_be_shared: bool) -> (Finding, Details) {
        let (suite, test) = (self.sitting.suite, &fault.example.test);
        let (mistake, case) = match fault.blame {
            Blame::Mistake(index) => {
                let mistake = &suite.subject.mistakes()[index];
                let case = mistake.rules & suite.cases.all;
                let is_located = case.members().count() == 1 && suite.subject.is_in_its_case(index);
                (Some(mistake.id.clone()), (is_located && !may_be_shared).then_some(case))
            }
            Blame::Missing(case) => {
                let id = suite
                    .cases
                    .names(case)
                    .next()
                    .map(|it| format!("{}-missing", it.to_lowercase()));
                (id, Some(case))
            }
            Blame::Case(case) => (None, Some(case)),
            _ => (None, None),
        };
        let mut also_in = Vec::from_iter(fault.failures.iter().map(|&it| self.sitting.groups[it]));
        also_in.retain(|&group| group != test.group);
        also_in.sort_unstable();
        also_in.dedup();
        let (explanation, plain) = (self.explanation(fault), self.test(test, &fault.example.reply));
        let details = Details {
            construct: case.and_then(|case| suite.cases.names(case).next()).map(Into::into),
            earlier: fault.earlier.iter().map(|test| test.call.clone()).collect(),
        };
        (Finding { also_in, mistake, explanation, ..plain }, details)
    }

    /// The finding for a test, with no cause.
    fn test(&self, test: &Test<S>, reply: &Reply) -> Finding {
        let subject = &self.sitting.suite.subject;
        let show = |result: &_| subject.show_result_of(&test.input, result);
        let (expected, got) = self.sitting.judge.describe(&test.solution.answer, reply, show);
        Finding {
            group: test.group,
            also_in: Vec::new(),
            input: subject.show(&test.input),
            call: test.call.clone(),
            size: subject.size(&test.input).0,
            expected,
            got,
            mistake: None,
            explanation: String::new(),
            see: subject.see(&test.input),
        }
    }

    fn explanation(&self, fault: &Fault<S>) -> String {
        let subject = &self.sitting.suite.subject;
        let cause = match fault.blame {
            Blame::Mistake(index) => return subject.mistakes()[index].explanation.clone(),
            Blame::Constant => return "Your solution gives the same answer to every test.".into(),
            Blame::State => return self.state(&fault.earlier),
            Blame::Chance => {
                return "This test failed among the others, but it passed when it was run again, \
                        alone and after the same calls. Does your solution use random numbers, the \
                        clock or a file? Its answer must depend only on its arguments."
                    .into();
            }
            Blame::Missing(case) => format!(
                "Your solution raises an exception on every test that needs {}. Is that case \
                 missing, or a helper that it calls? {}",
                self.names(case),
                subject.state_rule(case)
            ),
            Blame::Case(case) => format!(
                "The failures point to your case for {}, or to a helper that it calls. {}",
                self.names(case),
                subject.state_rule(case)
            ),
            Blame::Shared(cases) => format!(
                "Each of {} fails some tests. Look first at what their cases have in common, such \
                 as a helper for the operands.",
                self.names(cases)
            ),
            Blame::Unclear(suspects) => self.unclear(fault, suspects),
        };
        let Reply::Raised { .. } = fault.example.reply else { return self.due(fault) + &cause };
        match (&fault.example.test.solution.answer, self.sitting.judge.exception) {
            (Answer::Error, Some(name)) => format!(
                "No rule applies here, and for that the handout demands the exception {name}."
            ),
            _ => cause,
        }
    }

    /// Why an exception was due, if one was.
    fn due(&self, fault: &Fault<S>) -> String {
        let is_due = fault.example.test.solution.answer == Answer::Error;
        let has_rules = self.sitting.suite.cases.all.meets(fault.example.test.solution.stuck_at);
        if is_due && has_rules { "No rule applies here, so an exception is due. " } else { "" }
            .into()
    }

    fn unclear(&self, fault: &Fault<S>, suspects: Constructs) -> String {
        let sitting = self.sitting;
        let (subject, cases) = (&sitting.suite.subject, &sitting.suite.cases);
        let failing = Vec::from_iter(fault.failures.iter().map(|&it| &sitting.tests[it].input));
        let passed = sitting.answered().filter(|(_, test, reply)| {
            suspects.within(test.solution.rules) && !sitting.fails(test, reply)
        });
        let passing: Vec<_> = passed.map(|(_, test, _)| &test.input).collect();
        let names = self.names(suspects & cases.all);
        match (suspects & cases.all).members().count() {
            0 => subject.generalise(&failing, &passing).unwrap_or(subject.state_rule(suspects)),
            1 => format!(
                "The tests that fail in this way use {names}, but they do not show that its case is \
                 wrong. The fault may be in a helper that several cases share."
            ),
            _ => format!(
                "The tests that fail in this way use {names} together, and do not show which case \
                 is wrong. The fault may also be in a helper that they share."
            ),
        }
    }

    fn state(&self, earlier: &[Test<S>]) -> String {
        let show = |test: &Test<S>| abbreviate(&self.sitting.suite.subject.show(&test.input), 200);
        let calls = match earlier {
            [only] => format!("the earlier call `{}`", show(only)),
            few if few.len() <= MOST_QUOTED => {
                let shown = few.iter().map(|test| format!("`{}`", show(test)));
                format!("the earlier calls {}", listed(shown.collect()))
            }
            many => counted(many.len(), "earlier call"),
        };
        format!(
            "This test passes in a fresh process, and fails after {calls}. So your solution keeps \
             something from one call to the next, perhaps in a global variable. Reset it when each \
             call starts."
        )
    }

    /// The names of some constructs in the students' types.
    fn names(&self, constructs: Constructs) -> String {
        let names = self
            .sitting
            .suite
            .cases
            .names(constructs)
            .map(|name| self.interface.spelling(name.into()));
        listed(names.map(|name| name.to_string()).collect())
    }
}

/// `A`, `A and B`, `A, B and C`.
fn listed(mut words: Vec<String>) -> String {
    let last = words.pop().unwrap_or_default();
    if words.is_empty() { last } else { format!("{} and {last}", words.join(", ")) }
}
