//! A compiled submission, which is started again after each crash.

use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use plkit_base::Name;
use plkit_term::{
    Answers, Call, Candidate, Conditions, Crash, Dialect, GraderFault, Interface, Reply, Way,
};
use tempfile::TempDir;

use super::compiler::{self, Compiler};
use super::outline::outline;
use super::source::without_comments;
use crate::process::Confinement;
use crate::rules::Outline;
use crate::sandbox::Role;
use crate::served::{Line, Served, unreachable};
use crate::session::{FailedStart, Session};
use crate::{Breach, Limits, Rules, Submission, process, wire};

/// The stack of OCaml 4, in words. That of OCaml 5 would take seconds to overflow.
const STACK: usize = 1 << 20;
/// The stack under [`Conditions::has_short_stack`]. To overflow the whole takes a fifth of a second.
const SHORT_STACK: usize = STACK / 16;

pub(super) struct Program {
    /// Declared before the folder, so that the process ends before its folder goes.
    line: Line,
    folder: TempDir,
    compiler: Arc<Compiler>,
    interface: Interface,
    /// The student's name for the file.
    pub(super) name: String,
    /// The file as it was handed in.
    pub(super) text: String,
    pub(super) limits: Limits,
    /// The way in which each function is called.
    pub(super) ways: Vec<Way>,
    /// The modules that the file has wrapped its functions in.
    pub(super) opened: Vec<String>,
    outline: OnceLock<Outline>,
}

impl Program {
    pub(super) fn new(
        name: &str,
        compiler: &Arc<Compiler>,
        interface: &Interface,
        limits: Limits,
    ) -> Result<Self, GraderFault> {
        let (folder, compiler) = (compiler.scratch()?, compiler.clone());
        let (name, interface) = (name.to_owned(), interface.clone());
        let (text, ways, opened, outline) = Default::default();
        let line = Line::default();
        Ok(Program { line, folder, compiler, interface, name, text, limits, ways, opened, outline })
    }

    pub(super) fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// The file's outline, with the modules open that its functions are wrapped in.
    pub(super) fn outline(&self) -> Outline {
        let opening = self.opened.iter().map(|module| format!("\n;; open {module}"));
        outline(&(self.text.clone() + &opening.collect::<String>()))
    }

    fn way(&self, function: Name) -> Option<&Way> {
        self.interface.function(function).map(|(index, _)| &self.ways[index])
    }

    /// The assignment's own modules on one line, if a way calls one that the file never names.
    fn support_for(&self, way: &Way) -> Option<String> {
        let support = without_comments(self.interface.support());
        let is_lacking = |name: &Name| {
            let module = name.split_once('.').map(|(module, _)| module);
            module.is_some_and(|it| {
                support.contains(&format!("module {it} ")) && !self.text.contains(it)
            })
        };
        way.own_names().iter().any(is_lacking).then(|| format!(";; open struct {support} end "))
    }

    /// A message of the compiler or the runtime, with the file called what the student calls it.
    pub(super) fn with_own_name(&self, message: &str) -> String {
        message.replace(compiler::FILE, &self.name)
    }

    pub(super) fn start(&mut self) -> Result<Result<(), FailedStart>, GraderFault> {
        let started = self.launch(&self.limits)?;
        Ok(started.map(|session| self.line.session = Some(session)))
    }
}

impl Served for Program {
    const CAN_SHORTEN_STACK: bool = true;

    fn line(&mut self) -> &mut Line {
        &mut self.line
    }

    fn limits(&self) -> Limits {
        self.limits
    }

    fn launch(&self, limits: &Limits) -> Result<Result<Session, FailedStart>, GraderFault> {
        let mut command = process::command(&self.folder().join(compiler::PROGRAM));
        command.env("OCAMLRUNPARAM", format!("l={STACK}"));
        let stack = if self.line.has_short_stack { SHORT_STACK } else { STACK };
        command.env("PLKIT_STACK", stack.to_string());
        let (reach, folder) = (&self.compiler.reach, self.folder());
        let confinement = Confinement::submission(Role::Solution, reach, folder, limits.memory);
        Session::start(command, confinement, limits).map_err(unreachable)
    }

    fn check_machine(&self) -> Result<(), GraderFault> {
        self.compiler.check_health()
    }

    fn reply(
        &self,
        session: &mut Session,
        calls: &[&Call],
        index: usize,
        time: Duration,
    ) -> Result<Reply, GraderFault> {
        if index == 0 {
            session.send(&wire::request(&self.interface, calls, time)?);
        }
        let result = &wire::callee(&self.interface, calls[index])?.result;
        Ok(match session.reply(&self.interface, result, time).map_err(unreachable)? {
            Reply::Raised { name, text } => Reply::Raised { name, text: self.with_own_name(&text) },
            reply => reply,
        })
    }

    fn survives(&self, crash: &Crash) -> bool {
        *crash == Crash::StackOverflow
    }
}

impl Candidate for Program {
    fn ask(&mut self, calls: &[&Call], time: Duration) -> Result<Vec<Reply>, GraderFault> {
        Ok(self.answer(calls, Conditions::new(time))?.replies)
    }

    fn ask_under(&mut self, calls: &[&Call], how: Conditions) -> Result<Answers, GraderFault> {
        self.answer(calls, how)
    }
}

impl Submission for Program {
    fn breaches(&self, function: Name, rules: &Rules) -> Vec<Breach> {
        let way = self.way(function);
        let outline = self.outline.get_or_init(|| self.outline());
        way.map_or_else(Vec::new, |way| rules.judge(outline, &way.own_names()))
    }

    fn sequence(&self, calls: &[&Call]) -> String {
        Dialect::OCAML.sequence(&Vec::from_iter(calls.iter().map(|call| self.invocation(call))))
    }

    fn line_to_paste(&self, calls: &[&Call]) -> Option<String> {
        let calls = calls.iter().map(|&call| Some((self.way(call.function)?, call)));
        let calls: Vec<_> = calls.collect::<Option<_>>()?;
        let line = Dialect::OCAML.line_to_paste(&self.interface, &calls, &self.opened)?;
        Some(calls.iter().find_map(|(way, _)| self.support_for(way)).unwrap_or_default() + &line)
    }

    fn literal(&self, call: &Call) -> String {
        Dialect::OCAML.arguments(&self.interface, call)
    }

    fn invocation(&self, call: &Call) -> String {
        let way = self.way(call.function);
        let call = way.map(|way| Dialect::OCAML.call(&self.interface, way, call));
        self.opened
            .iter()
            .rfold(call.unwrap_or_default(), |call, module| format!("{module}.({call})"))
    }
}
