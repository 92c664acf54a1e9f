//! Ends a process group when the grader dies, even by SIGKILL, with no process to watch over it.
//!
//! The grader alone holds both ends of a pipe. Each end asks the kernel to send SIGKILL to the
//! group on any event (see `F_SETSIG` in fcntl(2)), and the only event is that the other closes.

use std::io::{self, PipeReader, PipeWriter};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, RawFd};

use super::{checked, status_in_child};

const F_SETSIG: i32 = 10;

pub(super) struct Tether(PipeReader, PipeWriter);

impl Tether {
    pub(super) fn new() -> io::Result<Tether> {
        io::pipe().map(|(reader, writer)| Tether(reader, writer))
    }

    pub(super) fn ends(&self) -> [BorrowedFd<'_>; 2] {
        [self.0.as_fd(), self.1.as_fd()]
    }

    /// Whether a child is killed by dropping the tether to its own group.
    pub(super) fn works() -> bool {
        let status = status_in_child(|| {
            rustix::process::setpgid(None, None).is_ok()
                && Tether::new()
                    .and_then(|tether| tie(tether.ends().map(|end| end.as_raw_fd())))
                    .is_ok()
        });
        status == Some(libc::SIGKILL)
    }
}

/// Ties the group that this process leads.
pub(super) fn tie(ends: [RawFd; 2]) -> io::Result<()> {
    let group = -rustix::process::getpid().as_raw_pid();
    let settings =
        [(libc::F_SETOWN, group), (F_SETSIG, libc::SIGKILL), (libc::F_SETFL, libc::O_ASYNC)];
    for end in ends {
        for (setting, value) in settings {
            // SAFETY: these settings take no pointer.
            checked(unsafe { libc::fcntl(end, setting, value) })?;
        }
    }
    Ok(())
}
