//! Writing nML.

use std::fmt::Display;

use plkit_base::{Name, Source, word};

use crate::Point;

/// How many items one literal has, so that no part of the text is large.
const CHUNK: usize = 256;

pub(crate) fn number(n: i64) -> String {
    match n {
        word::MIN => "Num min_int".to_owned(),
        ..0 => format!("Num ({n})"),
        _ => format!("Num {n}"),
    }
}

/// No language here has a name that needs an escape.
pub(crate) fn quoted(name: Name) -> String {
    format!("\"{name}\"")
}

pub(crate) fn commas(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// A constructor with its arguments, each of which is an atom.
pub(crate) fn applied(constructor: &str, arguments: &[String]) -> String {
    match arguments {
        [] => constructor.to_owned(),
        [only] => format!("{constructor} {only}"),
        _ => format!("{constructor} ({})", commas(arguments)),
    }
}

/// Declares a function that finds the item of a label in constant time. `first` has the first.
pub(crate) fn table(name: &str, ty: &str, first: usize, items: &[impl AsRef<str>]) -> String {
    let chunk = |items: &[_]| format!("[|{}|]", commas(items.iter().map(AsRef::<str>::as_ref)));
    let chunks = items.chunks(CHUNK).map(chunk).collect::<Vec<_>>().join(",\n    ");
    format!(
        "  local val table : {ty} array array = [|\n    {chunks}|]\n  \
         in fun {name} label = table.[(label - {first}) / {CHUNK}].[(label - {first}) % {CHUNK}] end\n"
    )
}

/// Declares `at` and `labels`, for nodes whose labels start at `first`.
pub(crate) fn nodes(first: usize, points: &[Point]) -> String {
    let nodes: Vec<&str> = points.iter().map(|point| &*point.node).collect();
    let labels = format!("  val labels = List.init {} (fn n => n + {first})\n", nodes.len());
    table("at", "node", first, &nodes) + &labels
}

/// The whole structure, which ends with the list of variables.
pub(crate) fn structure(body: &str, variables: &[Name]) -> Source {
    let chunk = |names: &[Name]| format!("[{}]", commas(names.iter().copied().map(quoted)));
    let variables = commas(variables.chunks(CHUNK).map(chunk));
    let variables = format!("  val variables : var list = List.concat [{variables}]\n");
    Source::new("<program>", format!("structure Program = struct\n{body}{variables}end\n"))
}
