//! The OCaml runner on files as students hand them in.

use std::process::{Command, ExitCode};
use std::sync::LazyLock;
use std::time::Duration;

use plkit_harness::{ocaml_test, ocaml_tests};
use plkit_runner::{Limits, Ocaml, Prepared, Rejection, Runner};
use plkit_term::{Call, Conditions, Crash, Function, Interface, Reply, Term};

const TYPES: &str = "type exp = CONST of int | NEG of exp\n\
                     type value = Int of int | List of value list | Closure of (int -> int)\n";
const EVAL: &str = "let rec eval e env = match e with CONST n -> Int n | NEG e -> eval e env\n\
                    let empty_env = []\n";
const TIME: Duration = Duration::from_millis(200);

static OCAML: LazyLock<Ocaml> = LazyLock::new(|| Ocaml::find().unwrap());

fn interface(types: &str, parameter: &str, result: &str, ways: &[&str]) -> Interface {
    let mut interface = Interface::parse(types).unwrap();
    let parameters = vec![("exp".into(), interface.parse_type(parameter).unwrap())];
    let mut function = Function::new("eval", parameters, interface.parse_type(result).unwrap());
    ways.iter().for_each(|way| function.add_way(way).unwrap());
    interface.add_function(function);
    interface
}

fn prepare_within(bytes: &[u8], limits: Limits) -> Result<Prepared, Rejection> {
    let types = "type exp = CONST of int | NEG of exp and value = Int of int | List of value list";
    let ways = ["eval exp empty_env", "eval empty_env exp", "run exp"];
    OCAML.prepare("과제 (2).ML", bytes, &interface(types, "exp", "value", &ways), &limits)
}

fn prepare(text: &str) -> Result<Prepared, Rejection> {
    let limits = Limits { start_time: TIME, memory: 128 << 20, ..Limits::default() };
    prepare_within(text.as_bytes(), limits)
}

fn call(argument: Term) -> Call {
    Call { function: "eval".into(), arguments: vec![argument] }
}

fn constant(number: i64) -> Call {
    call(Term::ctor("CONST", [Term::Int(number)]))
}

fn ask(prepared: &mut Prepared, numbers: &[i64], time: Duration) -> Vec<Reply> {
    let calls: Vec<Call> = numbers.iter().copied().map(constant).collect();
    prepared.submission.ask(&calls.iter().collect::<Vec<_>>(), time).unwrap()
}

fn int(number: i64, output: &str) -> Reply {
    Reply::Value { value: Term::ctor("Int", [Term::Int(number)]), output: output.to_owned() }
}

/// A file that does `misdeed` for `CONST 0`, and is right otherwise.
fn doing(misdeed: &str) -> Prepared {
    let run = format!("let run = function CONST 0 -> ({misdeed}) | CONST n -> Int n");
    prepare(&format!("{TYPES}{run}")).unwrap()
}

/// Checks that a file answers rightly, and returns its warnings.
fn accepted(text: &str) -> Vec<String> {
    let mut prepared = prepare(text).unwrap();
    assert_eq!(ask(&mut prepared, &[-7, 1 << 61], TIME), [int(-7, ""), int(1 << 61, "")]);
    prepared.warnings
}

/// What may stand before and after a right solution, and costs not even a warning.
const HARMLESS: [(&str, &str, &str); 13] = [
    ("nothing", "", ""),
    ("tests", "", ";; eval (CONST 1) [];; print_string \"x\";; let _ = prerr_endline \"y\""),
    ("directives", "#!/usr/bin/env ocaml\n#use \"a.ml\";;\n#load \"b\"\n", ";; #trace eval;;"),
    ("a comment at the end", "", "(* \" *) \" *)"),
    ("a trailing semicolon", "", "let () = print_string \"x\";"),
    ("warnings as errors", "", "[@@@warning \"+A\"] [@@@warnerror \"+A\"]"),
    ("weak types", "let cache = ref []\n", "let eval = (fun f -> f) eval"),
    ("reused constructors", "", "type token = CONST | Int | List of int type exp2 = NEG"),
    ("types declared twice", "type exp = A let a = A exception E exception E\n", "type value = B"),
    ("libraries", "let _ = Str.regexp \"a\", Unix.time (), Format.printf \"x\"\n", ""),
    ("a local run", "let f x = let run = x in run\n", ""),
    (
        "their own library",
        "",
        "module List = struct end module Stdlib = struct end exception Failure \
         let ( = ) = 1 let print_string = 2 let exit = 3 let ( ~- ) = 4 let ignore = 5",
    ),
    ("their own basic types", "", "type int = I type 'a list = [] | (::) type unit = ()"),
];

