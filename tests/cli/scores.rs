//! Files that are right, or wrong in one way, get the score that they deserve.

use plkit_harness::{Trial, ocaml_tests, test};
use serde_json::{Value, json};

use crate::{Desk, shipped};

pub(crate) fn tests() -> Vec<Trial> {
    let mut tests = ocaml_tests![
        a_debugging_print_neither_costs_nor_earns,
        reduced_limits_stay_with_the_function_that_crashed,
        one_slip_of_a_collector_costs_one_group,
        a_collector_must_follow_every_field_and_frame,
        an_interpreter_of_m_may_print_for_debugging,
        the_courses_skeleton_of_m_earns_nothing,
        a_handout_may_leave_things_undefined,
        a_checker_may_reject_by_exit,
        a_file_is_taken_as_its_compiler_takes_it,
        a_function_that_cannot_be_reached_is_said_to_be_so,
    ];
    tests.extend([
        test("a_macro_of_its_own_is_no_grader_error", a_macro_of_its_own_is_no_grader_error),
        test("an_nml_function_may_stand_in_a_structure", an_nml_function_may_stand_in_a_structure),
        test("slow_answers_are_counted", slow_answers_are_counted),
        test("publish_warns_of_a_table_of_answers", publish_warns_of_a_table_of_answers),
    ]);
    tests
}

const RANGE: &str = "let rec range n m = if n > m then [] else n :: range (n + 1) m";

/// The result of a file, for a built-in assignment with some more keys.
fn check(id: &str, keys: &str, name: &str, text: impl AsRef<[u8]>) -> Value {
    let desk = Desk::new();
    desk.write("hw.yaml", format!("format: 1\nextend: {id}\n{keys}"));
    desk.write(name, text);
    desk.json(&format!("grade hw.yaml {name}"), 0)["results"][0].take()
}

fn model(id: &str) -> String {
    shipped(&format!("tests/solutions/{id}/direct.ml"))
}

#[track_caller]
fn changed(text: &str, right: &str, wrong: &str) -> String {
    assert!(text.contains(right), "{right}");
    text.replacen(right, wrong, 1)
}

fn a_debugging_print_neither_costs_nor_earns() {
    let right = "print_endline (show (eval e env))";
    let twice = "(let text = show (eval e env) in print_endline text; print_endline text)";
    for (printing, score) in [(right, 100), ("ignore (eval e env)", 80), (twice, 80)] {
        for debugging in ["()", "print_string \".\"", "print_endline \"start\""] {
            let text = changed(&model("fun"), right, printing)
                + &format!("let run p = {debugging}; run p");
            assert_eq!(
                check("fun", "tests: 300", "a.ml", text)["score"],
                score,
                "{printing}, {debugging}"
            );
        }
    }
}

fn reduced_limits_stay_with_the_function_that_crashed() {
    let deep = "let rec down k = if k = 0 then 0 else 1 + down (k - 1)
        let filter p l = ignore (down 30000); filter p l
        let length l = List.fold_left (fun n _ -> if n = 2 then down (-1) else n + 1) 0 l";
    let result = check("folds", "tests: 100", "a.ml", model("folds") + deep);
    assert_eq!((&result["score"], &result["findings"][0]["group"]), (&json!(80), &json!("length")));
}

fn one_slip_of_a_collector_costs_one_group() {
    for (right, wrong, mistake) in [
        (
            "let rec location (base, _) =",
            "let rec location ((base, _) as l) = ignore (List.assoc l m);",
            "unstored-cell-loaded",
        ),
        ("| R r -> List.iter (fun (_, l) -> location l) r", "", "fields-not-followed"),
        ("V v -> value v", "V _ -> ()", "stack-values-not-roots"),
        ("(fun (_, e) -> List.iter entry e) k", "ignore k", "continuation-not-root"),
    ] {
        let result = check("sm5-gc", "tests: 300", "a.ml", changed(&model("sm5-gc"), right, wrong));
        let lost = result["groups"].as_array().unwrap().iter().filter(|group| group["score"] == 0);
        assert_eq!((lost.count(), &result["findings"][0]["mistake"]), (1, &json!(mistake)));
    }
}

fn a_collector_must_follow_every_field_and_frame() {
    for (right, list) in [
        ("List.iter (fun (_, l) -> location l) r", "r"),
        ("(fun (_, e) -> List.iter entry e) k", "k"),
    ] {
        for order in ["Fun.id", "List.rev"] {
            let one = format!("(List.filteri (fun i _ -> i = 0) ({order} {list}))");
            let text =
                changed(&model("sm5-gc"), right, &(right.trim_end_matches(list).to_owned() + &one));
            let result = check("sm5-gc", "tests: 300", "a.ml", text);
            assert_eq!(result["status"], "failed", "{one}");
        }
    }
}

fn an_interpreter_of_m_may_print_for_debugging() {
    let text = changed(
        &model("m"),
        "  | CONST (N",
        "| _ when print_endline \"eval\"; false -> exit 1 | CONST (N",
    );
    assert_eq!(check("m", "tests: 300", "a.ml", text)["score"], 100);
}

fn the_courses_skeleton_of_m_earns_nothing() {
    let unwritten =
        "| SEQ _ | LET _ | MALLOC _ | ASSIGN _ | BANG _ | BOP (EQ, _, _) -> failwith \"todo\"";
    let skeleton = changed(&model("m"), "  | CONST (N", &format!("{unwritten} | CONST (N"));
    assert_eq!(check("m", "", "a.ml", skeleton)["score"], 0);
}

