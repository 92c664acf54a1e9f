//! The result of grading one submission. Its fields are the keys of the JSON output.

use plkit_base::counted;
use serde::{Deserialize, Serialize};

use crate::Points;

/// How a submission fared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// Every test passed.
    Passed,
    /// Some test did not.
    Failed,
    /// The compiler refused it, or it does not offer the interface.
    DoesNotCompile,
    /// There is no file, or it is unclear which one is meant.
    Missing,
    /// We could not grade it. It has no score, rather than 0.
    GraderError,
}

/// One student's result.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outcome {
    /// The student's name.
    pub student: String,
    /// The file that was graded, or the folder in which none was found.
    pub file: String,
    /// How it fared.
    pub status: Status,
    /// The points earned; `None` after a grader error.
    #[serde(deserialize_with = "Points::earned_if_any")]
    pub score: Option<Points>,
    /// The points to be had.
    #[serde(deserialize_with = "Points::earned")]
    pub max_score: Points,
    /// How many tests it answered, rightly or not.
    pub tests_run: usize,
    /// The score of each group; empty if no test was run.
    pub groups: Vec<GroupScore>,
    /// One for each distinct fault.
    pub findings: Vec<Finding>,
    /// Why it could not be tested, or scores 0 whatever its groups say.
    pub message: Option<String>,
    /// Remarks that cost no points.
    pub warnings: Vec<String>,
}

/// How one group of tests went.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct GroupScore {
    /// The group's name.
    pub name: String,
    /// The points earned.
    #[serde(deserialize_with = "Points::earned")]
    pub score: Points,
    /// The points to be had.
    pub max_score: Points,
    /// Tests with the right answer.
    pub passed: usize,
    /// Tests with a wrong answer, or none.
    pub failed: usize,
    /// Tests not run, since the submission had used up its time.
    pub skipped: usize,
    /// Whether students may not see its tests.
    pub hidden: bool,
}

/// One fault, shown by a small test.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Finding {
    /// The group in which it was found.
    pub group: String,
    /// The other groups in which it makes tests fail.
    pub also_in: Vec<String>,
    /// The test in concrete syntax.
    pub input: String,
    /// The test as an expression of the submission's language.
    pub literal: String,
    /// The call of the submission on it, after any calls that must come first, as one expression.
    pub call: String,
    /// The number of nodes in the test.
    pub size: usize,
    /// The right answer.
    pub expected: String,
    /// The submission's answer.
    pub got: String,
    /// The id of the known mistake that predicts the submission's answers.
    pub mistake: Option<String>,
    /// The misconception, or else as much as the failures show about the cause.
    pub explanation: String,
    /// A shell command that shows why the right answer is right.
    pub see: Option<String>,
}

impl Status {
    /// The status in words.
    pub fn words(self) -> &'static str {
        match self {
            Status::Passed => "passed",
            Status::Failed => "failed",
            Status::DoesNotCompile => "does not compile",
            Status::Missing => "missing",
            Status::GraderError => "grader error",
        }
    }
}

impl GroupScore {
    /// Whether every one of its tests passed.
    pub fn is_passed(&self) -> bool {
        self.failed + self.skipped == 0
    }
}

impl Outcome {
    /// Why a group failed, for one that has no finding of its own to show.
    pub fn remark_on(&self, group: &GroupScore) -> String {
        let earlier = self.groups.iter().take_while(|earlier| earlier.name != group.name);
        let shows_cause = |earlier: &&GroupScore| {
            self.findings_of(earlier).any(|finding| finding.also_in.contains(&group.name))
        };
        let others: Vec<&str> = earlier.filter(shows_cause).map(|it| it.name.as_str()).collect();
        if group.hidden {
            "The tests of this group are hidden.".to_owned()
        } else if !others.is_empty() {
            format!("Fix what is shown under {} first.", others.join(", "))
        } else if group.failed == 0 {
            format!("{} did not run, because the time was used up.", counted(group.skipped, "test"))
        } else {
            format!("{} failed.", counted(group.failed, "test"))
        }
    }

    /// The findings of one group.
    pub fn findings_of<'a>(&'a self, group: &'a GroupScore) -> impl Iterator<Item = &'a Finding> {
        self.findings.iter().filter(|finding| finding.group == group.name)
    }

    /// What the student may see: the hidden groups keep their scores but lose their findings.
    pub fn for_student(mut self) -> Outcome {
        let is_hidden =
            |name: &str| self.groups.iter().any(|group| group.hidden && group.name == name);
        self.findings.retain(|finding| !is_hidden(&finding.group));
        self
    }
}