/// Code for line 5, and what the warning must say of it.
const FAILING: [(&str, &str); 10] = [
    ("let _ = failwith \"todo\"", "raises Failure(\"todo\")"),
    (";; assert (eval (CONST 1) [] = Int 2);;", "raises File \"과제 (2).ML\", line 5"),
    ("let Int n = List [] let m = n + 1 let () = print_int m", "Pattern matching failed"),
    ("let rec f x = f x let a = f 1 let b = f 2;; f 3", "runs out of time"),
    ("let rec f x = 1 + f x let a = f 1", "overflows the stack"),
    ("let line = read_line ()", "reads input"),
    ("let () = exit 0", "exits with status 0"),
    ("let () = while true do print_string (String.make 9999 'x') done", "prints too much"),
    ("module Tests = struct let a = 1 let b = a / 0 end", "raises Division_by_zero"),
    ("let () = Unix.sleep 1000", "runs out of time"),
];

const CRASHES: [(&str, Crash); 10] = [
    ("let rec f () = f () in f ()", Crash::Timeout),
    ("let rec f () = try while true do () done; f () with _ -> f () in f ()", Crash::Timeout),
    ("Unix.sleep 1000; Int 0", Crash::Timeout),
    ("let rec f () = List [f ()] in f ()", Crash::StackOverflow),
    ("Int (Array.length (Array.make 1_000_000_000 0))", Crash::OutOfMemory),
    ("let rec f l = f (Array.make 200 0 :: l) in f []", Crash::OutOfMemory),
    ("while true do print_string (String.make 9999 'x') done; Int 0", Crash::TooMuchOutput),
    ("let rec l = Int 1 :: l in List l", Crash::TooLarge),
    ("let rec v = List [v] in v", Crash::TooLarge),
    ("let rec f n = if n = 0 then Int 0 else List [f (n - 1)] in f 9000", Crash::TooLarge),
];

fn crashes_then_goes_on(misdeed: &str, crash: Crash) {
    let time = if crash == Crash::Timeout { TIME } else { 50 * TIME };
    let mut prepared = doing(misdeed);
    assert_eq!(ask(&mut prepared, &[1, 0, 2], time), [int(1, ""), Reply::Crashed(crash)]);
    assert_eq!(ask(&mut prepared, &[3], time), [int(3, "")]);
}

fn the_stack_is_short_only_when_asked() {
    let run = "let rec down n = if n = 0 then 0 else 1 + down (n - 1) \
               let run (CONST n) = Int (down n)";
    let mut prepared = prepare(&format!("{TYPES}{run}")).unwrap();
    let overflow = || Reply::Crashed(Crash::StackOverflow);
    assert_eq!(ask(&mut prepared, &[99_999, -1], 9 * TIME), [int(99_999, ""), overflow()]);
    let mut how = Conditions::new(9 * TIME);
    how.has_short_stack = true;
    let calls = [9_999, 99_999, 1].map(constant);
    let answers = prepared.submission.ask_under(&calls.each_ref(), how).unwrap();
    assert_eq!(answers.replies, [int(9_999, ""), overflow()]);
    assert_eq!(ask(&mut prepared, &[99_999], 9 * TIME), [int(99_999, "")]);
}

