//! What the grader and a child of its own say to each other.
//!
//! The grader sends a [`Job`], and then requests. Calls and values travel as in `wire`, since
//! there are many. All else is JSON.

use std::time::Duration;

use plkit_term::{Call, Conditions, Crash, GraderFault, Interface, Reply, Term, Type};
use serde::{Deserialize, Serialize};

use super::interface::InterfaceText;
use crate::sandbox::Settings;
use crate::served::unreachable;
use crate::session::{Session, garbled};
use crate::wire::{Reader, Writer, misfit};
use crate::{Limits, Rejection};

// The kinds of message from a child.
const VALUE: i64 = 0;
const REPORT: i64 = 1;

/// The memory that plkit itself needs in a child: its data, its first stack, and the part of
/// the allocator's last block that is not in use.
const OWN_MEMORY: u64 = 48 << 20;
/// Room for nML's stack, whose vectors reserve up to three times what they hold.
const RESERVED_STACK: u64 = 128 << 20;

/// A file for a child to run.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Job {
    pub(super) kind: Kind,
    pub(super) name: String,
    pub(super) text: String,
    pub(super) interface: InterfaceText,
    #[serde(with = "LimitsForm")]
    pub(super) limits: Limits,
    pub(super) sandbox: Settings,
}

/// What a file is.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Kind {
    Nml,
    Rabbit(crate::rabbit::Questions),
    Program { language: String, runs_on_nml: bool },
}

/// What is known of a file that has started.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Summary {
    /// For each function of the interface, the index of the way in which it is called.
    pub(crate) ways: Vec<usize>,
    pub(crate) integers: Vec<i64>,
    pub(crate) strings: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

/// What a child sends.
pub(super) enum Message {
    /// A call has returned. [`read_value`] reads these bytes.
    Value(Vec<u8>),
    Report(Report),
}

#[derive(Serialize, Deserialize)]
pub(super) enum Report {
    /// The child is about to look at the file.
    Started,
    /// The file is well formed, and its code is about to run.
    Checked,
    Ready(Summary),
    /// The file cannot be examined, or the grader has failed. The child ends.
    Rejected(#[serde(with = "RejectionForm")] Rejection),
    Raised {
        name: String,
        text: String,
        time: Duration,
    },
    /// A call has crashed. The child skips the rest of the request, and waits for the next.
    Stopped(#[serde(with = "CrashForm")] Crash),
    /// The child itself has crashed.
    Died(#[serde(with = "CrashForm")] Crash),
}

impl Job {
    /// The bytes that the kernel lets the child have, until the file is checked.
    pub(super) fn memory_while_checking(&self) -> u64 {
        self.limits.memory.saturating_add(OWN_MEMORY)
    }

    /// The same afterwards. nML's machine keeps to the limit by its own count, but the kernel
    /// also counts what the machine reserves and never touches.
    pub(super) fn memory_while_running(&self) -> u64 {
        let memory = self.limits.memory;
        match self.kind {
            Kind::Program { runs_on_nml: false, .. } => self.memory_while_checking(),
            _ => memory.saturating_add(memory / 2 + RESERVED_STACK),
        }
    }

    /// The processor time for top-level code. Each skipped item has the file checked again.
    pub(super) fn time_for_top_level(&self) -> Duration {
        let Limits { start_time, compile_time, .. } = self.limits;
        time_limit(start_time).saturating_add(compile_time.saturating_mul(3))
    }
}

/// The processor time after which the kernel ends work that was given the steps of `time`.
///
/// It is so far beyond them that even on a slow machine the steps run out first.
pub(super) fn time_limit(time: Duration) -> Duration {
    time.saturating_mul(20).saturating_add(Duration::from_secs(2))
}

pub(super) fn job(job: &Job) -> Result<Vec<u8>, GraderFault> {
    let mut writer = Writer::new();
    writer.raw(&serde_json::to_vec(job).map_err(|error| unreachable(error.into()))?);
    Ok(writer.finish())
}

pub(super) fn request(
    interface: &Interface,
    calls: &[&Call],
    how: Conditions,
) -> Result<Vec<u8>, GraderFault> {
    let mut writer = Writer::new();
    writer.number(nanoseconds(how.time));
    writer.number(how.is_fresh.into());
    writer.number(how.has_short_stack.into());
    calls.iter().try_for_each(|call| writer.call(interface, call).ok_or_else(|| misfit(call)))?;
    Ok(writer.finish())
}

/// The conditions at the start of a request. Its calls follow them.
pub(super) fn read_conditions(reader: &mut Reader) -> Option<Conditions> {
    let mut how = Conditions::new(read_time(reader)?);
    (how.is_fresh, how.has_short_stack) = (reader.number()? != 0, reader.number()? != 0);
    Some(how)
}

/// The message for a result, if it is of this type.
pub(super) fn value(
    (value, output, time): (&Term, &str, Duration),
    interface: &Interface,
    ty: &Type,
) -> Option<Vec<u8>> {
    let mut writer = header(VALUE);
    writer.number(nanoseconds(time));
    writer.string(output);
    writer.term(interface, value, ty)?;
    Some(writer.finish())
}

pub(super) fn read_value(
    body: &[u8],
    interface: &Interface,
    ty: &Type,
) -> Option<(Reply, Duration)> {
    let mut reader = Reader(body);
    let (time, output) = (read_time(&mut reader)?, reader.string()?);
    Some((Reply::Value { value: reader.term(interface, ty, 0)?, output }, time))
}

pub(super) fn report(report: &Report) -> serde_json::Result<Vec<u8>> {
    let mut writer = header(REPORT);
    writer.raw(&serde_json::to_vec(report)?);
    Ok(writer.finish())
}

/// The next message of a child that may use `time` until then. Its death counts as a report.
pub(super) fn receive(session: &mut Session, time: Duration) -> Result<Message, GraderFault> {
    let report = match session.message(time).map_err(unreachable)? {
        Ok((VALUE, body)) => return Ok(Message::Value(body)),
        Ok((_, body)) => serde_json::from_slice(&body).unwrap_or_else(|_| Report::Died(garbled())),
        Err(crash) => Report::Died(crash),
    };
    Ok(Message::Report(report))
}

/// The start of a message as `session` reads it: its kind, and no bytes on standard output.
fn header(kind: i64) -> Writer {
    let mut writer = Writer::new();
    writer.number(kind);
    writer.number(0);
    writer
}

fn nanoseconds(time: Duration) -> i64 {
    time.as_nanos().try_into().unwrap_or(i64::MAX)
}

fn read_time(reader: &mut Reader) -> Option<Duration> {
    reader.number()?.try_into().ok().map(Duration::from_nanos)
}

// Copies of types that do not know serde, from which it derives their form.

#[derive(Serialize, Deserialize)]
#[serde(remote = "Limits")]
struct LimitsForm {
    compile_time: Duration,
    start_time: Duration,
    memory: u64,
    output: usize,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Rejection")]
enum RejectionForm {
    DoesNotCompile(String),
    Mismatch(String),
    Fault(#[serde(with = "FaultForm")] GraderFault),
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "GraderFault")]
struct FaultForm(String);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Crash")]
enum CrashForm {
    Timeout,
    StackOverflow,
    OutOfMemory,
    TooMuchOutput,
    TooLarge,
    Ended(String),
}
