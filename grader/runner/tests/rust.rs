//! The Rust runner and the runner for any command, on files as students hand them in.
//!
//! A run of `rustc` is slow, so each file shows many things at once.

use std::process::ExitCode;
use std::time::Duration;

use plkit_harness::{tests, with_python};
use plkit_runner::{AnyCommand, Limits, Prepared, Rejection, Runner, Toolchains};
use plkit_term::{Call, Crash, Interface, Reply, Signature, Term};

const TIME: Duration = Duration::from_millis(300);
const TYPES: &str = "type exp = CONST of int | PAIR of (exp * exp) and value = Int of int \
    and 'a tree = Leaf | Node of 'a tree * 'a * 'a tree and point = {x : int; tag : char option}";

fn main() -> ExitCode {
    let mut all = tests![
        any_right_shape_is_called_and_its_calls_can_be_pasted,
        rust_goes_on_after_each_crash,
        a_refusal_says_where_and_why,
    ];
    let commands = tests![a_command_gets_every_kind_of_value, a_command_goes_on_after_each_crash];
    all.extend(commands.into_iter().map(with_python));
    plkit_harness::run(all)
}

/// Each function is `way: parameter's type; ...; result's type`. Its parameters are `a`, `b`, `c`.
fn interface(functions: &[&str]) -> Interface {
    let mut interface = Interface::parse(TYPES).unwrap();
    for function in functions {
        let (way, types) = function.split_once(':').unwrap();
        let mut types: Vec<_> =
            types.split(';').map(|ty| interface.parse_written(ty).unwrap()).collect();
        let result = types.pop().unwrap();
        let parameters = ["a", "b", "c"].into_iter().map(Into::into).zip(types).collect();
        let mut signature = Signature::new(way.split(' ').next().unwrap(), parameters, result);
        signature.add_way(way).unwrap();
        interface.add_signature(signature).unwrap();
    }
    interface
}

fn prepare(text: &str, interface: &Interface) -> Result<Prepared, Rejection> {
    Toolchains::default().prepare("과제 (2).RS", text.as_bytes(), interface, &Limits::default())
}

fn call(function: &str, arguments: impl Into<Vec<Term>>) -> Call {
    Call { function: function.into(), arguments: arguments.into() }
}

fn ask(prepared: &mut Prepared, call: &Call) -> Reply {
    prepared.submission.ask(&[call], TIME).unwrap().remove(0)
}

fn value(value: Term) -> Reply {
    Reply::Value { value, output: String::new() }
}

fn ints(numbers: &[i64]) -> Term {
    Term::List(numbers.iter().copied().map(Term::Int).collect())
}

const SHAPES: &str = r#"#!/usr/bin/env run-script
//! A doc comment.
#![forbid(unsafe_code)]
#![deny(warnings)]
use std::rc::Rc;
use crate::Expr::*;
enum Expr { Extra, Pair(Rc<Expr>, Rc<Expr>), Const { number: i32 } }
enum Val<'a> { Closure(&'a Expr), Int(i64) }
#[derive(Clone)] enum Tree<T: Ord> { Leaf, Node(Box<Tree<T>>, T, Box<Tree<T>>) }
struct Point { tag: Option<char>, x: usize }
struct Stuck;
type Answer<T> = Result<T, Stuck>;
const EMPTY_MEM: Vec<i64> = Vec::new();
fn eval<'a>(e: &'a Expr, mem: &mut Vec<i64>) -> Answer<Val<'a>> {
    match e { Const { number } => Ok(Val::Int(*number as i64)), Pair(a, _) => Ok(Val::Closure(a)), _ => Err(Stuck) }
}
fn keep<T: Copy, P>(p: P, all: &[T]) -> Vec<T> where P: Fn(&T) -> bool + Copy {
    all.iter().copied().filter(p).collect()
}
fn iter(n: u32, f: fn(i64) -> i64) -> impl Fn(i64) -> i64 { move |x| (0..n).fold(x, |x, _| f(x)) }
fn fold(f: Box<dyn Fn(i64, i64) -> i64>, all: Vec<i64>) -> Option<i64> { all.into_iter().reduce(f) }
fn same<T: Ord + Clone>(tree: &Tree<T>) -> Tree<T> { tree.clone() }
fn tag(p: Point, s: &str) -> Point { if let Some(c) = s.chars().next() && p.x > 0 { Point { tag: Some(c), ..p } } else { p } }
fn first(all: &[Rc<dyn Fn(i64) -> i64>]) -> i64 { all[0](5) }
fn main() { loop {} }
#[cfg(test)] mod tests { #[test] fn eval() { panic!() } }
"#;

