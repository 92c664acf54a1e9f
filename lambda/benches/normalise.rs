//! `cargo bench -p plkit-lambda`: the normaliser beside the `lambda_calculus` crate.

use std::time::{Duration, Instant};

use lambda_calculus::{Classic, NOR};
use plkit_base::{Limits, Source};
use plkit_lambda::{Naming, Term, normalise, parse};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const DEFINITIONS: &str = r"
    one = \s z.s z; two = \s z.s (s z); five = \s z.s (s (s (s (s z))));
    plus = \n m s z.m s (n s z); times = \n m s z.m (n s) z;
    pred = \n s z.n (\g h.h (g s)) (\u.z) (\u.u); iszero = \m.m (\x t f.f) (\t f.t);
    fix = \f.(\x.f (x x)) (\x.f (x x));
    ten = times two five; hundred = times ten ten; thousand = times ten hundred;
    factorial = fix (\f n.iszero n one (times n (f (pred n))));
    fibonacci = fix (\f n.iszero (pred n) n (plus (f (pred n)) (f (pred (pred n)))));";

const TERMS: &[&str] = &[
    "times ten thousand",
    "plus ten two two",
    "hundred pred (times two hundred)",
    "factorial (plus one five)",
    "fibonacci ten",
];

fn read(text: &str) -> Term {
    parse(&Source::new("benchmark", format!("{DEFINITIONS} {text}"))).expect("a term")
}

/// The shortest of three runs, and the result.
fn time<T>(work: impl Fn() -> T) -> (Duration, T) {
    let once = |_| {
        let start = Instant::now();
        let result = work();
        (start.elapsed(), result)
    };
    (0..3).map(once).min_by_key(|(time, _)| *time).expect("three runs")
}

fn main() {
    let large = read("times ten (times thousand thousand)");
    let start = Instant::now();
    let normal = normalise(&large, Limits::default()).expect("a normal form");
    assert_eq!(normal.as_numeral(), Some(10_000_000));
    let memory = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem >> 20);
    println!("the numeral 10,000,000: {:.2?}, {memory} MB\n", start.elapsed());

    // The other crate recurses as deep as its terms.
    let compare = || {
        println!("{:34} {:>10} {:>16} {:>8}", "term", "plkit", "lambda_calculus", "ratio");
        for text in TERMS {
            let term = read(text);
            let convert = |term: &Term| {
                lambda_calculus::parse(&term.print(Naming::Canonical).expect("a text"), Classic)
                    .expect("a term")
            };
            let (ours, normal) =
                time(|| normalise(&term, Limits::default()).expect("a normal form"));
            let same = convert(&term);
            let (theirs, their_normal) = time(|| lambda_calculus::beta(same.clone(), NOR, 0));
            assert!(convert(&normal) == their_normal, "the normal forms of {text} differ");
            println!(
                "{text:34} {ours:>10.2?} {theirs:>16.2?} {:>8.4}",
                ours.as_secs_f64() / theirs.as_secs_f64()
            );
        }
    };
    std::thread::Builder::new()
        .stack_size(1 << 30)
        .spawn(compare)
        .expect("a thread")
        .join()
        .expect("no panic");
}
