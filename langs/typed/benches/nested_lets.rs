//! How inference scales: 100,000 nested `let`s against 10,000. Linear time gives a ratio of 10.

use std::hint::black_box;
use std::process::Command;
use std::time::Duration;

use plkit_base::Source;
use plkit_syntax::{Language, parse};
use plkit_typed::{Options, infer};
use rustix::time::{ClockId, clock_gettime};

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

/// On a busy machine the clock would count against the longer run, which is interrupted more.
fn processor_time() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime).try_into().expect("time is not negative")
}

/// Prints the microseconds of inference, and of all that `plkit type` does with the text.
fn measure(shape: usize, count: usize, polymorphic: bool) {
    let (_, first, bound) = SHAPES[shape];
    let source = program(first, bound, count);
    let start = processor_time();
    let program = parse(&source, Language::Fun).expect("the program is well formed");
    let parsed = processor_time();
    let typed = infer(&program, Options { polymorphic, ..Options::default() });
    black_box(typed.and_then(|mut typed| typed.show()).expect("it has a type"));
    let inferred = processor_time();
    drop(program);
    println!("{} {}", (inferred - parsed).as_micros(), (processor_time() - start).as_micros());
}

/// Each run has a process of its own. Otherwise only the small one would find its memory mapped.
fn in_new_process(arguments: [usize; 3]) -> Vec<f64> {
    let mut command = Command::new(std::env::current_exe().expect("the benchmark has a path"));
    let output = command.args(arguments.map(|n| n.to_string())).output().expect("it can be run");
    let text = String::from_utf8_lossy(&output.stdout);
    text.split_whitespace().flat_map(str::parse).map(|micros: f64| micros / 1000.0).collect()
}

fn main() {
    let arguments: Vec<usize> = std::env::args().flat_map(|word| word.parse()).collect();
    if let [shape, count, polymorphic] = arguments[..] {
        return measure(shape, count, polymorphic == 1);
    }
    println!("{:26}{:31}with parsing", "", "inference");
    for (shape, (name, ..)) in SHAPES.iter().enumerate() {
        for (polymorphic, system) in ["simple", "poly"].into_iter().enumerate() {
            let pair =
                |_| [10_000, 100_000].map(|count| in_new_process([shape, count, polymorphic]));
            let runs: Vec<_> = (0..9).map(pair).collect();
            let [inference, whole] = [0, 1].map(|part| {
                let [small, large] = [0, 1].map(|size| {
                    let mut times: Vec<f64> = runs.iter().map(|run| run[size][part]).collect();
                    times.sort_by(f64::total_cmp);
                    times[times.len() / 2]
                });
                format!("{small:5.1} and {large:4.0} ms, ratio {:4.1}", large / small)
            });
            println!("{name:18} {system:6} {inference}  {whole}");
        }
    }
}
