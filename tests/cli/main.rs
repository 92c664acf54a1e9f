//! The `plkit` binary as its users meet it, beyond what transcripts of programs can show.

mod authoring;
mod blame;
mod class;
mod exercises;
mod gradescope;
mod help;
mod homework;
mod languages;
mod limits;
mod manual;
mod nml;
mod nml_twins;
mod pasted;
mod pasting;
mod repl;
mod results;
mod sandbox;
mod scores;
mod serve;
mod signs;
mod soundness;
mod streams;
mod survive;
mod tutorial;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Output};

use plkit_grader::Assignment;
use serde_json::Value;
use tempfile::TempDir;

fn main() -> ExitCode {
    let twins = plkit_harness::ocaml_tests![nml_twins::random_programs_agree_with_ocaml];
    plkit_harness::run(
        [
            authoring::tests(),
            blame::tests(),
            class::tests(),
            exercises::tests(),
            gradescope::tests(),
            help::tests(),
            homework::tests(),
            repl::tests(),
            results::tests(),
            languages::tests(),
            limits::tests(),
            manual::tests(),
            pasted::tests(),
            pasting::tests(),
            sandbox::tests(),
            scores::tests(),
            serve::tests(),
            soundness::tests(),
            signs::tests(),
            streams::tests(),
            survive::tests(),
            tutorial::tests(),
            nml::tests(),
            twins,
        ]
        .into_iter()
        .flatten()
        .collect(),
    )
}

/// An empty folder in which `plkit` is run.
struct Desk(TempDir);

impl Desk {
    fn new() -> Desk {
        Desk(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_plkit"));
        command.args(shlex::split(line).unwrap()).current_dir(self.0.path());
        command
    }

    /// The standard output of a command that must end with this status.
    #[track_caller]
    fn text(&self, line: &str, status: i32) -> String {
        let Output { status: actual, stdout, stderr } = self.command(line).output().unwrap();
        let stdout = String::from_utf8(stdout).unwrap();
        assert_eq!(
            actual.code(),
            Some(status),
            "{line}\n{stdout}{}",
            String::from_utf8_lossy(&stderr)
        );
        stdout
    }

    #[track_caller]
    fn json(&self, line: &str, status: i32) -> Value {
        serde_json::from_str(&self.text(&format!("{line} --format json"), status)).unwrap()
    }
}

/// The built-in assignments that OCaml can solve.
fn in_ocaml() -> impl Iterator<Item = &'static str> {
    let is_called = |id: &&str| Assignment::load(id).unwrap().program_language().is_none();
    Assignment::built_in().filter(is_called)
}

/// A file of the repository.
fn shipped(path: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}
