//! How type inference scales. Linear time gives a ratio of 10.

use crate::measuring::{PLKIT, Scratch, compare, fastest};

/// What each `let` binds, where `FIRST` is the outermost name and `LAST` the one before.
const SHAPES: [(&str, &str, &str); 4] = [
    ("sums", "1", "FIRST + LAST"),
    ("functions", "fun y y", "fun y (LAST (FIRST y))"),
    ("growing lists", "1", "LAST :: nil"),
    ("one open variable", "z", "if true then FIRST else LAST"),
];

fn program(first: &str, bound: &str, count: usize) -> String {
    let binding = |index: usize| {
        let bound = bound.replace("FIRST", "x0").replace("LAST", &format!("x{}", index - 1));
        format!("let x{index} = {bound} in\n")
    };
    let bindings: String = (1..count).map(binding).collect();
    format!("fun z (let x0 = {first} in\n{bindings}x{})", count - 1)
}

pub(crate) fn run(scratch: &Scratch) {
    for (shape, first, bound) in SHAPES {
        let [long, short] = [100_000, 10_000]
            .map(|count| scratch.write(&format!("{count}.fun"), &program(first, bound, count)));
        for (system, flags) in [("simple", &[][..]), ("poly", &["--system", "poly"])] {
            let [long, short] =
                [&long, &short].map(|file| [&[PLKIT, "type", file], flags].concat());
            let times = fastest([&long, &short]).map(|run| run.seconds * 1000.0);
            compare(&format!("{shape}, {system}"), times, "ms", None);
        }
    }
}
