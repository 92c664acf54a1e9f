//! Starter files, derived from an interface. Each compiles, and raises on every test.

use plkit_base::Name;
use plkit_term::{Body, Call, Dialect, Expression, Interface, Signature, Way, Written};

use crate::Language;
use crate::rust::{self, notation};

const NML_WORDS: &str = "and andalso as case do else end exception false fn for fun functor \
    handle if in include let local nil not of open orelse raise rec ref sig \
    signature struct structure then true type val where while \
    array bool char exn int list real string unit True False Nil Match Zero Overflow Bound Equality";
const OCAML_WORDS: &str = "and as assert begin class constraint do done downto else end exception \
    external false for fun function functor if in include inherit initializer lazy let match method \
    mod module mutable new object of open or private rec sig struct then to true try type val \
    virtual when while with";

/// The file that a student starts from, with `examples` and their answers in a comment.
///
/// If the language cannot express the interface, a sentence says why. No toolchain is needed.
pub fn starter(
    language: Language,
    interface: &Interface,
    examples: &[(Call, String)],
) -> Result<String, String> {
    let mut entries: Vec<(&Signature, &Way)> = Vec::new();
    for signature in interface.signatures() {
        let way = signature.ways.iter().find(|way| can_define(language, interface, signature, way));
        let name = |way: &Way| way.own_names().first().copied();
        let way = way.ok_or_else(|| {
            let (language, name) = (language.name(), signature.name);
            format!("no way of calling `{name}` can be written as a function of {language}")
        })?;
        if entries.iter().all(|(_, other)| name(other) != name(way)) {
            entries.push((signature, way));
        }
    }
    let mut provided: Vec<Name> = Vec::new();
    for name in entries.iter().flat_map(|(_, way)| way.own_names().into_iter().skip(1)) {
        let is_entry = entries.iter().any(|(_, way)| way.own_names()[0] == name);
        provided.extend((!is_entry && !provided.contains(&name)).then_some(name));
    }
    let items = match language {
        Language::Rust => rust_items(interface, &entries, &provided),
        _ => ml_items(language, interface, &entries, &provided)?,
    };
    let heading = comment(
        language,
        &["The task is in handout.md. Test this file with `plkit check`.".into()],
    );
    let text = format!("{heading}\n{}", items.join("\n"));
    Ok(with_examples(language, &text, interface, examples))
}

/// A starter's text, followed by `examples` and their answers in a comment.
pub fn with_examples(
    language: Language,
    text: &str,
    interface: &Interface,
    examples: &[(Call, String)],
) -> String {
    let calls: Vec<&Call> = examples.iter().map(|(call, _)| call).collect();
    let in_ml = |call: &&Call| {
        let ways = &interface.function(call.function)?.1.ways;
        let is_there = |way: &&Way| way.own_names().iter().all(|name| text.contains(name.as_str()));
        Some(dialect(language).call(interface, ways.iter().find(is_there)?, call))
    };
    let calls = match language {
        Language::Rust => rust::invocations(text, interface, &calls),
        _ => calls.iter().map_while(in_ml).collect(),
    };
    let mut lines = vec!["Examples".to_owned()];
    for (call, (_, expected)) in calls.into_iter().zip(examples) {
        lines.extend([String::new(), call, format!("  should be {expected}")]);
    }
    if lines.len() == 1 {
        text.to_owned()
    } else {
        format!("{text}\n{}", comment(language, &lines))
    }
}

fn comment(language: Language, lines: &[String]) -> String {
    let margin = if language == Language::Ocaml { "  " } else { "//" };
    let line =
        |line: &String| format!("{margin} {}", line.replace('\n', "\\n")).trim_end().to_owned();
    let text = lines.iter().map(line).collect::<Vec<_>>().join("\n");
    if language != Language::Ocaml {
        return text + "\n";
    }
    // OCaml reads strings inside a comment, so one that was cut short would swallow its end.
    let quotes =
        text.replace("\\\\", "").replace("\\\"", "").replace("'\"'", "").matches('"').count();
    let text = if quotes % 2 == 0 { text } else { text.replace('"', "”") };
    format!("(* {} *)\n", text.trim_start().replace("(*", "( *").replace("*)", "* )"))
}

fn dialect(language: Language) -> Dialect {
    if language == Language::Nml { Dialect::NML } else { Dialect::OCAML }
}

fn is_reserved(language: Language, name: &str) -> bool {
    let is_in = |words: &str| words.split_whitespace().any(|word| word == name);
    is_in(if language == Language::Nml { NML_WORDS } else { OCAML_WORDS })
}

/// Whether a top-level function can be defined so that this way calls it.
fn can_define(language: Language, interface: &Interface, signature: &Signature, way: &Way) -> bool {
    // Such a way goes through OCaml code that is ours or the assignment's.
    let is_supplied = |name: &Name| {
        name.split_once('.')
            .is_some_and(|(_, last)| interface.support().contains(&format!("let {last} ")))
    };
    if way.text.contains("Plkit.") || way.own_names().iter().any(is_supplied) {
        return false;
    }
    if language == Language::Rust {
        return notation::signature(interface, signature, way).is_some();
    }
    let is_plain =
        |name: &Name| name.starts_with(|c: char| c.is_lowercase()) && !is_reserved(language, name);
    way.own_names().iter().all(is_plain) && ml_head(language, signature, way).is_some()
}

