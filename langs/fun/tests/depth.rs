//! Values and recursions far deeper than the native stack, and the limits that end the endless.

use plkit_base::{Category, Limits, Source};
use plkit_fun::Fun;
use plkit_proc::{Proc, Scope};
use plkit_syntax::{Language, parse};

fn run_with(stage: Fun, limits: Limits, text: &str) -> Result<String, Category> {
    let program = parse(&Source::new("test", text), Language::Fun).unwrap();
    let result = plkit_eval::run(stage, &program, limits, &mut Vec::new(), &mut ());
    result.map(|value| value.to_string()).map_err(|stop| stop.diagnostic(&program).category)
}

/// Runs `text` with `make n` defined as `wrap` applied n times to `nil`, which it calls `v`.
fn with_make(wrap: &str, text: &str) -> String {
    let make = format!(
        "letrec go(n) = fun v (if n = 0 then v else go (n - 1) ({wrap})) in let make = fun n (go n nil)"
    );
    run_with(Fun::default(), Limits::default(), &format!("{make} in {text}")).unwrap()
}

#[test]
fn deep_values_are_compared_printed_and_dropped() {
    assert_eq!(with_make("n :: v", "make 300000 @ nil = make 300000"), "true");
    assert_eq!(with_make("v :: nil", "make 300000 = make 300000"), "true");
    assert_eq!(with_make("v :: nil", "make 300000").len(), 600_002);
    assert_eq!(with_make("fun x v", "make 300000"), "<fun>");
    assert_eq!(with_make("(fun x v) :: nil", "make 300000"), "[<fun>]");
}

#[test]
fn only_calls_outside_tail_position_count_as_depth() {
    let shallow = Limits { depth: 10, ..Limits::default() };
    let count = |step| {
        run_with(
            Fun::default(),
            shallow,
            &format!("letrec f(n) = if n = 0 then 0 else {step} in f 1000"),
        )
    };
    assert_eq!(count("(n; let m = n - 1 in f m)"), Ok("0".to_owned()));
    assert_eq!(count("0 + f (n - 1)"), Err(Category::Limit));
}

#[test]
fn a_list_that_doubles_meets_the_limit_on_memory() {
    let small = Limits { memory: 8 << 20, ..Limits::default() };
    assert_eq!(
        run_with(Fun::default(), small, "letrec f(l) = f (l @ l) in f (1 :: nil)"),
        Err(Category::Limit)
    );
}

#[test]
fn dynamic_scope_recurses_deeply() {
    let dynamic = Fun(Proc::default().with_scope(Scope::Dynamic));
    let sum = "let f = fun n (if n = 0 then 0 else n + f (n - 1)) in f 200000";
    assert_eq!(run_with(dynamic, Limits::default(), sum), Ok("20000100000".to_owned()));
}
