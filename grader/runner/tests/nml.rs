//! The nML runner on files as students hand them in.

use std::time::Duration;

use plkit_runner::{Limits, Nml, Prepared, Rejection, Runner};
use plkit_term::{Answers, Call, Conditions, Crash, Interface, Reply, Signature, Term};

const TYPES: &str = "type exp = CONST of int | NEG of exp\n\
                     type value = Closure of (int -> int) | List of value list | Int of int\n";
const EVAL: &str = "fun eval (CONST n) env = Int n | eval (NEG e) env = eval e env\n\
                    val empty_env = []\n";
const TIME: Duration = Duration::from_millis(20);

/// A file that offers one function of these types.
fn offer(
    text: &str,
    types: &str,
    signature: &[&str],
    ways: &[&str],
) -> Result<Prepared, Rejection> {
    let mut interface = Interface::parse(types).unwrap();
    let mut types: Vec<_> =
        signature.iter().map(|ty| interface.parse_written(ty).unwrap()).collect();
    let result = types.pop().unwrap();
    let names = ["a", "b", "c"].map(Into::into);
    let mut function = Signature::new("f", names.into_iter().zip(types).collect(), result);
    ways.iter().for_each(|way| function.add_way(way).unwrap());
    interface.add_signature(function).unwrap();
    let limits = Limits { start_time: TIME, memory: 16 << 20, output: 1000, ..Limits::default() };
    Nml.prepare("과제 (2).n", text.as_bytes(), &interface, &limits)
}

fn interpreter(text: &str) -> Result<Prepared, Rejection> {
    let types = "type exp = CONST of int | NEG of exp and value = Int of int | List of value list";
    offer(text, types, &["exp", "value"], &["eval a empty_env", "eval empty_env a", "run a"])
}

fn ask(prepared: &mut Prepared, arguments: &[Term]) -> Reply {
    let call = Call { function: "f".into(), arguments: arguments.to_vec() };
    prepared.submission.ask(&[&call], TIME).unwrap().remove(0)
}

fn value(value: Term) -> Reply {
    Reply::Value { value, output: String::new() }
}

fn constant(number: i64) -> [Term; 1] {
    [Term::ctor("CONST", [Term::Int(number)])]
}

/// Checks that a file answers rightly, and returns its warnings.
fn accepted(text: &str) -> Vec<String> {
    let mut prepared = interpreter(text).unwrap_or_else(|why| panic!("{text}: {why:?}"));
    assert_eq!(ask(&mut prepared, &constant(-7)), value(Term::ctor("Int", [Term::Int(-7)])));
    prepared.warnings
}

fn refusal(text: &str) -> String {
    match interpreter(text).err().expect("it is refused") {
        Rejection::Mismatch(message) | Rejection::DoesNotCompile(message) => message,
        Rejection::Fault(fault) => panic!("{fault:?}"),
    }
}

#[test]
fn harmless_habits_cost_nothing() {
    for text in [
        format!("{TYPES}{EVAL}val _ = print_string \"x\"; val _ = eval (CONST 1) []"),
        format!("{TYPES}{EVAL}type token = CONST | Int of string structure List = struct end"),
        format!("structure M = struct {TYPES}{EVAL} end open M"),
        format!("\u{feff}{TYPES}{EVAL}// 끝").replace('\n', "\r\n"),
        format!("{TYPES}fun eval (env : int list) (CONST n) = Int n val empty_env = []"),
        format!("{TYPES}val run = (fn f => f) (fn CONST n => Int n)"),
        "type 'a e = NEG of 'a e | MORE | CONST of 'a type 'a v = Int of 'a | List of 'a v list \
         fun run (CONST n) = Int n"
            .to_owned(),
    ] {
        assert_eq!(accepted(&text), [""; 0]);
    }
}

#[test]
fn failing_tests_are_skipped_and_named() {
    let tests = "val a = 1 / 0\nval b = a + 1\nfun spin x = spin x\n\
                 structure T = struct val _ = spin 0 end\nval _ = read_line ()";
    let warnings = accepted(&format!("{TYPES}{EVAL}{tests}"));
    let expected = [
        "5: this top-level code raises Zero",
        "8: this top-level code runs out of time",
        "9: this top-level code reads input",
    ];
    assert_eq!(warnings, expected.map(|it| format!("과제 (2).n, line {it}, so it was skipped.")));
    let needed = refusal(&format!("{TYPES}val z = 1 / 0\nfun run (CONST n) = Int (n + z)"));
    assert!(needed.contains("line 3") && needed.contains("cannot be tested without"), "{needed}");
}

