//! The copy of this program from which children are forked.
//!
//! To start plkit and load nML's library takes longer than to grade most files, so a fork server
//! does that once. It never sees a submission or an answer, so every child starts from the same
//! clean state. The grader itself cannot fork them: it has threads, and it knows the answers.
//!
//! A server has one child at a time. On its standard input, a socket, it gets a byte with the
//! child's descriptors, and answers with the child's number. After one more byte it reaps the
//! child, and answers with the wait status.

use std::io::{self, IoSlice, IoSliceMut, Read, Write};
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, ExitStatus, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustix::io::retry_on_intr;
use rustix::net::{
    RecvAncillaryBuffer, RecvAncillaryMessage, RecvFlags, SendAncillaryBuffer,
    SendAncillaryMessage, SendFlags, recvmsg, sendmsg,
};
use rustix::process::{Pid, Signal, WaitOptions, kill_process, waitpid};

use super::executable;
use crate::running::Permit;

/// The first argument of a server.
pub(super) const ARGUMENT: &str = "--fork-server";
/// Room for a child's channel, its standard error, and the descriptors of its sandbox.
const SPACE: usize = rustix::cmsg_space!(ScmRights(8));

/// The servers that have no child.
static IDLE: Mutex<Vec<ForkServer>> = Mutex::new(Vec::new());

fn idle() -> MutexGuard<'static, Vec<ForkServer>> {
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The grader's hold on a server. Dropping it ends the server.
struct ForkServer {
    process: Child,
    socket: UnixStream,
}

/// Forks a child that gets these descriptors. Gives its number, and the function that reaps it.
pub(super) fn fork(
    needs_nml: bool,
    descriptors: &[BorrowedFd],
) -> io::Result<(Pid, impl FnMut() -> io::Result<ExitStatus> + Send + use<>)> {
    let waiting = idle().pop();
    // An idle server may have been killed meanwhile.
    let forked =
        waiting.and_then(|server| Some((server.fork(needs_nml, descriptors).ok()?, server)));
    let (child, server) = match forked {
        Some(forked) => forked,
        None => ForkServer::start().and_then(|it| Ok((it.fork(needs_nml, descriptors)?, it)))?,
    };
    let mut server = Some(server);
    let reap = move || {
        let status = server.as_ref().ok_or(io::ErrorKind::NotFound)?.reap()?;
        idle().extend(server.take());
        Ok(status)
    };
    Ok((child, reap))
}

impl ForkServer {
    fn start() -> io::Result<ForkServer> {
        let (socket, theirs) = UnixStream::pair()?;
        let mut command = executable::command()?;
        command.arg(ARGUMENT).stdin(OwnedFd::from(theirs)).stdout(Stdio::null()).process_group(0);
        let permit = Permit::wait();
        let process = command.spawn()?;
        permit.add(Pid::from_child(&process));
        Ok(ForkServer { process, socket })
    }

    fn fork(&self, needs_nml: bool, descriptors: &[BorrowedFd]) -> io::Result<Pid> {
        let mut space = [MaybeUninit::uninit(); SPACE];
        let mut rights = SendAncillaryBuffer::new(&mut space);
        if !rights.push(SendAncillaryMessage::ScmRights(descriptors)) {
            return Err(io::ErrorKind::ArgumentListTooLong.into());
        }
        let byte = [u8::from(needs_nml)];
        let permit = Permit::wait();
        retry_on_intr(|| {
            sendmsg(&self.socket, &[IoSlice::new(&byte)], &mut rights, SendFlags::empty())
        })?;
        let number = self.read_number()?;
        let child =
            Pid::from_raw(number.max(0)).ok_or_else(|| io::Error::from_raw_os_error(-number))?;
        permit.add(child);
        Ok(child)
    }

    fn reap(&self) -> io::Result<ExitStatus> {
        (&self.socket).write_all(&[0])?;
        self.read_number().map(ExitStatus::from_raw)
    }

    fn read_number(&self) -> io::Result<i32> {
        let mut bytes = [0; 4];
        let ended = |_| io::Error::other("the copy of plkit that starts submissions has ended");
        (&self.socket).read_exact(&mut bytes).map_err(ended)?;
        Ok(i32::from_le_bytes(bytes))
    }
}

impl Drop for ForkServer {
    fn drop(&mut self) {
        let permit = Permit::wait();
        permit.remove(Pid::from_child(&self.process));
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

/// What a child is born with.
pub(super) struct Inheritance {
    pub(super) descriptors: Vec<OwnedFd>,
    /// A session with only the library in it, if the grader has said that one is needed.
    pub(super) session: Option<plkit_nml::Session>,
}

/// The server's loop. It returns in each child, and fails in the server once the grader is gone.
pub(super) fn serve() -> io::Result<Inheritance> {
    let mut socket = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    rustix::stdio::dup2_stdin(std::fs::File::open("/dev/null")?)?;
    // The first name fills the table of names, which is large.
    let _ = plkit_base::Name::from("");
    let mut session = None;
    loop {
        let (needs_nml, descriptors) = receive(&socket)?;
        if needs_nml {
            session.get_or_insert_with(plkit_nml::Session::strict);
        }
        // SAFETY: a server has only one thread, so no lock is held in the child.
        #[allow(unsafe_code)]
        let number = match unsafe { libc::fork() } {
            0 => return Ok(Inheritance { descriptors, session }),
            -1 => -io::Error::last_os_error().raw_os_error().unwrap_or(libc::EAGAIN),
            child => child,
        };
        drop(descriptors);
        let told = socket.write_all(&number.to_le_bytes());
        let Some(child) = Pid::from_raw(number.max(0)) else { continue };
        let asked = told.and_then(|()| socket.read_exact(&mut [0]));
        // The grader has killed it, unless the grader has died.
        let _ = kill_process(child, Signal::KILL);
        let status = retry_on_intr(|| waitpid(Some(child), WaitOptions::empty()))?;
        asked?;
        socket.write_all(&status.map_or(0, |(_, status)| status.as_raw()).to_le_bytes())?;
    }
}

fn receive(socket: &UnixStream) -> io::Result<(bool, Vec<OwnedFd>)> {
    let (mut byte, mut space) = ([0], [MaybeUninit::uninit(); SPACE]);
    let mut rights = RecvAncillaryBuffer::new(&mut space);
    retry_on_intr(|| {
        recvmsg(socket, &mut [IoSliceMut::new(&mut byte)], &mut rights, RecvFlags::empty())
    })?;
    match rights.drain().next() {
        Some(RecvAncillaryMessage::ScmRights(descriptors)) => {
            Ok((byte != [0], descriptors.collect()))
        }
        _ => Err(io::ErrorKind::UnexpectedEof.into()),
    }
}
