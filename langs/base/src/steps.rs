//! The count of steps that runs have taken, by which a host tells what a run has cost.

use std::cell::Cell;

thread_local! {
    static STEPS: Cell<u64> = const { Cell::new(0) };
}

/// Does the work, and gives the steps that runs of any language took during it, on this thread.
pub fn count_steps<T>(work: impl FnOnce() -> T) -> (T, u64) {
    let before = STEPS.get();
    let result = work();
    (result, STEPS.get().wrapping_sub(before))
}

/// Adds to that count. A [`Meter`](crate::Meter) does so itself when it is dropped.
#[inline]
pub fn record_steps(steps: u64) {
    STEPS.set(STEPS.get().wrapping_add(steps));
}
