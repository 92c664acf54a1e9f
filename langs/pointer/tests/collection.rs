//! Collection never changes a result, and frees all that it should.

use plkit_base::{Limits, Source};
use plkit_eval::{Cause, Stop};
use plkit_pointer::{Collector, Policy, Ptr};
use plkit_syntax::{Language, parse};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

/// The value or the error's message; `None` if the cells run out.
fn run(text: &str, cells: Option<usize>, no_gc: bool) -> Option<String> {
    let program = parse(&Source::new("test", text), Language::Ptr).unwrap();
    let collector = Collector::new(Policy { cells, no_gc }, false);
    match plkit_eval::run(
        collector.over(Ptr),
        &program,
        Limits::default(),
        &mut Vec::new(),
        &mut (),
    ) {
        Ok(value) => Some(value.to_string()),
        Err(stop) if matches!(*stop, Stop::Stuck(_, Cause::MemoryFull { .. })) => None,
        Err(stop) => Some(stop.diagnostic(&program).message),
    }
}

/// Integer expressions in which every construct holds a cell while another operand allocates.
fn program() -> impl Strategy<Value = String> {
    let shapes = vec![
        "A + B",
        "(A; B)",
        "if iszero (A) then B else x",
        "let x = A in B",
        "x := A",
        "*(new (A))",
        "*(new (A)) := B",
        "*(let x = A in &x) := B",
        "{a := A, b := B}.a",
        "*{a := new (A), b := B}.a",
        "{a := A, b := 0}.b := B",
        "*&{a := A, b := B}.b",
        "(fun x (A)) (B)",
        "(let x = A in fun y (x + y)) (B)",
        "(let y = A in fun x (x := y)) <x>",
        "(fun p (A; *p)) (new (B))",
        "let p = new (A) in free p; B",
        "letrec f(n) = if iszero n then A else x + f (n - 1) in f 2",
        "let r = {a := A, b := 0} in r.b := r; B + r.b.b.a",
    ];
    let body = select(vec!["1", "x"]).prop_map(str::to_owned).prop_recursive(4, 20, 2, move |e| {
        (select(shapes.clone()), e.clone(), e)
            .prop_map(|(shape, a, b)| format!("({})", shape.replace('A', &a).replace('B', &b)))
    });
    body.prop_map(|body| format!("let x = 7 in {body}"))
}

proptest! {
    #![proptest_config(Config { cases: 500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    /// The smallest memories that suffice collect at nearly every allocation.
    #[test]
    fn collection_never_changes_a_result(text in program()) {
        let without = run(&text, None, true);
        prop_assert!(without.as_ref().is_some_and(|value| value.parse::<i128>().is_ok()), "{without:?}");
        for with in (1..).filter_map(|cells| run(&text, Some(cells), false)).take(4) {
            prop_assert_eq!(Some(with), without.clone());
        }
    }
}

#[test]
fn what_no_rule_needs_is_freed() {
    let fits = |text, cells| run(text, Some(cells), false).is_some();
    // A pending `1 + _` needs no environment, but a pending `_ + n` does.
    assert!(fits("letrec f(n) = if iszero n then 0 else 1 + f (n - 1) in f 1000", 3));
    assert!(!fits("letrec f(n) = if iszero n then 0 else f (n - 1) + n in f 1000", 1000));
    // A hidden variable cannot be reached, and neither can a cycle.
    assert!(fits("let x = 1 in let x = 2 in let x = 3 in let x = 4 in x", 2));
    assert!(fits(
        "letrec f(n) = if iszero n then 0 else ((let p = 0 in p := &p); f (n - 1)) in f 100",
        3
    ));
}

#[test]
fn a_long_chain_of_cells_is_collected_and_dropped() {
    let chain = "let list = 0 in letrec f(n) = if iszero n then 1 else (list := new list; f (n - 1)) in f 300000";
    assert_eq!(run(chain, None, false).as_deref(), Some("1"));
}
