//! A long loop beside a shorter one, in the two families of languages with assignment.
//!
//! Each round makes a call and a variable, whose cells must not pile up.

use crate::measuring::{PLKIT, Scratch, compare, fastest};

const LOOPS: [(&str, &str, Option<f64>); 2] = [
    (
        "mut",
        "let s = 0 in \
         letrec count(i) = if iszero i then s else (let y = i in s := s + y; count (i - 1)) in \
         count ROUNDS",
        Some(11.0),
    ),
    (
        "k--",
        "let s := 0 in let i := 0 in let proc add(x) = s := s + x in \
         (for i := 1 to ROUNDS do (let y := i in add(y))); write s",
        None,
    ),
];

pub(crate) fn run(_: &Scratch) {
    let rounds: [u64; 2] = [10_000_000, 1_000_000];
    for (language, program, most) in LOOPS {
        let [long, short] = rounds.map(|n| program.replace("ROUNDS", &n.to_string()));
        let runs = fastest([
            &[PLKIT, "run", "--lang", language, "-e", &long],
            &[PLKIT, "run", "--lang", language, "-e", &short],
        ]);
        for (n, run) in rounds.iter().zip(&runs) {
            assert_eq!(run.output, format!("{}\n", n * (n + 1) / 2).as_bytes());
        }
        compare(&format!("{language}, time"), runs.each_ref().map(|run| run.seconds), "s", most);
        // Two runs of one program differ by a few pages.
        let megabytes = runs.each_ref().map(|run| run.megabytes);
        compare(&format!("{language}, memory"), megabytes, "MB", most.and(Some(1.05)));
    }
}
