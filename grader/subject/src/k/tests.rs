//! The tests of each homework expose its known mistakes, and our two semantics agree on them.

use plkit_base::word::{Console, Stop};
use plkit_base::{Limits, Trace};
use plkit_k::{Stage, Value};
use plkit_term::Term;

use super::programs::{Trial, generate, vocabulary};
use super::{Course, Interpretation, LANGUAGES, solve};
use crate::answer::Answer;
use crate::dice::Dice;
use crate::exam::{Suite, testing};
use crate::subject::Palette;

fn suite(language: &str) -> Suite<Interpretation> {
    let (.., lacks) = LANGUAGES.into_iter().find(|(name, ..)| *name == language).unwrap();
    let names: Vec<_> = vocabulary(lacks).into_iter().map(|(name, _)| name).collect();
    let plan = testing::plan("k", language, &[], &names.join(" "));
    Suite::new(Interpretation::new(&plan).unwrap(), &plan).unwrap()
}

#[test]
fn every_known_mistake_is_exposed_under_every_seed() {
    for (language, ..) in LANGUAGES {
        assert_eq!(testing::survivors(&suite(language)), [""; 0], "{language}");
    }
}

#[test]
fn a_mistake_is_named_on_a_small_program() {
    let suite = suite("k-");
    for id in
        ["dynamic-scope", "no-recursion-by-reference", "add-forgets-left", "read-stores-nothing"]
    {
        let findings = testing::examine_mistaken(&suite, &[id]).findings;
        let named: Vec<_> =
            findings.iter().map(|it| (it.mistake.as_deref(), it.size < 16)).collect();
        assert_eq!(named, [(Some(id), true)], "{findings:#?}");
    }
}

#[test]
fn what_correct_solutions_differ_on_is_no_test() {
    let is_test =
        |text, course| solve(&Trial::parse(text, Stage::Minus).unwrap(), course).is_some();
    for text in [
        "let x := {a := 1} in x = x",
        "let proc f(f) = 1 in f(2)",
        "let proc f(x, x) = x in f(1, 2)",
        "{a := 1, a := 2}.a",
        "f(while true do 1)",
        "true + (while true do 1)",
        "let x := 0 in read x",
        "1000000 * 1000000",
    ] {
        assert!(!is_test(text, Course::K), "{text}");
    }
    for text in ["write true", "let f := 1 in let proc f(x) = x in f"] {
        assert!(is_test(text, Course::K) && !is_test(text, Course::B), "{text}");
    }
}

#[test]
fn the_handouts_examples_are_true() {
    for (id, course, ..) in LANGUAGES {
        let path = format!("{}/../../assignments/{id}/handout.md", env!("CARGO_MANIFEST_DIR"));
        let handout = std::fs::read_to_string(path).unwrap();
        let examples = handout.split_once("## Examples").unwrap().1.lines();
        let rows: Vec<_> = examples.filter(|row| row.starts_with("| `")).collect();
        assert!(rows.len() > 3);
        for row in rows {
            let cells: Vec<&str> = row.split('`').collect();
            let trial = Trial::parse(cells[1], Stage::Minus).unwrap();
            let result = match solve(&trial, course).unwrap().answer {
                Answer::Value(Term::Int(n), _) => Some(format!("Num {n}")),
                Answer::Value(value, _) => Some(format!("Bool {}", value == Term::Bool(true))),
                Answer::Error => None,
            };
            assert_eq!(result.as_deref(), cells.get(3).copied(), "{row}");
        }
    }
}

/// The value or the error's message, and the output.
fn outcome<'p>(
    trial: &Trial,
    run: impl FnOnce(&mut Console) -> Result<Value<'p>, Stop>,
) -> (String, Vec<u8>) {
    let (input, mut output) = (trial.input_text(), Vec::new());
    let result = run(&mut Console { input: &mut input.as_bytes(), output: &mut output });
    (format!("{:?}", result.map(|value| value.to_string())), output)
}

#[test]
fn big_steps_and_small_steps_agree_and_printing_round_trips() {
    let all = vocabulary("").into_iter().map(|(_, construct)| construct).collect();
    let (palette, mut dice) = (Palette { focus: all, allowed: all }, Dice::new(7, 0));
    let mut compared = 0;
    for _ in 0..3000 {
        let trial = generate(palette, Stage::Minus, &mut dice);
        assert_eq!(Trial::parse(&trial.to_string(), Stage::Minus).unwrap(), trial);
        let (stage, program, limits) = (Stage::Minus, &trial.program, Limits::default());
        let few = Limits { steps: Some(5000), ..limits };
        let big = outcome(&trial, |console| plkit_k::run(&stage, program, few, console));
        if !big.0.contains("Limit") {
            let trace = &mut Trace::new(5);
            let small = outcome(&trial, |console| {
                plkit_k::run_by_steps(stage, program, limits, trace, console)
            });
            assert_eq!(big, small, "{trial}");
            compared += usize::from(big.0.starts_with("Ok"));
        }
    }
    assert!(compared > 1500, "only {compared} programs have a value");
}