fn rust_items(
    interface: &Interface,
    entries: &[(&Signature, &Way)],
    provided: &[Name],
) -> Vec<String> {
    let mut items = vec!["#![allow(dead_code, unused_variables)]\n".to_owned()];
    items.extend(interface.written_types().iter().map(|ty| notation::declaration(interface, ty)));
    for name in provided {
        let (ty, name) = (
            notation::own_type(name),
            notation::identifier(name.rsplit('.').next().unwrap_or(name)),
        );
        if !items.iter().any(|item| declares(item, &ty)) {
            items.push(format!(
                "/// Its fields are yours to choose.\n#[derive(Clone, Debug, Default, PartialEq)]\n\
                 pub struct {ty} {{}}\n"
            ));
            items.push(format!("pub fn {name}() -> {ty} {{\n    {ty}::default()\n}}\n"));
        } else {
            items.push(format!("pub fn {name}() -> {ty} {{\n    todo!()\n}}\n"));
        }
    }
    let heads = entries
        .iter()
        .filter_map(|(signature, way)| notation::signature(interface, signature, way));
    items.extend(heads.map(|head| format!("pub {head} {{\n    todo!()\n}}\n")));
    items
        .push("/// For your own experiments: the tests do not call it.\nfn main() {}\n".to_owned());
    items
}

fn declares(item: &str, ty: &str) -> bool {
    ["type", "enum", "struct"].iter().any(|kind| item.contains(&format!("pub {kind} {ty} ")))
}

fn ml_items(
    language: Language,
    interface: &Interface,
    entries: &[(&Signature, &Way)],
    provided: &[Name],
) -> Result<Vec<String>, String> {
    let mut names = interface.written_types().iter().flat_map(|declared| {
        let parts = match &declared.body {
            Body::Record(fields) => fields.iter().map(|(name, _)| *name).collect(),
            Body::Variant(cases) => {
                cases.iter().map(|(name, _)| interface.spelling(*name)).collect()
            }
            Body::Alias(_) => Vec::new(),
        };
        parts.into_iter().chain([declared.name])
    });
    if let Some(name) = names.find(|name| is_reserved(language, name)) {
        return Err(format!("its types use the name `{name}`, which {} reserves", language.name()));
    }
    let cases = interface.written_types().iter().flat_map(|declared| match &declared.body {
        Body::Variant(cases) => &cases[..],
        _ => &[],
    });
    let cases: Vec<Name> = cases.map(|(name, _)| interface.spelling(*name)).collect();
    let repeated = cases.iter().enumerate().find(|(at, name)| cases[..*at].contains(name));
    if let Some((_, name)) = repeated.filter(|_| language == Language::Nml) {
        return Err(format!(
            "two of its types have a constructor `{name}`, which nML does not allow"
        ));
    }
    let (value, function) =
        if language == Language::Nml { ("val", "fun") } else { ("let", "let rec") };
    let types = dialect(language).declarations(interface);
    // What the tests never look into, `_`, is for the student to fill in.
    let words = types.split_inclusive(|c: char| !c.is_alphanumeric() && !"_'".contains(c));
    let fill = |word: &str| match word.strip_prefix('_') {
        Some(sign) if sign.len() == 1 => format!("unit{sign}"),
        _ => word.to_owned(),
    };
    let mut items: Vec<String> =
        [words.map(fill).collect::<String>()].into_iter().filter(|it| !it.is_empty()).collect();
    items.extend(provided.iter().map(|name| format!("{value} {name} = []\n")));
    let heads = entries.iter().filter_map(|(signature, way)| ml_head(language, signature, way));
    items
        .extend(heads.map(|head| format!("{function} {head} =\n  failwith \"not implemented\"\n")));
    Ok(items)
}

/// `eval (exp : exp) env : value`.
fn ml_head(language: Language, signature: &Signature, way: &Way) -> Option<String> {
    let (name, operands) = rust::operands(&way.expression).filter(|(_, all)| !all.is_empty())?;
    let patterns = operands.into_iter().map(|operand| pattern(language, signature, operand));
    let patterns = patterns.collect::<Option<Vec<_>>>()?.join(" ");
    Some(format!("{name} {patterns}{}", annotation(language, &signature.result)))
}

fn pattern(language: Language, signature: &Signature, operand: &Expression) -> Option<String> {
    let variable =
        |name: &str| format!("{name}{}", if is_reserved(language, name) { "'" } else { "" });
    Some(match operand {
        Expression::Parameter(index) => {
            let (name, ty) = &signature.parameters[*index];
            format!("({}{})", variable(name), annotation(language, ty))
        }
        Expression::Own(name) => variable(name.trim_start_matches("empty_")),
        Expression::EmptyList => "_".to_owned(),
        Expression::Tuple(parts) => {
            let parts = parts.iter().map(|part| pattern(language, signature, part));
            format!("({})", parts.collect::<Option<Vec<_>>>()?.join(", "))
        }
        Expression::Apply(_) => return None,
    })
}

/// ` : int`, or nothing for a type that is partly the student's choice.
fn annotation(language: Language, ty: &Written) -> String {
    fn is_open(ty: &Written) -> bool {
        *ty == Written::Opaque || ty.parts().into_iter().any(is_open)
    }
    if is_open(ty) { String::new() } else { format!(" : {}", dialect(language).ty(ty)) }
}
