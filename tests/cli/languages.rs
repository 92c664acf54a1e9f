//! Solutions in OCaml, nML and Rust, and through a command.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use plkit_grader::{Assignment, Grader, Status, Submission};
use plkit_harness::{Trial, ocaml_test, test, with_python};
use plkit_runner::{Language, Toolchains};
use serde_json::{Value, json};

use crate::{Desk, in_ocaml, shipped};

pub(crate) fn tests() -> Vec<Trial> {
    let mut tests = vec![
        ocaml_test("a_fault_scores_alike_in_every_language", a_fault_scores_alike),
        test("a_missing_toolchain_never_scores_0", a_missing_toolchain_never_scores_0),
        with_python(test("a_command_runs_python", a_command_runs_python)),
        test("watch_checks_each_save", watch_checks_each_save),
        test("all_lists_each_failing_test", all_lists_each_failing_test),
    ];
    for id in in_ocaml() {
        tests.push(test(format!("{id}::derived_starters_score_0"), move || starters_score_0(id)));
    }
    tests
}

fn starters_score_0(id: &str) {
    let desk = Desk::new();
    let grader = Grader::new(Assignment::load(id).unwrap().with(None, Some(50))).unwrap();
    let examples: Vec<_> = grader.examples().into_iter().map(|it| (it.call, it.expected)).collect();
    for language in [Language::Nml, Language::Rust] {
        let text = plkit_runner::starter(language, grader.assignment().interface(), &examples);
        if (id, language) == ("formula", Language::Nml) {
            assert_eq!(text, Err("its types use the name `True`, which nML reserves".into()));
            continue;
        }
        // Only OCaml's skeleton has a machine to collect in, and nML cannot have two `ADD`s.
        if id == "sm5-gc" || (id, language) == ("sm5-translate", Language::Nml) {
            assert!(text.is_err());
            continue;
        }
        let (name, text) = (format!("a.{}", language.extensions()[0]), text.unwrap());
        assert!(text.contains("\n//   should be "), "{text}");
        desk.write(&name, &text);
        let outcome = grader.grade(&Toolchains::default(), &Submission::file(&desk.path(&name)));
        let expected = (Status::Failed, Some(Default::default()));
        assert_eq!((outcome.status, outcome.score), expected, "{:?}\n{text}", outcome.message);
    }
}

/// A known mistake, and the edit that makes it in ML and in Rust.
const FAULTS: [(&str, [&str; 2], [&str; 2]); 3] = [
    ("dynamic", [":: saved", ":: env"], ["&saved.with", "&env.with"]),
    ("sub", ["n1 - n2", "n2 - n1"], ["n1 - n2", "n2 - n1"]),
    ("rec", [":: (f, v1) ", ""], [".with(f, v1)", ""]),
];

fn a_fault_scores_alike() {
    let desk = Desk::new();
    let in_rust = shipped("tests/cli/solutions/proc.rs");
    let in_ml = [("ml", "tests/solutions/proc/direct.ml"), ("n", "tests/cli/solutions/proc.n")];
    for (fault, ml, rust) in FAULTS.into_iter().chain([("none", ["", ""], ["", ""])]) {
        for (extension, path) in in_ml {
            let text = shipped(path).replace(ml[0], ml[1]);
            desk.write(&format!("class/{fault}-{extension}.{extension}"), text);
        }
        desk.write(&format!("class/{fault}-rs.rs"), in_rust.replace(rust[0], rust[1]));
    }
    let class = desk.json("grade proc class --tests 300", 0);
    let verdict = |result: &Value| {
        let findings = result["findings"].as_array().unwrap().iter();
        let findings: Vec<_> = findings.map(|it| json!([it["mistake"], it["input"]])).collect();
        json!([result["score"], findings])
    };
    let results = class["results"].as_array().unwrap();
    assert_eq!(results.len(), 12);
    for twins in results.chunks(3) {
        let (first, is_right) = (verdict(&twins[0]), twins[0]["student"] == "none-ml");
        assert_eq!([first[0] == 100, first[1][0][0].is_null()], [is_right; 2], "{}", twins[0]);
        twins.iter().for_each(|twin| assert_eq!(verdict(twin), first, "{twin}"));
    }
}

fn a_missing_toolchain_never_scores_0() {
    let desk = Desk::new();
    desk.write("class/a.n", shipped("tests/cli/solutions/proc.n"));
    desk.write("class/b.rs", "");
    desk.write("class/c.ml", "");
    let run = |line| desk.command(line).env("PATH", "").output().unwrap();
    let output = run("grade proc class --tests 50 --format json");
    let class: Value = serde_json::from_slice(&output.stdout).unwrap();
    let scores = [0, 1, 2].map(|index| &class["results"][index]["score"]);
    assert_eq!(json!(scores), json!([100, null, null]));
    assert!(String::from_utf8_lossy(&output.stderr).contains("`rustc`"));
    for line in ["check proc class/b.rs --tests 50", "grade proc class/c.ml --tests 50"] {
        assert_eq!(run(line).status.code(), Some(2), "{line}");
    }
}

fn a_command_runs_python() {
    let desk = Desk::new();
    let right = shipped("examples/python/proc.py");
    desk.write("adapter.py", shipped("examples/python/adapter.py"));
    desk.write("class/wrong.py", right.replace(") - content", ") + content"));
    desk.write("class/right.py", right);
    desk.write("class/notes.txt", "");
    let class = desk
        .json("grade proc class --command 'python3 adapter.py {}' --extension py --tests 200", 0);
    assert_eq!(class["results"][0]["score"], 100, "{class}");
    assert!(class["results"][1]["findings"][0]["mistake"].is_string(), "{class}");
    desk.text("check proc class/right.py --command 'no-such-program {}'", 2);
}

fn watch_checks_each_save() {
    let desk = Desk::new();
    desk.text("init proc --in nml", 0);
    let mut command = desk.command("check proc proc.n --watch --tests 50");
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map_while(Result::ok);
    let mut score = || lines.by_ref().take_while(|line| !line.starts_with("Watching")).collect();
    let before: String = score();
    desk.write("proc.n~", shipped("tests/cli/solutions/proc.n"));
    fs::rename(desk.path("proc.n~"), desk.path("proc.n")).unwrap();
    let after: String = score();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(before.contains("0/100: failed"), "{before}");
    assert!(before.contains("Paste into nML:") && after.contains("100/100"), "{before}\n{after}");
}

fn all_lists_each_failing_test() {
    let desk = Desk::new();
    desk.write("a.n", shipped("tests/cli/solutions/proc.n").replace("n1 - n2", "n2 - n1"));
    let count = |result: &Value| result["findings"].as_array().unwrap().len() as u64;
    assert_eq!(count(&desk.json("check proc a.n --tests 200", 1)), 1);
    let all = desk.json("check proc a.n --tests 200 --all", 1);
    let failed = all["groups"].as_array().unwrap().iter().flat_map(|it| it["failed"].as_u64());
    assert_eq!(count(&all), failed.sum::<u64>());
}