fn a_handout_may_leave_things_undefined() {
    let no_lists =
        "| EQUAL (a, _) when (match eval a env with List _ -> true | _ -> false) -> raise Exit";
    let text = changed(&model("fun"), "match exp with", &format!("match exp with {no_lists}"));
    let lenient = "options: {equality: int-bool}";
    let only_lists = |result: Value| result["groups"][6]["score"].clone();
    assert_eq!(only_lists(check("fun", "", "a.ml", &text)), 0);
    assert_eq!(only_lists(check("fun", lenient, "a.ml", &text)), 15);
    assert_eq!(check("fun", lenient, "a.ml", model("fun"))["score"], 100);

    let unchecked = "match exp with | ISZERO e -> Bool (eval e env = Int 0)";
    let text = changed(&model("let"), "match exp with", unchecked);
    assert_eq!(check("let", "", "a.ml", &text)["score"], 75);
    assert_eq!(check("let", "options: {ill-formed: undefined}", "a.ml", &text)["score"], 100);
}

fn a_checker_may_reject_by_exit() {
    let exiting = "let typecheck e = try typecheck e with _ -> print_endline \"ill typed\"; exit 1";
    let text = model("typed") + exiting;
    assert_eq!(check("typed", "tests: 400", "a.ml", &text)["score"], 0);
    assert_eq!(check("typed", "tests: 400\noptions: {exit: rejects}", "a.ml", &text)["score"], 100);
    let always = model("typed") + "let typecheck _ : typ = exit 1";
    assert_eq!(check("typed", "tests: 50\noptions: {exit: rejects}", "a.ml", always)["score"], 0);
}

fn a_file_is_taken_as_its_compiler_takes_it() {
    let latin1 =
        [b"let c = '\xe9' let () = assert (String.length \"\xe9\" = 1) ", RANGE.as_bytes()]
            .concat();
    let nested = format!("module A = struct module B = struct {RANGE} end end");
    for text in [latin1, format!("module Hw = struct {RANGE} end").into(), nested.into()] {
        let result = check("range", "tests: 50", "a.ml", text);
        assert_eq!((&result["score"], &result["warnings"]), (&json!(100), &json!([])));
    }
    let wrapped = format!("module Hw = struct {} end", model("proc"));
    assert_eq!(check("proc", "tests: 50", "a.ml", wrapped)["score"], 100);
}

fn a_function_that_cannot_be_reached_is_said_to_be_so() {
    for (text, reality) in [
        (
            format!("module F (X : sig end) = struct {RANGE} end"),
            "your `range` is inside a functor",
        ),
        (format!("module Hw : sig end = struct {RANGE} end"), "your file defines no `range`"),
        ("module Hw = struct let range = 0 end".to_owned(), "your `range` has type `int`"),
    ] {
        let message = check("range", "tests: 50", "a.ml", text)["message"].to_string();
        assert!(message.contains(reality), "{message}");
    }
}

fn a_macro_of_its_own_is_no_grader_error() {
    let macros = ["vec", "format", "unreachable", "stringify"]
        .map(|it| format!("macro_rules! {it} {{ () => {{}} }}"));
    let text = macros.concat() + "pub fn range(n: i64, m: i64) -> Vec<i64> { (n..=m).collect() }";
    assert_eq!(check("range", "tests: 50", "a.rs", text)["score"], 100);
}

fn an_nml_function_may_stand_in_a_structure() {
    let text =
        "structure Hw = struct fun range n m = if n > m then [] else n :: range (n + 1) m end";
    assert_eq!(check("range", "tests: 50", "a.n", text)["score"], 100);
}

/// Time is counted in steps for nML, so these numbers are the same on every machine.
fn slow_answers_are_counted() {
    let slow = |body| {
        format!(
            "fun wait k = if k = 0 then () else wait (k - 1)\n\
             fun go n m = if n > m then [] else n :: go (n + 1) m\n\
             fun range n m = (wait 400000; {body})"
        )
    };
    let limits = "tests: 200\nlimits: {test_seconds: 0.1";
    let wrong = check("range", &format!("{limits}}}"), "a.n", slow("0 :: go n m"));
    assert!(wrong["tests_run"].as_u64() < Some(70), "{wrong:#}");
    assert_eq!(check("range", &format!("{limits}}}"), "a.n", slow("go n m"))["score"], 100);
    let late = check("range", &format!("{limits}, total_seconds: 1}}"), "a.n", slow("go n m"));
    assert_eq!((&late["score"], &late["findings"]), (&json!(0), &json!([])));
    assert!(late["warnings"].to_string().contains("all tests may take together"), "{late:#}");
}

fn publish_warns_of_a_table_of_answers() {
    let desk = Desk::new();
    desk.write("model.n", "fun twice (l : int list) = l @ l");
    desk.text("new twice --from model.n", 0);
    let warns = |assignment: &str| {
        let output =
            desk.command(&format!("publish {assignment} copy --tests 100")).output().unwrap();
        assert!(output.status.success());
        String::from_utf8_lossy(&output.stderr).contains("could earn full marks")
    };
    assert_eq!(["twice", "range", "proc"].map(warns), [false, true, false]);
}
