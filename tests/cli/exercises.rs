//! An instructor's own assignments of the kinds `function` and `program`.

use std::fs;

use plkit_harness::{Trial, ocaml_tests, test};
use serde_json::{Value, json};

use crate::{Desk, shipped};

pub(crate) fn tests() -> Vec<Trial> {
    let mut tests = ocaml_tests![
        every_kind_of_type_is_generated_and_shrunk,
        a_narrow_domain_is_found_by_breeding,
        the_walk_through_works,
        a_solution_must_be_as_general_as_was_asked,
        a_source_rule_costs_its_group_alone,
        a_students_copy_gives_nothing_away,
        an_extension_renames_without_troubling_the_reference,
        a_reference_that_overflows_below_zero_needs_no_requires,
    ];
    tests.push(test("unusable_exercises_are_refused", unusable_exercises_are_refused));
    tests.push(test("a_program_is_judged_by_its_output", a_program_is_judged_by_its_output));
    tests.push(test("the_published_schema_is_current", the_published_schema_is_current));
    tests.push(test("handouts_show_the_listed_answers", handouts_show_the_listed_answers));
    tests
}

/// The listed answers in turn are checked against the reference whenever an assignment is used.
fn handouts_show_the_listed_answers() {
    let ids = plkit_grader::Assignment::built_in();
    for id in ids.filter(|id| plkit_grader::Assignment::load(id).unwrap().kind() == "function") {
        let [handout, specification] = ["handout.md", "assignment.yaml"]
            .map(|name| shipped(&format!("assignments/{id}/{name}")));
        for row in handout.lines().filter(|line| line.starts_with("| `")) {
            let cells: Vec<&str> = row.split('`').collect();
            assert!(specification.contains(&format!("'{}': '{}'", cells[1], cells[3])), "{row}");
        }
    }
}

fn the_walk_through_works() {
    let (desk, manual) = (Desk::new(), shipped("docs/assignments.md"));
    let block =
        |language| manual.split("```").find_map(|block| block.strip_prefix(language)).unwrap();
    desk.write("solution.ml", block("ocaml"));
    desk.text("new dedup --from solution.ml", 0);
    desk.write("dedup/assignment.yaml", block("yaml"));
    desk.text("validate dedup", 0);
    desk.text("publish dedup out", 0);
    desk.text("init out", 0);
    desk.text("check out solution.ml", 0);
    let wrong = "let rec dedup = function
        | x :: (y :: _ as rest) -> if x = y then dedup rest else x :: dedup rest | l -> l";
    assert_eq!(finding(&desk, "dedup", wrong)["mistake"], "neighbours-only");
}

/// A desk with the assignment `hw`, of one function.
fn exercise(types: &str, function: &str, (name, reference): (&str, &str)) -> Desk {
    let desk = Desk::new();
    let specification = format!(
        "format: 1\nkind: function\nreference: {name}\ninterface:\n  types: \"{types}\"\n  \
         functions:\n    {function}\ngroups:\n  - {{name: seen, points: 6}}\n  \
         - {{name: unseen, points: 4, hidden: true}}\n"
    );
    desk.write("hw/assignment.yaml", specification);
    desk.write(&format!("hw/{name}"), reference);
    desk
}

/// The one finding for a wrong solution in OCaml.
#[track_caller]
fn finding(desk: &Desk, assignment: &str, solution: &str) -> Value {
    desk.write("mine.ml", solution);
    let result = desk.json(&format!("check {assignment} mine.ml"), 1);
    assert_eq!(result["findings"].as_array().map(Vec::len), Some(1), "{result:#}");
    result["findings"][0].clone()
}

