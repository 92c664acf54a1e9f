//! The child's side: it checks one file, and then answers requests until the grader ends it.

use std::error::Error;
use std::io::{self, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::panic::PanicHookInfo;
use std::sync::Arc;
use std::time::{Duration, Instant};

use plkit_base::Source;
use plkit_nml::Session;
use plkit_term::{Call, Candidate, Conditions, Crash, GraderFault, Interface, Reply};

use super::fork_server::{self, Inheritance};
use super::protocol::{self, Job, Kind, Report, Summary};
use super::resources::{limit_memory, set_timer};
use crate::served::LargeResults;
use crate::wire::{self, Reader};
use crate::{Rejection, Runner, nml, process, rabbit};

/// A failure that is ours or the machine's.
type Fallible<T> = Result<T, Box<dyn Error>>;

/// Serves submissions and exits, if this process was started for that. Otherwise it returns.
///
/// It must be called before any thread is started or file is opened. `programs` gives the runner
/// for the language of [`Isolated::program`](super::Isolated::program).
pub fn serve_isolated(programs: fn(&str) -> Option<Box<dyn Runner>>) {
    if std::env::args_os().nth(1).is_none_or(|first| first != fork_server::ARGUMENT) {
        return;
    }
    #[cfg(target_os = "linux")]
    {
        super::resources::close_inherited();
        super::resources::prefer_huge_pages();
    }
    // The sandbox hides the bounds of the main thread's stack, which `grow` has to know.
    stacker::grow(8 << 20, || {
        let Ok(Inheritance { mut descriptors, session }) = fork_server::serve() else { return };
        let Some(socket) = descriptors.pop() else { return };
        let channel = Channel(Arc::new(socket.into()));
        let for_panics = channel.clone();
        std::panic::set_hook(Box::new(move |panic| for_panics.end(&explain(panic))));
        if let Err(error) = serve(&channel, Inheritance { descriptors, session }, programs) {
            channel.end(&fault(error));
        }
    });
    std::process::exit(0)
}

fn fault(error: impl std::fmt::Display) -> Report {
    Report::Rejected(GraderFault(format!("cannot run the submission: {error}")).into())
}

/// A panic is a bug of ours, except when `stacker` is refused the memory for a deeper recursion.
fn explain(panic: &PanicHookInfo) -> Report {
    match panic.location().is_some_and(|place| place.file().contains("stacker")) {
        true => Report::Died(Crash::StackOverflow),
        false => fault(panic),
    }
}

#[derive(Clone)]
struct Channel(Arc<UnixStream>);

impl Channel {
    /// The next message, unless the grader has closed the socket.
    fn receive(&self) -> io::Result<Option<Vec<u8>>> {
        let mut length = [0; 8];
        match (&*self.0).read_exact(&mut length) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => return Ok(None),
            other => other?,
        }
        let mut body = vec![0; u64::from_le_bytes(length) as usize];
        (&*self.0).read_exact(&mut body)?;
        Ok(Some(body))
    }

    fn send(&self, message: &[u8]) -> io::Result<()> {
        (&*self.0).write_all(message)
    }

    fn report(&self, report: &Report) -> io::Result<()> {
        self.send(&protocol::report(report)?)
    }

    fn end(&self, report: &Report) -> ! {
        // If this fails, the grader is gone.
        let _ = self.report(report);
        std::process::exit(1)
    }
}

/// A file that answers calls.
struct Responder<'a> {
    channel: &'a Channel,
    job: &'a Job,
    interface: &'a Interface,
    candidate: Box<dyn Candidate>,
    /// How long the file took to start. Some languages compile it again for each call.
    start_time: Duration,
}

/// Does to this process what `process` does to one that it starts.
fn confine(job: &Job, mut descriptors: Vec<OwnedFd>) -> Fallible<()> {
    rustix::stdio::dup2_stderr(descriptors.pop().ok_or("a descriptor is missing")?)?;
    rustix::process::setpgid(None, None)?;
    std::env::set_current_dir("/")?;
    process::set_limits(job.memory_while_running(), None)?;
    Ok(job.sandbox.enter(descriptors)?)
}

