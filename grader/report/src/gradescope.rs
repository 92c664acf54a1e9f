//! The `results.json` that Gradescope reads.

use plkit_base::printable;
use plkit_grader::{GroupScore, Status};
use serde_json::{Value, json};

use crate::{Record, wording};

/// The file for one student. With `releases`, the hidden groups and their findings appear once
/// the grades are published; otherwise students never see them.
pub fn results(record: &Record, releases: bool) -> Value {
    let record = &if releases { record.clone() } else { record.clone().for_student() };
    let outcome = &record.outcome;
    if outcome.status == Status::GraderError {
        return failure(outcome.message.as_deref().unwrap_or_default());
    }
    let test = |(index, group): (usize, &GroupScore)| {
        json!({
            "name": printable(&group.name),
            "number": (index + 1).to_string(),
            "score": group.score,
            "max_score": group.max_score,
            "status": if group.score == group.max_score { "passed" } else { "failed" },
            "output": wording::failures(record, group),
            "visibility": match (group.hidden, releases) {
                (false, _) => "visible",
                (true, true) => "after_published",
                (true, false) => "hidden",
            },
        })
    };
    let hidden = outcome.groups.iter().any(|group| group.hidden);
    let hidden = hidden.then(|| {
        "Hidden tests count too, so what you see here is not your whole score.".to_owned()
    });
    let remarks: Vec<String> =
        outcome.message.iter().cloned().chain(record.remarks()).chain(hidden).collect();
    let mut document =
        document(&remarks.join("\n\n"), outcome.groups.iter().enumerate().map(test).collect());
    document["score"] = json!(outcome.score);
    document["execution_time"] = json!(record.seconds.ceil() as u64);
    document["extra_data"] = json!({ "format": 1, "status": outcome.status, "compiler": record.compiler, "sandbox_gaps": record.sandbox_gaps });
    document
}

/// The file for a failure that is ours or the instructor's. It has no score, rather than 0.
pub fn failure(cause: &str) -> Value {
    let text = format!(
        "The grader failed. This is no fault of your submission; please tell the course staff.\n\n{cause}"
    );
    document(&text, Vec::new())
}

/// Gradescope takes any output for HTML unless it is told otherwise.
fn document(output: &str, tests: Vec<Value>) -> Value {
    json!({
        "output": printable(output.trim_end()),
        "output_format": "text",
        "test_output_format": "text",
        "test_name_format": "text",
        "stdout_visibility": "hidden",
        "tests": tests,
    })
}