fn every_kind_of_type_is_generated_and_shrunk() {
    let tree = "type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree";
    let point = "type point = {x : int; tag : char option}";
    for (types, signature, right, wrong, smallest) in [
        (
            tree,
            "{t: \"'a tree\"}, result: \"'a list\"",
            "let rec f = function Leaf -> [] | Node (l, x, r) -> f l @ x :: f r",
            "let rec f = function Leaf -> [] | Node (l, x, r) -> f l @ [x]",
            "f (Node (Leaf, 0, Node (Leaf, 0, Leaf)))",
        ),
        (
            point,
            "{p: point}, result: point",
            "let f p = {p with x = abs p.x}",
            "let f p = if p.tag = Some 'b' then p else {p with x = abs p.x}",
            "f {x = -1; tag = Some 'b'}",
        ),
        (
            "",
            "{g: int -> int -> int, l: int list}, result: int",
            "let f g l = List.fold_left g 1 l",
            "let f g l = List.fold_left (fun a b -> g b a) 1 l",
            "f (fun x y -> x) [0]",
        ),
        (
            "",
            "{l: int list}, result: int",
            "let f l = List.fold_left max (List.hd l) l",
            "let f l = List.fold_left max (-99999) l",
            "f [-100000]",
        ),
        (
            "",
            "{s: string}, result: unit",
            "let f s = print_endline s",
            "let f s = if s <> \"stop\" then print_endline s",
            "f \"stop\"",
        ),
    ] {
        let right = format!("{types}\n{right}");
        let desk = exercise(types, &format!("f: {{parameters: {signature}}}"), ("sol.ml", &right));
        desk.text("check hw hw/sol.ml", 0);
        assert_eq!(finding(&desk, "hw", &format!("{types}\n{wrong}"))["input"], smallest);
    }
}

fn a_narrow_domain_is_found_by_breeding() {
    let function = "f: {parameters: {a: int list, b: int list}, result: int list, \
                    requires: 'List.sort_uniq compare a = a && List.sort_uniq compare b = b'}";
    let desk = exercise("", function, ("sol.ml", "let f a b : int list = List.merge compare a b"));
    desk.write("sorting.ml", "let f a b = List.sort compare (a @ b)");
    desk.text("check hw sorting.ml", 0);
    let wrong = "let f a b = if List.length a > 3 && List.length b > 3 then a @ b else List.merge compare a b";
    assert_eq!(finding(&desk, "hw", wrong)["size"], 10);
}

fn a_solution_must_be_as_general_as_was_asked() {
    let desk = Desk::new();
    desk.write("ints.ml", "let concat (lists : int list list) = List.concat lists");
    let result = desk.json("check concat ints.ml", 1);
    assert_eq!(result["status"], "does-not-compile");
    assert!(result["message"].as_str().unwrap().contains("`lists : 'a list list`"), "{result}");
}

fn a_source_rule_costs_its_group_alone() {
    let desk = Desk::new();
    let solution =
        shipped("tests/solutions/folds/direct.ml") + "let length l = (* fold_left *) List.length l";
    assert_eq!(finding(&desk, "folds", &solution)["mistake"], "source-rule");
    let text = desk.text("check folds mine.ml", 1);
    assert!(
        text.contains("`length` must use") && text.contains("80/100") && !text.contains("Paste"),
        "{text}"
    );
}

fn a_students_copy_gives_nothing_away() {
    let function =
        "f: {parameters: {l: int list}, result: int list, observe: List.sort compare result}";
    let desk =
        exercise("", function, ("sol.ml", "let f l = List.sort_uniq compare l (* SECRET *)"));
    let hidden =
        "  - {name: listed, points: 5, hidden: true, calls: ['f [31337]']}\nseed: 271828\n";
    desk.write(
        "hw/assignment.yaml",
        fs::read_to_string(desk.path("hw/assignment.yaml")).unwrap() + hidden,
    );
    desk.text("publish hw hw", 2);
    desk.text("publish hw out", 0);
    desk.text("publish hw out", 0);
    fs::remove_dir_all(desk.path("hw")).unwrap();
    assert_eq!(fs::read_dir(desk.path("out")).unwrap().count(), 1);
    let copy = fs::read_to_string(desk.path("out/assignment.yaml")).unwrap();
    for secret in ["SECRET", "sol.ml", "31337", "271828", "unseen"] {
        assert!(!copy.contains(secret), "{secret}");
    }

    desk.write("other-order.ml", "let f l = List.rev (List.sort_uniq compare l)");
    let text = desk.text("check out other-order.ml --seed 5", 0).replace('\n', " ");
    assert!(text.contains("cannot shrink") && text.contains("9 more points"), "{text}");
    assert_eq!(finding(&desk, "out", "let f (l : int list) = l")["input"], "f [0; 0]");
}

fn an_extension_renames_without_troubling_the_reference() {
    let desk = Desk::new();
    let renaming = "format: 1\nextend: nat\ninterface:\n  names: {ZERO: Z, SUCC: S}\n  \
                    functions: {natadd: {calls: ['plus (m, n)']}}";
    desk.write("hw.yaml", renaming);
    let solution = "type nat = Z | S of nat
        let rec plus (m, n) = match m with Z -> n | S m -> S (plus (m, n))
        let rec natmul m n = match m with Z -> n | S m -> plus (n, natmul m n)";
    let found = finding(&desk, "hw.yaml", solution);
    assert_eq!(
        (&found["input"], &found["mistake"]),
        (&json!("natmul Z (S Z)"), &json!("zero-times-keeps-second"))
    );
}

