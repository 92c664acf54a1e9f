//! The interface as Rust: the types and signatures that a starter file has.

use plkit_base::Name;
use plkit_term::{Body, Expression, Interface, Signature, Way, Written, WrittenType};

use super::entry::{operands, spread};
use super::outline::last_word;

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while yield";

/// A name of the interface as one of Rust's.
pub(crate) fn identifier(name: &str) -> String {
    match name.replace('\'', "_") {
        name if KEYWORDS.split_whitespace().any(|keyword| keyword == name) => format!("r#{name}"),
        name if ["crate", "self", "Self", "super"].contains(&name.as_str()) => name + "_",
        name => name,
    }
}

/// `binary_tree` as `BinaryTree`, and `'a` as `A`.
pub(crate) fn type_name(name: &str) -> String {
    let capitalised = |word: &str| {
        let mut letters = word.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()
    };
    let name: String = name.split(['_', '\'']).map(capitalised).collect();
    let is_taken = ["", "Box", "Clone", "Fn", "Ord", "Self", "Vec"].contains(&name.as_str());
    if is_taken { name + "Type" } else { name }
}

/// The type of something that the student provides: `Env` for `empty_env`.
pub(crate) fn own_type(name: &str) -> String {
    type_name(last_word(name).trim_start_matches("empty_"))
}

/// How types are spelled in one place.
#[derive(Clone, Copy)]
pub(super) struct Spelling<'a> {
    pub(super) string: &'a str,
    pub(super) opaque: &'a str,
    /// The declared types that must be boxed here.
    pub(super) boxed: &'a [Name],
}

impl Spelling<'_> {
    pub(super) const PLAIN: Spelling<'static> =
        Spelling { string: "String", opaque: "()", boxed: &[] };

    /// The type that owns such a value.
    pub(super) fn owned(self, ty: &Written) -> String {
        let inner = Spelling { boxed: &[], ..self };
        match ty {
            Written::Variable(name) => type_name(name),
            Written::Opaque => self.opaque.to_owned(),
            Written::Tuple(parts) => format!("({})", list(parts, |part| self.owned(part))),
            Written::Function(..) => format!("std::rc::Rc<dyn {}>", inner.function(ty)),
            Written::Applied(name, arguments) => match (name.as_str(), &arguments[..]) {
                ("int", []) => "i64".to_owned(),
                ("bool" | "char", []) => name.to_string(),
                ("string", []) => self.string.to_owned(),
                ("list", [element]) => format!("Vec<{}>", inner.owned(element)),
                ("option", [content]) => format!("Option<{}>", self.owned(content)),
                _ if self.boxed.contains(name) => format!("Box<{}>", inner.owned(ty)),
                _ => type_name(name) + &angled(list(arguments, |part| self.owned(part))),
            },
        }
    }

    /// The type of a parameter, which borrows whatever cannot be copied.
    fn borrowed(self, ty: &Written) -> String {
        match ty {
            _ if is_copied(ty) => self.owned(ty),
            Written::Function(..) => format!("&dyn {}", self.function(ty)),
            Written::Applied(name, _) if *name == "string" => "&str".to_owned(),
            Written::Applied(name, parts) if *name == "list" => {
                format!("&[{}]", list(parts, |part| self.owned(part)))
            }
            _ => format!("&{}", self.owned(ty)),
        }
    }

    pub(super) fn function(self, mut ty: &Written) -> String {
        let mut parameters = Vec::new();
        while let Written::Function(parameter, rest) = ty {
            parameters.push(self.borrowed(parameter));
            ty = rest;
        }
        format!("Fn({}) -> {}", parameters.join(", "), self.owned(ty))
    }
}

fn is_copied(ty: &Written) -> bool {
    match ty {
        Written::Applied(name, _) => ["int", "bool", "char"].contains(&name.as_str()),
        Written::Tuple(parts) => parts.iter().all(is_copied),
        _ => false,
    }
}

pub(super) fn list<T>(
    items: impl IntoIterator<Item = T>,
    write: impl FnMut(T) -> String,
) -> String {
    items.into_iter().map(write).collect::<Vec<_>>().join(", ")
}

pub(super) fn angled(arguments: String) -> String {
    if arguments.is_empty() { arguments } else { format!("<{arguments}>") }
}

