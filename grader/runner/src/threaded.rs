//! A submission in one of our own languages that runs inside this process.
//!
//! It gets a thread of its own, because an nML session cannot move between threads.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::Duration;

use plkit_term::{Answers, Call, Candidate, Conditions, GraderFault, Reply};

use crate::Rejection;

/// Passes calls to the thread, which ends when this is dropped.
pub(crate) struct Threaded {
    requests: Sender<(Vec<Call>, Conditions)>,
    answers: Receiver<Result<Answers, GraderFault>>,
}

impl Threaded {
    /// Runs `load` on a new thread. Its candidate stays there, and the rest comes back.
    pub(crate) fn start<C: Candidate, T: Send + 'static>(
        load: impl FnOnce() -> Result<(C, T), Rejection> + Send + 'static,
    ) -> Result<(Threaded, T), Rejection> {
        let (report, reported) = mpsc::channel();
        let ((requests, inbox), (outbox, answers)) = (mpsc::channel(), mpsc::channel());
        let threaded = Threaded { requests, answers };
        let serve = move || match load() {
            Err(rejection) => drop(report.send(Err(rejection))),
            Ok((mut candidate, rest)) => {
                drop(report.send(Ok(rest)));
                for (calls, how) in inbox {
                    drop(outbox.send(candidate.ask_under(&Vec::from_iter(&calls), how)));
                }
            }
        };
        thread::Builder::new().stack_size(8 << 20).spawn(serve).map_err(lost)?;
        Ok((threaded, reported.recv().map_err(lost)??))
    }
}

fn lost(error: impl std::fmt::Display) -> GraderFault {
    GraderFault(format!("cannot run the submission: {error}"))
}

impl Candidate for Threaded {
    fn ask(&mut self, calls: &[&Call], time: Duration) -> Result<Vec<Reply>, GraderFault> {
        Ok(self.ask_under(calls, Conditions::new(time))?.replies)
    }

    fn ask_under(&mut self, calls: &[&Call], how: Conditions) -> Result<Answers, GraderFault> {
        let calls = calls.iter().map(|&call| call.clone()).collect();
        self.requests.send((calls, how)).map_err(lost)?;
        self.answers.recv().map_err(lost)?
    }
}
