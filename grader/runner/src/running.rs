//! The process groups that are running, so that a program which is told to end can end them first.

use std::sync::{Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard};

use rustix::io::retry_on_intr;
use rustix::process::{Pid, Signal, WaitOptions, kill_process, kill_process_group, waitpid};

/// Shared by the threads that start or end a process, and taken for good by [`end_all_processes`].
static GATE: RwLock<()> = RwLock::new(());
static GROUPS: Mutex<Vec<Pid>> = Mutex::new(Vec::new());

/// The right to start or end a process.
pub(crate) struct Permit {
    _gate: RwLockReadGuard<'static, ()>,
}

impl Permit {
    /// Never returns once [`end_all_processes`] has begun.
    pub(crate) fn wait() -> Permit {
        Permit { _gate: GATE.read().unwrap_or_else(PoisonError::into_inner) }
    }

    pub(crate) fn add(&self, group: Pid) {
        groups().push(group);
    }

    pub(crate) fn remove(&self, group: Pid) {
        groups().retain(|&other| other != group);
    }
}

fn groups() -> MutexGuard<'static, Vec<Pid>> {
    GROUPS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Kills every compiler and submission, for a program that is about to exit.
///
/// From then on, a thread that would start one or ask how one ended waits for ever. So no such
/// death is taken for a crash, and stored as a student's result.
pub fn end_all_processes() {
    std::mem::forget(GATE.write());
    for leader in groups().drain(..) {
        // These fail only if nothing is left to end. The second is for a leader that left its group.
        let _ = kill_process_group(leader, Signal::KILL);
        let _ = kill_process(leader, Signal::KILL);
        let _ = retry_on_intr(|| waitpid(Some(leader), WaitOptions::empty()));
    }
}
