//! The normaliser beside the `lambda_calculus` crate, both in this process.

use std::time::Instant;

use lambda_calculus::{Classic, NOR};
use plkit_base::{Limits, Source};
use plkit_lambda::{Naming, Term, normalise, parse};

use crate::measuring::{Scratch, compare, geometric_mean, judge};

const DEFINITIONS: &str = r"
    one = \s z.s z; two = \s z.s (s z); five = \s z.s (s (s (s (s z))));
    plus = \n m s z.m s (n s z); times = \n m s z.m (n s) z;
    pred = \n s z.n (\g h.h (g s)) (\u.z) (\u.u); iszero = \m.m (\x t f.f) (\t f.t);
    fix = \f.(\x.f (x x)) (\x.f (x x));
    ten = times two five; hundred = times ten ten; thousand = times ten hundred;
    factorial = fix (\f n.iszero n one (times n (f (pred n))));
    fibonacci = fix (\f n.iszero (pred n) n (plus (f (pred n)) (f (pred (pred n)))));";

const TERMS: [&str; 5] = [
    "times ten thousand",
    "plus ten two two",
    "hundred pred (times two hundred)",
    "factorial (plus one five)",
    "fibonacci ten",
];

fn read(text: &str) -> Term {
    parse(&Source::new("benchmark", format!("{DEFINITIONS} {text}"))).expect("a term")
}

/// The milliseconds of the shortest of five runs, and the result.
fn time<T>(work: impl Fn() -> T) -> (f64, T) {
    let once = |_| {
        let start = Instant::now();
        let result = work();
        (start.elapsed().as_secs_f64() * 1000.0, result)
    };
    (0..5).map(once).min_by(|a, b| a.0.total_cmp(&b.0)).expect("five runs")
}

fn theirs(term: &Term) -> lambda_calculus::Term {
    let text = term.print(Naming::Canonical).expect("a text");
    lambda_calculus::parse(&text, Classic).expect("a term")
}

fn both(text: &str) -> [f64; 2] {
    let term = read(text);
    let (our_time, normal) = time(|| normalise(&term, Limits::default()).expect("a normal form"));
    let same = theirs(&term);
    let (their_time, their_normal) = time(|| lambda_calculus::beta(same.clone(), NOR, 0));
    assert!(theirs(&normal) == their_normal, "the normal forms of {text} differ");
    [our_time, their_time]
}

pub(crate) fn run(_: &Scratch) {
    let all = || {
        let ratios = TERMS.map(|text| compare(text, both(text), "ms", Some(0.1)));
        judge("geometric mean", geometric_mean(&ratios), Some(0.1));
    };
    // The other crate recurses as deep as its terms.
    let thread = std::thread::Builder::new().stack_size(1 << 30).spawn(all);
    thread.expect("a thread").join().expect("no panic");
}
