//! The inputs of a collector: an environment and a memory, with no program running.

use std::fmt::{self, Display, Formatter};

use plkit_base::{Category, Diagnostic, Name};
use plkit_syntax::Form;
use plkit_term::Term;

/// Names with their locations, as in an environment or a record. No name stands twice.
pub(super) type Links = Vec<(Name, i64)>;

/// No location stands twice in `cells`, and every location that is mentioned stands there.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Heap {
    pub(super) env: Links,
    pub(super) cells: Vec<(i64, Stored)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Stored {
    Int(i64),
    Bool(bool),
    Loc(i64),
    Record(Links),
    /// `fun x x`, with this environment.
    Closure(Links),
    /// `letrec f(x) = x`, with this environment.
    RecClosure(Links),
}

/// The constructors of [`Stored`], in its order.
pub(super) const CONSTRUCTORS: [&str; 6] =
    ["Int", "Bool", "Loc", "Record", "Closure", "RecClosure"];

impl Stored {
    /// Its place in [`CONSTRUCTORS`].
    pub(super) fn sort(&self) -> usize {
        match self {
            Stored::Int(_) => 0,
            Stored::Bool(_) => 1,
            Stored::Loc(_) => 2,
            Stored::Record(_) => 3,
            Stored::Closure(_) => 4,
            Stored::RecClosure(_) => 5,
        }
    }

    pub(super) fn links_mut(&mut self) -> Option<&mut Links> {
        match self {
            Stored::Record(links) | Stored::Closure(links) | Stored::RecClosure(links) => {
                Some(links)
            }
            _ => None,
        }
    }

    pub(super) fn targets(&self) -> Vec<i64> {
        match self {
            Stored::Int(_) | Stored::Bool(_) => Vec::new(),
            Stored::Loc(l) => vec![*l],
            Stored::Record(links) | Stored::Closure(links) | Stored::RecClosure(links) => {
                targets(links)
            }
        }
    }

    fn term(&self) -> Term {
        let (x, f) = (Term::Str("x".to_owned()), Term::Str("f".to_owned()));
        let body = Term::ctor(Form::Var.constructor(), [x.clone()]);
        let arguments = match self {
            Stored::Int(n) | Stored::Loc(n) => vec![Term::Int(*n)],
            Stored::Bool(b) => vec![Term::Bool(*b)],
            Stored::Record(fields) => vec![links_term(fields)],
            Stored::Closure(env) => vec![x, body, links_term(env)],
            Stored::RecClosure(env) => vec![f, x, body, links_term(env)],
        };
        Term::ctor(CONSTRUCTORS[self.sort()], arguments)
    }
}

pub(super) fn targets(links: &Links) -> Vec<i64> {
    links.iter().map(|&(_, l)| l).collect()
}

pub(super) fn links_term(links: &Links) -> Term {
    Term::List(
        links
            .iter()
            .map(|(x, l)| Term::Tuple(vec![Term::Str(x.to_string()), Term::Int(*l)]))
            .collect(),
    )
}

impl Heap {
    pub(super) fn get(&self, location: i64) -> Option<&Stored> {
        self.cells.iter().find(|(l, _)| *l == location).map(|(_, stored)| stored)
    }

    /// The memory, restricted to the locations that `keep` accepts.
    pub(super) fn memory_term(&self, keep: impl Fn(i64) -> bool) -> Term {
        let kept = self.cells.iter().filter(|(l, _)| keep(*l));
        Term::List(
            kept.map(|(l, stored)| Term::Tuple(vec![Term::Int(*l), stored.term()])).collect(),
        )
    }

    /// Whether it keeps to what [`Heap`] and [`Links`] promise.
    pub(super) fn is_well_formed(&self) -> bool {
        fn distinct<T: PartialEq, U>(pairs: &[(T, U)]) -> bool {
            pairs
                .iter()
                .enumerate()
                .all(|(index, (key, _))| pairs[..index].iter().all(|(other, _)| other != key))
        }
        let mut mentioned =
            self.cells.iter().flat_map(|(_, stored)| stored.targets()).chain(targets(&self.env));
        distinct(&self.env)
            && distinct(&self.cells)
            && self
                .cells
                .iter()
                .all(|(_, stored)| stored.clone().links_mut().is_none_or(|links| distinct(links)))
            && mentioned.all(|l| self.get(l).is_some())
    }

    /// Reads what `Display` writes.
    pub(super) fn parse(text: &str) -> Result<Heap, Box<Diagnostic>> {
        let read = || {
            let mut parts = text.split(';').map(str::trim);
            let env = parse_links(parts.next()?)?;
            let cell = |part: &str| {
                let (location, stored) = part.split_once("->")?;
                Some((parse_location(location)?, parse_stored(stored.trim())?))
            };
            Some(Heap { env, cells: parts.map(cell).collect::<Option<_>>()? })
        };
        let help = "write an environment and then each cell: `{x -> l1}; l1 -> {a -> l2}; l2 -> fun {y -> l3}; l3 -> 0`";
        read().ok_or_else(|| {
            Diagnostic::new(Category::Syntax, "this is not a heap").help(help).into()
        })
    }
}

fn parse_location(text: &str) -> Option<i64> {
    text.trim().strip_prefix('l')?.parse::<u32>().ok().map(i64::from)
}

fn parse_links(text: &str) -> Option<Links> {
    let inside = text.trim().strip_prefix('{')?.strip_suffix('}')?;
    let link = |part: &str| {
        part.split_once("->").and_then(|(x, l)| Some((x.trim().into(), parse_location(l)?)))
    };
    inside.split(',').filter(|part| !part.trim().is_empty()).map(link).collect()
}

fn parse_stored(text: &str) -> Option<Stored> {
    let function = |keyword| text.strip_prefix(keyword).and_then(parse_links);
    (text.parse::<i32>().ok().map(|n| Stored::Int(n.into())))
        .or_else(|| text.parse().ok().map(Stored::Bool))
        .or_else(|| parse_location(text).map(Stored::Loc))
        .or_else(|| parse_links(text).map(Stored::Record))
        .or_else(|| function("fun").map(Stored::Closure))
        .or_else(|| function("letrec").map(Stored::RecClosure))
}

fn show_links(links: &Links) -> String {
    format!(
        "{{{}}}",
        links.iter().map(|(x, l)| format!("{x} -> l{l}")).collect::<Vec<_>>().join(", ")
    )
}

impl Display for Heap {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&show_links(&self.env))?;
        self.cells.iter().try_for_each(|(l, stored)| match stored {
            Stored::Int(n) => write!(f, "; l{l} -> {n}"),
            Stored::Bool(b) => write!(f, "; l{l} -> {b}"),
            Stored::Loc(to) => write!(f, "; l{l} -> l{to}"),
            Stored::Record(fields) => write!(f, "; l{l} -> {}", show_links(fields)),
            Stored::Closure(env) => write!(f, "; l{l} -> fun {}", show_links(env)),
            Stored::RecClosure(env) => write!(f, "; l{l} -> letrec {}", show_links(env)),
        })
    }
}
