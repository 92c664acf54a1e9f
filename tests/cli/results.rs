//! The result folder of `grade`: its reports, and what becomes of it when things go wrong.

mod compilers;
mod damage;
mod overwrite;

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use plkit_harness::{Trial, ocaml_tests, test};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use serde_json::{Value, json};

use crate::{Desk, shipped};

const GRADE: &str = "grade range class --tests 100";

pub(crate) fn tests() -> Vec<Trial> {
    let mut tests = ocaml_tests![
        a_broken_compiler_keeps_the_earlier_scores,
        a_failure_of_ours_still_gives_valid_reports,
        names_and_output_stay_text_in_every_report,
    ];
    tests.extend([
        test("a_killed_run_resumes", a_killed_run_resumes),
        test("jobs_and_shards_change_nothing", jobs_and_shards_change_nothing),
        test("only_what_changed_is_graded_again", only_what_changed_is_graded_again),
        test("a_full_disk_keeps_the_earlier_scores", a_full_disk_keeps_the_earlier_scores),
        test("pages_hide_hidden_tests_until_released", pages_hide_hidden_tests_until_released),
        test("a_folder_of_other_files_is_refused", a_folder_of_other_files_is_refused),
        test("a_result_folder_of_format_1_opens", a_result_folder_of_format_1_opens),
        test(
            "a_roster_and_a_late_policy_reach_the_reports",
            a_roster_and_a_late_policy_reach_the_reports,
        ),
        test("junit_fits_the_schema_of_jenkins", junit_fits_the_schema_of_jenkins),
    ]);
    tests.extend([compilers::tests(), damage::tests(), overwrite::tests()].into_iter().flatten());
    tests
}

/// A solution of `range` in nML that is wrong when `m` is `flaw`, unless that is out of reach.
fn solution(flaw: i64) -> String {
    format!("fun range n m = if n > m orelse m = {flaw} then [] else n :: range (n + 1) m")
}

fn class(size: i64) -> Desk {
    let desk = Desk::new();
    for index in 0..size {
        desk.write(
            &format!("class/s{index:02}.n"),
            solution(if index % 3 == 0 { 1000 + index } else { index }),
        );
    }
    desk
}

fn read(desk: &Desk, name: &str) -> String {
    fs::read_to_string(desk.path(name)).unwrap()
}

fn results(desk: &Desk, folder: &str) -> Value {
    serde_json::from_str(&read(desk, &format!("{folder}/results.json"))).unwrap()
}

fn scores(desk: &Desk, folder: &str) -> Value {
    results(desk, folder)["results"]
        .as_array()
        .unwrap()
        .iter()
        .map(|one| one["score"].clone())
        .collect()
}

/// Every report of a folder, without the times in it.
fn reports(desk: &Desk, folder: &str) -> BTreeMap<String, String> {
    let root = desk.path(folder);
    let files =
        walkdir::WalkDir::new(&root).into_iter().filter_entry(|entry| entry.file_name() != "store");
    let untimed = |text: String| {
        text.split(" time=\"")
            .map(|part| part.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.'))
            .collect()
    };
    let files = files.map(|entry| entry.unwrap().into_path()).filter(|path| path.is_file());
    files
        .map(|path| {
            (
                path.strip_prefix(&root).unwrap().display().to_string(),
                untimed(fs::read_to_string(&path).unwrap()),
            )
        })
        .collect()
}

fn a_killed_run_resumes() {
    let desk = class(12);
    let start = Instant::now();
    desk.text(&format!("{GRADE} --out whole"), 0);
    let (whole, mut dice) = (start.elapsed(), ChaCha8Rng::seed_from_u64(6));
    for round in 0..20 {
        // Every other run starts afresh, so that some are killed early and some while resuming.
        let line = format!("{GRADE} --out killed{}", round / 2);
        let mut run = desk.command(&line).stdout(Stdio::null()).spawn().unwrap();
        std::thread::sleep(whole.min(Duration::from_secs(2)) * (dice.next_u32() % 100) / 100);
        run.kill().unwrap();
        run.wait().unwrap();
        if round % 2 == 1 {
            desk.text(&line, 0);
            assert_eq!(reports(&desk, &format!("killed{}", round / 2)), reports(&desk, "whole"));
        }
    }
}

fn jobs_and_shards_change_nothing() {
    let desk = class(7);
    desk.text(&format!("{GRADE} --jobs 1 --out one"), 0);
    desk.text(&format!("{GRADE} --jobs 2 --out two"), 0);
    let first = desk.json(&format!("{GRADE} --shard 1/3 --out shards"), 0);
    assert_eq!(
        (first["results"].as_array().unwrap().len(), &first["pending"]),
        (3, &json!(["s01", "s02", "s04", "s05"]))
    );
    let others = [2, 3].map(|part| {
        desk.command(&format!("{GRADE} --shard {part}/3 --out shards"))
            .stdout(Stdio::null())
            .spawn()
    });
    assert!(others.into_iter().all(|run| run.unwrap().wait().unwrap().success()));
    assert_eq!(reports(&desk, "one").len(), 4 + 7);
    assert_eq!(reports(&desk, "one"), reports(&desk, "two"));
    assert_eq!(reports(&desk, "one"), reports(&desk, "shards"));
    desk.text(&format!("{GRADE} --shard 0/3"), 2);
}

fn only_what_changed_is_graded_again() {
    let desk = class(3);
    let stored = || -> Vec<u64> {
        let entries = fs::read_dir(desk.path("class/out/store")).unwrap().map(Result::unwrap);
        entries
            .filter(|entry| entry.file_name() != "lock")
            .map(|entry| entry.metadata().unwrap().ino())
            .collect()
    };
    let line = format!("{GRADE} --out class/out");
    desk.text(&line, 0);
    let before = stored();
    desk.write("class/s01.n", solution(-1000));
    desk.text(&line, 0);
    assert_eq!(scores(&desk, "class/out"), json!([100, 100, 0]));
    assert!(stored().len() == 4 && before.iter().all(|file| stored().contains(file)));
    desk.text(&format!("{line} --seed 1"), 0);
    assert_eq!(stored().len(), 7);
}

fn a_full_disk_keeps_the_earlier_scores() {
    let desk = class(3);
    desk.text(&format!("{GRADE} --out out"), 0);
    let before = reports(&desk, "out");
    // With no file allowed a single byte, every write fails as it would on a full disk.
    let line = format!("trap '' XFSZ; ulimit -f 0; exec \"$0\" {GRADE} --seed 1 --out out");
    let run = Command::new("sh")
        .args(["-c", &line, env!("CARGO_BIN_EXE_plkit")])
        .current_dir(desk.path(""))
        .output()
        .unwrap();
    assert_eq!(run.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&run.stderr).contains("earlier results are unharmed"));
    assert!(String::from_utf8_lossy(&run.stdout).contains("100/100"));
    assert_eq!(reports(&desk, "out"), before);
}

