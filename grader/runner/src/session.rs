//! The conversation with one process of a compiled submission.
//!
//! Requests and answers pass through a socket, so nothing that it prints is taken for an answer.
//! Each answer tells how many bytes were printed since the last, which lets us cut standard
//! output into calls while the process runs ahead. The process times itself: it sets a timer on
//! processor time before each call, and that timer's signal kills it.
//!
//! A process that can do neither is given one call at a time, and is timed from outside.

use std::io::{self, Read, Write};
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::process::Command;
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use plkit_term::{Crash, Interface, Reply, Type};
use rustix::process::Signal;

use crate::Limits;
use crate::process::{self, Confinement, Process};
use crate::stopwatch::{Stopwatch, TimeMeter};
use crate::stream::{Patience, Stream};
use crate::wire::{self, Reader};

// The kinds of message from a submission.
const REACHED: i64 = 0;
const READY: i64 = 1;
const VALUE: i64 = 2;
const RAISED: i64 = 3;
const STACK_OVERFLOW: i64 = 4;
const OUT_OF_MEMORY: i64 = 5;
const TOO_LARGE: i64 = 6;

/// The longest message of a compiled submission, which gives up on a result well before this.
const MESSAGE: usize = 4 << 20;
/// How much of one call's output is kept. No right answer comes near it.
const OUTPUT_KEPT: usize = 64 << 10;
/// How much of the end of standard error is kept, for the runtime's last words.
const ERRORS_KEPT: usize = 512;
const GRACE: Duration = Duration::from_secs(1);

/// How a process converses.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Manner {
    /// It runs ahead through a request, counts what it prints, and times itself.
    Ahead,
    /// It is sent one call at a time.
    InTurn,
    /// The same, in lines of text rather than the messages of `wire`.
    Lines,
}

/// A process that has run its top-level code and waits for requests.
pub(crate) struct Session {
    process: Process,
    requests: UnixStream,
    answers: Stream,
    output_limit: usize,
    manner: Manner,
    /// The most bytes in a message.
    pub(crate) longest_message: usize,
    /// The bytes in the message that was waited for last, or 0 if none came.
    pub(crate) last_length: usize,
    /// Whether a call may sleep or block for [`GRACE`] beyond its time limit.
    pub(crate) may_sleep: bool,
    meter: TimeMeter,
    /// The thread that the process ends with, if it has no timer that would end it.
    owner: Option<ThreadId>,
}

/// Top-level code that did not run to its end.
pub(crate) struct FailedStart {
    /// The last mark that it passed, if it was compiled with marks.
    pub(crate) reached: Option<usize>,
    /// An exception or a crash.
    pub(crate) cause: Reply,
}

struct Message {
    kind: i64,
    body: Vec<u8>,
    output: String,
}

impl Session {
    /// Starts a process that runs ahead, and waits until it is ready.
    pub(crate) fn start(
        command: Command,
        confinement: Confinement,
        limits: &Limits,
    ) -> io::Result<Result<Session, FailedStart>> {
        Session::open(command, confinement, limits, Manner::Ahead)?.ready(limits)
    }

    pub(crate) fn open(
        mut command: Command,
        confinement: Confinement,
        limits: &Limits,
        manner: Manner,
    ) -> io::Result<Session> {
        let (requests, theirs) = UnixStream::pair()?;
        command.env("PLKIT_START_TIME", wire::microseconds(limits.start_time).to_string());
        let owner = (manner != Manner::Ahead).then(|| thread::current().id());
        if owner.is_some() {
            process::tie_to_thread(&mut command);
        }
        let confinement = Confinement { channel: Some(theirs.into()), ..confinement };
        let process = Process::spawn(command, confinement)?;
        Ok(Session { owner, ..Session::with(process, requests, limits, manner)? })
    }

    /// The conversation with a running process that holds the other end of the socket.
    pub(crate) fn with(
        process: Process,
        requests: UnixStream,
        limits: &Limits,
        manner: Manner,
    ) -> io::Result<Session> {
        requests.set_write_timeout(Some(Duration::from_secs(60)))?;
        let answers = Stream::new(Some(requests.try_clone()?.into()));
        let (output_limit, may_sleep, meter) = (limits.output, true, TimeMeter::new(process.id()));
        Ok(Session {
            process,
            requests,
            answers,
            output_limit,
            manner,
            longest_message: MESSAGE,
            last_length: 0,
            may_sleep,
            meter,
            owner: None,
        })
    }

