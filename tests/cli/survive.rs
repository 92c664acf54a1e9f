//! Inputs that have troubled the users of other graders.

use std::process::Command;

use plkit_harness::{Trial, ocaml_tests};
use serde_json::{Value, json};

use crate::sandbox::installed;
use crate::{Desk, survive};

pub(crate) fn tests() -> Vec<Trial> {
    ocaml_tests![
        survive::endless_recursion_times_out_and_other_tests_still_run,
        survive::deep_recursion_is_judged_alike_by_check_and_grade,
        survive::a_todo_at_top_level_is_named_with_its_line,
        survive::a_faulty_assignment_is_refused_when_loaded,
        survive::failing_only_hidden_tests_does_not_look_like_full_marks,
        survive::a_small_difference_in_a_text_is_made_visible,
        survive::huge_output_is_shortened_and_the_score_survives,
        survive::impossible_points_are_a_clear_error,
        survive::sleeping_is_ended_by_the_clock,
        survive::endless_allocation_is_called_out_of_memory,
        survive::compiling_is_not_passing,
        survive::a_partly_right_solution_earns_its_part,
        survive::a_broken_compiler_is_never_the_students_fault,
        survive::a_missing_scratch_folder_is_never_the_students_fault,
    ]
}

/// Two groups of listed calls: one of positive numbers, and one of 0 and below.
const SUM: &str = "format: 1
kind: function
interface: {functions: {sum: {parameters: {n: int}, result: int}}}
limits: {test_seconds: 0.2, memory_mb: 128}
groups:
  - {name: positive, points: 6, answers: {sum 1: 1, sum 2: 3, sum 3: 6}}
  - {name: other, points: 4, answers: {sum 0: 0, sum (-1): 0, sum (-2): 0, sum (-3): 0}}
";
const RIGHT: &str = "let rec sum n = if n <= 0 then 0 else n + sum (n - 1)\n";

fn desk(assignment: &str, solution: &str) -> Desk {
    let desk = Desk::new();
    desk.write("hw/assignment.yaml", assignment);
    desk.write("a.ml", solution);
    desk
}

/// A solution that does this for -1, and is right otherwise.
fn misbehaving(misdeed: &str) -> String {
    format!("{RIGHT}let sum n = if n = -1 then ({misdeed}) else sum n")
}

/// Checks that only the test of -1 fails, and returns what the finding says it got.
#[track_caller]
fn costs_one_test(assignment: &str, misdeed: &str) -> String {
    let result = desk(assignment, &misbehaving(misdeed)).json("check hw a.ml", 1);
    let tally = json!([result["score"], result["tests_run"], result["groups"][1]["failed"]]);
    assert_eq!(tally, json!([6, 7, 1]), "{result}");
    result["findings"][0]["got"].as_str().unwrap().to_owned()
}

/// The same assignment, with time for what is slow on a busy machine.
fn unhurried() -> String {
    SUM.replace("test_seconds: 0.2", "test_seconds: 5")
}

fn document(command: &mut Command) -> Value {
    let output = command.args(["--format", "json"]).output().unwrap();
    serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"))
}

#[track_caller]
fn refusal(assignment: &str, line: &str) -> String {
    let output = desk(assignment, RIGHT).command(line).output().unwrap();
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(2), &b""[..]), "{assignment}");
    String::from_utf8(output.stderr).unwrap()
}

fn endless_recursion_times_out_and_other_tests_still_run() {
    assert!(costs_one_test(SUM, "let rec f n = f n in f n").contains("runs out of time"));
}

fn deep_recursion_is_judged_alike_by_check_and_grade() {
    let desk = desk(&unhurried().replace("sum 3: 6", "sum 100000: 5000050000"), RIGHT);
    // The student's shell may allow a far smaller stack than the instructor's.
    let mut student = Command::new("sh");
    student.args(["-c", "ulimit -s 1024; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_plkit")]);
    student.args(["check", "hw", "a.ml"]).current_dir(desk.path("")).env("OCAMLRUNPARAM", "l=1k");
    let (checked, graded) = (document(&mut student), desk.json("grade hw a.ml", 0));
    assert_eq!(checked["status"], "passed", "{checked}");
    assert_eq!(checked["groups"], graded["results"][0]["groups"]);
}

fn a_todo_at_top_level_is_named_with_its_line() {
    for (solution, status) in [
        (format!("{RIGHT}let later = failwith \"todo\""), 0),
        ("\nlet sum : int -> int = failwith \"todo\"".to_owned(), 1),
    ] {
        let text = desk(SUM, &solution).text("check hw a.ml", status);
        assert!(text.contains("a.ml, line 2") && text.contains("Failure(\"todo\")"), "{text}");
    }
}

fn a_faulty_assignment_is_refused_when_loaded() {
    for line in ["init hw", "publish hw out", "grade hw a.ml"] {
        let typo = refusal(&SUM.replace("points: 6", "pionts: 6"), line);
        assert!(typo.contains("assignment.yaml:6:") && typo.contains("`points`"), "{typo}");
        let unknown = refusal(&SUM.replace("{n: int}", "{n: float}"), line);
        assert!(unknown.contains("assignment.yaml:3:") && unknown.contains("float"), "{unknown}");
    }
}

