//! The assignment `sign-analysis`, with model-written analyses that are right and wrong.

use plkit_harness::{Trial, test};
use serde_json::{Value, json};

use crate::{Desk, shipped};

pub(crate) fn tests() -> Vec<Trial> {
    vec![
        test("signs::from_starter_to_full_marks", from_starter_to_full_marks),
        test("signs::each_fault_costs_its_groups", each_fault_costs_its_groups),
        test("signs::an_extension_is_validated_and_published", an_extension_is_published),
    ]
}

fn reference() -> String {
    shipped("assignments/sign-analysis/reference.rab")
}

fn from_starter_to_full_marks() {
    let desk = Desk::new();
    desk.text("init sign-analysis", 0);
    let check = "check sign-analysis signs.rab --tests 110";
    assert_eq!(desk.json(check, 1)["score"], 0);
    for name in ["conditions", "backward"] {
        desk.write("signs.rab", shipped(&format!("tests/cli/solutions/signs/{name}.rab")));
        assert!(desk.text(check, 0).contains("\n100/100: passed all "), "{name}");
    }
}

/// An edit of the reference, the score that is left, and words of the first finding.
const FAULTS: [(&str, [&str; 2], u64, &str); 7] = [
    ("top", ["s[x => value (e, s)]", "s[x => Sign]"], 40, "less precise than the reference's"),
    ("rounding", ["{zero, times (a, b)}", "{times (a, b)}"], 60, "It misses `zero`: a run has 0"),
    ("by-zero", ["= ({} : Value)", "= Sign"], 85, "less precise than the reference's"),
    ("forget", [" or /Program.Forget x/", ""], 75, "It misses `"),
    (
        "unmatched",
        ["quotient (_, zero) = ({} : Value)", "quotient (neg, zero) = (case 0 of 1 => Sign)"],
        60,
        "no rule matches",
    ),
    ("renamed", ["E (", "F ("], 0, "must have an equation `E`"),
    ("ill-typed", ["{neg} else", "0 else"], 0, "ill-typed.rab:"),
];

fn each_fault_costs_its_groups() {
    let desk = Desk::new();
    for (name, [from, to], ..) in FAULTS {
        assert!(reference().contains(from), "{name}");
        desk.write(&format!("class/{name}.rab"), reference().replace(from, to));
    }
    let class = desk.json("grade sign-analysis class --tests 110", 0);
    for (name, _, score, words) in FAULTS {
        let is_theirs = |one: &&Value| one["student"] == name;
        let outcome = class["results"].as_array().unwrap().iter().find(is_theirs).unwrap();
        let said = outcome["findings"][0]["got"].as_str().or(outcome["message"].as_str());
        assert!(outcome["score"] == score && said.unwrap().contains(words), "{outcome:#}");
    }
}

fn an_extension_is_published() {
    let desk = Desk::new();
    let groups = "[{name: precise everywhere, hidden: true}, \
                  {name: square, points: 5, uses: [precision], programs: ['let x := -1 in x := x * x']}]";
    desk.write(
        "hw/assignment.yaml",
        format!("format: 1\nextend: sign-analysis\ntests: 12\ngroups: {groups}"),
    );
    let report = desk.json("validate hw", 0);
    let scores = report["checks"].as_array().unwrap().iter().map(|check| &check["score"]);
    assert_eq!(scores.collect::<Vec<_>>(), [&json!(105), &json!(0)]);

    desk.text("publish hw out", 0);
    assert!(desk.path("out/starter.rab").exists() && !desk.path("out/reference.rab").exists());
    desk.write("wide.rab", reference().replace("{times (a, b)}, e1", "Sign, e1"));
    let outcome = desk.json("check out wide.rab", 1);
    let square = outcome["groups"].as_array().unwrap().last().unwrap();
    assert_eq!((&square["name"], &square["score"]), (&json!("square"), &json!(0)));
}
