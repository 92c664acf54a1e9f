//! A submission that runs as a process, which is started again after each crash.

use std::io;
use std::time::{Duration, Instant};

use plkit_base::abbreviate;
use plkit_term::{Answers, Call, Conditions, Crash, GraderFault, Reply};

use crate::Limits;
use crate::session::{FailedStart, Session};

/// What is kept from one request to the next.
#[derive(Default)]
pub(crate) struct Line {
    pub(crate) session: Option<Session>,
    /// Whether the process was started with a short stack.
    pub(crate) has_short_stack: bool,
    large_results: LargeResults,
}

/// The bytes of a submission's large results so far.
///
/// The grader keeps every result, so a thousand large ones would exhaust its own memory.
#[derive(Default)]
pub(crate) struct LargeResults(usize);

impl LargeResults {
    /// A result of at most so many bytes is not counted.
    const SMALL: usize = 64 << 10;

    /// The most that they may add up to. As terms they take about twice as much.
    pub(crate) fn room(limits: &Limits) -> usize {
        (limits.memory / 2).try_into().unwrap_or(usize::MAX)
    }

    /// Counts a result of so many bytes, unless there is no room for it.
    pub(crate) fn admit(&mut self, bytes: usize, limits: &Limits) -> bool {
        let sum = self.0.saturating_add(if bytes > LargeResults::SMALL { bytes } else { 0 });
        let fits = sum <= LargeResults::room(limits);
        if fits {
            self.0 = sum;
        }
        fits
    }
}

/// What differs between the languages whose submissions are processes.
pub(crate) trait Served {
    /// Whether `launch` heeds [`Line::has_short_stack`].
    const CAN_SHORTEN_STACK: bool = false;

    fn line(&mut self) -> &mut Line;

    fn limits(&self) -> Limits;

    fn launch(&self, limits: &Limits) -> Result<Result<Session, FailedStart>, GraderFault>;

    /// The reply to `calls[index]`. It is asked for each index in turn.
    fn reply(
        &self,
        session: &mut Session,
        calls: &[&Call],
        index: usize,
        time: Duration,
    ) -> Result<Reply, GraderFault>;

    /// Whether the process can go on after this crash.
    fn survives(&self, _: &Crash) -> bool {
        false
    }

    /// Fails if it is the machine's fault that a process which once started no longer does.
    fn check_machine(&self) -> Result<(), GraderFault> {
        Ok(())
    }

    /// Does what [`plkit_term::Candidate::ask_under`] promises.
    fn answer(&mut self, calls: &[&Call], how: Conditions) -> Result<Answers, GraderFault> {
        if calls.is_empty() {
            return Ok(Answers::new(Vec::new(), Duration::ZERO));
        }
        let mut session = match self.session(how)? {
            Ok(session) => session,
            Err(FailedStart { cause, .. }) => {
                self.check_machine()?;
                let how = format!("{} when it is started again", deed(&cause));
                return Ok(Answers::new(vec![Reply::Crashed(Crash::Ended(how))], Duration::ZERO));
            }
        };
        session.may_sleep = how.may_sleep;
        let limits = self.limits();
        let mut answers = Answers::new(Vec::with_capacity(calls.len()), Duration::ZERO);
        for index in 0..calls.len() {
            let start = Instant::now();
            let mut reply = self.reply(&mut session, calls, index, how.time)?;
            if !self.line().large_results.admit(session.last_length, &limits) {
                reply = Reply::Crashed(Crash::TooLarge);
            }
            let time = session.processor_time_since(start);
            if let Reply::Crashed(crash) = &reply {
                self.line().session = self.survives(crash).then_some(session);
                answers.replies.push(reply);
                return Ok(answers);
            }
            answers.replies.push(reply);
            answers.time += time;
        }
        self.line().session = Some(session);
        Ok(answers)
    }

    /// The running process if it suits the conditions, or else a new one.
    fn session(&mut self, how: Conditions) -> Result<Result<Session, FailedStart>, GraderFault> {
        let has_short_stack = how.has_short_stack && Self::CAN_SHORTEN_STACK;
        let line = self.line();
        let suits = !how.is_fresh && line.has_short_stack == has_short_stack;
        line.has_short_stack = has_short_stack;
        if let Some(running) = line.session.take().filter(|it| suits && it.is_usable()) {
            return Ok(Ok(running));
        }
        // Top-level code that once ended just in time must not fail now by chance.
        let mut limits = self.limits();
        limits.start_time = limits.start_time.saturating_mul(3);
        self.launch(&limits)
    }
}

/// What top-level code did, worded to follow its subject.
pub(crate) fn deed(cause: &Reply) -> String {
    match cause {
        Reply::Raised { name, .. } if name == "End_of_file" => "reads input".to_owned(),
        Reply::Raised { text, .. } => format!("raises {}", abbreviate(text, 200)),
        Reply::Crashed(Crash::Timeout) => "runs out of time".to_owned(),
        Reply::Crashed(Crash::StackOverflow) => "overflows the stack".to_owned(),
        Reply::Crashed(Crash::OutOfMemory) => "runs out of memory".to_owned(),
        Reply::Crashed(Crash::TooMuchOutput) => "prints too much".to_owned(),
        Reply::Crashed(Crash::Ended(how)) => how.clone(),
        Reply::Crashed(Crash::TooLarge) | Reply::Value { .. } => "fails".to_owned(),
    }
}

pub(crate) fn unreachable(error: io::Error) -> GraderFault {
    GraderFault(format!("cannot run the submission: {error}"))
}
