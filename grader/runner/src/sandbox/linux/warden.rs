//! The thread that judges what a filter cannot, for one process group: see seccomp_unotify(2).
//!
//! It counts processes and files, keeps signals inside the group where Landlock is too old to,
//! and changes modes inside the folder, which linkers must and Landlock does not govern.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};

use libc::{seccomp_notif, seccomp_notif_resp};
use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;
use rustix::process::{Pid, getpgid};

use super::caller::Caller;
use super::filter::{OLD_CHMOD, OLD_FORK, SIGNAL};
use super::{checked, handover};
use crate::sandbox::User;
use crate::stopwatch::members;

const PROCESSES: usize = 32;
/// Some runtimes start a few threads for each processor.
const THREADS: usize = 512;
/// No file is made in a folder that has this many entries, or this many bytes.
const ENTRIES: usize = 2048;
const BYTES: u64 = 256 << 20;
const PROCEED: u32 = libc::SECCOMP_USER_NOTIF_FLAG_CONTINUE as u32;

enum Verdict {
    Proceed,
    /// The warden has made the call itself.
    Done,
    Refuse(i32),
}

struct Warden {
    group: i32,
    /// Where the group may make and change files, if anywhere.
    folder: Option<PathBuf>,
    // How many more may be made before we count again.
    processes: usize,
    threads: usize,
    files: usize,
}

/// Starts a warden, which waits for a listener on the socket and ends when the socket closes.
pub(super) fn start(folder: Option<&Path>, user: Option<User>) -> io::Result<UnixStream> {
    let (post, socket) = UnixStream::pair()?;
    let folder = folder.map(Path::canonicalize).transpose()?;
    std::thread::Builder::new().name("warden".into()).spawn(move || {
        if let Some(user) = user {
            open_files_as(user);
        }
        if let Some((group, listener)) = handover::receive(&socket) {
            let (processes, threads) = (PROCESSES - 1, THREADS - PROCESSES);
            Warden { group, folder, processes, threads, files: 0 }.serve(&listener, &socket);
        }
    })?;
    Ok(post)
}

/// Gives this thread the user's rights to files, and no more. In a container, root itself usually
/// may not look into another user's processes.
fn open_files_as(User(number): User) {
    // SAFETY: the calls take no pointer, and change only this thread.
    unsafe {
        libc::setfsgid(number);
        libc::setfsuid(number);
    }
}

/// Whether we may look into our children's memory, for the path that they want changed.
pub(super) fn can_see() -> bool {
    let yama = fs::read_to_string("/proc/sys/kernel/yama/ptrace_scope").unwrap_or_default();
    Path::new("/proc/self/mem").exists() && !matches!(yama.trim(), "2" | "3")
}

/// Whether a warden can let a call proceed, as since Linux 5.5.
pub(super) fn works(listener: OwnedFd) -> bool {
    let is_understood = |error: io::Error| error.raw_os_error() == Some(libc::ENOENT);
    respond(&listener, 0, Verdict::Proceed).is_err_and(is_understood)
}

fn respond(listener: &OwnedFd, id: u64, verdict: Verdict) -> io::Result<()> {
    let (error, flags) = match verdict {
        Verdict::Proceed => (0, PROCEED),
        Verdict::Done => (0, 0),
        Verdict::Refuse(error) => (-error, 0),
    };
    let response = seccomp_notif_resp { id, val: 0, error, flags };
    // SAFETY: the request takes a pointer to this structure.
    checked(unsafe { libc::ioctl(listener.as_raw_fd(), libc::SECCOMP_IOCTL_NOTIF_SEND, &response) })
        .map(drop)
}

fn next_request(listener: &OwnedFd) -> io::Result<seccomp_notif> {
    // SAFETY: the request takes a pointer to this structure, filled with zeros.
    unsafe {
        let mut request: seccomp_notif = std::mem::zeroed();
        checked(libc::ioctl(listener.as_raw_fd(), libc::SECCOMP_IOCTL_NOTIF_RECV, &mut request))?;
        Ok(request)
    }
}

impl Warden {
    fn serve(mut self, listener: &OwnedFd, socket: &UnixStream) {
        loop {
            let mut both =
                [PollFd::new(listener, PollFlags::IN), PollFd::new(socket, PollFlags::IN)];
            match poll(&mut both, None) {
                Err(Errno::INTR) => continue,
                Ok(_) if both[0].revents() == PollFlags::IN && both[1].revents().is_empty() => {}
                _ => return,
            }
            // Both calls fail if the caller has been killed or interrupted meanwhile.
            if let Ok(request) = next_request(listener) {
                let verdict = self.judge(&Caller { listener, request: &request });
                let _ = respond(listener, request.id, verdict);
            }
        }
    }