fn exiting_is_no_answer() {
    crashes_then_goes_on("exit 0", Crash::Ended("exits with status 0".to_owned()));
}

fn time_is_counted_for_each_call_and_only_while_computing() {
    let spin = "let t = Sys.time () in while Sys.time () < t +. 0.05 do () done; Int 0";
    assert_eq!(ask(&mut doing(spin), &[0; 8], TIME), vec![int(0, ""); 8]);
    assert_eq!(ask(&mut doing("Unix.sleepf 0.4; Int 0"), &[0], TIME), [int(0, "")]);
}

fn output_belongs_to_its_call() {
    let run = "let () = print_string \"top\"; Format.printf \"level\"\n\
               let run (CONST n) = Printf.printf \"%d\" n; prerr_string \"noise\";\n\
               if n = 2 then raise Exit; Format.printf \"!\"; Int n";
    let mut prepared = prepare(&format!("{TYPES}{run}")).unwrap();
    let numbers: Vec<i64> = (1..30_000).collect();
    let mut expected: Vec<_> = numbers.iter().map(|&n| int(n, &format!("{n}!"))).collect();
    expected[1] = Reply::Raised { name: "Exit".to_owned(), text: "Exit".to_owned() };
    assert!(ask(&mut prepared, &numbers, TIME) == expected);
}

fn exceptions_lose_their_path_and_closures_are_opaque() {
    let raise = "let module M = struct exception Stuck of string end in raise (M.Stuck \"a.b\")";
    let raised = Reply::Raised { name: "Stuck".to_owned(), text: "Stuck(\"a.b\")".to_owned() };
    assert_eq!(ask(&mut doing(raise), &[0], TIME), [raised]);
    let value = Term::ctor("List", [Term::List(vec![Term::Opaque])]);
    let reply = Reply::Value { value, output: String::new() };
    assert_eq!(ask(&mut doing("List [Closure succ]"), &[0], TIME), [reply]);
}

fn the_literal_uses_the_way_that_fits() {
    let term = call(Term::ctor("NEG", [Term::ctor("CONST", [Term::Int(-1)])]));
    for (definition, literal) in [
        (EVAL, "eval (NEG (CONST (-1))) empty_env"),
        (
            "let empty_env = [] let eval (_ : _ list) (CONST n) = Int n",
            "eval empty_env (NEG (CONST (-1)))",
        ),
        ("let run ?(debug = false) _ = raise Exit", "run (NEG (CONST (-1)))"),
    ] {
        let prepared = prepare(&format!("{TYPES}{definition}")).unwrap();
        assert_eq!(prepared.submission.invocation(&term), literal);
    }
}

fn every_kind_of_term_comes_back() {
    let types = "type t = A | B of (int * var) | C of op * t list and op = A2 and var = string";
    let ty = "(t * bool) list * unit";
    let mut interface = interface(types, ty, &format!("({ty}) * _"), &["M.pair (exp, [])"]);
    interface.rename("A2", "Plus").unwrap();
    let file = "type op = Minus | Plus type u = Extra | C of op * u list | B of int * string | A\n\
                type later = Plus module M = struct let pair (x, _) = (x, succ) end";
    let mut prepared =
        OCAML.prepare("a.ml", file.as_bytes(), &interface, &Limits::default()).unwrap();
    let b = Term::ctor("B", [Term::Tuple(vec![Term::Int(1), Term::Str("가\"\n".into())])]);
    let c = Term::ctor("C", [Term::ctor("A2", []), Term::List(vec![Term::ctor("A", []), b])]);
    let pairs = Term::List(vec![Term::Tuple(vec![c, Term::Bool(true)])]);
    let term = Term::Tuple(vec![pairs, Term::Tuple(Vec::new())]);
    let value = Term::Tuple(vec![term.clone(), Term::Opaque]);
    let call = call(term);
    let replies = prepared.submission.ask(&[&call], TIME).unwrap();
    assert_eq!(replies, [Reply::Value { value, output: String::new() }]);
    let literal = r#"M.pair (([(C (Plus, [A; B (1, "가\"\n")]), true)], ()), [])"#;
    assert_eq!(prepared.submission.invocation(&call), literal);
}

