//! The stepper, the normaliser, the printer and the translation agree with each other.

use plkit_base::{Limit, Limits, Source};
use plkit_lambda::{Naming, Stepper, Strategy as Order, Term, normalise, parse, translate};
use plkit_proc::Proc;
use plkit_syntax::Language;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

fn read(text: &str) -> Term {
    parse(&Source::new("test", text)).unwrap()
}

fn within(steps: u64) -> Limits {
    Limits { steps: Some(steps), ..Limits::default() }
}

fn reduce(term: &Term, order: Order, limits: Limits) -> Result<Term, Limit> {
    let mut stepper = Stepper::new(term, order, limits);
    stepper.finish().map(|()| stepper.into_term())
}

fn canonical(term: &Term) -> String {
    term.print(Naming::Canonical).unwrap()
}

fn term() -> impl Strategy<Value = String> {
    let name = || select(vec!["x", "y", "x'", "x0"]);
    name().prop_map(str::to_owned).prop_recursive(6, 30, 2, move |e| {
        prop_oneof![
            (name(), e.clone()).prop_map(|(x, body)| format!("(\\{x}.{body})")),
            (e.clone(), e.clone()).prop_map(|(f, a)| format!("({f} {a})")),
            (name(), e.clone(), e).prop_map(|(x, body, a)| format!("((\\{x}.{body}) {a})")),
        ]
    })
}

/// Programs of type int over `x` and `f`, which never subtract below zero.
fn program() -> impl Strategy<Value = String> {
    let body =
        select(vec!["0", "1", "2", "x"]).prop_map(str::to_owned).prop_recursive(3, 10, 3, |e| {
            (0..7, e.clone(), e.clone(), e).prop_map(|(choice, a, b, c)| match choice {
                0 => format!("({a} + {b})"),
                1 => format!("({a} * {b})"),
                2 => format!("({a} + 3 - 2)"),
                3 => format!("(if iszero ({a}) then {b} else {c})"),
                4 => format!("(let x = {a} in {b})"),
                5 => format!("(let f = fun x ({a}) in f ({b}))"),
                _ => format!("(letrec g(x) = if iszero x then {a} else f (g (x - 1)) in g 2)"),
            })
        });
    body.prop_map(|body| format!("let x = 3 in let f = fun s (s + x) in {body}"))
}

proptest! {
    #![proptest_config(Config { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_stepper_and_the_normaliser_agree(text in term()) {
        let term = read(&text);
        if let Ok(stepped) = reduce(&term, Order::Normal, within(40)) {
            let normal = normalise(&term, within(40)).unwrap();
            prop_assert_eq!(stepped.print(Naming::Source), normal.print(Naming::Source));
            // The other strategies may stop early or never, but cannot reach another normal form.
            for order in [Order::Applicative, Order::Name, Order::Value] {
                if let Ok(other) = reduce(&term, order, within(40)) {
                    prop_assert_eq!(canonical(&normalise(&other, within(1000)).unwrap()), canonical(&normal));
                }
            }
        }
    }

    #[test]
    fn printing_captures_nothing(text in term()) {
        let mut stepper = Stepper::new(&read(&text), Order::Normal, within(3));
        let _ = stepper.finish();
        let term = stepper.into_term();
        for naming in [Naming::Source, Naming::Canonical] {
            prop_assert_eq!(canonical(&read(&term.print(naming).unwrap())), canonical(&term));
        }
    }

    #[test]
    fn translating_and_reducing_agrees_with_running(text in program()) {
        let program = plkit_syntax::parse(&Source::new("test", text), Language::Proc).unwrap();
        let value = plkit_eval::run(Proc::default(), &program, Limits::default(), &mut Vec::new(), &mut ());
        let normal = normalise(&translate(&program).unwrap(), Limits::default()).unwrap();
        prop_assert_eq!(normal.as_numeral().map(|n| n.to_string()), value.ok().map(|value| value.to_string()));
    }
}

#[test]
fn each_strategy_takes_its_own_redex_first() {
    let term = read(r"(\x.(\y.y) x) ((\z.z) w)");
    let first = |order| {
        let marked = Stepper::new(&term, order, Limits::default()).show(Naming::Source).unwrap();
        marked.text[marked.part].to_owned()
    };
    let whole = r"(\x.(\y.y) x) ((\z.z) w)";
    assert_eq!(
        [Order::Normal, Order::Applicative, Order::Name, Order::Value].map(first),
        [whole, r"(\y.y) x", whole, r"(\z.z) w"]
    );
}

#[test]
fn names_change_only_where_they_would_capture() {
    let normal =
        |text| normalise(&read(text), Limits::default()).unwrap().print(Naming::Source).unwrap();
    assert_eq!(normal(r"(\x y.x y) y"), r"\y'.y y'");
    assert_eq!(normal(r"(\x y.x (\y.y)) y"), r"\y'.y (\y.y)");
    assert_eq!(normal(r"(\x y.(\z.y) x) y"), r"\y.y");
    assert_eq!(normal(r"y = x; \x.y x"), r"\x'.x x'");
}

#[test]
fn terms_may_be_very_deep() {
    let million = read(
        r"ten = \s z.s (s (s (s (s (s (s (s (s (s z))))))))); six = \s z.s (s (s (s (s (s z))))); six ten",
    );
    let normal = normalise(&million, Limits::default()).unwrap();
    assert_eq!(normal.as_numeral(), Some(1_000_000));
    assert_eq!(
        reduce(&normal, Order::Normal, Limits::default())
            .unwrap()
            .print(Naming::Source)
            .unwrap()
            .len(),
        4_000_007
    );
    let wide = read(&format!(r"(\x.x) f{}", " a".repeat(300_000)));
    assert_eq!(canonical(&normalise(&wide, Limits::default()).unwrap()).len(), 600_001);
}
