//! `plkit doctor`

use std::process::ExitCode;
use std::time::Duration;

use colored::Colorize;
use plkit_runner::{
    Language, Limits, Ocaml, Promise, Rejection, Runner, Rust, Sandbox, ToolchainMissing,
    Toolchains,
};
use plkit_term::{Call, Function, GraderFault, Interface, Reply, Term, Type};
use serde::Serialize;
use serde_json::json;

use super::{Finish, Output};
use crate::terminal::{self, one_line, paragraph};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  plkit doctor")]
pub(crate) struct Arguments {
    #[command(flatten)]
    pub(super) output: Output,
}

#[derive(Serialize)]
struct Toolchain {
    language: &'static str,
    version: Option<String>,
    /// Whether it compiles and runs a tiny solution, inside the sandbox.
    works: bool,
    problem: Option<String>,
    help: Option<String>,
}

#[derive(Serialize)]
struct Scratch {
    folder: String,
    works: bool,
    problem: Option<String>,
}

pub(super) fn run(arguments: Arguments) -> Finish {
    let (ocaml, rust) = (Ocaml::find(), Rust::find());
    let toolchains = [
        examine(Language::Ocaml, ocaml.as_ref().map(|it| (it as _, it.version()))),
        examine(Language::Nml, Ok((&Toolchains::isolated(), "built in"))),
        examine(Language::Rust, rust.as_ref().map(|it| (it as _, it.version()))),
    ];
    let (scratch, sandbox) = (scratch(), Sandbox::probe());
    if arguments.output.is_json() {
        let part = |it: &Promise| json!({ "name": it.name, "prevents": it.deed, "enforced": it.lacking.is_none(), "lacking": it.lacking });
        let parts: Vec<_> = sandbox.promises().iter().map(part).collect();
        let sandbox = json!({ "parts": parts, "gaps": sandbox.gaps() });
        terminal::print_json(
            json!({ "toolchains": toolchains, "scratch": scratch, "sandbox": sandbox }),
        )?;
    } else {
        terminal::print(&text(&toolchains, &scratch, sandbox))?;
    }
    Ok(ExitCode::SUCCESS)
}

fn examine(language: Language, found: Result<(&dyn Runner, &str), &ToolchainMissing>) -> Toolchain {
    let (version, problem, help) = match found {
        Ok((runner, version)) => (Some(version.to_owned()), try_out(language, runner).err(), None),
        Err(missing) => (None, Some(missing.message.clone()), Some(missing.help.clone())),
    };
    Toolchain { language: language.name(), version, works: problem.is_none(), problem, help }
}

/// Compiles a solution that doubles a number, and asks it to.
fn try_out(language: Language, runner: &dyn Runner) -> Result<(), String> {
    let text = match language {
        Language::Rust => "pub fn twice(n: i64) -> i64 { n + n }",
        Language::Nml => "fun twice n = n + n",
        _ => "let twice n = n + n",
    };
    let mut interface = Interface::default();
    let mut twice = Function::new("twice", vec![("n".into(), Type::Int)], Type::Int);
    twice.add_way("twice n").map_err(|error| error.message)?;
    interface.add_function(twice);
    let name = format!("twice.{}", language.extensions()[0]);
    let mut prepared = runner
        .prepare(&name, text.as_bytes(), &interface, &Limits::default())
        .map_err(|rejection| match rejection {
            Rejection::DoesNotCompile(why) | Rejection::Mismatch(why) => why,
            Rejection::Fault(GraderFault(why)) => why,
        })?;
    let call = Call { function: "twice".into(), arguments: vec![Term::Int(21)] };
    let replies = prepared.submission.ask(&[&call], Duration::from_secs(1));
    match &replies.map_err(|GraderFault(why)| why)?[..] {
        [Reply::Value { value: Term::Int(42), .. }] => Ok(()),
        _ => Err("a tiny solution compiles, but does not give its answer".to_owned()),
    }
}

fn scratch() -> Scratch {
    let written = tempfile::tempdir()
        .and_then(|folder| std::fs::write(folder.path().join("trial"), vec![0; 1 << 20]));
    let problem = written.err().map(|error| format!("{error}; set TMPDIR to another folder"));
    let folder = std::env::temp_dir().display().to_string();
    Scratch { folder, works: problem.is_none(), problem }
}

fn text(toolchains: &[Toolchain], scratch: &Scratch, sandbox: &Sandbox) -> String {
    let mut text = String::from("Toolchains, each tried on a tiny solution\n");
    for Toolchain { language, version, problem, help, .. } in toolchains {
        let subject = format!("{language:6} {}", version.as_deref().unwrap_or("not found"));
        text += &row(&subject, problem.as_deref());
        text.extend(help.iter().map(|help| paragraph(8, &format!("help: {help}"))));
    }
    text += "\nScratch folder\n";
    text += &row(&scratch.folder, scratch.problem.as_deref());
    text += "\nSandbox: a submission cannot\n";
    for promise in sandbox.promises() {
        let problem = promise.lacking.map(|what| format!("not enforced: there is no {what} here"));
        text += &row(promise.deed, problem.as_deref());
    }
    if !sandbox.gaps().is_empty() {
        let advice = "The limits on time, memory and output still hold. Grade files that you do \
                      not trust on Linux 5.13 or later, or in a virtual machine.";
        text += &format!("\n{}", paragraph(0, advice));
    }
    text
}

fn row(subject: &str, problem: Option<&str>) -> String {
    let mark = if problem.is_none() { "ok  ".green() } else { "NO  ".red() };
    let problem = problem.map(|problem| paragraph(8, problem)).unwrap_or_default();
    format!("  {mark}  {}\n{problem}", one_line(subject))
}
