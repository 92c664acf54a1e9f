//! `plkit explain` for an analysis: the rounds of its iterations, or the diagram of a lattice.

use std::io;
use std::process::ExitCode;

use plkit_base::{Limits, abbreviate, counted};
use plkit_rabbit::{Diagram, Iteration};
use serde_json::json;

use super::explain::Format;
use super::explain_steps::View;
use super::{Finish, analyze};
use crate::failure::Failure;
use crate::languages::rabbit::Prepared;
use crate::terminal::{self, one_line};

/// The changes that are shown, and how many are if more is asked for.
const CHANGES: usize = 200;
const MOST_CHANGES: usize = 200_000;

pub(super) fn rounds(mut prepared: Prepared, limits: Limits, view: View) -> Finish {
    let changes = if view.steps.is_some() { MOST_CHANGES } else { CHANGES };
    let (mut run, output) =
        analyze::watch(&mut prepared, limits, view.is_json, |analyser, host| {
            analyser.explain(changes, limits, host)
        });
    let most = view.steps.and_then(|rounds| usize::try_from(rounds).ok()).unwrap_or(usize::MAX);
    for iteration in &mut run.iterations {
        iteration.left_out += iteration.rounds.len().saturating_sub(most);
        iteration.rounds.truncate(most);
    }
    if view.is_json {
        let found =
            json!({ "iterations": run.iterations, "output": output, "results": run.results });
        return analyze::finish(&prepared, run, found);
    }
    let mut sections: Vec<String> = run.iterations.iter().map(|one| table(one, &view)).collect();
    if run.iterations.iter().any(|iteration| iteration.left_out > 0) && !view.whole {
        sections.push("Use --depth N or --full for more rounds.\n".to_owned());
    }
    if sections.is_empty() && run.stopped.is_none() {
        sections.push("No equations were solved.\n".to_owned());
    }
    if !run.results.is_empty() {
        let lines = run.results.iter().map(|finding| fitted(2, &finding.line, &view));
        sections.push(format!("results\n{}", lines.collect::<String>()));
    }
    terminal::print(&sections.join("\n"))?;
    prepared.outcome(run.stopped).map(|()| ExitCode::SUCCESS)
}

fn table(Iteration { title, left_out, rounds }: &Iteration, view: &View) -> String {
    let mut text = fitted(0, &format!("solving {title}"), view);
    for round in rounds {
        let note = if round.changes.is_empty() { ": nothing changes" } else { "" };
        text += &format!("  round {}, {}ing{note}\n", round.number, round.phase);
        for (unknown, value) in &round.changes {
            text += &fitted(4, &format!("{unknown} = {value}"), view);
        }
    }
    if *left_out > 0 {
        text += &format!("  … and {}\n", counted(*left_out, "more round"));
    }
    text
}

fn fitted(indent: usize, line: &str, view: &View) -> String {
    let line = one_line(line);
    let line = if view.whole { line } else { abbreviate(&line, view.width - indent) };
    format!("{:indent$}{line}\n", "")
}

pub(super) fn lattice(
    mut prepared: Prepared,
    name: Option<&str>,
    limits: Limits,
    format: Format,
) -> Finish {
    let Some(name) = name else {
        let help = match prepared.analyser.lattices().join(", ") {
            names if names.is_empty() => "this analysis has no finite one".to_owned(),
            names => format!("add `--lattice` with one of {names}"),
        };
        return Err(Failure::usage("of an analysis, only a lattice is drawn with Graphviz", help));
    };
    let diagram =
        prepared.hosting(&mut io::sink(), |analyser, host| analyser.diagram(name, limits, host));
    let diagram = diagram.map_err(|error| prepared.located(error))?;
    match format {
        Format::Json => terminal::print_json(json!({ "lattice": diagram, "error": null }))?,
        _ => terminal::print(&dot(&diagram))?,
    }
    Ok(ExitCode::SUCCESS)
}

/// A Hasse diagram: greater elements stand higher.
fn dot(Diagram { name, elements, edges }: &Diagram) -> String {
    // Graphviz reads escapes and HTML entities in a label.
    let quoted = |text: &str| {
        format!(
            "\"{}\"",
            one_line(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
        )
    };
    let mut text = format!("digraph {} {{\n  rankdir=BT;\n", quoted(name));
    text += "  node [shape=plaintext];\n  edge [dir=none];\n";
    for (number, element) in elements.iter().enumerate() {
        text += &format!("  n{number} [label={}];\n", quoted(element));
    }
    text.extend(edges.iter().map(|(lower, upper)| format!("  n{lower} -> n{upper};\n")));
    text + "}\n"
}
