//! Rosters in the forms in which they are saved, matched to classes and written back with grades.

use crate::intake::Content;
use crate::intake::tests::Desk;
use crate::{Assignment, Enrolment, Outcome, Points, Roster, Status, Submission, gradebook};

/// The enrolment and the lines of `grades.csv`. Each file earns 100 less its penalty, but we fail
/// at one named `fault.ml`.
fn grade(roster: Option<&[u8]>, files: &[&str]) -> (Enrolment, Vec<String>) {
    let desk = Desk::with(&files.iter().map(|file| format!("c/{file}")).collect::<Vec<_>>());
    let late = "late: {due: 2026-03-01 23:59 +09:00, percent_per_day: 10}";
    let path = desk.write("hw3.yaml", format!("format: 1\nextend: int\ntitle: HW 3\n{late}"));
    let assignment = Assignment::load(path.to_str().unwrap()).unwrap();
    let roster = roster.map(|bytes| Roster::read(&desk.write("roster.csv", bytes)).unwrap());
    let mut class = desk.class(&["c"]);
    let enrolment = roster.as_ref().map(|roster| roster.enrol(&mut class)).unwrap_or_default();
    let outcomes: Vec<_> = class.submissions.iter().map(|one| outcome(&assignment, one)).collect();
    let results: Vec<_> = class.submissions.iter().zip(&outcomes).collect();
    let text = String::from_utf8(gradebook(&assignment, &results, roster.as_ref())).unwrap();
    let lines = text.strip_prefix('\u{feff}').unwrap().split_terminator("\r\n");
    (enrolment, lines.map(str::to_owned).collect())
}

fn outcome(assignment: &Assignment, one: &Submission) -> Outcome {
    let full = assignment.max_score();
    let (status, score) = match one.content {
        Content::File if one.name() == "fault.ml" => (Status::GraderError, None),
        Content::File => {
            (Status::Passed, Some(assignment.penalty(one).map_or(full, |late| late.apply(full))))
        }
        _ => (Status::Missing, Some(Points::default())),
    };
    Outcome {
        student: one.student.clone(),
        file: String::new(),
        status,
        score,
        max_score: full,
        tests_run: 0,
        groups: Vec::new(),
        findings: Vec::new(),
        message: None,
        warnings: Vec::new(),
    }
}

#[test]
fn canvas_gets_its_own_rows_back() {
    let roster = "Student,ID,SIS User ID,SIS Login ID,Section,HW 2 (70),HW 3 (71),Current Score
,,,,,Manual Posting,Manual Posting,
    Points Possible,,,,,10.00,50.00,(read only)
\"Name, Same\",2,002,s2,A,9,,90
\"Name, Same\",1,001,s1,A,8,,80
\"Fault, Our\",3,003,s3,A,7,,70
\"Away, Stayed\",4,004,s4,A,6,,60
\"Student, Test\",5,,f00,A,,,";
    let files = [
        "namesame_1_10_a.ml",
        "namesame_LATE_2_11_a.ml",
        "faultour_3_12_fault.ml",
        "awaystayed_9_13_a.ml",
    ];
    let (enrolment, lines) = grade(Some(roster.as_bytes()), &files);
    assert_eq!([enrolment.missing, enrolment.unknown], [["Away, Stayed"], ["awaystayed"]]);
    let expected = "Student,ID,SIS User ID,SIS Login ID,Section,HW 3 (71)
,,,,,Manual Posting
    Points Possible,,,,,50.00
\"Name, Same\",2,002,s2,A,45
\"Name, Same\",1,001,s1,A,50
\"Fault, Our\",3,003,s3,A,
\"Away, Stayed\",4,004,s4,A,
\"Student, Test\",5,,f00,A,";
    assert_eq!(lines.join("\n"), expected);
}

#[test]
fn a_moodle_worksheet_matches_by_number_and_gives_the_time() {
    let roster = "Identifier,Full name,Group,Status,Grade,Last modified (submission)
Participant 11,Same Name,,Submitted,,\"Tuesday, 3 March 2026, 1:00 AM\"
Participant 12,Same Name,,No submission,,-
Participant 13,First Member,Team A,Submitted,,-
Participant 14,Second Member,Team A,Submitted,,-";
    // The group's number happens to be that of a student outside it.
    let files = ["Same Name_11_assignsubmission_file/a.ml", "Team A_12_assignsubmission_file/a.ml"];
    let (enrolment, lines) = grade(Some(roster.as_bytes()), &files);
    let grades: Vec<_> = lines.iter().map(|line| line.split(',').nth(4).unwrap()).collect();
    assert_eq!(grades, ["Grade", "80", "0", "100", "100"]);
    assert_eq!(enrolment.missing, ["Same Name (Participant 12)"]);

    let blind = b"Identifier,Status,Grade\nParticipant 7,Submitted - 2 hours late,";
    let (_, lines) = grade(Some(blind), &["Participant_7_assignsubmission_file_a.ml"]);
    assert_eq!(lines[1], "Participant 7,Submitted - 2 hours late,90");
}