    /// The processor time to charge for a call that was waited for from `start` until now.
    pub(crate) fn processor_time_since(&mut self, start: Instant) -> Duration {
        self.meter.charge(start.elapsed())
    }

    /// Whether the process is sure to outlast a request from this thread.
    pub(crate) fn is_usable(&self) -> bool {
        self.owner.is_none_or(|owner| owner == thread::current().id())
    }

    /// Waits for the end of the top-level code.
    pub(crate) fn ready(mut self, limits: &Limits) -> io::Result<Result<Session, FailedStart>> {
        let mut reached = None;
        let mut patience = Patience::new(limits.start_time);
        let cause = loop {
            match self.receive(limits.start_time, &mut patience)? {
                Ok(Message { kind: REACHED, body, .. }) => reached = Reader(&body).size(),
                Ok(Message { kind: READY, .. }) => return Ok(Ok(self)),
                Ok(message) => break failure(&message),
                Err(crash) => break Reply::Crashed(crash),
            }
        };
        Ok(Err(FailedStart { reached, cause }))
    }

    /// Sends a request, which the process reads whole before it answers.
    pub(crate) fn send(&mut self, request: &[u8]) {
        self.process.stdout.bytes.clear();
        // This fails only if the process is gone or stuck, and the next reply will say so.
        let _ = self.requests.write_all(request);
    }

    /// Sends a line, and gives the line that answers it and what was printed meanwhile.
    pub(crate) fn exchange(
        &mut self,
        line: &str,
        time: Duration,
    ) -> io::Result<Result<(String, String), Crash>> {
        self.send(format!("{line}\n").as_bytes());
        let answer = self.receive(time, &mut Patience::new(time))?;
        Ok(answer.map(|answer| (String::from_utf8_lossy(&answer.body).into_owned(), answer.output)))
    }

    /// The end of what it has written to standard error.
    pub(crate) fn last_errors(&mut self) -> String {
        self.process.stderr.text().trim().to_owned()
    }

    /// The reply to the next call of the request, whose result has type `ty`.
    pub(crate) fn reply(
        &mut self,
        interface: &Interface,
        ty: &Type,
        time: Duration,
    ) -> io::Result<Reply> {
        Ok(match self.receive(time, &mut Patience::new(time))? {
            Ok(Message { kind: VALUE, body, output }) => {
                match Reader(&body).term(interface, ty, 0) {
                    Some(value) => Reply::Value { value, output },
                    None => Reply::Crashed(Crash::TooLarge),
                }
            }
            Ok(message) => failure(&message),
            Err(crash) => Reply::Crashed(crash),
        })
    }

    /// Whether any of the next message has been received.
    pub(crate) fn has_unread_bytes(&self) -> bool {
        !self.answers.bytes.is_empty()
    }

    /// The kind and the body of the next message, for a process that has kinds of its own.
    pub(crate) fn message(&mut self, time: Duration) -> io::Result<Result<(i64, Vec<u8>), Crash>> {
        let message = self.receive(time, &mut Patience::new(time))?;
        Ok(message.map(|message| (message.kind, message.body)))
    }

    fn receive(
        &mut self,
        time: Duration,
        patience: &mut Patience,
    ) -> io::Result<Result<Message, Crash>> {
        self.last_length = 0;
        let mut idle = Duration::ZERO;
        let grace = if self.may_sleep { GRACE } else { Duration::ZERO };
        let mut watch = (self.manner != Manner::Ahead).then(|| Stopwatch::start(self.process.id()));
        loop {
            match self.next_length() {
                Err(crash) => return Ok(Err(crash)),
                Ok(Some(length)) if self.answers.bytes.len() >= length => return self.take(length),
                _ if self.answers.is_closed() => return self.cause_of_death().map(Err),
                _ if patience.is_spent() || idle > time.saturating_add(grace) => {
                    return Ok(Err(Crash::Timeout));
                }
                _ if watch.as_ref().is_some_and(|watch| watch.used > time) => {
                    return Ok(Err(Crash::Timeout));
                }
                _ => {}
            }
            let Process { stdout, stderr, .. } = &mut self.process;
            // With no answer on its way, all that is unclaimed comes from the current call.
            if stdout.bytes.len() > self.output_limit {
                if self.answers.read_now()? {
                    continue;
                }
                return Ok(Err(Crash::TooMuchOutput));
            }
            let silence = patience.wait(&mut [&mut self.answers, stdout, stderr])?;
            stderr.bytes.drain(..stderr.bytes.len().saturating_sub(ERRORS_KEPT));
            watch.iter_mut().for_each(Stopwatch::update);
            let is_idle = || watch.as_ref().map_or_else(|| self.process.is_idle(), |it| it.is_idle);
            // A process that has just answered looks idle too, so its answer is looked for first.
            if let Some(silence) = silence.filter(|_| is_idle())
                && !self.answers.read_now()?
            {
                idle += silence;
            }
        }
    }

