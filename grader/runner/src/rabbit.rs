//! Submissions in Rabbit: analyses, which are run on programs of K--.
//!
//! A call's one argument is the text of a program. Its result is the printed value of a question,
//! which is an expression at the end of the analysis. As in nML, time is counted in steps.

use std::time::Duration;

use plkit_base::{Diagnostic, Limit, Source, abbreviate};
use plkit_k::Stage;
use plkit_rabbit::{Analyser, Inputs};
use plkit_rabbit_program::Flow;
use plkit_term::{
    Answers, Call, Candidate, Conditions, Crash, GraderFault, Interface, Literals, Reply, Term,
};
use serde::{Deserialize, Serialize};

use crate::isolated::Kind;
use crate::nml::{bounds, decoded, does_not_compile, hosted};
use crate::threaded::Threaded;
use crate::{Isolated, Limits, Nml, Prepared, Rejection, Runner, Submission, answer_in_steps};

/// An analyser keeps the code of every program that it was given, so it is replaced after so many.
const RUNS_PER_ANALYSER: usize = 500;

/// The runner for Rabbit.
#[derive(Clone, Copy, Debug)]
pub struct Rabbit {
    questions: &'static [(&'static str, &'static str)],
    demand: &'static str,
    is_isolated: bool,
}

/// What [`Rabbit::asking`] was given, in a form that can be sent to a child.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Questions {
    by_name: Vec<(String, String)>,
    demand: String,
}

impl Rabbit {
    /// Each question comes after a name that it needs. A file is asked the first that it can answer,
    /// and is told the `demand` if there is none.
    pub fn asking(
        questions: &'static [(&'static str, &'static str)],
        demand: &'static str,
    ) -> Rabbit {
        Rabbit { questions, demand, is_isolated: false }
    }

    /// The same runner, but each analysis is [`Isolated`] and not run inside this process.
    pub fn isolated(self) -> Rabbit {
        Rabbit { is_isolated: true, ..self }
    }
}

/// An analysis that has been accepted.
struct Solution(Box<dyn Candidate + Send>);

impl Runner for Rabbit {
    fn language(&self) -> &'static str {
        "Rabbit"
    }

    fn prepare(
        &self,
        name: &str,
        bytes: &[u8],
        _: &Interface,
        limits: &Limits,
    ) -> Result<Prepared, Rejection> {
        let (source, limits) = (decoded(name, bytes), *limits);
        let by_name = self.questions.iter().map(|&(name, text)| (name.into(), text.into()));
        let questions = Questions { by_name: by_name.collect(), demand: self.demand.into() };
        let candidate: Box<dyn Candidate + Send> = if self.is_isolated {
            Box::new(Isolated::on_texts(Kind::Rabbit(questions), &source, &limits)?)
        } else {
            let load = move || Ok((Analysis::start(source, &questions, limits)?, ()));
            Box::new(Threaded::start(load)?.0)
        };
        let submission = Box::new(Solution(candidate));
        Ok(Prepared { submission, literals: Literals::default(), warnings: Vec::new() })
    }
}

fn lost(error: impl std::fmt::Display) -> GraderFault {
    GraderFault(format!("cannot run the analysis: {error}"))
}

impl Candidate for Solution {
    fn ask(&mut self, calls: &[&Call], time: Duration) -> Result<Vec<Reply>, GraderFault> {
        self.0.ask(calls, time)
    }

    fn ask_under(&mut self, calls: &[&Call], how: Conditions) -> Result<Answers, GraderFault> {
        self.0.ask_under(calls, how)
    }
}

impl Submission for Solution {
    /// There is nothing to paste: the program itself is what the analysis is run on.
    fn invocation(&self, call: &Call) -> String {
        self.literal(call)
    }

    fn literal(&self, call: &Call) -> String {
        program(call).to_owned()
    }
}

fn program(call: &Call) -> &str {
    if let [Term::Str(program)] = &call.arguments[..] { program } else { "" }
}

struct File {
    source: Source,
    limits: Limits,
}