const PYTHON: &str = r#"
import functools
def eval(e): return [("Int", e[1]) if e[0] == "CONST" else ("Closure", len), None]
def keep(p, all): return [x for x in all if p(x)]
def iter(n, f, x): return x if n == 0 else iter(n - 1, f, f(x))
def fold(f, all): return functools.reduce(f, all)
def same(tree): return tree
def tag(p, s): return p | {"tag": ("Some", s[0])}
def first(all): return all[0](5)
"#;

fn shapes() -> (Interface, Vec<(Call, Term)>) {
    use plkit_term::code::{argument, formula, number, operation, table};
    let interface = interface(&[
        "eval a empty_mem: exp; value * _",
        "keep a b: 'a -> bool; 'a list; 'a list",
        "iter (a, b) c: int; int -> int; int; int",
        "fold a b: int -> int -> int; int list; int",
        "same a: 'a tree; 'a tree",
        "tag a b: point; string; point",
        "first a: (int -> int) list; int",
    ]);
    let (int, text) = (Term::Int, |text: &str| Term::Str(text.into()));
    let constant = || Term::ctor("CONST", [int(-7)]);
    let with_memory = |value| Term::Tuple(vec![value, Term::Opaque]);
    let by = |operator| formula(operation(operator, argument(0), number(2)));
    let is_a = table(vec![(text("a"), Term::Bool(true))], Term::Bool(false));
    let pairs = table(vec![(Term::Tuple(vec![int(1), int(2)]), int(9))], int(0));
    let leaf = || Term::ctor("Leaf", []);
    let tree = Term::ctor("Node", [leaf(), text("é"), leaf()]);
    let point = |tag| Term::ctor("point", [int(1), tag]);
    let tests = vec![
        (call("eval", [constant()]), with_memory(Term::ctor("Int", [int(-7)]))),
        (
            call("eval", [Term::ctor("PAIR", [Term::Tuple(vec![constant(), constant()])])]),
            with_memory(Term::Opaque),
        ),
        (call("keep", [by("<>"), ints(&[1, 2, 3])]), ints(&[1, 3])),
        (
            call("keep@string", [is_a, Term::List(vec![text("b"), text("a")])]),
            Term::List(vec![text("a")]),
        ),
        (call("iter", [int(2), by("/"), int(-11)]), int(-2)),
        (call("fold", [pairs, ints(&[1, 2])]), int(9)),
        (call("same@string", [tree.clone()]), tree),
        (
            call("tag", [point(Term::ctor("None", [])), text("qr")]),
            point(Term::ctor("Some", [text("q")])),
        ),
        (call("first", [Term::List(vec![by("*")])]), int(10)),
    ];
    (interface, tests)
}

fn any_right_shape_is_called_and_its_calls_can_be_pasted() {
    let (interface, tests) = shapes();
    let mut prepared = prepare(SHAPES, &interface).unwrap();
    let mut pasted = String::new();
    for (call, expected) in tests {
        assert_eq!(ask(&mut prepared, &call), value(expected), "{call:?}");
        pasted += &format!("let _ = {};\n", prepared.submission.invocation(&call));
    }
    // A missing function is reported only of a file that compiles.
    let rejection = prepare(
        &format!("{SHAPES}fn pasted() {{ {pasted} }}"),
        &self::interface(&["kep a: int; int"]),
    );
    let sentence = "The tests call a function like `fn kep(a: i64) -> i64`, \
                    but your file defines `keep` and no `kep`.";
    assert_eq!(rejection.err(), Some(Rejection::Mismatch(sentence.into())), "{pasted}");
}

fn python(text: &str, interface: &Interface) -> Result<Prepared, Rejection> {
    let adapter = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/python/adapter.py");
    let command = AnyCommand::new(&["python3".into(), adapter.into()]).unwrap();
    command.prepare("$(hw).py", text.as_bytes(), interface, &Limits::default())
}

