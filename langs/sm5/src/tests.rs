//! The corners of the machine's rules, and of its collector.

use plkit_base::word::{Console, Stop};
use plkit_base::{Category, Limits, Source, Trace};

use crate::{Command, Halt, Machine, from_k, parse};

/// What a command writes, with a blank after each number, and how it ends if not normally.
fn outcome(command: &Command, cells: Option<usize>) -> String {
    let mut output = Vec::new();
    let mut console = Console { input: &mut &b"7"[..], output: &mut output };
    let limits = Limits { depth: 200_000, ..Limits::default() };
    let end = match Machine::new(command, cells).run(limits, &mut console, &mut Trace::new(0)) {
        Ok(()) => "",
        Err(Halt::Exhausted(_)) => "exhausted",
        Err(Halt::Stopped(Stop::Diagnosed(error))) if error.category == Category::Limit => "limit",
        Err(_) => "stuck",
    };
    String::from_utf8(output).unwrap().replace('\n', " ") + end
}

fn run(text: &str, cells: Option<usize>) -> String {
    let command = parse(&Source::new("test", text)).unwrap();
    assert_eq!(parse(&Source::new("test", command.to_string())).unwrap(), command);
    outcome(&command, cells)
}

#[test]
fn each_rule_takes_only_what_it_should() {
    let show = "jtr ([push 1], [push 0]); put";
    for (text, expected) in [
        ("[get; push -2; div; put; push 4611686018427387903; push 1; add; put;]".into(), "-3 -4611686018427387904 "),
        (format!("[malloc; bind add; push 2; push add; add; push 2; sub; push add; eq; {show}]"), "1 "),
        (format!("[push unit; push 0; eq; {show}]"), "0 "),
        ("[push 1; malloc; bind a; push a; store; unbind; malloc; bind a; unbind; box 2; unbox a; load; put]".into(), "1 "),
        ("[push 5; push (x, [put]); push 0; malloc; call; push x]".into(), "5 stuck"),
        ("[malloc; push 1; sub]".into(), "stuck"),
        ("[push 1; malloc; sub]".into(), "stuck"),
        ("[malloc; load]".into(), "stuck"),
        ("[push (x, []); malloc; store]".into(), "stuck"),
        ("[box 0]".into(), "stuck"),
        ("[get; get]".into(), "stuck"),
        ("[push (x, [bind f; push f; push f; push 0; push x; call]); bind f; push f; push f; push 0; malloc; call]".into(), "limit"),
    ] {
        assert_eq!(run(&text, None), expected, "{text}");
    }
}

#[test]
fn every_root_keeps_its_cell_and_nothing_else_does() {
    let cell = "push 1; malloc; bind x; push x; store";
    for (rest, cells_kept) in [
        ("unbind; pop", 0),
        ("push x; push x; store; unbind; pop", 0),
        ("malloc; bind x", 1),
        ("unbind", 1),
        ("unbind; box 1", 1),
        ("push (y, []); unbind; pop", 1),
        ("push x; push 3; add; unbind; pop", 1),
        ("push x; unbind; pop; malloc; bind y; push y; push 1; add; store", 2),
    ] {
        let text = format!("[{cell}; {rest}; malloc]");
        assert_eq!(run(&text, Some(cells_kept + 1)), "", "{rest}");
        assert!(cells_kept == 0 || run(&text, Some(cells_kept)) == "exhausted", "{rest}");
    }
    let called = format!(
        "[push (y, [malloc; pop]); {cell}; push 0; malloc; call; unbind; pop; {cell}; {cell}; malloc]"
    );
    assert_eq!([2, 3].map(|cells| run(&called, Some(cells))), ["exhausted", ""]);
}

#[test]
fn a_long_loop_holds_no_cell_of_a_finished_round() {
    let text = "let s := 0 in let i := 0 in let proc f(x) = s := s + x in (for i := 1 to 100000 do (let y := i in f(y))); write s";
    let program = plkit_k::parse(&Source::new("test", text), plkit_k::Stage::MinusMinus).unwrap();
    assert_eq!(outcome(&from_k(&program.body).unwrap(), Some(128)), "5000050000 ");
}

#[test]
fn bad_text_is_refused_in_its_category() {
    let deep = "[jtr (".repeat(1_000_000);
    for text in [
        "",
        "[push]",
        "[push 1 put]",
        "[pop;;]",
        "[box x]",
        "[push 4611686018427387904]",
        "[] []",
        "[(* ]",
        &deep,
    ] {
        let wanted = if text == deep { Category::Limit } else { Category::Syntax };
        assert_eq!(parse(&Source::new("test", text)).unwrap_err().category, wanted);
    }
}
