//! Asking the reference solution, which one whole class shares.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use plkit_term::{Call, Candidate, Conditions, Crash, GraderFault, Reply};
use rustc_hash::FxHashMap;

/// The reference gets this part of a test's time, so that a slower solution still has enough.
const HASTE: u32 = 10;
/// How many replies are remembered. Shrinking asks much the same for every student.
const REMEMBERED: usize = 50_000;
/// Crashes are slow, so the making of tests gives up after so many.
const MOST_CRASHES: usize = 150;

pub(super) struct Reference {
    state: Mutex<State>,
    time: Duration,
}

struct State {
    candidate: Box<dyn Candidate + Send>,
    replies: FxHashMap<Call, Reply>,
    /// The calls that it has crashed on, while the tests are being made.
    crashes: Option<Vec<Call>>,
    /// Overflows are slow, so after the first one it gets a short stack.
    has_overflowed: bool,
    fault: Option<GraderFault>,
}

impl Reference {
    pub(super) fn new(candidate: Box<dyn Candidate + Send>, test_time: Duration) -> Reference {
        let state = State {
            candidate,
            replies: FxHashMap::default(),
            crashes: Some(Vec::new()),
            has_overflowed: false,
            fault: None,
        };
        Reference { state: Mutex::new(state), time: test_time / HASTE }
    }

    /// Its reply to a call that may lie outside the domain, where it need not end.
    pub(super) fn try_call(&self, call: &Call) -> Reply {
        let mut how = Conditions::new(self.time);
        how.has_short_stack = self.state().has_overflowed;
        self.ask(call, how)
    }

    /// Its reply to a call on which a student's score depends, so that it gets ample time.
    pub(super) fn consult(&self, call: &Call) -> Reply {
        self.ask(call, Conditions::new(self.time * HASTE * HASTE))
    }

    fn ask(&self, call: &Call, how: Conditions) -> Reply {
        let mut state = self.state();
        if let Some(reply) = state.replies.get(call) {
            return reply.clone();
        }
        if state.fault.is_some() || state.has_given_up() {
            return Reply::Crashed(Crash::Timeout);
        }
        let replies = state.candidate.ask_under(&[call], how).map(|answers| answers.replies);
        let replies = replies.map_err(|fault| state.fault = Some(fault)).unwrap_or_default();
        let reply = replies.into_iter().next().unwrap_or(Reply::Crashed(Crash::Timeout));
        state.has_overflowed |= reply == Reply::Crashed(Crash::StackOverflow);
        if let (Reply::Crashed(crash), Some(crashes)) = (&reply, &mut state.crashes)
            && *crash != Crash::TooLarge
        {
            crashes.push(call.clone());
        }
        if state.replies.len() >= REMEMBERED {
            state.replies.clear();
        }
        state.replies.insert(call.clone(), reply.clone());
        reply
    }

    /// The calls that it crashed on, if they were too many to go on.
    pub(super) fn given_up_on(&self) -> Option<Vec<Call>> {
        let state = self.state();
        state.crashes.clone().filter(|_| state.has_given_up())
    }

    /// Says that the tests are made. From now on it never gives up.
    pub(super) fn settle(&self) {
        self.state().crashes = None;
    }

    /// Why it cannot be asked any more. No verdict stands after that.
    pub(super) fn fault(&self) -> Option<GraderFault> {
        self.state().fault.clone()
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn has_given_up(&self) -> bool {
        self.crashes.as_ref().is_some_and(|crashes| crashes.len() >= MOST_CRASHES)
    }
}
