//! From many failing tests to one finding for each distinct fault.
//!
//! The smallest failure that is not yet accounted for is shrunk, and gets the known mistake that
//! predicts it, or else the most suspicious rule. That accounts for more failures, and so on. At
//! the end a name stands only if no reply speaks against it: a wrong name is worse than none.

use plkit_term::{GraderFault, Reply};

use super::naming::{Account, best_guess, holds, suspect};
use super::shrink::{Failure, shrink};
use super::sitting::Sitting;
use super::suite::Test;
use crate::Finding;
use crate::answer::Answer;
use crate::constructs::Constructs;
use crate::subject::Subject;

/// More findings than this help nobody.
const MOST_FINDINGS: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Blame {
    Mistake(usize),
    Rule(Constructs),
}

struct Fault<S: Subject> {
    example: Failure<S>,
    blame: Blame,
    /// The failing tests that it accounts for, by index.
    failures: Vec<usize>,
}

pub(super) fn findings<S: Subject>(sitting: &mut Sitting<S>) -> Result<Vec<Finding>, GraderFault> {
    let faults = find_faults(sitting)?;
    let mut findings: Vec<_> =
        confirm(sitting, faults).iter().map(|fault| word(sitting, fault)).collect();
    findings.sort_by_key(|finding| finding.group);
    Ok(findings)
}

fn account<S: Subject>(faults: &[Fault<S>]) -> Account {
    let mut account = Account::default();
    for fault in faults {
        match fault.blame {
            Blame::Mistake(mistake) => account.mistakes.push(mistake),
            Blame::Rule(rule) => account.suspects = account.suspects | rule,
        }
    }
    account
}

fn find_faults<S: Subject>(sitting: &mut Sitting<S>) -> Result<Vec<Fault<S>>, GraderFault> {
    let (suite, judge, constant) = (sitting.suite, sitting.judge, sitting.is_constant());
    let failing = sitting.answered().filter(|(_, test, reply)| sitting.fails(test, reply));
    let mut unexplained: Vec<usize> = failing.map(|(index, ..)| index).collect();
    unexplained.sort_by_cached_key(|&index| {
        let test = sitting.tests[index];
        // A wrong value shows more than a missing exception does.
        (
            suite.groups[test.group].hidden,
            test.solution.answer == Answer::Error,
            suite.subject.size(&test.input),
        )
    });
    let mut faults: Vec<Fault<S>> = Vec::new();
    while let Some(&first) = unexplained.first()
        && faults.len() < MOST_FINDINGS
        && let Some(reply) = sitting.replies[first].clone()
    {
        let known = account(&faults);
        let start = Failure { test: sitting.tests[first].clone(), reply };
        let needs_value = start.test.solution.answer != Answer::Error;
        let example = shrink(sitting, start, |test, reply| {
            (!needs_value || test.solution.answer != Answer::Error)
                && !known.explains(suite, judge, test, reply)
        })?;
        let blame = match best_guess(sitting, &example, &known) {
            Some(mistake) if !constant => Blame::Mistake(mistake),
            _ => Blame::Rule(suspect(sitting, &example, &unexplained)),
        };
        faults.push(Fault { example, blame, failures: Vec::new() });
        let known = account(&faults);
        let is_explained = |&index: &usize| {
            let explains =
                |reply: &Reply| known.explains(suite, judge, sitting.tests[index], reply);
            constant || sitting.replies[index].as_ref().is_some_and(explains)
        };
        let failures;
        (failures, unexplained) = unexplained.into_iter().partition(is_explained);
        if let Some(fault) = faults.last_mut() {
            fault.failures = failures;
        }
    }
    Ok(faults)
}