    /// The length of the next message, if enough of it has come to tell.
    fn next_length(&self) -> Result<Option<usize>, Crash> {
        let bytes = &self.answers.bytes;
        if self.manner == Manner::Lines {
            let length = bytes.iter().position(|&byte| byte == b'\n').map(|end| end + 1);
            return if bytes.len() > self.longest_message {
                Err(Crash::TooLarge)
            } else {
                Ok(length)
            };
        }
        let header: Vec<u8> = bytes.iter().take(8).copied().collect();
        match Reader(&header).number().map(|length| length as usize) {
            Some(length) if !(16..=self.longest_message).contains(&length) => Err(garbled()),
            length => Ok(length.map(|length| 8 + length)),
        }
    }

    /// Removes a whole message from the socket's bytes, and its share of standard output.
    fn take(&mut self, length: usize) -> io::Result<Result<Message, Crash>> {
        self.last_length = length;
        let mut bytes = vec![0; length];
        self.answers.bytes.read_exact(&mut bytes)?;
        let mut reader = Reader(&bytes);
        let (mut kind, mut printed) = (VALUE, 0);
        if self.manner != Manner::Lines {
            reader.number();
            (kind, printed) = (reader.number().unwrap_or(-1), reader.size().unwrap_or(0));
        }
        // It flushed before it answered, so there is nothing to wait for.
        let stdout = &mut self.process.stdout;
        if self.manner != Manner::Ahead {
            while stdout.bytes.len() <= self.output_limit && stdout.read_now()? {}
            printed = stdout.bytes.len();
        }
        if printed > self.output_limit {
            return Ok(Err(Crash::TooMuchOutput));
        }
        while stdout.bytes.len() < printed && stdout.read_now()? {}
        let claimed = stdout.bytes.drain(..printed.min(stdout.bytes.len()));
        let output: Vec<u8> = claimed.take(OUTPUT_KEPT).collect();
        let output = String::from_utf8_lossy(&output).into_owned();
        Ok(Ok(Message { kind, body: reader.0.to_vec(), output }))
    }

    fn cause_of_death(&mut self) -> io::Result<Crash> {
        let status = self.process.end()?;
        // A pipe holds four reads' worth; a process that left the group might write for ever.
        for _ in 0..4 {
            self.process.stderr.read_now()?;
        }
        let errors = self.process.stderr.text().to_lowercase();
        let last_words = errors.rsplit_once("fatal error").map_or("", |(_, words)| words);
        let signal = status.signal().and_then(Signal::from_named_raw);
        Ok(match (signal, status.code()) {
            (Some(Signal::PROF), _) => Crash::Timeout,
            (Some(Signal::XFSZ), _) => Crash::TooMuchOutput,
            _ if last_words.contains("memory") || last_words.contains("alloc") => {
                Crash::OutOfMemory
            }
            (Some(Signal::ABORT), _) if errors.contains("memory allocation of") => {
                Crash::OutOfMemory
            }
            (_, Some(code)) => Crash::Ended(format!("exits with status {code}")),
            (Some(Signal::SEGV), _) => segmentation_fault(),
            _ => Crash::Ended(format!("is killed by signal {}", status.signal().unwrap_or(0))),
        })
    }
}

/// What a message that holds no value says.
fn failure(message: &Message) -> Reply {
    let mut body = Reader(&message.body);
    Reply::Crashed(match (message.kind, body.string(), body.string()) {
        (RAISED, Some(name), Some(text)) => return Reply::Raised { name, text },
        (STACK_OVERFLOW, ..) => Crash::StackOverflow,
        (OUT_OF_MEMORY, ..) => Crash::OutOfMemory,
        (TOO_LARGE, ..) => Crash::TooLarge,
        _ => garbled(),
    })
}

pub(crate) fn segmentation_fault() -> Crash {
    Crash::Ended("ends in a segmentation fault".to_owned())
}

pub(crate) fn garbled() -> Crash {
    Crash::Ended("writes over the grader's connection".to_owned())
}
