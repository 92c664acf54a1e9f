//! No depth of a program or of its data overflows the native stack, and loops need none.

use std::io;

use plkit_base::word::{Console, Stop};
use plkit_base::{Category, Limits, Source, Trace};
use plkit_k::{Program, Stage, explain, parse, run, run_by_steps, to_ocaml, type_of};

const DEEP: usize = 50_000;

fn program(text: &str, stage: Stage) -> Program {
    parse(&Source::new("test", text), stage).unwrap()
}

/// The value or the error's message, on which big steps, small steps and the derivation agree.
fn outcome(program: &Program, depth: usize) -> String {
    let (stage, body, limits) =
        (Stage::Minus, &program.body, Limits { depth, ..Limits::default() });
    let console = &mut Console { input: &mut io::empty(), output: &mut io::sink() };
    let results = [
        run(&stage, body, limits, console).map(|value| value.to_string()),
        run_by_steps(stage, body, limits, &mut Trace::new(2), console)
            .map(|value| value.to_string()),
        explain(stage, body, limits, (None, false), console).result,
    ];
    let [big, small, derived] = results.map(|result| match result {
        Ok(value) => value,
        Err(Stop::Diagnosed(error)) => error.message,
        Err(Stop::Io(error)) => panic!("{error}"),
    });
    assert_eq!([&small, &derived], [&big; 2]);
    big
}

#[test]
fn deep_programs_are_checked_printed_and_run() {
    for text in [
        format!("1{}", " * 1".repeat(DEEP)),
        format!("{}x", "let x := 1 in ".repeat(DEEP)),
        format!("{}1", "write ".repeat(DEEP)),
    ] {
        let program = program(&text, Stage::Typed);
        assert_eq!(type_of(&program).unwrap().to_string(), "int");
        assert!(program.body.to_string() == text && program.body.clone() == program.body);
        assert!(to_ocaml(&program.body, Stage::Typed).unwrap().len() > text.len());
        assert_eq!(outcome(&program, 2 * DEEP), "1");
    }
}

#[test]
fn too_many_brackets_reach_a_limit() {
    let source = Source::new("test", "(".repeat(Limits::NESTING + 1));
    assert_eq!(parse(&source, Stage::MinusMinus).unwrap_err().category, Category::Limit);
}

#[test]
fn only_unfinished_calls_count_as_depth() {
    let shallow = |text| outcome(&program(text, Stage::Minus), 20);
    assert_eq!(shallow("let proc f(n) = if n = 0 then 7 else f(n - 1) in f(1000)"), "7");
    assert_eq!(shallow("let i := 0 in while i < 1000 do i := i + 1; i"), "1000");
    assert_eq!(shallow("let proc f(n) = 1 + f(n) in f(0)"), "the recursion is more than 20 deep");
}

#[test]
fn a_long_ring_of_pointers_outlives_the_search_for_cycles() {
    let text = "let first := malloc 2 in let p := first in let i := 0 in
        for i := 1 to 50000 do ( *p := i; p := *(p + 1) := malloc 2);
        *p := 0; p := *(p + 1) := first; first := 0;
        let sum := 0 in while 0 < *p do (sum := sum + *p; p := *(p + 1)); sum";
    assert_eq!(outcome(&program(text, Stage::Minus), 20), "1250025000");
}
