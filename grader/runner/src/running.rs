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

/// Kills a group, and its leader even if that has left it.
pub(crate) fn kill_group(leader: Pid) {
    // These fail only if there is nothing left to kill.
    let _ = kill_process_group(leader, Signal::KILL);
    let _ = kill_process(leader, Signal::KILL);
}

/// Kills every compiler and submission, for a program that is about to exit.
///
/// From then on, a thread that would start one or ask how one ended waits for ever. So no such
/// death is taken for a crash, and stored as a student's result.
pub fn end_all_processes() {
    std::mem::forget(GATE.write());
    // The child of a fork server then becomes ours to reap, once the server has died.
    #[cfg(target_os = "linux")]
    let _ = rustix::process::set_child_subreaper(Some(rustix::process::getpid()));
    // A server comes before its child in the list.
    let leaders = std::mem::take(&mut *groups());
    leaders.iter().rev().copied().for_each(kill_group);
    for leader in leaders {
        let _ = retry_on_intr(|| waitpid(Some(leader), WaitOptions::empty()));
    }
}
