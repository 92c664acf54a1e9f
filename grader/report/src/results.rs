//! The results of a class. Their fields are the keys of `results.json`.

use std::collections::{BTreeSet, HashSet};

use plkit_grader::{Assignment, Detail, Details, Graded, Outcome, Points, Status, Submission};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::Value;

/// The version of `results.json`.
pub(crate) const FORMAT: u32 = 1;

/// All that is known of a class.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Results {
    format: u32,
    /// The assignment's id.
    pub assignment: String,
    /// The assignment's title.
    pub title: String,
    /// The seed of the generated tests.
    pub seed: u64,
    /// One for each student who has a result, ordered by name.
    pub results: Vec<Record>,
    /// The files that are nobody's submission.
    pub ignored: Vec<String>,
    /// The students whom another shard has yet to grade.
    pub pending: Vec<String>,
    /// The students on the roster for whom no submission was found.
    pub missing: Vec<String>,
    /// The students who are not on the roster.
    pub unknown: Vec<String>,
}

/// One student's result.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(remote = "Self")]
#[non_exhaustive]
pub struct Record {
    /// The verdict. Its score has any penalty taken off.
    #[serde(flatten)]
    pub outcome: Outcome,
    /// What else is known of its findings. In JSON these are further keys of each finding.
    #[serde(skip)]
    pub details: Details,
    /// The language that the file was run as.
    pub language: String,
    /// The compiler and its version, such as `OCaml 4.14.1`, if one outside plkit was used.
    pub compiler: Option<String>,
    /// The penalty, if the file was late.
    pub late: Option<Late>,
    /// What the sandbox could not enforce while it ran.
    pub sandbox_gaps: Vec<String>,
    /// Why there is no new result, if this is the result of an earlier run.
    pub stale: Option<String>,
    /// How long grading took. It is left out of JSON, which is then the same for the same class.
    #[serde(skip)]
    pub(crate) seconds: f64,
}

// `remote = "Self"` makes the derived code into plain functions, which these two build on.
impl Serialize for Record {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let keys = Record::serialize(self, serde_json::value::Serializer);
        let mut keys = keys.map_err(ser::Error::custom)?;
        let written = keys["findings"].as_array_mut().into_iter().flatten();
        for (written, finding) in written.zip(&self.outcome.findings) {
            if let (Value::Object(written), Value::Object(more)) =
                (written, serde_json::json!(self.details.of(finding)))
            {
                written.extend(more);
            }
        }
        keys.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Record {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Record, D::Error> {
        let keys = Value::deserialize(deserializer)?;
        let mut record = Record::deserialize(&keys).map_err(de::Error::custom)?;
        let details = Vec::<Detail>::deserialize(&keys["findings"]).map_err(de::Error::custom)?;
        for (finding, detail) in record.outcome.findings.iter().zip(details) {
            record.details.insert(finding, detail);
        }
        Ok(record)
    }
}

/// What being late cost.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Late {
    /// The share of the score that was taken off.
    pub percent: f64,
    /// The score that the tests gave.
    pub score_before: Option<f64>,
    /// How late it was, as a sentence.
    pub reason: String,
}

impl Results {
    /// The results of a class that has no students yet.
    pub fn new(assignment: &Assignment) -> Results {
        let (id, title) = (assignment.id.clone(), assignment.title.clone());
        Results {
            format: FORMAT,
            assignment: id,
            title,
            seed: assignment.seed(),
            ..Results::default()
        }
    }

    /// The text of `results.json`.
    pub fn json(&self) -> String {
        format!("{:#}\n", serde_json::json!(self))
    }

    /// Reads the text of `results.json`, or says how it is damaged or impossible.
    pub(crate) fn parse(bytes: &[u8]) -> Result<Results, String> {
        let keys: Value = serde_json::from_slice(bytes).map_err(|it| it.to_string())?;
        if let Some(key) =
            ["format", "assignment", "results"].iter().find(|&&key| keys[key].is_null())
        {
            return Err(format!("it has no `{key}`"));
        }
        let results: Results = serde_json::from_slice(bytes).map_err(|it| it.to_string())?;
        if results.format != FORMAT {
            return Err(format!("its format is {}", results.format));
        }
        let mut students = HashSet::new();
        for record in &results.results {
            let student = &record.outcome.student;
            record.verify().map_err(|cause| format!("for {student}, {cause}"))?;
            if !students.insert(student) {
                return Err(format!("it has two results for {student}"));
            }
        }
        Ok(results)
    }

    /// Notes a student whom another shard has yet to grade. An earlier result stands until then.
    pub fn await_shard(&mut self, student: &str, earlier: &Results) {
        self.pending.push(student.to_owned());
        let stale = Some("another shard has yet to grade it.".to_owned());
        self.results.extend(earlier.graded(student).map(|old| Record { stale, ..old.clone() }));
    }

    /// Where grading has failed through no fault of a student's, their earlier score stands.
    pub fn keep_scores_of(&mut self, earlier: &Results) {
        for record in
            self.results.iter_mut().filter(|record| record.outcome.status == Status::GraderError)
        {
            if let Some(old) =
                earlier.graded(&record.outcome.student).filter(|old| old.outcome.score.is_some())
            {
                *record = Record { stale: record.outcome.message.clone(), ..old.clone() };
            }
        }
    }

    /// The compilers that were used, each once.
    pub fn compilers(&self) -> Vec<&str> {
        let used = self.results.iter().filter_map(|record| record.compiler.as_deref());
        Vec::from_iter(used.collect::<BTreeSet<_>>())
    }

    /// One student's result.
    pub fn of(&self, student: &str) -> Option<&Record> {
        self.results.iter().find(|record| record.outcome.student == student)
    }

    /// The same, unless there was no file. That says nothing about a file that has come since.
    fn graded(&self, student: &str) -> Option<&Record> {
        self.of(student).filter(|record| record.outcome.status != Status::Missing)
    }
}

impl Record {
    /// A file's result, with what depends on who handed it in and when.
    pub fn new(assignment: &Assignment, submission: &Submission, graded: Graded) -> Record {
        let Graded { mut outcome, details, language, compiler, sandbox_gaps, seconds, .. } = graded;
        outcome.warnings.extend_from_slice(submission.remarks());
        let late = assignment.penalty(submission).map(|penalty| {
            let score_before = outcome.score.map(Points::number);
            outcome.score = outcome.score.map(|score| penalty.apply(score));
            Late { percent: penalty.percent, score_before, reason: penalty.reason }
        });
        Record { outcome, details, language, compiler, late, sandbox_gaps, stale: None, seconds }
    }

    fn verify(&self) -> Result<(), String> {
        self.outcome.verify(self.late.as_ref().map_or(0.0, |late| late.percent))?;
        let earned = self.outcome.groups.iter().map(|group| group.score).sum::<Points>().number();
        match self.late.as_ref().and_then(|late| late.score_before) {
            Some(before) if (before - earned).abs() > 0.001 => Err(format!(
                "the score before the penalty is {before:?}, but the groups give {earned}"
            )),
            _ => Ok(()),
        }
    }

    /// What the student may see: the hidden groups keep their scores but lose their findings.
    pub fn for_student(self) -> Record {
        Record { outcome: self.outcome.for_student(), ..self }
    }

    /// Everything about it that is said in prose, apart from its message and findings.
    pub fn remarks(&self) -> Vec<String> {
        let stale = self
            .stale
            .iter()
            .map(|why| format!("This is the result of an earlier run. This time: {why}"));
        let late = self.late.iter().map(|late| late.reason.clone());
        stale.chain(late).chain(self.outcome.warnings.iter().cloned()).collect()
    }
}