/// The head of the function that this way calls, unless Rust has nothing like that way.
pub(crate) fn signature(interface: &Interface, signature: &Signature, way: &Way) -> Option<String> {
    let (name, operands) = operands(&way.expression)?;
    // A result's `_` is the state that the student chooses, such as the memory.
    let state = way.own_names()[1..].last().map_or("()".to_owned(), |name| own_type(name));
    let spelling = Spelling { opaque: &state, ..Spelling::PLAIN };
    let parameter = |operand: &Expression| match operand {
        Expression::Parameter(index) => {
            let (name, ty) = &signature.parameters[*index];
            let ty = match alias(interface, ty) {
                Some(target) if is_copied(target) => spelling.owned(ty),
                _ => spelling.borrowed(ty),
            };
            Some(format!("{}: {ty}", identifier(name)))
        }
        Expression::Own(name) => {
            let variable = last_word(name).trim_start_matches("empty_");
            Some(format!("{}: &{}", identifier(variable), own_type(name)))
        }
        Expression::EmptyList => Some("_: &[()]".to_owned()),
        _ => None,
    };
    let parameters: Vec<_> = spread(&operands).into_iter().map(parameter).collect::<Option<_>>()?;
    let variables = list(signature.variables(), |name| type_name(&name) + ": Clone + Ord");
    let (name, result) = (identifier(last_word(&name)), spelling.owned(&signature.result));
    Some(format!("fn {name}{}({}) -> {result}", angled(variables), parameters.join(", ")))
}

fn alias<'a>(interface: &'a Interface, ty: &Written) -> Option<&'a Written> {
    interface.written_types().iter().find_map(|declared| match (ty, &declared.body) {
        (Written::Applied(name, _), Body::Alias(target)) if *name == declared.name => Some(target),
        _ => None,
    })
}

/// A declared type as an enum, a struct or an alias.
pub(crate) fn declaration(interface: &Interface, declared: &WrittenType) -> String {
    let types = interface.written_types();
    let holders = types
        .iter()
        .filter(|other| reaches(types, other, &|it| is_named(it, declared.name), false));
    let boxed: Vec<Name> = holders.map(|other| other.name).collect();
    let spelling = Spelling { boxed: &boxed, ..Spelling::PLAIN };
    let head = type_name(&declared.name) + &angled(list(&declared.parameters, |it| type_name(it)));
    let has_function = reaches(types, declared, &|ty| matches!(ty, Written::Function(..)), true);
    let traits = if has_function { "Clone" } else { "Clone, Debug, PartialEq" };
    let (keyword, lines): (_, Vec<String>) = match &declared.body {
        Body::Alias(target) => {
            return format!("pub type {head} = {};\n", Spelling::PLAIN.owned(target));
        }
        Body::Record(fields) => {
            let field = |(name, ty): &(Name, _)| {
                format!("pub {}: {}", identifier(name), spelling.owned(ty))
            };
            ("struct", fields.iter().map(field).collect())
        }
        Body::Variant(cases) => {
            let case = |(name, parts): &(Name, Vec<_>)| match identifier(&interface.spelling(*name))
            {
                name if parts.is_empty() => name,
                name => format!("{name}({})", list(parts, |part| spelling.owned(part))),
            };
            ("enum", cases.iter().map(case).collect())
        }
    };
    format!("#[derive({traits})]\npub {keyword} {head} {{\n    {},\n}}\n", lines.join(",\n    "))
}

fn is_named(ty: &Written, name: Name) -> bool {
    matches!(ty, Written::Applied(applied, _) if *applied == name)
}

/// Whether a declared type holds one that is `wanted`. What is in a list is held only `anywhere`.
fn reaches(
    types: &[WrittenType],
    start: &WrittenType,
    wanted: &dyn Fn(&Written) -> bool,
    anywhere: bool,
) -> bool {
    let (mut work, mut seen) = (contents(start), vec![start.name]);
    while let Some(ty) = work.pop() {
        if wanted(ty) {
            return true;
        }
        if anywhere || !is_named(ty, "list".into()) {
            work.extend(ty.parts());
        }
        if let Some(next) =
            types.iter().find(|it| is_named(ty, it.name) && !seen.contains(&it.name))
        {
            seen.push(next.name);
            work.extend(contents(next));
        }
    }
    false
}

fn contents(declared: &WrittenType) -> Vec<&Written> {
    match &declared.body {
        Body::Alias(target) => vec![target],
        Body::Variant(cases) => cases.iter().flat_map(|(_, parts)| parts).collect(),
        Body::Record(fields) => fields.iter().map(|(_, ty)| ty).collect(),
    }
}
