//! `plkit run`

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::process::ExitCode;

use plkit_base::{Limits, Source};
use serde_json::json;

use super::{Finish, Output, analyze};
use crate::failure::Failure;
use crate::languages::{Console, Kept, Language, Settings, Typing};
use crate::program::{Program, RunOptions};
use crate::terminal;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  plkit run sort.fun
  plkit run ast.n main.n
  plkit run scope.proc --scope dynamic
  plkit run --lang let -e 'let x = 20 in x + 1'")]
pub(crate) struct Arguments {
    #[command(flatten)]
    program: Program,
    #[command(flatten)]
    options: RunOptions,
    #[command(flatten)]
    typing: Typing,
    #[command(flatten)]
    pub(super) output: Output,
    #[command(flatten)]
    analysis: analyze::Options,
}

pub(super) fn run(arguments: Arguments) -> Finish {
    if arguments.program.is_analysis() {
        let limits = limits_of_analysis(arguments.typing, &arguments.options)?;
        let is_json = arguments.output.is_json();
        return analyze::analyse(&arguments.program, &arguments.analysis, limits, is_json);
    }
    arguments.program.refuse(&arguments.analysis.request)?;
    let (language, sources) = arguments.program.read_all()?;
    let run = if arguments.output.is_json() { as_json } else { as_text };
    run(language, &sources, arguments.typing.for_run(language, arguments.options.settings())?)?;
    Ok(ExitCode::SUCCESS)
}

/// Of the options of a run, an analysis has only the limits.
pub(super) fn limits_of_analysis(typing: Typing, options: &RunOptions) -> Result<Limits, Failure> {
    typing.for_types(Language::named("rabbit")?)?;
    options.settings().refuse_unused("Rabbit", &[])?;
    Ok(options.settings().limits)
}

fn as_text(language: &Language, sources: &[Source], settings: Settings) -> Result<(), Failure> {
    // A terminal should show each line as it is printed.
    let capacity = if io::stdout().is_terminal() { 0 } else { 1 << 13 };
    let mut console = BufWriter::with_capacity(capacity, io::stdout().lock());
    let result = language.run(sources, settings, &mut console);
    let flushed = console.flush();
    result.and(flushed.map_err(Failure::from))
}

impl<W: Write> Console for BufWriter<W> {
    fn result(&mut self, value: &dyn Display) -> io::Result<()> {
        writeln!(self, "{value}")
    }
}

fn as_json(language: &Language, sources: &[Source], settings: Settings) -> Result<(), Failure> {
    // The text is copied twice more on its way out.
    let mut kept = Kept::new(settings.limits.memory / 4);
    let result = language.run(sources, settings, &mut kept);
    let result = kept.unless_full(result, settings);
    let found = json!({ "output": kept.output(), "value": kept.value(), "error": null });
    match result {
        Ok(()) => Ok(terminal::print_json(found)?),
        Err(exit @ Failure::Exited(_)) => {
            terminal::print_json(found).map_err(Failure::from).and(Err(exit))
        }
        Err(failure) => Err(failure.after(found)),
    }
}
