//! `cargo bench --bench nml`: nML beside `ocamlc`, on the twins in `benches/nml`.

mod measuring;

use measuring::{fastest, measure};

const PLKIT: &str = env!("CARGO_BIN_EXE_plkit");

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