#[test]
fn namesakes_are_never_guessed() {
    let roster = "성,이름,ID 번호,합계\n동,명,1,5\n동,명,2,5\n유,일,3,5\n결,석,11,5";
    let files = ["동 명_1_assignsubmission_file/a.ml", "일 유_11_assignsubmission_file/a.ml"];
    let (enrolment, lines) = grade(Some(roster.as_bytes()), &files);
    assert_eq!(enrolment.unknown, ["동 명"]);
    let expected = [
        "성,이름,ID 번호,score,max_score,status,late_percent",
        "동,명,1,,100,missing,",
        "동,명,2,,100,missing,",
        "유,일,3,100,100,passed,",
        "결,석,11,0,100,missing,",
        "동 명,,,100,100,passed,",
    ];
    assert_eq!(lines, expected);
    // Nor which of two submissions is the one student's.
    let files =
        ["Same Name_1_assignsubmission_file/a.ml", "Same Name_2_assignsubmission_file/a.ml"];
    assert_eq!(grade(Some(b"name\nSame Name"), &files).0.unknown.len(), 2);
}

#[test]
fn blackboard_matches_by_user_name() {
    let roster =
        "Last Name\tFirst Name\tUsername\tLast Access\tHW 3 [Total Pts: 100 Score] |9\tExtension
A\tB\ts_1\tx\t\t1\nC\tD\ts_2\tx\t\t";
    let utf16: Vec<_> =
        format!("\u{feff}{roster}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let files = ["s_1", "s_2"].map(|user| format!("HW_{user}_attempt_2026-03-02-10-00-00_a.ml"));
    let (_, lines) = grade(Some(&utf16), &[&files[0], &files[1]]);
    let header = "Last Name,First Name,Username,HW 3 [Total Pts: 100 Score] |9";
    assert_eq!(lines, [header, "A,B,s_1,100", "C,D,s_2,90"]);
}

#[test]
fn ids_count_before_names() {
    let roster = "id,name,extension\n0026001,By Id,\n2026-002,By Part,\n26003,By Name,\n26004,Other Id,\n26005,Let Off,excused";
    let files = ["26001.ml", "hw3_2026002_By Name.ml", "hw3_name by.ml", "99999_Other Id.ml"];
    let (enrolment, lines) = grade(Some(roster.as_bytes()), &files);
    let scores: Vec<_> = lines.iter().map(|line| line.split(',').nth(2).unwrap()).collect();
    assert_eq!(scores, ["score", "100", "100", "100", "0", "", "100"]);
    assert_eq!(enrolment.unknown, ["99999_Other Id"]);
}

/// The score in each row of a list with two columns.
fn scores(roster: &str, files: &[&str]) -> Vec<String> {
    let (_, lines) = grade(Some(roster.as_bytes()), files);
    let rows = lines.iter().skip(1).take(roster.lines().count() - 1);
    rows.map(|line| line.split(',').nth(2).unwrap().to_owned()).collect()
}

#[test]
fn a_groups_number_is_not_taken_for_an_id() {
    let roster = "id,group\n1,1\n2,1\n3,2\n4,2\n5,77";
    assert_eq!(scores(roster, &["1.ml", "2/fault.ml"]), ["", "", "", "", "0"]);
    // One file that can only be a group's, or only a student's, tells how the class is named.
    assert_eq!(scores(roster, &["1.ml", "2/fault.ml", "77.ml"]), ["100", "100", "", "", "100"]);
    assert_eq!(scores(roster, &["1.ml", "2/fault.ml", "3.ml"]), ["100", "", "100", "", "0"]);
    // A submission that matches nothing may be that of any group.
    assert_eq!(scores(roster, &["reds.ml"]), ["", "", "", "", ""]);
    assert_eq!(scores("id,name\n1,A", &["1_45_assignsubmission_file/a.ml"]), [""]);
    assert_eq!(scores(roster, &["group 1.ml", "2조.ml"]), ["100", "100", "100", "100", "0"]);
}

#[test]
fn groups_are_matched_as_ids_are() {
    let roster = "id,group\na,429\nb,Team 07\nc,1-1\nd,11\ne,58.0";
    let files = ["0429.ml", "team7.ml", "11.ml", "58.ml"];
    assert_eq!(scores(roster, &files), ["100", "100", "0", "100", "100"]);
}

#[test]
fn of_two_submissions_for_one_row_neither_counts() {
    let roster = "id,name\n20260001,Student A\nb2,Student B";
    for second in ["20260001 (1).ml", "hw3_20260001.ml", "Student A.ml", "20260001.n"] {
        assert_eq!(scores(roster, &["20260001.ml", second]), ["", "0"], "{second}");
    }
    assert_eq!(scores(roster, &["b2.ml", "b2 (1).ml"]), ["0", ""]);
    assert_eq!(scores("id,group\na,Red\nb,Red", &["red.ml", "Red (1).ml"]), ["", ""]);
    // A name that two students share takes nothing from the one who gave an id.
    assert_eq!(scores("id,name\n1,Twin\n2,Twin", &["1.ml", "twin.ml"]), ["100", ""]);
}

#[test]
fn github_classroom_gives_the_time() {
    let roster = "github_username,roster_identifier,submission_timestamp,points_awarded
early,1,2026-03-01 14:59:30 UTC,0\ntardy,2,2026-03-01 15:00:00 UTC,0\nabsent,3,,0";
    assert_eq!(scores(roster, &["early/a.ml", "tardy/a.ml"]), ["100", "90", "0"]);
}

#[test]
fn every_way_of_saving_gives_the_same_grades() {
    let plain = "학번,이름\n007,출석\n008,결석\n";
    let forms = [
        plain.as_bytes().to_vec(),
        format!("{plain}---,---\n합계,").into_bytes(),
        format!("\u{feff}{}", plain.replace('\n', "\r\n")).into_bytes(),
        encoding_rs::EUC_KR.encode(plain).0.into_owned(),
        plain.replace(',', "\t").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        format!("sep=;\n{}", plain.replace(',', ";")).into_bytes(),
        "명단, 1학기\n\n\"학번\", \"이름\"\n,\n=\"007\", 출석 ,\n'008,결석\n학번,이름\n008,결석"
            .into(),
    ];
    for form in forms {
        let (enrolment, lines) = grade(Some(&form), &["7.ml"]);
        assert_eq!(lines[1..], ["007,출석,100,100,passed,", "008,결석,0,100,missing,"]);
        assert_eq!(enrolment.missing, ["008"]);
    }
    assert_eq!(grade(Some(b"name\nN\xfa\xf1ez"), &["núñez.ml"]).1[1], "Núñez,100,100,passed,");
    assert_eq!(grade(Some(b"name\nM\xfcller"), &["müller.ml"]).1[1], "Müller,100,100,passed,");
}

#[test]
fn a_roster_in_doubt_is_refused_at_its_line() {
    let faults = [
        ("1,A\n2,B", "no column of names or ids", ""),
        ("PK\x03\x04", "a workbook", ""),
        ("id,name\n", "lists no student", "id,name"),
        ("id,name\n\n1,Comma, Unquoted", "more cells", "1,Comma, Unquoted"),
        ("id,name\n1,\"Open\n2,B", "several lines", "1,\"Open"),
        ("id,name\n2.03E+09,A", "rounded", "2.03E+09,A"),
        ("id,submitted\n1,03/01/2026", "not a date", "1,03/01/2026"),
        ("id,extension\n1,2\n2,-3", "number of days", "2,-3"),
    ];
    for (text, words, line) in faults {
        let refusal = Roster::read(&Desk::new().write("roster.csv", text)).unwrap_err();
        assert!(refusal.diagnostic.message.contains(words), "{refusal:?}");
        let place = refusal.source.as_ref().map(|all| all.slice(refusal.diagnostic.labels[0].span));
        assert_eq!(place.unwrap_or_default(), line);
    }
}

#[test]
fn no_name_becomes_a_formula_or_a_control() {
    let (_, lines) = grade(None, &["=1+1.ml", " @a;-1.ml", "a\x1b[2J\n,b.ml", "fault.ml"]);
    let expected = [
        "student,score,max_score,status,late_percent",
        "' @a;'-1,100,100,passed,",
        "'=1+1,100,100,passed,",
        "\"a\\u{1b}[2J ,b\",100,100,passed,",
        "fault,,100,grader-error,",
    ];
    assert_eq!(lines, expected);
}
