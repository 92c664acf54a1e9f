//! `plkit repl`, from a pipe.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use plkit_harness::{Trial, test};

use crate::Desk;
use crate::nml::fed;

/// For each language, a phrase of two lines and what it prints.
const PHRASES: &[(&str, &str, &str)] = &[
    ("int", "1 +\n2", "3"),
    ("let", "let x = 1 in\nx + 2", "3"),
    ("proc", "(fun x\n(x + 1)) 2", "3"),
    ("fun", "1 ::\nnil", "[1]"),
    ("ref", "let r = ref 1 in (r := 3;\n!r)", "3"),
    ("mut", "let x = 1 in (x := 3;\nx)", "3"),
    ("ptr", "{a :=\n3}.a", "3"),
    ("typed", "if iszero 0 then 3\nelse 4", "3"),
    ("lambda", "(\\x.x\n) y", "y"),
    ("logic", "p ->\np", "valid"),
    ("k--", "let x := 1 in\nx + 2", "3"),
    ("k-", "let r := {a := 3} in\nr.a", "3"),
    ("k", "let x := 1 in\nx + 2", "3"),
    ("sm5", "[push 3;\nput]", "3"),
    ("m", "let val x = 3\nin x end", "3"),
    ("nml", "(* a comment\n*) 1 + 2", "val it : int = 3"),
    ("rabbit", "1 +\n2", "3"),
];

/// A language, a phrase of it that never ends, and one that prints `7` last.
const ENDLESS: [(&str, &str, &str); 8] = [
    ("proc", "letrec f(x) = f x in f 0", "7"),
    ("lambda --max-steps 1000000000000", "(\\x.x x) (\\x.x x)", "x7"),
    ("k--", "while true do skip", "7"),
    ("k--", "let x := 0 in read x", "7"),
    ("m", "(rec f x => f x) 0", "7"),
    ("nml", "while true do () end", "7"),
    ("nml", "let fun f x = f x in f 0 handle _ => 1 end", "7"),
    ("rabbit --max-steps 1000000000000", "let fun f x = f (x + 1) in f 0 + 1 end", "7"),
];

pub(crate) fn tests() -> Vec<Trial> {
    vec![
        test("repl_ends_phrases_alike_in_each_language", each_language_ends_phrases_alike),
        test("repl_answers_its_commands", answers_its_commands),
        test("repl_keeps_definitions", keeps_definitions),
        test("repl_outlives_each_limit", outlives_each_limit),
        test("repl_outlives_ctrl_c", || ENDLESS.into_iter().for_each(outlives_ctrl_c)),
        test("repl_leaves_later_lines_to_a_program", leaves_later_lines_to_a_program),
        test("repl_refuses_an_option_at_the_start", refuses_an_option_at_the_start),
    ]
}

/// Checks what a session prints, and a part of each of its errors.
#[track_caller]
fn session(desk: &Desk, arguments: &str, input: &str, output: &str, errors: &[&str]) {
    let [printed, diagnostics] = fed(desk, &format!("repl {arguments}"), input);
    assert_eq!(printed, output, "{arguments}\n{diagnostics}");
    let headed = diagnostics.replace("limit reached: ", "error: ");
    let messages: Vec<_> = headed.split("error: ").skip(1).collect();
    assert_eq!(messages.len(), errors.len(), "{arguments}\n{diagnostics}");
    for (message, part) in messages.iter().zip(errors) {
        assert!(message.contains(part), "{arguments}: no `{part}` in {message}");
    }
}

fn each_language_ends_phrases_alike() {
    let desk = Desk::new();
    let languages = desk.json("list", 0)["languages"].as_array().unwrap().len();
    assert_eq!(PHRASES.len(), languages);
    for &(language, phrase, value) in PHRASES {
        let start = phrase.lines().next().unwrap();
        let input = format!("{phrase}\n\n)\n{phrase};\n{phrase} ;; (* c *)\n{phrase}\n{start}");
        session(&desk, language, &input, &format!("{value}\n").repeat(4), &["`)`", ""]);
    }
}

fn answers_its_commands() {
    let desk = Desk::new();
    desk.write("a b.proc", "let x = 1 in\nx\n+ 1");
    let input = ":type fun x\nx;;\n:t 1 + true\n:load \"a b.proc\"\n:load none\n:what\n:type\n\
                 let x = 1\n;;\n1 / 0\n:quit\n3";
    let errors = ["bool", "none", "`:what`", "needs a phrase", "`in`", "zero"];
    session(&desk, "proc", input, "'a -> 'a\n2\n", &errors);
    for (language, options, phrase) in [
        ("proc", "", "(fun x x) 1"),
        ("proc", "--types --depth 2", "fun x x"),
        ("m", "--steps", "1 + 2"),
        ("lambda", "", "(\\x.x) y"),
        ("nml", "", "val x = 1"),
    ] {
        let shown = desk.text(&format!("explain --lang {language} {options} -e '{phrase}'"), 0);
        session(&desk, language, &format!(":explain {options} {phrase}"), &shown, &[]);
    }
    let [help, _] = fed(&desk, "repl int", ":help");
    assert!([":type", ":explain", ":load", ":quit"].iter().all(|name| help.contains(name)));
}