#[test]
fn refusals_say_what_is_wrong() {
    for (text, part) in [
        (format!("{TYPES}val x = 1 + true"), "과제 (2).n:3:"),
        (format!("{TYPES}fun f = "), "과제 (2).n:3:"),
        (format!("{TYPES}fun evall e env = Int 0"), "defines `evall` and no `eval`"),
        (format!("{TYPES}fun run (CONST n) = n"), "`run` has type `exp -> int`"),
        (format!("{}fun run (CONST n) = Int n", TYPES.replace("NEG", "MINUS")), "`NEG of exp`"),
    ] {
        assert!(refusal(&text).contains(part), "{}", refusal(&text));
    }
    let library = offer("val x = 1", "", &["int", "int", "int"], &["max a b"]);
    assert!(matches!(library, Err(Rejection::Mismatch(_))), "the library's `max` is no solution");
}

#[test]
fn each_limit_ends_a_call_and_the_next_is_answered() {
    for (misdeed, crash) in [
        ("let fun f x = f x in f 0 end", Crash::Timeout),
        ("let fun f l = f (l @ [0]) in f [] end", Crash::Timeout),
        ("let fun f l = if l = l then f (0 :: l) else Int 0 in f [] end", Crash::Timeout),
        ("let fun f x = List [f x] in f 0 end", Crash::StackOverflow),
        ("let fun f s = f (s ^ s) in f \"s\" end", Crash::OutOfMemory),
        ("let fun f x = (print_string \"ha\"; f x) in f 0 end", Crash::TooMuchOutput),
        ("exit 3", Crash::Ended("exits with status 3".into())),
    ] {
        let text = format!("{TYPES}fun run (CONST 0) = ({misdeed}) | run (CONST n) = Int n");
        let prepared = &mut interpreter(&text).unwrap();
        assert_eq!(ask(prepared, &constant(0)), Reply::Crashed(crash), "{misdeed}");
        assert_eq!(ask(prepared, &constant(1)), value(Term::ctor("Int", [Term::Int(1)])));
    }
}

/// The answers of a function on integers, named `f`.
fn answers(prepared: &mut Prepared, arguments: &[i64], how: Conditions) -> Answers {
    let call = |&number| Call { function: "f".into(), arguments: vec![Term::Int(number)] };
    let calls: Vec<Call> = arguments.iter().map(call).collect();
    prepared.submission.ask_under(&Vec::from_iter(&calls), how).unwrap()
}

#[test]
fn a_fresh_start_keeps_only_what_top_level_code_did() {
    let text = "val sum = ref 0 val _ = sum := 100 val _ = 1 / 0 fun f n = (sum := !sum + n; !sum)";
    let prepared = &mut offer(text, "", &["int", "int"], &["f a"]).unwrap();
    let mut how = Conditions::new(TIME);
    for (is_fresh, sums) in
        [(true, [101, 103]), (false, [104, 106]), (true, [101, 103]), (false, [104, 106])]
    {
        how.is_fresh = is_fresh;
        assert_eq!(answers(prepared, &[1, 2], how).replies, sums.map(|sum| value(Term::Int(sum))));
    }
}

#[test]
fn the_stack_is_short_only_when_that_is_asked_for() {
    let text = "fun f 0 = 0 | f n = 1 + f (n - 1)";
    let prepared = &mut offer(text, "", &["int", "int"], &["f a"]).unwrap();
    let (full, mut short) = (Conditions::new(TIME), Conditions::new(TIME));
    short.has_short_stack = true;
    let overflow = [Reply::Crashed(Crash::StackOverflow)];
    assert_eq!(answers(prepared, &[-1], full).replies, overflow);
    assert_eq!(answers(prepared, &[20_000], short).replies, overflow);
    assert_eq!(answers(prepared, &[20_000], full).replies, [value(Term::Int(20_000))]);
}

