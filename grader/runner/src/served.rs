//! A submission that runs as a process, which is started again after each crash.

use std::io;
use std::time::Duration;

use plkit_base::abbreviate;
use plkit_term::{Call, Crash, GraderFault, Reply};

use crate::Limits;
use crate::session::{FailedStart, Session};

/// What is kept from one request to the next.
#[derive(Default)]
pub(crate) struct Line {
    pub(crate) session: Option<Session>,
    /// Whether a call has run out of time, which shows that the submission is faulty.
    has_timed_out: bool,
}

/// What differs between the languages whose submissions are processes.
pub(crate) trait Served {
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
    fn survives(&mut self, _: &Crash) -> bool {
        false
    }

    /// Fails if it is the machine's fault that a process which once started no longer does.
    fn check_machine(&self) -> Result<(), GraderFault> {
        Ok(())
    }

    /// Does what [`plkit_term::Candidate::ask`] promises.
    fn answer(&mut self, calls: &[&Call], time: Duration) -> Result<Vec<Reply>, GraderFault> {
        if calls.is_empty() {
            return Ok(Vec::new());
        }
        // Top-level code that once ended just in time must not fail now by chance.
        let mut limits = self.limits();
        limits.start_time = limits.start_time.saturating_mul(3);
        let running = self.line().session.take().filter(Session::is_usable);
        let mut session = match running.map_or_else(|| self.launch(&limits), |it| Ok(Ok(it)))? {
            Ok(session) => session,
            Err(FailedStart { cause, .. }) => {
                self.check_machine()?;
                let how = format!("{} when it is started again", deed(&cause));
                return Ok(vec![Reply::Crashed(Crash::Ended(how))]);
            }
        };
        if self.line().has_timed_out {
            session.grace = Duration::ZERO;
        }
        let mut replies = Vec::with_capacity(calls.len());
        for index in 0..calls.len() {
            replies.push(self.reply(&mut session, calls, index, time)?);
            if let Some(Reply::Crashed(crash)) = replies.last() {
                self.line().has_timed_out |= *crash == Crash::Timeout;
                self.line().session = self.survives(crash).then_some(session);
                return Ok(replies);
            }
        }
        self.line().session = Some(session);
        Ok(replies)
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
