//! `plkit validate`

use std::io;
use std::process::ExitCode;

use colored::Colorize;
use plkit_base::{abbreviate, counted, decode};
use plkit_grader::{Grader, Outcome, Points, Status};
use plkit_runner::{Language, Runner, Toolchains, starter};
use serde::Serialize;
use serde_json::json;

use super::homework::{Named, Runners, Tests};
use super::{Finish, Output};
use crate::authoring::mutants::{Census, census, grade};
use crate::failure::Failure;
use crate::terminal::{self, one_line, paragraph};

/// How many survivors the text lists.
const LISTED: usize = 40;

#[derive(clap::Args)]
#[command(after_help = "\
A mutant is the reference with one small change. One that keeps full marks is
either another right solution or a slip that your tests let through.
The status is 1 if the reference loses points or a starter earns some.

Examples:
  plkit validate ./filter
  plkit validate sigma --format json")]
pub(crate) struct Arguments {
    #[command(flatten)]
    named: Named,
    #[command(flatten)]
    tests: Tests,
    #[command(flatten)]
    pub(super) output: Output,
}

#[derive(Default, Serialize)]
struct Report {
    checks: Vec<Check>,
    mutants: Option<Census>,
    /// What could not be checked, and why.
    notes: Vec<String>,
}

/// A file whose score is known beforehand.
#[derive(Serialize)]
struct Check {
    /// `reference` or `starter`.
    role: &'static str,
    file: String,
    ok: bool,
    score: Option<Points>,
    max_score: Points,
    /// Why the score is not the expected one.
    cause: Option<String>,
}

impl Check {
    fn new(role: &'static str, file: &str, ok: bool, outcome: Outcome) -> Check {
        let Outcome { score, max_score, message, findings, groups, .. } = outcome;
        let earned = groups.iter().find(|group| group.score > Points::default());
        let cause = match findings.first() {
            Some(first) if role == "reference" => Some(format!(
                "{} should be {}, but is {}. {}",
                first.input, first.expected, first.got, first.explanation
            )),
            _ => message.or(earned.map(|group| format!("It earns points in `{}`.", group.name))),
        };
        Check { role, file: file.to_owned(), ok, score, max_score, cause: cause.filter(|_| !ok) }
    }
}

