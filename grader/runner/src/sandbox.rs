//! What keeps compilers and submissions away from the rest of the machine: see docs/sandbox.md.
//!
//! `reach` decides which files a toolchain needs, and `linux` has the kernel enforce the rest.
//! Other systems get `elsewhere`, which enforces nothing, and so the limits of `process` alone.
//! On any system, `user` can run them as another user.

#![cfg_attr(not(target_os = "linux"), allow(dead_code))]

#[cfg_attr(
    all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")),
    path = "sandbox/linux/mod.rs"
)]
#[cfg_attr(
    not(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64"))),
    path = "sandbox/elsewhere.rs"
)]
mod kernel;
mod reach;
mod user;

use std::io;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

pub(crate) use kernel::Guard;
pub(crate) use reach::Reach;
pub(crate) use user::User;

/// The variable that lists the parts to do without, as on a system that lacks them.
const OFF: &str = "PLKIT_SANDBOX_OFF";
/// The first version of Landlock that governs truncation, and the first that governs signals.
const LANDLOCK_TRUNCATION: u8 = 3;
const LANDLOCK_SIGNALS: u8 = 6;

/// The sandbox as far as this machine can enforce it.
#[derive(Debug)]
pub struct Sandbox {
    means: Means,
    promises: Vec<Promise>,
    gaps: Vec<String>,
}

/// One thing that the sandbox prevents.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Promise {
    /// A word for it.
    pub name: &'static str,
    /// What a submission is kept from, worded to follow "cannot".
    pub deed: &'static str,
    /// What this machine lacks to enforce it, if anything.
    pub lacking: Option<&'static str>,
}

/// What the kernel offers.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Means {
    /// The version of Landlock, or 0.
    landlock: u8,
    seccomp: bool,
    /// Whether seccomp can leave a decision to the grader.
    notify: bool,
    /// Whether a process group can be made to die with the grader.
    tether: bool,
}

/// Whose code a process runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// A toolchain's alone.
    Compiler,
    /// A student's, which we compiled. It writes in a subfolder, away from the files that we use.
    Solution,
    /// A student's, run by a command that may compile it too.
    Command,
}

/// Where a process may go.
pub(crate) struct Cell<'a> {
    pub(crate) role: Role,
    pub(crate) reach: &'a Reach,
    /// What it may read, besides its toolchain.
    pub(crate) folder: &'a Path,
    /// What it may change.
    pub(crate) home: &'a Path,
}

impl Sandbox {
    /// Tries each part of the sandbox, once in the life of the process.
    pub fn probe() -> &'static Sandbox {
        static PROBED: LazyLock<Sandbox> = LazyLock::new(|| {
            Sandbox::with(kernel::probe().without(&std::env::var(OFF).unwrap_or_default()))
        });
        &PROBED
    }

    /// A short clause for each promise that cannot be enforced here. It is empty if all are.
    pub fn gaps(&self) -> &[String] {
        &self.gaps
    }

    /// Every promise, kept here or not.
    pub fn promises(&self) -> &[Promise] {
        &self.promises
    }

    /// Keeps a file or folder from the processes that start from now on, even if it lies in a
    /// toolchain's folder or in one that `--command` names. All else is out of reach anyway.
    pub fn hide(&self, path: &Path) {
        reach::hide(path);
    }

    fn with(means: Means) -> Sandbox {
        let need = |present: bool, name| (!present).then_some(name);
        let landlock = need(means.landlock > 0, "Landlock");
        let seccomp = need(means.seccomp, "seccomp");
        let notify = seccomp.or(need(means.notify, "seccomp notification"));
        let signals = notify.filter(|_| means.landlock < LANDLOCK_SIGNALS);
        let tether = need(means.tether, "way to end a process group with the grader");
        let promises = [
            ("read", "read other files than its own and its toolchain's", landlock),
            ("write", "write outside its folder", landlock.or(means.lack_for_truncation())),
            ("modes", "change the mode or owner of files outside its folder", notify),
            ("network", "use the network or a Unix socket", seccomp),
            ("signals", "signal or trace other processes", signals),
            ("leftovers", "leave a process behind", seccomp.or(tether)),
            ("floods", "make processes or files without bound", notify),
        ]
        .map(|(name, deed, lacking)| Promise { name, deed, lacking });
        let gap = |it: &Promise| Some(format!("a submission can {} (no {})", it.deed, it.lacking?));
        Sandbox {
            means,
            gaps: promises.iter().filter_map(gap).collect(),
            promises: promises.into(),
        }
    }
}

/// How this machine confines a process.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Settings {
    means: Means,
    pub(crate) user: Option<User>,
}

impl Settings {
    pub(crate) fn current() -> io::Result<Settings> {
        Ok(Settings { means: Sandbox::probe().means, user: User::chosen()? })
    }

    /// Makes the command, which must lead a process group, enter the sandbox before it runs.
    /// The guard must be kept for as long as the process is to live.
    pub(crate) fn confine(self, command: &mut Command, cell: &Cell) -> io::Result<Guard> {
        if let Some(User(number)) = self.user {
            command.uid(number).gid(number);
        }
        let guard = Guard::new(self, Some(cell.home))?;
        let descriptors = Vec::from_iter(guard.descriptors().iter().map(AsRawFd::as_raw_fd));
        let enter = kernel::entry(self.means, Some(cell), &descriptors)?;
        // SAFETY: `enter` only makes system calls, on descriptors that it or the guard keeps open.
        #[allow(unsafe_code)]
        unsafe {
            command.pre_exec(enter)
        };
        Ok(guard)
    }

    /// The guard for a process that will [`enter`](Settings::enter) by itself.
    pub(crate) fn guard(self) -> io::Result<Guard> {
        Guard::new(self, None)
    }

    /// Confines this process, which must lead its group, so that it can open no file but
    /// `/dev/null`. It needs the [`descriptors`](Guard::descriptors) of its guard.
    pub(crate) fn enter(self, descriptors: Vec<OwnedFd>) -> io::Result<()> {
        let numbers = Vec::from_iter(descriptors.iter().map(AsRawFd::as_raw_fd));
        let enter = kernel::entry(self.means, None, &numbers)?;
        self.user.map(User::assume).transpose()?;
        enter()
    }
}

impl Means {
    /// Leaves out the parts in a list such as `seccomp,landlock=3`.
    fn without(mut self, parts: &str) -> Means {
        for part in parts.split(',').map(str::trim) {
            match part {
                "all" => self = Means::default(),
                "landlock" => self.landlock = 0,
                "seccomp" => (self.seccomp, self.notify) = (false, false),
                "notify" => self.notify = false,
                "tether" => self.tether = false,
                _ => {
                    let version = part.strip_prefix("landlock=").and_then(|it| it.parse().ok());
                    self.landlock = self.landlock.min(version.unwrap_or(u8::MAX));
                }
            }
        }
        self
    }

    fn lack_for_truncation(self) -> Option<&'static str> {
        (self.landlock < LANDLOCK_TRUNCATION && !self.seccomp).then_some("seccomp")
    }
}
