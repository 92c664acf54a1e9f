//! `plkit translate`

use std::process::ExitCode;

use plkit_lambda::{Naming, gave_up};
use serde_json::json;

use super::{Finish, Output};
use crate::languages::sm5;
use crate::program::Program;
use crate::terminal;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  plkit translate sum.proc --to ocaml
  plkit translate sum.k-- --to sm5
  plkit translate --to ocaml --lang fun -e 'head (1 :: nil)'")]
pub(crate) struct Arguments {
    #[command(flatten)]
    program: Program,

    /// The notation to print
    #[arg(long, value_enum, ignore_case = true)]
    to: Target,

    #[command(flatten)]
    pub(super) output: Output,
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
}

pub(super) fn run(arguments: Arguments) -> Finish {
    let (language, source) = arguments.program.read()?;
    let text = match arguments.to {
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
    let text = text.map_err(|failure| failure.within(&source))?;
    if arguments.output.is_json() {
        terminal::print_json(json!({ "to": arguments.to, "text": text }))?;
    } else {
        terminal::print(&(text + "\n"))?;
    }
    Ok(ExitCode::SUCCESS)
}
