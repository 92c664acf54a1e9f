//! Reading from a process without ever waiting long.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read};
use std::os::fd::OwnedFd;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;

/// How long we wait for output before we look at the clock.
const TICK: Duration = Duration::from_millis(20);

/// A pipe or socket from a process, and what has been read from it but not yet used.
pub(crate) struct Stream {
    file: Option<File>,
    pub(crate) bytes: VecDeque<u8>,
}

impl Stream {
    pub(crate) fn new(descriptor: Option<OwnedFd>) -> Stream {
        Stream { file: descriptor.map(File::from), bytes: VecDeque::new() }
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.file.is_none()
    }

    pub(crate) fn text(&mut self) -> String {
        String::from_utf8_lossy(self.bytes.make_contiguous()).into_owned()
    }

    /// Reads what is there without waiting, and tells whether anything was.
    pub(crate) fn read_now(&mut self) -> io::Result<bool> {
        read_any(&mut [self], Duration::ZERO)
    }

    fn read_once(&mut self) -> io::Result<()> {
        let Some(file) = &mut self.file else { return Ok(()) };
        let mut buffer = [0; 16 << 10];
        match file.read(&mut buffer) {
            Ok(0) => self.file = None,
            Ok(count) => self.bytes.extend(&buffer[..count]),
            Err(error) if error.kind() == io::ErrorKind::ConnectionReset => self.file = None,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }
}

/// Reads once from each stream that is ready within `timeout`, and tells whether any was.
fn read_any(streams: &mut [&mut Stream], timeout: Duration) -> io::Result<bool> {
    let files = streams.iter().filter_map(|stream| stream.file.as_ref());
    let mut polled: Vec<_> = files.map(|file| PollFd::new(file, PollFlags::IN)).collect();
    let timeout = Timespec::try_from(timeout).map_err(io::Error::other)?;
    while let Err(error) = poll(&mut polled, Some(&timeout)) {
        if error != Errno::INTR {
            return Err(error.into());
        }
    }
    let ready: Vec<bool> = polled.iter().map(|file| !file.revents().is_empty()).collect();
    let open = streams.iter_mut().filter(|stream| !stream.is_closed());
    open.zip(&ready).filter(|(_, ready)| **ready).try_for_each(|(stream, _)| stream.read_once())?;
    Ok(ready.contains(&true))
}

/// The limit on wall time, for what a limit on processor time cannot stop.
///
/// It is far beyond the processor time, since a busy machine must not fail a correct solution.
pub(crate) struct Patience {
    left: Duration,
}

impl Patience {
    pub(crate) fn new(processor_time: Duration) -> Patience {
        Patience { left: processor_time.saturating_mul(10).max(Duration::from_secs(60)) }
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.left.is_zero()
    }

    /// Waits briefly for any of the streams. Returns the time waited if none had news.
    pub(crate) fn wait(&mut self, streams: &mut [&mut Stream]) -> io::Result<Option<Duration>> {
        let start = Instant::now();
        let news = read_any(streams, TICK)?;
        // Any longer, and it was the grader that stood still, as in a laptop with its lid shut.
        let waited = start.elapsed().min(TICK);
        self.left = self.left.saturating_sub(waited);
        Ok((!news).then_some(waited))
    }
}
