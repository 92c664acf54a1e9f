//! A second look at the faults, when all of them are known.
//!
//! A name stands only if no reply speaks against it, because a wrong name is worse than none.
//! Faults that may be one are reported as one.

use super::blame::{Blame, Evidence, common};
use super::diagnose::{Fault, MOST_UNCLEAR, account, culprit, without_cause};
use super::naming::{holds, is_everywhere};
use super::sitting::Sitting;
use crate::constructs::Constructs;
use crate::subject::Subject;

/// So many faults of a type checker that all show on one construct are taken for one of its solver.
const SOLVER_FAULTS: usize = 3;

pub(super) fn review<S: Subject>(sitting: &Sitting<S>, faults: &mut Vec<Fault<S>>) {
    if faults.is_empty() {
        return;
    }
    let evidence = Evidence::new(sitting);
    withdraw_doubtful(&evidence, faults);
    settle_unclear(&evidence, faults);
    merge_operators(sitting, faults);
}

/// Takes back each name that a reply speaks against, and all blame that other code may deserve.
fn withdraw_doubtful<S: Subject>(evidence: &Evidence<S>, faults: &mut [Fault<S>]) {
    let (sitting, cases) = (evidence.sitting, &evidence.sitting.suite.cases);
    let failing = without_cause(sitting, &[], &sitting.failing());
    let is_solver_suspect = cases.has_solver
        && faults.len() >= SOLVER_FAULTS
        && !common(&faults[0].example.test, &failing).within(cases.constants);
    let is_doubtful = |faults: &[Fault<S>], index: usize| {
        let (fault, rules) = (&faults[index], faults[index].example.test.solution.rules);
        let mut others = faults.iter().take(index).chain(&faults[index + 1..]);
        let is_shared = is_solver_suspect
            || others.any(|other| {
                // What is wrong with a solver, or with what a reader reads, can show in any rule.
                let shared = other.example.test.solution.rules & rules & cases.readers;
                other.covers(fault)
                    || (other.is_unclear() && (cases.has_solver || !shared.is_empty()))
            });
        match fault.blame {
            Blame::Mistake(mistake) => {
                is_shared
                    || !holds(sitting, mistake, &account(faults))
                    || (rules.meets(cases.readers) && is_everywhere(sitting, mistake))
            }
            Blame::Case(_) => is_shared,
            _ => false,
        }
    };
    while let Some(index) = (0..faults.len()).find(|&index| is_doubtful(faults, index)) {
        faults[index].blame = evidence.unclear(&faults[index].example.test, &[]);
    }
}

/// Weighs each unclear example again, now that the other faults are known, and merges what may be
/// one fault. The merged fault stays in the earliest of its groups.
fn settle_unclear<S: Subject>(evidence: &Evidence<S>, faults: &mut Vec<Fault<S>>) {
    let sitting = evidence.sitting;
    let is_hidden = |fault: &Fault<S>| sitting.suite.groups[fault.example.test.group].hidden;
    let mut index = 0;
    while index < faults.len() {
        if !faults[index].is_unclear() {
            index += 1;
            continue;
        }
        let own = &faults[index].example.test;
        let is_alike = |&it: &usize| {
            faults[it].is_unclear() && faults[it].example.test.call.function == own.call.function
        };
        let alike: Vec<usize> = (0..index).filter(is_alike).collect();
        // Further examples that explain nothing would only make the report longer.
        let enough = alike.last().copied().filter(|&last| {
            alike.len() >= MOST_UNCLEAR || faults[last].example.test.group == own.group
        });
        let wide = (0..faults.len()).find(|&it| {
            (it < index || !faults[it].is_unclear()) && faults[it].covers(&faults[index])
        });
        match wide.or(enough) {
            Some(wide) if wide < index => {
                let failures = faults.remove(index).failures;
                faults[wide].failures.extend(failures);
                continue;
            }
            Some(wide) if is_hidden(&faults[wide]) == is_hidden(&faults[index]) => {
                let mut wide = faults.remove(wide);
                wide.example.test.group = faults[index].example.test.group;
                wide.failures.append(&mut faults[index].failures);
                faults[index] = wide;
            }
            Some(_) => {}
            None => {
                let settled = account(faults.iter().filter(|fault| !fault.is_unclear()));
                let mut unexplained = sitting.failing();
                unexplained.retain(|&index| !settled.explains_test(sitting, index));
                let (example, failures) =
                    (&faults[index].example.test, without_cause(sitting, faults, &unexplained));
                let blame = culprit(evidence, example, faults, &failures);
                faults[index].blame = blame.unwrap_or(evidence.unclear(example, &failures));
            }
        }
        index += 1;
    }
}

/// Makes one fault of several in the cases for operators, which mostly share their code.
fn merge_operators<S: Subject>(sitting: &Sitting<S>, faults: &mut Vec<Fault<S>>) {
    let operator = |fault: &Fault<S>| match fault.blame {
        Blame::Case(case) => case & sitting.suite.cases.operators,
        _ => Constructs::default(),
    };
    let all: Constructs = faults.iter().map(operator).collect();
    let first = faults.iter().position(|fault| !operator(fault).is_empty());
    let Some(first) = first.filter(|_| all.members().count() > 1) else { return };
    let others = faults.extract_if(first + 1.., |fault| !operator(fault).is_empty());
    let failures: Vec<usize> = others.flat_map(|fault| fault.failures).collect();
    faults[first].failures.extend(failures);
    faults[first].blame = Blame::Shared(all);
}
