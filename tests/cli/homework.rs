//! `init`, `check` and `grade`, as a student and an instructor use them.

use std::fs;

use plkit_harness::{Trial, ocaml_test, ocaml_tests, test};
use serde_json::{Value, json};

use crate::{Desk, in_ocaml, shipped};

pub(crate) fn tests() -> Vec<Trial> {
    let mut tests = ocaml_tests![
        a_fault_is_shown_with_commands_that_work,
        hidden_tests_are_shown_only_to_the_instructor,
        an_extension_renames_and_reweighs,
        a_class_is_graded_whatever_is_in_it,
        the_manuals_assignment_works,
        faults_on_sm5_are_named,
        unread_input_does_not_reach_the_next_test,
    ];
    tests.push(test("init_never_overwrites", init_never_overwrites));
    for id in in_ocaml() {
        tests.push(ocaml_test(format!("{id}::from_starter_to_full_marks"), move || {
            from_starter_to_full_marks(id)
        }));
        // The other handouts have no table of programs with their values.
        if shipped(&format!("assignments/{id}/handout.md")).contains("\n## Examples\n\n| program") {
            tests.push(test(format!("{id}::handout_examples_are_true"), move || {
                handout_examples_are_true(id)
            }));
        }
    }
    tests
}

fn correct() -> String {
    shipped("tests/solutions/proc/direct.ml")
}

fn dynamic_scope() -> String {
    shipped("tests/solutions/proc-dynamic/direct.ml")
}

fn from_starter_to_full_marks(id: &str) {
    let desk = Desk::new();
    let advice = desk.text(&format!("init {id} --in ocaml 'my work'"), 0);
    let (_, check) = advice.trim_end().rsplit_once("plkit ").unwrap();
    let starter = desk.json(check, 1);
    assert_eq!((&starter["status"], &starter["score"]), (&json!("failed"), &json!(0)));

    let file = shlex::split(check).unwrap().pop().unwrap();
    desk.write(&file, shipped(&format!("tests/solutions/{id}/direct.ml")));
    assert!(desk.text(check, 0).contains("\n100/100: passed all "));
}

/// Runs the table of examples with the options of the handout's own `explain` command.
fn handout_examples_are_true(id: &str) {
    let handout = shipped(&format!("assignments/{id}/handout.md"));
    let between = |start, end| handout.split_once(start).unwrap().1.split_once(end).unwrap().0;
    let options = between("plkit explain ", " -e");
    let rows: Vec<_> =
        between("## Examples", "\n## ").lines().filter(|row| row.starts_with("| `")).collect();
    assert!(rows.len() > 3);
    let desk = Desk::new();
    for row in rows {
        let cells: Vec<&str> = row.split('`').collect();
        let value = cells.get(3).map(|value| {
            let bare = ["Int ", "Bool ", "List "]
                .iter()
                .fold(value.to_string(), |v, tag| v.replace(tag, ""));
            bare.replace("Unit", "()")
        });
        if let Some(options) = options.strip_prefix("--types ") {
            let status = if value.is_some() { 0 } else { 4 };
            let typed = desk.json(&format!("type {options} -e '{}'", cells[1]), status);
            assert_eq!(typed["type"], json!(value), "{row}");
            continue;
        }
        let run = desk.json(&format!("run {options} -e '{}'", cells[1]), value.is_none().into());
        let written = run["output"].as_str().map(str::trim_end).filter(|text| !text.is_empty());
        let shown = if handout.contains("| program | writes |") {
            json!(written)
        } else {
            run["value"].clone()
        };
        assert_eq!(shown, json!(value), "{row}");
    }
}

fn init_never_overwrites() {
    let desk = Desk::new();
    desk.write("let.ml", "my work");
    let result = desk.json("init let", 0);
    assert_eq!((&result["written"], &result["kept"]), (&json!(["handout.md"]), &json!(["let.ml"])));
    assert_eq!(fs::read_to_string(desk.path("let.ml")).unwrap(), "my work");
}

fn a_fault_is_shown_with_commands_that_work() {
    let desk = Desk::new();
    desk.write("hw (2).ML", dynamic_scope());
    let result = desk.json("check proc 'hw (2).ML'", 1);
    assert_eq!((&result["student"], &result["score"]), (&json!("hw (2)"), &json!(35)));
    let finding = &result["findings"][0];
    let field = |key: &str| finding[key].as_str().unwrap();
    assert!(field("mistake").contains("dynamic"), "{finding}");

    let is_stuck = field("expected").contains("exception");
    let tree = desk.text(field("see").strip_prefix("plkit ").unwrap(), is_stuck.into());
    let conclusion = format!("⇒ {}", if is_stuck { "?" } else { field("expected") });
    assert!(tree.lines().next().unwrap().contains(&conclusion), "{tree}");

    let text = desk.text("check proc 'hw (2).ML'", 1);
    let is_pasteable =
        |line: &&str| ["input", "call", "see"].iter().any(|key| line.contains(field(key)));
    assert_eq!(text.lines().filter(is_pasteable).count(), 3, "{text}");
    assert!(text.contains("  FAIL  functions ") && !text.contains('\x1b'), "{text}");
}

