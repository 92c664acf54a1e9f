//! A compiled submission.

use std::sync::Arc;
use std::time::Duration;

use plkit_base::Name;
use plkit_term::{
    Answers, Call, Candidate, Conditions, Crash, GraderFault, Interface, Reply, Shape, Type,
};
use tempfile::TempDir;

use super::compiler::Workshop;
use super::entry::Entry;
use super::literal::Writer;
use super::outline::{Outline, last_word};
use super::{compiler, entry, pasting, uses};
use crate::process::Confinement;
use crate::sandbox::{Reach, Role};
use crate::served::{Line, Served, unreachable};
use crate::session::{self, FailedStart, Manner, Session};
use crate::{Breach, Limits, Rules, Submission, process, wire};

pub(super) struct Program {
    /// Declared before the folder, so that the process ends before its folder goes.
    line: Line,
    folder: TempDir,
    reach: Arc<Reach>,
    /// The student's name for the file.
    name: String,
    /// The file as it was handed in.
    pub(super) text: String,
    interface: Interface,
    outline: Outline,
    /// The way in which each function is called.
    entries: Vec<Entry>,
    limits: Limits,
}

impl Program {
    pub(super) fn new(
        name: &str,
        workshop: Workshop,
        interface: &Interface,
        outline: Outline,
        entries: Vec<Entry>,
        limits: Limits,
    ) -> Program {
        let (name, interface) = (name.to_owned(), interface.clone());
        let (reach, folder, text) =
            (workshop.compiler.reach.clone(), workshop.folder, String::new());
        Program {
            line: Line::default(),
            folder,
            reach,
            name,
            text,
            interface,
            outline,
            entries,
            limits,
        }
    }

    fn entry(&self, call: &Call) -> Option<(Writer<'_>, &Entry)> {
        let writer = Writer { interface: &self.interface, outline: &self.outline };
        Some((writer, &self.entries[self.interface.function(call.function)?.0]))
    }
}

impl Served for Program {
    fn line(&mut self) -> &mut Line {
        &mut self.line
    }

    fn limits(&self) -> Limits {
        self.limits
    }

    fn launch(&self, limits: &Limits) -> Result<Result<Session, FailedStart>, GraderFault> {
        let folder = self.folder.path();
        let command = process::command(&folder.join(compiler::PROGRAM));
        let confinement =
            Confinement::submission(Role::Solution, &self.reach, folder, limits.memory);
        let session = Session::open(command, confinement, limits, Manner::InTurn);
        session.and_then(|session| session.ready(limits)).map_err(unreachable)
    }

    fn reply(
        &self,
        session: &mut Session,
        calls: &[&Call],
        index: usize,
        time: Duration,
    ) -> Result<Reply, GraderFault> {
        let result = &wire::callee(&self.interface, calls[index])?.result;
        session.send(&wire::request(&self.interface, &calls[index..=index], time)?);
        Ok(match session.reply(&self.interface, result, time).map_err(unreachable)? {
            Reply::Raised { name, text } => {
                Reply::Raised { name, text: text.replace(compiler::FILE, &self.name) }
            }
            // Safe code has no other way to this end.
            Reply::Crashed(crash) if crash == session::segmentation_fault() => {
                Reply::Crashed(Crash::StackOverflow)
            }
            reply => reply,
        })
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
        let Some((index, _)) = self.interface.function(function) else { return Vec::new() };
        rules.judge(&uses::outline(&self.text), &[last_word(&self.entries[index].path).into()])
    }

    fn invocation(&self, call: &Call) -> String {
        self.entry(call).map(|(writer, entry)| writer.call(entry, call)).unwrap_or_default()
    }

    fn sequence(&self, calls: &[&Call]) -> String {
        pasting::sequence(&Vec::from_iter(calls.iter().map(|call| self.invocation(call))))
    }

    fn line_to_paste(&self, calls: &[&Call]) -> Option<String> {
        let (index, function) = self.interface.function(calls.last()?.function)?;
        let (file, expression) = ((&self.interface, &self.outline), self.sequence(calls));
        Some(pasting::line(file, &self.entries[index], &expression, &function.result))
    }

    fn spelling(&self, constructor: Name) -> Option<String> {
        self.interface.declarations().iter().find_map(|declared| {
            let ty = Type::Named(declared.name);
            let Shape::Variant(_, cases) = self.interface.shape(&ty) else { return None };
            let case = cases.iter().find(|case| case.name == constructor)?;
            let data = entry::counterpart(&self.interface, &self.outline, &ty)?;
            Some(last_word(&entry::fit(&self.interface, data, &ty, case)?.case.path).to_owned())
        })
    }

    fn literal(&self, call: &Call) -> String {
        self.entry(call).map(|(writer, entry)| writer.arguments(entry, call)).unwrap_or_default()
    }
}
