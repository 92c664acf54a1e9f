//! From a model solution to a sharp assignment: `new` and `validate`.

use plkit_harness::{Trial, ocaml_test, test};
use serde_json::{Value, json};

use crate::Desk;

pub(crate) fn tests() -> Vec<Trial> {
    vec![
        ocaml_test("an_ocaml_solution_becomes_an_assignment", || {
            becomes_an_assignment("ml", OCAML)
        }),
        test("an_nml_solution_becomes_an_assignment", || becomes_an_assignment("n", NML)),
        test("new_refuses_what_it_cannot_use", new_refuses_what_it_cannot_use),
        test("validate_shows_what_tests_miss", validate_shows_what_tests_miss),
    ]
}

const OCAML: &str = "
type unused = Real of float
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
type point = {x : int; y : int}
let rec size = function Leaf -> 0 | Node (l, _, r) -> size l + 1 + size r
let weigh (scale, (f : point -> int)) (tree : point tree) =
  if scale < 0 then failwith \"negative\" else scale * size tree + f {x = scale; y = 1}
let _ = weigh (1, fun _ -> 0) Leaf
";
const NML: &str = "
type unused = Real of real
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
type point = {x: int, y: int}
fun size Leaf = 0 | size (Node (l, _, r)) = size l + 1 + size r
fun weigh (scale, (f : point -> int)) (tree : point tree) =
  if scale < 0 then failwith \"negative\" else scale * size tree + f {x = scale, y = 1}
val _ = weigh (1, fn _ => 0) Leaf
";

fn becomes_an_assignment(extension: &str, solution: &str) {
    let (desk, file) = (Desk::new(), format!("model.{extension}"));
    desk.write(&file, solution);
    assert_eq!(desk.json(&format!("new hw --from {file}"), 0)["functions"], json!(["weigh"]));
    let yaml = std::fs::read_to_string(desk.path("hw/assignment.yaml")).unwrap();
    assert!(yaml.contains("weigh (scale, f) tree") && !yaml.contains("unused"), "{yaml}");
    desk.text(&format!("check hw {file}"), 0);
    desk.write(&file, solution.replace("+ 1 +", "+"));
    desk.text(&format!("check hw {file}"), 1);
    desk.text(&format!("new hw --from {file}"), 2);
    let report = desk.json("validate hw --tests 200", 0);
    assert!(report["mutants"]["killed"].as_u64() > Some(20), "{report:#}");
    assert_eq!(survivors(&report), [""; 0]);
}

fn survivors(report: &Value) -> Vec<String> {
    let all = report["mutants"]["survivors"].as_array().unwrap().iter();
    all.map(|it| format!("{} {} {}", it["line"], it["from"], it["to"]).replace('"', "")).collect()
}

fn new_refuses_what_it_cannot_use() {
    let desk = Desk::new();
    for (solution, options, cause) in [
        ("fun f x = x +", "", "does not compile"),
        ("val x = 1", "", "no function"),
        ("fun half x = x / 2.0", "", "`half : real -> real` cannot be tested"),
        ("fun double x = x + x", "--function duoble", "no function `duoble`"),
    ] {
        desk.write("model.n", solution);
        let error = &desk.json(&format!("new hw --from model.n {options}"), 2)["error"];
        assert!(error["message"].as_str().unwrap().contains(cause), "{error}");
        assert!(!desk.path("hw").exists());
    }
}

fn validate_shows_what_tests_miss() {
    let desk = Desk::new();
    desk.write(
        "model.n",
        "fun unused n = n + 1\nfun tax n =\n  if n * n > 10000 then n / 2 else n",
    );
    desk.text("new tax --from model.n", 0);
    let missed = survivors(&desk.json("validate tax --tests 100", 0));
    assert!(missed.contains(&"3 / *".to_owned()), "{missed:?}");
    assert!(missed.iter().all(|it| it.starts_with('3')), "{missed:?}");
    desk.write("tax/starter.n", "fun tax (n : int) = n");
    let report = desk.json("validate tax --tests 100", 1);
    let failed: Vec<_> =
        report["checks"].as_array().unwrap().iter().filter(|it| it["ok"] == false).collect();
    assert_eq!((failed.len(), &failed[0]["file"]), (1, &json!("starter.n")));
}
