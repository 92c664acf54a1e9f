//! `plkit explain --types`

use std::process::ExitCode;

use plkit_base::derivation::{Layout, Row, Table};
use plkit_base::{Source, abbreviate};
use plkit_typed::Worksheet;
use serde_json::{Value, json};

use super::Finish;
use super::explain::{Format, folding_note};
use crate::failure::Failure;
use crate::languages::{Detail, Language, Typing, parse_typable};
use crate::terminal;

/// The characters of the type that the last line shows, without `--full`.
const LONGEST_TYPE: usize = 2000;

pub(super) fn run(
    language: &Language,
    source: &Source,
    typing: Typing,
    (detail, layout): (Detail, Layout),
    format: Format,
) -> Finish {
    if let Some(types) = language.tools.own_types() {
        let typing = typing.for_types(language)?;
        let tables = types
            .explain(source, typing, layout.whole)
            .map_err(|failure| failure.within(source))?;
        let result = types.type_of(source, typing).map_err(|failure| failure.within(source));
        let ty = result.as_ref().ok().cloned();
        let document = || json!({ "tables": Value::from_iter(tables.iter().map(table)), "type": ty, "error": null });
        return present(
            format,
            || text(&tables, ty.as_ref(), layout),
            || Table::to_latex(&tables),
            document,
            result.err(),
        );
    }
    let program = parse_typable(language, source).map_err(|failure| failure.within(source))?;
    let typing = typing.for_types(language)?;
    let result = typing.of(&program).and_then(|mut typed| Ok(typed.show()?));
    let ty = result.as_ref().ok().cloned();
    let failure = result.err().map(|failure| failure.within(source));
    if typing.annotated {
        let derived = plkit_typed::derive(source, &program, detail.depth);
        let tree = &derived.derivation;
        return present(
            format,
            || {
                tree.to_text(layout)
                    + &folding_note(tree, derived.judgements, derived.depth, detail)
            },
            || tree.to_latex(layout.whole),
            || json!({ "derivation": tree, "judgements": derived.judgements, "type": ty, "error": null }),
            failure,
        );
    }
    let sheet = Worksheet::new(source, &program, typing.options());
    let tables = sheet.tables(layout.whole);
    let document = || json!({ "inference": sheet, "type": ty, "error": null });
    present(
        format,
        || text(&tables, ty.as_ref(), layout),
        || Table::to_latex(&tables),
        document,
        failure,
    )
}

fn text(tables: &[Table], ty: Option<&String>, layout: Layout) -> String {
    let longest = if layout.whole { usize::MAX } else { LONGEST_TYPE };
    let options = textwrap::Options::new(layout.width).subsequent_indent("  ");
    let verdict = |ty: &String| {
        textwrap::fill(&format!("Type: {}", abbreviate(ty, longest)), &options) + "\n"
    };
    let parts = tables.iter().map(|table| table.to_text(layout.width));
    parts.chain(ty.map(verdict)).collect::<Vec<_>>().join("\n")
}

fn table(Table { title, header, rows }: &Table) -> Value {
    let row = |row: &Row| match row {
        Row::Cells(cells) => json!(cells),
        Row::Remark(remark) => json!(remark),
    };
    json!({ "title": title, "header": header, "rows": Value::from_iter(rows.iter().map(row)) })
}

/// Prints the explanation in one format, and then fails if the program has no type.
fn present(
    format: Format,
    text: impl FnOnce() -> String,
    latex: impl FnOnce() -> String,
    document: impl FnOnce() -> Value,
    failure: Option<Failure>,
) -> Finish {
    match (format, failure) {
        (Format::Json, Some(failure)) => return Err(failure.after(document())),
        (Format::Json, None) => terminal::print_json(document())?,
        (_, failure) => {
            terminal::print(&if format == Format::Latex { latex() } else { text() })?;
            failure.map_or(Ok(()), Err)?;
        }
    }
    Ok(ExitCode::SUCCESS)
}
