//! The eight programs of `benches/nml` beside their twins, and how long nML takes to start.

use crate::measuring::{
    PLKIT, Scratch, compare, fastest, geometric_mean, judge, measure, project, read,
};

const NAMES: [&str; 8] =
    ["bintrees", "fib", "interp", "mandelbrot", "msort", "nqueens", "sieve", "tak"];

pub(crate) fn twins(scratch: &Scratch) {
    let ratios = NAMES.map(|name| {
        let stem = project(&format!("benches/nml/{name}"));
        let twin = scratch.write("twin.ml", &read(&format!("{stem}.ml")));
        let [bytecode, native] = ["ocamlc", "ocamlopt"].map(|compiler| {
            measure(&[compiler, &twin, "-o", &scratch.path(compiler)]);
            scratch.path(compiler)
        });
        let runs = fastest([&[PLKIT, "run", &format!("{stem}.n")], &[&bytecode], &[&native]]);
        let expected = read(&format!("{stem}.out"));
        assert!(runs.iter().all(|run| run.output == expected.as_bytes()), "{name} is wrong");
        let [ours, bytecode, native] = runs;
        let ratios = [("ocamlc", &bytecode, Some(1.5)), ("ocamlopt", &native, None)].map(
            |(compiler, theirs, most)| {
                compare(&format!("{name}, {compiler}"), [ours.seconds, theirs.seconds], "s", most)
            },
        );
        compare(&format!("{name}, memory"), [ours.megabytes, bytecode.megabytes], "MB", None);
        ratios
    });
    judge("geometric mean, ocamlc", geometric_mean(&ratios.map(|pair| pair[0])), Some(1.0));
    judge("geometric mean, ocamlopt", geometric_mean(&ratios.map(|pair| pair[1])), None);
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

pub(crate) fn start(scratch: &Scratch) {
    let programs = [
        ("hello world", r#"val _ = print_string "hello""#.to_owned()),
        ("10,000 lines", generated(10_000)),
        ("100,000 lines", generated(100_000)),
    ];
    for (name, text) in programs {
        let [run] = fastest([&[PLKIT, "run", &scratch.write("start.n", &text)]]);
        println!("  {name:34}{:9.2} ms", run.seconds * 1000.0);
    }
}
