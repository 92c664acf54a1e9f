//! What an import of `grades.csv` changes in Canvas.

use plkit_harness::{Trial, tests};

use super::course::Course;
use super::{canvas, importers};

pub(super) fn tests() -> Vec<Trial> {
    tests![
        canvas::scores_are_scaled_to_the_column,
        canvas::a_cell_without_a_score_stays,
        canvas::a_group_gets_no_zero_through_a_teammate,
        canvas::only_a_column_that_is_surely_meant_is_written,
        canvas::the_roster_tells_a_groups_number_from_a_users,
        canvas::anonymous_submissions_change_nothing,
        canvas::what_this_run_did_not_grade_stays,
    ]
}

const NONE: [&str; 0] = [];

/// An export with these columns and points, and a student for each cell, numbered from 101.
fn export(headings: &str, points: &str, cells: &[&str]) -> String {
    let row = |(index, cell)| format!("\"Number, Is {index}\",{},A,{cell}\n", 101 + index);
    let rows: String = cells.iter().enumerate().map(row).collect();
    format!("Student,ID,Section,{headings}\n    Points Possible,,,{points}\n{rows}")
}

fn scores_are_scaled_to_the_column() {
    let files = ["a_101_900_a.n", "b_LATE_102_901_a.n", "c_103_902_a.n"];
    let with_point = export("HW3 (77)", "15.00", &["", "4.00", "15.00"]);
    let with_comma = with_point.replace(',', ";").replace(".00", ",00");
    for (roster, change) in [(with_point, "4.00 becomes 13.5"), (with_comma, "4,00 becomes 13,5")] {
        let run = Course::new(&roster, &files).grade("");
        let changes = importers::canvas(&roster, &run.grades, &[]);
        assert_eq!(changes, ["101: HW3 (77) = 15/15", "102: HW3 (77) = 13.5/15"]);
        run.says("column `HW3 (77)`, scaled from 100 points to 15").says("change (1)").says(change);
    }

    let unnamed = Course::new("ID,SIS User ID,HW3 (77)\n,,15.00\n101,s1,", &files[..1]);
    assert!(unnamed.grade("").grades.contains("101,s1,15"));

    let roster = export("HW3 (77)", "0.00", &["3.00"]);
    let course = Course::new(&roster, &files[..1]);
    let run = course.grade("");
    assert_eq!(importers::canvas(&roster, &run.says("--column-max").grades, &[]), NONE);
    let run = course.grade("--column-max 5");
    assert_eq!(importers::canvas(&roster, &run.grades, &[]), ["101: HW3 (77) = 5/0"]);
}

fn a_cell_without_a_score_stays() {
    let roster = export("HW3 (77)", "100.00", &["", "EX", "85.00", "", "EX", "70.00"]);
    let files = ["a_101_900_a.n", "e_105_901_wrong.n", "f_106_902_report.pdf", "gone_99_903_a.n"];
    let course = Course::new(&roster, &files);
    let run = course.grade("");
    assert_eq!(importers::canvas(&roster, &run.grades, &[]), ["101: HW3 (77) = 100/100"]);
    run.says("No existing grade would change").says("(103): stays 85.00").says("--zero-missing");

    let run = course.grade("--zero-missing");
    let zeros = ["103", "104", "106"].map(|id| format!("{id}: HW3 (77) = 0/100"));
    assert_eq!(importers::canvas(&roster, &run.grades, &[])[1..], zeros);
    run.says("85.00 becomes 0").says("(102): stays EX");
}

fn a_group_gets_no_zero_through_a_teammate() {
    let roster = export("HW3 (77)", "100.00", &["", ""]);
    let run = Course::new(&roster, &["teamred_101_900_a.n"]).grade("");
    let changes = importers::canvas(&roster, &run.grades, &[&["101", "102"]]);
    assert_eq!(changes, ["101: HW3 (77) = 100/100", "102: HW3 (77) = 100/100"]);
}

fn only_a_column_that_is_surely_meant_is_written() {
    let changes = |headings: &str, options: &str| {
        let roster = export(headings, "50.00,5.00", &[",4.00", "30.00,3.00"]);
        let run = Course::new(&roster, &["a_101_900_a.n"]).grade(options);
        (importers::canvas(&roster, &run.grades, &[]), run)
    };
    let similar = "HW3: Interpreter (77),Peer review: HW3 (78)";
    let (new, run) = changes(similar, "");
    assert_eq!(new, ["101: HW3 = 100/100"]);
    run.says("a new column").says("--column 'HW3: Interpreter (77)'");
    // Were the new column pointed at an old one, an empty cell would clear this student's grade.
    assert!(!run.grades.contains("102"));
    for name in ["'HW3: Interpreter (77)'", "'hw3: interpreter'", "77"] {
        let named = changes(similar, &format!("--column {name}")).0;
        assert_eq!(named, ["101: HW3: Interpreter (77) = 50/50"]);
    }
    assert_eq!(changes("HW3 (77),HW3 (78)", "").0, ["101: HW3 from plkit = 100/100"]);
    assert_eq!(changes("HW 03 (77),HW3+ (78)", "").0, ["101: HW 03 (77) = 50/50"]);

    let roster = export("HW3 (77),HW3 (78),Total", "5,5,(read only)", &[",,"]);
    let course = Course::new(&roster, &["a_101_900_a.n"]);
    for name in ["HW4", "HW3", "Total", "ID"] {
        let error =
            course.0.json(&format!("grade hw.yaml class --roster roster.csv --column {name}"), 2);
        assert!(error["error"]["help"].to_string().contains("`HW3 (77)`, `HW3 (78)`"), "{error}");
    }
}

fn the_roster_tells_a_groups_number_from_a_users() {
    let roster = export("HW3 (77)", "100.00", &["", "", "", "", "", ""]);
    let files = [
        "team_1_101_900_a.n",
        "cs_2026_1_102_901_wrong.n",
        "numberis2_103_104_2026_a.n",
        // User 105 or user 106 handed this in.
        "team_105_106_902_a.n",
    ];
    let run = Course::new(&roster, &files).grade("");
    let expected =
        [(101, 100), (102, 0), (103, 100)].map(|(id, n)| format!("{id}: HW3 (77) = {n}/100"));
    assert_eq!(importers::canvas(&roster, &run.grades, &[]), expected);
}

fn anonymous_submissions_change_nothing() {
    let roster = export("HW3 (77)", "100.00", &["N/A", ""]);
    let run = Course::new(&roster, &["anon_Ab3xZ_900_a.n"]).grade("--zero-missing");
    assert_eq!(importers::canvas(&roster, &run.says("anonymous").grades, &[]), NONE);
}

fn what_this_run_did_not_grade_stays() {
    let roster = export("HW3 (77)", "100.00", &["", "60.00", "70.00"]);
    let course = Course::new(&roster, &["a_101_900_a.n", "b_102_901_b.n", "c_103_902_c.ml"]);
    let changes = |options| importers::canvas(&roster, &course.grade(options).grades, &[]);
    assert_eq!(changes("--shard 1/3"), ["101: HW3 (77) = 100/100"]);
    assert_eq!(changes("--seed 1"), ["101: HW3 (77) = 100/100", "102: HW3 (77) = 100/100"]);
    assert_eq!(changes("--seed 2 --shard 1/3"), ["101: HW3 (77) = 100/100"]);
}
