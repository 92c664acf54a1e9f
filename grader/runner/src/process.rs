//! The one place where compilers and submissions are started, confined and ended.

use std::io;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

use plkit_term::GraderFault;
use rustix::io::{FdFlags, fcntl_setfd};
use rustix::process::{Pid, Resource, Rlimit, getrlimit, setrlimit};
use tempfile::TempDir;

use crate::running::{Permit, kill_group};
use crate::sandbox::{Cell, Guard, Reach, Role, Settings, User};
use crate::stream::{Patience, Stream};

const FILE_SIZE: u64 = 64 << 20;
/// The variables that a toolchain may need to find its own parts.
const INHERITED: [&str; 4] = ["PATH", "OCAMLLIB", "CAML_LD_LIBRARY_PATH", "LD_LIBRARY_PATH"];

/// What a process is given and what it may use.
pub(crate) struct Confinement<'a> {
    pub(crate) role: Role,
    pub(crate) reach: &'a Reach,
    /// Its scratch folder, which is or holds its working, home and temporary folder.
    pub(crate) folder: &'a Path,
    pub(crate) memory: u64,
    /// Processor time for its whole life, rounded up to seconds.
    pub(crate) time: Option<Duration>,
    /// A descriptor that it inherits. `PLKIT_CHANNEL` holds the number.
    pub(crate) channel: Option<OwnedFd>,
}

impl<'a> Confinement<'a> {
    pub(crate) fn compiler(
        reach: &'a Reach,
        folder: &'a Path,
        memory: u64,
        time: Duration,
    ) -> Self {
        Confinement { role: Role::Compiler, reach, folder, memory, time: Some(time), channel: None }
    }

    /// For a student's code, which is timed call by call.
    pub(crate) fn submission(role: Role, reach: &'a Reach, folder: &'a Path, memory: u64) -> Self {
        Confinement { role, reach, folder, memory, time: None, channel: None }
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
        use rustix::process::{Signal, set_parent_process_death_signal};
        command.pre_exec(|| Ok(set_parent_process_death_signal(Some(Signal::KILL))?));
    }
}

/// Waits for a process to end, and frees its number.
type Reap = Box<dyn FnMut() -> io::Result<ExitStatus> + Send>;

/// A process with a group of its own. Dropping it kills the group.
pub(crate) struct Process {
    leader: Pid,
    reap: Reap,
    status: Option<ExitStatus>,
    pub(crate) stdout: Stream,
    pub(crate) stderr: Stream,
    _guard: Guard,
}

impl Process {
    pub(crate) fn spawn(mut command: Command, confinement: Confinement) -> io::Result<Process> {
        let Confinement { role, reach, folder, memory, time, channel } = confinement;
        let sandbox = Settings::current()?;
        let home = &make_home(folder, role, sandbox.user)?;
        command.current_dir(home).env("HOME", home).env("TMPDIR", home).process_group(0);
        let guard = sandbox.confine(&mut command, &Cell { role, reach, folder, home })?;
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        if let Some(channel) = &channel {
            command.env("PLKIT_CHANNEL", channel.as_raw_fd().to_string());
        }
        let confine = move || {
            set_limits(memory, time)?;
            Ok(channel.iter().try_for_each(|channel| fcntl_setfd(channel, FdFlags::empty()))?)
        };
        let permit = Permit::wait();
        // SAFETY: `confine` only makes system calls. It neither allocates nor takes a lock.
        #[allow(unsafe_code)]
        let mut child = unsafe { command.pre_exec(confine) }.spawn()?;
        let leader = Pid::from_child(&child);
        permit.add(leader);
        let outputs =
            [child.stdout.take().map(OwnedFd::from), child.stderr.take().map(OwnedFd::from)];
        Ok(Process::adopt(leader, Box::new(move || child.wait()), outputs, guard))
    }

    /// Takes charge of a confined process, with its standard output and error.
    pub(crate) fn adopt(
        leader: Pid,
        reap: Reap,
        outputs: [Option<OwnedFd>; 2],
        guard: Guard,
    ) -> Process {
        let [stdout, stderr] = outputs.map(Stream::new);
        Process { leader, reap, status: None, stdout, stderr, _guard: guard }
    }

    /// Its number, which is also its group's.
    pub(crate) fn id(&self) -> u32 {
        self.leader.as_raw_pid().unsigned_abs()
    }

    /// Kills whatever is left of the group, and tells how its leader ended.
    pub(crate) fn end(&mut self) -> io::Result<ExitStatus> {
        if let Some(status) = self.status {
            return Ok(status);
        }
        let permit = Permit::wait();
        permit.remove(self.leader);
        // Until the leader is reaped, its number cannot pass to another group.
        kill_group(self.leader);
        Ok(*self.status.insert((self.reap)()?))
    }

    /// Whether it is known to be waiting for something other than a processor or a disk.
    pub(crate) fn is_idle(&self) -> bool {
        let stat = std::fs::read(format!("/proc/{}/stat", self.id())).unwrap_or_default();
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

/// Limits this process. It only makes system calls.
pub(crate) fn set_limits(memory: u64, time: Option<Duration>) -> io::Result<()> {
    limit(Resource::Core, 0)?;
    limit(Resource::Fsize, FILE_SIZE)?;
    // Not the address space, of which OCaml 5 reserves much that it never touches.
    // Only Linux counts mapped memory here, and others may refuse the limit.
    limit(Resource::Data, memory)
        .or_else(|error| if cfg!(target_os = "linux") { Err(error) } else { Ok(()) })?;
    if let Some(time) = time {
        limit(Resource::Cpu, time.as_secs_f64().ceil() as u64)?;
    }
    Ok(())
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
