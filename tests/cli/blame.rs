//! What a report blames is at fault: for half-written files, and for faults planted in helpers.

use plkit_harness::{Trial, ocaml_test, ocaml_tests};
use serde_json::Value;

use crate::{Desk, shipped};

pub(crate) fn tests() -> Vec<Trial> {
    let mut tests = ocaml_tests![
        only_missing_cases_are_named_in_every_subset_of_let,
        every_case_that_can_be_shown_to_be_missing_is_named,
        a_construct_is_spelled_as_the_submission_spells_it,
    ];
    for (index, &(id, missing)) in HALF_WRITTEN.iter().enumerate() {
        let name = format!("half-written {id} {index}");
        tests.push(ocaml_test(name, move || the_missing_cases_are_named(id, missing)));
    }
    for (index, fault) in PLANTED.iter().enumerate() {
        tests.push(ocaml_test(format!("planted in {} {index}", fault.0), || is_blamed(fault)));
    }
    tests
}

const HALF_WRITTEN: [(&str, &str); 7] = [
    ("proc", "VAR SUB"),
    ("proc", "CALL"),
    ("fun", "LETMREC PRINT APPEND DIV"),
    ("ptr", "FIELD STORE LETREC"),
    ("k-", "WHILE CALLR RECORD"),
    ("typed", "LET CALL"),
    ("typed-fun", "CONS LETMREC LESS"),
];

/// The assignment, a part of its model solution, what replaces that, and the construct to blame.
type Planted = (&'static str, &'static str, &'static str, Option<&'static str>);

#[rustfmt::skip]
const PLANTED: [Planted; 13] = [
    ("proc", "-> eval body ((x, v2) :: saved)", "-> eval body ((x, v1) :: saved)", Some("CALL")),
    ("proc", "Int (n1 - n2)", "Int (abs (n1 - n2))", Some("SUB")),
    ("proc", "Procedure (x, e, env)", "Procedure (x, exp, env)", None),
    ("proc", "else lookup x rest", "else lookup x []", None),
    ("mut", "if l = k then v else mem k", "if l = k then v else empty_mem k", None),
    ("mut", "if l = k then v else mem k", "if l < k then v else mem k", None),
    ("mut", "if l = k then v else mem k", "try mem k with Not_found when l = k -> v", Some("SET")),
    ("mut", "if x = y then v else env y", "if x = y then v else env x", None),
    ("m", "if k = l then value else cells k", "value", None),
    ("k-", "(operation (value_int v1) (value_int v2), mem2)", "(operation (value_int v1) (value_int v1), mem2)", None),
    ("k-", "List.assoc name env", "List.assoc name (List.rev env)", None),
    ("typed", "TyFun (apply subst t1, apply subst t2)", "TyFun (apply subst t2, apply subst t2)", None),
    ("typed", "(t, TyBool) :: equations env e TyInt", "[ (t, TyBool) ]", Some("ISZERO")),
];

/// The model solution, in which these cases raise as if they were not written yet.
fn without(id: &str, missing: &[&str]) -> String {
    let cases = missing.iter().map(|case| format!(" | {case} _ -> failwith \"not implemented\""));
    let start = format!("match exp with{}", cases.collect::<String>());
    shipped(&format!("tests/solutions/{id}/direct.ml")).replacen("match exp with", &start, 1)
}

/// The construct of each finding. A group is sent only to groups that come before it.
fn blamed(result: &Value) -> Vec<Option<&str>> {
    let groups = result["groups"].as_array().unwrap();
    let place = |name: &Value| groups.iter().position(|group| group["name"] == *name).unwrap();
    let findings = result["findings"].as_array().unwrap();
    for finding in findings {
        let mut others = finding["also_in"].as_array().unwrap().iter();
        assert!(others.all(|other| place(other) > place(&finding["group"])), "{finding}");
    }
    findings.iter().map(|finding| finding.get("construct").unwrap().as_str()).collect()
}

fn only_missing_cases_are_named_in_every_subset_of_let() {
    const CASES: [&str; 7] = ["CONST", "ADD", "SUB", "VAR", "LET", "IF", "ISZERO"];
    let desk = Desk::new();
    for subset in 1..1 << CASES.len() {
        let missing = (0..CASES.len()).filter(|case| subset >> case & 1 == 1);
        let missing: Vec<&str> = missing.map(|case| CASES[case]).collect();
        desk.write(&format!("class/{}.ml", missing.join(" ")), without("let", &missing));
    }
    let class = desk.json("grade let class --tests 300", 0);
    assert_eq!(class["results"].as_array().unwrap().len(), 127);
    for result in class["results"].as_array().unwrap() {
        let missing: Vec<&str> = result["student"].as_str().unwrap().split(' ').collect();
        let named: Vec<&str> = blamed(result).into_iter().map(Option::unwrap).collect();
        // No test of a case can pass while a case that it needs is missing.
        let needs = [("VAR", "LET"), ("IF", "ISZERO")];
        let is_hidden = |case: &str| {
            case != "CONST" && missing.contains(&"CONST")
                || needs.iter().any(|(user, needed)| *user == case && missing.contains(needed))
        };
        assert!(named.iter().all(|case| missing.contains(case)), "{missing:?}: {named:?}");
        assert!(
            missing.iter().all(|it| named.contains(it) || is_hidden(it)),
            "{missing:?}: {named:?}"
        );
    }
}

fn the_missing_cases_are_named(id: &str, missing: &str) {
    let (desk, mut missing) = (Desk::new(), Vec::from_iter(missing.split(' ')));
    desk.write("a.ml", without(id, &missing));
    let result = desk.json(&format!("check {id} a.ml"), 1);
    let mut named: Vec<&str> = blamed(&result).into_iter().map(Option::unwrap).collect();
    named.sort_unstable();
    missing.sort_unstable();
    assert_eq!(named, missing, "{result:#}");
}

fn every_case_that_can_be_shown_to_be_missing_is_named() {
    the_missing_cases_are_named("proc", "SUB ISZERO IF LET LETREC PROC CALL");
}

fn is_blamed(&(id, right, wrong, construct): &Planted) {
    let (desk, solution) = (Desk::new(), shipped(&format!("tests/solutions/{id}/direct.ml")));
    assert!(solution.contains(right), "{right}");
    desk.write("a.ml", solution.replacen(right, wrong, 1));
    desk.write("hw.yaml", format!("format: 1\nextend: {id}\nlimits: {{test_seconds: 0.2}}"));
    let result = desk.json("check hw.yaml a.ml", 1);
    let blamed = blamed(&result);
    assert!(!blamed.is_empty() && blamed.iter().all(|it| *it == construct), "{result:#}");
    let explanation = result["findings"][0]["explanation"].as_str().unwrap();
    assert!(construct.is_some() || explanation.contains("helper"), "{explanation}");
}

fn a_construct_is_spelled_as_the_submission_spells_it() {
    let desk = Desk::new();
    desk.write("hw.yaml", "format: 1\nextend: proc\ninterface: {names: {SUB: Minus}}");
    desk.write("a.ml", without("proc", &["SUB"]).replace("SUB", "Minus"));
    let result = desk.json("check hw.yaml a.ml", 1);
    assert_eq!(blamed(&result), [Some("Minus")]);
    assert!(result["findings"][0]["explanation"].as_str().unwrap().contains("needs Minus"));
    desk.write("a.rs", shipped("tests/cli/solutions/proc.rs").replace(" - ", " * "));
    assert_eq!(blamed(&desk.json("check proc a.rs", 1)), [Some("Sub")]);
}
