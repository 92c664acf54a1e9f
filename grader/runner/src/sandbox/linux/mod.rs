//! The sandbox on Linux.
//!
//! Landlock confines files (`files`), a seccomp filter refuses system calls (`filter`) or puts them
//! to a thread of the grader (`warden`), and `tether` ends a process group if the grader dies.
//! All is prepared before the fork, after which only system calls are safe.

#![allow(unsafe_code)]

mod caller;
mod files;
mod filter;
mod handover;
mod tether;
mod warden;

use std::io;
use std::os::fd::{AsFd, BorrowedFd, RawFd};
use std::os::unix::net::UnixStream;
use std::path::Path;

use super::{Cell, Means, Role, Settings};
use filter::Filter;
use tether::Tether;

/// What lasts as long as a confined process. Dropping it ends the group and its warden.
pub(crate) struct Guard {
    tether: Option<Tether>,
    warden: Option<UnixStream>,
}

impl Guard {
    /// The guard for a process that may change the files in `home`, if it has one.
    pub(super) fn new(
        Settings { means, user }: Settings,
        home: Option<&Path>,
    ) -> io::Result<Guard> {
        let tether = means.tether.then(Tether::new).transpose()?;
        let warden = means.notify.then(|| warden::start(home, user)).transpose()?;
        Ok(Guard { tether, warden })
    }

    /// What the process needs to [enter](entry): the tether's two ends, and the warden's socket.
    pub(crate) fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        let ends = self.tether.iter().flat_map(Tether::ends);
        ends.chain(self.warden.iter().map(AsFd::as_fd)).collect()
    }
}

/// Tries each means in a child, since a container may refuse what its kernel claims to have.
pub(super) fn probe() -> Means {
    let filter = |notify| Filter::new(Means { notify, ..Means::default() }, Role::Solution);
    let (plain, notifying) = (filter(false), filter(true));
    let seccomp =
        succeeds(|| plain.install().is_ok() && rustix::process::setpgid(None, None).is_err());
    let notify = seccomp
        && warden::can_see()
        && succeeds(|| {
            notifying.install().is_ok_and(|listener| listener.is_some_and(warden::works))
        });
    Means { landlock: files::version(), seccomp, notify, tether: Tether::works() }
}

/// The function by which a process enters the sandbox. It only makes system calls.
pub(super) fn entry(
    means: Means,
    cell: Option<&Cell>,
    descriptors: &[RawFd],
) -> io::Result<impl Fn() -> io::Result<()> + use<>> {
    let rules = (means.landlock > 0).then(|| files::rules(means.landlock, cell)).transpose()?;
    let role = cell.map_or(Role::Solution, |cell| cell.role);
    let filter = means.seccomp.then(|| Filter::new(means, role));
    if descriptors.len() != 2 * usize::from(means.tether) + usize::from(means.notify) {
        return Err(io::Error::other("a descriptor of the sandbox is missing"));
    }
    let ends = descriptors.first_chunk().copied().filter(|_| means.tether);
    let post = descriptors.last().copied().filter(|_| means.notify);
    Ok(move || {
        ends.map(tether::tie).transpose()?;
        close_inherited();
        drop_privileges();
        rules.as_ref().map(files::enforce).transpose()?;
        let listener = filter.as_ref().map(Filter::install).transpose()?.flatten();
        post.zip(listener).map_or(Ok(()), |(post, listener)| handover::send(post, listener))
    })
}

/// Keeps what the grader itself inherited from the program that is about to be run.
fn close_inherited() {
    // SAFETY: the call only sets a flag on descriptors. An old kernel refuses it.
    unsafe { libc::syscall(libc::SYS_close_range, 3, RawFd::MAX, libc::CLOSE_RANGE_CLOEXEC) };
}

/// Leaves root only its right to pass file modes, since a toolchain may be another user's.
fn drop_privileges() {
    const VERSION: u32 = 0x2008_0522;
    const DAC_OVERRIDE: u32 = 1 << 1;
    let mut header = [VERSION, 0];
    // Effective, permitted and inheritable: the low words of each, then the high.
    let mut sets = [0_u32; 6];
    // SAFETY: the arrays have the layout that capget(2) gives. Giving up rights cannot be harmful.
    unsafe {
        libc::syscall(libc::SYS_capget, header.as_mut_ptr(), sets.as_mut_ptr());
        let kept = sets[1] & DAC_OVERRIDE;
        libc::syscall(libc::SYS_capset, header.as_mut_ptr(), [kept, kept, 0, 0, 0, 0].as_ptr());
    }
    let _ = forbid_new_privileges();
}

/// Without this, running a program would give root its rights back.
fn forbid_new_privileges() -> io::Result<()> {
    // SAFETY: the call takes no pointer.
    checked(unsafe { libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1_usize, 0_usize, 0_usize, 0_usize) })
        .map(drop)
}

/// The result of a call of the C library, which is negative after an error.
fn checked<T: Default + PartialOrd>(result: T) -> io::Result<T> {
    if result < T::default() { Err(io::Error::last_os_error()) } else { Ok(result) }
}

fn succeeds(trial: impl FnOnce() -> bool) -> bool {
    status_in_child(trial) == Some(0)
}

/// The wait status of a child that runs `trial`, which may only make system calls.
fn status_in_child(trial: impl FnOnce() -> bool) -> Option<i32> {
    // SAFETY: the child makes system calls and exits, so it needs no lock of another thread.
    unsafe {
        let (child, mut status) = (checked(libc::fork()).ok()?, 0);
        if child == 0 {
            libc::_exit(i32::from(!trial()));
        }
        while let Err(error) = checked(libc::waitpid(child, &mut status, 0)) {
            (error.kind() == io::ErrorKind::Interrupted).then_some(())?;
        }
        Some(status)
    }
}
