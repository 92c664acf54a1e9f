//! `plkit translate`

use std::process::ExitCode;

use plkit_lambda::{Naming, gave_up};
use serde_json::json;

use super::{Finish, Output};
use crate::failure::Failure;
use crate::languages::rabbit::Request;
use crate::languages::sm5;
use crate::program::{LimitOptions, Program};
use crate::terminal;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  plkit translate sum.proc --to ocaml
  plkit translate sum.k-- --to sm5
  plkit translate signs.rab --program count.k-- --to nml
  plkit translate --to ocaml --lang fun -e 'head (1 :: nil)'")]
pub(crate) struct Arguments {
    #[command(flatten)]
    program: Program,

    /// The notation to print
    #[arg(long, value_enum, ignore_case = true)]
    to: Target,

    #[command(flatten)]
    pub(super) output: Output,

    #[command(flatten)]
    request: Request,
}

#[derive(Clone, Copy, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
enum Target {
    /// The syntax tree, in the constructors of the textbook's OCaml types
    Ocaml,
    /// The lambda term of figure 9.2
    Lambda,
    /// The stack machine's code, from K-- or Int
    Sm5,
    /// The nML program that runs a Rabbit analysis
    Nml,
}

fn to_nml(arguments: &Arguments) -> Result<String, Failure> {
    let source = arguments.program.read_analysis()?;
    let prepared = arguments.request.prepare(source, LimitOptions::default().limits())?;
    let text = prepared.analyser.translation().map_err(|error| prepared.located(error))?;
    Ok(text.trim_end().to_owned())
}

fn translation(arguments: &Arguments) -> Result<String, Failure> {
    match (arguments.program.is_analysis(), arguments.to) {
        (true, Target::Nml) => return to_nml(arguments),
        (true, _) => {
            return Err(Failure::usage("an analysis is translated only to nML", "use `--to nml`"));
        }
        (false, _) => arguments.program.refuse(&arguments.request)?,
    }
    let (language, source) = arguments.program.read()?;
    let text = match arguments.to {
        Target::Nml => {
            Err(Failure::usage("only Rabbit is translated to nML", "give a `.rab` file"))
        }
        Target::Ocaml => language.tools.to_ocaml(&source),
        Target::Sm5 => sm5::translated(language)?
            .1
            .code(&source)
            .map(|code| terminal::paragraph(0, &code.to_string()).trim_end().to_owned()),
        Target::Lambda => language
            .tools
            .to_lambda(&source)
            .and_then(|term| Ok(term.print(Naming::Source).map_err(gave_up)?)),
    };
    text.map_err(|failure| failure.within(&source))
}

pub(super) fn run(arguments: Arguments) -> Finish {
    let text = translation(&arguments)?;
    if arguments.output.is_json() {
        terminal::print_json(json!({ "to": arguments.to, "text": text }))?;
    } else {
        terminal::print(&(text + "\n"))?;
    }
    Ok(ExitCode::SUCCESS)
}
