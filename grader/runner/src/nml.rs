//! Submissions in nML, which run inside this process and need no toolchain.
//!
//! The machine is the sandbox: a program reaches nothing but the streams that we hand it. Time is
//! counted in steps, so a verdict does not depend on the computer or its load.

mod convert;
mod declared;
mod entry;
mod fit;
mod glue;
mod program;
mod survey;

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::Duration;

use plkit_base::{Name, Source};
use plkit_term::{Call, Candidate, Dialect, GraderFault, Interface, Reply, Way};

use crate::rules::Outline;
use crate::{Breach, Limits, Prepared, Rejection, Rules, Runner, Submission};
pub(crate) use declared::{declared, outline};
use program::{Program, Started};
pub(crate) use program::{bounds, does_not_compile, hosted};

/// The runner for nML.
#[derive(Clone, Copy, Debug, Default)]
pub struct Nml;

impl Nml {
    /// The steps that stand for a second: about as many calls as OCaml's bytecode makes in one.
    pub const STEPS_PER_SECOND: f64 = 40e6;
}

type Answer = Result<Vec<Reply>, GraderFault>;

/// A program on its own thread, since a session cannot move between threads.
struct Remote {
    requests: Sender<(Vec<Call>, Duration)>,
    answers: Receiver<Answer>,
    interface: Interface,
    ways: Vec<Way>,
    outline: Outline,
}

impl Runner for Nml {
    fn language(&self) -> &'static str {
        "nML"
    }

    fn prepare(
        &self,
        name: &str,
        bytes: &[u8],
        interface: &Interface,
        limits: &Limits,
    ) -> Result<Prepared, Rejection> {
        // What cannot be decoded is nearly always in a comment.
        let text = plkit_base::decode(bytes).unwrap_or_else(|undecodable| undecodable.lossy);
        let (source, own_interface, limits) = (Source::new(name, text), interface.clone(), *limits);
        let (report, reported) = mpsc::channel();
        let ((requests, inbox), (outbox, answers)) = (mpsc::channel(), mpsc::channel());
        let serve = move || match Program::start(&source, &own_interface, limits) {
            Err(rejection) => drop(report.send(Err(rejection))),
            Ok((mut program, started)) => {
                drop(report.send(Ok(started)));
                for (calls, time) in inbox {
                    let calls: Vec<Call> = calls;
                    drop(outbox.send(program.answer(&calls, time)));
                }
            }
        };
        thread::Builder::new().stack_size(8 << 20).spawn(serve).map_err(lost)?;
        let Started { ways, outline, literals, warnings } = reported.recv().map_err(lost)??;
        let remote = Remote { requests, answers, interface: interface.clone(), ways, outline };
        Ok(Prepared { submission: Box::new(remote), literals, warnings })
    }
}

fn lost(error: impl std::fmt::Display) -> GraderFault {
    GraderFault(format!("cannot run the nML program: {error}"))
}

impl Remote {
    fn way(&self, function: Name) -> Option<&Way> {
        self.interface.function(function).map(|(index, _)| &self.ways[index])
    }
}

impl Candidate for Remote {
    fn ask(&mut self, calls: &[&Call], time: Duration) -> Answer {
        let calls = calls.iter().map(|&call| call.clone()).collect();
        self.requests.send((calls, time)).map_err(lost)?;
        self.answers.recv().map_err(lost)?
    }
}

impl Submission for Remote {
    fn invocation(&self, call: &Call) -> String {
        match self.way(call.function) {
            Some(way) => Dialect::NML.call(&self.interface, way, call),
            None => call.function.to_string(),
        }
    }

    fn literal(&self, call: &Call) -> String {
        Dialect::NML.arguments(&self.interface, call)
    }

    fn breaches(&self, function: Name, rules: &Rules) -> Vec<Breach> {
        self.way(function).map_or_else(Vec::new, |way| rules.judge(&self.outline, &way.own_names()))
    }
}
