//! The corners of the grammar, and programs that are deep or never end.

use plkit_base::word::{Console, Stop};
use plkit_base::{Category, Limits, Source, Trace};
use plkit_m::typing::{Algorithm, Options, type_of};
use plkit_m::{Expr, Strategy, eval, reduce};

fn parse(text: &str) -> Expr {
    plkit_m::parse(&Source::new("test", text)).unwrap()
}

/// What the program writes, or the message with which it stops.
fn run(text: &str, depth: usize, by_steps: bool) -> String {
    let (program, limits, mut output) =
        (parse(text), Limits { depth, ..Limits::default() }, Vec::new());
    let console = &mut Console { input: &mut &b""[..], output: &mut output };
    let result = match by_steps {
        true => reduce(&program, Strategy::Eager, limits, console, &mut Trace::new(2)).map(drop),
        false => eval::run(&program, Strategy::Eager, limits, console).map(drop),
    };
    match result {
        Err(Stop::Diagnosed(error)) => error.message,
        _ => String::from_utf8(output).unwrap(),
    }
}

#[test]
fn precedence_is_the_courses() {
    for (bare, bracketed) in [
        ("f x.1", "(f x).1"),
        ("p.1 x", "(p.1) x"),
        ("f !x y", "f (!(x y))"),
        ("!p.1", "!(p.1)"),
        ("f -1", "f - 1"),
        ("-1 + ~2", "(~1) + (-2)"),
        ("a = b or c and d", "a = (b or (c and d))"),
        ("if a then b else c := d := e", "(if a then b else c) := (d := e)"),
        ("write r := 1 + 2", "write (r := (1 + 2))"),
        ("1 + write 2 + 3", "1 + (write (2 + 3))"),
        ("fn x => a; b", "(\\x. a); b"),
        ("1 + f fn x => x", "(1 + f) (fn x => x)"),
        ("a; f fn x => x", "a; (f (fn x => x))"),
        ("fn y => f fn x => x", "fn y => (f (fn x => x))"),
        ("write f let x = 1 in x end", "(write f) (let val x = 1 in x end)"),
        ("let rec f = fn x => a; b in f end", "rec f x => (a; b)"),
        ("let rec f = (fn x => a) in f end", "rec f x => a"),
    ] {
        assert_eq!(parse(bare), parse(bracketed), "{bare}");
    }
}

#[test]
fn a_million_brackets_reach_a_limit() {
    let error = plkit_m::parse(&Source::new("test", "(".repeat(1_000_000))).unwrap_err();
    assert_eq!(error.category, Category::Limit);
}

#[test]
fn only_unfinished_work_counts_as_depth() {
    let down = "let rec f = fn n => if n = 0 then 0 else (n; f (n - 1)) in write f 20000 end";
    for by_steps in [false, true] {
        assert_eq!(run(down, 10, by_steps), "0\n");
        let endless = run("(rec f x => 1 + f x) 0", 50_000, by_steps);
        assert_eq!(endless, "the recursion is more than 50000 deep");
    }
}

#[test]
fn deep_programs_and_values_take_no_native_stack() {
    let sum = format!("write {}1", "1 + ".repeat(50_000));
    let chain =
        "(rec f p => if p.1 = 0 then p else f (p.1 - 1, malloc (fn x => p))) (50000, 0); write 1";
    assert_eq!([run(&sum, 1 << 20, false), run(&sum, 1 << 20, true)], ["50001\n"; 2]);
    assert_eq!(run(chain, 10, false), "1\n");
    for algorithm in [Algorithm::Equations, Algorithm::M, Algorithm::W] {
        assert_eq!(type_of(&parse(&sum), Options { polymorphic: true, algorithm }).unwrap(), "int");
    }
}

#[test]
fn a_type_that_doubles_reaches_a_limit() {
    let program = parse(&format!("let val x = 1 {} in x end", "val x = (x, x) ".repeat(60)));
    let error = type_of(&program, Options { polymorphic: true, algorithm: Algorithm::W });
    assert_eq!(error.unwrap_err().category, Category::Limit);
}

#[test]
fn substitution_captures_no_name() {
    for text in [
        "(fn f => fn y => f 0) (fn z => y) 1",
        "let val g = fn z => x rec f = fn x => g 0 in f 1 end",
    ] {
        assert!(run(text, 100, true).ends_with("is not bound"), "{text}");
    }
}
