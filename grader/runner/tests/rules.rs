//! Source rules, on the same cases in each language.

use std::process::ExitCode;

use plkit_harness::{ocaml_test, test};
use plkit_runner::{Limits, Rules, Runner, Toolchains};
use plkit_term::{Function, Interface, Type};

/// The rules, each after `+` or `-`; the breaches with their lines; and `f` in OCaml and in nML.
const CASES: &[(&str, &str, &str, &str)] = &[
    (
        "+fold_left -recursion -loops -mutation",
        "",
        "let f l = List.fold_left ( + ) 0 l",
        "fun f l = List.fold_left (fn a b => a + b) 0 l",
    ),
    (
        "+fold_left",
        "require: fold_left@2",
        "let unused l = List.fold_left max 0 l\nlet f l = (* fold_left *) String.length \"fold_left\"",
        "fun unused l = List.fold_left max 0 l\nfun f l = (* fold_left *) String.length \"fold_left\"",
    ),
    (
        "+fold_right or fold_left -recursion -List",
        "",
        "let rec fold_left g a = function [] -> a | h :: t -> fold_left g (g a h) t\nlet f = fold_left max 0",
        "fun fold_left g a [] = a | fold_left g a (h :: t) = fold_left g (g a h) t\nval f = fold_left max 0",
    ),
    (
        "+fold_left -List",
        "forbid: List@3",
        "open List\nlet f l = fold_left max 0\n(rev l)",
        "open List\nfun f l = fold_left max 0\n(rev l)",
    ),
    (
        "-List.length",
        "forbid: List.length@2",
        "module L = List\nlet size = L.length\nlet f l = size l",
        "structure L = List\nval size = L.length\nfun f l = size l",
    ),
    (
        "-List -rev -@",
        "",
        "module List = struct let rev l = 0 end let ( @ ) a b = a let f l = List.rev l @ 1",
        "structure List = struct fun rev l = 0 end fun f l = List.rev l",
    ),
    (
        "-List -loops",
        "",
        "let g l = List.length l let g l = 0 let f l = g l let () = for i = 1 to 2 do ignore (List.rev [f []]) done",
        "fun g l = List.length l fun g l = 0 fun f l = g l val _ = for i = 1; i < 3; i + 1 do ignore (List.rev [f []]) end",
    ),
    (
        "-List -max",
        "",
        "open List type r = {max : int; length : int}\nlet f rev = let hd l = 1 and unused l = List.hd l in \
         match {max = 1; length = 2}, rev with r, tl :: _ when tl > 0 -> r.max + hd rev | _ -> (fun max -> max) 0",
        "open List fun f rev = let fun hd l = 1 and unused l = List.hd l in \
         case ({max = 1, length = 2}, rev) of (r, tl :: _) => r.max + tl + hd rev | _ => (fn max => max) 0 end",
    ),
    (
        "-recursion",
        "forbid: recursion@2",
        "let rec f l =\nlet rec even n = n = 0 || odd (n - 1) and odd n = even (n - 1) in if even 0 then 1 else 0",
        "fun f l =\nlet fun even n = n = 0 orelse odd (n - 1) and odd n = even (n - 1) in if even 0 then 1 else 0 end",
    ),
    (
        "-recursion -@",
        "forbid: @@1",
        "let f l = List.length (l @ l) let f l = f l",
        "fun f l = List.length (l @ l) val f = fn l => f l",
    ),
    (
        "+recursion -loops -mutation",
        "require: recursion@1 forbid: loops@2 forbid: mutation@3",
        "let f l = let n = ref 0 in\nlet _ = while !n < 3 do\nn:=!n+1 done in !n",
        "fun f l = let val n = ref 0\nval _ = while !n < 3 do\nn += 1 end in !n end",
    ),
    (
        "+fold_right",
        "require: fold_right@2",
        "let fold_right = List.length\nlet f l = fold_right l",
        "val fold_right = List.length\nfun f l = fold_right l",
    ),
    (
        "+fold_right -List.rev",
        "forbid: List.rev@1",
        "let fold_right g l a = List.fold_left (fun a x -> g x a) a (List.rev l) let f l = fold_right max l 0",
        "fun fold_right g l a = List.fold_left (fn a x => g x a) a (List.rev l) fun f l = fold_right max l 0",
    ),
    (
        "-List",
        "forbid: List@2",
        "let r = ref (fun (_ : int list) -> 0) let set g = r := g\nlet () = set List.length let f l = !r l",
        "val r = ref (fn (l : int list) => 0) fun set g = r := g\nval _ = set List.length fun f l = (!r) l",
    ),
    (
        "-List",
        "",
        "let n = ref 0 let f l = !n let () = n := List.length [f []]",
        "val n = ref 0 fun f l = !n val _ = n := List.length [f []]",
    ),
    (
        "-List",
        "forbid: List@1",
        "module F (X : sig val length : 'a list -> int end) = struct let f l = X.length l end include F (List)",
        "functor F (X : sig val length : 'a list -> int end) = struct fun f l = X.length l end structure M = F (List) open M",
    ),
    (
        "-List",
        "",
        "module F (X : sig val length : 'a list -> int end) = struct let f l = X.length l end \
         module Theirs = F (List) include F (struct let length _ = 0 end)",
        "functor F (X : sig val length : 'a list -> int end) = struct fun f l = X.length l end \
         structure Theirs = F (List) structure M = F (struct fun length l = 0 end) open M",
    ),
    (
        "-List",
        "forbid: List@1",
        "module M : sig val g : 'a list -> int end = struct let g l = List.(length l) end let f l = let open M in g l",
        "structure M = struct local open List in fun g l = length l end end open M fun f l = g l",
    ),
];