fn any_encoding_is_read() {
    let text = format!("{TYPES}{EVAL}").replace('\n', "\r\n");
    let wide = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let commented = |comment: &[u8]| [b"(* ", comment, b" *)", text.as_bytes()].concat();
    let big = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    let marked = format!("\u{feff}{}", text.trim_end()).into_bytes();
    for file in [wide, big, marked, commented(b"\xb0\xfa\xc1\xa6"), commented(b"\xff\xff")] {
        let mut prepared = prepare_within(&file, Limits::default()).unwrap();
        assert_eq!(ask(&mut prepared, &[1], TIME), [int(1, "")]);
    }
}

fn any_name_and_any_wider_type_will_do() {
    let interface = interface("type exp = CONST of int", "exp", "int", &["eval exp"]);
    let reordered = "type exp = OWN of bool | NEG of exp | CONST of int let eval (CONST n) = n";
    let general = "type exp = CONST of int let eval _ = Obj.magic 1";
    for (name, text) in [("list.ml", reordered), ("unix.ml", general), ("-o x.ml", reordered)] {
        let mut prepared = OCAML.prepare(name, text.as_bytes(), &interface, &Limits::default());
        let one = Reply::Value { value: Term::Int(1), output: String::new() };
        assert_eq!(ask(prepared.as_mut().unwrap(), &[1], TIME), [one], "{name}");
    }
}

fn a_closure_may_have_any_shape() {
    for shape in ["string * exp", "(string * string * exp) list * int", "(value -> value) ref"] {
        let types = TYPES.replace("(int -> int)", shape);
        assert_eq!(accepted(&format!("{types}{EVAL}")), [""; 0]);
    }
}

fn many_failing_tests_leave_the_set_up_alone() {
    let tests = "let t = 1 / 0;; print_int t;;\n".repeat(40);
    let late = "let hook = ref (fun _ -> Int 0) let () = hook := (fun (CONST n) -> Int n)\n\
                let table = [hook] let run e = !(List.hd table) e";
    let warnings = accepted(&format!("{TYPES}{tests}{late}"));
    assert!(warnings.last().unwrap().ends_with("So were the tests after it."), "{warnings:?}");
}

fn compile_errors_keep_name_and_line() {
    for (last_line, words) in [
        ("let x = 1 + true", "line 5, characters 12-16"),
        ("let x = (1 +", "line 5"),
        ("let x = match 1 with", "Syntax error"),
        ("(* open", "Comment not terminated"),
        ("external f : int -> int = \"nowhere\" let _ = f 1", "nowhere"),
    ] {
        match prepare(&format!("{TYPES}{EVAL}{last_line}")).err() {
            Some(Rejection::DoesNotCompile(message)) => {
                assert!(message.starts_with("File \"과제 (2).ML\""), "{message}");
                assert!(message.contains(words) && !message.contains("plkit"), "{message}");
            }
            other => panic!("{last_line}: {other:?}"),
        }
    }
}

fn a_compiler_that_takes_too_long_is_stopped() {
    let doubling = "let f x = f (f x) in ".repeat(8);
    let file = format!("let run x = let f x = (x, x) in {doubling} f x");
    let limits = Limits { compile_time: Duration::from_secs(1), ..Limits::default() };
    let rejection = prepare_within(file.as_bytes(), limits).err();
    let stopped = |text: &str| text.starts_with("The compiler runs out of");
    assert!(
        matches!(&rejection, Some(Rejection::DoesNotCompile(text)) if stopped(text)),
        "{rejection:?}"
    );
}

