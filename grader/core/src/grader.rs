//! The pipeline for one submission, and for a class in parallel.

use std::collections::HashSet;
use std::io::ErrorKind;
use std::panic::{AssertUnwindSafe, catch_unwind};

use plkit_base::decode;
use plkit_runner::{Language, Prepared, Rejection, Runner, Toolchains};
use plkit_subject::{Exam, Verdict};
use plkit_term::GraderFault;
use rayon::iter::{IndexedParallelIterator, IntoParallelRefIterator, ParallelIterator};

use crate::intake::Content;
use crate::score::score;
use crate::{
    Assignment, Detail, Details, Example, Finding, Outcome, Points, Refusal, Status, Submission,
};

const STARTER: &str = "This is the starter file, unchanged, so it scores 0.";
const CONSTANT: &str = "It gives the same answer to every test, so it scores 0.";

const FROZEN: &str = "These tests are fixed. Without the model solution plkit cannot shrink a \
                      failure or reseed, so `--seed` and `--tests` change nothing.";

/// An assignment with its tests made, ready for any number of submissions.
pub struct Grader {
    assignment: Assignment,
    exam: Exam,
    /// The words of the starter file.
    starter: Option<String>,
}

/// Why a submission was not tested.
struct Untested(Status, String);

impl From<Rejection> for Untested {
    fn from(rejection: Rejection) -> Untested {
        match rejection {
            Rejection::DoesNotCompile(message) | Rejection::Mismatch(message) => {
                Untested(Status::DoesNotCompile, message)
            }
            Rejection::Fault(GraderFault(message)) => Untested(Status::GraderError, message),
        }
    }
}

impl Grader {
    /// Makes the assignment's tests.
    pub fn new(assignment: Assignment) -> Result<Grader, Refusal> {
        Grader::using(assignment, &Toolchains::default())
    }

    /// The same, with this runner for the assignment's reference.
    pub fn using(assignment: Assignment, runner: &dyn Runner) -> Result<Grader, Refusal> {
        let starter = assignment.starter().and_then(|bytes| words(&bytes));
        Ok(Grader { exam: assignment.exam(runner)?, assignment, starter })
    }

    /// The same grader, but it reports every failing test as it is.
    pub fn listing_all(mut self) -> Grader {
        self.assignment.settings.lists_all = true;
        self
    }

    /// A few visible tests with their answers, for a starter file.
    pub fn examples(&self) -> Vec<Example> {
        crate::examples::choose(&self.assignment, &self.exam)
    }

    /// The names and contents of the files that students may have: no reference, no hidden test.
    pub fn students_copy(&self) -> Vec<(String, Vec<u8>)> {
        let specification =
            crate::assignment::students_copy(&self.assignment, &self.exam.questions());
        let own = self
            .assignment
            .file
            .rsplit('.')
            .next()
            .filter(|_| self.assignment.program_language().is_some());
        let extensions = Language::ALL.iter().flat_map(|language| language.extensions()).copied();
        let starters =
            extensions.filter(|&known| Some(known) != own).chain(own).filter_map(|extension| {
                Some((format!("starter.{extension}"), self.assignment.starter_file(extension)?))
            });
        [("assignment.yaml".to_owned(), specification.into())]
            .into_iter()
            .chain(self.assignment.enclosures())
            .chain(starters)
            .collect()
    }

    /// Whether the students' copy lists the answer to every test, so that a table could pass them.
    pub fn publishes_every_answer(&self) -> bool {
        let questions = self.exam.questions();
        let visible = questions.iter().filter(|it| !self.assignment.groups[it.group].plan.hidden);
        let published: HashSet<_> =
            visible.filter(|it| it.answer.is_some()).map(|it| &it.call).collect();
        questions.iter().all(|question| published.contains(&question.call))
    }

    /// The assignment that it grades.
    pub fn assignment(&self) -> &Assignment {
        &self.assignment
    }

