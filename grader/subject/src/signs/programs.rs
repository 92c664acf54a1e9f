//! Programs for a sign analysis. Unlike an interpreter's, they need numbers of every sign alike.

use plkit_base::{Diagnostic, Source};
use plkit_k::{Expr, Kind, Operator, Stage};

use crate::dice::Dice;
use crate::k::programs::{Trial, generate};
use crate::subject::Palette;

const STAGE: Stage = Stage::MinusMinus;
/// Two of each sign where that matters, so that a sum or a quotient takes every sign that it can.
const NUMBERS: [&str; 5] = ["-2", "-1", "0", "1", "2"];
const CONDITIONS: [&str; 6] = ["x < y", "x = y", "not (x < 0)", "0 < x", "x = 0", "-1 < x - 1"];

/// Reads a test, and keeps its negations, which have a node of their own in a graph.
pub(super) fn parse(text: &str) -> Result<Trial, Box<Diagnostic>> {
    let input = Trial::parse(text, STAGE)?.input;
    Ok(Trial { program: plkit_k::parse(&Source::new("test", text), STAGE)?.body, input })
}

/// The listed programs, each operator on all signs, and each condition on all signs.
pub(super) fn basics() -> Vec<Trial> {
    let listed = include_str!("corpus.txt").lines().filter(|line| !line.starts_with('#'));
    let table = |operator: &str| {
        NUMBERS.map(|left| {
            let rights = NUMBERS.iter().filter(|&&right| (operator, right) != ("/", "0"));
            let row: Vec<_> = rights.map(|right| format!("y := x {operator} ({right})")).collect();
            format!("let x := {left} in let y := 0 in ({})", row.join("; "))
        })
    };
    let pairs = NUMBERS.map(|x| NUMBERS.map(|y| format!("{x} {y} ")).concat()).concat();
    let branches = CONDITIONS.map(|condition| {
        format!(
            "(* input: {pairs}*) let x := 0 in let y := 0 in \
             while true do (read x; read y; if {condition} then 0 else 0)"
        )
    });
    let tables = ["+", "-", "*", "/"].into_iter().flat_map(table);
    let texts = listed.map(str::to_owned).chain(tables).chain(branches);
    texts.map(|text| parse(&text).expect("our own programs parse")).collect()
}

pub(super) fn random(palette: Palette, dice: &mut Dice) -> Trial {
    let Trial { mut program, input } = generate(palette, STAGE, dice);
    vary_signs(&mut program, dice);
    Trial { program, input: input.iter().map(|_| dice.between(-3, 3)).collect() }
}

fn vary_signs(expr: &mut Expr, dice: &mut Dice) {
    expr.children_mut().into_iter().for_each(|child| vary_signs(child, dice));
    match &mut expr.kind {
        Kind::Num(n) if dice.percent(30) => *n = -*n,
        Kind::Binary(Operator::Sub, left, _) if dice.percent(15) => {
            expr.kind = Kind::Negate(left.clone());
        }
        _ => {}
    }
}
