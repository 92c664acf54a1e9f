//! The texts of a new assignment: its specification and the skeleton of its handout.

use plkit_term::{Signature, Written};

use super::draft::Draft;

/// The file beside the specification that editors read.
pub(crate) const SCHEMA: &str = "assignment.schema.json";

const EXAMPLES: &str = "    # Calls that are always tested, which starters show as examples:
    # calls: [\"f 1 [2; 3]\"]
";

/// A scalar of YAML, which JSON's quoting keeps as text if it is more than words.
fn scalar(text: &str) -> String {
    let is_plain = text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || " _.-".contains(c))
        && !["null", "true", "false"].contains(&text.to_lowercase().as_str());
    if is_plain { text.to_owned() } else { serde_json::Value::from(text).to_string() }
}

fn indented(columns: usize, text: &str) -> String {
    text.lines().map(|line| format!("{:columns$}{line}\n", "")).collect()
}

pub(crate) fn specification(name: &str, reference: &str, draft: &Draft) -> String {
    let types = match draft.types.as_str() {
        "" => String::new(),
        types => format!("  types: |\n{}", indented(4, types)),
    };
    let functions: String = draft.functions.iter().map(|it| indented(4, &function(it))).collect();
    let count = draft.functions.len();
    let group = |(index, function): (usize, &Signature)| {
        let points = (100 / count + usize::from(index < 100 % count)).max(1) as f64 / 2.0;
        let (name, hidden) = (scalar(&function.name), scalar(&format!("{} hidden", function.name)));
        let keys = format!("    points: {points}\n    functions: [{name}]\n");
        format!("  - name: {name}\n{keys}{EXAMPLES}  - name: {hidden}\n{keys}    hidden: true\n")
    };
    let groups: String = draft.functions.iter().enumerate().map(group).collect();
    let (title, reference) = (scalar(name), scalar(reference));
    format!(
        "# yaml-language-server: $schema={SCHEMA}
format: 1
title: {title}
kind: function
# The right answers come from this file. An input on which it raises is not tested.
reference: {reference}

interface:
{types}  functions:
{functions}
# What a solution must use, and what it must do without:
# rules: {{require: [fold_left], forbid: [loops, mutation]}}

# A group earns its points if all its tests pass. They are generated from the types above.
# `plkit publish` gives students the answers of the visible groups, and nothing of the hidden ones.
groups:
{groups}"
    )
}

fn function(function: &Signature) -> String {
    let Signature { name, parameters, result, ways } = function;
    let typed = parameters
        .iter()
        .map(|(name, ty)| format!("    {}: {}\n", scalar(name), scalar(&ty.to_string())));
    let mut text = format!(
        "{}:\n  parameters:\n{}  result: {}\n  # The ways to call a solution, tried in order.\n  calls: [{}]\n",
        scalar(name),
        typed.collect::<String>(),
        scalar(&result.to_string()),
        scalar(&ways[0].text),
    );
    let integer = parameters.iter().find(|(_, ty)| *ty == Written::named("int"));
    let condition = integer.map_or("true".to_owned(), |(name, _)| format!("{name} >= 0"));
    text += &format!(
        "  # To test only some inputs, in the reference's language:\n  # requires: {condition}\n"
    );
    if let Some((name, _)) = integer {
        text += &format!(
            "  # For other integers than -20 to 20:\n  # integers: {{{name}: [0, 1000]}}\n"
        );
    }
    text + "  # If several results are right, what they have in common:\n  # observe: List.sort compare result\n"
}

pub(crate) fn handout(name: &str, draft: &Draft) -> String {
    let types = match draft.types.as_str() {
        "" => String::new(),
        types => format!("Use these types:\n\n```ocaml\n{types}```\n\n"),
    };
    let section = |function: &Signature| {
        let parameters =
            function.parameters.iter().map(|(name, ty)| format!("- `{name} : {ty}`\n"));
        format!(
            "## `{}`\n\nWrite `{}`, whose result has type `{}`, for\n\n{}\n\
             <!-- Say what it computes and for which inputs, and give an example. -->\n\n",
            function.name,
            function.ways[0].text,
            function.result,
            parameters.collect::<String>()
        )
    };
    format!(
        "# {name}\n\n{types}{}## Testing\n\n`plkit init` writes a starter file, and `plkit check` \
         shows the smallest call that yours gets wrong.\n",
        draft.functions.iter().map(section).collect::<String>()
    )
}
