//! Submissions in any language, run by a command that speaks lines of JSON.
//!
//! The protocol is public: see docs/submissions.md.

pub(crate) mod json;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use plkit_base::abbreviate;
use plkit_term::{
    Answers, Call, Candidate, Conditions, Crash, GraderFault, Interface, Literals, Reply,
};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::process::Confinement;
use crate::sandbox::{Reach, Role};
use crate::served::{Line, Served, deed, unreachable};
use crate::session::{FailedStart, Manner, Session};
use crate::{Limits, Prepared, Rejection, Runner, Submission, ToolchainMissing, process};

/// The version of the protocol.
const FORMAT: u32 = 1;
/// What stands for the submission's file in a command.
const FILE: &str = "{}";
const HINT: &str = "\nIf it needs files that it does not name, list them in PLKIT_SANDBOX_READ.";

/// The runner for files that a given command runs, such as `python3 adapter.py {}`.
#[derive(Clone, Debug)]
pub struct AnyCommand {
    program: PathBuf,
    arguments: Vec<String>,
    reach: Arc<Reach>,
}

impl AnyCommand {
    /// The command of these words. The submission's file replaces `{}`, or else comes last.
    ///
    /// It runs in a scratch folder, so the words that name files here are made absolute.
    pub fn new(words: &[String]) -> Result<AnyCommand, ToolchainMissing> {
        let missing = |message| ToolchainMissing {
            message,
            help: "give a program and its arguments, as in `python3 adapter.py {}`".to_owned(),
        };
        let (name, arguments) =
            words.split_first().ok_or_else(|| missing("the command is empty".to_owned()))?;
        let program = process::on_path(name)
            .ok_or_else(|| missing(format!("found no program `{name}` to run")))?;
        let mut arguments: Vec<String> = arguments.iter().map(|word| anchored(word)).collect();
        if !arguments.iter().any(|word| word.contains(FILE)) {
            arguments.push(FILE.to_owned());
        }
        Ok(AnyCommand { reach: Arc::new(reach(&program, &arguments)), program, arguments })
    }
}

/// What is installed, and what the command names, even inside a word such as `-cp=/a.jar:/b.jar`.
fn reach(program: &Path, arguments: &[String]) -> Reach {
    let mut reach = Reach::any_runtime();
    reach.add_program(program);
    let parts = arguments.iter().flat_map(|word| word.split([' ', ':', '=', ';', '"', '\'']));
    for word in arguments.iter().map(String::as_str).chain(parts) {
        match process::on_path(word) {
            Some(program) => reach.add_program(&program),
            None if word.starts_with('/') && word != "/" => reach.add(Path::new(word)),
            None => {}
        }
    }
    reach
}

/// A word such as `run` is left alone, even if some file has that name.
fn anchored(word: &str) -> String {
    let is_path = word.contains(['/', '.']) && Path::new(word).exists();
    let absolute = std::path::absolute(word).ok().filter(|_| is_path);
    absolute.map_or(word.to_owned(), |path| path.to_string_lossy().into_owned())
}

impl Runner for AnyCommand {
    fn language(&self) -> &'static str {
        "your file"
    }

    fn prepare(
        &self,
        name: &str,
        bytes: &[u8],
        interface: &Interface,
        limits: &Limits,
    ) -> Result<Prepared, Rejection> {
        let folder = process::scratch()?;
        let file = copy_name(name);
        std::fs::write(folder.path().join(&file), bytes).map_err(process::unwritable)?;
        let mut program = Program {
            line: Line::default(),
            folder,
            command: self.clone(),
            file,
            name: name.to_owned(),
            interface: interface.clone(),
            limits: *limits,
        };
        program.line.session = Some(program.greet(limits)?);
        let (literals, warnings) = (Literals::default(), Vec::new());
        Ok(Prepared { submission: Box::new(program), literals, warnings })
    }
}

/// Students choose their files' names, and the command may pass this one to a shell.
fn copy_name(name: &str) -> String {
    let extension = Path::new(name).extension().and_then(|extension| extension.to_str());
    match extension.filter(|extension| extension.chars().all(|c| c.is_ascii_alphanumeric())) {
        Some(extension) => format!("submission.{}", extension.to_lowercase()),
        None => "submission".to_owned(),
    }
}

struct Program {
    /// Declared before the folder, so that the process ends before its folder goes.
    line: Line,
    folder: TempDir,
    command: AnyCommand,
    /// The name of the copy that is run.
    file: String,
    /// The student's name for the file.
    name: String,
    interface: Interface,
    limits: Limits,
}

impl Program {
    /// Starts the command, and waits until it has loaded the submission.
    fn greet(&self, limits: &Limits) -> Result<Session, Rejection> {
        let mut command = process::command(&self.command.program);
        let arguments = self.command.arguments.iter();
        command.args(arguments.map(|word| OsString::from(word.replace(FILE, &self.file))));
        let (reach, folder) = (&self.command.reach, self.folder.path());
        let confinement = Confinement::submission(Role::Command, reach, folder, limits.memory);
        let mut session =
            Session::open(command, confinement, limits, Manner::Lines).map_err(unreachable)?;
        let greeting = json!({ "format": FORMAT, "functions": json::functions(&self.interface) });
        let time = limits.compile_time.saturating_add(limits.start_time);
        let answer = session.exchange(&greeting.to_string(), time).map_err(unreachable)?;
        // Only the command can tell a fault of the submission from one of its own.
        let trouble = match answer {
            Ok((line, _)) => match serde_json::from_str::<Value>(&line).unwrap_or_default() {
                answer if answer["ready"] == true => return Ok(session),
                Value::Object(answer) if answer.get("error").is_some_and(Value::is_string) => {
                    let message = abbreviate(answer["error"].as_str().unwrap_or_default(), 4000);
                    return Err(Rejection::DoesNotCompile(message.replace(&self.file, &self.name)));
                }
                _ => format!("answers `{}`", abbreviate(line.trim(), 200)),
            },
            Err(crash) => deed(&Reply::Crashed(crash)),
        };
        let errors = session.last_errors();
        let errors = if errors.is_empty() { errors } else { format!(" It printed: {errors}") };
        let message =
            format!("The command {trouble} before it says that it is ready.{errors}{HINT}");
        Err(GraderFault(message).into())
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
        match self.greet(limits) {
            Ok(session) => Ok(Ok(session)),
            Err(Rejection::Fault(fault)) => Err(fault),
            Err(_) => {
                let cause = Reply::Crashed(Crash::Ended("does not load".to_owned()));
                Ok(Err(FailedStart { reached: None, cause }))
            }
        }
    }

    fn reply(
        &self,
        session: &mut Session,
        calls: &[&Call],
        index: usize,
        time: Duration,
    ) -> Result<Reply, GraderFault> {
        let call = calls[index];
        let function = crate::wire::callee(&self.interface, call)?;
        let answer = session.exchange(&json::call(&self.interface, call), time);
        Ok(match answer.map_err(unreachable)? {
            Ok((line, output)) => json::reply(&self.interface, &function.result, &line, output),
            Err(crash) => Reply::Crashed(crash),
        })
    }

    /// Only the command itself can report an overflow, so it has lived to tell of it.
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
    fn invocation(&self, call: &Call) -> String {
        let arguments = json::arguments(&self.interface, call).join(", ");
        format!("{}({arguments})", json::name(&self.interface, call.function))
    }

    fn literal(&self, call: &Call) -> String {
        match &json::arguments(&self.interface, call)[..] {
            [only] => only.clone(),
            several => format!("[{}]", several.join(", ")),
        }
    }
}