    /// Grades on the current rayon pool and tells `done` of each result as it is ready.
    /// The results are in the order of the submissions.
    pub fn grade_all(
        &self,
        runner: &dyn Runner,
        submissions: &[Submission],
        done: &(dyn Fn(&Outcome) + Sync),
    ) -> Vec<Outcome> {
        // One at a time, so that a few slow submissions do not queue up behind each other.
        let each = submissions.par_iter().with_max_len(1);
        each.map(|submission| self.grade(runner, submission)).inspect(done).collect()
    }

    /// Grades one submission. Whatever happens, even a bug of ours, there is a result.
    pub fn grade(&self, runner: &dyn Runner, submission: &Submission) -> Outcome {
        self.grade_in_detail(runner, submission).0
    }

    /// The same, with all that is known of its findings.
    pub fn grade_in_detail(
        &self,
        runner: &dyn Runner,
        submission: &Submission,
    ) -> (Outcome, Details) {
        let blank = Outcome {
            student: submission.student.clone(),
            file: submission.path.display().to_string(),
            status: Status::GraderError,
            score: None,
            max_score: self.assignment.max_score(),
            tests_run: 0,
            groups: Vec::new(),
            findings: Vec::new(),
            message: None,
            warnings: Vec::new(),
        };
        let attempt = || match &submission.content {
            Content::File => self.examine(runner, submission, blank.clone()),
            Content::Missing(why) => Err(Untested(Status::Missing, why.clone())),
            Content::Unreadable(why) => Err(Untested(Status::GraderError, why.clone())),
        };
        let Untested(status, message) = match catch_unwind(AssertUnwindSafe(attempt)) {
            Ok(Ok(graded)) => return graded,
            Ok(Err(untested)) => untested,
            Err(_) => Untested(Status::GraderError, "plkit failed by a bug of its own.".into()),
        };
        let score = (status != Status::GraderError).then(Points::default);
        (Outcome { status, score, message: Some(message), ..blank }, Details::default())
    }

    fn examine(
        &self,
        runner: &dyn Runner,
        submission: &Submission,
        blank: Outcome,
    ) -> Result<(Outcome, Details), Untested> {
        let bytes = submission.read().map_err(|error| {
            let is_theirs = error.kind() == ErrorKind::FileTooLarge;
            let status = if is_theirs { Status::DoesNotCompile } else { Status::GraderError };
            Untested(status, crate::unreadable(&submission.path, &error).message)
        })?;
        let name = submission.name();
        let Assignment { interface, limits, settings, .. } = &self.assignment;
        let mut prepared = runner.prepare(&name, &bytes, interface, limits)?;
        let Prepared { submission: candidate, literals, .. } = &mut prepared;
        let examined = self.exam.examine_with(candidate.as_mut(), literals, settings);
        let (mut verdict, more) = examined.map_err(Rejection::Fault)?;
        let (mut findings, mut details) = (Vec::new(), Details::default());
        for (finding, more) in verdict.findings.drain(..).zip(more) {
            let (finding, detail) = self.translate(finding, &more, &*prepared.submission);
            details.insert(&finding, detail);
            findings.push(finding);
        }
        let is_starter = self.starter.is_some() && words(&bytes) == self.starter;
        Ok((self.judge(verdict, prepared, is_starter, Outcome { findings, ..blank }), details))
    }

    /// A finding in the language and with the names of the submission.
    fn translate(
        &self,
        finding: plkit_subject::Finding,
        more: &plkit_subject::Details,
        submission: &dyn plkit_runner::Submission,
    ) -> (Finding, Detail) {
        let calls: Vec<_> = more.earlier.iter().chain([&finding.call]).collect();
        let spell = |name| {
            submission
                .spelling(name)
                .unwrap_or(self.assignment.interface.spelling(name).to_string())
        };
        let detail = Detail {
            construct: more.construct.map(spell),
            paste: submission.line_to_paste(&calls),
        };
        let name = |group: usize| self.assignment.groups[group].name.clone();
        let translated = Finding {
            group: name(finding.group),
            also_in: finding.also_in.iter().copied().map(name).collect(),
            literal: submission.literal(&finding.call),
            call: submission.sequence(&calls),
            see: finding.see.as_deref().and_then(command),
            input: finding.input,
            size: finding.size,
            expected: finding.expected,
            got: finding.got,
            mistake: finding.mistake,
            explanation: finding.explanation,
        };
        (translated, detail)
    }