    fn judge(&mut self, caller: &Caller) -> Verdict {
        let data = caller.request.data;
        let (call, [first, second, third, ..]) = (data.nr.into(), data.args);
        let chmod =
            |base, path, mode| match caller.file(base, path).and_then(|it| self.chmod(&it, mode)) {
                Ok(()) => Verdict::Done,
                Err(error) => Verdict::Refuse(error.raw_os_error().unwrap_or(libc::EPERM)),
            };
        let (is_allowed, error) = match call {
            libc::SYS_rt_sigaction => {
                // This fails if the call sets no handler.
                let _ = caller.restart_calls(second);
                return Verdict::Proceed;
            }
            libc::SYS_fchmod => return chmod(first as i32, None, second),
            libc::SYS_fchmodat => return chmod(first as i32, Some(second), third),
            _ if OLD_CHMOD.contains(&call) => return chmod(libc::AT_FDCWD, Some(first), second),
            libc::SYS_clone => {
                (self.admit_task(first as i32 & libc::CLONE_THREAD != 0), libc::EAGAIN)
            }
            _ if OLD_FORK.contains(&call) => (self.admit_task(false), libc::EAGAIN),
            _ if SIGNAL.contains(&call) => (self.is_within_group(first as i32), libc::EPERM),
            _ => (self.admit_file(), libc::EDQUOT),
        };
        if is_allowed { Verdict::Proceed } else { Verdict::Refuse(error) }
    }

    /// Whether the target of a signal, as kill(2) writes it, is the group or a part of it.
    fn is_within_group(&self, target: i32) -> bool {
        let group = |target| getpgid(Pid::from_raw(target)).map(Pid::as_raw_pid);
        target == 0 || target == -self.group || (target > 0 && group(target) == Ok(self.group))
    }

    fn admit_task(&mut self, is_thread: bool) -> bool {
        if self.threads == 0 || (self.processes == 0 && !is_thread) {
            let threads = |(path, _): (PathBuf, _)| {
                fs::read_dir(path.join("task")).map_or(1, Iterator::count)
            };
            let counts: Vec<usize> = members(self.group as u32).map(threads).collect();
            self.processes = PROCESSES.saturating_sub(counts.len());
            self.threads = THREADS.saturating_sub(counts.iter().sum());
        }
        (is_thread || spend(&mut self.processes)) && spend(&mut self.threads)
    }

    fn admit_file(&mut self) -> bool {
        if self.files == 0 {
            // Counting less often in a fuller folder keeps the whole cost nearly linear.
            let entries = self.folder.as_deref().and_then(entries_within_bounds);
            self.files = entries.map_or(0, |entries| 1 + entries / 16);
        }
        spend(&mut self.files)
    }

    /// The file is judged and changed through one descriptor, so that it cannot be swapped.
    fn chmod(&self, file: &File, mode: u64) -> io::Result<()> {
        let held = format!("/proc/self/fd/{}", file.as_raw_fd());
        let path = fs::read_link(&held)?;
        if !self.folder.as_ref().is_some_and(|folder| path.starts_with(folder)) {
            return Err(Errno::PERM.into());
        }
        // We must still be able to empty a folder.
        let ours = if file.metadata()?.is_dir() { 0o700 } else { 0 };
        fs::set_permissions(held, Permissions::from_mode(mode as u32 & 0o777 | ours))
    }
}

fn spend(budget: &mut usize) -> bool {
    budget.checked_sub(1).map(|left| *budget = left).is_some()
}

/// The number of entries under a folder, unless it is full or cannot be counted.
fn entries_within_bounds(folder: &Path) -> Option<usize> {
    let (mut entries, mut bytes, mut folders) = (0, 0, vec![folder.to_owned()]);
    while let Some(folder) = folders.pop() {
        let listing = match fs::read_dir(folder) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => continue,
            listing => listing.ok()?,
        };
        for entry in listing.flatten() {
            let Ok(file) = entry.metadata() else { continue };
            (entries, bytes) = (entries + 1, bytes + file.len());
            folders.extend(file.is_dir().then(|| entry.path()));
        }
    }
    (entries < ENTRIES && bytes < BYTES).then_some(entries)
}
