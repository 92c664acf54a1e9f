//! Submissions in nML, which need no toolchain.
//!
//! A well-typed program reaches nothing but the streams that we hand it. Time is counted in steps,
//! so a verdict does not depend on the computer or its load.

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
    Answers, Call, Candidate, Conditions, Dialect, GraderFault, Interface, Literals, Reply, Way,
};

use crate::isolated::{Kind, Summary};
use crate::threaded::Threaded;
use crate::{Breach, Isolated, Limits, Prepared, Rejection, Rules, Runner, Submission};
pub(crate) use declared::{declared, outline};
pub(crate) use program::{Program, bounds, does_not_compile, hosted};

/// The runner for nML, inside this process.
#[derive(Clone, Copy, Debug, Default)]
pub struct Nml;

/// The runner for nML, in a child process for each file.
pub(crate) struct IsolatedNml;

impl Nml {
    /// The steps that stand for a second: about as many calls as OCaml's bytecode makes in one.
    pub const STEPS_PER_SECOND: f64 = 40e6;
}

/// A file that has started.
struct Solution {
    candidate: Box<dyn Candidate + Send>,
    source: Source,
    interface: Interface,
    /// For each function, the index of the way in which it is called.
    ways: Vec<usize>,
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
        let source = decoded(name, bytes);
        let (own_source, own_interface, limits) = (source.clone(), interface.clone(), *limits);
        let (candidate, summary) =
            Threaded::start(move || Program::start(&own_source, own_interface, limits, || ()))?;
        Ok(prepared(Box::new(candidate), summary, source, interface))
    }
}

impl Runner for IsolatedNml {
    fn language(&self) -> &'static str {
        Nml.language()
    }

    fn prepare(
        &self,
        name: &str,
        bytes: &[u8],
        interface: &Interface,
        limits: &Limits,
    ) -> Result<Prepared, Rejection> {
        let source = decoded(name, bytes);
        let (candidate, summary) = Isolated::start(Kind::Nml, &source, interface, limits)?;
        Ok(prepared(Box::new(candidate), summary, source, interface))
    }
}

/// What cannot be decoded is nearly always in a comment, so it is replaced.
pub(crate) fn decoded(name: &str, bytes: &[u8]) -> Source {
    Source::new(name, plkit_base::decode(bytes).unwrap_or_else(|undecodable| undecodable.lossy))
}

fn prepared(
    candidate: Box<dyn Candidate + Send>,
    Summary { ways, integers, strings, warnings }: Summary,
    source: Source,
    interface: &Interface,
) -> Prepared {
    let submission = Box::new(Solution { candidate, source, interface: interface.clone(), ways });
    Prepared { submission, literals: Literals { integers, strings }, warnings }
}

fn lost(error: impl std::fmt::Display) -> GraderFault {
    GraderFault(format!("cannot run the nML program: {error}"))
}

impl Solution {
    fn way(&self, function: Name) -> Option<&Way> {
        let (index, function) = self.interface.function(function)?;
        function.ways.get(*self.ways.get(index)?)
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

    /// The file has been parsed within the limits before, so it is safe to parse here.
    fn breaches(&self, function: Name, rules: &Rules) -> Vec<Breach> {
        let judge = |way: &Way| rules.judge(&outline(self.source.text()), &way.own_names());
        self.way(function).map_or_else(Vec::new, judge)
    }
}
