//! Which way of calling a function to try first, and what to say when none fits.

use plkit_base::{Name, abbreviate, join, nearest};
use plkit_term::{Constructor, Expression, Function, Guise, Interface, Type, Way};

use super::driver::Reliance;
use super::source::{Source, unqualified};
use super::tokens::{Kind, tokens};

/// The ways that may fit the file, the likeliest first. Each one tried costs a compilation.
pub(super) fn candidates<'a>(
    interface: &Interface,
    function: &'a Function,
    source: &Source,
) -> Vec<&'a Way> {
    let supplied =
        |name: &Name| name.contains('.') && interface.support().contains(unqualified(name));
    let present =
        |way: &&Way| way.own_names().iter().all(|name| source.mentions(name) || supplied(name));
    let mut ways: Vec<&Way> = function.ways.iter().filter(present).collect();
    ways.sort_by_cached_key(|way| {
        let same_function = |other: &Way| other.own_names().first() == way.own_names().first();
        (function.ways.iter().position(same_function), !starts_alike(function, way, source))
    });
    ways
}

/// Whether the file's name for the first parameter, or its type, is a part of the way's:
/// `let rec eval env e` suggests `eval empty_env exp`.
fn starts_alike(function: &Function, way: &Way, source: &Source) -> bool {
    let (head, first) = match way.expression.leaves()[..] {
        [Expression::Own(head), Expression::Own(first), ..] => (head, first),
        [Expression::Own(head), Expression::Parameter(index), ..] => {
            (head, &function.parameters[*index].0)
        }
        _ => return false,
    };
    let mut names = source.tokens.iter().filter(|token| token.kind == Kind::Lower);
    names.any(|token| token.text == unqualified(head))
        && names.next().is_some_and(|token| first.contains(token.text))
}

/// Stands in a path for a functor or a module type. No module's name can hold it.
const NO_PATH: &str = "?.";

/// What the compiler infers for a file.
pub(super) struct Signature {
    /// Each item on one line, after the path of its module, such as `M.`.
    items: Vec<(String, String)>,
    /// The paths at which the tests look for a name.
    places: Vec<String>,
}

impl Signature {
    pub(super) fn new(printed: &str, opened: &[String]) -> Signature {
        let (mut items, mut modules) = (Vec::<(String, String)>::new(), Vec::new());
        let (mut module, mut previous) = (String::new(), "");
        for word in printed.split_whitespace() {
            match word {
                "sig" | "object" => modules.push(module.clone()),
                "end" | "end)" => module = modules.pop().unwrap_or_default(),
                // What a functor or a module type declares is at no path.
                "functor" => module = NO_PATH.to_owned(),
                "type" if previous == "module" => module = NO_PATH.to_owned(),
                // This module only lets a type be declared twice.
                "Rest_of_file" => module = String::new(),
                _ if previous == "module" => module = format!("{word}."),
                _ => {}
            }
            let begins = ["val", "type", "exception", "module", "external", "end"].contains(&word);
            match items.last_mut() {
                Some((_, item)) if !begins => item.extend([" ", word]),
                _ => items.push((modules.concat(), word.to_owned())),
            }
            previous = word;
        }
        let places = opened.iter().map(|module| format!("{module}.")).chain([String::new()]);
        Signature { items, places: places.collect() }
    }

    /// The path, the name and the type of each value.
    fn values(&self) -> impl Iterator<Item = (&str, &str, &str)> {
        self.items.iter().filter_map(|(path, item)| {
            let (name, ty) = item.strip_prefix("val ")?.split_once(" : ")?;
            Some((path.as_str(), name, ty))
        })
    }

    fn type_of(&self, wanted: &str) -> Option<&str> {
        let is_meant = |path: &str, name: &str| {
            self.places.iter().any(|place| format!("{place}{wanted}") == format!("{path}{name}"))
        };
        self.values().filter(|(path, name, _)| is_meant(path, name)).last().map(|(.., ty)| ty)
    }

