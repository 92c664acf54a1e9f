//! What an evaluation has around it: its output, and limits by which Ctrl-C ends it.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use plkit_base::Limits;

use super::Done;
use crate::languages::{Console, Method};
use crate::program::LimitOptions;
use crate::{interrupt, terminal};

/// The least memory that the process has had since the phrase began.
static FLOOR: AtomicUsize = AtomicUsize::new(0);

/// Evaluators ask now and then how much memory is in use. After Ctrl-C, they are told that all is.
pub(super) fn interruptible(limits: Limits, method: Method) -> Limits {
    let memory_in_use: fn() -> usize = match method {
        // nML's machine counts its own.
        Method::Compilation | Method::Iteration => {
            plkit_nml::consult_host();
            || if interrupt::is_pending() { usize::MAX } else { 0 }
        }
        _ => || if interrupt::is_pending() { usize::MAX } else { taken_by_phrase() },
    };
    Limits { memory: limits.memory.min(usize::MAX - 1), memory_in_use, ..limits }
}

fn resident() -> usize {
    (LimitOptions::default().limits().memory_in_use)()
}

pub(super) fn start_measuring() {
    FLOOR.store(resident(), Relaxed);
}

/// The allocator is slow to give back what earlier phrases have freed, so that is not counted.
fn taken_by_phrase() -> usize {
    let now = resident();
    now.saturating_sub(FLOOR.fetch_min(now, Relaxed))
}

/// Lends standard output to an evaluation, and ends any line that it leaves open.
pub(super) fn lend(work: impl FnOnce(&mut dyn Console) -> Done) -> Done {
    let mut output = Tracked { is_mid_line: false };
    let outcome = work(&mut output);
    terminal::print(if output.is_mid_line { "\n" } else { "" })?;
    outcome
}

pub(super) fn print_lines(lines: impl IntoIterator<Item = impl Display>) -> Done {
    lend(|console| Ok(lines.into_iter().try_for_each(|line| console.result(&line))?))
}

struct Tracked {
    is_mid_line: bool,
}

impl Write for Tracked {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        interrupt::check()?;
        self.is_mid_line = bytes.last().map_or(self.is_mid_line, |&last| last != b'\n');
        io::stdout().write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

impl Console for Tracked {
    fn result(&mut self, value: &dyn Display) -> io::Result<()> {
        let mut buffered = BufWriter::new(self);
        buffered.result(value).and_then(|()| buffered.flush())
    }
}
