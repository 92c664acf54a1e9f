//! Passes a descriptor from a child to the grader, without allocating: see `SCM_RIGHTS` in unix(7).

use std::io;
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd, RawFd};
use std::os::unix::net::UnixStream;

use super::checked;

#[repr(C)]
struct Rights {
    header: libc::cmsghdr,
    descriptor: RawFd,
}

/// Calls `transfer` on a message with a process's number and a descriptor, and returns the two.
fn with_message(
    (mut process, descriptor): (i32, RawFd),
    transfer: impl FnOnce(*mut libc::msghdr) -> isize,
) -> io::Result<(i32, RawFd)> {
    // SAFETY: these are C structures, for which all zeros are a value.
    let (mut rights, mut message): (Rights, libc::msghdr) = unsafe { std::mem::zeroed() };
    rights.header.cmsg_len = (size_of::<libc::cmsghdr>() + size_of::<RawFd>()) as _;
    (rights.header.cmsg_level, rights.header.cmsg_type) = (libc::SOL_SOCKET, libc::SCM_RIGHTS);
    rights.descriptor = descriptor;
    let mut data = libc::iovec { iov_base: (&raw mut process).cast(), iov_len: size_of::<i32>() };
    (message.msg_iov, message.msg_iovlen) = (&raw mut data, 1);
    message.msg_control = (&raw mut rights).cast();
    message.msg_controllen = size_of::<Rights>() as _;
    checked(transfer(&raw mut message))?;
    Ok((process, rights.descriptor))
}

pub(super) fn send(socket: RawFd, descriptor: OwnedFd) -> io::Result<()> {
    let content = (rustix::process::getpid().as_raw_pid(), descriptor.as_raw_fd());
    // SAFETY: the message points to what lives until the call returns.
    with_message(content, |message| unsafe { libc::sendmsg(socket, message, 0) }).map(drop)
}

/// The sender's number and descriptor, unless the socket closes first.
pub(super) fn receive(socket: &UnixStream) -> Option<(i32, OwnedFd)> {
    // SAFETY: as in `send`.
    let receive =
        |message| unsafe { libc::recvmsg(socket.as_raw_fd(), message, libc::MSG_CMSG_CLOEXEC) };
    let (process, descriptor) = with_message((0, -1), receive).ok()?;
    // SAFETY: the kernel has just made this descriptor, so nothing else owns it.
    (descriptor >= 0).then(|| (process, unsafe { OwnedFd::from_raw_fd(descriptor) }))
}
