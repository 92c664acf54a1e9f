//! `cargo bench --bench k`: a long loop of K-- beside a shorter one, and one through SM5.

mod measuring;

use measuring::fastest;

const PLKIT: &str = env!("CARGO_BIN_EXE_plkit");

/// Each round makes a call and a variable, whose cells must not pile up.
fn program(rounds: u64) -> String {
    format!(
        "let s := 0 in let i := 0 in let proc add(x) = s := s + x in \
         (for i := 1 to {rounds} do (let y := i in add(y))); write s"
    )
}

fn main() {
    let rounds = [1_000_000, 10_000_000, 100_000];
    let [short, long, translated] = rounds.map(program);
    let measured = fastest([
        &[PLKIT, "run", "--lang", "k--", "-e", &short],
        &[PLKIT, "run", "--lang", "k--", "-e", &long],
        &[PLKIT, "run", "--lang", "k--", "-e", &translated, "--via", "sm5", "--memory", "128"],
    ]);
    for ((rounds, how), run) in
        rounds.iter().zip(["", "", " through SM5, in 128 cells"]).zip(&measured)
    {
        assert_eq!(run.output, format!("{}\n", rounds * (rounds + 1) / 2).as_bytes());
        println!("{rounds} rounds{how}: {:.2} s, {:.0} MB", run.seconds, run.megabytes);
    }
    let [short, long, _] = &measured;
    let (time, memory) = (long.seconds / short.seconds, long.megabytes / short.megabytes);
    println!("ten times the rounds: {time:.1} times the time, {memory:.2} times the memory");
}
