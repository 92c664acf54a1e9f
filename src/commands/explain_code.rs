//! `plkit explain` for nML: the code that the machine runs.

use std::process::ExitCode;

use plkit_base::{Source, abbreviate, counted, printable};
use plkit_nml::{Loaded, Session};
use serde_json::json;

use super::Finish;
use crate::languages::nml;
use crate::terminal;

pub(super) fn run(sources: &[Source], is_json: bool) -> Finish {
    let (session, files) = nml::load(sources)?;
    show(&session, &files, is_json)
}

pub(super) fn show(session: &Session, files: &[Loaded], is_json: bool) -> Finish {
    let lines: Vec<_> = session.sources().iter().map(|source| (source, source.lines())).collect();
    let line_of = |span| {
        let (_, lines) = lines.iter().find(|(source, _)| source.contains(span))?;
        let after = lines.partition_point(|(line, _)| line.start <= span.start);
        Some((after, lines[after.checked_sub(1)?].1.trim()))
    };
    let (mut text, mut functions) = (String::new(), Vec::new());
    for function in files.iter().flat_map(|file| session.listing(file)) {
        let name = match (function.name, function.arity) {
            (_, 0) => "top level",
            (name, _) => name.map_or("fn", |name| name.as_str()),
        };
        text += &match function.arity {
            0 => format!("{name}\n"),
            arity => format!(
                "{name}, with its closure in r0 and {} from r1\n",
                counted(arity, "argument")
            ),
        };
        let (mut instructions, mut last) = (Vec::new(), None);
        for (number, (instruction, place)) in function.instructions.iter().enumerate() {
            let line = place.and_then(line_of);
            if let Some((at, source)) = line.filter(|_| std::mem::replace(&mut last, line) != line)
            {
                text += &format!("        // {at}: {}\n", printable(&abbreviate(source, 60)));
            }
            text += &format!("  {number:4}  {instruction}\n");
            instructions.push(json!({ "text": instruction, "line": line.map(|(at, _)| at) }));
        }
        text += "\n";
        functions
            .push(json!({ "name": name, "arity": function.arity, "instructions": instructions }));
    }
    if is_json {
        terminal::print_json(json!({ "functions": functions, "error": null }))?;
    } else {
        terminal::print(&(text.trim_end().to_owned() + "\n"))?;
    }
    Ok(ExitCode::SUCCESS)
}
