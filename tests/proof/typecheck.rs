//! Drops ill-typed mutants, with one process for many of them.
//!
//! The compiler stops at its first error, but the interactive toplevel goes on. It reads the file
//! once, and then only the definition that each mutant changes.

use std::fmt::Write;
use std::io::{Seek, Write as _};
use std::process::Command;

use crate::mutate::Mutant;

const MARK: &str = "well typed: ";

/// The mutants after which each changed definition still has its type.
pub(crate) fn well_typed<'a>(text: &str, mutants: &[&'a Mutant]) -> Vec<&'a Mutant> {
    let mut script = format!("{text}\n;;\n");
    for (index, mutant) in mutants.iter().enumerate() {
        let (span, names) = &mutant.definition;
        let (changed, names) = (mutant.applied(text, span.clone()), names.join(", "));
        let check = format!("let original = ({names}) in {changed} in [original; ({names})]");
        let report = format!("print_endline \"\\n{MARK}{index}\"");
        writeln!(script, "let _ = fun () -> {check} in {report};;").unwrap();
    }
    writeln!(script, "print_endline \"\\n{MARK}end\";;").unwrap();
    let mut input = tempfile::tempfile().unwrap();
    input.write_all(script.as_bytes()).unwrap();
    input.rewind().unwrap();
    let options = ["-noinit", "-noprompt", "-w", "-a", "-error-style", "short"];
    let output = Command::new("ocaml").args(options).stdin(input).output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    let mut passed: Vec<&str> =
        printed.lines().filter_map(|line| line.strip_prefix(MARK)).collect();
    assert_eq!(passed.pop(), Some("end"), "the toplevel stopped early");
    passed.into_iter().map(|index| mutants[index.parse::<usize>().unwrap()]).collect()
}
