//! The processor time of a submission's processes, as the kernel counts it.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// How often the kernel is asked. Nearly every call is over before the first time.
const PERIOD: Duration = Duration::from_millis(20);
/// The unit of processor time in `/proc`.
const JIFFY: Duration = Duration::from_millis(10);
/// Without `/proc` there is only the wall's clock, which also counts the wait for a processor.
const WALL_DISCOUNT: u32 = 5;

/// The processor time that a process group has used since a call began.
pub(crate) struct Stopwatch {
    group: u32,
    started: Instant,
    looked: Instant,
    /// The group's time at the first look.
    first: Option<Duration>,
    pub(crate) used: Duration,
    /// Whether no thread of the group wanted a processor or a disk at the last look.
    pub(crate) is_idle: bool,
}

impl Stopwatch {
    pub(crate) fn start(group: u32) -> Stopwatch {
        let (now, used) = (Instant::now(), Duration::ZERO);
        Stopwatch { group, started: now, looked: now, first: None, used, is_idle: false }
    }

    pub(crate) fn update(&mut self) {
        if self.looked.elapsed() < PERIOD {
            return;
        }
        match look(self.group) {
            Some((total, is_busy)) => {
                self.used = total.saturating_sub(*self.first.get_or_insert(total));
                self.is_idle = !is_busy;
            }
            None => self.used = self.started.elapsed() / WALL_DISCOUNT,
        }
        self.looked = Instant::now();
    }
}

/// Adds up the processor time of many calls, most of which are too short to be measured alone.
pub(crate) struct TimeMeter {
    group: u32,
    /// The group's processor time at the last look.
    seen: Duration,
    /// How long calls were waited for since then.
    waited: Duration,
}

impl TimeMeter {
    pub(crate) fn new(group: u32) -> TimeMeter {
        TimeMeter { group, seen: Duration::ZERO, waited: Duration::ZERO }
    }

    /// Notes the wait for one more call, and gives the processor time that is not yet charged.
    ///
    /// It never gives more than was waited, so the time to start the process is hardly counted.
    pub(crate) fn charge(&mut self, wait: Duration) -> Duration {
        self.waited += wait;
        if self.waited < 5 * PERIOD {
            return Duration::ZERO;
        }
        let waited = std::mem::take(&mut self.waited);
        match look(self.group) {
            Some((total, _)) => {
                total.saturating_sub(std::mem::replace(&mut self.seen, total)).min(waited)
            }
            None => waited / WALL_DISCOUNT,
        }
    }
}

/// A group's processor time, and whether any of its threads is busy.
fn look(group: u32) -> Option<(Duration, bool)> {
    status(Path::new("/proc/self"))?;
    let (mut jiffies, mut is_busy) = (0, false);
    for (process, fields) in members(group) {
        // Its own time and that of the children that it has waited for, in and out of the kernel.
        jiffies += fields[11..15].iter().flat_map(|time| time.parse::<u32>()).sum::<u32>();
        let threads = fs::read_dir(process.join("task")).into_iter().flatten().flatten();
        let mut threads = threads.filter_map(|thread| status(&thread.path()));
        is_busy |= threads.any(|fields| fields[0] == "R" || fields[0] == "D");
    }
    Some((JIFFY * jiffies, is_busy))
}

/// The folder in `/proc` and the [`status`] of each process of a group.
pub(crate) fn members(group: u32) -> impl Iterator<Item = (PathBuf, [String; 15])> {
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    let processes = entries.filter(|it| it.file_name().as_encoded_bytes()[0].is_ascii_digit());
    let described = processes.filter_map(|entry| Some((entry.path(), status(&entry.path())?)));
    described.filter(move |(_, fields)| fields[2].parse() == Ok(group))
}

/// The first fields of a process's or thread's `stat` after its name: see proc_pid_stat(5).
fn status(folder: &Path) -> Option<[String; 15]> {
    let stat = fs::read(folder.join("stat")).ok()?;
    let after_name = String::from_utf8_lossy(stat.rsplit(|&byte| byte == b')').next()?);
    after_name.split_whitespace().take(15).map(str::to_owned).collect::<Vec<_>>().try_into().ok()
}
