//! How much of the grader's time one submission may take.
//!
//! Crashes are counted, and calls that end are measured in processor time. Neither depends on how
//! busy the machine is.

use std::time::Duration;

use plkit_base::Name;
use plkit_term::{Conditions, Crash};
use rustc_hash::FxHashMap;

/// The allowance for crashes in the suite's tests. Shrinking gets the same again.
const CRASHES: usize = 120;
/// What a crash costs of that allowance when it is slow, as a time-out is. Any other costs 1.
const SLOW_CRASH: usize = 6;
/// The time for slow wrong answers, in units of one test's time. Shrinking gets the same again.
const SLOW_FAILURES: u32 = 3;
/// A wrong answer is slow if it takes more than this part of a test's time.
const SLOW: u32 = 50;
/// After a function has run out of time, its further tests get this part of a test's time.
pub(super) const REDUCED: u32 = 10;
/// How often a submission is started again in order to explain its failures.
const RESTARTS: usize = 200;

pub(super) struct Budget {
    /// The processor time for one test.
    pub(super) time: Duration,
    crashes: usize,
    slow_failures: Duration,
    restarts: usize,
    /// The limits of each function that has crashed.
    reduced: FxHashMap<Name, Conditions>,
}

impl Budget {
    pub(super) fn new(time: Duration) -> Budget {
        let (slow_failures, reduced) = (time * SLOW_FAILURES, FxHashMap::default());
        Budget { time, crashes: CRASHES, slow_failures, restarts: RESTARTS, reduced }
    }

    /// Gives the whole allowance again. Reduced limits stay reduced.
    pub(super) fn renew(&mut self) {
        *self = Budget { reduced: std::mem::take(&mut self.reduced), ..Budget::new(self.time) };
    }

    pub(super) fn is_spent(&self) -> bool {
        self.crashes == 0 || self.slow_failures.is_zero() || self.restarts == 0
    }

    /// The limits that the assignment promises.
    pub(super) fn full(&self) -> Conditions {
        Conditions::new(self.time)
    }

    /// The limits for the next call of a function.
    pub(super) fn conditions(&self, function: Name) -> Conditions {
        self.reduced.get(&function).copied().unwrap_or(self.full())
    }

    pub(super) fn charge_crash(&mut self, crash: &Crash) {
        self.crashes = self.crashes.saturating_sub(if is_slow(crash) { SLOW_CRASH } else { 1 });
    }

    /// Makes further crashes of this kind quicker, in a function that is now known to be faulty.
    pub(super) fn reduce(&mut self, function: Name, crash: &Crash) {
        let mut conditions = self.conditions(function);
        if is_slow(crash) {
            (conditions.time, conditions.may_sleep) = (self.time / REDUCED, false);
        }
        conditions.has_short_stack |= *crash == Crash::StackOverflow;
        self.reduced.insert(function, conditions);
    }

    /// Charges for some wrong answers that took `time` together, and says whether they were slow.
    pub(super) fn charge_failures(&mut self, count: usize, time: Duration) -> bool {
        let is_slow = count > 0 && time > self.time / SLOW * count as u32;
        if is_slow {
            self.slow_failures = self.slow_failures.saturating_sub(time);
        }
        is_slow
    }

    pub(super) fn charge_restart(&mut self) {
        self.restarts = self.restarts.saturating_sub(1);
    }
}

fn is_slow(crash: &Crash) -> bool {
    matches!(crash, Crash::Timeout | Crash::OutOfMemory | Crash::TooMuchOutput)
}
