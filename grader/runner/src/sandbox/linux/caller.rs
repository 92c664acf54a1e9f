//! The memory and files of the thread whose system call the warden is judging.
//!
//! They are reached through `/proc/PID`. If the caller has died, its number may have passed to
//! any other process. So after each such step, and before its result is used, the kernel is asked
//! whether the call still waits: see seccomp_unotify(2).

use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::PathBuf;

use libc::seccomp_notif;

use super::checked;

/// `SECCOMP_IOCTL_NOTIF_ID_VALID` by its first number. Later kernels have a second, and accept both.
const IS_VALID: libc::Ioctl = 0x8008_2102_u32 as _;

pub(super) struct Caller<'a> {
    pub(super) listener: &'a OwnedFd,
    pub(super) request: &'a seccomp_notif,
}

impl Caller<'_> {
    /// The caller's descriptor `base`, or the file at a path in its memory that starts from there.
    pub(super) fn file(&self, base: i32, path: Option<u64>) -> io::Result<File> {
        let mut target = PathBuf::from(match base {
            libc::AT_FDCWD => format!("/proc/{}/cwd", self.request.pid),
            _ => format!("/proc/{}/fd/{base}", self.request.pid),
        });
        if let Some(address) = path {
            let mut bytes = [0; libc::PATH_MAX as usize];
            self.memory()?.read_at(&mut bytes, address)?;
            target.push(OsStr::from_bytes(bytes.split(|&it| it == 0).next().unwrap_or_default()));
        }
        let file = File::options().read(true).custom_flags(libc::O_PATH).open(target)?;
        self.check_waiting().map(|()| file)
    }

    /// Adds `SA_RESTART` to the handler of SIGCHLD that the caller is setting. A child that ends
    /// would otherwise interrupt a fork that waits for us, and `dash` does not try again.
    pub(super) fn restart_calls(&self, action: u64) -> io::Result<()> {
        let memory = self.memory()?;
        // The flags follow the handler's address.
        let (mut flags, address) = ([0; 4], action.saturating_add(8));
        memory.read_exact_at(&mut flags, address)?;
        self.check_waiting()?;
        memory.write_all_at(&(i32::from_ne_bytes(flags) | libc::SA_RESTART).to_ne_bytes(), address)
    }

    /// Once it is open, the file stays with the caller's memory, whoever gets its number.
    fn memory(&self) -> io::Result<File> {
        let path = format!("/proc/{}/mem", self.request.pid);
        let memory = File::options().read(true).write(true).open(path)?;
        self.check_waiting().map(|()| memory)
    }

    fn check_waiting(&self) -> io::Result<()> {
        // SAFETY: the request takes a pointer to the number of a notification.
        checked(unsafe { libc::ioctl(self.listener.as_raw_fd(), IS_VALID, &self.request.id) })
            .map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_process_is_left_alone_unless_its_call_is_waiting() {
        // This process stands for one that got the caller's number. No call of it is waiting.
        // SAFETY: it is a C structure, for which all zeros are a value.
        let request = seccomp_notif { pid: std::process::id(), ..unsafe { std::mem::zeroed() } };
        let listener = OwnedFd::from(tempfile::tempfile().unwrap());
        let caller = Caller { listener: &listener, request: &request };
        let mut action = [0_i32; 4];
        assert!(caller.restart_calls(action.as_mut_ptr().expose_provenance() as u64).is_err());
        assert_eq!(std::hint::black_box(action), [0; 4]);
        assert!(
            caller.file(libc::AT_FDCWD, Some(c".".as_ptr().expose_provenance() as u64)).is_err()
        );
        assert!(caller.file(listener.as_raw_fd(), None).is_err());
    }
}
