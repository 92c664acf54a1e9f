//! How inference scales: 100,000 nested `let`s against 10,000. Linear time gives a ratio of 10.

use std::time::{Duration, Instant};

use plkit_base::Source;
use plkit_syntax::{Language, parse};
use plkit_typed::{Options, infer};

/// What each `let` binds, where `FIRST` is the outermost name and `LAST` the one before.
const SHAPES: [(&str, &str, &str); 4] = [
    ("sums", "1", "FIRST + LAST"),
    ("functions", "fun y y", "fun y (LAST (FIRST y))"),
    ("growing lists", "1", "LAST :: nil"),
    ("one open variable", "z", "if true then FIRST else LAST"),
];

fn program(first: &str, bound: &str, count: usize) -> Source {
    let binding = |index: usize| {
        let bound = bound.replace("FIRST", "x0").replace("LAST", &format!("x{}", index - 1));
        format!("let x{index} = {bound} in\n")
    };
    let bindings: String = (1..count).map(binding).collect();
    Source::new("bench", format!("fun z (let x0 = {first} in\n{bindings}x{})", count - 1))
}

/// Parsing, inference, printing the type and dropping it all.
fn time(source: &Source, options: Options) -> Duration {
    let start = Instant::now();
    let program = parse(source, Language::Fun).expect("the program is well formed");
    std::hint::black_box(
        infer(&program, options).and_then(|mut typed| typed.show()).expect("it has a type"),
    );
    drop(program);
    start.elapsed()
}

fn main() {
    for (name, first, bound) in SHAPES {
        let sources = [10_000, 100_000].map(|count| program(first, bound, count));
        for polymorphic in [false, true] {
            let options = Options { polymorphic, ..Options::default() };
            let mut best = [Duration::MAX; 2];
            for _ in 0..7 {
                best = [0, 1].map(|size| best[size].min(time(&sources[size], options)));
            }
            let ([small, large], system) = (best, if polymorphic { "poly" } else { "simple" });
            let ratio = large.div_duration_f64(small);
            println!("{name:18} {system:7} {small:>8.1?} {large:>8.1?}  ratio {ratio:.1}");
        }
    }
}
