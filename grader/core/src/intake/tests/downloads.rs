//! The naming schemes of the course systems.

use super::*;

/// Asserts who is found among the files, zipped or not and wrapped or not. Gives the last class.
#[track_caller]
fn download(files: &[&str], expected: &[&str]) -> (Desk, Class) {
    let under = |folder| files.iter().map(|file| format!("{folder}{file}")).collect::<Vec<_>>();
    let desk = Desk::with(&[under("plain/"), under("wrapped/hw 3/")].concat());
    desk.write("wrapped.zip", zip_of(&under("hw 3/")));
    desk.write(
        "windows.zip",
        zip_of(&under("a/b/").iter().map(|name| name.replace('/', "\\")).collect::<Vec<_>>()),
    );
    desk.write("plain.zip", zip_of(files));
    for form in ["plain", "wrapped", "wrapped.zip", "windows.zip", "plain.zip"] {
        assert_eq!(names(&desk.class(&[form])), expected, "{form}");
    }
    let class = desk.class(&["plain.zip"]);
    (desk, class)
}

#[test]
fn moodle() {
    let files = [
        "Folder Form_11_assignsubmission_file/a.ml",
        "Folder Form_11_assignsubmission_onlinetext/onlinetext.html",
        "Flat Form_12_assignsubmission_file_my_a.ml",
        "Trailing Mark_13_assignsubmission_file_/src/a.ml",
        "Participant_14_assignsubmission_file/a.ml",
        "Default group_assignsubmission_file/a.ml",
        "20261234_Own Prefix_15_assignsubmission_file/a.ml",
        "Text Only_16_assignsubmission_onlinetext_onlinetext.html",
        "Same Name_17_assignsubmission_file/a.ml",
        "Same Name_18_assignsubmission_file/b.ml",
        "__MACOSX/Folder Form_11_assignsubmission_file/._a.ml",
        "index.html",
    ];
    let expected = [
        "20261234_Own Prefix: a.ml",
        "Default group: a.ml",
        "Flat Form: my_a.ml",
        "Folder Form: a.ml",
        "Participant_14: a.ml",
        "Same Name_17: a.ml",
        "Same Name_18: b.ml",
        "Text Only: ?",
        "Trailing Mark: a.ml",
    ];
    let (_desk, class) = download(&files, &expected);
    assert_eq!(contents(&class.submissions[2]), files[2]);
    assert_missing(&class.submissions[7], "handed in is onlinetext.html");
    assert!(matches!(&class.ignored[..], [only] if only.ends_with("plain.zip/index.html")));
}

#[test]
fn canvas() {
    let files = [
        "ontime_1_10_1_2_a.ml",
        "overdue_LATE_2_11_a.ml",
        "anon_a1B2c_12_a.ml",
        "LATE_anon_99999_13_a.ml",
        "linked_3_link.html",
        "report_4_14_report.pdf",
        "한글_5_15_과제.ml",
        "same_6_16_a.ml",
        "same_7_17_b.ml",
    ];
    let expected = [
        "anon_99999: a.ml",
        "anon_a1B2c: a.ml",
        "linked: ?",
        "ontime: 1_2_a.ml",
        "overdue: a.ml",
        "report: ?",
        "same_6: a.ml",
        "same_7: b.ml",
        "한글: 과제.ml",
    ];
    let (_desk, class) = download(&files, &expected);
    let late = class.submissions.iter().filter(|one| one.timing.is_marked);
    assert_eq!(late.map(Submission::student).collect::<Vec<_>>(), ["anon_99999", "overdue"]);
    assert_missing(&class.submissions[5], "handed in is report.pdf");
}

#[test]
fn a_canvas_groups_name_keeps_its_numbers() {
    let files = [
        "team_1_101_900_a.ml",
        "team_2_LATE_102_901_a.ml",
        "team_3_1_103_902_a.ml",
        "team_4_red_104_903_a.ml",
        "alone_105_904_20261234_a.ml",
    ];
    let expected = [
        "alone: 20261234_a.ml",
        "team_1: a.ml",
        "team_2: a.ml",
        "team_3_1: a.ml",
        "team_4_red: a.ml",
    ];
    assert!(download(&files, &expected).1.submissions[2].timing.is_marked);
}

