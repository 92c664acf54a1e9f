//! The course: that each lesson is true, and `plkit tutorial` as a learner meets it.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};

use plkit_harness::{Trial, ocaml_test, test};
use plkit_tutorial::{Block, Command, Format, Job, Lesson, Reply, Toolkit, exercise, lessons};
use serde_json::{Value, json};

use crate::{Desk, shipped};

pub(crate) fn tests() -> Vec<Trial> {
    let mut tests = vec![
        test("tutorial::a_learner_stops_and_comes_back", a_learner_stops_and_comes_back),
        test("tutorial::a_file_is_checked_at_each_save", a_file_is_checked_at_each_save),
        test("tutorial::stored_progress_opens_whole", stored_progress_opens_whole),
        test("tutorial::what_cannot_be_used_is_refused", what_cannot_be_used_is_refused),
        test("tutorial::other_answers_are_judged_rightly", other_answers_are_judged_rightly),
        test("tutorial::a_missing_case_is_the_one_named", a_missing_case_is_the_one_named),
        ocaml_test("tutorial::an_interpreter_in_ocaml", an_interpreter_in_ocaml),
    ];
    let each = |lesson: &'static Lesson| {
        test(format!("tutorial::lesson_{}", lesson.id), || is_true(lesson))
    };
    tests.extend(lessons().iter().map(each));
    tests
}

/// The binary, with fewer generated tests than a learner gets.
impl Toolkit for Desk {
    fn perform(&self, job: &Job, format: Format) -> Reply {
        let mut line = match (job.command, job.language.as_str()) {
            (Command::Check, id) => {
                let file = if id == "sign-analysis" { "program.rab" } else { "program.n" };
                self.write(file, &job.source);
                format!("check {id} {file} --tests 100")
            }
            _ => {
                self.write("program", &job.source);
                job.command_line().replacen("plkit", "", 1) + " program"
            }
        };
        if let Some((language, text)) = &job.program {
            self.write(&format!("analysed.{language}"), text);
            line += &format!(" --program analysed.{language}");
        }
        if job.command == Command::Run && job.language != "rabbit" {
            line += " --max-steps 200000";
        }
        line += if format == Format::Json { " --format json" } else { "" };
        let (status, output, errors) = self.fed(&line, &job.input);
        Reply { status: status as u8, output, errors }
    }
}