fn serve(
    channel: &Channel,
    inheritance: Inheritance,
    programs: fn(&str) -> Option<Box<dyn Runner>>,
) -> Fallible<()> {
    let Some(job) = channel.receive()? else { return Ok(()) };
    let job: &Job = &serde_json::from_slice(&job)?;
    confine(job, inheritance.descriptors)?;
    let interface = &job.interface.read().map_err(|error| error.message)?;

    limit_memory(job.memory_while_checking());
    set_timer(job.limits.compile_time);
    channel.report(&Report::Started)?;
    let start = Instant::now();
    let on_checked = || {
        limit_memory(job.memory_while_running());
        set_timer(job.time_for_top_level());
        // If this fails, so does the next report.
        let _ = channel.report(&Report::Checked);
    };
    let (candidate, summary) = match load(job, interface, inheritance.session, programs, on_checked)
    {
        Ok(loaded) => loaded,
        Err(rejection) => channel.end(&Report::Rejected(rejection)),
    };
    channel.report(&Report::Ready(summary))?;

    let mut responder =
        Responder { channel, job, interface, candidate, start_time: start.elapsed() };
    while let Some(request) = channel.receive()? {
        responder.answer(Reader(&request))?;
    }
    Ok(())
}

/// Checks the file, calls `on_checked`, and runs any top-level code.
fn load(
    job: &Job,
    interface: &Interface,
    session: Option<Session>,
    programs: fn(&str) -> Option<Box<dyn Runner>>,
    on_checked: impl FnOnce(),
) -> Result<(Box<dyn Candidate>, Summary), Rejection> {
    let source = Source::new(&job.name, job.text.as_str());
    let candidate: Box<dyn Candidate> = match &job.kind {
        Kind::Nml => {
            let session = session.unwrap_or_else(Session::strict);
            let (program, summary) =
                nml::Program::start(session, &source, interface.clone(), job.limits, on_checked)?;
            return Ok((Box::new(program), summary));
        }
        Kind::Rabbit(questions) => {
            Box::new(rabbit::Analysis::start(source, questions, job.limits)?)
        }
        Kind::Program { language, .. } => {
            let unknown = || GraderFault(format!("there is no language `{language}`"));
            let runner = programs(language).ok_or_else(unknown)?;
            runner.prepare(&job.name, job.text.as_bytes(), interface, &job.limits)?.submission
        }
    };
    on_checked();
    Ok((candidate, Summary::default()))
}

impl Responder<'_> {
    /// Sends each reply as soon as it is known, so that the grader can tell in which call we died.
    fn answer(&mut self, mut request: Reader) -> Fallible<()> {
        const GARBLED: &str = "a request does not fit the interface";
        let mut how = protocol::read_conditions(&mut request).ok_or(GARBLED)?;
        while !request.0.is_empty() {
            let call = request.call(self.interface).ok_or(GARBLED)?;
            set_timer(protocol::time_limit(how.time).saturating_add(3 * self.start_time));
            match self.reply(&call, how) {
                Ok(Ok(message)) => self.channel.send(&message)?,
                Ok(Err(crash)) => return Ok(self.channel.report(&Report::Stopped(crash))?),
                Err(fault) => self.channel.end(&Report::Rejected(fault.into())),
            }
            how.is_fresh = false;
        }
        Ok(())
    }

    /// The message that answers a call, unless the call crashes.
    fn reply(
        &mut self,
        call: &Call,
        how: Conditions,
    ) -> Result<Result<Vec<u8>, Crash>, GraderFault> {
        let mut answers = self.candidate.ask_under(&[call], how)?;
        let (time, ty) = (answers.time, &wire::callee(self.interface, call)?.result);
        let message = match answers.replies.pop() {
            Some(Reply::Value { value, output }) => {
                protocol::value((&value, &output, time), self.interface, ty)
            }
            Some(Reply::Raised { name, text }) => {
                protocol::report(&Report::Raised { name, text, time }).ok()
            }
            Some(Reply::Crashed(crash)) => return Ok(Err(crash)),
            None => None,
        };
        let message = message.ok_or_else(|| wire::misfit(call))?;
        Ok(match message.len() <= LargeResults::room(&self.job.limits) {
            true => Ok(message),
            false => Err(Crash::TooLarge),
        })
    }
}
