//! From a submission's text to a program that has started.
//!
//! Most files take one compilation: the file as it is, with the driver appended. Each further one
//! answers something that went wrong: another way to call a function, a type that is declared
//! twice, or top-level code that does not run to its end.

use plkit_base::{Name, abbreviate};
use plkit_term::{Crash, Interface, Reply, Way};

use super::compiler::{self, Compiler, Refusal, broken};
use super::driver::{self, Driver, Reliance};
use super::entry::{self, Signature};
use super::program::Program;
use super::source::Source;
use crate::Rejection;
use crate::served::deed;
use crate::session::FailedStart;

/// How many failing top-level items are skipped one by one, before all later tests are.
const ONE_BY_ONE: usize = 3;
/// How many are skipped before we give up.
const ATTEMPTS: usize = 16;

/// The library's `scanf` would keep one test's unread input for the next.
const SCANF: &str = "module Scanf = struct include Scanf \
    let scanf format = bscanf (Plkit_support.scanner (fun channel -> \
    Scanning.from_function (fun () -> input_char channel))) format end";

pub(super) struct Build<'a> {
    compiler: &'a Compiler,
    interface: &'a Interface,
    source: Source<'a>,
    program: Program,
    /// For each function, the ways that have not failed yet; the first is in use.
    ways: Vec<Vec<&'a Way>>,
    failures: Vec<(&'a Way, Reliance<'a>)>,
    /// How many items have been skipped one by one.
    skipped: usize,
    warnings: Vec<String>,
}

