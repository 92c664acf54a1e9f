//! `plkit explain --heap`

use std::process::ExitCode;

use plkit_base::Source;
use serde_json::json;

use super::Finish;
use super::explain::Format;
use crate::failure::Failure;
use crate::languages::{Language, Settings};
use crate::terminal;

pub(super) fn run(
    language: &Language,
    source: &Source,
    settings: Settings,
    format: Format,
) -> Finish {
    let (log, result) =
        language.tools.explain_heap(source, settings).map_err(|failure| failure.within(source))?;
    let found = json!({ "heap": log, "value": result.as_ref().ok(), "error": null });
    match (format, &result) {
        (Format::Text, Ok(value)) => {
            terminal::print(&format!("{}The result is {value}.\n", log.to_text()))?
        }
        (Format::Text, Err(_)) => terminal::print(&log.to_text())?,
        (Format::Dot, _) => terminal::print(&log.to_dot())?,
        (Format::Json, Ok(_)) => terminal::print_json(found.clone())?,
        (Format::Json, Err(_)) => {}
        (Format::Latex, _) => {
            return Err(Failure::usage(
                "`--heap` has no LaTeX form",
                "for a picture, use `--format dot`",
            ));
        }
    }
    result.map(|_| ExitCode::SUCCESS).map_err(|failure| failure.within(source).after(found))
}
