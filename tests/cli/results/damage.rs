//! Stored results and reports that are damaged, or that no grading can have given.

use std::fs;
use std::path::PathBuf;

use plkit_harness::{Trial, tests};
use serde_json::{Value, json};

use super::{GRADE, class, damage, read, reports, results, scores};
use crate::Desk;

pub(super) fn tests() -> Vec<Trial> {
    tests![
        damage::a_damaged_entry_is_set_aside_and_graded_again,
        damage::a_damaged_report_is_set_aside_and_not_trusted,
        damage::an_earlier_absence_is_no_score_for_a_new_file,
    ]
}

/// Changes to a failed result of 0 points, each with words of the warning that it must give.
fn impossibilities() -> Vec<(&'static str, Value, &'static str)> {
    vec![
        ("/score", json!(900), "900 of 100"),
        ("/score", json!(-5), "cannot be a number of points"),
        ("/score", json!(1e300), "cannot be a number of points"),
        ("/score", json!(50), "the groups give 0"),
        ("/score", json!(null), "without a score"),
        ("/status", json!("passed"), "`passed` comes with 0 of 100"),
        ("/max_score", json!(10), "worth 100 points, not 10"),
        ("/groups/0/score", json!(100), "the group `range`"),
    ]
}

fn warnings(desk: &Desk, options: &str) -> String {
    let output = desk.command(&format!("{GRADE} --out out {options}")).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

/// How many files of a folder are set aside with this text.
fn kept(desk: &Desk, folder: &str, text: &str) -> usize {
    let files = fs::read_dir(desk.path(folder)).unwrap().map(|entry| entry.unwrap().path());
    let aside = files.filter(|path| path.to_str().unwrap().contains(".json.damaged"));
    aside.filter(|path| fs::read_to_string(path).unwrap() == text).count()
}

fn a_damaged_entry_is_set_aside_and_graded_again() {
    let desk = class(2);
    assert_eq!(warnings(&desk, ""), "");
    let before = reports(&desk, "out");
    let entry = |student: &str| -> (PathBuf, String) {
        let files = fs::read_dir(desk.path("out/store")).unwrap().map(|it| it.unwrap().path());
        let mut entries = files.map(|path| (path.clone(), fs::read_to_string(path).unwrap()));
        entries.find(|(_, text)| text.contains(student)).unwrap()
    };
    let ((slot, sound), (_, classmates)) = (entry("s01.n"), entry("s00.n"));
    let mut cases = vec![
        (sound[..40].to_owned(), "EOF"),
        (String::new(), "EOF"),
        (sound.replace("range 0", "range 7"), "differs"),
        (classmates, "differs"),
    ];
    for (pointer, value, words) in impossibilities() {
        let mut entry: Value = serde_json::from_str(&sound).unwrap();
        *entry["outcome"].pointer_mut(pointer).unwrap() = value;
        cases.push((entry.to_string(), words));
    }
    for (text, words) in &cases {
        fs::write(&slot, text).unwrap();
        let said = warnings(&desk, "");
        assert!(said.contains("s01, is damaged") && said.contains(words), "{words}: {said}");
        assert_eq!(reports(&desk, "out"), before);
    }
    assert!(cases.iter().all(|(text, _)| kept(&desk, "out/store", text) == 1));
    assert_eq!(warnings(&desk, ""), "");
}

fn a_damaged_report_is_set_aside_and_not_trusted() {
    let desk = class(2);
    warnings(&desk, "");
    let (text, sound) = (read(&desk, "out/results.json"), results(&desk, "out"));
    let late = json!({ "percent": 10, "score_before": 80, "reason": "" });
    let more = [("/student", json!("s00"), "two results"), ("/late", late, "before the penalty")];
    let mut cases = vec![
        (text[..200].to_owned(), "EOF"),
        ("{}".into(), "no `format`"),
        ("[]".into(), "no `format`"),
    ];
    for (pointer, value, words) in impossibilities().into_iter().chain(more) {
        let mut report = sound.clone();
        *report["results"][1].pointer_mut(pointer).unwrap() = value;
        cases.push((report.to_string(), words));
    }
    for (text, words) in cases {
        desk.write("out/results.json", &text);
        // The other shard's student would get the earlier result, if that were trusted.
        let said = warnings(&desk, "--seed 1 --shard 1/2");
        assert!(said.contains("is damaged") && said.contains(words), "{words}: {said}");
        assert_eq!((scores(&desk, "out"), kept(&desk, "out", &text)), (json!([100]), 1));
    }
}

fn an_earlier_absence_is_no_score_for_a_new_file() {
    let desk = class(1);
    desk.write("class/tardy/notes.txt", "");
    warnings(&desk, "");
    desk.write("class/tardy/a.ml", "");
    desk.write("class/s00.n", super::solution(2000));
    let line = format!("{GRADE} --out out");
    assert!(desk.command(&line).env("PATH", "").output().unwrap().status.success());
    assert_eq!(scores(&desk, "out"), json!([100, null]));
}