    fn types(&self) -> impl Iterator<Item = &String> {
        self.items.iter().map(|(_, item)| item).filter(|item| item.starts_with("type "))
    }

    fn defines(&self, way: &Way) -> bool {
        way.own_names().iter().all(|name| self.type_of(name).is_some())
    }

    fn has_constructor(&self, name: &str) -> bool {
        self.types().any(|item| item.split(' ').any(|word| word == name))
    }

    /// Whether some type has a constructor that is declared in just these words.
    fn declares(&self, constructor: &str) -> bool {
        let words = |text| tokens(text).iter().map(|token| token.text).collect::<Vec<_>>();
        let cases =
            self.types().flat_map(|item| item.split(" and ").flat_map(|ty| ty.split(['=', '|'])));
        cases.map(words).any(|case| case == words(constructor))
    }
}

/// One sentence on why a function cannot be called, given the ways that failed to compile.
pub(super) fn mismatch(
    interface: &Interface,
    function: &Function,
    failures: &[(&Way, Reliance)],
    signature: &Signature,
) -> String {
    let missing_constructor = failures.iter().find_map(|(way, reliance)| {
        let (ty, constructor) = reliance.constructor?;
        if let Some(Guise::Record(fields)) = interface.guise(&Type::Named(ty)) {
            let fields = join(fields.iter().map(|(label, ty)| format!("{label} : {ty}")), "; ");
            return Some(format!("The type `{ty}` must be the record `{{{fields}}}`."));
        }
        let name = interface.spelling(constructor.name);
        let spelled = Constructor { name, ..constructor.clone() }.to_string();
        // If the file does have it, the function works on some other type.
        let is_generic = ty.contains(' ') && signature.has_constructor(&name);
        (!signature.declares(&spelled) && !is_generic).then(|| {
            let user = way.own_names()[0];
            format!("The type `{ty}` that `{user}` works on must have the constructor `{spelled}`.")
        })
    });
    missing_constructor.unwrap_or_else(|| {
        format!("{}, but {}.", expectation(interface, function), reality(function, signature))
    })
}

pub(crate) fn expectation(interface: &Interface, function: &Function) -> String {
    let origin = interface.origin(function.name);
    let written = interface.signatures().iter().find(|signature| signature.name == origin);
    let Some(function) = written else { return String::new() };
    let ways = join(function.ways.iter().map(|way| format!("`{}`", way.text)), " or ");
    let given = function.parameters.iter().map(|(name, ty)| format!("`{name} : {ty}`"));
    let given = join(given, " and ");
    let given = if given.is_empty() { given } else { format!(" for {given}") };
    format!("The tests call {ways}{given} and expect a result of type `{}`", function.result)
}

fn reality(function: &Function, signature: &Signature) -> String {
    let has_function = |way: &&Way| signature.type_of(&way.own_names()[0]).is_some();
    let complete = function.ways.iter().find(|way| signature.defines(way));
    let closest = complete.or(function.ways.iter().find(has_function)).or(function.ways.first());
    let names = closest.map(Way::own_names).unwrap_or_default();
    let Some(absent) = names.iter().find(|name| signature.type_of(name).is_none()) else {
        let typed = names.iter().map(|name| {
            let ty = abbreviate(signature.type_of(name).unwrap_or_default(), 200);
            format!("`{name}` has type `{ty}`")
        });
        return format!("your {}", join(typed, " and "));
    };
    if let Some((path, name, _)) = signature.values().find(|it| it.1 == unqualified(absent)) {
        return match path.contains(NO_PATH) {
            true => format!("your `{name}` is inside a functor or a module type"),
            false => format!("your file defines `{path}{name}` and no `{absent}`"),
        };
    }
    match nearest(absent, signature.values().map(|(_, name, _)| name)) {
        Some(near) => format!("your file defines `{near}` and no `{absent}`"),
        None => format!("your file defines no `{absent}`"),
    }
}
