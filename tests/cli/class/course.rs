//! A course with one assignment, `HW3`, that is graded with a roster.

use crate::Desk;

/// A file whose name holds `wrong` earns 0, and any other 100. The grader fails on one in OCaml.
pub(super) struct Course(pub(super) Desk);

/// What a run wrote and said.
pub(super) struct Run {
    pub(super) grades: String,
    /// Standard output, with each run of white space as one blank.
    said: String,
}

impl Course {
    pub(super) fn new(roster: &str, files: &[&str]) -> Course {
        let desk = Desk::new();
        let late = "late: {due: 2026-03-01 23:59 +09:00, percent_per_day: 10}";
        desk.write("hw.yaml", format!("format: 1\nextend: range\ntitle: HW3\ntests: 20\n{late}"));
        desk.write("roster.csv", roster);
        for file in files {
            let test = if file.contains("wrong") { ">=" } else { ">" };
            let solution =
                format!("fun range n m = if n {test} m then [] else n :: range (n + 1) m");
            desk.write(&format!("class/{file}"), solution);
        }
        Course(desk)
    }

    #[track_caller]
    pub(super) fn grade(&self, options: &str) -> Run {
        let line = format!("grade hw.yaml class --roster roster.csv --out out {options}");
        let output = self.0.command(&line).env("PATH", "").output().unwrap();
        assert!(output.status.success(), "{output:?}");
        let said = String::from_utf8(output.stdout).unwrap();
        Run {
            grades: std::fs::read_to_string(self.0.path("out/grades.csv")).unwrap(),
            said: Vec::from_iter(said.split_whitespace()).join(" "),
        }
    }
}

impl Run {
    #[track_caller]
    pub(super) fn says(&self, words: &str) -> &Run {
        assert!(self.said.contains(words), "{}", self.said);
        self
    }
}
