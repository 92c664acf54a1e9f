//! Times commands side by side. Peak memory is read with GNU `time`, where that is installed.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

const GNU_TIME: &str = "/usr/bin/time";
const RUNS: usize = 5;

pub(crate) struct Measured {
    pub(crate) seconds: f64,
    pub(crate) megabytes: f64,
    pub(crate) output: Vec<u8>,
}

pub(crate) fn measure(command: &[&str]) -> Measured {
    let words =
        [if Path::new(GNU_TIME).exists() { &[GNU_TIME, "-f", "%M"][..] } else { &[] }, command]
            .concat();
    let start = Instant::now();
    let done = Command::new(words[0]).args(&words[1..]).output().expect("the command starts");
    let seconds = start.elapsed().as_secs_f64();
    let errors = String::from_utf8_lossy(&done.stderr);
    assert!(done.status.success(), "{command:?}: {errors}");
    let kilobytes = errors.lines().last().and_then(|line| line.parse().ok()).unwrap_or(f64::NAN);
    Measured { seconds, megabytes: kilobytes / 1024.0, output: done.stdout }
}

/// The fastest run of each command. They take turns, so that a busy moment hits all alike.
pub(crate) fn fastest<const N: usize>(commands: [&[&str]; N]) -> [Measured; N] {
    let faster = |best: [Measured; N], _| {
        let mut commands = commands.iter();
        best.map(|old| {
            let new = measure(commands.next().expect("one for each"));
            if new.seconds < old.seconds { new } else { old }
        })
    };
    (1..RUNS).fold(commands.map(measure), faster)
}
