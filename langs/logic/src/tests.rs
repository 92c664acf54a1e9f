//! Verdicts, and that the prover is complete and the checker sound.

use plkit_base::{Category, Limits, Source};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::proof::Rule;
use crate::{Sequent, Verdict, checker, decide, explain, parse, prover};

fn sequent(text: &str) -> Sequent {
    parse(&Source::new("test", text)).unwrap()
}

fn verdict(text: &str) -> Verdict {
    decide(&sequent(text), Limits::default()).unwrap()
}

#[test]
fn verdicts_name_the_first_falsifying_assignment() {
    for (text, expected) in [
        ("T or F and F", "true"),
        ("F -> T -> F", "true"),
        ("¬ T ∧ F ∨ F (* (* nested *) *)", "false"),
        ("p, p -> q |- q", "valid"),
        ("|- T", "valid"),
        ("T |- F", "invalid"),
        ("q -> p", "invalid\np = false, q = true"),
        (
            "a and h -> b or c or d or e or f or g",
            "invalid\na = true, b = false, c = false, d = false, e = false, f = false, g = false, h = true",
        ),
    ] {
        assert_eq!(verdict(text).to_string(), expected, "{text}");
    }
}

#[test]
fn bad_input_is_refused_in_its_category() {
    let many = (0..25).map(|index| format!("p{index}")).collect::<Vec<_>>().join(" or ");
    let (deep, long) = ("(".repeat(1_000_000), "p and ".repeat(300_000) + "q");
    let outcome = |text: &str| {
        parse(&Source::new("test", text))
            .and_then(|sequent| explain(&sequent, Limits::default(), None))
    };
    for text in ["", "p q", "p, q", "P", "p & q", "(p", "(* p"] {
        assert_eq!(
            outcome(text).err().map(|error| error.category),
            Some(Category::Syntax),
            "{text}"
        );
    }
    for text in [many, deep] {
        assert_eq!(outcome(&text).err().map(|error| error.category), Some(Category::Limit));
    }
    assert_eq!(outcome(&long).unwrap().judgements, 600_001);
}

#[test]
fn the_checker_refuses_any_other_rule_or_a_missing_assumption() {
    let sequent = sequent("p or q, p -> r, not q |- r and T");
    let proof = prover::prove(&sequent, Limits::default()).unwrap();
    assert!(checker::accepts(&proof, &sequent));
    for rule in
        [Rule::Assumption, Rule::OrIntroduction, Rule::ImpliesElimination, Rule::NotElimination]
    {
        let mut forged = proof.clone();
        forged.steps[proof.root].rule = rule;
        assert!(!checker::accepts(&forged, &sequent), "{rule:?}");
    }
    for dropped in 0..3 {
        let mut weaker = sequent.clone();
        weaker.assumptions.remove(dropped);
        assert!(!checker::accepts(&proof, &weaker));
    }
}

fn formulas() -> impl Strategy<Value = String> {
    let leaves =
        prop::sample::select(&["p", "q", "r", "p", "q", "T", "F"][..]).prop_map(str::to_owned);
    leaves.prop_recursive(5, 24, 2, |inner| {
        (inner.clone(), inner, prop::sample::select(&["and", "or", "->", "not"][..])).prop_map(
            |(f, g, word)| match word {
                "not" => format!("not {f}"),
                _ => format!("({f} {word} {g})"),
            },
        )
    })
}

proptest! {
    #![proptest_config(Config { cases: 3000, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn exactly_the_valid_get_a_proof_that_is_accepted(f in formulas(), g in formulas()) {
        for text in [format!("{f} |- {g}"), format!("|- {f} or ({f} -> {g})")] {
            let sequent = sequent(&text);
            let is_proved = prover::prove(&sequent, Limits::default()).is_ok_and(|proof| checker::accepts(&proof, &sequent));
            prop_assert_eq!(is_proved, verdict(&text) == Verdict::Valid, "{}", text);
        }
    }

    #[test]
    fn formulas_are_read_as_they_are_written(f in formulas()) {
        let read = sequent(&f);
        let again = sequent(&read.formulas.show(read.conclusion).to_string());
        prop_assert_eq!(again.formulas.all().len(), read.formulas.all().len());
        prop_assert_eq!(decide(&again, Limits::default()).unwrap(), verdict(&f));
    }
}
