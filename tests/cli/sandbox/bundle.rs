//! The Gradescope bundle keeps submissions from its files, on a machine without Landlock.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::process::Command;

use plkit_harness::{Trial, ocaml_test, only_if};
use serde_json::Value;

use super::{RIGHT, attempting, classroom};
use crate::Desk;

pub(super) fn tests() -> Vec<Trial> {
    let is_root = fs::metadata("/proc/self").is_ok_and(|process| process.uid() == 0);
    let as_root =
        |name, body: fn()| only_if(is_root, ocaml_test(format!("sandbox::as_root::{name}"), body));
    vec![
        as_root("the_bundle_runs_submissions_as_another_user", submissions_are_another_user),
        ocaml_test("sandbox::a_wrong_user_is_a_grader_error", a_wrong_user_is_a_grader_error),
    ]
}

impl Desk {
    /// Bundles the assignment `hw`, and unpacks it as Gradescope does.
    pub(super) fn unpack_bundle(&self, options: &str) {
        fs::set_permissions(self.path(""), Permissions::from_mode(0o755)).unwrap();
        self.text(&format!("bundle hw hw.zip {options}"), 0);
        let mut zip = zip::ZipArchive::new(File::open(self.path("hw.zip")).unwrap()).unwrap();
        zip.extract(self.path("autograder/source")).unwrap();
    }

    /// What the autograder makes of this one file, with no right to trace, as in a container.
    fn autograde(&self, name: &str, text: &str) -> Value {
        let _ = fs::remove_dir_all(self.path("autograder/submission"));
        self.write_here(&format!("autograder/submission/{name}"), text);
        let mut command = Command::new("setpriv");
        command
            .arg("--bounding-set=-sys_ptrace")
            .arg(self.path("autograder/source/run_autograder"));
        let output = command.env("PLKIT_SANDBOX_OFF", "landlock").output().unwrap();
        let results = fs::read(self.path("autograder/results/results.json")).unwrap();
        let results: Value = serde_json::from_slice(&results).unwrap();
        assert!(output.status.success(), "{text}: {results} {output:?}");
        results
    }
}

fn submissions_are_another_user() {
    let desk = classroom();
    desk.unpack_bundle("--rust");
    let setup = Command::new(desk.path("autograder/source/setup.sh")).output().unwrap();
    assert!(setup.status.success(), "{setup:?}");
    desk.write("autograder/submission_metadata.json", r#"{"created_at": "2026-03-01T06:00:00Z"}"#);
    let reference = fs::read_dir(desk.path("autograder/source/assignment")).unwrap().flatten();
    let reference = reference.map(|it| it.path()).find(|it| it.extension() == Some("n".as_ref()));
    let reference = reference.unwrap().display().to_string();

    for (deed, score) in [
        (r#"open_in "@/home/notes""#, 0),
        (r#"open_out "own""#, 0),
        (&format!("open_in {reference:?}"), 1),
        (r#"open_in "@/autograder/source/plkit""#, 1),
        (r#"Sys.readdir "@/autograder/source""#, 1),
        (r#"open_in "@/autograder/submission_metadata.json""#, 1),
        (r#"open_out "@/autograder/results/results.json""#, 1),
        (r#"Sys.rename "@/autograder/results" "@/autograder/moved""#, 1),
        (r#"Sys.remove "../submission.ml""#, 1),
        ("Unix.setuid 0", 1),
    ] {
        let results = desk.autograde("a.ml", &attempting(deed));
        assert_eq!(results["score"], score, "{deed}: {results}");
    }
    let quoted = desk.autograde("a.rs", &format!("compile_error!(include_str!({reference:?}));"));
    assert!(quoted.to_string().contains("Permission denied"), "{quoted}");
    for (name, text) in
        [("a.rs", "pub fn twice(n: i64) -> i64 { n + n }"), ("a.n", "fun twice n = n + n")]
    {
        let results = desk.autograde(name, text);
        assert_eq!(results["score"], 1, "{results}");
    }
}

fn a_wrong_user_is_a_grader_error() {
    let desk = classroom();
    desk.write("a.ml", RIGHT);
    desk.write("a.n", "fun twice n = n + n");
    for (file, user) in [("a.ml", "nobody"), ("a.n", "0")] {
        let output = desk.checking(file, "").env("PLKIT_SANDBOX_USER", user).output().unwrap();
        let result: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(result["status"], "grader-error", "{result}");
        assert!(result["message"].as_str().unwrap().contains("such as 65534"), "{result}");
    }
}