/// Runs a command where `ocamlc` tells its version, and then fails at everything.
fn with_broken_compiler(desk: &Desk, line: &str) {
    desk.write("bin/ocamlc", "#!/bin/sh\n[ \"$1\" = -version ] && echo 4.14.0\n");
    fs::set_permissions(desk.path("bin/ocamlc"), fs::Permissions::from_mode(0o755)).unwrap();
    assert!(desk.command(line).env("PATH", desk.path("bin")).output().unwrap().status.success());
}

fn a_broken_compiler_keeps_the_earlier_scores() {
    let desk = Desk::new();
    desk.write("class/a.ml", shipped("tests/solutions/range/direct.ml"));
    desk.text(&format!("{GRADE} --out out"), 0);
    let line = format!("{GRADE} --seed 1 --out out");
    let before = reports(&desk, "out");
    assert_eq!(desk.command(&line).env("PATH", "").output().unwrap().status.code(), Some(2));
    assert_eq!(reports(&desk, "out"), before);

    desk.write("class/new.ml", shipped("tests/solutions/range/appending.ml"));
    with_broken_compiler(&desk, &line);
    assert_eq!(scores(&desk, "out"), json!([100, null]));
    assert!(results(&desk, "out")["results"][0]["stale"].is_string());
    desk.text(&line, 0);
    assert_eq!(scores(&desk, "out"), json!([100, 100]));
    assert!(results(&desk, "out")["results"][0]["stale"].is_null());
}

fn a_failure_of_ours_still_gives_valid_reports() {
    let desk = Desk::new();
    desk.write("class/a.ml", shipped("tests/solutions/range/direct.ml"));
    with_broken_compiler(&desk, &format!("{GRADE} --out out"));
    assert_eq!(results(&desk, "out")["results"][0]["status"], "grader-error");
    assert!(read(&desk, "out/students/a.html").contains("no fault of yours"));
    assert!(read(&desk, "out/junit.xml").contains("<error message=\"grader error\">"));
    assert!(!read(&desk, "out/grades.csv").contains(",0,"));
}

fn names_and_output_stay_text_in_every_report() {
    let desk = Desk::new();
    let shouting = r#"let range n m = if n = 1 then failwith "<b>]]>" else (print_string "\000\027[2J\255"; [n; m])"#;
    desk.write("class/=<script>\"&\u{1b}\u{ffff}.ml", shouting);
    desk.write("class/B.ml", "let range = \"<b>\0\u{1b}\" + 1");
    desk.write("class/b.ml", "");
    desk.text(&format!("{GRADE} --out out"), 0);
    let reports = reports(&desk, "out");
    let pages: std::collections::HashSet<_> = reports
        .keys()
        .filter(|name| name.starts_with("students/"))
        .map(|name| name.to_lowercase())
        .collect();
    assert_eq!(pages.len(), 3);
    for (name, text) in reports {
        assert!(!text.contains(['\0', '\u{1b}']), "{name}");
        if name.ends_with("ml") {
            assert!(
                !text.contains("<script") && !text.contains("\"<b>") && !text.contains('\u{ffff}'),
                "{name}"
            );
        }
    }
    let xml = read(&desk, "out/junit.xml");
    let document = roxmltree::Document::parse(&xml).unwrap();
    assert_eq!(document.root_element().attribute("errors"), Some("2"));
    assert_eq!(document.descendants().filter(|node| node.has_tag_name("failure")).count(), 1);
}

