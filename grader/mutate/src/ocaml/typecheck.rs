//! Drops ill-typed mutants, with one process for many of them.
//!
//! The compiler stops at its first error, but the interactive toplevel goes on. It reads the file
//! once, and then only the definition that each mutant changes.

use std::collections::HashSet;
use std::io::{self, Seek, Write};
use std::ops::Range;
use std::process::Command;

use plkit_runner::ocaml::{Role, items, tokens};

use crate::Mutant;

const MARK: &str = "well typed: ";

/// The mutants after which each changed definition still has its type. This runs the file.
pub fn well_typed<'a>(text: &str, mutants: &[&'a Mutant]) -> io::Result<Vec<&'a Mutant>> {
    let mut script = format!("{text}\n;;\n");
    for (index, mutant) in mutants.iter().enumerate() {
        let (span, names) = &mutant.definition;
        let (changed, names) = (mutant.applied(text, span.clone()), names.join(", "));
        let check = format!("let original = ({names}) in {changed} in [original; ({names})]");
        let report = format!("print_endline \"\\n{MARK}{index}\"");
        script += &format!("let _ = fun () -> {check} in {report};;\n");
    }
    script += &format!("print_endline \"\\n{MARK}end\";;\n");
    let mut input = tempfile::tempfile()?;
    input.write_all(script.as_bytes())?;
    input.rewind()?;
    let options = ["-noinit", "-noprompt", "-w", "-a", "-error-style", "short"];
    let output = Command::new("ocaml").args(options).stdin(input).output()?;
    let printed = String::from_utf8_lossy(&output.stdout);
    let mut passed: Vec<&str> =
        printed.lines().filter_map(|line| line.strip_prefix(MARK)).collect();
    if passed.pop() != Some("end") {
        return Err(io::Error::other("the toplevel stopped early"));
    }
    Ok(passed
        .into_iter()
        .filter_map(|index| mutants.get(index.parse::<usize>().ok()?))
        .copied()
        .collect())
}

/// The mutants that may be well typed, in any file. Only the definitions that are `needed` run.
///
/// Those of a definition that cannot be checked apart, as one inside a module, are all kept.
pub fn screened<'a>(
    text: &str,
    mutants: &[&'a Mutant],
    needed: impl Fn(&Range<usize>) -> bool,
) -> Vec<&'a Mutant> {
    let (tokens, mut bare) = (tokens(text), text.to_owned());
    for item in items(text, &tokens).into_iter().filter(|item| !item.inner) {
        let span = tokens[item.tokens.start].start..tokens[item.tokens.end - 1].span().end;
        if item.role != Role::Declaration && !needed(&span) {
            bare.replace_range(span.clone(), &" ".repeat(span.len()));
        }
    }
    let mut seen = HashSet::new();
    let firsts = mutants.iter().filter(|mutant| seen.insert(&mutant.definition.0));
    let unchanged = |&first: &&Mutant| Mutant {
        replacement: text[first.span.clone()].to_owned(),
        ..first.clone()
    };
    let controls: Vec<Mutant> = firsts.map(unchanged).collect();
    let all: Vec<&Mutant> = controls.iter().chain(mutants.iter().copied()).collect();
    let passed = well_typed(&bare, &all).unwrap_or_default();
    let passes = |mutant: &Mutant| passed.iter().any(|&it| std::ptr::eq(it, mutant));
    let checked: HashSet<_> =
        controls.iter().filter(|it| passes(it)).map(|control| &control.definition.0).collect();
    mutants.iter().copied().filter(|it| !checked.contains(&it.definition.0) || passes(it)).collect()
}
