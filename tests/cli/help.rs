//! `--help` and shell completions.

use std::process::Command;

use plkit_harness::{Trial, test};

use crate::Desk;

pub(crate) fn tests() -> Vec<Trial> {
    vec![
        test("help_has_an_example_for_each_command", || has_examples(&Desk::new(), "")),
        test("completions_are_printed_for_each_shell", each_shell_has_a_script),
        test("completions_work_in_bash", bash_completes),
    ]
}

/// Checks the help of a command, and of all those under it.
fn has_examples(desk: &Desk, command: &str) {
    let help = desk.text(&format!("{command} --help"), 0);
    let examples = help.split_once("\nExample").map_or("", |(_, examples)| examples);
    assert!(examples.contains(&format!("plkit{command}")), "no example in:\n{help}");
    let list = help.lines().skip_while(|&line| line != "Commands:").skip(1);
    let entries = list.map_while(|line| line.strip_prefix("  "));
    let names: Vec<_> = entries.filter_map(|entry| entry.split(' ').next()).collect();
    assert!(!command.is_empty() || names.contains(&"repl"), "{names:?}");
    for name in names.into_iter().filter(|name| !["", "help"].contains(name)) {
        has_examples(desk, &format!("{command} {name}"));
    }
}

fn each_shell_has_a_script() {
    let desk = Desk::new();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(desk.text(&format!("completions {shell}"), 0).contains("PLKIT_COMPLETE"));
    }
    desk.text("completions csh", 2);
}

fn bash_completes() {
    let desk = Desk::new();
    desk.write("sum.proc", "1");
    // This calls the script's function as bash does at a Tab after the last word.
    let script = r#"
        plkit() { "$BINARY" "$@"; }
        eval "$(plkit completions bash)"
        COMP_WORDS=(plkit "$@") COMP_CWORD=$# COMP_TYPE=9
        $(complete -p plkit | sed 's/.*-F \([^ ]*\).*/\1/') plkit "${!#}"
        echo "${COMPREPLY[@]}""#;
    for (typed, offered) in [
        ("expl", "explain"),
        ("repl lam", "lambda"),
        ("run su", "sum.proc"),
        ("run --sco", "--scope"),
        ("run --scope d", "dynamic"),
        ("check proc su", "sum.proc"),
        ("init pro", "proc"),
    ] {
        let mut bash = Command::new("bash");
        bash.args(["-c", script, "bash"]).args(typed.split(' ')).current_dir(desk.path(""));
        let output = bash.env("BINARY", env!("CARGO_BIN_EXE_plkit")).output().unwrap();
        let words = String::from_utf8_lossy(&output.stdout);
        assert!(words.split_whitespace().any(|word| word == offered), "{typed}: {output:?}");
    }
}
