//! Equations between types, and the wording of what is wrong.

use plkit_base::{Category, Diagnostic, Name, Span, nearest};
use plkit_nml_syntax::{Ident, LongName};
use plkit_typesys::{Letters, Mismatch, Symbol, Term, Type};
use rustc_hash::FxHashMap;

use crate::scope::{Entry, Env, Key, Scope, Space};
use crate::types::{Constraint, Head, Nml};
use crate::{Checked, Elaborator, built_in};

/// The parts of a type that a message shows.
const SHOWN: usize = 60;

/// The type that something must have, and the place that asks for it.
#[derive(Clone, Copy)]
pub(crate) struct Expected(pub(crate) Type, pub(crate) Span);

pub(crate) fn rejection(span: Span, message: impl Into<String>, help: &str) -> Box<Diagnostic> {
    Diagnostic::new(Category::Type, message).label(span, "").help(help).into()
}

pub(crate) fn repeated(name: Ident, first: Span) -> Box<Diagnostic> {
    Diagnostic::new(Category::Type, format!("`{}` appears twice", name.name))
        .label(name.span, "again here")
        .label(first, "first here")
        .help("rename one of them, or leave it out")
        .into()
}

/// Section 2.4: one group binds no name twice.
pub(crate) fn distinct(names: impl IntoIterator<Item = Ident>) -> Checked<()> {
    let mut seen = FxHashMap::default();
    names.into_iter().try_for_each(|name| match seen.insert(name.name, name.span) {
        Some(first) => Err(repeated(name, first)),
        None => Ok(()),
    })
}

pub(crate) fn bindable(Ident { name, span }: Ident) -> Checked<()> {
    if built_in::is_reserved(&name) {
        let message = format!("`{name}` is reserved, and cannot be declared again");
        return Err(rejection(span, message, "choose another name"));
    }
    Ok(())
}

pub(crate) fn noun((space, name): Key) -> &'static str {
    match space {
        Space::Value if name.starts_with(|c| matches!(c, 'A'..='Z' | '_')) => "constructor",
        Space::Value if name.starts_with(char::is_alphabetic) => "variable",
        Space::Value => "operator",
        Space::Type => "type",
        Space::Structure => "structure",
        Space::Signature => "signature",
        Space::Functor => "functor",
    }
}

pub(crate) fn unbound(
    key: Key,
    whole: &LongName,
    within: Option<&Env>,
    scope: &Scope,
) -> Box<Diagnostic> {
    let (space, name) = key;
    let keys: Vec<Key> = match within {
        Some(env) => env.0.keys().copied().collect(),
        None => scope.keys().collect(),
    };
    let message = match within {
        Some(_) => format!("there is no `{whole}`: the structure shows no {} `{name}`", noun(key)),
        None => format!("the {} `{name}` is not declared", noun(key)),
    };
    let similar =
        nearest(&name, keys.iter().filter(|key| key.0 == space).map(|key| key.1.as_str()));
    let holds = |outer: &&Key| {
        outer.0 == Space::Structure
            && matches!(scope.get(**outer), Some(Entry::Module(env)) if env.0.contains_key(&key))
    };
    let holders = keys.iter().filter(|_| within.is_none()).filter(holds);
    let mut long: Vec<_> = holders.map(|(_, holder)| format!("`{holder}.{name}`")).collect();
    long.sort();
    let help = match (habit(key), similar) {
        (Some(hint), _) => hint.to_owned(),
        _ if !long.is_empty() => {
            format!("did you mean {}?", long[..long.len().min(4)].join(" or "))
        }
        (_, Some(similar)) => format!("did you mean `{similar}`?"),
        _ if within.is_some() => "check the spelling, and that no signature hides it".to_owned(),
        _ if noun(key) == "variable" => {
            "declare it before its use; only `fun` and `val rec` see their own names".to_owned()
        }
        _ => "declare it before its use".to_owned(),
    };
    rejection(whole.span, message, &help)
}

/// What other dialects write, and nML reads as an unknown name.
fn habit((space, name): Key) -> Option<&'static str> {
    Some(match (space, name.as_str()) {
        (Space::Type, "float") => "nML calls it `real`",
        (Space::Value, "==") => "equality is written `=`",
        (Space::Value, "!=") => "inequality is written `<>`",
        (Space::Value, "mod") => "the remainder is written `a % b`",
        (Space::Value, "div") => "division is written `a / b`",
        (Space::Value, "lsl" | "asr") => "the shifts are written `<<` and `>>`",
        (Space::Value, "~" | "~-") => "a number is negated with `-`",
        (Space::Value, "match" | "with") => "nML has no `match`: write `case e of p => e | p => e`",
        (Space::Value, "try") => "nML has no `try`: write `e handle p => e`",
        (Space::Value, "function") => "a function is written `fn p => e | p => e`",
        (Space::Value, "begin") => "nML has no `begin`: group with parentheses",
        (Space::Value, "datatype") => "a data type is declared with `type`",
        (Space::Value, "module") => "a module is declared with `structure`",
        (Space::Value, "!!" | ":=!" | "=!" | "=-" | "+!" | "*!" | "-!" | "*-" | ":=-" | "::!") => {
            "symbols side by side make one operator: put a space between them"
        }
        _ => return None,
    })
}

