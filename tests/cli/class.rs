//! Whole classes in nML, which needs no toolchain: the example class, and those with a gradebook.

mod canvas;
mod course;
mod importers;
mod moodle;
mod rosters;

use plkit_harness::{Trial, test};

use crate::Desk;

pub(crate) fn tests() -> Vec<Trial> {
    let example = test("the_nml_class_gets_its_scores_and_mistakes", scores_and_mistakes);
    [vec![example], canvas::tests(), moodle::tests(), rosters::tests()]
        .into_iter()
        .flatten()
        .collect()
}

/// Each file with its status, its score, and the known mistakes that are named.
const EXPECTED: &str = "\
does-not-compile does-not-compile 0
dynamic-scope failed 55 dynamic-scope
less-or-equal failed 80 less-or-equal
loops-on-lookup failed 45
mutual-recursion-one-way failed 80 letmrec-sibling-not-bound
recursion-forgets-itself failed 80 letrec-not-recursive
right-as-in-the-book passed 100
right-with-functions passed 100
right-with-leftover-tests passed 100
right-with-modules passed 100
sequence-backwards failed 80 seq-right-to-left
two-list-mistakes failed 75 append-swapped tail-of-nil-is-nil
";

fn scores_and_mistakes() {
    let class = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/class");
    let desk = Desk::new();
    let output =
        desk.command("grade fun --format json").arg(class).env("PATH", "").output().unwrap();
    let document: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let mut table = String::new();
    for result in document["results"].as_array().unwrap() {
        let [student, status] = ["student", "status"].map(|key| result[key].as_str().unwrap());
        let findings = result["findings"].as_array().unwrap().iter();
        let mut mistakes: Vec<_> = findings.filter_map(|it| it["mistake"].as_str()).collect();
        mistakes.sort_unstable();
        table +=
            format!("{student} {status} {} {}", result["score"], mistakes.join(" ")).trim_end();
        table += "\n";
        let warnings = result["warnings"].as_array().unwrap().len();
        assert_eq!(
            warnings,
            if student == "right-with-leftover-tests" { 2 } else { 0 },
            "{result}"
        );
    }
    assert_eq!(table, EXPECTED);
}
