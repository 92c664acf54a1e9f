//! The compiler's version: in the store's key, in the results, and in an assignment.

use std::process::Output;

use plkit_harness::{Trial, ocaml_tests};
use serde_json::{Value, json};

use super::{GRADE, compilers, read, results, solution};
use crate::Desk;
use crate::sandbox::installed;

pub(super) fn tests() -> Vec<Trial> {
    ocaml_tests![
        compilers::another_compiler_grades_anew,
        compilers::stored_results_need_no_compiler,
        compilers::a_version_that_is_not_allowed_is_refused,
    ]
}

/// Only the newer of the two compilers of [`with_ocaml`] accepts it.
const NEEDS_5: &str = "let rec range n m = if n > m then [] else n :: range (n + 1) m
let e = List.only_in_5 []";

/// Runs a command where `ocamlc` has this version. From 5 on it has one more function.
fn with_ocaml(desk: &Desk, version: &str, line: &str) -> Output {
    let newer = "if [ -f submission.ml ]; then \
                 sed s/only_in_5/length/ submission.ml >new && mv new submission.ml; fi";
    let newer = if version.starts_with('5') { newer } else { "" };
    let answer = format!("[ \"$1\" = -version ] && echo {version} && exit");
    desk.script("bin/ocamlc", &format!("{answer}\n{newer}\nexec '{}' \"$@\"", installed("ocamlc")));
    desk.command(line).env("PATH", desk.first_on_path("bin")).output().unwrap()
}

fn another_compiler_grades_anew() {
    let desk = Desk::new();
    desk.write("class/a.ml", NEEDS_5);
    desk.write("class/b.n", solution(1000));
    for (version, score) in [("4.13.1", 0), ("5.2.0", 100), ("4.13.1", 0)] {
        with_ocaml(&desk, version, &format!("{GRADE} --out out"));
        let (all, name) = (&results(&desk, "out")["results"], format!("OCaml {version}"));
        let found = json!([all[0]["score"], all[0]["compiler"], all[1]["compiler"]]);
        assert_eq!(found, json!([score, name, null]), "{all}");
        for page in ["index.html", "students/a.html", "junit.xml"] {
            assert!(read(&desk, &format!("out/{page}")).contains(&name), "{page}");
        }
    }
    // Two results for the file in OCaml, one for that in nML, and the lock.
    assert_eq!(std::fs::read_dir(desk.path("out/store")).unwrap().count(), 4);
}

fn stored_results_need_no_compiler() {
    let (desk, line) = (Desk::new(), format!("{GRADE} --out out"));
    let without = || desk.command(&line).env("PATH", "").output().unwrap().status.code();
    desk.write("class/a.ml", NEEDS_5);
    with_ocaml(&desk, "5.2.0", &line);
    let before = results(&desk, "out");
    assert_eq!((without(), results(&desk, "out")), (Some(0), before));
    // With results of two compilers, it is unclear which is meant.
    with_ocaml(&desk, "4.13.1", &line);
    assert_eq!(without(), Some(2));
}

fn a_version_that_is_not_allowed_is_refused() {
    let desk = Desk::new();
    desk.write("hw.yaml", "format: 1\nextend: range\ntests: 20\ncompiler: {ocaml: 5.1 or later}");
    desk.write("a.ml", NEEDS_5);
    desk.write("b.n", solution(1000));
    desk.text("publish hw.yaml copy", 0);
    for line in [
        "check hw.yaml a.ml",
        "check copy a.ml",
        "grade hw.yaml a.ml b.n --out out",
        "check hw.yaml a.ml --format gradescope",
    ] {
        let Output { status, stdout, stderr } = with_ocaml(&desk, "4.14.1", line);
        let said = String::from_utf8(stderr).unwrap();
        assert_eq!(status.code(), Some(2), "{line}");
        assert!(said.contains("needs OCaml 5.1 or later") && said.contains("is 4.14.1"), "{said}");
        assert!(
            !String::from_utf8(stdout).unwrap().contains("score") && !desk.path("out").exists()
        );
    }
    assert!(with_ocaml(&desk, "4.14.1", "check hw.yaml b.n").status.success());
    let checked = with_ocaml(&desk, "5.2.0", "check copy a.ml --format json").stdout;
    let checked: Value = serde_json::from_slice(&checked).unwrap();
    assert_eq!(json!([checked["score"], checked["compiler"]]), json!([100, "OCaml 5.2.0"]));

    // As a number, 4.10 would be 4.1.
    for (version, words) in [("4.10", "needs OCaml 4.10,"), ("newest", "hw.yaml:3:")] {
        desk.write("hw.yaml", format!("format: 1\nextend: range\ncompiler: {{ocaml: {version}}}"));
        let said = desk.command("check hw.yaml a.ml").output().unwrap().stderr;
        assert!(String::from_utf8(said).unwrap().contains(words), "{version}");
    }
}
