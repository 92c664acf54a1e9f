//! Calls and answers as JSON.

use plkit_base::{Name, abbreviate, grow};
use plkit_term::{Call, Crash, Guise, Interface, Reply, Shape, Term, Type};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::wire::DEPTH;

/// Enough stack to parse, convert and drop the deepest answer.
const DEEP_STACK: usize = 64 << 20;

/// What the protocol calls a function: the first word of the first way to call it.
pub(super) fn name(interface: &Interface, function: Name) -> Name {
    let way = interface.function(function).and_then(|(_, function)| function.ways.first());
    way.and_then(|way| way.own_names().first().copied()).unwrap_or(function)
}

/// The functions that a submission must define.
pub(super) fn functions(interface: &Interface) -> Vec<Value> {
    let mut functions = Vec::new();
    for function in interface.functions() {
        let parameters: Vec<_> =
            function.parameters.iter().map(|(name, _)| name.as_str()).collect();
        let name = name(interface, function.name);
        let entry = json!({ "name": name.as_str(), "parameters": parameters });
        if !functions.contains(&entry) {
            functions.push(entry);
        }
    }
    functions
}

pub(super) fn call(interface: &Interface, call: &Call) -> String {
    let name = json!(name(interface, call.function).as_str());
    format!(r#"{{"function": {name}, "arguments": [{}]}}"#, arguments(interface, call).join(", "))
}

pub(super) fn arguments(interface: &Interface, call: &Call) -> Vec<String> {
    let function = interface.function(call.function).into_iter();
    let types = function.flat_map(|(_, function)| &function.parameters);
    call.arguments.iter().zip(types).map(|(term, (_, ty))| write(interface, term, ty)).collect()
}

fn write(interface: &Interface, term: &Term, ty: &Type) -> String {
    grow(|| match (term, interface.guise(ty), interface.shape(ty)) {
        (_, Some(Guise::Function { parameters, result }), _) => {
            format!(r#"{{"function": {}}}"#, function(interface, term, parameters, result))
        }
        (Term::Ctor(_, parts), Some(Guise::Record(fields)), _) => {
            let field = |(part, (name, ty)): (_, &(Name, _))| {
                format!("{}: {}", json!(name.as_str()), write(interface, part, ty))
            };
            let fields: Vec<_> = parts.iter().zip(fields).map(field).collect();
            format!(r#"{{"record": {{{}}}}}"#, fields.join(", "))
        }
        (Term::Ctor(name, parts), _, Shape::Variant(_, constructors)) => {
            let constructor = constructors.iter().filter(|known| known.name == *name);
            let parts = array(interface, parts, constructor.flat_map(|known| &known.arguments));
            format!("{{{}: {parts}}}", json!(interface.spelling(*name).as_str()))
        }
        (Term::Tuple(parts), _, Shape::Tuple(types)) => array(interface, parts, types),
        (Term::List(all), _, Shape::List(ty)) => array(interface, all, std::iter::repeat(ty)),
        (Term::Int(number), ..) => number.to_string(),
        (Term::Bool(truth), ..) => truth.to_string(),
        (Term::Str(text), ..) => json!(text).to_string(),
        _ => "null".to_owned(),
    })
}

fn array<'t>(
    interface: &Interface,
    terms: &[Term],
    types: impl IntoIterator<Item = &'t Type>,
) -> String {
    let parts: Vec<_> =
        terms.iter().zip(types).map(|(term, ty)| write(interface, term, ty)).collect();
    format!("[{}]", parts.join(", "))
}

fn function(interface: &Interface, term: &Term, parameters: &[Type], result: &Type) -> String {
    let Term::Ctor(_, parts) = term else { return "null".to_owned() };
    let row = |row: &Term| {
        let Term::Tuple(row) = row else { return None };
        let [key, value] = &row[..] else { return None };
        let key = match key {
            Term::Tuple(several) if parameters.len() > 1 => several,
            only => std::slice::from_ref(only),
        };
        Some(format!(
            "[{}, {}]",
            array(interface, key, parameters),
            write(interface, value, result)
        ))
    };
    match &parts[..] {
        [Term::List(rows), default] => {
            let rows: Vec<_> = rows.iter().filter_map(row).collect();
            let default = write(interface, default, result);
            format!(r#"{{"table": [{}], "default": {default}}}"#, rows.join(", "))
        }
        [body] => {
            let body = formula(body, &interface.integer_places(parameters));
            let is_bool = matches!(interface.shape(result), Shape::Bool);
            let body = if is_bool { format!(r#"["truth", {body}]"#) } else { body };
            format!(r#"{{"formula": {body}}}"#)
        }
        _ => "null".to_owned(),
    }
}

fn formula(term: &Term, places: &[(usize, Option<usize>)]) -> String {
    let Term::Ctor(name, parts) = term else { return "null".to_owned() };
    match &parts[..] {
        [Term::Int(index)] if *name == "Argument" => match places.get(*index as usize) {
            Some((parameter, Some(part))) => format!(r#"["argument", {parameter}, {part}]"#),
            Some((parameter, None)) => format!(r#"["argument", {parameter}]"#),
            None => "null".to_owned(),
        },
        [Term::Int(number)] => number.to_string(),
        [Term::Str(operator), left, right] => {
            format!(r#"["{operator}", {}, {}]"#, formula(left, places), formula(right, places))
        }
        _ => "null".to_owned(),
    }
}

/// What a line from the command says of a call whose result has type `ty`.
pub(crate) fn reply(interface: &Interface, ty: &Type, line: &str, output: String) -> Reply {
    // A constructor takes two levels.
    let reply = match depth(line) {
        ..=16 => understand(interface, ty, line, output),
        depth if depth > 2 * DEPTH => Some(Reply::Crashed(Crash::TooLarge)),
        _ => stacker::grow(DEEP_STACK, || understand(interface, ty, line, output)),
    };
    reply.unwrap_or_else(|| {
        let line = abbreviate(line.trim(), 200);
        Reply::Crashed(Crash::Ended(format!("answers `{line}`, which is no value of type `{ty}`")))
    })
}

/// How deeply the brackets of a line are nested.
fn depth(line: &str) -> usize {
    let (mut level, mut deepest, mut is_quoted) = (0_usize, 0, false);
    let mut bytes = line.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => is_quoted = !is_quoted,
            b'\\' => drop(bytes.next()),
            b'[' | b'{' if !is_quoted => level += 1,
            b']' | b'}' if !is_quoted => level = level.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(level);
    }
    deepest
}

fn understand(interface: &Interface, ty: &Type, line: &str, output: String) -> Option<Reply> {
    let mut parser = serde_json::Deserializer::from_str(line);
    parser.disable_recursion_limit();
    let answer = Value::deserialize(&mut parser).ok()?;
    if let Some(name) = answer["raised"].as_str() {
        let text = abbreviate(answer["text"].as_str().unwrap_or(name), 1000);
        return Some(Reply::Raised { name: abbreviate(name, 200), text });
    }
    Some(match answer["crashed"].as_str() {
        Some("stack") => Reply::Crashed(Crash::StackOverflow),
        Some("memory") => Reply::Crashed(Crash::OutOfMemory),
        _ => Reply::Value { value: read(interface, answer.get("value")?, ty)?, output },
    })
}

fn read(interface: &Interface, value: &Value, ty: &Type) -> Option<Term> {
    let parts = |value: &Value, types: &[Type]| -> Option<Vec<Term>> {
        let parts = value.as_array().filter(|parts| parts.len() == types.len())?;
        parts.iter().zip(types).map(|(part, ty)| read(interface, part, ty)).collect()
    };
    Some(match (interface.shape(ty), interface.guise(ty)) {
        (Shape::Int, _) => Term::Int(value.as_i64()?),
        (Shape::Bool, _) => Term::Bool(value.as_bool()?),
        (Shape::Str, _) => Term::Str(value.as_str()?.to_owned()),
        (Shape::Opaque, _) => Term::Opaque,
        (Shape::Tuple([]), _) if value.is_null() => Term::Tuple(Vec::new()),
        (Shape::Tuple(types), _) => Term::Tuple(parts(value, types)?),
        (Shape::List(ty), _) => {
            let elements = value.as_array()?.iter().map(|element| read(interface, element, ty));
            Term::List(elements.collect::<Option<_>>()?)
        }
        (Shape::Variant(_, [only]), Some(Guise::Record(fields))) => {
            let field =
                |(name, ty): &(Name, _)| read(interface, value["record"].get(name.as_str())?, ty);
            Term::Ctor(only.name, fields.iter().map(field).collect::<Option<_>>()?)
        }
        (Shape::Variant(_, constructors), _) => {
            let (name, arguments) =
                value.as_object().filter(|one| one.len() == 1)?.iter().next()?;
            match constructors.iter().find(|known| interface.spelling(known.name) == name.as_str())
            {
                Some(known) => Term::Ctor(known.name, parts(arguments, &known.arguments)?),
                None => Term::Opaque,
            }
        }
    })
}
