//! Times commands side by side, and prints their ratios.
//!
//! Peak memory is read with GNU `time`, where that is installed.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

pub(crate) const PLKIT: &str = env!("CARGO_BIN_EXE_plkit");
const GNU_TIME: &str = "/usr/bin/time";
const RUNS: usize = 5;

/// The path of a file of the project.
pub(crate) fn project(name: &str) -> String {
    format!("{}/{name}", env!("CARGO_MANIFEST_DIR"))
}

pub(crate) fn read(path: &str) -> String {
    std::fs::read_to_string(path).unwrap_or_else(|error| panic!("{path}: {error}"))
}

/// A folder that lasts as long as the benchmarks.
pub(crate) struct Scratch(tempfile::TempDir);

impl Scratch {
    pub(crate) fn new() -> Scratch {
        Scratch(tempfile::tempdir().expect("a scratch folder"))
    }

    pub(crate) fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    /// Writes a file, and gives its path.
    pub(crate) fn write(&self, name: &str, text: &str) -> String {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().expect("a folder")).expect("room for a folder");
        std::fs::write(&path, text).expect("room for a file");
        self.path(name)
    }
}

/// Prints two figures, their ratio, and whether that is within its target. Gives the ratio.
pub(crate) fn compare(work: &str, [ours, theirs]: [f64; 2], unit: &str, most: Option<f64>) -> f64 {
    let figures = format!("{ours:9.2} {unit:2} against {theirs:9.2} {unit:2}");
    judge(&format!("{work:34}{figures}"), ours / theirs, most);
    ours / theirs
}

pub(crate) fn judge(what: &str, ratio: f64, most: Option<f64>) {
    let verdict = match most {
        Some(most) if ratio <= most => format!("  within {most}"),
        Some(most) => format!("  MISSES {most}"),
        None => String::new(),
    };
    println!("  {what:67}{ratio:9.*}{verdict}", if ratio < 0.1 { 4 } else { 2 });
}

pub(crate) fn geometric_mean(ratios: &[f64]) -> f64 {
    ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64)
}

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