impl<'a> Build<'a> {
    pub(super) fn new(
        compiler: &'a Compiler,
        interface: &'a Interface,
        source: Source<'a>,
        program: Program,
    ) -> Build<'a> {
        let ways = interface
            .functions()
            .iter()
            .map(|f| entry::candidates(interface, f, &source))
            .collect();
        let (failures, warnings) = (Vec::new(), Vec::new());
        Build { compiler, interface, source, program, ways, failures, skipped: 0, warnings }
    }

    /// The started program, and the warnings about it.
    pub(super) fn finish(mut self) -> Result<(Program, Vec<String>), Rejection> {
        loop {
            self.program.ways = self.link()?.into_iter().cloned().collect();
            match self.program.start()? {
                Ok(()) => return Ok((self.program, self.warnings)),
                Err(_) if !self.source.marked => self.source.marked = true,
                Err(failure) => self.skip_failing(&failure)?,
            }
        }
    }

    /// Compiles until the ways fit, and returns them.
    fn link(&mut self) -> Result<Vec<&'a Way>, Rejection> {
        loop {
            if let Some(function) = self.ways.iter().position(Vec::is_empty) {
                if self.open_home_of(function) {
                    continue;
                }
                return Err(self.mismatch(function)?);
            }
            let ways: Vec<&Way> = self.ways.iter().map(|ways| ways[0]).collect();
            let (opened, uses_format) = (&self.program.opened, self.source.mentions("Format"));
            let driver = Driver::new(self.interface, &ways, opened, uses_format);
            let Some(refusal) = self.link_with(&driver)? else { return Ok(ways) };
            let item = refusal.place_in(compiler::FILE).filter(|_| self.source.marked);
            let item = item.and_then(|(line, column)| self.source.render().item_at(line, column));
            let line = refusal.place_in(driver::FILE).map(|(line, _)| line);
            if let Some(reliance) = line.and_then(|line| driver.reliance(line)) {
                self.failures.push((self.ways[reliance.function].remove(0), reliance));
            } else if refusal.is_redeclaration() && !self.source.nested {
                self.source.nested = true;
            } else if let Some(item) = item {
                // It compiled before, so it uses something that has been skipped.
                self.skip(item, false)?;
            } else if refusal.is_exhaustion() {
                return Err(self.does_not_compile(&refusal));
            } else {
                // The driver can distort an error, such as a bracket left open at the end.
                self.signature()?;
                return Err(match line {
                    Some(_) => broken(&refusal.0).into(),
                    None => self.does_not_compile(&refusal),
                });
            }
        }
    }

    /// Opens the module that a function is wrapped in, if there is one, and tries its ways anew.
    fn open_home_of(&mut self, index: usize) -> bool {
        let function = &self.interface.functions()[index];
        let home = self.program.outline().home(function);
        let Some(home) = home.filter(|home| !self.program.opened.contains(home)) else {
            return false;
        };
        self.program.opened.push(home);
        self.ways[index] = entry::candidates(self.interface, function, &self.source);
        self.failures.retain(|(_, reliance)| reliance.function != index);
        true
    }

    /// What stands before the submission's first line.
    fn preamble(&self) -> String {
        let (support, file) = (self.interface.support(), compiler::FILE);
        let scanf = if self.source.mentions("Scanf") { SCANF } else { "" };
        let ours = format!("open struct module Plkit = Plkit_support.Plkit {scanf} end");
        format!("{ours}\n# 1 \"support.ml\"\n{support}\n;;\n# 1 \"{file}\"\n")
    }

    fn link_with(&self, driver: &Driver) -> Result<Option<Refusal>, Rejection> {
        let rendered = self.source.render();
        // Nothing is exported from `open struct`, so a type such as `'_weak1 list ref` is allowed.
        let opening = format!("open struct\n{}", self.preamble());
        let closing = [&driver.text(), &rendered.closing, "\nend\n"].concat();
        let text =
            [opening.into_bytes(), self.source.bytes(&rendered), closing.into_bytes()].concat();
        let (folder, limits) = (self.program.folder(), &self.program.limits);
        Ok(self.compiler.link(folder, &text, self.source.mentions("Str"), limits)?.err())
    }

    /// Compiles the file without the driver.
    fn signature(&mut self) -> Result<Signature, Rejection> {
        let rendered = self.source.render();
        let text = [self.preamble().into(), self.source.bytes(&rendered), rendered.closing.into()]
            .concat();
        match self.compiler.infer(self.program.folder(), &text, &self.program.limits)? {
            Ok(printed) => Ok(Signature::new(&printed, &self.program.opened)),
            Err(refusal) if refusal.is_redeclaration() && !self.source.nested => {
                self.source.nested = true;
                self.signature()
            }
            Err(refusal) => Err(self.does_not_compile(&refusal)),
        }
    }

    fn does_not_compile(&self, refusal: &Refusal) -> Rejection {
        let lines = refusal.0.lines().take(60).map(|line| abbreviate(line, 300));
        Rejection::DoesNotCompile(self.program.with_own_name(&lines.collect::<Vec<_>>().join("\n")))
    }

    fn mismatch(&mut self, index: usize) -> Result<Rejection, Rejection> {
        if !self.warnings.is_empty() {
            return Ok(self.cannot_start());
        }
        let signature = self.signature()?;
        self.failures.retain(|(_, reliance)| reliance.function == index);
        let function = &self.interface.functions()[index];
        Ok(Rejection::Mismatch(entry::mismatch(
            self.interface,
            function,
            &self.failures,
            &signature,
        )))
    }

    fn skip_failing(&mut self, failure: &FailedStart) -> Result<(), Rejection> {
        let deed = deed(&failure.cause);
        let Some(item) = failure.reached else {
            let cause = format!("a compiled submission {deed} before its first line");
            return Err(plkit_term::GraderFault(cause).into());
        };
        let (name, line) = (&self.program.name, self.source.line(item));
        let deed = self.program.with_own_name(&deed);
        self.warnings
            .push(format!("{name}, line {line}: this top-level code {deed}, so it was skipped."));
        let costly = matches!(failure.cause, Reply::Crashed(Crash::Timeout | Crash::OutOfMemory));
        self.skip(item, costly)
    }

    fn skip(&mut self, item: usize, costly: bool) -> Result<(), Rejection> {
        self.skipped += if costly { ATTEMPTS / 4 } else { 1 };
        if self.skipped > ATTEMPTS || !self.source.skip(item) {
            return Err(self.cannot_start());
        }
        let wanted: Vec<Name> =
            self.ways.iter().flatten().flat_map(|way| way.own_names()).collect();
        if self.skipped >= ONE_BY_ONE && self.source.skip_tests_after(item, &wanted) {
            self.warnings
                .last_mut()
                .into_iter()
                .for_each(|last| *last += " So were the tests after it.");
        }
        Ok(())
    }

    fn cannot_start(&self) -> Rejection {
        let cause = self.warnings.last().and_then(|last| last.rsplit_once(", so it was skipped"));
        let cause = cause.map_or("The top-level code fails", |(cause, _)| cause);
        Rejection::Mismatch(format!("{cause}, and the functions cannot be tested without it."))
    }
}
