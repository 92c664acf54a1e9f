//! nML's commands that read standard input, and nML as the target of a translation.

use std::fs::File;

use plkit_harness::{Trial, test};

use crate::Desk;

pub(crate) fn tests() -> Vec<Trial> {
    vec![
        test("a_translated_analysis_prints_the_same", a_translated_analysis_prints_the_same),
        test("the_repl_keeps_its_state", the_repl_keeps_its_state),
        test("a_program_reads_lines", a_program_reads_lines),
    ]
}

/// The standard output and error of a command that succeeds on this input.
pub(crate) fn fed(desk: &Desk, line: &str, input: &str) -> [String; 2] {
    desk.write("input", input);
    let output =
        desk.command(line).stdin(File::open(desk.path("input")).unwrap()).output().unwrap();
    assert!(output.status.success());
    [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap())
}

fn the_repl_keeps_its_state() {
    let input = "val x = 1\nfun f y =\n  y + x;\nval x = \"a\" val z = 1 / 0\nval x = nope\n)\n\
                 print_int (f x)\ntype t = A | B of int * t\n(B (-1, A), {r = ref [|0.5|], s = \"\\n\"})\nval open_end = (";
    let [output, errors] = fed(&Desk::new(), "repl nml", input);
    let expected = "val x : int = 1\nval f : int -> int = <fun>\n2\nval it : unit = ()\ntype t = A | B of int * t\n\
                    val it : t * {r: real array ref, s: string} = (B (-1, A), {r = ref [|0.5|], s = \"\\n\"})\n";
    assert_eq!(output, expected);
    assert_eq!(errors.matches("error: ").count(), 4, "{errors}");
}

fn a_program_reads_lines() {
    let desk = Desk::new();
    desk.write(
        "echo.n",
        "val n = read_int () val _ = print_string (read_line ()); print_int (n + 1)",
    );
    assert_eq!(fed(&desk, "run echo.n", "3\npear\n"), ["pear4", ""]);
}

fn a_translated_analysis_prints_the_same() {
    let desk = Desk::new();
    for name in ["signs.rab", "count.k--"] {
        desk.write(name, crate::shipped(&format!("examples/rabbit/{name}")));
    }
    let request = "signs.rab --program count.k-- --eval 'State@/Program.entry + 1/'";
    desk.write("signs.n", desk.text(&format!("translate {request} --to nml"), 0));
    assert_eq!(desk.text(&format!("analyze {request}"), 0), "{\"i\" => {zero}}\n");
    assert_eq!(desk.text("run signs.n", 0), "{\"i\" => {zero}}\n");
}
