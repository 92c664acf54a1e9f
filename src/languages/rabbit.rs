//! Rabbit, as one of the languages, and the options that say what an analysis is run on.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use plkit_base::{Diagnostic, Limits, Source};
use plkit_nml::Host;
use plkit_rabbit::{Analyser, Inputs, Rejection};
use plkit_rabbit_program::{Flow, Labelled, Point, of_chapter};
use plkit_syntax::Language as Syntax;

use super::{Console, Language, Method, Settings, Tools, nml};
use crate::failure::Failure;
use crate::interrupt;
use crate::program::read_file;

pub(super) struct Rabbit;

const HEADING: &str = "Options for Rabbit";

/// What the nML in an analysis can see.
#[derive(Clone, Default, clap::Args)]
pub(crate) struct Surroundings {
    /// A file of nML that the analysis uses; several are loaded in order
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    with: Vec<PathBuf>,

    /// The program to analyse, in proc, fun, mut or k--; it becomes the structure Program
    #[arg(long = "program", value_name = "FILE", help_heading = HEADING)]
    subject: Option<PathBuf>,
}

/// An analysis's surroundings, and what is asked of it.
#[derive(Default, clap::Args)]
pub(crate) struct Request {
    #[command(flatten)]
    surroundings: Surroundings,

    /// The analysis to run [default: the last one without parameters]
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    analysis: Option<String>,

    /// Print the value of this expression at the end of the analysis, in place of its bindings
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, help_heading = HEADING)]
    eval: Vec<String>,

    /// Print the points where this query holds, in place of the bindings
    #[arg(long, value_name = "NAME", allow_hyphen_values = true, help_heading = HEADING)]
    query: Vec<String>,
}

/// A checked analysis.
pub(crate) struct Prepared {
    pub(crate) analyser: Analyser,
    /// The file that `--program` names, and what its labels stand for.
    pub(crate) subject: Option<(Source, Vec<Point>)>,
}

impl From<Surroundings> for Request {
    fn from(surroundings: Surroundings) -> Request {
        Request { surroundings, ..Request::default() }
    }
}

impl Surroundings {
    /// The request for one analysis: for an expression at its end, or else for its bindings.
    pub(crate) fn asking(&self, analysis: Option<String>, eval: Option<String>) -> Request {
        Request { analysis, eval: Vec::from_iter(eval), ..self.clone().into() }
    }
}

impl Request {
    /// Another language would ignore these options, so it refuses them.
    pub(crate) fn refuse_for(&self, language: &Language) -> Result<(), Failure> {
        let options = [
            ("--with", !self.surroundings.with.is_empty()),
            ("--program", self.surroundings.subject.is_some()),
            ("--analysis", self.analysis.is_some()),
            ("--eval", !self.eval.is_empty()),
            ("--query", !self.query.is_empty()),
        ];
        options
            .into_iter()
            .find(|&(_, is_given)| is_given)
            .map_or(Ok(()), |(option, _)| Err(only_for_rabbit(language, option)))
    }

    /// Reads the files, checks the analysis, and prints the warnings.
    pub(crate) fn prepare(&self, main: Source, limits: Limits) -> Result<Prepared, Failure> {
        let with = self.surroundings.with.iter().map(|path| read_file(path));
        let with: Vec<Source> = with.collect::<Result<_, _>>()?;
        // A structure that no text names cannot be used, and this one takes long to load.
        let texts = with.iter().chain([&main]).map(Source::text);
        let needs_tree =
            texts.chain(self.eval.iter().map(|text| &**text)).any(|text| text.contains("Tree"));
        let (program, subject) = match &self.surroundings.subject {
            None => (None, None),
            Some(path) => {
                let (source, Labelled { structure, points, .. }) = label(path, needs_tree)?;
                (Some(structure), Some((source, points)))
            }
        };
        let (analysis, evals, queries) =
            (self.analysis.clone(), self.eval.clone(), self.query.clone());
        let inputs = Inputs { with, program, analysis, evals, queries };
        let analyser = Analyser::new(main, inputs, limits).map_err(|rejection| {
            let Rejection { mut diagnostic, sources } = *rejection;
            if subject.is_none() && diagnostic.message.contains("`Program`") {
                diagnostic = diagnostic.help("give the program to analyse: `--program FILE`");
            }
            sources.iter().fold(Failure::from(diagnostic), Failure::within)
        })?;
        nml::warn(analyser.warnings(), analyser.sources());
        Ok(Prepared { analyser, subject })
    }
}

