//! A file that is compiled once and then graded under many seeds.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use plkit_runner::{Limits, Ocaml, Prepared, Rejection, Runner, Submission};
use plkit_term::{Answers, Call, Candidate, Conditions, GraderFault, Interface, Reply};

/// Many mutants loop, and each test that ends needs a small part of this.
pub(crate) const MUTANT_TIME: Duration = Duration::from_millis(30);

/// A runner that ignores the file it is given, and offers its own text instead.
pub(crate) struct Compiled<'a> {
    ocaml: &'a Ocaml,
    text: String,
    shows_literals: bool,
    shared: Shared,
}

/// The running text, and all that it has answered. It has no state, so no call is made twice.
#[derive(Clone, Default)]
struct Shared(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    prepared: Option<Prepared>,
    interface: Interface,
    replies: HashMap<Call, Reply>,
}

impl<'a> Compiled<'a> {
    pub(crate) fn new(ocaml: &'a Ocaml, text: String) -> Compiled<'a> {
        Compiled { ocaml, text, shows_literals: true, shared: Shared::default() }
    }

    pub(crate) fn without_literals(self) -> Compiled<'a> {
        Compiled { shows_literals: false, ..self }
    }

    /// What it has answered since this was last asked.
    pub(crate) fn take_replies(&self) -> HashMap<Call, Reply> {
        std::mem::take(&mut self.shared.0.lock().unwrap().replies)
    }

    /// Compiles the text if that has not been done, and gives what answers for it.
    pub(crate) fn start(&self, interface: &Interface) -> Result<Prepared, Rejection> {
        self.prepare("mutant.ml", &[], interface, &Limits::default())
    }

    /// The interface with which it was compiled.
    pub(crate) fn interface(&self) -> Interface {
        self.shared.0.lock().unwrap().interface.clone()
    }
}

impl Runner for Compiled<'_> {
    fn language(&self) -> &'static str {
        self.ocaml.language()
    }

    fn prepare(
        &self,
        name: &str,
        _: &[u8],
        interface: &Interface,
        limits: &Limits,
    ) -> Result<Prepared, Rejection> {
        let State { prepared, interface: used, .. } = &mut *self.shared.0.lock().unwrap();
        if prepared.is_none() {
            used.clone_from(interface);
            *prepared = Some(self.ocaml.prepare(name, self.text.as_bytes(), interface, limits)?);
        }
        let shown = prepared.as_ref().filter(|_| self.shows_literals);
        let literals = shown.map(|prepared| prepared.literals.clone()).unwrap_or_default();
        Ok(Prepared { submission: Box::new(self.shared.clone()), literals, warnings: Vec::new() })
    }
}

impl Candidate for Shared {
    fn ask(&mut self, calls: &[&Call], time: Duration) -> Result<Vec<Reply>, GraderFault> {
        Ok(self.ask_under(calls, Conditions::new(time))?.replies)
    }

    fn ask_under(&mut self, calls: &[&Call], mut how: Conditions) -> Result<Answers, GraderFault> {
        how.time = MUTANT_TIME;
        let State { prepared, replies: known, .. } = &mut *self.0.lock().unwrap();
        let crashed = |reply: &Reply| matches!(reply, Reply::Crashed(_));
        let before_crash = calls.iter().take_while(|call| !known.get(**call).is_some_and(crashed));
        let new: Vec<_> =
            before_crash.filter(|call| !known.contains_key(**call)).copied().collect();
        let answers = prepared.as_mut().unwrap().submission.ask_under(&new, how)?.replies;
        known.extend(new.into_iter().cloned().zip(answers));
        let mut replies: Vec<Reply> = Vec::new();
        for call in calls {
            if !replies.last().is_some_and(crashed) {
                replies.push(known[*call].clone());
            }
        }
        Ok(Answers::new(replies, Duration::ZERO))
    }
}

impl Submission for Shared {
    fn invocation(&self, call: &Call) -> String {
        self.0.lock().unwrap().prepared.as_ref().unwrap().submission.invocation(call)
    }

    fn literal(&self, call: &Call) -> String {
        self.0.lock().unwrap().prepared.as_ref().unwrap().submission.literal(call)
    }
}
