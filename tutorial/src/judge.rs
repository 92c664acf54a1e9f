//! Whether an answer is right. Every judgement comes from running something.

use plkit_base::Category;
use serde::Serialize;
use serde_json::Value;

use crate::likeness::{Sort, alike};
use crate::{Command, Exercise, Format, Job, Toolkit};

/// Where a test has the learner's program.
pub(crate) const HOLE: &str = "ANSWER";
/// The result of a program that fails at run time or has no type.
const ERROR: &str = "error";

/// What is said of an answer.
#[derive(Debug, Serialize)]
pub struct Verdict {
    /// Whether the exercise is solved.
    pub passed: bool,
    /// In plain text.
    pub message: String,
}

#[derive(Debug)]
pub(crate) enum Criterion {
    /// The answer is the result of this. Each mistake has its explanation.
    Predicts(Probe, Vec<(Mistake, String)>),
    /// With the answer in its hole, each has the result beside it.
    Passes(Vec<(Probe, String)>),
    /// The answer does not have the same result in both.
    Separates(Box<[Probe; 2]>),
    /// The answer gets full marks in this assignment.
    Solves(String),
}

/// How a learner comes by a wrong answer.
#[derive(Debug)]
pub(crate) enum Mistake {
    Computed(Probe),
    Stated(String),
}

/// A job, and what of its result counts.
#[derive(Clone, Debug)]
pub(crate) struct Probe {
    pub(crate) job: Job,
    /// A pointer into its JSON. Without one, all that it prints counts.
    pub(crate) key: Option<String>,
}

enum Outcome {
    Gives(String),
    /// The language's rules give no result. Each of these three holds the diagnostic.
    Fails(String),
    Stopped(String),
    NotRun(String),
}

impl Outcome {
    /// What a learner would write for it.
    fn result(&self) -> Result<&str, &str> {
        match self {
            Outcome::Gives(text) => Ok(text),
            Outcome::Fails(_) => Ok(ERROR),
            Outcome::Stopped(why) | Outcome::NotRun(why) => Err(why),
        }
    }

    fn describe(&self) -> String {
        match self {
            Outcome::Gives(text) if text.is_empty() => "no output".to_owned(),
            Outcome::Gives(text) => excerpt(text),
            Outcome::Fails(_) | Outcome::NotRun(_) => "an error".to_owned(),
            Outcome::Stopped(_) => "no result within the limits".to_owned(),
        }
    }

    /// The diagnostic as a paragraph of its own, if there is one.
    fn postscript(&self) -> String {
        match self {
            Outcome::Gives(_) => String::new(),
            Outcome::Fails(why) | Outcome::Stopped(why) | Outcome::NotRun(why) => {
                format!("\n\n{why}")
            }
        }
    }
}

fn excerpt(text: &str) -> String {
    let mut line = text.replace('\n', " ");
    if let Some((end, _)) = line.char_indices().nth(200) {
        line.replace_range(end.., "…");
    }
    line
}

impl Probe {
    fn observe(&self, answer: &str, toolkit: &dyn Toolkit) -> Outcome {
        // A test is one line, so the answer keeps its line numbers. It may end in a comment.
        let source = self.job.source.replace(HOLE, &format!("{}\n", answer.trim_end()));
        let format = if self.key.is_some() { Format::Json } else { Format::Text };
        let reply = toolkit.perform(&Job { source, ..self.job.clone() }, format);
        let why = reply.errors.trim_end().to_owned();
        let is = |category: Category| reply.status == category.status();
        match &self.key {
            _ if is(Category::Runtime) || is(Category::Type) => Outcome::Fails(why),
            _ if is(Category::Limit) => Outcome::Stopped(why),
            _ if reply.status != 0 => Outcome::NotRun(why),
            None => Outcome::Gives(reply.output.trim().to_owned()),
            Some(key) => {
                let document: Value = serde_json::from_str(&reply.output).unwrap_or_default();
                match document.pointer(key) {
                    Some(Value::String(text)) => Outcome::Gives(text.clone()),
                    Some(other) => Outcome::Gives(other.to_string()),
                    None => Outcome::NotRun(format!("the result has no `{key}`")),
                }
            }
        }
    }

    fn alike(&self, one: &str, other: &str) -> bool {
        let sort = match self.job.command {
            Command::Type => Sort::Type,
            Command::Reduce => Sort::Term,
            _ => Sort::Value,
        };
        alike(one, other, sort)
    }

    /// What counts, in a word.
    fn subject(&self) -> &str {
        match &self.key {
            Some(key) => key.rsplit('/').next().unwrap_or(key),
            None if self.job.command == Command::Type => "type",
            None => "result",
        }
    }
}

impl Mistake {
    fn answer(&self, toolkit: &dyn Toolkit) -> String {
        match self {
            Mistake::Stated(answer) => answer.clone(),
            Mistake::Computed(probe) => probe.observe("", toolkit).result().unwrap_or("").into(),
        }
    }
}