fn failing_only_hidden_tests_does_not_look_like_full_marks() {
    let desk = desk(&SUM.replace("points: 4", "points: 4, hidden: true"), &misbehaving("99"));
    let text = desk.text("check hw a.ml", 1);
    assert!(text.contains("FAIL") && text.contains("6/10") && !text.contains("99"), "{text}");
    assert!(!text.contains("passed all"), "{text}");
    assert_eq!(desk.json("check hw a.ml", 1)["status"], "failed");
}

fn a_small_difference_in_a_text_is_made_visible() {
    let long = "x".repeat(500);
    for (right, wrong, shown) in [
        ("done".to_owned(), "done ".to_owned(), ["\"done\"", "\"done \""]),
        (format!("{long}right{long}"), format!("{long}wrong{long}"), ["xright", "xwrong"]),
    ] {
        let assignment = format!(
            "format: 1\nkind: function
interface: {{functions: {{say: {{parameters: {{n: int}}, result: string}}}}}}
groups: [{{name: all, points: 1, answers: {{say 0: '\"{right}\"'}}}}]"
        );
        let text = desk(&assignment, &format!("let say _ = \"{wrong}\"")).text("check hw a.ml", 1);
        assert!(shown.iter().all(|part| text.contains(part)), "{text}");
    }
}

fn huge_output_is_shortened_and_the_score_survives() {
    let flood = |print| format!("for _ = 1 to 3000 do {print} (String.make 10_000 'x') done; 0");
    let got = costs_one_test(&unhurried(), &flood("print_string"));
    assert!(got.contains("prints more than the limit"), "{got}");
    let roomy = unhurried().replace("memory_mb: 128", "memory_mb: 512");
    let got = costs_one_test(&roomy, "failwith (String.make 20_000_000 'x')");
    assert!(got.len() < 400 && got.contains("Failure") && got.contains('…'), "{got}");
    let text = desk(&unhurried(), &misbehaving(&flood("prerr_string"))).text("check hw a.ml", 0);
    assert!(text.len() < 1000, "{text}");
}

fn impossible_points_are_a_clear_error() {
    for points in [".nan", ".inf", "-1", "1e300", "many", "0.001"] {
        let message =
            refusal(&SUM.replace("points: 6", &format!("points: {points}")), "grade hw a.ml");
        assert!(message.contains("assignment.yaml:6:"), "{message}");
    }
}

fn sleeping_is_ended_by_the_clock() {
    assert!(costs_one_test(SUM, "Unix.sleep 100_000; 0").contains("runs out of time"));
}

fn endless_allocation_is_called_out_of_memory() {
    let got = costs_one_test(&unhurried(), "let rec f l = f (Array.make 200 0 :: l) in f []");
    assert!(got.contains("runs out of memory"), "{got}");
}

fn compiling_is_not_passing() {
    // The constant is the right answer to every test of one group.
    for (solution, status) in
        [("(* let sum n = n *)", "does-not-compile"), ("let sum _ = 0", "failed")]
    {
        let result = desk(SUM, solution).json("check hw a.ml", 1);
        assert_eq!(json!([result["status"], result["score"]]), json!([status, 0]), "{result}");
    }
}

fn a_partly_right_solution_earns_its_part() {
    let proportional = SUM.replace("points: 4", "points: 4, proportional: true");
    for (assignment, score) in [(SUM, 6), (&proportional, 9)] {
        assert_eq!(desk(assignment, &misbehaving("99")).json("check hw a.ml", 1)["score"], score);
    }
}

/// Checks that the one result has no score.
#[track_caller]
fn is_our_fault(command: &mut Command) {
    let result = &document(command)["results"][0];
    assert_eq!(
        json!([result["status"], result["score"]]),
        json!(["grader-error", null]),
        "{result}"
    );
}

fn a_broken_compiler_is_never_the_students_fault() {
    let desk = desk(SUM, RIGHT);
    let blaming =
        |error| format!("printf 'File \"submission.ml\", line 1:\\nError: {error}\\n' >&2; exit 2");
    for failure in [
        "exec /vanished/ocamlc".to_owned(),
        "kill -KILL $$".to_owned(),
        "exit 0".to_owned(),
        "echo 'Fatal error: out of memory' >&2; exit 2".to_owned(),
        blaming("I/O error: No space left on device"),
        blaming("Unbound module Stdlib"),
    ] {
        // It is found in good order, and breaks when it comes to a submission.
        let script = format!("case \"$*\" in *submission.ml*) {failure};; esac");
        desk.script("bin/ocamlc", &format!("{script}\nexec '{}' \"$@\"", installed("ocamlc")));
        is_our_fault(desk.command("grade hw a.ml").env("PATH", desk.first_on_path("bin")));
    }
    desk.write("b.rs", "pub fn sum(n: i64) -> i64 { (1..=n).sum() }");
    for failure in ["kill -SEGV $$", "echo 'submission.rs:1:1: error: no `std`' >&2; exit 1"] {
        let script = format!("case \"$1\" in --*) echo rustc 1.85.0;; *) {failure};; esac");
        desk.script("bin/rustc", &script);
        is_our_fault(desk.command("grade hw b.rs").env("PATH", desk.first_on_path("bin")));
    }
}

fn a_missing_scratch_folder_is_never_the_students_fault() {
    let desk = desk(SUM, RIGHT);
    is_our_fault(desk.command("grade hw a.ml").env("TMPDIR", desk.path("none")));
}