#[test]
fn time_is_the_steps_of_the_calls_that_end() {
    let text = "fun f 0 = 0 | f 1 = raise Not_found | f n = f (n - 2)";
    let prepared = &mut offer(text, "", &["int", "int"], &["f a"]).unwrap();
    let mut steps = |arguments: &[i64]| {
        let time = answers(prepared, arguments, Conditions::new(TIME)).time;
        (time.as_secs_f64() * Nml::STEPS_PER_SECOND).round() as u64
    };
    steps(&[0]);
    let (returning, raising) = (steps(&[200_000]), steps(&[400_001]));
    assert_eq!([returning / 100, raising / 100], [1000, 2000]);
    assert_eq!(steps(&[200_000, 400_001, -2, 200_000]), returning + raising);
}

#[test]
fn closures_are_not_looked_into() {
    let text = "type exp = CONST of int | NEG of exp \
        type value = Int of int | List of value list | Closure of value * value \
        fun grow 0 v = v | grow n v = grow (n - 1) (Closure (v, v)) \
        fun run (CONST n) = List [grow n (Int 0), Int n]";
    let parts = Term::List(vec![Term::Opaque, Term::ctor("Int", [Term::Int(60)])]);
    assert_eq!(
        ask(&mut interpreter(text).unwrap(), &constant(60)),
        value(Term::ctor("List", [parts]))
    );
}

#[test]
fn a_type_variable_takes_any_type() {
    let types = "type 'a tree = Leaf | Node of 'a tree * 'a and point = {y: char; x: bool option}";
    let some = Term::ctor("Some", [Term::Bool(true)]);
    let node = |leaf| Term::ctor("Node", [Term::ctor("Leaf", []), leaf]);
    let point = Term::ctor("point", [Term::Str("c".into()), some]);
    let term = Term::Tuple(vec![node(point), node(Term::Str("s".into()))]);
    let ty = "point tree * string tree";
    let prepared = &mut offer("fun same x = x", types, &[ty, ty], &["same a"]).unwrap();
    assert_eq!(ask(prepared, std::slice::from_ref(&term)), value(term));
    let unwritten =
        &mut offer("fun f _ = failwith \"todo\"", types, &["int", ty], &["f a"]).unwrap();
    let raised = Reply::Raised { name: "Failure".into(), text: "Failure \"todo\"".into() };
    assert_eq!(ask(unwritten, &[Term::Int(0)]), raised);
}

#[test]
fn functions_are_handed_in() {
    let argument = |place| Term::ctor("Argument", [Term::Int(place)]);
    let product = Term::ctor("Operation", [Term::Str("*".into()), argument(0), argument(1)]);
    let formula = Term::ctor("Formula", [product]);
    let text = "fun apply (Wrap (f, n)) = f (n, true) 3";
    let types = "type wrap = Wrap of (int * bool -> int -> int) * int";
    let prepared =
        &mut offer(&format!("{types} {text}"), types, &["wrap", "int"], &["apply a"]).unwrap();
    for (given, wrapped) in [(-5, -15), (1 << 61, -(1 << 61))] {
        let wrap = Term::ctor("Wrap", [formula.clone(), Term::Int(given)]);
        assert_eq!(ask(prepared, &[wrap]), value(Term::Int(wrapped)));
    }
    let row = Term::Tuple(vec![Term::Str("a".into()), Term::Bool(true)]);
    let table = Term::ctor("Table", [Term::List(vec![row]), Term::Bool(false)]);
    let signature = ["string -> bool", "string list", "string list"];
    let prepared = &mut offer("val keep = List.filter", "", &signature, &["keep a b"]).unwrap();
    let list =
        |words: &[&str]| Term::List(words.iter().map(|it| Term::Str(it.to_string())).collect());
    assert_eq!(ask(prepared, &[table, list(&["b", "a"])]), value(list(&["a"])));
}

#[test]
fn constants_come_from_code_alone() {
    let text = format!("{TYPES}{EVAL}fun f 4 = (-7, \"a\") (* 9 \"no\" *) | f x = (x - 4, \"a\")");
    let literals = interpreter(&text).unwrap().literals;
    assert_eq!((literals.integers, literals.strings), (vec![4, -7], vec!["a".to_owned()]));
}