/// The same for what only OCaml has.
#[rustfmt::skip]
const OCAML: &[(&str, &str, &str)] = &[
    ("-List.length", "forbid: List.length@1", "let f l = Stdlib__List.length l"),
    ("+fold_right", "require: fold_right@1", "let fold_right = List.fold_left let f l = fold_right max 0 l"),
    ("-recursion", "forbid: recursion@1", "let f l = (object (me) method go = function [] -> 0 | _ :: r -> me#go r end)#go l"),
    ("-recursion", "", "let f l = (object (me) method one = 1 method go = me#one end)#go"),
    ("-List.length", "forbid: List.length@1", "let f l = StdLabels.List.length l"),
    ("-List", "forbid: List@2", "type h = {mutable g : 'a. 'a list -> int} let h = {g = fun _ -> 0}\n;; h.g <- List.length;; let f l = h.g l"),
    ("-@ -recursion", "", "let f l = let g x = x [@inline] in (g [@tailcall]) 0 [@@ocaml.doc \"List\"]"),
    ("+fold_right", "", "let ( let* ) l g = List.fold_right (fun x a -> g x + a) l 0 let f l = let* x = l in x"),
    ("-List", "forbid: List@1", "let ( .%() ) l n = List.length l + n let f l = l.%(0)"),
    ("-List", "forbid: List@1", "let length = List.length let g ~length l = length l let f l = g ~length l"),
    ("-List", "", "open List type r = {length : int} let g ?(hd = 0) ~tl {length} = hd + tl + length let f _ = g ~tl:0 {length = 0}"),
    ("-List.length", "forbid: List.length@2", "module type S = sig val length : 'a list -> int end\nlet g (module M : S) l = M.length l\nlet f l = g (module List) l"),
    ("-recursion", "forbid: recursion@1", "module rec M : sig val g : int list -> int end = struct let g = function [] -> 0 | _ :: t -> M.g t end let f = M.g"),
    ("-loops -List", "forbid: loops@1 forbid: List@1", "class c = object method g l = while false do () done; List.length l + List.hd [0; List.hd l] end let f l = (new c)#g l"),
    ("-mutation", "forbid: mutation@1", "external put : 'a ref -> 'a -> unit = \"%setfield0\" let f _ = put (ref 0) 1; 0"),
    ("-List", "forbid: List@2", "#print_depth 10\nmodule Hw = struct let f l = List.length l end"),
];