/// Names for the variables in the types of one message.
#[derive(Default)]
pub(crate) struct Names {
    letters: Letters,
}

impl Elaborator {
    /// Requires what stands at `span`, of the type `found`, to be as expected.
    pub(crate) fn agree(&mut self, expected: Expected, found: Type, span: Span) -> Checked<()> {
        let Expected(wanted, cause) = expected;
        let Err(mismatch) = self.types.unify(wanted, found) else { return Ok(()) };
        let names = &mut Names::default();
        let (is, should) = (self.describe(found, names), self.describe(wanted, names));
        let mut error =
            Diagnostic::new(Category::Type, format!("expected {should}, but found {is}"))
                .label(span, format!("this is {is}"));
        let sides = match &*mismatch {
            Mismatch::Clash(one, other) => vec![one, other],
            Mismatch::Infinite(..) => Vec::new(),
            Mismatch::Unmet(_, side) => vec![side],
        };
        for side in sides {
            if let Some(origin) = side.origin.flatten().filter(|&origin| origin.to(span) != span) {
                let part = self.show(&side.term, names);
                error = error.label(origin, format!("`{part}` comes from here"));
            }
        }
        if cause != span && error.labels.len() == 1 {
            error = error.label(cause, format!("this calls for {should}"));
        }
        error.help = self.advice(&mismatch, names);
        Err(error.into())
    }

    pub(crate) fn advice(&mut self, mismatch: &Mismatch<Nml>, names: &mut Names) -> Option<String> {
        let head = |term: &Term<Head>| match term.root() {
            Symbol::Constructor(head, _) => Some(head.clone()),
            _ => None,
        };
        let advice = match mismatch {
            Mismatch::Infinite(..) => "a type would have to contain itself; check the arguments",
            Mismatch::Unmet(Constraint::Number, side) if head(&side.term) == Some(Head::String) => {
                "arithmetic works on `int` and `real`; strings are joined with `^`"
            }
            Mismatch::Unmet(Constraint::Number, _) => "arithmetic works on `int` and `real`",
            Mismatch::Unmet(Constraint::Rigid(name, _), _) => {
                return Some(format!(
                    "`{name}` stands for every type, so it cannot be a special one"
                ));
            }
            Mismatch::Unmet(Constraint::Fields(labels, _), side) => {
                let Some(Head::Record(own)) = head(&side.term) else { return None };
                let missing = labels.iter().find(|label| !own.contains(label))?;
                return Some(match nearest(missing, own.iter().map(Name::as_str)) {
                    Some(similar) => format!("there is no field `{missing}`; is it `{similar}`?"),
                    None => format!("there is no field `{missing}`"),
                });
            }
            Mismatch::Clash(wanted, found) => match (head(&wanted.term), head(&found.term)) {
                (None, _) => {
                    let late = self.show(&found.term, names);
                    return Some(format!(
                        "a type left open before `{late}` was declared cannot become `{late}`: \
                         declare the type first"
                    ));
                }
                (Some(Head::Int), Some(Head::Real)) | (Some(Head::Real), Some(Head::Int)) => {
                    "`int` and `real` never mix: convert with `float_of_int` or `int_of_float`"
                }
                (Some(Head::Declared(one, _)), Some(Head::Declared(other, _))) if one == other => {
                    "these are two types of one name: each declaration makes a new type"
                }
                (_, Some(Head::Arrow)) => "this is a function: is an argument missing?",
                (_, Some(Head::Ref)) => "the contents of a reference are read with `!`",
                _ => return None,
            },
        };
        Some(advice.to_owned())
    }

    /// A type within a sentence.
    pub(crate) fn describe(&mut self, ty: Type, names: &mut Names) -> String {
        let ty = self.types.resolve(ty);
        if let Some(Constraint::Number) = self.types.constraint(ty) {
            return "`int` or `real`".to_owned();
        }
        let term = self.types.outline(ty, SHOWN);
        format!("`{}`", self.show(&term, names))
    }

    fn show(&self, term: &Term<Head>, names: &mut Names) -> String {
        term.show(|variable| match self.types.constraint(variable) {
            Some(Constraint::Rigid(name, _)) => name.to_string(),
            Some(Constraint::Number) => "int".to_owned(),
            Some(Constraint::Fields(labels, _)) => {
                let fields: String = labels.iter().map(|label| format!("{label}: _, ")).collect();
                format!("{{{fields}...}}")
            }
            // The mark keeps an unknown type apart from the variables that the user wrote.
            None if self.work.type_variables.is_empty() => {
                format!("'{}", names.letters.of(variable))
            }
            None => format!("'_{}", names.letters.of(variable)),
        })
    }
}
