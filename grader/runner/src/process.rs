//! The one place where compilers and submissions are started, confined and ended.

use std::io;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Duration;

use plkit_term::GraderFault;
use rustix::io::{FdFlags, fcntl_setfd};
use rustix::process::{Pid, Resource, Rlimit, Signal, getrlimit, kill_process_group, setrlimit};
use tempfile::TempDir;

use crate::running::Permit;
use crate::sandbox::{Cell, Guard, Reach, Role, Sandbox, USER, User};
use crate::stream::{Patience, Stream};

const FILE_SIZE: u64 = 64 << 20;
/// The variables that a toolchain may need to find its own parts.
const INHERITED: [&str; 4] = ["PATH", "OCAMLLIB", "CAML_LD_LIBRARY_PATH", "LD_LIBRARY_PATH"];

/// The variable that holds the number of the descriptor on which a submission is called.
pub(crate) const CHANNEL: &str = "PLKIT_CHANNEL";

/// What a process is given and what it may use.
pub(crate) struct Confinement<'a> {
    pub(crate) role: Role,
    pub(crate) reach: &'a Reach,
    /// Its scratch folder, which is or holds its working, home and temporary folder.
    pub(crate) folder: Option<&'a Path>,
    pub(crate) memory: u64,
    /// Processor time for its whole life, rounded up to seconds.
    pub(crate) time: Option<Duration>,
    /// A descriptor that it inherits. [`CHANNEL`] holds the number.
    pub(crate) channel: Option<OwnedFd>,
}

impl<'a> Confinement<'a> {
    pub(crate) fn compiler(
        reach: &'a Reach,
        folder: &'a Path,
        memory: u64,
        time: Duration,
    ) -> Self {
        let (folder, time) = (Some(folder), Some(time));
        Confinement { role: Role::Compiler, reach, folder, memory, time, channel: None }
    }

    /// For a student's code, which is timed call by call.
    pub(crate) fn submission(role: Role, reach: &'a Reach, folder: &'a Path, memory: u64) -> Self {
        Confinement { role, reach, folder: Some(folder), memory, time: None, channel: None }
    }

    /// For a copy of this program that runs a student's code, and needs no folder.
    pub(crate) fn interpreter(reach: &'a Reach, memory: u64) -> Self {
        let role = Role::Interpreter;
        Confinement { role, reach, folder: None, memory, time: None, channel: None }
    }
}

/// A command whose environment is empty, but for what toolchains need.
pub(crate) fn command(program: &Path) -> Command {
    let mut command = Command::new(program);
    let inherited = INHERITED.iter().filter_map(|name| Some((name, std::env::var_os(name)?)));
    command.env_clear().envs(inherited);
    command
}

/// What a toolchain says of itself, outside the sandbox. It is empty if that fails.
pub(crate) fn printed(command: &mut Command) -> String {
    let output = command.output().map(|output| output.stdout).unwrap_or_default();
    String::from_utf8_lossy(&output).trim().to_owned()
}

/// The program that a shell would run for this word.
pub(crate) fn on_path(program: &str) -> Option<PathBuf> {
    let runnable = |path: &PathBuf| {
        path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
    };
    if program.contains('/') {
        return std::path::absolute(program).ok().filter(runnable);
    }
    let folders = std::env::var_os("PATH")?;
    let found =
        std::env::split_paths(&folders).map(|folder| folder.join(program)).find(runnable)?;
    std::path::absolute(found).ok()
}

pub(crate) fn scratch() -> Result<TempDir, GraderFault> {
    tempfile::Builder::new().prefix("plkit-").tempdir().map_err(unwritable)
}

pub(crate) fn unwritable(error: io::Error) -> GraderFault {
    let folder = std::env::temp_dir();
    GraderFault(format!("cannot use a scratch folder in {}: {error}", folder.display()))
}

/// Has the kernel kill the process when the thread that starts it ends, as it does on Ctrl-C.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub(crate) fn tie_to_thread(command: &mut Command) {
    #[cfg(target_os = "linux")]
    // SAFETY: the closure only makes a system call.
    #[allow(unsafe_code)]
    unsafe {
        command
            .pre_exec(|| Ok(rustix::process::set_parent_process_death_signal(Some(Signal::KILL))?));
    }
}

/// A process with a group of its own. Dropping it kills the group.
pub(crate) struct Process {
    child: Child,
    status: Option<ExitStatus>,
    pub(crate) stdout: Stream,
    pub(crate) stderr: Stream,
    _guard: Guard,
}

