//! Interval analysis of a long generated K-- program beside a shorter one.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::measuring::{PLKIT, Scratch, compare, fastest, project};

const VARIABLES: u32 = 33;
/// How deep branches and loops nest. Each depth has a counter of its own.
const DEPTH: u32 = 3;

struct Generator(ChaCha8Rng);

impl Generator {
    fn below(&mut self, bound: u32) -> u32 {
        self.0.next_u32() % bound
    }

    fn variable(&mut self) -> String {
        format!("x{}", self.below(VARIABLES))
    }

    fn expression(&mut self, depth: u32) -> String {
        let (x, y, n) = (self.variable(), self.variable(), 1 + self.below(20));
        match self.below(10) {
            0..=2 => n.to_string(),
            3 | 4 => format!("{x} + {n}"),
            5 => format!("{x} + {y}"),
            6 => format!("{x} - {y}"),
            7 => format!("{x} * {n}"),
            8 => format!("{x} / {n}"),
            _ => format!("i{} + {n}", depth.saturating_sub(1)),
        }
    }

    /// Exactly so many statements, counting those within others.
    fn block(&mut self, mut count: u32, depth: u32) -> String {
        let mut statements = Vec::new();
        while count > 0 {
            let (x, n) = (self.variable(), 2 + self.below(99));
            let inner = 2 + self.below(24 >> depth);
            let nests = depth < DEPTH && inner + 3 <= count;
            let (text, size) = match self.below(100) {
                0..=11 if nests => {
                    let (yes, no) = (inner.div_ceil(3), inner - inner.div_ceil(3));
                    let [yes, no] = [yes, no].map(|part| self.block(part, depth + 1));
                    (format!("if {x} < {n} then ({yes}) else ({no})"), inner + 1)
                }
                12..=19 if nests => {
                    let (i, body) = (format!("i{depth}"), self.block(inner, depth + 1));
                    (
                        format!("{i} := 0;\n(while {i} < {n} do ({body};\n{i} := {i} + 1))"),
                        inner + 3,
                    )
                }
                20..=24 => (format!("read {x}"), 1),
                25..=29 => (format!("write {x}"), 1),
                _ => (format!("{x} := {}", self.expression(depth)), 1),
            };
            statements.push(text);
            count -= size;
        }
        statements.join(";\n")
    }
}

fn program(statements: u32) -> String {
    let names = (0..VARIABLES).map(|n| format!("x{n}")).chain((0..DEPTH).map(|n| format!("i{n}")));
    let declarations: String = names.map(|x| format!("let {x} := 0 in\n")).collect();
    format!("{declarations}({})\n", Generator(ChaCha8Rng::seed_from_u64(0)).block(statements, 0))
}

pub(crate) fn run(scratch: &Scratch) {
    let (intervals, sizes) = (project("examples/rabbit/intervals.rab"), [10_000, 1_000]);
    let [long, short] = sizes.map(|size| scratch.write(&format!("{size}.k--"), &program(size)));
    let runs = fastest([
        &[PLKIT, "analyze", &intervals, "--program", &long],
        &[PLKIT, "analyze", &intervals, "--program", &short],
    ]);
    for (statements, run) in sizes.iter().zip(&runs) {
        let reached = String::from_utf8_lossy(&run.output).matches("\npost ").count();
        assert!(reached > *statements as usize / 2, "most of the program is taken for dead");
    }
    compare("time", runs.each_ref().map(|run| run.seconds), "s", Some(15.0));
    compare("memory", runs.each_ref().map(|run| run.megabytes), "MB", None);
}
