//! `cargo bench --bench nml`: nML beside `ocamlc`, on the twins in `benches/nml`.
//!
//! Peak memory is read with GNU `time`, where that is installed.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

const PLKIT: &str = env!("CARGO_BIN_EXE_plkit");
const GNU_TIME: &str = "/usr/bin/time";
const RUNS: usize = 5;

struct Measured {
    seconds: f64,
    megabytes: f64,
    output: Vec<u8>,
}

fn measure(command: &[&str]) -> Measured {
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
fn fastest<const N: usize>(commands: [&[&str]; N]) -> [Measured; N] {
    let faster = |best: [Measured; N], _| {
        let mut commands = commands.iter();
        best.map(|old| {
            let new = measure(commands.next().expect("one for each"));
            if new.seconds < old.seconds { new } else { old }
        })
    };
    (1..RUNS).fold(commands.map(measure), faster)
}

/// A program of so many lines, with data types, matches, closures and records.
fn generated(lines: usize) -> String {
    let part = |n: usize| {
        let previous = n.saturating_sub(1);
        format!(
            "type t{n} = A{n} | B{n} of int * t{n}\n\
             fun size{n} A{n} = 0\n  | size{n} (B{n} (x, rest)) = x + size{n} rest\n\
             fun map{n} f l = List.map (fn x => {{key = f x, at = size{previous} A{previous}}}) l\n\
             fun use{n} x = if x > {n} then map{n} size{n} [B{n} (x, A{n})] else []\n"
        )
    };
    (0..lines / 5).map(part).collect()
}

fn main() {
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let path = |name: &str| scratch.path().join(name).display().to_string();
    println!(
        "{:12}{:>9}{:>9}{:>7}{:>10}{:>10}",
        "program", "nML", "ocamlc", "ratio", "nML", "ocamlc"
    );
    let names = ["bintrees", "fib", "interp", "mandelbrot", "msort", "nqueens", "sieve", "tak"];
    let ratios = names.map(|name| {
        let stem = format!("{}/benches/nml/{name}", env!("CARGO_MANIFEST_DIR"));
        std::fs::copy(format!("{stem}.ml"), path("twin.ml")).expect("a twin");
        measure(&["ocamlc", &path("twin.ml"), "-o", &path("twin")]);
        let [ours, theirs] = fastest([&[PLKIT, "run", &format!("{stem}.n")], &[&path("twin")]]);
        let expected = std::fs::read(format!("{stem}.out")).expect("the expected output");
        assert!(
            ours.output == expected && theirs.output == expected,
            "{name} prints something else"
        );
        let ratio = ours.seconds / theirs.seconds;
        println!(
            "{name:12}{:7.2} s{:7.2} s{ratio:7.2}{:7.0} MB{:7.0} MB",
            ours.seconds, theirs.seconds, ours.megabytes, theirs.megabytes
        );
        ratio
    });
    println!(
        "geometric mean{:23.2}\n",
        ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64)
    );

    let programs = [
        ("hello.n", r#"val _ = print_string "hello""#.to_owned()),
        ("10000-lines.n", generated(10_000)),
        ("100000-lines.n", generated(100_000)),
    ];
    for (name, text) in programs {
        std::fs::write(path(name), text).expect("room for a program");
        let [ours] = fastest([&[PLKIT, "run", &path(name)]]);
        println!("{name:16}{:7.1} ms", ours.seconds * 1000.0);
    }
}
