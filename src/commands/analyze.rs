//! `plkit analyze`

use std::io;
use std::process::ExitCode;

use plkit_base::Limits;
use plkit_nml::Host;
use plkit_rabbit::{Analyser, Finding, Run};
use serde_json::{Value, json};

use super::{Finish, Output, annotate};
use crate::failure::Failure;
use crate::languages::Kept;
use crate::languages::rabbit::{Prepared, Request};
use crate::program::{LimitOptions, Program};
use crate::terminal;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  plkit analyze equations.rab
  plkit analyze intervals.rab --program count.k-- --annotate
  plkit analyze exceptions.rab --with tiny.n --eval 'Escapes@/Tiny.main/'
  plkit analyze paths.rab --program count.k-- --query MayEnd")]
pub(crate) struct Arguments {
    #[command(flatten)]
    program: Program,
    #[command(flatten)]
    limits: LimitOptions,
    #[command(flatten)]
    pub(super) output: Output,
    #[command(flatten)]
    options: Options,
}

/// What `plkit run` takes too.
#[derive(clap::Args)]
#[group(id = "analysis-options")]
pub(super) struct Options {
    #[command(flatten)]
    pub(super) request: Request,

    /// Show the results at each label under its line of the analysed program
    #[arg(long, requires = "subject", help_heading = "Options for Rabbit")]
    annotate: bool,
}

pub(super) fn run(arguments: Arguments) -> Finish {
    let Arguments { program, limits, output, options } = arguments;
    analyse(&program, &options, limits.limits(), output.is_json())
}

pub(super) fn analyse(
    program: &Program,
    options: &Options,
    limits: Limits,
    is_json: bool,
) -> Finish {
    let mut prepared = options.request.prepare(program.read_analysis()?, limits)?;
    let (run, output) =
        watch(&mut prepared, limits, is_json, |analyser, host| analyser.run(limits, host));
    let subject = prepared.subject.as_ref().filter(|_| options.annotate);
    if is_json {
        let mut found = json!({ "output": output, "results": run.results });
        if let Some((source, points)) = subject {
            found["labels"] = annotate::places(source, points);
        }
        return finish(&prepared, run, found);
    }
    terminal::print(&match subject {
        Some((source, points)) if run.stopped.is_none() => {
            annotate::text(source, points, &run.results)
        }
        _ => lines(&run.results),
    })?;
    prepared.outcome(run.stopped).map(|()| ExitCode::SUCCESS)
}

/// Runs an analysis. What its nML prints is kept for JSON, and otherwise printed at once.
pub(super) fn watch(
    prepared: &mut Prepared,
    limits: Limits,
    is_json: bool,
    work: impl FnOnce(&mut Analyser, &mut Host) -> Run,
) -> (Run, String) {
    if !is_json {
        return (prepared.hosting(&mut io::stdout().lock(), work), String::new());
    }
    let mut kept = Kept::new(usize::MAX);
    let run = prepared.hosting(&mut kept, |analyser, host| {
        // The text is copied twice more on its way out.
        host.room = Some(limits.memory / 4);
        work(analyser, host)
    });
    (run, kept.output())
}

pub(super) fn lines<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> String {
    findings.into_iter().flat_map(|finding| [&finding.line, "\n"]).collect()
}

/// Prints the JSON of a run, with what stopped it.
pub(super) fn finish(prepared: &Prepared, run: Run, mut found: Value) -> Finish {
    found["error"] = Value::Null;
    match prepared.outcome(run.stopped) {
        Ok(()) => terminal::print_json(found).map(|()| ExitCode::SUCCESS).map_err(Failure::from),
        Err(failure) => Err(failure.after(found)),
    }
}
