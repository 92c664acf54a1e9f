//! Finds out under how many seeds a mutant of a model solution loses points.
//!
//! Most tests are the same under every seed. A mutant that gets one of those wrong needs no
//! grading under each seed, and that is what makes thousands of mutants affordable.

use std::path::Path;
use std::sync::Mutex;

use plkit_grader::{Grader, Status};
use plkit_mutate::Mutant;
use plkit_runner::{Prepared, Rejection};
use plkit_term::{Call, Interface, Reply, Term};

use crate::compiled::{Compiled, MUTANT_TIME};
use crate::figures::Figures;
use crate::{OCAML, grade};

/// Functions with several right values. The grader must confirm that a different one is wrong.
const MANY_ANSWERS: [&str; 2] = ["gc", "translate"];

pub(crate) struct Model<'a> {
    pub(crate) graders: &'a [Grader],
    pub(crate) text: String,
    path: &'a Path,
    interface: Interface,
    /// The tests that all seeds share, shortest first, with the model's replies.
    shared: Vec<(Call, Reply)>,
}

impl<'a> Model<'a> {
    pub(crate) fn new(graders: &'a [Grader], path: &'a Path) -> Model<'a> {
        let text = std::fs::read_to_string(path).unwrap();
        // Its constants are hidden, since the tests made of them may differ for a mutant.
        let compiled = Compiled::new(&OCAML, text.clone()).without_literals();
        let each_seed = graders.iter().map(|grader| {
            assert_eq!(grade(grader, &compiled, path).status, Status::Passed);
            compiled.take_replies()
        });
        let shared = each_seed.reduce(|mut shared, replies| {
            shared.retain(|call, _| replies.contains_key(call));
            shared
        });
        let mut shared: Vec<_> = shared.into_iter().flatten().collect();
        shared.sort_by_cached_key(|(call, _)| format!("{call:?}").len());
        Model { graders, text, path, interface: compiled.interface(), shared }
    }

    /// The number of seeds under which a mutant loses points, if the whole of it is well typed.
    pub(crate) fn kills(
        &self,
        mutant: &Mutant,
        diagnose: bool,
        figures: &Mutex<Figures>,
    ) -> Option<usize> {
        let compiled = Compiled::new(&OCAML, mutant.applied(&self.text, 0..self.text.len()));
        let refutation = match compiled.start(&self.interface) {
            Ok(prepared) => self.refutation(prepared),
            Err(Rejection::Fault(fault)) => panic!("{fault:?}"),
            Err(_) => return None,
        };
        let refuted = refutation.is_some();
        let in_doubt =
            refutation.is_some_and(|call| MANY_ANSWERS.contains(&call.function.as_str()));
        let seeds = if refuted { usize::from(diagnose || in_doubt) } else { self.graders.len() };
        let outcomes =
            self.graders[..seeds].iter().map(|grader| grade(grader, &compiled, self.path));
        let failed: Vec<_> = outcomes.filter(|outcome| outcome.status == Status::Failed).collect();
        // Where the shortcut is taken, the grader must agree with it.
        let kills =
            if refuted && failed.len() == seeds { self.graders.len() } else { failed.len() };
        let mut figures = figures.lock().unwrap();
        match (refuted, kills) {
            (_, 0) => figures.survivors += 1,
            (true, _) => figures.by_shared_tests += 1,
            (false, _) => figures.by_each_seed += 1,
        }
        if let Some(outcome) = failed.first().filter(|_| diagnose) {
            figures.diagnosed(mutant.kind, outcome);
        }
        Some(kills)
    }

    /// A shared test on which the mutant differs from the model, whatever it prints.
    fn refutation(&self, mut mutant: Prepared) -> Option<&Call> {
        self.shared.chunks(64).find_map(|tests| {
            let calls: Vec<&Call> = tests.iter().map(|(call, _)| call).collect();
            let replies = mutant.submission.ask(&calls, MUTANT_TIME).unwrap();
            let first =
                tests.iter().zip(&replies).find(|((_, right), reply)| match (right, reply) {
                    (Reply::Value { value: right, .. }, Reply::Value { value, .. }) => {
                        differ(right, value)
                    }
                    (Reply::Raised { .. }, Reply::Raised { .. }) => false,
                    _ => true,
                });
            first.map(|((call, _), _)| call)
        })
    }
}

/// Whether two results differ in more than names, which a solution may choose as it likes.
fn differ(right: &Term, given: &Term) -> bool {
    let any = |ours: &[Term], theirs: &[Term]| {
        ours.len() != theirs.len() || ours.iter().zip(theirs).any(|(our, their)| differ(our, their))
    };
    match (right, given) {
        (Term::Str(_), Term::Str(_)) => false,
        (Term::Ctor(name, ours), Term::Ctor(other, theirs)) => name != other || any(ours, theirs),
        (Term::Tuple(ours), Term::Tuple(theirs)) | (Term::List(ours), Term::List(theirs)) => {
            any(ours, theirs)
        }
        _ => right != given,
    }
}