    /// Completes an outcome that has only its findings so far.
    fn judge(
        &self,
        verdict: Verdict,
        prepared: Prepared,
        is_starter: bool,
        blank: Outcome,
    ) -> Outcome {
        let message = is_starter.then_some(STARTER).or(verdict.constant.then_some(CONSTANT));
        let tallies = self.assignment.groups.iter().zip(&verdict.groups);
        let mut groups: Vec<_> =
            tallies.map(|(group, &tally)| score(group, tally, message.is_none())).collect();
        let breaches = match message {
            None => {
                crate::rules::enforce(&self.assignment.groups, &*prepared.submission, &mut groups)
            }
            Some(_) => Vec::new(),
        };
        let score: Points = groups.iter().map(|group| group.score).sum();
        Outcome {
            status: if score == blank.max_score { Status::Passed } else { Status::Failed },
            score: Some(score),
            tests_run: groups.iter().map(|group| group.passed + group.failed).sum(),
            findings: [blank.findings, breaches].concat(),
            groups,
            message: message.map(str::to_owned),
            warnings: [prepared.warnings, verdict.warnings, self.remarks()].concat(),
            ..blank
        }
    }

    /// What a students' copy must say of itself.
    fn remarks(&self) -> Vec<String> {
        let Some(points) = self.assignment.withheld else { return Vec::new() };
        let hidden =
            format!("Hidden tests, which this copy lacks, are worth {points} more points.");
        let frozen = self.assignment.is_frozen().then(|| FROZEN.to_owned());
        frozen.into_iter().chain((points > 0.0).then_some(hidden)).collect()
    }
}

/// A file's text without the examples that `init` appends, and without the differences that
/// saving it on another system makes.
fn words(bytes: &[u8]) -> Option<String> {
    let words = decode(bytes).ok()?.split_whitespace().collect::<Vec<_>>().join(" ");
    let appended = words
        .rsplit_once(" (* Examples ")
        .filter(|(_, rest)| rest.find("*)") == rest.len().checked_sub(2));
    Some(appended.map_or(&words[..], |(code, _)| code).to_owned())
}

fn command(arguments: &[String]) -> Option<String> {
    Some(format!("plkit {}", shlex::try_join(arguments.iter().map(String::as_str)).ok()?))
}

#[cfg(test)]
mod tests {
    use plkit_runner::Limits;
    use plkit_term::Interface;

    use super::*;

    /// A runner that fails in the way that the file's name says.
    struct Failing;

    impl Runner for Failing {
        fn language(&self) -> &'static str {
            "OCaml"
        }

        fn prepare(
            &self,
            name: &str,
            _: &[u8],
            _: &Interface,
            _: &Limits,
        ) -> Result<Prepared, Rejection> {
            match name {
                "panics.ml" => panic!("a bug in the grader"),
                "faults.ml" => Err(GraderFault("the disk is full".into()).into()),
                _ => Err(Rejection::DoesNotCompile("Syntax error".into())),
            }
        }
    }

    #[test]
    fn our_failures_give_no_score_and_spare_the_others() {
        let folder = tempfile::tempdir().unwrap();
        let paths = ["panics.ml", "faults.ml", "broken.ml", "vanished.ml"]
            .map(|name| folder.path().join(name));
        paths[..3].iter().for_each(|path| std::fs::write(path, "").unwrap());
        let grader = Grader::new(Assignment::load("int").unwrap()).unwrap();
        let outcomes =
            grader.grade_all(&Failing, &paths.map(|path| Submission::file(&path)), &|_| ());
        let scores: Vec<_> =
            outcomes.iter().map(|outcome| (outcome.status, outcome.score)).collect();
        let (ours, theirs) =
            ((Status::GraderError, None), (Status::DoesNotCompile, Some(Points::default())));
        assert_eq!(scores, [ours, ours, theirs, ours]);
    }
}
