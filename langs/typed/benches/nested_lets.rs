//! How inference scales: 100,000 nested `let`s against 10,000. Linear time gives a ratio of 10.

use std::hint::black_box;
use std::time::{Duration, Instant};

use plkit_base::Source;
use plkit_syntax::{Language, parse};
use plkit_typed::{Options, infer};

/// The allocator that `plkit` has.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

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

/// The best of several times for each of two sizes, taken in turns, and their ratio.
fn compare(work: impl Fn(usize)) -> String {
    let mut best = [Duration::MAX; 2];
    for size in [0, 1].repeat(9) {
        let start = Instant::now();
        work(size);
        best[size] = best[size].min(start.elapsed());
    }
    let [small, large] = best;
    format!("{small:>7.1?} {large:>8.1?}  ratio {:>4.1}", large.div_duration_f64(small))
}

fn main() {
    let read = |source| parse(source, Language::Fun).expect("the program is well formed");
    let sources =
        SHAPES.map(|(_, first, bound)| [10_000, 100_000].map(|count| program(first, bound, count)));
    for ((name, ..), sources) in SHAPES.iter().zip(&sources) {
        let programs = sources.each_ref().map(read);
        for (system, polymorphic) in [("simple", false), ("poly", true)] {
            let options = Options { polymorphic, ..Options::default() };
            let times = compare(|size| {
                let shown = infer(&programs[size], options).and_then(|mut typed| typed.show());
                black_box(shown.expect("it has a type"));
            });
            println!("{name:18} infer, {system:7} {times}");
        }
        println!(
            "{name:18} parse and drop {}",
            compare(|size| drop(black_box(read(&sources[size]))))
        );
    }
}