fn keeps_definitions() {
    let desk = Desk::new();
    desk.write("a.lam", "id = \\x.x;\nid a");
    session(&desk, "lambda", ":load a.lam\nk = \\x y.x\nk (id b) c", "a\nb\n", &[]);
    desk.write("a.n", "val x = 1");
    let input = ":load a.n\n:type val y = print_int x\ny\nx";
    session(&desk, "nml", input, "val x : int = 1\nval y : unit\nval it : int = 1\n", &["`y`"]);
    desk.write("a.rab", "analysis A = ana lattice L = power {a, b} eqn x = {a} + x end");
    let input = ":load a.rab\neqn y = x + {b}\nval z = nope\ny\n:type y";
    session(&desk, "rabbit", input, "x = {a}\ny = {a, b}\n{a, b}\nL\n", &["<phrase>:1:9"]);
    // A declaration stays in the analysis that it has continued, until its file is loaded again.
    let input = ":load a.rab\nval y = x\nanalysis B = ana val z = A.y end\nval n = 1\nz";
    session(&desk, "rabbit", input, "x = {a}\ny = {a}\nz = {a}\nn = 1\n{a}\n", &[]);
    let input = ":load a.rab\nval y = x\nanalysis B = ana end\n:load a.rab\nx\ny";
    session(&desk, "rabbit", input, "x = {a}\ny = {a}\nx = {a}\n{a}\n", &["`y`"]);
}

fn outlives_each_limit() {
    let desk = Desk::new();
    let input = "letrec f(x) = f x in f 0\nletrec f(x) = 1 + f x in f 0\n1";
    session(&desk, "proc --max-steps 900 --max-depth 50", input, "1\n", &["900 steps", "50 deep"]);
    // The second phrase runs long enough for its memory to be looked at.
    let input = "letrec f(l) = f (l @ l) in f (1 :: nil)\n\
                 letrec f(n) = if n = 0 then 0 else f (n - 1) in f 30000\n";
    session(&desk, "fun --max-memory 16", &input.repeat(2), "0\n0\n", &["16 MB"; 2]);
    let input =
        "val x = 1\nlet fun f l = f (1 :: l) in f [] end\nArray.length (Array.make 99999 x)";
    session(
        &desk,
        "nml --max-memory 16",
        input,
        "val x : int = 1\nval it : int = 99999\n",
        &["16 MB"],
    );
}

fn outlives_ctrl_c((arguments, endless, quick): (&str, &str, &str)) {
    let desk = Desk::new();
    let mut command = desk.command(&format!("repl {arguments}"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap());
    let (errors, (sender, received)) = (BufReader::new(child.stderr.take().unwrap()), channel());
    std::thread::spawn(move || errors.lines().try_for_each(|line| sender.send(line.unwrap())));
    // Once it has answered, it catches the signal.
    let (mut before, mut after) = (String::new(), String::new());
    writeln!(input, "{quick}").unwrap();
    output.read_line(&mut before).unwrap();
    writeln!(input, "{endless}").unwrap();
    // A signal that comes before the evaluation has begun does nothing, so it is repeated.
    let message = loop {
        match received.recv_timeout(Duration::from_millis(50)) {
            Err(RecvTimeoutError::Timeout) => Command::new("sh")
                .arg("-c")
                .arg(format!("kill -INT {}", child.id()))
                .status()
                .unwrap(),
            message => break message.unwrap(),
        };
    };
    writeln!(input, "{quick}").unwrap();
    drop(input);
    output.read_to_string(&mut after).unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(message, "run-time error: interrupted", "{endless}");
    assert!(before.ends_with("7\n") && after == before, "{endless}: {before}{after}");
}

fn leaves_later_lines_to_a_program() {
    let input = "let x := 0 in (read x; x + 1)\n41\n7";
    session(&Desk::new(), "k--", input, "42\n7\n", &[]);
}

fn refuses_an_option_at_the_start() {
    let desk = Desk::new();
    for arguments in
        ["k --scope dynamic", "proc --memory 4", "lambda --strategy need", "int --with a.n"]
    {
        desk.text(&format!("repl {arguments}"), 2);
    }
}