impl Process {
    pub(crate) fn spawn(mut command: Command, confinement: Confinement) -> io::Result<Process> {
        let Confinement { role, reach, folder, memory, time, channel } = confinement;
        let user = User::chosen()?;
        let home = folder.map(|folder| make_home(folder, role, user)).transpose()?;
        let home = home.as_deref();
        if let Some(home) = home {
            command.current_dir(home).env("HOME", home).env("TMPDIR", home);
        }
        match user {
            Some(User(number)) if role == Role::Interpreter => {
                command.env(USER, number.to_string())
            }
            Some(User(number)) => command.uid(number).gid(number),
            None => &mut command,
        };
        command.process_group(0);
        let cell = Cell { role, reach, folder, home, user };
        let guard = Sandbox::probe().confine(&mut command, &cell)?;
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        if let Some(channel) = &channel {
            command.env(CHANNEL, channel.as_raw_fd().to_string());
        }
        let confine = move || {
            limit(Resource::Core, 0)?;
            limit(Resource::Fsize, FILE_SIZE)?;
            // Not the address space, of which OCaml 5 reserves much that it never touches.
            // Only Linux counts mapped memory here, and others may refuse the limit.
            limit(Resource::Data, memory)
                .or_else(|error| if cfg!(target_os = "linux") { Err(error) } else { Ok(()) })?;
            if let Some(time) = time {
                limit(Resource::Cpu, time.as_secs_f64().ceil() as u64)?;
            }
            Ok(channel.iter().try_for_each(|channel| fcntl_setfd(channel, FdFlags::empty()))?)
        };
        let permit = Permit::wait();
        // SAFETY: `confine` only makes system calls. It neither allocates nor takes a lock.
        #[allow(unsafe_code)]
        let mut child = unsafe { command.pre_exec(confine) }.spawn()?;
        permit.add(Pid::from_child(&child));
        let stdout = Stream::new(child.stdout.take().map(OwnedFd::from));
        let stderr = Stream::new(child.stderr.take().map(OwnedFd::from));
        Ok(Process { child, status: None, stdout, stderr, _guard: guard })
    }

    /// Its number, which is also its group's.
    pub(crate) fn id(&self) -> u32 {
        self.child.id()
    }

    /// Kills whatever is left of the group, and tells how its leader ended.
    pub(crate) fn end(&mut self) -> io::Result<ExitStatus> {
        if let Some(status) = self.status {
            return Ok(status);
        }
        let permit = Permit::wait();
        permit.remove(Pid::from_child(&self.child));
        // Until the leader is reaped, its number cannot pass to another group. Both calls fail
        // only if there is nothing left to kill; the second is for a leader that left its group.
        let _ = kill_process_group(Pid::from_child(&self.child), Signal::KILL);
        let _ = self.child.kill();
        Ok(*self.status.insert(self.child.wait()?))
    }

    /// Whether it is known to be waiting for something other than a processor or a disk.
    pub(crate) fn is_idle(&self) -> bool {
        let stat = std::fs::read(format!("/proc/{}/stat", self.child.id())).unwrap_or_default();
        let after_name = stat.rsplit(|&byte| byte == b')').next().unwrap_or_default();
        matches!(after_name.get(1), Some(b'S' | b'T' | b'Z'))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.end();
    }
}

/// The part of a scratch folder in which a process works and may write.
fn make_home(folder: &Path, role: Role, user: Option<User>) -> io::Result<PathBuf> {
    let home = if role == Role::Solution { folder.join("home") } else { folder.to_owned() };
    if !home.exists() {
        std::fs::create_dir(&home)?;
    }
    if let Some(user) = user {
        user.let_read(folder)?;
        user.let_write(&home)?;
    }
    Ok(home)
}

/// Lowers a limit. The hard one is a little higher, so that the signal tells which was passed.
fn limit(resource: Resource, value: u64) -> rustix::io::Result<()> {
    let ceiling = getrlimit(resource).maximum.unwrap_or(u64::MAX);
    let (soft, hard) = (value.min(ceiling), value.saturating_add(1).min(ceiling));
    setrlimit(resource, Rlimit { current: Some(soft), maximum: Some(hard) })
}

/// What a process that ran to its end left behind.
pub(crate) struct Finished {
    pub(crate) status: ExitStatus,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

/// Runs a tool, such as a compiler, and keeps the start of what it prints.
pub(crate) fn run(command: Command, confinement: Confinement) -> io::Result<Finished> {
    const KEPT: usize = 1 << 20;
    let mut patience = Patience::new(confinement.time.unwrap_or_default());
    let mut process = Process::spawn(command, confinement)?;
    while !(process.stdout.is_closed() && process.stderr.is_closed()) {
        if patience.is_spent() {
            return Err(io::ErrorKind::TimedOut.into());
        }
        patience.wait(&mut [&mut process.stdout, &mut process.stderr])?;
        process.stdout.bytes.truncate(KEPT);
        process.stderr.bytes.truncate(KEPT);
    }
    let status = process.end()?;
    Ok(Finished { status, stdout: process.stdout.text(), stderr: process.stderr.text() })
}
