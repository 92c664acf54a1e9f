//! `cargo bench [-- NAME...]`: each ratio of docs/performance.md, measured side by side.

mod class;
mod fun;
mod grade;
mod lambda;
mod loops;
mod measuring;
mod nml;
mod rabbit;
mod types;

use measuring::Scratch;

/// The allocator that `plkit` has, for what is measured in this process.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Benchmark = (&'static str, &'static str, fn(&Scratch));

const BENCHMARKS: [Benchmark; 10] = [
    ("nml", "nML against its twins in OCaml", nml::twins),
    ("start", "nML programs that only need to be compiled", nml::start),
    ("fun", "Fun against an interpreter in the book's style, under ocamlopt", fun::run),
    ("loops", "ten million assignments against one million", loops::run),
    ("lambda", "normalisation against the lambda_calculus crate", lambda::run),
    ("types", "inference of 100,000 nested lets against 10,000", types::run),
    ("rabbit", "interval analysis of 10,000 statements against 1,000", rabbit::run),
    ("grade", "grading OCaml against only compiling and starting it", grade::ocaml),
    ("twins", "grading nML against grading the same solutions in OCaml", grade::twins),
    ("scale", "grading 2,000 files against 200", grade::scale),
];

fn main() {
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let names = BENCHMARKS.map(|(name, ..)| name);
    if let Some(unknown) = wanted.iter().find(|word| !names.contains(&word.as_str())) {
        eprintln!("no benchmark is named `{unknown}`; choose from {}", names.join(", "));
        std::process::exit(2);
    }
    let scratch = Scratch::new();
    for (name, title, run) in BENCHMARKS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n{name}: {title}");
            run(&scratch);
        }
    }
}