#[test]
fn canvas_counts_the_last_upload_of_a_file() {
    let files = [
        "again_1_99_a.ml",
        "again_1_100_a-1.ml",
        "exercises_2_20_ex-1.ml",
        "exercises_2_21_ex-2.ml",
        "helper_3_30_fun-2.ml",
        "helper_3_31_tests.ml",
        "later_4_40_first.ml",
        "later_LATE_4_41_second.ml",
    ];
    let expected = ["again: a-1.ml", "exercises: ?", "helper: fun-2.ml", "later: second.ml"];
    let (_desk, class) = download(&files, &expected);
    assert_eq!(
        class.submissions[0].remarks(),
        ["The last attempt counts, and not a.ml (upload 99)."]
    );
    assert_missing(&class.submissions[1], "ex-1.ml, ex-2.ml");
}

#[test]
fn blackboard_counts_the_last_attempt() {
    let files = [
        "HW_3_two_tries_attempt_2026-03-01-23-59-07_old.ml",
        "HW_3_two_tries_attempt_2026-03-01-23-59-07.txt",
        "HW_3_two_tries_attempt_2026-03-02-08-00-00_new_one.ml",
        "HW_3_two_tries_attempt_2026-03-02-08-00-00.txt",
        "HW_3_20261234_시도_2026-03-01-10-00-00_a.ml",
        "HW_3_receipt_attempt_2026-03-01-10-00-00.txt",
    ];
    let (_desk, class) =
        download(&files, &["20261234: a.ml", "receipt: ?", "two_tries: new_one.ml"]);
    let remark = "Of 2 attempts the last counts, that of 2026-03-02 08:00:00.";
    assert_eq!(class.submissions[2].remarks(), [remark]);
    assert!(class.ignored.is_empty());
}

#[test]
fn a_receipt_tells_the_user_from_the_title_and_is_no_solution() {
    let desk = Desk::with(&["c/HW_3_s_1_attempt_2026-03-01-10-00-00_a.py"]);
    desk.write("c/HW_3_s_1_attempt_2026-03-01-10-00-00.txt", "이름: Some Name (s_1)\r\n");
    let class = Class::find_among(&[desk.0.path().join("c")], "fun.ml", &[]).unwrap();
    assert_eq!(names(&class), ["s_1: a.py"]);
}

#[test]
fn github_classroom() {
    let students = |folders: [&str; 2]| {
        let desk = Desk::with(&folders.map(|folder| format!("hw-3-submissions/{folder}/fun.ml")));
        assert_eq!(names(&desk.class(&["."])), names(&desk.class(&["hw-3-submissions"])));
        names(&desk.class(&["."]))
    };
    assert_eq!(students(["hw-3-a-b", "hw-3-a-c"]), ["a-b: fun.ml", "a-c: fun.ml"]);
    assert_eq!(students(["own-prefix-a", "own-prefix-b-c"]), ["a: fun.ml", "b-c: fun.ml"]);
    let files = ["hw-submissions/2026-1/fun.ml", "hw-submissions/2026-2/fun.ml"];
    let class = Desk::with(&files).class(&["hw-submissions"]);
    assert_eq!(names(&class), ["2026-1: fun.ml", "2026-2: fun.ml"]);
}

#[test]
fn a_download_beside_its_unpacked_files_counts_once() {
    let files = ["first_1_10_a.ml", "second_2_11_a.ml"];
    let desk = Desk::with(&files);
    desk.write("submissions.zip", zip_of(&files));
    for arguments in [&["."][..], &files, &["submissions.zip", "./submissions.zip"]] {
        assert_eq!(names(&desk.class(arguments)), ["first: a.ml", "second: a.ml"]);
    }
}
