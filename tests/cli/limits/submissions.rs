//! Submissions in our own languages are held to the assignment's limits, outside the grader.

use plkit_grader::Assignment;
use plkit_harness::{Trial, test};
use plkit_runner::{Limits, Nml, Rejection, Runner};
use plkit_term::GraderFault;
use serde_json::{Value, json};

use crate::{Desk, in_ocaml, shipped};

pub(super) fn tests() -> Vec<Trial> {
    vec![
        test("limits::a_program_keeps_to_memory_mb", a_program_keeps_to_memory_mb),
        test("limits::nml_may_use_its_memory_and_no_more", nml_may_use_its_memory_and_no_more),
        test("limits::the_checker_keeps_to_memory_mb", the_checker_keeps_to_memory_mb),
        test("limits::large_results_cannot_fill_the_grader", large_results_are_bounded),
        test("limits::our_languages_report_the_sandboxs_gaps", gaps_are_reported),
        test("limits::every_built_in_interface_reaches_the_child", interfaces_reach_the_child),
    ]
}

/// The result for a Fun program that must give 10 for the input 10.
fn check_program(text: &str, megabytes: u32) -> Value {
    let desk = Desk::new();
    let assignment = format!(
        "format: 1\nkind: program\nlanguage: fun\nlimits: {{test_seconds: 30, memory_mb: {megabytes}}}
groups: [{{name: all, points: 1, answers: {{'10': 10}}}}]"
    );
    desk.write("hw.yaml", assignment);
    desk.write("a.fun", text);
    result(&desk, "check hw.yaml a.fun")
}

fn result(desk: &Desk, line: &str) -> Value {
    let output = desk.command(&format!("{line} --format json")).output().unwrap();
    serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"))
}

#[track_caller]
fn fails_with(result: &Value, words: &str) {
    let got = result["findings"][0]["got"].as_str().unwrap_or_default();
    assert!(result["score"] == 0 && got.contains(words), "{result}");
}

fn a_program_keeps_to_memory_mb() {
    let ten_lists_of = |length: u32| {
        format!(
            "letrec list(n) = fun l (if n = 0 then l else list (n - 1) (n :: l)) in
             letrec lists(n) = if n = 0 then nil else (list {length} nil) :: (lists (n - 1)) in
             letrec count(l) = if isnil l then 0 else 1 + count (tail l) in
             fun n (count (lists n))"
        )
    };
    fails_with(&check_program(&ten_lists_of(1_000_000), 128), "out of memory");
    assert_eq!(check_program(&ten_lists_of(1_000_000), 1024)["score"], 1);
    assert_eq!(check_program(&ten_lists_of(150_000), 128)["score"], 1);
    fails_with(&check_program("letrec f(n) = 1 + f n in f", 128), "stack");
}

/// The result for an nML file, on the calls of `range` in a list of YAML.
fn check_nml(text: &str, calls: &str) -> Value {
    let desk = Desk::new();
    desk.write("reference.n", format!("{UPTO}fun range n m = upto n m []"));
    let assignment = format!(
        "format: 1\nkind: function\nreference: reference.n\ntests: 1\nlimits: {{test_seconds: 2, memory_mb: 128}}
interface: {{functions: {{range: {{parameters: {{n: int, m: int}}, result: int list}}}}}}
groups: [{{name: all, points: 1, calls: [{calls}]}}]"
    );
    desk.write("hw.yaml", assignment);
    desk.write("a.n", text);
    result(&desk, "check hw.yaml a.n --all")
}

const UPTO: &str = "fun upto n m l = if n > m then l else upto n (m - 1) (m :: l)\n";

fn nml_may_use_its_memory_and_no_more() {
    // The deep recursion makes the stack grow after the heap has reserved all that it may.
    let keeping = |length: u32| {
        format!(
            "{UPTO}fun deep 0 = 0 | deep n = 1 + deep (n - 1)
             fun range 7 9 = let val kept = upto 1 {length} [] in upto (deep 390000 - 389993) (List.hd kept + 8) [] end
               | range n m = upto n m []"
        )
    };
    let within = check_nml(&keeping(1_500_000), "range 7 9");
    assert_eq!(within["score"], 1, "{within}");
    fails_with(&check_nml(&keeping(6_000_000), "range 7 9"), "out of memory");
}

fn the_checker_keeps_to_memory_mb() {
    let wide = format!("val x = [{}]", vec!["[0]"; 400_000].join(","));
    let result = check_nml(&wide, "range 1 2");
    assert_eq!(result["status"], "does-not-compile", "{result}");
    assert_eq!(result["message"], "The compiler runs out of memory on a.n.");
}

fn large_results_are_bounded() {
    // Each result has 3.2 MB, and all together may have half of 128 MB.
    let wrong = format!("{UPTO}fun range n m = upto (n - 200000) m []");
    for (count, is_refused) in [(2, false), (30, true)] {
        let calls: Vec<_> = (1..=count).map(|n| format!("range {n} 0")).collect();
        let result = check_nml(&wrong, &calls.join(","));
        assert_eq!(result["status"], "failed", "{result}");
        assert_eq!(result.to_string().contains("too large"), is_refused, "{count}");
    }
}

fn gaps_are_reported() {
    let desk = Desk::new();
    desk.write("a.n", format!("{UPTO}fun range n m = upto n m []"));
    desk.write("a.rab", shipped("assignments/sign-analysis/reference.rab"));
    desk.write("a.let", "1");
    let program = "format: 1\nkind: program\nlanguage: let\ngroups: [{name: all, points: 1, answers: {'': 1}}]";
    desk.write("hw.yaml", program);
    for arguments in ["range a.n", "sign-analysis a.rab", "hw.yaml a.let"] {
        let mut command = desk.command(&format!("check {arguments} --tests 10 --format json"));
        // They need neither a program on the PATH nor a scratch folder.
        command.env("PLKIT_SANDBOX_OFF", "all").env("PATH", "").env("TMPDIR", desk.path("none"));
        let output = command.output().unwrap();
        let result: Value = serde_json::from_slice(&output.stdout).unwrap();
        let gaps = result["sandbox_gaps"].as_array().unwrap().len();
        assert_eq!(json!([result["status"], gaps]), json!(["passed", 7]), "{result}");
        assert!(String::from_utf8_lossy(&output.stderr).contains("the sandbox is incomplete"));
    }
}

fn interfaces_reach_the_child() {
    let desk = Desk::new();
    desk.write("a.n", "val x = 1");
    for id in in_ocaml() {
        let interface = Assignment::load(id).unwrap().interface().clone();
        let here = Nml.prepare("a.n", b"val x = 1", &interface, &Limits::default()).err();
        let there = result(&desk, &format!("check {id} a.n --tests 1"));
        match here.unwrap() {
            Rejection::Mismatch(message) | Rejection::Fault(GraderFault(message)) => {
                assert_eq!(there["message"], message, "{id}");
            }
            other => panic!("{id}: {other:?}"),
        }
    }
}
