//! A counterexample fails in a fresh process, and the line to paste shows its answer.

use std::process::Command;

use plkit_grader::{Assignment, Grader};
use plkit_harness::{Trial, ocaml_test, ocaml_tests, test};
use plkit_runner::{Limits, Runner, Toolchains};
use serde_json::Value;

use crate::{Desk, in_ocaml, shipped};

pub(crate) fn tests() -> Vec<Trial> {
    let mut tests = ocaml_tests![
        state_that_one_test_leaves_is_not_blamed_on_a_rule,
        a_fault_after_several_calls_is_shown_with_all_of_them,
        the_line_brings_the_input_that_a_program_reads,
    ];
    let trial = |name: String, extension, body: Box<dyn FnOnce() + Send>| match extension {
        "ml" => ocaml_test(name, body),
        _ => test(name, body),
    };
    for (extension, right, stateful) in LANGUAGES {
        let body = move || the_line_shows_the_answer(extension, right);
        tests.push(trial(
            format!("the line shows the answer in .{extension}"),
            extension,
            Box::new(body),
        ));
        let body = move || an_earlier_call_is_shown(extension, stateful);
        tests.push(trial(
            format!("an earlier call is shown in .{extension}"),
            extension,
            Box::new(body),
        ));
    }
    let others = ["fun", "ref", "gc", "typed", "diff", "unzip", "iter", "folds"];
    let others = others.into_iter().flat_map(|id| [(id, "n"), (id, "rs")]);
    for (id, extension) in in_ocaml().map(|id| (id, "ml")).chain(others) {
        let body = move || the_line_runs_after_the_starter(id, extension);
        tests.push(trial(
            format!("the line runs after {id}.{extension}"),
            extension,
            Box::new(body),
        ));
    }
    tests
}

/// For each language, a right solution of `proc`, and one of `range` that keeps its list.
const LANGUAGES: [(&str, &str, &str); 3] = [
    (
        "ml",
        "tests/solutions/proc/direct.ml",
        "let all = ref [] let range n m = for i = m downto n do all := i :: !all done; !all",
    ),
    (
        "n",
        "tests/cli/solutions/proc.n",
        "structure List = struct val own = 0 end val all = ref [0] val _ = all := []\n\
         fun range n m = if n > m then !all else (all := m :: !all; range n (m - 1))",
    ),
    (
        "rs",
        "tests/cli/solutions/proc.rs",
        "static ALL: std::sync::Mutex<Vec<i64>> = std::sync::Mutex::new(Vec::new());\n\
         fn range(n: i64, m: i64) -> Vec<i64> { let mut all = ALL.lock().unwrap(); all.extend(n..=m); all.clone() }",
    ),
];

/// What a file prints when its own toolchain runs it, with a line appended.
fn run_with(desk: &Desk, extension: &str, text: &str, line: &str) -> String {
    let file = format!("pasted.{extension}");
    desk.write(&file, format!("{text}\n{line}\n"));
    let succeed = |program: &str, arguments: &[&str]| {
        let output =
            Command::new(program).args(arguments).current_dir(desk.path("")).output().unwrap();
        assert!(output.status.success(), "{line}\n{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    match extension {
        "n" => return desk.text(&format!("run {file}"), 0),
        "ml" => succeed("ocamlc", &[&file, "-o", "pasted"]),
        _ => succeed("rustc", &["--edition", "2021", &file]),
    };
    succeed(desk.path("pasted").to_str().unwrap(), &[])
}

fn field<'a>(result: &'a Value, key: &str) -> &'a str {
    result["findings"][0][key].as_str().unwrap()
}

fn the_line_shows_the_answer(extension: &str, right: &str) {
    let (desk, right, file) = (Desk::new(), shipped(right), format!("a.{extension}"));
    let wrong = right.replace(" - ", " + ");
    desk.write(&file, &wrong);
    let report = desk.text(&format!("check proc {file} --tests 100"), 1);
    let (_, rest) = report.split_once("Paste into ").unwrap();
    let line = rest.lines().next().unwrap().split_once(": ").unwrap().1;
    let number = |text| run_with(&desk, extension, text, line).replace(['(', ')', ' ', '\n'], "");
    assert!(report.contains("should be -1, but your eval gives 1\n"), "{report}");
    assert_eq!([number(&right), number(&wrong)], ["Int-1", "Int1"]);
    desk.write(&file, format!("{right}\n{line}\n"));
    desk.text(&format!("check proc {file} --tests 100"), 0);
}

