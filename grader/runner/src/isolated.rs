//! A submission in one of our own languages that runs in a child process of this program.
//!
//! The child parses, checks and runs the file, under the sandbox and the limits of any other
//! submission. Steps still decide when a call is out of time, and the kernel's limits catch what
//! steps and types do not. This file is the grader's side, `child` is the other, and `protocol`
//! is what passes between them. Children are made by a `fork_server`.

mod child;
mod executable;
mod fork_server;
mod interface;
mod protocol;
mod resources;

use std::io;
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::time::Duration;

use plkit_base::Source;
use plkit_term::{Answers, Call, Candidate, Conditions, Crash, GraderFault, Interface, Reply};

use crate::process::Process;
use crate::sandbox::Settings;
use crate::served::{LargeResults, deed, unreachable};
use crate::session::{Manner, Session};
use crate::{Limits, Rejection, wire};
pub use child::serve_isolated;
use interface::InterfaceText;
use protocol::{Job, Message, Report};
pub(crate) use protocol::{Kind, Summary};

/// A submission in a child process, which is started again if it dies.
///
/// Only a program whose `main` begins with [`serve_isolated`] can start one.
#[non_exhaustive]
pub struct Isolated {
    job: Job,
    interface: Interface,
    session: Option<Session>,
    /// Whether the running child has answered a call.
    is_used: bool,
    large_results: LargeResults,
}

impl Isolated {
    /// Checks a program whose calls have one text as their argument, and another as their result.
    ///
    /// The child finds its runner by the name of the `language`. A language that `runs_on_nml`
    /// counts its own memory.
    pub fn program(
        language: &str,
        runs_on_nml: bool,
        source: &Source,
        limits: &Limits,
    ) -> Result<Isolated, Rejection> {
        let kind = Kind::Program { language: language.to_owned(), runs_on_nml };
        Isolated::on_texts(kind, source, limits)
    }

    /// Starts a submission whose calls are from text to text, whatever their function is named.
    pub(crate) fn on_texts(
        kind: Kind,
        source: &Source,
        limits: &Limits,
    ) -> Result<Isolated, Rejection> {
        Ok(Isolated::start(kind, source, &interface::of_texts(), limits)?.0)
    }

    pub(crate) fn start(
        kind: Kind,
        source: &Source,
        interface: &Interface,
        limits: &Limits,
    ) -> Result<(Isolated, Summary), Rejection> {
        let (name, text) = (source.name().to_owned(), source.text().to_owned());
        let sandbox = Settings::current().map_err(unreachable)?;
        let job = Job {
            kind,
            name,
            text,
            interface: InterfaceText::of(interface),
            limits: *limits,
            sandbox,
        };
        let (session, summary) = launch(&job)?;
        let isolated = Isolated {
            job,
            interface: interface.clone(),
            session: Some(session),
            is_used: false,
            large_results: LargeResults::default(),
        };
        Ok((isolated, summary))
    }

    /// The running child, or else a new one.
    fn session(&mut self) -> Result<Session, GraderFault> {
        if let Some(session) = self.session.take() {
            return Ok(session);
        }
        self.is_used = false;
        // A file that was once checked just in time must not fail now by chance.
        let mut job = self.job.clone();
        job.limits.compile_time = job.limits.compile_time.saturating_mul(3);
        launch(&job).map(|(session, _)| session).map_err(|rejection| match rejection {
            Rejection::Fault(fault) => fault,
            Rejection::DoesNotCompile(why) | Rejection::Mismatch(why) => {
                GraderFault(format!("cannot start the submission again: {why}"))
            }
        })
    }

    /// Adds replies up to the first crash. It may end sooner, and then wants the rest asked again.
    fn exchange(
        &mut self,
        calls: &[&Call],
        mut how: Conditions,
        answers: &mut Answers,
    ) -> Result<(), GraderFault> {
        let mut session = self.session()?;
        how.is_fresh &= self.is_used;
        session.send(&protocol::request(&self.interface, calls, how)?);
        for (index, call) in calls.iter().enumerate() {
            pause_for_replies(&session, calls.len() - index);
            let ty = &wire::callee(&self.interface, call)?.result;
            let message = protocol::receive(&mut session, protocol::time_limit(how.time))?;
            let was_used = std::mem::replace(&mut self.is_used, true);
            let outcome = match message {
                _ if !self.large_results.admit(session.last_length, &self.job.limits) => {
                    Err(Crash::TooLarge)
                }
                Message::Value(body) => {
                    protocol::read_value(&body, &self.interface, ty).ok_or(Crash::TooLarge)
                }
                Message::Report(Report::Raised { name, text, time }) => {
                    Ok((Reply::Raised { name, text }, time))
                }
                Message::Report(Report::Stopped(crash)) => {
                    answers.replies.push(Reply::Crashed(crash));
                    break;
                }
                // Only nML keeps values between calls. In the other languages, memory that
                // earlier calls have left in use must not count against this one.
                Message::Report(Report::Died(Crash::OutOfMemory | Crash::StackOverflow))
                    if was_used && self.job.kind != Kind::Nml =>
                {
                    return Ok(());
                }
                Message::Report(Report::Died(crash)) => Err(crash),
                Message::Report(Report::Rejected(Rejection::Fault(fault))) => return Err(fault),
                Message::Report(_) => Err(crate::session::garbled()),
            };
            match outcome {
                Ok((reply, time)) => {
                    answers.replies.push(reply);
                    answers.time += time.min(how.time);
                }
                Err(crash) => {
                    answers.replies.push(Reply::Crashed(crash));
                    return Ok(());
                }
            }
        }
        self.session = Some(session);
        Ok(())
    }

