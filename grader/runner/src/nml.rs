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

use std::time::Duration;

use plkit_base::{Name, Source};
use plkit_term::{
    Answers, Call, Candidate, Conditions, Dialect, GraderFault, Interface, Reply, Way,
};

use crate::rules::Outline;
use crate::threaded::Threaded;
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

/// A file that has started.
struct Solution {
    candidate: Box<dyn Candidate + Send>,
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
        let (candidate, Started { ways, outline, literals, warnings }) =
            Threaded::start(move || Program::start(&source, own_interface, limits))?;
        let (candidate, interface) = (Box::new(candidate), interface.clone());
        let solution = Solution { candidate, interface, ways, outline };
        Ok(Prepared { submission: Box::new(solution), literals, warnings })
    }
}

fn lost(error: impl std::fmt::Display) -> GraderFault {
    GraderFault(format!("cannot run the nML program: {error}"))
}

impl Solution {
    fn way(&self, function: Name) -> Option<&Way> {
        self.interface.function(function).map(|(index, _)| &self.ways[index])
    }
}

impl Candidate for Solution {
    fn ask(&mut self, calls: &[&Call], time: Duration) -> Result<Vec<Reply>, GraderFault> {
        self.candidate.ask(calls, time)
    }

    fn ask_under(&mut self, calls: &[&Call], how: Conditions) -> Result<Answers, GraderFault> {
        self.candidate.ask_under(calls, how)
    }
}

impl Submission for Solution {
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
