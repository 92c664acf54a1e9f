//! `plkit reduce`

use std::process::ExitCode;

use plkit_base::{Category, Diagnostic, Source, abbreviate};
use plkit_lambda::{Naming, Term, gave_up};
use serde_json::json;

use super::{Finish, Output};
use crate::failure::Failure;
use crate::languages::{Language, reduce};
use crate::program::{Program, RunOptions};
use crate::terminal;

#[derive(clap::Args)]
#[command(after_help = r"Examples:
  plkit reduce --lang lambda -e '(\x y.x) a b'
  plkit reduce church.lam --strategy applicative --count
  plkit reduce sum.proc --decode int")]
pub(crate) struct Arguments {
    #[command(flatten)]
    program: Program,

    /// Name binders by depth, so that terms equal up to renaming print alike
    #[arg(long)]
    canonical: bool,

    /// Print the Church numeral or boolean that the result stands for
    #[arg(long, value_enum, value_name = "TYPE")]
    decode: Option<Encoded>,

    /// Print the number of beta steps on a second line
    #[arg(long)]
    count: bool,

    #[command(flatten)]
    options: RunOptions,
    #[command(flatten)]
    pub(super) output: Output,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Encoded {
    Int,
    Bool,
}

pub(super) fn run(arguments: Arguments) -> Finish {
    let (language, source) = arguments.program.read()?;
    let (value, steps) =
        result(language, &source, &arguments).map_err(|failure| failure.within(&source))?;
    if arguments.output.is_json() {
        terminal::print_json(json!({ "value": value, "steps": steps, "error": null }))?;
    } else {
        terminal::print(
            &(value + "\n" + &steps.map_or(String::new(), |steps| format!("{steps}\n"))),
        )?;
    }
    Ok(ExitCode::SUCCESS)
}

fn result(
    language: &Language,
    source: &Source,
    arguments: &Arguments,
) -> Result<(String, Option<u64>), Failure> {
    let settings = arguments.options.settings();
    let (term, steps) = reduce(
        &language.tools.to_lambda(source)?,
        settings.reduction()?,
        arguments.count,
        settings.limits,
    )?;
    let naming = if arguments.canonical { Naming::Canonical } else { Naming::Source };
    let not = |what, shape| not_encoded(&term, naming, what, shape);
    let value = match arguments.decode {
        None => term.print(naming).map_err(gave_up)?,
        Some(Encoded::Int) => {
            term.as_numeral().ok_or_else(|| not("numeral", r"\s.\z.s (... (s z))"))?.to_string()
        }
        Some(Encoded::Bool) => {
            term.as_boolean().ok_or_else(|| not("boolean", r"\t.\f.t` or `\t.\f.f"))?.to_string()
        }
    };
    Ok((value, steps.filter(|_| arguments.count)))
}

fn not_encoded(term: &Term, naming: Naming, what: &str, shape: &str) -> Diagnostic {
    let shown =
        term.print(naming).map_or("too large to print".to_owned(), |text| abbreviate(&text, 70));
    Diagnostic::new(Category::Runtime, format!("the result is not a Church {what}"))
        .note(format!("it is {shown}"))
        .help(format!("a {what} is `{shape}`; leave out `--decode` to see the whole result"))
}