impl Exercise {
    /// Judges a prediction, or the text of a program.
    pub fn judge(&self, answer: &str, toolkit: &dyn Toolkit) -> Verdict {
        let judged = match &self.criterion {
            _ if answer.trim().is_empty() => Err("There is no answer yet.".to_owned()),
            Criterion::Predicts(probe, mistakes) => predicts(answer, probe, mistakes, toolkit),
            Criterion::Passes(tests) => passes(answer, tests, toolkit),
            Criterion::Separates(pair) => separates(answer, pair, toolkit),
            Criterion::Solves(assignment) => solves(answer, assignment, toolkit),
        };
        Verdict { passed: judged.is_ok(), message: judged.unwrap_or_else(|message| message) }
    }

    /// The built-in assignment whose grader judges the answer, if one does.
    pub fn assignment(&self) -> Option<&str> {
        match &self.criterion {
            Criterion::Solves(assignment) => Some(assignment),
            _ => None,
        }
    }

    /// A right answer.
    pub fn solution(&self, toolkit: &dyn Toolkit) -> String {
        match &self.criterion {
            Criterion::Predicts(probe, _) => {
                probe.observe("", toolkit).result().unwrap_or("").into()
            }
            _ => self.solution.clone(),
        }
    }

    /// The wrong predictions that it knows, each with its explanation.
    pub fn mistakes(&self, toolkit: &dyn Toolkit) -> Vec<(String, &str)> {
        let Criterion::Predicts(_, mistakes) = &self.criterion else { return Vec::new() };
        mistakes.iter().map(|(mistake, why)| (mistake.answer(toolkit), why.as_str())).collect()
    }
}

/// What to say, if the answer is right and if it is wrong.
type Judged = Result<String, String>;

fn predicts(
    answer: &str,
    probe: &Probe,
    mistakes: &[(Mistake, String)],
    toolkit: &dyn Toolkit,
) -> Judged {
    let outcome = probe.observe("", toolkit);
    // "A type error" and "run-time error" say the same.
    let answer = if answer.to_lowercase().contains(ERROR) { ERROR } else { answer };
    if probe.alike(answer, outcome.result()?) {
        return Ok(format!("Right: {}.{}", outcome.describe(), outcome.postscript()));
    }
    match mistakes.iter().find(|(mistake, _)| probe.alike(answer, &mistake.answer(toolkit))) {
        Some((_, why)) => Err(format!("Not quite. {why}")),
        None => Err("Not quite. Follow the rules one step at a time, or take a hint.".to_owned()),
    }
}

fn passes(answer: &str, tests: &[(Probe, String)], toolkit: &dyn Toolkit) -> Judged {
    for (probe, expected) in tests {
        let outcome = probe.observe(answer, toolkit);
        if let Outcome::NotRun(why) = outcome {
            // A syntax error reads best without the test around it.
            let alone = Probe { job: Job { source: HOLE.into(), ..probe.job.clone() }, key: None };
            return Err(match alone.observe(answer, toolkit) {
                Outcome::NotRun(own) => own,
                _ => why,
            });
        }
        if outcome.result().is_ok_and(|result| probe.alike(result, expected)) {
            continue;
        }
        let Job { source, input, .. } = &probe.job;
        let mut lines = vec!["Not yet.".to_owned()];
        let test = source.replace(HOLE, "‹your answer›");
        lines.extend((source != HOLE).then(|| format!("  test:     {test}")));
        lines.extend((!input.is_empty()).then(|| format!("  input:    {}", excerpt(input.trim()))));
        lines.push(format!("  {:9} {}", format!("{}:", probe.subject()), outcome.describe()));
        lines.push(format!("  expected: {expected}"));
        return Err(lines.join("\n") + &outcome.postscript());
    }
    Ok(match tests.len() {
        1 => "Right.".to_owned(),
        2 => "Right: both tests pass.".to_owned(),
        count => format!("Right: all {count} tests pass."),
    })
}

fn separates(answer: &str, pair: &[Probe; 2], toolkit: &dyn Toolkit) -> Judged {
    let [one, other] = pair.each_ref().map(|probe| probe.observe(answer, toolkit));
    let line = |probe: &Probe, outcome: &Outcome| {
        format!("\n  {}\n    gives {}", probe.job.command_line(), outcome.describe())
    };
    let both = line(&pair[0], &one) + &line(&pair[1], &other);
    match (&one, &other) {
        (Outcome::NotRun(why), _) | (_, Outcome::NotRun(why)) => Err(why.clone()),
        (Outcome::Gives(one), Outcome::Gives(other)) if one == other => {
            Err(format!("Not yet: the two agree.{both}"))
        }
        (Outcome::Gives(_), _) | (_, Outcome::Gives(_)) => Ok(format!("Right: they differ.{both}")),
        _ => Err(format!("Not yet: neither has a result.{both}{}", one.postscript())),
    }
}

fn solves(answer: &str, assignment: &str, toolkit: &dyn Toolkit) -> Judged {
    let reply = toolkit.perform(&Job::new(Command::Check, assignment, answer), Format::Text);
    let report = (reply.output + &reply.errors).trim_end().to_owned();
    if reply.status == 0 { Ok(report) } else { Err(report) }
}