impl File {
    /// The `structure Program` of a text. The syntax tree is large, and few analyses look at it.
    fn structure(&self, text: &str) -> Result<Source, GraderFault> {
        let unfit = |error: Diagnostic| lost(format!("`{text}` is no program: {}", error.message));
        let program =
            plkit_k::parse(&Source::new("test", text), Stage::MinusMinus).map_err(unfit)?;
        let flow = Flow::new(&program.body).map_err(unfit)?;
        let needs_tree = self.source.text().contains("Tree");
        Ok(if needs_tree { flow.labelled_with_tree() } else { flow.labelled() }.structure)
    }

    fn check(&self, question: Option<&str>) -> Result<Analyser, Rejection> {
        let inputs = Inputs {
            program: Some(self.structure("0")?),
            evals: question.into_iter().map(str::to_owned).collect(),
            ..Inputs::default()
        };
        Analyser::new(self.source.clone(), inputs, bounds(self.limits.start_time, &self.limits))
            .map_err(|refusal| does_not_compile(&refusal.diagnostic, &refusal.sources))
    }
}

pub(crate) struct Analysis {
    file: File,
    question: String,
    analyser: Analyser,
    runs: usize,
}

impl Analysis {
    pub(crate) fn start(
        source: Source,
        questions: &Questions,
        limits: Limits,
    ) -> Result<Analysis, Rejection> {
        let file = File { source, limits };
        let mut apt =
            questions.by_name.iter().filter(|(name, _)| file.source.text().contains(name));
        match apt.find_map(|(_, text)| Some((text.clone(), file.check(Some(text)).ok()?))) {
            Some((question, analyser)) => Ok(Analysis { file, question, analyser, runs: 0 }),
            None => {
                Err(file.check(None).err().unwrap_or(Rejection::Mismatch(questions.demand.clone())))
            }
        }
    }

    fn reply(&mut self, program: &str, time: Duration) -> Result<Reply, GraderFault> {
        self.runs += 1;
        if self.runs.is_multiple_of(RUNS_PER_ANALYSER) {
            let again = self.file.check(Some(&self.question));
            self.analyser = again.map_err(|_| lost("it is no longer accepted"))?;
        }
        let (structure, limits) = (self.file.structure(program)?, self.file.limits);
        let bounds = bounds(time, &limits);
        let (mut run, _) = hosted(&limits, |host| self.analyser.run_on(structure, bounds, host));
        Ok(match (run.stopped, run.results.pop()) {
            (Some(why), _) => Reply::Crashed(self.crash(&why, bounds)),
            (None, Some(last)) => {
                Reply::Value { value: Term::Str(last.value), output: String::new() }
            }
            (None, None) => Reply::Crashed(Crash::Ended("exits before it gives a result".into())),
        })
    }

    fn crash(&self, why: &Diagnostic, bounds: plkit_base::Limits) -> Crash {
        let slow = [
            (Limit::Steps(bounds.steps.unwrap_or_default()), Crash::Timeout),
            (Limit::Memory(bounds.memory), Crash::OutOfMemory),
            (Limit::Output, Crash::TooMuchOutput),
        ];
        let is_reached = |limit: Limit| why.message.starts_with(&limit.diagnostic().message);
        if let Some((_, crash)) = slow.into_iter().find(|&(limit, _)| is_reached(limit)) {
            return crash;
        }
        let own = |source: &&Source| source.name() == self.file.source.name();
        let line = self.analyser.sources().iter().find(own).and_then(|source| {
            let label = why.labels.iter().find(|label| source.contains(label.span))?;
            Some(format!(" at line {}", source.position(label.span).line))
        });
        Crash::Ended(format!(
            "stops{}: {}",
            line.unwrap_or_default(),
            abbreviate(&why.message, 400)
        ))
    }
}

impl Candidate for Analysis {
    fn ask(&mut self, calls: &[&Call], time: Duration) -> Result<Vec<Reply>, GraderFault> {
        Ok(self.ask_under(calls, Conditions::new(time))?.replies)
    }

    /// The stack is never shortened, because the message of an overflow states its depth.
    fn ask_under(&mut self, calls: &[&Call], how: Conditions) -> Result<Answers, GraderFault> {
        if how.is_fresh {
            self.analyser.forget_runs();
        }
        answer_in_steps(calls, Nml::STEPS_PER_SECOND, |call| self.reply(program(call), how.time))
    }
}
