//! The programs that are tested under every seed: telling ones, and tables of each construct.

use plkit_k::Stage;
use plkit_term::Literals;

use super::Trial;

/// Each construct, with `I`, `B`, `R` and `A` for operands that must be an integer, a boolean, a
/// record, or may be anything.
const CONSTRUCTS: [&str; 25] = [
    "I + I",
    "I - I",
    "I * I",
    "I / I",
    "A = A",
    "I < I",
    "not B",
    "A; A",
    "if B then A else 0",
    "if not B then 0 else A",
    "while not B do 0",
    "let y := true in while y do (y := false; A)",
    "let y := 0 in for y := I to I do write y",
    "let y := A in y + A",
    "let y := 0 in (y := A) + y",
    "write I",
    "let proc f(y) = A in A + f(A)",
    "let proc f(y, z) = y - z in f(A, A)",
    "let proc f(y, z, w) = y - z * w in f(A, A, A)",
    "let y := 0 in let proc f(z) = A in f<y>",
    "{a := A, b := A}.a",
    "{a := A, b := A, c := A}.b",
    "R.a",
    "R.a := A",
    "let y := {a := 0} in (y.a := A) + y.a",
];
const KINDS: [&str; 6] = ["0", "1", "true", "false", "unit", "{a := 1}"];
const NUMBERS: [(i64, i64); 10] =
    [(7, 2), (2, 7), (3, 3), (-7, 2), (7, -2), (-7, -2), (0, 5), (5, 0), (0, 0), (30011, 1009)];

/// Those of the programs that the stage can read.
fn read(texts: impl Iterator<Item = String>, stage: Stage) -> Vec<Trial> {
    texts.filter_map(|text| Trial::parse(&text, stage).ok()).collect()
}

fn listed() -> impl Iterator<Item = &'static str> {
    include_str!("corpus.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// The construct with an operand made for each hole, from its number and a value that suits it.
fn fill(construct: &str, operand: impl Fn(usize, &str) -> String) -> String {
    let mut holes = 0;
    let part = |c: char| {
        let value = match c {
            'I' | 'A' => ["3", "5", "2"][holes],
            'B' => "true",
            'R' => "{a := 4}",
            _ => return c.to_string(),
        };
        holes += 1;
        format!("({})", operand(holes, value))
    };
    construct.chars().map(part).collect()
}

/// The most telling come first.
pub(crate) fn basics(stage: Stage) -> Vec<Trial> {
    let mut texts: Vec<String> = listed().map(str::to_owned).collect();
    for construct in CONSTRUCTS {
        // The digits of x record which operands ran, how often and in what order.
        let counting = fill(construct, |hole, value| format!("x := x * 10 + {hole}; {value}"));
        texts.push(fill(construct, |_, value| value.to_owned()));
        texts.push(format!("let x := 0 in {counting}"));
        texts.push(format!("let x := 0 in ({counting}); x"));
        texts.push(fill(construct, |hole, value| format!("write {hole}; {value}")));
    }
    for operator in ["+", "-", "*", "/", "=", "<"] {
        texts.extend(NUMBERS.map(|(left, right)| format!("{left} {operator} {right}")));
    }
    texts.extend(KINDS.iter().flat_map(|left| KINDS.map(|right| format!("{left} = {right}"))));
    for construct in CONSTRUCTS.into_iter().filter(|it| it.contains(['I', 'B', 'R'])) {
        for kind in KINDS.into_iter().chain(["1 / 0"]) {
            for holes in [1..=1, 2..=2, 1..=2] {
                let choose =
                    |hole, value: &str| if holes.contains(&hole) { kind } else { value }.to_owned();
                texts.push(fill(construct, choose));
            }
        }
    }
    read(texts.into_iter(), stage)
}

/// Programs round the constants that a submission mentions.
pub(crate) fn with_literals(literals: &Literals, stage: Stage) -> Vec<Trial> {
    const NUMBER: [&str; 11] = [
        "@",
        "@ + 1",
        "1 - @",
        "@ * 2",
        "@ / 2",
        "1000 / @",
        "@ = @",
        "@ < @",
        "write @",
        "let x := @ in x",
        "(* input: @ *) let x := 0 in read x",
    ];
    const NAME: [&str; 3] = [
        "let @ := 1 in let x := 2 in (@ := @ + 4) - x",
        "let proc @(y) = y + 1 in let proc f(y) = @(y) in f(2)",
        "{@ := 1, a := 2}.@",
    ];
    let numbers = literals.integers.iter().take(100).map(|n| (n.to_string(), &NUMBER[..]));
    let is_word =
        |text: &&String| text.len() < 30 && text.chars().all(|c| c.is_ascii_alphanumeric());
    let names = literals.strings.iter().filter(is_word).take(20).map(|x| (x.clone(), &NAME[..]));
    let texts = names
        .chain(numbers)
        .flat_map(|(word, all)| all.iter().map(move |it| it.replace('@', &word)));
    read(texts, stage)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_listed_program_and_construct_parses() {
        let constructs = CONSTRUCTS.map(|construct| fill(construct, |_, value| value.to_owned()));
        for text in listed().map(str::to_owned).chain(constructs) {
            assert!(Trial::parse(&text, Stage::Minus).is_ok(), "{text}");
        }
    }
}