fn a_reference_that_overflows_below_zero_needs_no_requires() {
    let reference = "let rec f n = if n = 0 then 1 else n * f (n - 1)";
    let desk = exercise("", "f: {parameters: {n: int}, result: int}", ("sol.ml", reference));
    assert_eq!(
        finding(&desk, "hw", "let rec f n = if n <= 1 then n else n * f (n - 1)")["input"],
        "f 0"
    );
}

fn unusable_exercises_are_refused() {
    let (plain, identity) = ("parameters: {n: int}, result: int", "fun f n = n");
    for (keys, reference, line, words) in [
        (format!("{plain}, requiers: n > 0"), identity, 7, "did you mean `requires`?"),
        (
            "parameters: {n: float}, result: int".into(),
            identity,
            7,
            "no generator for the type `float`",
        ),
        (
            "parameters: {n: t}, result: int".into(),
            "type t = A of t fun f _ = 1",
            7,
            "no generator",
        ),
        ("parameters: {n: int}, result: int -> int".into(), identity, 7, "further `parameters`"),
        (plain.into(), "fun f n = n +", 3, "reference does not compile"),
        (plain.into(), "fun g n = n", 3, "reference does not compile"),
        (format!("{plain}, requires: m > 0"), identity, 7, "under `requires` does not compile"),
        (format!("{plain}, requires: n = 7"), identity, 7, "nearly empty"),
        (plain.into(), "fun f n = failwith \"todo\"", 7, "nearly empty"),
        (format!("{plain}, integers: {{m: [0, 1]}}"), identity, 7, "no parameter `m`"),
        (format!("{plain}, integers: {{n: [1, 0]}}"), identity, 7, "cannot range"),
    ] {
        let desk = exercise("type t = A of t", &format!("f: {{{keys}}}"), ("sol.n", reference));
        let error = &desk.json("check hw hw/sol.n", 2)["error"];
        assert!(
            error.to_string().contains(words) && error["labels"][0]["line"] == line,
            "{keys}: {error}"
        );
    }
}

fn a_program_is_judged_by_its_output() {
    let desk = Desk::new();
    let sum =
        |base| format!("letrec sum(l) = if isnil l then {base} else head l + sum (tail l) in sum");
    desk.write("sum/sum.fun", sum("0"));
    desk.write(
        "sum/assignment.yaml",
        "format: 1\nkind: program\nlanguage: fun\nreference: sum.fun\ninput: {l: int list}\n\
         groups: [{name: all, points: 1}, {name: listed, points: 1, answers: {'(1 :: 2 :: nil)': 3}}]",
    );
    desk.text("check sum sum/sum.fun", 0);
    desk.write("class/wrong.fun", sum("1"));
    desk.write("class/broken.fun", "letrec");
    let results = &desk.json("grade sum class", 0)["results"];
    assert_eq!(results[0]["status"], "does-not-compile");
    let found = &results[1]["findings"][0];
    assert_eq!([&found["input"], &found["expected"], &found["got"]], ["nil", "0", "1"]);

    let listed = "format: 1\nkind: program\nlanguage: nml\n\
                  groups: [{name: all, points: 1, answers: {\"2\\n\": 4, \"5\\n\": \"10\\n\"}}]";
    desk.write("twice.yaml", listed);
    desk.write("twice.n", "val _ = print_int (2 * read_int ())");
    desk.text("check twice.yaml twice.n", 0);
    desk.write("blank.n", "val _ = (print_int (2 * read_int ()); print_string \" \")");
    assert_eq!(desk.json("check twice.yaml blank.n", 1)["findings"][0]["got"], "\"4 \"");
}

fn the_published_schema_is_current() {
    let schema = Desk::new().text("schema", 0);
    assert_eq!(schema, shipped("docs/assignment.schema.json"), "write it with `plkit schema`");
    let manual = shipped("docs/assignments.md");
    let schema: Value = serde_json::from_str(&schema).unwrap();
    let objects = schema["definitions"].as_object().unwrap().values().chain([&schema]);
    for key in
        objects.filter_map(|object| object["properties"].as_object()).flat_map(|keys| keys.keys())
    {
        assert!(manual.contains(&format!("`{key}`")), "the manual lacks `{key}`");
    }
}