impl Desk {
    fn start(&self, line: &str) -> Child {
        let mut command = self.command(line);
        command.env("PLKIT_HOME", self.path("home"));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    fn fed(&self, line: &str, input: &str) -> (i32, String, String) {
        let mut child = self.start(line);
        // A command need not read its input.
        drop(child.stdin.take().unwrap().write_all(input.as_bytes()));
        let ended = child.wait_with_output().unwrap();
        let [output, errors] =
            [ended.stdout, ended.stderr].map(|it| String::from_utf8(it).unwrap());
        (ended.status.code().unwrap(), output, errors)
    }

    /// What a sitting prints, which must hold these texts in this order.
    #[track_caller]
    fn sit(&self, arguments: &str, input: &str, wanted: &[&str]) -> String {
        let (status, output, errors) = self.fed(&format!("tutorial {arguments}"), input);
        assert_eq!((status, errors.as_str()), (0, ""));
        wanted.iter().fold(output.as_str(), |rest, text| {
            rest.split_once(text).unwrap_or_else(|| panic!("no {text:?} in\n{output}")).1
        });
        output
    }

    fn done(&self) -> Value {
        let bytes = fs::read(self.path("home/progress.json")).unwrap();
        serde_json::from_slice::<Value>(&bytes).unwrap()["done"].take()
    }
}

fn is_true(lesson: &Lesson) {
    let desk = Desk::new();
    for block in &lesson.blocks {
        if let Block::Prose { text } = block {
            let too_long =
                text.plain(80).lines().map(str::to_owned).find(|it| it.chars().count() > 80);
            assert_eq!(too_long, None);
        }
        let Block::Example { job, fails } = block else { continue };
        let Reply { status, output, errors } = desk.perform(job, Format::Text);
        let is_as_told = match fails {
            true => [1, 4, 5].contains(&status),
            false => status == 0 && errors.is_empty() && !output.is_empty(),
        };
        assert!(is_as_told, "{}\n{output}{errors}", job.source);
    }
    for exercise in lesson.exercises() {
        let id = &exercise.id;
        let solved = exercise.judge(&exercise.solution(&desk), &desk);
        assert!(solved.passed, "{id}: {}", solved.message);
        if exercise.shown.is_none() {
            // A starter is wrong, but it can be run.
            let begun = exercise.judge(&exercise.starter, &desk);
            let is_run = begun.message.starts_with("Not yet") || begun.message.contains("tests");
            assert!(!begun.passed && is_run, "{id}: {}", begun.message);
        }
        for (answer, why) in exercise.mistakes(&desk) {
            let verdict = exercise.judge(&answer, &desk);
            assert!(
                !verdict.passed && verdict.message.ends_with(why),
                "{id}, {answer}: {verdict:?}"
            );
        }
    }
}

fn other_answers_are_judged_rightly() {
    let desk = Desk::new();
    for (id, answer, is_right) in [
        ("int-value", " 11 ", true),
        ("int-value", "20 - 6 - 7 / 2", false),
        ("int-tree", "10", false),
        ("int-stuck", "1 +", false),
        ("let-free", "Run-time error", true),
        ("let-equal", "true", false),
        ("proc-twice", "fun g fun y (g (g y)) (* renamed *)", true),
        ("proc-twice", "fun f fun x 7", false),
        ("proc-scopes", "x", false),
        ("unify-infer", "(int->'q)->('q->'z)->'z", true),
        ("unify-infer", "(int -> 'a) -> ('a -> 'a) -> 'a", false),
        ("lambda-capture", "λq.(y q)", true),
        ("lambda-capture", r"(\x.\y.x y) y", false),
    ] {
        let verdict = exercise(id).unwrap().judge(answer, &desk);
        assert_eq!(verdict.passed, is_right, "{id}, {answer}: {}", verdict.message);
    }
}

fn a_missing_case_is_the_one_named() {
    let exercise = exercise("first-eval").unwrap();
    let report = exercise.judge(&exercise.starter, &Desk::new()).message;
    let is_named = ["E-MINUS", "E-MULT", "E-DIV"].iter().all(|rule| report.contains(rule));
    assert!(is_named && !report.contains("E-NUM"), "{report}");
}

fn a_learner_stops_and_comes_back() {
    let desk = Desk::new();
    let said =
        ["Lesson 1 of", "\n12\n", "✗ Not quite. You took the second", "Hint 1", "✓", "Exercise 2"];
    desk.sit("", "17\nhint\n11\n", &said);
    let said = ["Exercise 2", "Exercise 3", "expected: error", "✓", "Exercise 4"];
    let output = desk.sit("", "skip\n\n5 / 0\nquit\n1 + 2 + 3 + 4\n", &said);
    assert!(!output.contains("Exercise 1"), "{output}");
    assert_eq!(desk.done(), json!(["int-value", "int-stuck"]));
    desk.sit("--list", "", &[">  1  int", "2/4"]);
    desk.sit("1", "", &["Exercise 1", "(solved)", "Type your answer"]);
}

fn a_file_is_checked_at_each_save() {
    let desk = Desk::new();
    let file = "plkit-tutorial/int-tree.int";
    desk.write(file, "(* mine *) 10");
    let mut child = desk.start("tutorial int-tree");
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let mut wait_for = |text: &str| assert!(lines.any(|line| line.contains(text)), "{text}");
    wait_for("as you left it");
    assert_eq!(fs::read_to_string(desk.path(file)).unwrap(), "(* mine *) 10");
    desk.write(file, "1 + * 2");
    wait_for(&format!("{file}:1:"));
    desk.write(file, "2 * 3 + 8 / 2");
    wait_for("Lesson 2 of");
    drop(child.stdin.take());
    assert!(lines.last().unwrap().contains("goes on") && child.wait().unwrap().success());
    assert_eq!(desk.done(), json!(["int-tree"]));
}

fn an_interpreter_in_ocaml() {
    let desk = Desk::new();
    let arguments = "first-eval --in ocaml --dir mine";
    desk.sit(arguments, "", &["mine/first-eval/int.ml", "mine/first-eval/handout.md"]);
    let starter = fs::read_to_string(desk.path("mine/first-eval/int.ml")).unwrap();
    assert!(
        starter == shipped("assignments/int/starter.ml")
            && desk.path("mine/first-eval/handout.md").exists()
    );
    desk.write("mine/first-eval/int.ml", shipped("tests/solutions/int/direct.ml"));
    desk.sit(arguments, "\n", &["✓", "100/100"]);
    assert_eq!(desk.done(), json!(["first-eval"]));
}

fn stored_progress_opens_whole() {
    let desk = Desk::new();
    desk.write("home/progress.json", shipped("tests/formats/progress-1.json"));
    let course: Value = serde_json::from_str(&desk.sit("--format json", "", &[])).unwrap();
    let done =
        course["lessons"][0]["exercises"].as_array().unwrap().iter().map(|it| it["done"].clone());
    assert_eq!(Value::from_iter(done), json!([true, true, false, false]));
    assert_eq!(course["next"], "int-stuck");
    desk.sit("", "1 / 0\n", &["✓"]);
    assert_eq!(desk.done(), json!(["int-value", "of-a-later-version", "int-count", "int-stuck"]));
}

fn what_cannot_be_used_is_refused() {
    let desk = Desk::new();
    let refuses = |arguments: &str, words: &str| {
        let (status, _, errors) = desk.fed(&format!("tutorial {arguments}"), "11\n");
        assert!(status == 2 && errors.contains(words), "{errors}");
    };
    refuses("99", "no lesson `99`");
    desk.write("file", "");
    refuses("int-tree --dir file", "`--dir`");
    for (text, words) in
        [("{\"format\": 1, \"done\": [", "damaged"), ("{\"format\": 2}", "format 2")]
    {
        desk.write("home/progress.json", text);
        refuses("", words);
        assert_eq!(fs::read_to_string(desk.path("home/progress.json")).unwrap(), text);
    }
}
