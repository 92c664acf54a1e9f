//! What an nML file declares, in the notation of interfaces.

use plkit_base::Source;
use plkit_nml::Session;
use plkit_nml_syntax::{DeclarationKind, ExprKind, Pattern, PatternKind, Program, parse};

use super::program::does_not_compile;
use super::survey::Survey;
use crate::rules::Outline;
use crate::{Declared, DeclaredValue, Rejection};

/// The outline is empty if the text does not parse.
pub(crate) fn outline(text: &str) -> Outline {
    let source = Source::new("", text);
    parse(&source).map(|tree| Survey::of(&source, &tree).outline).unwrap_or_default()
}

pub(crate) fn declared(name: &str, text: &str) -> Result<Declared, Rejection> {
    let (source, mut session) = (Source::new(name, text), Session::new());
    let tree =
        parse(&source).map_err(|error| does_not_compile(&error, std::slice::from_ref(&source)))?;
    let lines = session.load(source).and_then(|loaded| session.declarations(&loaded));
    let mut declared = Declared::default();
    for line in lines.map_err(|error| does_not_compile(&error, session.sources()))? {
        if let Some((name, ty)) = line.strip_prefix("val ").and_then(|it| it.split_once(" : ")) {
            let (ty, parameters) = (name_records(ty, &mut declared), parameters(&tree, name));
            declared.add_value(DeclaredValue { name: name.to_owned(), ty, parameters });
        } else if let Some((head, body)) =
            line.strip_prefix("type ").and_then(|it| it.split_once(" = "))
        {
            let name = head.rsplit(' ').next().unwrap_or(head).to_owned();
            let fields = body.strip_prefix('{').and_then(|body| body.strip_suffix('}'));
            let body = match fields.filter(|fields| !fields.contains(['{', '}'])) {
                Some(fields) => record(fields),
                None => name_records(body, &mut declared),
            };
            declared.types.push((name, format!("{head} = {body}")));
        }
    }
    Ok(declared)
}

/// A record type in OCaml's notation, from what stands between its braces in nML's.
fn record(fields: &str) -> String {
    let mut depth = 0;
    let separate = |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        if c == ',' && depth == 0 { ';' } else { c }
    };
    format!("{{{}}}", fields.chars().map(separate).collect::<String>())
}

/// A type with each record replaced by a name, which is declared if the file has none for it.
fn name_records(ty: &str, declared: &mut Declared) -> String {
    let mut ty = ty.to_owned();
    while let Some((start, end)) = ty.find('}').and_then(|end| Some((ty[..end].rfind('{')?, end))) {
        let body = format!(" = {}", record(&ty[start + 1..end]));
        let known = declared.types.iter().find_map(|(_, text)| text.strip_suffix(&body));
        let head = known.map(str::to_owned).unwrap_or_else(|| {
            let words = body.split(|c: char| !c.is_alphanumeric() && c != '\'');
            let variables: std::collections::BTreeSet<_> =
                words.filter(|it| it.starts_with('\'')).collect();
            let name = format!("record{}", declared.types.len() + 1);
            let head = match variables.is_empty() {
                true => name.clone(),
                false => format!("({}) {name}", Vec::from_iter(variables).join(", ")),
            };
            declared.types.push((name, format!("{head}{body}")));
            head
        });
        ty.replace_range(start..=end, &head);
    }
    ty
}

/// For each place, the first name that a clause of the last definition of `name` gives it.
fn parameters(tree: &Program, name: &str) -> Vec<Vec<Option<String>>> {
    let bindings = tree.declarations.iter().filter_map(|declaration| match &declaration.kind {
        DeclarationKind::Values(values) => Some(values.plain.iter().chain(&values.recursive)),
        _ => None,
    });
    let binding = bindings.flatten().rfind(|(pattern, _)| pattern.variables() == [name]);
    let Some(ExprKind::Fn(rules)) = binding.map(|(_, body)| &body.kind) else { return Vec::new() };
    // In a longer row, some constructor takes the pattern after it.
    let count = rules.iter().map(|rule| rule.row.len()).min().unwrap_or(0);
    let rows = || rules.iter().map(|rule| &rule.row).filter(|row| row.len() == count);
    let names = |index: usize| {
        let patterns = || rows().map(move |row| untyped(&row[index]));
        let tuples: Vec<&Vec<Pattern>> = patterns()
            .filter_map(
                |it| if let PatternKind::Tuple(parts) = &it.kind { Some(parts) } else { None },
            )
            .collect();
        match tuples.first().map_or(0, |parts| parts.len()) {
            0 => vec![patterns().find_map(variable)],
            width => {
                (0..width).map(|at| tuples.iter().find_map(|it| variable(it.get(at)?))).collect()
            }
        }
    };
    (0..count).map(names).collect()
}

fn untyped(mut pattern: &Pattern) -> &Pattern {
    while let PatternKind::Typed(inner, _) = &pattern.kind {
        pattern = inner;
    }
    pattern
}

fn variable(pattern: &Pattern) -> Option<String> {
    match untyped(pattern).kind {
        PatternKind::Variable(name) | PatternKind::As(name, ..) => Some(name.name.to_string()),
        _ => None,
    }
}
