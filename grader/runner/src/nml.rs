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

use std::sync::OnceLock;
use std::time::Duration;

use plkit_base::{Name, Source};
use plkit_nml::Session;
use plkit_term::{
    Answers, Call, Candidate, Conditions, Dialect, GraderFault, Interface, Literals, Reply, Way,
};

use crate::isolated::{Kind, Summary};
use crate::rules::Outline;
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
    survey: OnceLock<(Vec<String>, Outline)>,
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
        let (candidate, summary) = Threaded::start(move || {
            Program::start(Session::strict(), &own_source, own_interface, limits, || ())
        })?;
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
    let (interface, survey) = (interface.clone(), OnceLock::new());
    let submission = Box::new(Solution { candidate, source, interface, ways, survey });
    Prepared { submission, literals: Literals { integers, strings }, warnings }
}

fn lost(error: impl std::fmt::Display) -> GraderFault {
    GraderFault(format!("cannot run the nML program: {error}"))
}

/// The structures that a file has wrapped its functions in, and the file with those opened at its end.
fn unwrapped(source: &Source, outline: &Outline, interface: &Interface) -> (Vec<String>, Source) {
    let mut homes = Vec::from_iter(interface.functions().iter().filter_map(|it| outline.home(it)));
    homes.dedup();
    let opening: String = homes.iter().map(|home| format!("\nopen {home}")).collect();
    (homes, Source::new(source.name(), format!("{}{opening}", source.text())))
}

impl Solution {
    /// The structures that the calls open, and the file's outline with those open.
    ///
    /// The file has been parsed within the limits before, so it is safe to parse here.
    fn survey(&self) -> &(Vec<String>, Outline) {
        self.survey.get_or_init(|| {
            let plain = outline(self.source.text());
            match unwrapped(&self.source, &plain, &self.interface) {
                (homes, _) if homes.is_empty() => (homes, plain),
                (homes, source) => (homes, outline(source.text())),
            }
        })
    }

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

    fn sequence(&self, calls: &[&Call]) -> String {
        Dialect::NML.sequence(&Vec::from_iter(calls.iter().map(|call| self.invocation(call))))
    }

    fn line_to_paste(&self, calls: &[&Call]) -> Option<String> {
        let calls = calls.iter().map(|&call| Some((self.way(call.function)?, call)));
        let calls: Vec<_> = calls.collect::<Option<_>>()?;
        // The constructors for `M.run` are likely to be in `M` too.
        let function = *calls.last()?.0.own_names().first()?;
        let structure = function.rsplit_once('.').map(|(structure, _)| structure.to_owned());
        let opened = Vec::from_iter(self.survey().0.iter().cloned().chain(structure));
        Dialect::NML.line_to_paste(&self.interface, &calls, &opened)
    }

    fn literal(&self, call: &Call) -> String {
        Dialect::NML.arguments(&self.interface, call)
    }

    fn breaches(&self, function: Name, rules: &Rules) -> Vec<Breach> {
        let judge = |way: &Way| rules.judge(&self.survey().1, &way.own_names());
        self.way(function).map_or_else(Vec::new, judge)
    }
}
