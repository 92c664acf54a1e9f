//! What the pages ask for. These routes serve the pages of the same binary, and nothing else.

use axum::extract::Path;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use plkit_base::Diagnostic;
use plkit_tutorial::{Format, Job, Progress, Toolkit};
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::sync::Semaphore;

use super::assets::sample;
use crate::commands::{assignments_in_order, starter_in_nml};
use crate::failure::Failure;
use crate::languages::LANGUAGES;
use crate::terminal;
use crate::worker::{Worker, built_in, solution_language};

/// Room for so many requests at work. One more is refused rather than kept waiting.
static AT_WORK: Semaphore = Semaphore::const_new(24);

pub(super) fn routes() -> Router {
    Router::new()
        .route("/course", get(|| apart(course)))
        .route("/assignments/{id}", get(|Path(id): Path<String>| apart(move || assignment(&id))))
        .route(
            "/text",
            post(|Json(job): Json<Job>| {
                apart(move || Ok(Json(Worker.perform(&job, Format::Text))))
            }),
        )
        .route("/json", post(|Json(job): Json<Job>| apart(move || Ok(document(&job)))))
        .route("/answer", post(|Json(answer): Json<Answer>| apart(move || judge(&answer))))
}

/// Does some work on a thread of its own, so that it keeps no other request waiting.
async fn apart<T: IntoResponse>(
    work: impl FnOnce() -> Result<T, Failure> + Send + 'static,
) -> Response {
    let Ok(room) = AT_WORK.try_acquire() else {
        return (
            StatusCode::SERVICE_UNAVAILABLE,
            "Too many programs are running. Try again in a moment.",
        )
            .into_response();
    };
    let answered = tokio::task::spawn_blocking(move || {
        let _room = room;
        match work() {
            Ok(answer) => answer.into_response(),
            Err(Failure::Diagnosed { diagnostic, .. }) => {
                (StatusCode::NOT_FOUND, diagnostic.message).into_response()
            }
            Err(_) => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
        }
    });
    answered.await.unwrap_or_else(|_| StatusCode::INTERNAL_SERVER_ERROR.into_response())
}

/// Progress that cannot be read or kept is no reason to stop learning.
fn or_warn<T: Default>(outcome: Result<T, Diagnostic>) -> T {
    outcome.inspect_err(|problem| terminal::diagnose(problem, &[])).unwrap_or_default()
}

fn course() -> Result<Json<Value>, Failure> {
    let languages = LANGUAGES
        .iter()
        .map(|it| json!({ "name": it.name, "summary": it.summary, "sample": sample(it.name) }));
    let assignments =
        assignments_in_order()?.into_iter().map(|it| json!({ "id": it.id, "title": it.title }));
    Ok(Json(json!({
        "lessons": plkit_tutorial::lessons(),
        "done": or_warn(Progress::open().map(|progress| progress.done())),
        "languages": Value::from_iter(languages),
        "assignments": Value::from_iter(assignments),
    })))
}

fn assignment(id: &str) -> Result<Json<Value>, Failure> {
    let assignment = built_in(id)?;
    let html =
        plkit_tutorial::html(&String::from_utf8_lossy(&assignment.handout().unwrap_or_default()));
    let language = solution_language(&assignment)?.name;
    let starter = String::from_utf8_lossy(&starter_in_nml(assignment)?).into_owned();
    Ok(Json(json!({ "html": html, "language": language, "starter": starter })))
}

fn document(job: &Job) -> impl IntoResponse + use<> {
    ([(header::CONTENT_TYPE, "application/json")], Worker.perform(job, Format::Json).output)
}

#[derive(Deserialize)]
struct Answer {
    exercise: String,
    answer: String,
}

fn judge(Answer { exercise: id, answer }: &Answer) -> Result<impl IntoResponse + use<>, Failure> {
    let unknown = || Failure::usage(format!("there is no exercise `{id}`"), "load the page again");
    let verdict = plkit_tutorial::exercise(id).ok_or_else(unknown)?.judge(answer, &Worker);
    if verdict.passed {
        or_warn(Progress::open().and_then(|mut progress| progress.record(id)));
    }
    Ok(Json(verdict))
}