fn a_command_gets_every_kind_of_value() {
    let (interface, tests) = shapes();
    let mut prepared = python(PYTHON, &interface).unwrap();
    for (call, expected) in tests {
        assert_eq!(ask(&mut prepared, &call), value(expected), "{call:?}");
    }
    let Err(Rejection::DoesNotCompile(message)) = python("\ndef f(:", &interface) else { panic!() };
    assert!(message.contains("\"$(hw).py\", line 2"), "{message}");
    let silent = AnyCommand::new(&["true".into()]).unwrap();
    let rejection = silent.prepare("a", b"", &interface, &Limits::default()).err();
    assert!(matches!(rejection, Some(Rejection::Fault(_))), "{rejection:?}");
}

/// Asks for each misdeed by its number, and for an honest answer after each.
fn misbehaves(mut prepared: Prepared, raised: Reply) {
    let printed = || Reply::Value { value: Term::Int(0), output: "a\nb".into() };
    let exited = Crash::Ended("exits with status 3".into());
    let crashes =
        [Crash::Timeout, Crash::Timeout, Crash::StackOverflow, Crash::OutOfMemory, exited];
    for (number, expected) in (1..).zip([raised].into_iter().chain(crashes.map(Reply::Crashed))) {
        assert_eq!(ask(&mut prepared, &call("f", [Term::Int(number)])), expected, "{number}");
        assert_eq!(ask(&mut prepared, &call("f", [Term::Int(0)])), printed());
    }
    let flood = prepared.submission.ask(&[&call("f", [Term::Int(7)])], 100 * TIME);
    assert_eq!(flood, Ok(vec![Reply::Crashed(Crash::TooMuchOutput)]));
}

fn rust_goes_on_after_each_crash() {
    let text = r#"fn f(n: i64) -> i64 { match n {
        1 => panic!("Undefined: x"),
        2 => loop {},
        3 => loop { std::thread::park() },
        4 => 1 + f(4),
        5 => vec![1_u8; 1 << 32].len() as i64,
        6 => std::process::exit(3),
        7 => loop { println!("{:9999}", 1) },
        _ => { print!("a\nb"); eprintln!("c"); 0 }
    } }"#;
    let prepared = prepare(text, &interface(&["f a: int; int"])).unwrap();
    assert_eq!(prepared.literals.integers[..3], [1, 2, 3]);
    let text = r#"panic!("Undefined: x") at line 2"#.into();
    misbehaves(prepared, Reply::Raised { name: "Undefined".into(), text });
}

fn a_command_goes_on_after_each_crash() {
    let text = "import os, time\ndef f(n):\n  if n == 1: raise KeyError('x')\n  while n == 2: pass
  if n == 3: time.sleep(999)\n  if n == 4: f(4)\n  if n == 5: bytes(1 << 32)
  if n == 6: os._exit(3)\n  while n == 7: print(' ' * 9999)\n  print('a\\nb', end='')\n  return 0";
    let prepared = python(text, &interface(&["f a: int; int"])).unwrap();
    misbehaves(prepared, Reply::Raised { name: "KeyError".into(), text: "KeyError('x')".into() });
}

fn a_refusal_says_where_and_why() {
    let interface = interface(&["eval a: exp; int"]);
    let refusal = |text: &str| match prepare(text, &interface) {
        Err(Rejection::DoesNotCompile(message) | Rejection::Mismatch(message)) => message,
        other => panic!("{text}: {:?}", other.err()),
    };
    let types = "enum Exp { CONST(i64), PAIR(Box<(Exp, Exp)>) }\n";
    let eval = "fn eval(e: Exp) -> i64 { 1 }";
    for (text, expected) in [
        (format!("{types}fn eval(e: Exp) -> i64 {{ true }}"), "과제 (2).RS:2:"),
        (format!("{types}fn eval(e: Exp) -> i64 {{"), "unclosed delimiter"),
        (format!("{types}fn eval(e: Exp) -> bool {{ true }}"), "your `eval` has another type"),
        (types.replace("i64", "bool") + eval, "must have the variant `CONST(i64)`"),
        (types.replace("PAIR", "TWO") + eval, "must have the variant `PAIR("),
        (format!("type A = Box<A>; fn eval(e: {}A) {{}}", "&".repeat(100)), "cycle"),
    ] {
        let message = refusal(&text);
        assert!(message.contains(expected), "{text}: {message}");
    }
}