fn unread_input_does_not_reach_the_next_test() {
    let desk = Desk::new();
    let solution = shipped("tests/solutions/k--/direct.ml");
    assert!(solution.contains("read_int ()"));
    desk.write("k.ml", solution.replace("read_int ()", r#"Scanf.scanf "%d " Fun.id"#));
    desk.text("check k-- k.ml", 0);
}

fn faults_on_sm5_are_named() {
    let desk = Desk::new();
    for (id, right, wrong, mistake) in [
        ("sm5-gc", "(fun (_, e) -> List.iter entry e) k", "ignore k", "continuation-not-root"),
        (
            "sm5-translate",
            "[ Sm5.PUSH (Sm5.Id y); Sm5.CALL ]",
            "[ Sm5.MALLOC; Sm5.CALL ]",
            "reference-is-copied",
        ),
    ] {
        desk.write(
            "a.ml",
            shipped(&format!("tests/solutions/{id}/direct.ml")).replace(right, wrong),
        );
        assert_eq!(
            desk.json(&format!("check {id} a.ml --tests 200"), 1)["findings"][0]["mistake"],
            mistake
        );
    }
}

fn hidden_tests_are_shown_only_to_the_instructor() {
    let desk = Desk::new();
    let hide = ["functions", "recursion", "everything"]
        .map(|name| format!("{{name: {name}, hidden: true}}"));
    desk.write(
        "hw/assignment.yaml",
        format!("format: 1\nextend: proc\ngroups: [{}]", hide.join(", ")),
    );
    desk.write("a.ml", dynamic_scope());
    assert_eq!(desk.json("check hw a.ml", 1)["findings"], json!([]));
    let text = desk.text("check hw a.ml", 1);
    assert!(text.contains("hidden") && !text.contains("CALL"), "{text}");
    assert_ne!(desk.json("grade hw a.ml", 0)["results"][0]["findings"], json!([]));
}

fn an_extension_renames_and_reweighs() {
    let desk = Desk::new();
    let specification = "format: 1\nextend: proc\ngroups: [{name: arithmetic, points: 0.5}]
interface: {names: {CONST: NUM}, functions: {eval: {calls: [interpret exp empty_env]}}}";
    desk.write("hw.yaml", specification);
    desk.write("renamed.ml", correct().replace("CONST", "NUM").replace("eval", "interpret"));
    desk.write("original.ml", correct());
    assert_eq!(desk.json("check hw.yaml renamed.ml", 0)["score"], json!(90.5));
    assert_eq!(desk.json("check hw.yaml original.ml", 1)["status"], "does-not-compile");
}

fn a_class_is_graded_whatever_is_in_it() {
    let desk = Desk::new();
    desk.write("class/correct/src/hw.ml", correct().replace('\n', "\r\n"));
    desk.write("class/dynamic\x1b[2J.ml", dynamic_scope());
    desk.write("class/broken.ml", "let rec eval =");
    desk.write("class/constant.ml", correct() + "let eval _ _ = Int 0");
    desk.write("class/empty/report.pdf", "");
    desk.write("class/notes.txt", "");
    let class = desk.json("grade proc class --seed 7 --tests 200 --jobs 2", 0);
    let row = |result: &Value| json!([result["student"], result["status"], result["score"]]);
    let expected = json!([
        ["broken", "does-not-compile", 0],
        ["constant", "failed", 0],
        ["correct", "passed", 100],
        ["dynamic\x1b[2J", "failed", 35],
        ["empty", "missing", 0],
    ]);
    assert_eq!(Value::from_iter(class["results"].as_array().unwrap().iter().map(row)), expected);
    let header = json!([class["format"], class["assignment"], class["seed"], class["ignored"]]);
    assert_eq!(header, json!([1, "proc", 7, ["class/notes.txt"]]));
    assert_eq!(desk.json("grade proc class --seed 7 --tests 200 --jobs 1", 0), class);

    let table = desk.text("grade proc class --tests 200", 0);
    assert!(table.contains("(1 student)") && !table.contains('\x1b'), "{table}");
}

fn the_manuals_assignment_works() {
    let desk = Desk::new();
    let manual = shipped("docs/assignments.md");
    desk.write(
        "hw3.yaml",
        manual
            .split("```")
            .filter_map(|block| block.strip_prefix("yaml"))
            .find(|block| block.contains("extend: fun"))
            .unwrap(),
    );
    let solution = shipped("tests/solutions/fun/direct.ml").replace("CONST", "NUM");
    desk.write("a.ml", solution.replace("Undefined", "UndefinedSemantics") + "let runml = run");
    assert_eq!(desk.json("check hw3.yaml a.ml", 0)["score"], 115);
}