fn an_earlier_call_is_shown(extension: &str, solution: &str) {
    let (desk, file) = (Desk::new(), format!("a.{extension}"));
    desk.write(&file, solution);
    let result = desk.json(&format!("check range {file} --tests 50"), 1);
    assert!(
        field(&result, "explanation").contains("after the earlier call `range 0 0`"),
        "{result:#}"
    );
    let shown = run_with(&desk, extension, solution, field(&result, "paste"));
    assert_eq!(shown.trim_end().replace(',', ";"), field(&result, "got"));
    assert_ne!(field(&result, "expected"), field(&result, "got"));
    let all = desk.json(&format!("check range {file} --tests 50 --all"), 1);
    assert!(field(&all, "explanation").contains("may pass when it is run alone"), "{all:#}");
    desk.write("hw.yaml", "format: 1\nextend: range\nfresh_process: true");
    desk.text(&format!("check hw.yaml {file} --tests 20"), 0);
}

fn state_that_one_test_leaves_is_not_blamed_on_a_rule() {
    let desk = Desk::new();
    let spoiling = "let is_spoilt = ref false let check e = if !is_spoilt then raise Exit else \
                    try check e with error -> is_spoilt := true; raise error";
    desk.write("a.ml", shipped("tests/solutions/m-simple/direct.ml") + spoiling);
    let result = desk.json("check m-simple a.ml", 1);
    let [finding] = &result["findings"].as_array().unwrap()[..] else { panic!("{result:#}") };
    assert!(finding["construct"].is_null() && finding["mistake"].is_null(), "{finding}");
    assert!(field(&result, "explanation").contains("after the earlier call `"), "{finding}");
}

fn a_fault_after_several_calls_is_shown_with_all_of_them() {
    let desk = Desk::new();
    let solution = "let calls = ref 0 let range n m = \
                    incr calls; if !calls > 5 then [7] else List.init (max 0 (m - n + 1)) ((+) n)";
    desk.write("a.ml", solution);
    let result = desk.json("check range a.ml", 1);
    assert!(field(&result, "explanation").contains("after 5 earlier calls"), "{result:#}");
    assert_eq!(run_with(&desk, "ml", solution, field(&result, "paste")), "[7]\n");
}

fn the_line_brings_the_input_that_a_program_reads() {
    let (desk, right) = (Desk::new(), shipped("tests/solutions/m/direct.ml"));
    desk.write("a.ml", right.replace("read_int ()", "(read_int () + 1)"));
    let result = desk.json("check m a.ml --tests 200", 1);
    assert_eq!(field(&result, "input"), "write read (* input: 7 *)");
    assert_eq!(run_with(&desk, "ml", &right, field(&result, "paste")), "7\n()\n");
}

/// The printer must suit each assignment's types, as its starter declares them.
fn the_line_runs_after_the_starter(id: &str, extension: &str) {
    let (desk, assignment) = (Desk::new(), Assignment::load(id).unwrap().with(None, Some(20)));
    let language =
        [("ml", "ocaml"), ("n", "nml"), ("rs", "rust")].into_iter().find(|it| it.0 == extension);
    let written = desk.json(&format!("init {id} --in {}", language.unwrap().1), 0);
    let mut names = written["written"].as_array().unwrap().iter().filter_map(Value::as_str);
    let name = names.find(|it| it.ends_with(extension) && *it != "support.ml").unwrap();
    let starter = std::fs::read_to_string(desk.path(name)).unwrap();
    let interface = assignment.interface().clone();
    let prepared =
        Toolchains::default().prepare(name, starter.as_bytes(), &interface, &Limits::default());
    let example = Grader::new(assignment).unwrap().examples().remove(0);
    let line = prepared.unwrap().submission.line_to_paste(&[&example.call]).unwrap();
    // A file that does not declare the assignment's types is compiled after its support modules.
    let is_needed = extension == "ml" && interface.support().contains("type ");
    let text = if is_needed { interface.support() } else { "" }.to_owned() + &starter;
    let printed = run_with(&desk, extension, &text, &line);
    // A starter raises, and Rust reports a panic on standard error.
    assert_eq!(printed.lines().count(), usize::from(extension != "rs"), "{line}\n{printed}");
}
