//! Programs that ask too much end with status 5, and a message that names the limit.

mod submissions;

use plkit_harness::{Trial, test};

use crate::Desk;

pub(crate) fn tests() -> Vec<Trial> {
    let mut tests = vec![
        test("brackets_without_end_reach_the_limit_of_nesting", brackets),
        test("endless_recursion_reaches_the_limit_of_depth", recursion),
        test("a_loop_that_allocates_reaches_the_limit_of_memory", allocation),
        test("types_that_double_reach_a_limit", doubling),
    ];
    tests.extend(submissions::tests());
    tests
}

#[track_caller]
fn stops(command: &str, extension: &str, program: &str, cause: &str) {
    let desk = Desk::new();
    desk.write(&format!("a.{extension}"), program);
    let error = &desk.json(&format!("{command} a.{extension}"), 5)["error"];
    assert!(error["message"].as_str().unwrap().contains(cause), "{extension}: {error}");
}

fn brackets() {
    let open = "(".repeat(300_000);
    for extension in ["fun", "logic", "k-", "m"] {
        stops("run", extension, &open, "nested");
    }
    stops("run", "sm5", &"[push (x, ".repeat(300_000), "nested");
    stops("run", "n", &format!("val x = {open}"), "nested");
}

fn recursion() {
    for (extension, program) in [
        ("proc", "letrec f(x) = 1 + (f x) in f 0"),
        ("ptr", "letrec f(x) = 1 + (f x) in f 0"),
        ("k--", "let proc f(x) = 1 + f(x) in f(0)"),
        ("m", "(rec f x => 1 + f x) 0"),
        ("n", "fun f x = 1 + f x  val _ = f 0"),
    ] {
        stops("run --max-depth 10000", extension, program, "10000 deep");
    }
}

fn allocation() {
    for (extension, program) in [
        ("proc", "letrec f(g) = f (fun x (g x)) in f (fun x x)"),
        ("fun", "letrec f(l) = f (1 :: l) in f nil"),
        ("ref", "letrec f(r) = f (ref r) in f 0"),
        ("ptr", "letrec f(r) = f {next := r} in f 0"),
        ("m", "(rec f p => f (1, p)) 0"),
        ("n", "fun f l = f (1 :: l)  val _ = f []"),
    ] {
        stops("run --max-memory 64", extension, program, "64 MB");
    }
}

fn doubling() {
    let levels =
        |line: fn(usize, usize) -> String| String::from_iter((1..40).map(|n| line(n, n - 1)));
    let book = levels(|n, m| format!("let f{n} = fun x (f{m} (f{m} x)) in\n"));
    let book = format!("let f0 = fun x (fun k (k x x)) in {book} f39");
    stops("type --system poly", "proc", &book, "type");
    let m = levels(|n, m| format!("val f{n} = fn x => f{m} (f{m} x)\n"));
    stops("type", "m", &format!("let val f0 = fn x => (x, x) {m} in f39 end"), "type");
    let nml = levels(|n, m| format!("fun f{n} x = f{m} (f{m} x)\n"));
    stops("run", "n", &format!("fun f0 x = (x, x) {nml}"), "type");
}
