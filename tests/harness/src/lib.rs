//! The `main` of test programs that need `ocamlc`, `python3` or something else of the machine.
//!
//! Rust's own harness decides at compile time which tests are ignored. These programs set
//! `harness = false` instead, so that a missing compiler shows as "ignored" and never as "ok".

use std::process::{Command, ExitCode};
use std::sync::LazyLock;

use libtest_mimic::Arguments;
pub use libtest_mimic::Trial;

static HAS_OCAML: LazyLock<bool> = LazyLock::new(|| runs("ocamlc", "-version"));
static HAS_PYTHON: LazyLock<bool> = LazyLock::new(|| runs("python3", "--version"));

fn runs(program: &str, flag: &str) -> bool {
    Command::new(program).arg(flag).output().is_ok_and(|output| output.status.success())
}

/// A test that fails by panicking.
pub fn test(name: impl Into<String>, body: impl FnOnce() + Send + 'static) -> Trial {
    Trial::test(name, || {
        body();
        Ok(())
    })
}

/// A test that fails by panicking, and is ignored where there is no `ocamlc`.
pub fn ocaml_test(name: impl Into<String>, body: impl FnOnce() + Send + 'static) -> Trial {
    test(name, body).with_ignored_flag(!*HAS_OCAML)
}

/// The same test, which is also ignored where there is no `python3`.
pub fn with_python(test: Trial) -> Trial {
    only_if(*HAS_PYTHON, test)
}

/// The same test, which is also ignored unless the machine `can_run` it.
pub fn only_if(can_run: bool, test: Trial) -> Trial {
    let is_ignored = test.has_ignored_flag() || !can_run;
    test.with_ignored_flag(is_ignored)
}

/// A vector with a [`test`] for each of these functions, named after it.
#[macro_export]
macro_rules! tests {
    ($($function:path),* $(,)?) => {
        vec![$($crate::test(stringify!($function), $function)),*]
    };
}

/// A vector with an [`ocaml_test`] for each of these functions, named after it.
#[macro_export]
macro_rules! ocaml_tests {
    ($($function:path),* $(,)?) => {
        vec![$($crate::ocaml_test(stringify!($function), $function)),*]
    };
}

/// Runs the tests that the command line selects.
pub fn run(tests: Vec<Trial>) -> ExitCode {
    libtest_mimic::run(&Arguments::from_args(), tests).exit_code()
}
