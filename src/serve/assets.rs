//! The files of the pages, and a first program for each language. All are part of the binary.

use axum::http::{StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};

/// Pairs of a name and the text of a file, given a folder.
macro_rules! files {
    ($folder:literal, $($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), $folder, $name)))),*]
    };
}

const PAGES: &[(&str, &str)] = files![
    "/tutorial/web",
    "/index.html",
    "/icon.svg",
    "/style.css",
    "/vendor/codemirror.js",
    "/vendor/LICENSE",
    "/app/display.js",
    "/app/dom.js",
    "/app/drafts.js",
    "/app/editor.js",
    "/app/exercise.js",
    "/app/highlight.js",
    "/app/homework.js",
    "/app/lessons.js",
    "/app/main.js",
    "/app/playground.js",
    "/app/server.js",
    "/app/views.js",
    "/app/views/heap.js",
    "/app/views/inference.js",
    "/app/views/legend.js",
    "/app/views/outcome.js",
    "/app/views/states.js",
    "/app/views/stepper.js",
    "/app/views/tree.js",
];

const SAMPLES: &[(&str, &str)] = files![
    "/examples/",
    "int/precedence.int",
    "let/shadowing.let",
    "proc/scope.proc",
    "fun/sort.fun",
    "ref/counter.ref",
    "mut/swap.mut",
    "ptr/churn.ptr",
    "typed/compose.typed",
    "lambda/arithmetic.lam",
    "logic/chain.logic",
    "k--/by-reference.k--",
    "k-/tree.k-",
    "k/swap.k",
    "sm5/double.sm5",
    "m/counter.m",
    "nml/calculator.n",
    "rabbit/equations.rab",
];

pub(super) fn sample(language: &str) -> &'static str {
    let is_its = |(path, _): &&(&str, &str)| path.split('/').next() == Some(language);
    SAMPLES.iter().find(is_its).map_or("", |(_, text)| text)
}

pub(super) async fn asset(address: Uri) -> Response {
    let path = if address.path() == "/" { "/index.html" } else { address.path() };
    let Some((name, text)) = PAGES.iter().find(|(name, _)| *name == path) else {
        return (StatusCode::NOT_FOUND, "there is no such page\n").into_response();
    };
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/plain; charset=utf-8",
    };
    ([(header::CONTENT_TYPE, kind)], *text).into_response()
}