pub(crate) fn only_for_rabbit(language: &Language, option: &str) -> Failure {
    let message = format!("`{}` has no option `{option}`", language.name);
    Failure::usage(message, "it is for an analysis in Rabbit, a `.rab` file")
}

fn label(path: &Path, needs_tree: bool) -> Result<(Source, Labelled), Failure> {
    let name = Language::of_file(path).map_or("", |language| language.name);
    let chapter =
        [Syntax::Proc, Syntax::Fun, Syntax::Mut].into_iter().find(|one| one.name() == name);
    if chapter.is_none() && name != "k--" {
        return Err(Failure::usage(
            format!("{} is in no language that can be analysed", path.display()),
            "give `--program` a .proc, .fun, .mut or .k-- file; nML goes with `--with`",
        ));
    }
    let source = read_file(path)?;
    let labelled = match chapter {
        Some(syntax) => plkit_syntax::parse(&source, syntax).and_then(|tree| of_chapter(&tree)),
        None => plkit_k::parse(&source, plkit_k::Stage::MinusMinus).and_then(|program| {
            let flow = Flow::new(&program.body)?;
            Ok(if needs_tree { flow.labelled_with_tree() } else { flow.labelled() })
        }),
    };
    let labelled = labelled.map_err(|error| Failure::from(error).within(&source))?;
    Ok((source, labelled))
}

impl Prepared {
    /// Lets the analyser work, on the process's own input and standard error.
    pub(crate) fn hosting<T>(
        &mut self,
        output: &mut dyn Write,
        work: impl FnOnce(&mut Analyser, &mut Host) -> T,
    ) -> T {
        let (input, errors) = (&mut interrupt::input(), &mut io::stderr());
        work(&mut self.analyser, &mut Host { input, output, errors, room: None })
    }

    pub(crate) fn located(&self, error: Diagnostic) -> Failure {
        self.analyser.sources().iter().fold(Failure::from(error), Failure::within)
    }

    /// How a run ended, given what stopped it.
    pub(crate) fn outcome(&self, stopped: Option<Diagnostic>) -> Result<(), Failure> {
        stopped.map_or(Ok(()), |error| Err(self.located(error)))
    }
}

impl Tools for Rabbit {
    fn method(&self) -> Method {
        Method::Iteration
    }

    fn check(&self, source: &Source) -> Result<(), Failure> {
        Request::default().prepare(source.clone(), Limits::default()).map(drop)
    }

    fn run(
        &self,
        sources: &[Source],
        settings: Settings,
        console: &mut dyn Console,
    ) -> Result<(), Failure> {
        self.run_on(&sources[0], "", settings, console)
    }

    /// The input is an expression to evaluate, if there is one.
    fn run_on(
        &self,
        source: &Source,
        input: &str,
        settings: Settings,
        console: &mut dyn Console,
    ) -> Result<(), Failure> {
        let evals = Vec::from_iter((!input.trim().is_empty()).then(|| input.to_owned()));
        let inputs = Inputs { evals, ..Inputs::default() };
        let mut analyser = Analyser::new(source.clone(), inputs, settings.limits)
            .map_err(|rejection| rejection.diagnostic)?;
        let (input, errors) = (&mut io::empty(), &mut io::sink());
        let mut host = Host { input, output: console, errors, room: None };
        let run = analyser.run(settings.limits, &mut host);
        run.results.iter().try_for_each(|finding| writeln!(console, "{}", finding.line))?;
        Prepared { analyser, subject: None }.outcome(run.stopped)
    }

    fn invocation(&self, file: &str, input: &str) -> String {
        let quoted = |text| shlex::try_quote(text).unwrap_or_default();
        match input.trim() {
            "" => format!("plkit analyze {}", quoted(file)),
            input => format!("plkit analyze {} --eval {}", quoted(file), quoted(input)),
        }
    }

    fn to_ocaml(&self, _: &Source) -> Result<String, Failure> {
        Err(Failure::usage("an analysis is not translated to OCaml", "use `--to nml`"))
    }
}
