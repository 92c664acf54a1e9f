//! `plkit type`

use std::process::ExitCode;

use plkit_base::Source;
use serde_json::json;

use super::{Finish, Output};
use crate::failure::Failure;
use crate::languages::rabbit::{Request, Surroundings};
use crate::languages::{Language, Typing, nml, parse_typable};
use crate::program::{LimitOptions, Program};
use crate::terminal;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  plkit type --lang proc -e 'fun f (f 0)'
  plkit type identity.typed --system poly
  plkit type double.typed --annotated")]
pub(crate) struct Arguments {
    #[command(flatten)]
    program: Program,
    #[command(flatten)]
    typing: Typing,
    #[command(flatten)]
    pub(super) output: Output,
    #[command(flatten)]
    surroundings: Surroundings,
}

/// A signature for each analysis.
fn of_analyses(arguments: Arguments) -> Finish {
    arguments.typing.for_types(Language::named("rabbit")?)?;
    let (request, source) =
        (Request::from(arguments.surroundings), arguments.program.read_analysis()?);
    let signatures =
        request.prepare(source, LimitOptions::default().limits())?.analyser.signatures();
    match arguments.output.is_json() {
        true => terminal::print_json(json!({ "type": signatures, "error": null }))?,
        false => terminal::print(&signatures)?,
    }
    Ok(ExitCode::SUCCESS)
}

/// A line for each top-level declaration of an nML program.
fn of_declarations(arguments: &Arguments) -> Finish {
    let (language, sources) = arguments.program.read_all()?;
    arguments.typing.for_types(language)?;
    let (mut session, files) = nml::load(&sources)?;
    let mut lines = Vec::new();
    for file in &files {
        lines.extend(session.declarations(file)?);
    }
    match arguments.output.is_json() {
        true => terminal::print_json(json!({ "declarations": lines, "error": null }))?,
        false => terminal::print(&lines.into_iter().map(|line| line + "\n").collect::<String>())?,
    }
    Ok(ExitCode::SUCCESS)
}

pub(super) fn run(mut arguments: Arguments) -> Finish {
    if arguments.program.is_analysis() {
        return of_analyses(arguments);
    }
    let request = Request::from(std::mem::take(&mut arguments.surroundings));
    arguments.program.refuse(&request)?;
    if arguments.program.is_compiled() {
        return of_declarations(&arguments);
    }
    let (language, source) = arguments.program.read()?;
    let ty = find(language, &source, arguments.typing)
        .map_err(|failure| failure.within(&source).after(json!({ "type": null })))?;
    match arguments.output.is_json() {
        true => terminal::print_json(json!({ "type": ty, "error": null }))?,
        false => terminal::print(&format!("{ty}\n"))?,
    }
    Ok(ExitCode::SUCCESS)
}

/// The type of a program that is one expression.
pub(super) fn find(
    language: &Language,
    source: &Source,
    typing: Typing,
) -> Result<String, Failure> {
    match language.tools.own_types() {
        Some(types) => types.type_of(source, typing.for_types(language)?),
        None => {
            let program = parse_typable(language, source)?;
            Ok(typing.for_types(language)?.of(&program)?.show()?)
        }
    }
}
