//! What an import of `grades.csv` changes in Moodle, through its worksheet or its gradebook.

use plkit_harness::{Trial, tests};

use super::course::Course;
use super::{importers, moodle};

pub(super) fn tests() -> Vec<Trial> {
    tests![
        moodle::a_worksheet_is_scaled_and_otherwise_untouched,
        moodle::extensions_and_overrides_move_the_deadline,
        moodle::a_teams_number_is_not_a_participants,
        moodle::a_worksheet_with_words_for_grades_gets_no_score,
        moodle::the_gradebook_gets_only_rows_that_it_knows,
    ]
}

const THURSDAY: &str = "\"Thursday, 5 March 2026, 10:00 AM\"";
const FRIDAY: &str = "Friday, 6 March 2026, 11:59 PM";

fn course(roster: &str, folders: &[&str]) -> Course {
    let file = |folder: &&str| {
        let (folder, name) = folder.split_once('/').unwrap_or((folder, "a.n"));
        format!("{folder}_assignsubmission_file/{name}")
    };
    let files: Vec<String> = folders.iter().map(file).collect();
    Course::new(roster, &Vec::from_iter(files.iter().map(String::as_str)))
}

fn a_worksheet_is_scaled_and_otherwise_untouched() {
    let roster = "Identifier,Full name,Status,Grade,Maximum grade,Grade can be changed,\
                  Last modified (grade),Feedback comments\r
Participant 11,One,Submitted for grading,,20.00,Yes,-,\"- tidy\r\n- see line 3; -2\tfor style \"\r
Participant 12,Two,No submission,15.00,20.00,Yes,-,=e\u{301}\u{a0}\r
Participant 13,Three,No submission,,20.00,Yes,-,'5\r
Participant 14,Four,Submitted for grading,,20.00,Yes,-,-\r
Participant 15,Five,Submitted for grading,9.00,20.00,No,-,\r\n";
    let run = course(roster, &["One_11", "Five_15"]).grade("");
    let changes = importers::worksheet(roster, &run.grades);
    assert_eq!(changes, ["Participant 11 = 20", "Participant 13 = 0"]);
    run.says("column `Grade`, scaled from 100 points to 20").says("locked");
}

fn extensions_and_overrides_move_the_deadline() {
    let usual = "\"Sunday, 1 March 2026, 11:59 PM\"";
    let roster = format!(
        "Identifier,Status,Due date,Grade,Maximum grade,Last modified (submission)
Participant11,\"Submitted for grading - Extension granted until: {FRIDAY}\",{usual},,100.00,{THURSDAY}
Participant12,Submitted for grading,\"{FRIDAY}\",,100.00,{THURSDAY}
Participant13,Submitted for grading - 4 days late,{usual},,100.00,{THURSDAY}
Participant14,\"Submitted - 10 hours late - Extension granted until: Wednesday, 4 March 2026, 11:59 PM\",-,,100.00,{THURSDAY}
Participant16,Submitted - 2 days late,\"Friday, 27 February 2026, 11:59 PM\",,100.00,{usual}
Participant15,Submitted - Extension granted until: 6 mars 26,{usual},,100.00,{THURSDAY}"
    );
    let folders = [11, 12, 13, 14, 15, 16].map(|number| format!("Participant_{number}"));
    let run = course(&roster, &folders.each_ref().map(String::as_str)).grade("");
    let expected = [(11, 100), (12, 100), (13, 60), (14, 90), (16, 100), (15, 100)];
    let expected = expected.map(|(number, grade)| format!("Participant{number} = {grade}"));
    assert_eq!(importers::worksheet(&roster, &run.grades), expected);
    run.says("marked late but before");
    run.says("4 days late: 40%")
        .says("1 day late after an extension")
        .says("`6 mars 26` could not");
}

fn a_teams_number_is_not_a_participants() {
    let roster = "Identifier,Group,Grade,Maximum grade
Participant 10,Red,,100.00\nParticipant 11,Red,,100.00
Participant 12,Blue,,100.00\nParticipant 13,Blue,,100.00\nParticipant 14,Green,,100.00";
    let run = course(roster, &["Red_12", "Blue_40/wrong.n", "Renamed_14"]).grade("");
    let expected = [(10, 100), (11, 100), (12, 0), (13, 0)];
    let expected = expected.map(|(number, grade)| format!("Participant {number} = {grade}"));
    assert_eq!(importers::worksheet(roster, &run.grades), expected);
}

fn a_worksheet_with_words_for_grades_gets_no_score() {
    let roster = "Identifier,Full name,Grade,Scale\nParticipant 11,One,,\"Poor\nGood\"";
    let run = course(roster, &["One_11"]).grade("");
    assert!(importers::worksheet(roster, &run.says("No score is written").grades).is_empty());
}

fn the_gradebook_gets_only_rows_that_it_knows() {
    const OWN: &str = "Assignment: HW3 (Real)";
    let roster = format!(
        "First name,Last name,ID number,Email address,Quiz: HW3 (Real),{OWN}
Is,One,s1,1@example.org,3.00,-\nIs,Two,s2,2@example.org,4.00,7.00\nIs,Three,s3,3@example.org,-,-"
    );
    let course = course(&roster, &["Is One_11", "Red_12"]);
    let run = course.grade("");
    assert_eq!(importers::by_key(&roster, &run.grades, "ID number", OWN, OWN), ["s1 = 100"]);
    run.says("does not give the column's maximum").says("left out of the file. Red");
    let run = course.grade("--column-max 10");
    assert_eq!(importers::by_key(&roster, &run.grades, "ID number", OWN, OWN), ["s1 = 10"]);

    // The instructor points the new column at the assignment during the import.
    let (roster, other) = (roster.replace("t: HW3", "t: Third"), "Assignment: Third (Real)");
    course.0.write("roster.csv", &roster);
    let run = course.grade("");
    assert_eq!(importers::by_key(&roster, &run.grades, "ID number", "score", other), ["s1 = 100"]);
}