fn junit_fits_the_schema_of_jenkins() {
    let desk = class(2);
    desk.write("class/absent/notes.txt", "");
    desk.text(&format!("{GRADE} --out out"), 0);
    let xml = read(&desk, "out/junit.xml");
    for node in roxmltree::Document::parse(&xml).unwrap().descendants() {
        let (attributes, children) = match node.tag_name().name() {
            "testsuites" => ("name tests failures errors time", "testsuite"),
            "testsuite" => {
                ("name tests failures errors skipped time", "properties testcase system-out")
            }
            "testcase" => ("classname name time", "failure error skipped"),
            _ => continue,
        };
        let is_among = |name: &str, all: &str| all.split(' ').any(|one| one == name);
        assert!(node.attributes().all(|it| is_among(it.name(), attributes)), "{node:?}");
        let mut elements = node.children().filter(|it| it.is_element());
        assert!(elements.all(|it| is_among(it.tag_name().name(), children)), "{node:?}");
    }
    assert!(xml.contains(r#"<property name="group.range.score" value="100"/>"#), "{xml}");
}

fn pages_hide_hidden_tests_until_released() {
    let desk = Desk::new();
    desk.write("hw.yaml", "format: 1\nextend: range\ngroups: [{name: far, points: 50, hidden: true, calls: [range 7777 7777]}]");
    desk.write("class/a.n", solution(7777).replace("7777", "7776 + 1"));
    desk.text("grade hw.yaml class --out out", 0);
    let page = read(&desk, "out/students/a.html");
    assert!(!page.contains("7777") && page.contains("hidden") && page.contains("/150"), "{page}");
    assert!(read(&desk, "out/index.html").contains("range 7777 7777"));
    desk.text("grade hw.yaml class --out out --release-hidden", 0);
    assert!(read(&desk, "out/students/a.html").contains("range 7777 7777"));
}

fn a_folder_of_other_files_is_refused() {
    let desk = class(1);
    desk.write("site/index.html", "mine");
    desk.write("later/results.json", r#"{"format": 2, "assignment": "range"}"#);
    desk.write("other/results.json", r#"{"format": 1, "assignment": "drop"}"#);
    for folder in ["site", "later", "other"] {
        desk.text(&format!("{GRADE} --out {folder}"), 2);
        assert_eq!(fs::read_dir(desk.path(folder)).unwrap().count(), 1);
    }
}

/// The sample was written by the first release that had result folders, and must never change.
fn a_result_folder_of_format_1_opens() {
    let (desk, sample) = (class(3), shipped("tests/formats/results-1.json"));
    desk.write("out/results.json", &sample);
    desk.text(&format!("{GRADE} --shard 1/3 --out out"), 0);
    let (old, new): (Value, _) = (serde_json::from_str(&sample).unwrap(), results(&desk, "out"));
    for student in [1, 2] {
        let keys = old["results"][student].as_object().unwrap().iter();
        for (key, value) in keys.filter(|(key, _)| *key != "stale") {
            assert!(holds(&new["results"][student][key], value), "{key}");
        }
    }
}

/// Whether `new` has all that `old` has. Its objects may have further keys.
fn holds(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            old.iter().all(|(key, old)| new.get(key).is_some_and(|new| holds(new, old)))
        }
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| holds(new, old))
        }
        _ => new == old,
    }
}

fn a_roster_and_a_late_policy_reach_the_reports() {
    let desk = Desk::new();
    desk.write("hw.yaml", "format: 1\nextend: range\nlate: {percent_if_marked: 25}");
    for name in ["first_11_501_hw.n", "둘째_LATE_22_502_hw.n", "stranger_99_503_hw.n"] {
        desk.write(&format!("class/{name}"), solution(1000));
    }
    desk.write("roster.csv", "Student,ID\r\nFirst,11\r\n둘째,22\r\nAbsent,33\r\n");
    let printed = desk.json("grade hw.yaml class --roster roster.csv --tests 50 --out out", 0);
    assert_eq!(printed, results(&desk, "out"));
    assert_eq!(json!([printed["missing"], printed["unknown"]]), json!([["Absent"], ["stranger"]]));
    assert!(read(&desk, "out/grades.csv").contains("둘째,22,75"));
    assert!(read(&desk, "out/students/둘째.html").contains("25%"));
}
