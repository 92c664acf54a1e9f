//! `cargo bench --bench grade`: grading a class, beside only compiling and starting its files.
//!
//! The class is made of the model solutions of `fun` and their mutants. Peak memory is read from `/proc`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use plkit_mutate::ocaml::{mutants, well_typed};
use rayon::prelude::*;

const PLKIT: &str = env!("CARGO_BIN_EXE_plkit");
const SOLUTIONS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/solutions/fun");
const CLASS: usize = 200;
/// One submission in so many is a model solution as it stands.
const CORRECT: usize = 8;
/// One proposed mutant in so many is tried, which spreads the faults over the rules.
const STRIDE: usize = 5;

fn write_class(folder: &Path, texts: impl Iterator<Item = String>) -> Vec<PathBuf> {
    fs::create_dir_all(folder).expect("a scratch folder");
    let write = |(index, text)| {
        let path = folder.join(format!("s{index:04}.ml"));
        fs::write(&path, format!("{text}\n(* {index} *)\n")).expect("a scratch file");
        path
    };
    texts.enumerate().map(write).collect()
}

/// The texts of a class, most of them faulty, of which none loops.
fn submissions(scratch: &Path) -> Vec<String> {
    let mut paths: Vec<_> = fs::read_dir(SOLUTIONS)
        .expect("the solutions")
        .flatten()
        .map(|entry| entry.path())
        .collect();
    paths.sort();
    let models: Vec<_> = paths.iter().flat_map(fs::read_to_string).collect();
    let mutated = |text: &String| -> Vec<String> {
        let all = mutants(text);
        let typed =
            well_typed(text, &all.iter().step_by(STRIDE).collect::<Vec<_>>()).expect("ocamlc");
        typed.iter().map(|mutant| mutant.applied(text, 0..text.len())).collect()
    };
    let candidates: Vec<String> = models.par_iter().flat_map(mutated).collect();
    let files = write_class(&scratch.join("candidates"), candidates.iter().cloned());
    fs::write(scratch.join("hasty.yaml"), "{format: 1, extend: fun, limits: {test_seconds: 0.05}}")
        .expect("a scratch file");
    let fails_but_ends = |file: &PathBuf| {
        let check = Command::new(PLKIT)
            .args(["check", "hasty.yaml", "--all", "--format", "json"])
            .arg(file)
            .current_dir(scratch)
            .output();
        let result = String::from_utf8_lossy(&check.expect("plkit starts").stdout).into_owned();
        result.contains(r#""status": "failed""#) && !result.contains("no answer")
    };
    let faulty: Vec<_> =
        candidates.par_iter().zip(&files).filter(|(_, file)| fails_but_ends(file)).collect();
    assert!(faulty.len() >= CLASS, "only {} mutants end", faulty.len());
    let text = |index: usize| match index % CORRECT {
        0 => models[index / CORRECT % models.len()].clone(),
        _ => faulty[index * faulty.len() / CLASS].0.clone(),
    };
    (0..CLASS).map(text).collect()
}

fn compile_and_start(files: &[PathBuf]) -> f64 {
    let start = Instant::now();
    files.par_iter().with_max_len(1).for_each(|file| {
        let folder = tempfile::tempdir().expect("a scratch folder");
        fs::copy(file, folder.path().join("a.ml")).expect("a scratch file");
        let compiled =
            Command::new("ocamlc").args(["-w", "-a", "a.ml"]).current_dir(folder.path()).status();
        assert!(compiled.expect("ocamlc").success());
        assert!(
            Command::new("ocamlrun")
                .arg(folder.path().join("a.out"))
                .status()
                .expect("ocamlrun")
                .success()
        );
    });
    start.elapsed().as_secs_f64()
}

/// The seconds that grading takes, and the grader's own peak in megabytes.
fn grade(scratch: &Path, class: &str, out: &str) -> (f64, f64) {
    let start = Instant::now();
    let mut command = Command::new(PLKIT);
    command.args(["grade", "fun", class, "--out", out]).current_dir(scratch).stdout(Stdio::null());
    let (mut child, mut peak) = (command.spawn().expect("plkit starts"), f64::NAN);
    while child.try_wait().expect("plkit runs").is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kilobytes = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
        peak = peak.max(kilobytes.unwrap_or(f64::NAN) / 1024.0);
        std::thread::sleep(Duration::from_millis(10));
    }
    assert!(child.wait().expect("plkit ends").success());
    (start.elapsed().as_secs_f64(), peak)
}

fn main() {
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let (scratch, texts) = (scratch.path(), submissions(scratch.path()));
    let files = write_class(&scratch.join("small"), texts.iter().cloned());
    write_class(&scratch.join("large"), texts.iter().cycle().take(10 * CLASS).cloned());

    // They take turns, so that a busy moment hits both alike.
    let rounds =
        ["first", "second"].map(|out| (compile_and_start(&files), grade(scratch, "small", out).0));
    let (floor, small) = (rounds[0].0.min(rounds[1].0), rounds[0].1.min(rounds[1].1));
    println!(
        "{CLASS} files: {small:.1} s, against {floor:.1} s to compile and start: {:.2} times (target 3)",
        small / floor
    );
    println!(
        "{CLASS} files again, unchanged: {:.2} s (target 1)",
        grade(scratch, "small", "first").0
    );
    let (large, peak) = grade(scratch, "large", "third");
    println!(
        "{} files: {large:.1} s, {:.1} times as long (target 11), in {peak:.0} MB (target 500)",
        10 * CLASS,
        large / small
    );
    println!(
        "{} files again, unchanged: {:.2} s (target 10)",
        10 * CLASS,
        grade(scratch, "large", "third").0
    );
}