    fn answer(&mut self, calls: &[&Call], how: Conditions) -> Result<Answers, GraderFault> {
        let mut answers = Answers::new(Vec::with_capacity(calls.len()), Duration::ZERO);
        while answers.replies.len() < calls.len()
            && !matches!(answers.replies.last(), Some(Reply::Crashed(_)))
        {
            self.exchange(&calls[answers.replies.len()..], how, &mut answers)?;
        }
        Ok(answers)
    }
}

impl Candidate for Isolated {
    fn ask(&mut self, calls: &[&Call], time: Duration) -> Result<Vec<Reply>, GraderFault> {
        Ok(self.ask_under(calls, Conditions::new(time))?.replies)
    }

    fn ask_under(&mut self, calls: &[&Call], how: Conditions) -> Result<Answers, GraderFault> {
        if self.job.kind == Kind::Nml {
            return self.answer(calls, how);
        }
        let calls: Vec<Call> = calls.iter().map(|call| interface::text_call(call)).collect();
        self.answer(&Vec::from_iter(&calls), how)
    }
}

/// Lets replies gather while many are awaited. To wake us for each would cost more than most calls.
fn pause_for_replies(session: &Session, awaited: usize) {
    const FEW: usize = 20;
    const SHORTEST_CALL: Duration = Duration::from_micros(5);
    if awaited > FEW && !session.has_unread_bytes() {
        std::thread::sleep(SHORTEST_CALL * awaited.min(200) as u32);
    }
}

/// How far a child has come in starting.
#[derive(Clone, Copy)]
enum Phase {
    /// It has not looked at the file.
    Launching,
    Checking,
    TopLevel,
}

/// Forks a child that waits for its job.
fn open(job: &Job) -> io::Result<Session> {
    let ((ours, theirs), (errors, their_errors)) = (UnixStream::pair()?, io::pipe()?);
    let guard = job.sandbox.guard()?;
    let mut descriptors = guard.descriptors();
    descriptors.extend([their_errors.as_fd(), theirs.as_fd()]);
    let (child, reap) = fork_server::fork(job.kind == Kind::Nml, &descriptors)?;
    let process = Process::adopt(child, Box::new(reap), [None, Some(errors.into())], guard);
    Session::with(process, ours, &job.limits, Manner::Ahead)
}

/// Starts a child, and waits until it has checked the file and run its top-level code.
fn launch(job: &Job) -> Result<(Session, Summary), Rejection> {
    let mut session = open(job).map_err(unreachable)?;
    session.longest_message = LargeResults::room(&job.limits);
    session.send(&protocol::job(job)?);
    let mut phase = Phase::Launching;
    let crash = loop {
        phase = match (phase, protocol::receive(&mut session, job.time_for_top_level())?) {
            (Phase::Launching, Message::Report(Report::Started)) => Phase::Checking,
            (Phase::Checking, Message::Report(Report::Checked)) => Phase::TopLevel,
            (_, Message::Report(Report::Ready(summary))) => return Ok((session, summary)),
            (_, Message::Report(Report::Rejected(rejection))) => return Err(rejection),
            (_, Message::Report(Report::Died(crash))) => break crash,
            _ => break crate::session::garbled(),
        }
    };
    let is_exhaustion = !matches!(crash, Crash::Ended(_));
    let (name, deed) = (&job.name, deed(&Reply::Crashed(crash)));
    Err(match phase {
        Phase::Checking if is_exhaustion => {
            Rejection::DoesNotCompile(format!("The compiler {deed} on {name}."))
        }
        Phase::TopLevel => Rejection::Mismatch(format!(
            "{name}: the top-level code {deed}, and the functions cannot be tested without it."
        )),
        Phase::Launching | Phase::Checking => {
            let errors = session.last_errors();
            let message = format!("plkit's own process {deed} before it runs {name}. {errors}");
            GraderFault(message.trim_end().to_owned()).into()
        }
    })
}
