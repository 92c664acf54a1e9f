//! Ctrl-C as a request to end one evaluation, and a standard input that heeds it.

use std::io::{self, BufRead, Read, StdinLock};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, OnceLock};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

/// Set by the signal, once that is caught.
static PENDING: OnceLock<Arc<AtomicBool>> = OnceLock::new();
/// The bytes in standard input's buffer, which does not tell.
static BUFFERED: AtomicUsize = AtomicUsize::new(0);

/// From now on Ctrl-C does not end the process.
pub(crate) fn catch() -> io::Result<()> {
    let flag = PENDING.get_or_init(Arc::default).clone();
    signal_hook::flag::register(signal_hook::consts::SIGINT, flag).map(drop)
}

pub(crate) fn is_pending() -> bool {
    PENDING.get().is_some_and(|flag| flag.load(Relaxed))
}

/// Whether Ctrl-C was pressed since the last call.
pub(crate) fn take() -> bool {
    PENDING.get().is_some_and(|flag| flag.swap(false, Relaxed))
}

/// Fails after Ctrl-C. Readers and writers would try again on `ErrorKind::Interrupted`.
pub(crate) fn check() -> io::Result<()> {
    if is_pending() { Err(io::Error::other("interrupted")) } else { Ok(()) }
}

/// Standard input, where a wait ends at Ctrl-C.
pub(crate) fn input() -> impl BufRead {
    Input(io::stdin().lock())
}

struct Input(StdinLock<'static>);

impl Input {
    /// A read goes on after a signal, but a poll does not.
    fn wait(&self) -> io::Result<()> {
        // The signal may come just before the poll does.
        const PATIENCE: Timespec = Timespec { tv_sec: 0, tv_nsec: 100_000_000 };
        loop {
            let outcome = poll(&mut [PollFd::new(&self.0, PollFlags::IN)], Some(&PATIENCE));
            check()?;
            if !matches!(outcome, Ok(0) | Err(rustix::io::Errno::INTR)) {
                return Ok(());
            }
        }
    }
}

impl BufRead for Input {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if PENDING.get().is_some() && BUFFERED.load(Relaxed) == 0 {
            self.wait()?;
        }
        self.0.fill_buf().inspect(|bytes| BUFFERED.store(bytes.len(), Relaxed))
    }

    fn consume(&mut self, count: usize) {
        BUFFERED.store(BUFFERED.load(Relaxed).saturating_sub(count), Relaxed);
        self.0.consume(count);
    }
}

impl Read for Input {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(into).inspect(|&count| self.consume(count))
    }
}