/// Takes back the names that do not hold, and merges what may be one fault.
fn confirm<S: Subject>(sitting: &Sitting<S>, mut faults: Vec<Fault<S>>) -> Vec<Fault<S>> {
    let is_refuted = |faults: &[Fault<S>], index: usize| matches!(faults[index].blame, Blame::Mistake(mistake) if !holds(sitting, mistake, &account(faults)));
    while let Some(index) = (0..faults.len()).find(|&index| is_refuted(&faults, index)) {
        let fault = &mut faults[index];
        fault.blame = Blame::Rule(suspect(sitting, &fault.example, &fault.failures));
    }
    // An example that uses a rule which is wrong in an unknown way proves no fault of its own.
    let is_hidden = |fault: &Fault<S>| sitting.suite.groups[fault.example.test.group].hidden;
    let absorbs = |wide: &Fault<S>, narrow: &Fault<S>| {
        matches!(wide.blame, Blame::Rule(rule) if rule.meets(narrow.example.test.solution.rules))
            && is_hidden(wide) <= is_hidden(narrow)
    };
    for index in (0..faults.len()).rev() {
        if let Some(wide) =
            (0..faults.len()).find(|&wide| wide != index && absorbs(&faults[wide], &faults[index]))
        {
            let failures = std::mem::take(&mut faults[index].failures);
            faults[wide].failures.extend(failures);
            faults.remove(index);
        }
    }
    faults
}

/// A finding for every failing test as it is, with the explanation of its fault.
pub(super) fn all_failures<S: Subject>(
    sitting: &mut Sitting<S>,
) -> Result<Vec<Finding>, GraderFault> {
    let faults = find_faults(sitting)?;
    let faults = confirm(sitting, faults);
    let worded: Vec<_> = faults.iter().map(|fault| word(sitting, fault)).collect();
    let failing = sitting.answered().filter(|(_, test, reply)| sitting.fails(test, reply));
    let finding = |(index, test, reply)| {
        let cause =
            faults.iter().position(|fault| fault.failures.contains(&index)).map(|at| &worded[at]);
        let (mistake, explanation) = cause
            .map(|cause| (cause.mistake.clone(), cause.explanation.clone()))
            .unwrap_or_default();
        Finding { mistake, explanation, ..unexplained(sitting, test, reply) }
    };
    let mut findings: Vec<_> = failing.map(finding).collect();
    findings.sort_by_key(|finding| (finding.group, finding.size));
    Ok(findings)
}

fn word<S: Subject>(sitting: &Sitting<S>, fault: &Fault<S>) -> Finding {
    let subject = &sitting.suite.subject;
    let Failure { test, reply } = &fault.example;
    let (mistake, explanation) = match fault.blame {
        Blame::Mistake(index) => {
            let mistake = &subject.mistakes()[index];
            (Some(mistake.id.clone()), mistake.explanation.clone())
        }
        Blame::Rule(_) if sitting.is_constant() => (
            None,
            "Your solution gives the same answer to every test, as the starter file does."
                .to_owned(),
        ),
        Blame::Rule(rule) => {
            let failing: Vec<_> =
                fault.failures.iter().map(|&index| &sitting.tests[index].input).collect();
            let passed = sitting.answered().filter(|(_, test, reply)| {
                test.solution.rules.meets(rule) && !sitting.fails(test, reply)
            });
            let passing: Vec<_> = passed.map(|(_, test, _)| &test.input).collect();
            let generalised = subject.generalise(&failing, &passing);
            (None, generalised.unwrap_or_else(|| explain_unnamed(sitting, test, reply, rule)))
        }
    };
    let mut also_in: Vec<usize> =
        fault.failures.iter().map(|&index| sitting.tests[index].group).collect();
    also_in.retain(|&group| group != test.group);
    also_in.sort_unstable();
    also_in.dedup();
    Finding { also_in, mistake, explanation, ..unexplained(sitting, test, reply) }
}

fn unexplained<S: Subject>(sitting: &Sitting<S>, test: &Test<S>, reply: &Reply) -> Finding {
    let subject = &sitting.suite.subject;
    let show = |result: &_| subject.show_result_of(&test.input, result);
    let (expected, got) = sitting.judge.describe(&test.solution.answer, reply, show);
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

fn explain_unnamed<S: Subject>(
    sitting: &Sitting<S>,
    test: &Test<S>,
    reply: &Reply,
    rule: Constructs,
) -> String {
    let state = |rule| sitting.suite.subject.state_rule(rule);
    match (&test.solution.answer, reply, sitting.judge.exception) {
        (Answer::Error, Reply::Raised { .. }, Some(name)) => {
            format!("No rule applies here, and for that the handout demands the exception {name}.")
        }
        (Answer::Error, ..) => {
            format!(
                "No rule applies here, so your solution must raise an exception. {}",
                state(test.solution.stuck_at)
            )
        }
        _ => format!("The failing tests have one rule in common. {}", state(rule)),
    }
}
