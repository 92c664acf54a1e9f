//! No `--out` replaces a file that the command reads.

use std::fs;
use std::os::unix::fs::symlink;

use plkit_harness::{Trial, tests};
use serde_json::json;

use super::{GRADE, class, overwrite, read, scores, solution};

pub(super) fn tests() -> Vec<Trial> {
    tests![overwrite::check_spares_its_inputs, overwrite::grade_spares_its_inputs]
}

fn check_spares_its_inputs() {
    let desk = class(1);
    let inputs = [
        ("hw/assignment.yaml", "format: 1\nextend: range\ntests: 20\nreference: ../model.n".into()),
        ("model.n", solution(1000)),
        ("class/s00.n", solution(1000)),
        ("meta.json", json!({ "created_at": "2026-03-01T10:00:00Z" }).to_string()),
    ];
    inputs.iter().for_each(|(name, text)| desk.write(name, text));
    symlink("class/s00.n", desk.path("link.json")).unwrap();
    symlink(".", desk.path("here")).unwrap();
    fs::hard_link(desk.path("meta.json"), desk.path("twin.json")).unwrap();
    let check = |file: &str, out: &str, status| {
        let line = format!("check hw {file} --format gradescope --metadata meta.json --out {out}");
        desk.text(&line, status);
    };
    let others = ["link.json", "twin.json", "here/meta.json", "new/../meta.json", "./class//s00.n"];
    for out in inputs.iter().map(|(name, _)| *name).chain(others) {
        check("class/s00.n", out, 2);
        check("class", out, 2);
    }
    check("absent.n", "./absent.n", 2);
    assert!(inputs.iter().all(|(name, text)| read(&desk, name) == *text));
    assert!(!desk.path("absent.n").exists());
    for out in ["class/results.json", "class/results.json", "report", "report"] {
        check("class", out, 0);
    }
}

fn grade_spares_its_inputs() {
    let desk = class(1);
    desk.text(&format!("{GRADE} --out out"), 0);
    let roster = "id,extension\ns00,2\n";
    desk.write("out/grades.csv", roster);
    symlink("out/grades.csv", desk.path("link.csv")).unwrap();
    for name in ["out/grades.csv", "class/../out/grades.csv", "link.csv"] {
        desk.text(&format!("{GRADE} --roster {name} --out out"), 2);
    }
    desk.text("grade range out/students --out out", 2);
    assert_eq!(read(&desk, "out/grades.csv"), roster);

    // Reports that lie among the submissions are nobody's submission on the second run.
    for _ in 0..2 {
        desk.text(&format!("{GRADE} --out class"), 0);
        assert_eq!(scores(&desk, "class"), json!([100]));
    }
}
