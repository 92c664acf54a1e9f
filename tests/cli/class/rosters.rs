//! `grades.csv` for Blackboard, and for a list of the instructor's own.

use plkit_harness::{Trial, tests};

use super::course::Course;
use super::{importers, rosters};

pub(super) fn tests() -> Vec<Trial> {
    tests![
        rosters::blackboard_is_scaled_to_its_total_points,
        rosters::a_list_keeps_the_grades_that_it_has,
        rosters::a_name_of_a_student_and_a_group_gives_no_score,
        rosters::neither_of_two_files_counts,
        rosters::an_extension_follows_the_calendar_of_a_zone,
    ]
}

fn blackboard_is_scaled_to_its_total_points() {
    const OWN: &str = "HW3 [Total Pts: 10 Score] |123";
    let roster =
        format!("Last Name,Username,{OWN}\nA,a,Needs Grading\nB,b,Needs Grading\nC,c,8.00");
    let files = ["HW3_a_attempt_2026-03-02-20-00-00_a.n", "HW3_z_attempt_2026-03-01-20-00-00_a.n"];
    let run = Course::new(&roster, &files).grade("");
    assert_eq!(importers::by_key(&roster, &run.grades, "Username", OWN, OWN), ["a = 9"]);

    let in_letters = Course::new(&roster.replace("Score", "Letter"), &files).grade("");
    assert!(in_letters.says("No score is written").grades.contains("A,a,Needs Grading"));
}

fn a_list_keeps_the_grades_that_it_has() {
    let course = Course::new("id,HW3\na,40\nb,55\nc,\nd,EX", &["a.n"]);
    let column = |options| {
        let grades = course.grade(options).grades;
        Vec::from_iter(grades.lines().map(|line| line.split(',').nth(1).unwrap())).join(" ")
    };
    assert_eq!(column(""), "HW3 100 55 0 EX");
    assert_eq!(column("--zero-missing --column-max 2.5"), "HW3 2.5 0 0 EX");

    let line = "grade hw.yaml class --roster roster.csv --format json";
    let output = course.0.command(line).output().unwrap();
    assert!(String::from_utf8(output.stderr).unwrap().contains("a: 40 becomes 100"));
    assert!(serde_json::from_slice::<serde_json::Value>(&output.stdout).is_ok());
}

fn a_name_of_a_student_and_a_group_gives_no_score() {
    let roster = "id,group\n1,1\n2,1\n3,2\n4,2";
    let run = Course::new(roster, &["1.n", "2/wrong.n"]).grade("--zero-missing");
    assert_eq!(run.says("put `group` before its name").grades.matches(",,100,missing").count(), 4);
    let run = Course::new(roster, &["group 1.n", "group 2/wrong.n"]).grade("");
    assert!(run.grades.contains("2,1,100,") && run.grades.contains("3,2,0,100,failed"));
}

fn neither_of_two_files_counts() {
    let run = Course::new("id,name\n20260001,A", &["20260001.n", "20260001 (1).n"]).grade("");
    assert!(run.says("but so may another").grades.contains("20260001,A,,"));
}

fn an_extension_follows_the_calendar_of_a_zone() {
    let course = Course::new("id,submitted,extension\na1,2026-11-01 19:30 -05:00,1", &["a1.n"]);
    let late = "late: {due: 2026-10-31 20:00 America/New_York, percent_per_day: 10}";
    course.0.write("hw.yaml", format!("format: 1\nextend: range\ntests: 20\n{late}"));
    assert!(course.grade("").says("within an extension").grades.contains("a1,100,"));
}