pub(super) fn run(arguments: Arguments) -> Finish {
    let assignment = arguments.named.load()?;
    let runners = Runners::own(&assignment)?;
    let grader = arguments.tests.grader(assignment)?;
    let mut report = Report::default();
    let examined = report
        .add_reference(&grader, runners.all())
        .and_then(|()| report.add_starters(&grader, runners.all()));
    examined.map_err(|error| {
        Failure::usage(
            format!("cannot validate: {error}"),
            "see that the temporary folder has room",
        )
    })?;
    let is_valid = report.checks.iter().all(|check| check.ok);
    if arguments.output.is_json() {
        let Report { checks, mutants, notes } = report;
        let id = &grader.assignment().id;
        terminal::print_json(json!({
            "assignment": id, "valid": is_valid, "checks": checks, "mutants": mutants, "notes": notes
        }))?;
    } else {
        terminal::print(&report.text())?;
    }
    Ok(if is_valid { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

impl Report {
    fn add_reference(&mut self, grader: &Grader, runner: &dyn Runner) -> io::Result<()> {
        let Some((name, bytes)) = grader.assignment().reference() else {
            self.notes.push(
                "The specification loads and its tests can be made. It has no reference file, \
                 so there is none to grade or to mutate."
                    .to_owned(),
            );
            return Ok(());
        };
        let outcome = grade(grader, runner, &name, &bytes)?;
        let passes = outcome.status == Status::Passed;
        self.notes.extend(outcome.warnings.iter().cloned());
        self.checks.push(Check::new("reference", &name, passes, outcome));
        match Language::of(&name) {
            _ if !passes => self.notes.push("Mutants are tried once the reference passes.".into()),
            Some(language @ (Language::Ocaml | Language::Nml)) => {
                let text = decode(&bytes).unwrap_or_else(|undecodable| undecodable.lossy);
                self.mutants = Some(census(grader, runner, (language, &name, &text))?);
            }
            _ => self.notes.push("Only references in OCaml and nML are mutated.".into()),
        }
        Ok(())
    }

    /// The author's own starters, and those that are derived where a toolchain is there.
    fn add_starters(&mut self, grader: &Grader, runner: &dyn Runner) -> io::Result<()> {
        let assignment = grader.assignment();
        let mut starters = Vec::new();
        if assignment.program_language().is_some() {
            let extension = assignment.file.rsplit('.').next().unwrap_or_default();
            starters.extend(assignment.starter_file(extension).map(|bytes| (extension, bytes)));
        } else {
            for &language in Language::ALL {
                let extension = language.extensions()[0];
                let derived =
                    || starter(language, assignment.interface(), &[]).map(String::into_bytes);
                let is_runnable =
                    Toolchains::default().runner(format!("starter.{extension}")).is_ok();
                match assignment.starter_file(extension).map_or_else(derived, Ok) {
                    Ok(bytes) if is_runnable => starters.push((extension, bytes)),
                    Ok(_) => self.notes.push(format!(
                        "The starter in {} is not checked: its compiler is missing.",
                        language.name()
                    )),
                    Err(why) => self
                        .notes
                        .push(format!("There is no starter in {}: {why}", language.name())),
                }
            }
        }
        for (extension, mut bytes) in starters {
            // With a comment added, it is judged by its answers and not recognised by its text.
            bytes = decode(&bytes).unwrap_or_else(|undecodable| undecodable.lossy).into_bytes();
            bytes.extend(if extension == "rs" { &b"\n// begun\n"[..] } else { b"\n(* begun *)\n" });
            let name = format!("starter.{extension}");
            let outcome = grade(grader, runner, &name, &bytes)?;
            let ok = outcome.status == Status::Failed && outcome.score == Some(Points::default());
            self.checks.push(Check::new("starter", &name, ok, outcome));
        }
        Ok(())
    }

    fn text(&self) -> String {
        let mut text = String::new();
        for Check { role, file, ok, score, max_score, cause } in &self.checks {
            let mark = if *ok { "ok  ".green() } else { "FAIL".red() };
            let score = score.map_or("nothing".to_owned(), |score| format!("{score}/{max_score}"));
            text += &format!("  {mark}  {role:9}  {} scores {score}\n", one_line(file));
            text.extend(cause.iter().map(|cause| paragraph(8, cause)));
        }
        text.extend(self.mutants.iter().map(survivors));
        text.extend(self.notes.iter().map(|note| format!("\n{}", paragraph(0, note))));
        text
    }
}

fn survivors(Census { killed, outside_domain, survivors }: &Census) -> String {
    let all = counted(killed + outside_domain + survivors.len(), "mutant");
    let mut summary = format!("The tests catch {killed} of {all} of the reference.");
    if *outside_domain > 0 {
        summary += &format!(
            " Of the rest, {outside_domain} only change where it raises, which is not tested."
        );
    }
    if survivors.is_empty() {
        return format!("\n{}", paragraph(0, &(summary + " No other survives.")));
    }
    let mut text = format!("\n{}\n", paragraph(0, &(summary + " These keep full marks:")));
    for survivor in survivors.iter().take(LISTED) {
        let [from, to] = [&survivor.from, &survivor.to].map(|code| one_line(&abbreviate(code, 60)));
        let place = format!("line {}:{}", survivor.line, survivor.column);
        let gap = if from.len() + to.len() > 58 { format!("\n{:14}", "") } else { "  ".to_owned() };
        text += &format!("  {place:11} {from}{gap}=>  {to}\n");
    }
    if let Some(more @ 1..) = survivors.len().checked_sub(LISTED) {
        text += &format!("  and {more} more, which `--format json` lists\n");
    }
    let advice = "Each is either another right solution, or a slip that the tests let through. \
        For a slip, add a call that shows it to a group's `calls`, or widen `integers`.";
    text + "\n" + &paragraph(0, advice)
}