/// The same for Rust.
const RUST: &[(&str, &str, &str)] = &[
    (
        "+fold_right -recursion -loops -mutation -List",
        "",
        "fn main() { for _ in 0..1 {} }\n\
         fn f(l: Vec<i64>) -> i64 { let f = 0; l.iter().rev().fold(f, add) } fn add(a: i64, b: &i64) -> i64 { a + b }",
    ),
    (
        "+fold_left -recursion -loops -mutation",
        "require: fold_left@1 forbid: recursion@2 forbid: loops@3 forbid: mutation@4",
        "fn f(l: &[i64]) -> i64 { /* l.iter().fold( */\n\
         fn go(l: &[i64]) -> i64 { let mut n = 0;\nwhile n < 0 {\nn += go(l); } n } go(l) }",
    ),
    (
        "-loops -mutation -recursion",
        "forbid: loops@1 forbid: mutation@2",
        "macro_rules! count { ($($l:expr),*) => {{ let mut v = vec![]; $(for x in $l {\n\
         v.push(x) })* v.len() as i64 }} } fn f(l: &[i64]) -> i64 { count!(l) }",
    ),
    (
        "-recursion -mutation -loops",
        "",
        "mod inner { pub fn f(l: &[i64]) -> i64 { l.len() as i64 } } struct S; impl Clone for S { fn clone(&self) -> S { S } }\n\
         fn f(l: &[i64]) -> i64 { let g: &dyn for<'a> Fn(&'a i64) -> i64 = &|x| *x; _ = g; inner::f(l) }",
    ),
    (
        "-recursion",
        "forbid: recursion@2",
        "use m::go as run; fn f(l: &[i64]) -> i64 { vec![run(l)][0] }\n\
         mod m { pub fn go(l: &[i64]) -> i64 { if l.is_empty() { 0 } else { crate::m::go(&l[1..]) } } }",
    ),
    (
        "+fold_right",
        "require: fold_right@1",
        "fn f(l: &[i64]) -> i64 { fold_right(l) } fn fold_right(l: &[i64]) -> i64 { l.len() as i64 }",
    ),
];

fn breaches(name: &str, text: &str, words: &str) -> String {
    let mut function =
        Function::new("f", vec![("l".into(), Type::List(Type::Int.into()))], Type::Int);
    function.add_way("f l").unwrap();
    let mut interface = Interface::default();
    interface.add_function(function);
    let words = words.replace(" +", ",+").replace(" -", ",-");
    let after =
        |sign| words.split(',').filter_map(|it| it.strip_prefix(sign)).map(str::to_owned).collect();
    let rules = Rules { require: after('+'), forbid: after('-') };
    let prepared =
        Toolchains::default().prepare(name, text.as_bytes(), &interface, &Limits::default());
    let found = prepared.unwrap().submission.breaches("f".into(), &rules);
    found.iter().map(|it| format!("{}@{}", it.rule, it.line.unwrap())).collect::<Vec<_>>().join(" ")
}

fn words_are_checked() {
    for word in
        ["List", "List.rev", "fold_left or fold_right", "@", "+.", "loops", "lookup", "rev'"]
    {
        assert_eq!(Rules::check_word(word), Ok(()));
    }
    for word in
        ["", "fold left", "list.rev", "List.", "loop", "Loops", "recusion", "while", "a or "]
    {
        assert!(Rules::check_word(word).is_err(), "{word}");
    }
}

fn main() -> ExitCode {
    let mut tests = vec![test("words_are_checked", words_are_checked)];
    for (index, &(rules, expected, ocaml, nml)) in CASES.iter().enumerate() {
        let check =
            move |name, text| move || assert_eq!(breaches(name, text, rules), expected, "{text}");
        tests.push(ocaml_test(format!("OCaml {index}: {rules}"), check("f.ml", ocaml)));
        tests.push(test(format!("nML {index}: {rules}"), check("f.n", nml)));
    }
    for (index, &(rules, expected, text)) in OCAML.iter().enumerate() {
        let check = move || assert_eq!(breaches("f.ml", text, rules), expected, "{text}");
        tests.push(ocaml_test(format!("only OCaml {index}: {rules}"), check));
    }
    for &(rules, expected, text) in RUST {
        let check = move || assert_eq!(breaches("f.rs", text, rules), expected);
        tests.push(test(format!("Rust: {rules}"), check));
    }
    plkit_harness::run(tests)
}
