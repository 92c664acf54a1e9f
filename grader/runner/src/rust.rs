//! Submissions in Rust, compiled by the `rustc` on the PATH.
//!
//! Rust allows many right signatures for one function, so `outline` reads the file's, `entry` fits
//! the interface to them, and `driver` writes calls whose conversions the traits of `support` pick.

mod compiler;
mod definitions;
mod driver;
mod entry;
mod literal;
pub(crate) mod notation;
pub(crate) mod outline;
mod pasting;
mod program;
// Compiled with each submission. Here it is only checked, formatted and linted.
#[cfg(test)]
#[allow(dead_code)]
mod support;
mod syntax;
mod ty;
pub(crate) mod uses;

use plkit_base::abbreviate;
use plkit_term::{Call, Interface};

use crate::served::{Served, deed};
use crate::{Language, Limits, Prepared, Rejection, Runner, ToolchainMissing};
use compiler::{Compiler, Workshop};
use driver::{Driver, Reliance};
use entry::Entry;
pub(crate) use entry::operands;
use outline::Outline;
use program::Program;

/// The runner for single files of Rust, with the standard library alone.
pub struct Rust {
    compiler: Compiler,
}

impl Rust {
    /// Finds the compiler, or says how to install it.
    pub fn find() -> Result<Rust, ToolchainMissing> {
        Compiler::find().map(|compiler| Rust { compiler })
    }

    /// The compiler's version, such as `1.85.0`.
    pub fn version(&self) -> &str {
        &self.compiler.version
    }
}

impl Runner for Rust {
    fn language(&self) -> &'static str {
        Language::Rust.name()
    }

    fn compiler_version(&self) -> Option<&str> {
        Some(self.version())
    }

    fn prepare(
        &self,
        name: &str,
        bytes: &[u8],
        interface: &Interface,
        limits: &Limits,
    ) -> Result<Prepared, Rejection> {
        let text = plkit_base::decode(bytes).unwrap_or_else(|undecodable| undecodable.lossy);
        let text = without_shebang(&text);
        let outline = Outline::of(text);
        let mut workshop = Workshop::new(&self.compiler, name, text, limits)?;
        let entries = link(&mut workshop, interface, &outline)
            .map_err(|rejection| rejection.unless(|| self.compiler.check_health()))?;
        let literals = outline.literals.clone();
        let mut program = Program::new(name, workshop, interface, outline, entries, *limits);
        text.clone_into(&mut program.text);
        program.line().session = Some(program.launch(limits)?.map_err(|failure| {
            Rejection::Mismatch(format!("{name} {} before any test.", deed(&failure.cause)))
        })?);
        Ok(Prepared { submission: Box::new(program), literals, warnings: Vec::new() })
    }
}

/// Such a line is allowed only at the very start, where we put an attribute.
fn without_shebang(text: &str) -> &str {
    let is_script = text.strip_prefix("#!").is_some_and(|rest| !rest.trim().starts_with('['));
    if is_script { &text[text.find('\n').unwrap_or(text.len())..] } else { text }
}

/// Compiles until each function is called in a way that fits, and returns those ways.
fn link(
    workshop: &mut Workshop,
    interface: &Interface,
    outline: &Outline,
) -> Result<Vec<Entry>, Rejection> {
    let functions = interface.functions();
    let mut ways: Vec<Vec<Entry>> = functions.iter().map(|f| Entry::all(f, outline)).collect();
    // For each function, what was wrong with the first way that failed.
    let mut faults: Vec<Option<String>> = vec![None; functions.len()];
    loop {
        if let Some(index) = ways.iter().position(Vec::is_empty) {
            workshop.check()?;
            let plain = || entry::mismatch(interface, &functions[index], outline);
            return Err(Rejection::Mismatch(faults[index].take().unwrap_or_else(plain)));
        }
        let entries: Vec<Entry> = ways.iter().map(|ways| ways[0].clone()).collect();
        let Reliance { function, need } = match Driver::new(interface, outline, &entries) {
            Err(unmet) => unmet,
            Ok(driver) => {
                let Some(errors) = workshop.link(&driver.text())? else { return Ok(entries) };
                if workshop.check()? {
                    continue;
                }
                let line = errors.lines().find_map(compiler::line_in_driver);
                let reliance = line.and_then(|line| driver.reliance(line));
                reliance.ok_or_else(|| compiler::blame(&abbreviate(&errors, 2000)))?
            }
        };
        ways[function].remove(0);
        faults[function] = faults[function].take().or(need);
    }
}

/// Calls as they would be written at the end of `text`, if it has their functions.
pub(crate) fn invocations(text: &str, interface: &Interface, calls: &[&Call]) -> Vec<String> {
    let outline = Outline::of(text);
    let write = |call: &&Call| {
        let entries = Entry::all(interface.function(call.function)?.1, &outline);
        Some(literal::Writer { interface, outline: &outline }.call(entries.first()?, call))
    };
    calls.iter().map_while(write).collect()
}
