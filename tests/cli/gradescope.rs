//! The Gradescope bundle, run by its own scripts in a folder that is laid out as theirs.

use std::fs::{self, File};
use std::process::Command;

use plkit_harness::{Trial, ocaml_tests, tests};
use serde_json::{Value, json};

use crate::{Desk, shipped};

pub(crate) fn tests() -> Vec<Trial> {
    let mut tests = tests![an_extension_in_gradescope_moves_the_deadline];
    tests.extend(ocaml_tests![the_bundle_grades_by_its_own_scripts]);
    tests
}

fn an_extension_in_gradescope_moves_the_deadline() {
    let desk = Desk::new();
    let late = "late: {due: 2026-03-01 23:59 +09:00, percent_per_day: 10}";
    desk.write("hw.yaml", format!("format: 1\nextend: range\ntests: 20\n{late}"));
    desk.write("a.n", "fun range n m = if n > m then [] else n :: range (n + 1) m");
    let due = |day: &str| json!({ "due_date": format!("2026-03-{day}T23:59:00.000000+09:00") });
    // Gradescope's deadline for the class, those of the group's members, and the score.
    for (usual, own, score) in [
        ("01", &["06"][..], json!(100)),
        ("01", &["01", "04", "02"], json!(90)),
        ("01", &["01"], json!(60)),
        ("09", &["09"], json!(60)),
        ("01", &["xx"], json!(null)),
    ] {
        let users = Vec::from_iter(own.iter().map(|day| json!({ "assignment": due(day) })));
        let time = "2026-03-05T10:00:00.000000+09:00";
        let metadata = json!({ "created_at": time, "assignment": due(usual), "users": users });
        desk.write("meta.json", metadata.to_string());
        let line = "check hw.yaml a.n --format gradescope --metadata meta.json";
        let printed = desk.text(line, if score.is_null() { 2 } else { 0 });
        assert_eq!(serde_json::from_str::<Value>(&printed).unwrap()["score"], score, "{own:?}");
    }
}

fn the_bundle_grades_by_its_own_scripts() {
    let desk = Desk::new();
    desk.write("course/solutions/model.ml", shipped("tests/solutions/range/direct.ml"));
    desk.write(
        "course/open.yaml",
        "format: 1\nextend: range\nreference: solutions/model.ml\nlate: {due: '2026-03-01 23:59 +09:00', percent_per_day: 10}",
    );
    let secret = "groups: [{name: far, points: 50, hidden: true, calls: [range 7777 7777]}]";
    desk.write("course/hw.yaml", format!("format: 1\nextend: open.yaml\n{secret}"));
    desk.text("bundle course/hw.yaml hw.zip --tests 100", 0);
    fs::remove_dir_all(desk.path("course")).unwrap();

    zip::ZipArchive::new(File::open(desk.path("hw.zip")).unwrap())
        .unwrap()
        .extract(desk.path("autograder/source"))
        .unwrap();
    fs::copy(desk.path("autograder/source/run_autograder"), desk.path("autograder/run_autograder"))
        .unwrap();
    let run = |script: &str| {
        Command::new(desk.path(script)).current_dir(desk.path("autograder")).output().unwrap()
    };
    assert!(run("autograder/source/setup.sh").status.success());
    let results = |handed_in: &str| -> Value {
        desk.write(
            "autograder/submission_metadata.json",
            json!({ "created_at": handed_in }).to_string(),
        );
        run("autograder/run_autograder");
        serde_json::from_slice(&fs::read(desk.path("autograder/results/results.json")).unwrap())
            .unwrap()
    };
    let (on_time, late) = ("2026-03-01T06:00:00.123456-08:00", "2026-03-01T08:00:00.000000-08:00");

    desk.write("autograder/submission/notes.txt", "");
    assert_eq!(results(on_time)["score"], 0);
    let wrong_far_away =
        "let rec range n m = if n > m || m > 99 * 9 then [] else n :: range (n + 1) m";
    desk.write("autograder/submission/src/hw (2).ml", wrong_far_away);
    let graded = results(on_time);
    let row = |test: &Value| json!([test["name"], test["score"], test["visibility"]]);
    let rows: Value = graded["tests"].as_array().unwrap().iter().map(row).collect();
    assert_eq!(rows, json!([["range", 100, "visible"], ["far", 0, "hidden"]]));
    assert!(
        !graded.to_string().contains("7777")
            && graded["output"].to_string().contains("Hidden tests")
    );
    assert_eq!((&graded["score"], &results(late)["score"]), (&json!(100), &json!(90)));

    if cfg!(target_env = "gnu") {
        let list = ["--list", "--inhibit-cache", "--library-path", "./lib", "./plkit"];
        let mut loader = Command::new(desk.path("autograder/source/lib/ld.so"));
        let listed =
            loader.args(list).current_dir(desk.path("autograder/source")).output().unwrap().stdout;
        let listed = String::from_utf8(listed).unwrap();
        let libraries: Vec<_> =
            listed.lines().filter(|line| line.trim().starts_with("lib")).collect();
        assert!(
            !libraries.is_empty() && libraries.iter().all(|line| line.contains("=> ./lib/")),
            "{listed}"
        );
    }

    for broken in ["assignment/assignment.yaml", "plkit"] {
        desk.write(&format!("autograder/source/{broken}"), "range 7777");
        let failed = results(on_time);
        assert!(
            failed["score"].is_null() && failed["output"].to_string().contains("no fault of your"),
            "{failed}"
        );
    }
}
