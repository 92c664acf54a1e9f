//! What a child asks of the kernel about its own memory, time and descriptors.

#![allow(unsafe_code)]

use std::time::Duration;

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

/// Moves the limit on memory, below the ceiling that was set at the start.
pub(super) fn limit_memory(bytes: u64) {
    let maximum = getrlimit(Resource::Data).maximum;
    let current = Some(bytes.min(maximum.unwrap_or(u64::MAX)));
    // Only Linux enforces this limit, and other systems may refuse it.
    let _ = setrlimit(Resource::Data, Rlimit { current, maximum });
}

/// Has the kernel kill this process after so much more processor time. `session` knows the signal.
pub(super) fn set_timer(time: Duration) {
    let tv_sec = time.as_secs().min(1 << 24) as _;
    let timer = libc::itimerval {
        it_interval: libc::timeval { tv_sec: 0, tv_usec: 0 },
        it_value: libc::timeval { tv_sec, tv_usec: time.subsec_micros().max(1) as _ },
    };
    // SAFETY: the call only reads the structure. If it fails, the limit on wall time remains.
    unsafe { libc::setitimer(libc::ITIMER_PROF, &timer, std::ptr::null_mut()) };
}

/// Asks for huge pages where the heap is about to grow. A fork server fills this much at its start,
/// and with small pages the faults would take as long as all the rest of that start.
#[cfg(target_os = "linux")]
pub(super) fn prefer_huge_pages() {
    const HUGE_PAGE: usize = 2 << 20;
    const FILLED_AT_START: usize = 14 << 20;
    let in_heap = Box::new(0_u8);
    let start = (&raw const *in_heap).addr().next_multiple_of(HUGE_PAGE);
    // SAFETY: both calls are hints, which change the contents of no memory and may fail.
    unsafe {
        libc::prctl(libc::PR_SET_THP_DISABLE, 0_usize, 0_usize, 0_usize, 0_usize);
        libc::madvise(start as *mut _, FILLED_AT_START, libc::MADV_HUGEPAGE);
    }
}

/// Closes what the grader itself inherited. A child runs no new program, so nothing else would.
#[cfg(target_os = "linux")]
pub(super) fn close_inherited() {
    // SAFETY: the process has only just begun, so nothing in it owns these descriptors.
    unsafe { libc::syscall(libc::SYS_close_range, 3, i32::MAX, 0) };
}
