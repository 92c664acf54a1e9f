//! Grades the mutants of a reference, to see which slips the tests would let through.

use std::io;
use std::ops::Range;
use std::time::Duration;

use plkit_base::Name;
use plkit_grader::{Grader, Outcome, Status, Submission as File};
use plkit_mutate::{Mutant, nml, ocaml};
use plkit_runner::{
    Breach, Dependencies, Language, Limits, Prepared, Rejection, Rules, Runner, Submission,
};
use plkit_term::{Answers, Call, Candidate, Conditions, GraderFault, Interface, Reply, Way};
use rayon::prelude::*;
use serde::Serialize;

/// Many mutants loop. They get the least of these times in which the reference has time to spare.
const TIMES: [Duration; 2] = [Duration::from_millis(40), Duration::from_millis(400)];
/// What ends the grading of a mutant at its first raise or crash.
const STOPPED: &str = "the mutant gave no value";

/// How the mutants of a reference fared.
#[derive(Default, Serialize)]
pub(crate) struct Census {
    /// Those that are well typed and lose points.
    pub(crate) killed: usize,
    /// Those that keep all points, but only change for which inputs the reference raises.
    pub(crate) outside_domain: usize,
    pub(crate) survivors: Vec<Survivor>,
}

/// A change that costs no point.
#[derive(Serialize)]
pub(crate) struct Survivor {
    pub(crate) line: usize,
    pub(crate) column: usize,
    pub(crate) kind: &'static str,
    pub(crate) from: String,
    pub(crate) to: String,
}

/// Grades a text as if it were handed in under this name.
pub(crate) fn grade(
    grader: &Grader,
    runner: &dyn Runner,
    name: &str,
    text: &[u8],
) -> io::Result<Outcome> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join(std::path::Path::new(name).file_name().unwrap_or_default());
    std::fs::write(&path, text)?;
    Ok(grader.grade(runner, &File::file(&path)))
}

/// Grades each mutant of the definitions that the interface's functions use.
pub(crate) fn census(
    grader: &Grader,
    runner: &dyn Runner,
    (language, name, text): (Language, &str, &str),
) -> io::Result<Census> {
    let mut hurried = TIMES.map(|time| Hurried { runner, time }).into_iter();
    let hurried = hurried.find(|hurried| {
        let strict = Hurried { runner, time: hurried.time / 4 };
        grade(grader, &strict, name, text.as_bytes()).is_ok_and(|it| it.status == Status::Passed)
    });
    let runner = hurried.as_ref().map_or(runner, |hurried| hurried as &dyn Runner);
    let mutants = candidates(language, text, grader.assignment().interface());
    let judge = |mutant: &Mutant| {
        grade(grader, runner, name, mutant.applied(text, 0..text.len()).as_bytes())
    };
    let outcomes: Vec<Outcome> =
        mutants.par_iter().with_max_len(1).map(judge).collect::<Result<_, _>>()?;
    let mut census = Census::default();
    for (mutant, outcome) in mutants.iter().zip(outcomes) {
        match (outcome.status, outcome.message) {
            (Status::Passed, _) if mutant.is_in_guard => census.outside_domain += 1,
            (Status::Passed, _) => census.survivors.push(Survivor::new(mutant, text)),
            (Status::GraderError, Some(why)) if why != STOPPED => {
                return Err(io::Error::other(why));
            }
            (Status::Failed | Status::GraderError, _) => census.killed += 1,
            _ => {}
        }
    }
    census.survivors.sort_by_key(|survivor| (survivor.line, survivor.column));
    Ok(census)
}

fn candidates(language: Language, text: &str, interface: &Interface) -> Vec<Mutant> {
    let ways = interface.functions().iter().flat_map(|function| &function.ways);
    let entries: Vec<Name> = ways.flat_map(Way::own_names).collect();
    let dependencies = Dependencies::of(language, text);
    let reached = dependencies.reached(&entries);
    let line = |offset: usize| text[..offset].matches('\n').count() + 1;
    let is_used = |span: &Range<usize>| {
        let lines = line(span.start)..=line(span.end);
        reached.iter().any(|(name, line)| lines.contains(line) && text[span.clone()].contains(name))
    };
    let mut mutants =
        if language == Language::Nml { nml::mutants(text) } else { ocaml::mutants(text) };
    mutants.retain(|mutant| is_used(&mutant.definition.0));
    if language == Language::Nml {
        return mutants;
    }
    let all: Vec<&Mutant> = mutants.iter().collect();
    all.par_chunks(200).flat_map(|some| ocaml::screened(text, some, is_used)).cloned().collect()
}

impl Survivor {
    fn new(mutant: &Mutant, text: &str) -> Survivor {
        let brief = |code: &str| code.split_whitespace().collect::<Vec<_>>().join(" ");
        let (line, byte) = mutant.position(text);
        let column = text[mutant.span.start + 1 - byte..mutant.span.start].chars().count() + 1;
        let (from, to) = (brief(&text[mutant.span.clone()]), brief(&mutant.replacement));
        Survivor { line, column, kind: mutant.kind, from, to }
    }
}

/// A runner whose submissions get little time, and are not examined past their first failure to
/// give a value. Every test lies in the domain, so by then they have lost.
struct Hurried<'a> {
    runner: &'a dyn Runner,
    time: Duration,
}

struct HurriedSubmission(Box<dyn Submission>, Duration);

impl Runner for Hurried<'_> {
    fn language(&self) -> &'static str {
        self.runner.language()
    }

    fn prepare(
        &self,
        name: &str,
        bytes: &[u8],
        interface: &Interface,
        limits: &Limits,
    ) -> Result<Prepared, Rejection> {
        let prepared = self.runner.prepare(name, bytes, interface, limits)?;
        let submission = Box::new(HurriedSubmission(prepared.submission, self.time));
        Ok(Prepared { submission, ..prepared })
    }
}

impl Candidate for HurriedSubmission {
    fn ask(&mut self, calls: &[&Call], time: Duration) -> Result<Vec<Reply>, GraderFault> {
        Ok(self.ask_under(calls, Conditions::new(time))?.replies)
    }

    fn ask_under(&mut self, calls: &[&Call], mut how: Conditions) -> Result<Answers, GraderFault> {
        how.time = how.time.min(self.1);
        let answers = self.0.ask_under(calls, how)?;
        let has_values = answers.replies.iter().all(|reply| matches!(reply, Reply::Value { .. }));
        if has_values { Ok(answers) } else { Err(GraderFault(STOPPED.to_owned())) }
    }
}

impl Submission for HurriedSubmission {
    fn invocation(&self, call: &Call) -> String {
        self.0.invocation(call)
    }

    fn literal(&self, call: &Call) -> String {
        self.0.literal(call)
    }

    fn breaches(&self, function: Name, rules: &Rules) -> Vec<Breach> {
        self.0.breaches(function, rules)
    }
}
