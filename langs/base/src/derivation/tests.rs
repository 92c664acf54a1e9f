//! One small tree in every format, and trees that strain the layout.

use unicode_width::UnicodeWidthStr;

use super::*;

const NARROW: Layout = Layout { width: 40, whole: false };

fn step(environment: impl Into<Phrase>, code: &str, value: &str, rule: &str) -> Step {
    let judgement = environment.into().notation(" ⊢ ").code(code).notation(" ⇒ ").word(value);
    Step { judgement, ground: Ground::Rule(rule.to_owned()), folded: 0, skipped: 0 }
}

fn sample(name: &str) -> Derivation {
    let mut tree = Derivation::default();
    let empty = Piece::Notation("∅");
    let bound = Phrase::default().notation("{").word(name).notation(" ↦ ").word(1).notation("}");
    let rho = tree.name('ρ', bound);
    let root =
        tree.add(None, step(empty.clone(), &format!("let {name} = 1\n  in 2"), "2", "E-LET"));
    tree.add(Some(root), step(empty, "1", "1", "E-NUM"));
    tree.add(Some(root), Step { folded: 2, ..step(rho, name, "2", "E-PLUS") });
    tree
}

/// A tree in which each judgement has one premise.
fn chain(depth: usize, code: &str) -> Derivation {
    let mut tree = Derivation::default();
    let mut parent = None;
    for _ in 0..depth {
        parent = Some(tree.add(parent, step(Piece::Notation("∅"), code, "0", "E-APP")));
    }
    tree
}

#[test]
fn rule_names_line_up_after_hangul() {
    let expected = "\
∅ ⊢ let 합계 = 1 in 2 ⇒ 2         E-LET
├ ∅ ⊢ 1 ⇒ 1                       E-NUM
└ ρ1 ⊢ 합계 ⇒ 2                   E-PLUS
  └ … 2 judgements folded

where
  ρ1 = {합계 ↦ 1}
";
    assert_eq!(sample("합계").to_text(NARROW), expected);
}

#[test]
fn no_line_is_too_wide_however_deep_or_long() {
    for code in ["가나다 + ".repeat(40), "x".repeat(300)] {
        for whole in [false, true] {
            let text = chain(200, &code).to_text(Layout { width: 80, whole });
            assert_eq!(text.lines().find(|line| line.width() > 80), None);
            assert_eq!(text.contains('…'), !whole);
        }
    }
}

#[test]
fn a_very_deep_tree_needs_no_deep_stack() {
    let tree = chain(50_000, "x");
    assert!(tree.to_text(NARROW).matches("E-APP").count() >= 50_000);
    assert_eq!(tree.to_latex(false).matches("\\infer").count(), 50_000);
}

#[test]
fn equal_phrases_share_a_name() {
    let mut tree = Derivation::default();
    let names = [('ρ', "a"), ('σ', "b"), ('ρ', "c"), ('ρ', "a")]
        .map(|(letter, word)| tree.name(letter, Phrase::default().word(word)).plain(0));
    assert_eq!(names, ["ρ1", "σ1", "ρ2", "ρ1"]);
}

#[test]
fn latex_escapes_names_and_loads_hangul_only_when_needed() {
    let latex = sample("a_b").to_latex(false);
    let inference = r"\infer{1}[\scriptsize E-PLUS]{\rho_{1} \vdash  \texttt{a\symbol{95}b}";
    assert!(latex.contains(inference) && latex.is_ascii() && !latex.contains("kotex"), "{latex}");
    assert!(sample("합").to_latex(false).contains("kotex"));
    assert!(!sample("\\input{x}").to_latex(false).contains("\\input"));
}