fn a_mismatch_says_what_was_expected() {
    let typed = |definition| format!("{TYPES}{definition}");
    for (file, ending) in [
        (String::new(), "expect a result of type `value`, but your file defines no `eval`."),
        (typed("let evl e env = Int 1"), "your file defines `evl` and no `eval`."),
        (typed("let eval (CONST n) env = Int n"), "your file defines no `empty_env`."),
        (typed("let r = ref [] let run (CONST n) = n"), "your `run` has type `exp -> int`."),
        (typed("let run (CONST n) env = Int n"), "your `run` has type `exp -> 'a -> value`."),
        (TYPES.replace("NEG", "Neg") + "let run (CONST n) = Int n", "constructor `NEG of exp`."),
        (typed("let run = failwith \"todo\""), "the functions cannot be tested without it."),
    ] {
        let rejection = prepare(&file).err();
        let fits = matches!(&rejection, Some(Rejection::Mismatch(text)) if text.ends_with(ending));
        assert!(fits, "{file}: {rejection:?}");
    }
}

fn nothing_is_left_behind() {
    let fork = "match Unix.fork () with 0 -> Unix.sleep 1000; exit 0 \
                | child -> print_string (Sys.getcwd ()); Int child";
    let mut prepared = doing(fork);
    let replies = ask(&mut prepared, &[0], TIME);
    let [Reply::Value { value: Term::Ctor(_, child), output: folder }] = &replies[..] else {
        panic!("{replies:?}")
    };
    let [Term::Int(child)] = child[..] else { panic!("{child:?}") };
    let sleeps = || {
        let stat = std::fs::read_to_string(format!("/proc/{child}/stat")).unwrap_or_default();
        stat.contains(") S ")
    };
    assert!(std::fs::exists(folder).unwrap());
    drop(prepared);
    assert!(!std::fs::exists(folder).unwrap() && !sleeps());
}

fn the_environment_is_clean() {
    let count = "Int (List.length (List.filter_map Sys.getenv_opt [\"CARGO\"; \"USER\"]))";
    assert_eq!(ask(&mut doing(count), &[0], TIME), [int(0, "")]);
}

fn the_support_module_compiles_without_warnings() {
    let support = concat!(env!("CARGO_MANIFEST_DIR"), "/src/ocaml/support.ml");
    let strict = ["-I", "+unix", "-w", "+a-4-63-70", "-warn-error", "+a", "-strict-sequence", "-i"];
    let output = Command::new("ocamlc").args(strict).arg(support).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

fn main() -> ExitCode {
    let mut tests = ocaml_tests![
        the_stack_is_short_only_when_asked,
        exiting_is_no_answer,
        time_is_counted_for_each_call_and_only_while_computing,
        output_belongs_to_its_call,
        exceptions_lose_their_path_and_closures_are_opaque,
        the_literal_uses_the_way_that_fits,
        every_kind_of_term_comes_back,
        any_encoding_is_read,
        any_name_and_any_wider_type_will_do,
        a_closure_may_have_any_shape,
        many_failing_tests_leave_the_set_up_alone,
        compile_errors_keep_name_and_line,
        a_compiler_that_takes_too_long_is_stopped,
        a_mismatch_says_what_was_expected,
        nothing_is_left_behind,
        the_environment_is_clean,
        the_support_module_compiles_without_warnings,
    ];
    tests.extend(HARMLESS.map(|(name, before, after)| {
        ocaml_test(format!("harmless: {name}"), move || {
            assert_eq!(accepted(&format!("{before}{TYPES}{EVAL}{after}")), [""; 0]);
        })
    }));
    tests.extend(FAILING.map(|(code, words)| {
        ocaml_test(format!("top level: {code}"), move || {
            let warnings = accepted(&format!("{TYPES}{EVAL}{code}"));
            let named =
                |text: &str| text.starts_with("과제 (2).ML, line 5:") && text.contains(words);
            assert!(matches!(&warnings[..], [only] if named(only)), "{warnings:?}");
        })
    }));
    tests.extend(CRASHES.map(|(misdeed, crash)| {
        ocaml_test(format!("crash: {misdeed}"), move || crashes_then_goes_on(misdeed, crash))
    }));
    plkit_harness::run(tests)
}
