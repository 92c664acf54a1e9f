//! Standard input, closed pipes, and a machine without OCaml.

use std::io::{Read, Write};
use std::process::Stdio;

use plkit_harness::{Trial, test};

use crate::Desk;

pub(crate) fn tests() -> Vec<Trial> {
    vec![
        test("reads_standard_input", reads_standard_input),
        test("a_closed_pipe_ends_an_endless_program_quietly", a_closed_pipe_ends_quietly),
        test("says_how_to_install_a_missing_compiler", says_how_to_install_a_missing_compiler),
        test("explains_a_program_that_runs_out_of_memory", explains_running_out_of_memory),
        test("explains_closures_nested_without_end", explains_closures_nested_without_end),
    ]
}

fn reads_standard_input() {
    let desk = Desk::new();
    let mut command = desk.command("run - --lang let");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"\xef\xbb\xbflet x = 20 in\r\nx + 1").unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, b"21\n");
}

fn a_closed_pipe_ends_quietly() {
    let desk = Desk::new();
    let mut command = desk.command("run --lang fun -e 'letrec f(n) = print n; f (n + 1) in f 0'");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut start = [0; 4];
    child.stdout.take().unwrap().read_exact(&mut start).unwrap();
    let end = child.wait_with_output().unwrap();
    assert_eq!((&start, end.status.code(), end.stderr), (b"0\n1\n", Some(0), Vec::new()));
}

fn says_how_to_install_a_missing_compiler() {
    let desk = Desk::new();
    desk.text("init int", 0);
    for line in ["check int int.ml", "grade int int.ml"] {
        let output = desk.command(line).env("PATH", desk.path("")).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains("install"), "{output:?}");
    }
}

fn explains_running_out_of_memory() {
    let line = "explain --lang fun --max-memory 64 -e 'letrec f(l) = f (l @ l) in f (1 :: nil)'";
    let document = Desk::new().json(line, 5);
    let steps = document["derivation"]["steps"].as_array().unwrap();
    assert_eq!(steps.iter().filter(|step| step["status"] == "stopped").count(), 1);
    assert!(document["error"]["message"].as_str().unwrap().contains("64 MB"));
}

fn explains_closures_nested_without_end() {
    let program = "letrec wrap(n) = if iszero n then fun x x else let g = wrap (n - 1) in fun x (g x) \
                   in wrap 50000";
    let text = Desk::new().text(&format!("explain --lang proc -e '{program}'"), 0);
    assert!(text.contains("{…}") && text.lines().count() < 1000, "{text}");
}
