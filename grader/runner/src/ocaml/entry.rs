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

/// What the compiler infers for a file, each item on one line.
pub(super) struct Signature(Vec<String>);

impl Signature {
    pub(super) fn new(printed: &str) -> Signature {
        let mut items: Vec<String> = Vec::new();
        for word in printed.split_whitespace() {
            let begins = ["val", "type", "exception", "module", "external", "end"].contains(&word);
            match items.last_mut() {
                Some(item) if !begins => item.extend([" ", word]),
                _ => items.push(word.to_owned()),
            }
        }
        Signature(items)
    }

    fn values(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().filter_map(|item| item.strip_prefix("val ")?.split_once(" : "))
    }

    fn type_of(&self, name: &str) -> Option<&str> {
        self.values().filter(|value| value.0 == unqualified(name)).last().map(|value| value.1)
    }

    fn defines(&self, way: &Way) -> bool {
        way.own_names().iter().all(|name| self.type_of(name).is_some())
    }

    fn has_constructor(&self, name: &str) -> bool {
        let mut types = self.0.iter().filter(|item| item.starts_with("type "));
        types.any(|item| item.split(' ').any(|word| word == name))
    }

    /// Whether some type has a constructor that is declared in just these words.
    fn declares(&self, constructor: &str) -> bool {
        let words = |text| tokens(text).iter().map(|token| token.text).collect::<Vec<_>>();
        let types = self.0.iter().filter(|item| item.starts_with("type "));
        let cases = types.flat_map(|item| item.split(" and ").flat_map(|ty| ty.split(['=', '|'])));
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
    match nearest(absent, signature.values().map(|value| value.0)) {
        Some(near) => format!("your file defines `{near}` and no `{absent}`"),
        None => format!("your file defines no `{absent}`"),
    }
}
