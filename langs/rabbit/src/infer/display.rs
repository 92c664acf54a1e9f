//! Types as Rabbit writes them, by the names of their domains where they have any.

use plkit_base::grow;
use plkit_typesys::{Constructor, LARGEST, Notation};

use super::Domains;
use crate::typed::Program;
use crate::types::{Head, Type};

/// The parts of a type that a message shows.
const SHOWN: usize = 40;

/// How tightly a type holds together in print, from loosest to tightest (section 1.3).
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Binding {
    Arrow,
    Sum,
    Product,
    Prefix,
    Atom,
}

pub(crate) struct Printer<'p> {
    program: &'p mut Program,
    domains: &'p Domains,
    /// How many more parts may be printed.
    room: usize,
    /// Whether this is the definition of a domain, where `int` and `bool` are written as nML's.
    is_domain: bool,
}

impl<'p> Printer<'p> {
    pub(crate) fn new(program: &'p mut Program, domains: &'p Domains) -> Printer<'p> {
        Printer { program, domains, room: LARGEST / 100, is_domain: false }
    }

    pub(crate) fn of_domain(self) -> Printer<'p> {
        Printer { is_domain: true, ..self }
    }

    pub(crate) fn brief(mut self, ty: Type) -> String {
        self.room = SHOWN;
        self.part(ty, Binding::Arrow)
    }

    /// A type in a position that takes `loosest` or tighter.
    pub(crate) fn part(&mut self, ty: Type, loosest: Binding) -> String {
        if self.room == 0 {
            return "…".to_owned();
        }
        self.room -= 1;
        let (text, binding) = match self.name(ty) {
            Some(name) => (name, Binding::Atom),
            None => grow(|| self.unfolded(ty)),
        };
        if binding < loosest { format!("({text})") } else { text }
    }

    fn name(&mut self, ty: Type) -> Option<String> {
        let store = &mut self.program.store;
        let head = store.head(ty).filter(|head| !matches!(head, Head::Int | Head::Bool))?;
        self.domains.all.iter().find_map(|(domain, declared)| {
            let name = declared.name.filter(|_| store.layer(*domain).0 == head)?;
            let (domain, attempt) = (store.ty(*domain), store.types.begin());
            let is_same = store.types.unify(ty, domain).is_ok()
                && store.types.solved_since(&attempt).is_empty();
            store.types.finish(attempt, false);
            is_same.then(|| name.to_string())
        })
    }

    /// The outermost layer written out, even if the whole has a name.
    pub(crate) fn unfolded(&mut self, ty: Type) -> (String, Binding) {
        use Binding::*;
        let Some((head, parts)) = self.program.store.view(ty) else { return ("_".into(), Atom) };
        let is_domain = self.is_domain;
        let mut infix = |symbol, [first, rest, own]: [Binding; 3]| {
            let position = |at| if at == 0 { first } else { rest };
            let parts = parts.iter().enumerate().map(|(at, &part)| self.part(part, position(at)));
            (parts.collect::<Vec<_>>().join(symbol), own)
        };
        match (&head, head.notation()) {
            (Head::Nml(_), _) => {
                let term = self.program.store.types.outline(ty, self.room.max(1));
                (format!("/{}/", term.show(|_| "_".to_owned())), Atom)
            }
            (Head::Int | Head::Bool, Notation::Named(name)) if is_domain => {
                (format!("/{name}/"), Atom)
            }
            (Head::Structure(name), _) => (format!("/{name}/"), Atom),
            (Head::Enumeration(id), _) => {
                let names = self.program.enumerations[*id].elements.iter().map(|it| it.as_str());
                (format!("{{{}}}", names.collect::<Vec<_>>().join(", ")), Atom)
            }
            (Head::Either, _) => infix(" + ", [Sum, Product, Sum]),
            (Head::Sum, _) => infix(" + ", [Product, Product, Sum]),
            (_, Notation::Named(word)) => match parts[..] {
                [only] => (format!("{word} {}", self.part(only, Prefix)), Prefix),
                _ => (word.to_owned(), Atom),
            },
            (_, Notation::Arrow) => infix(" -> ", [Sum, Arrow, Arrow]),
            _ => infix(" * ", [Prefix, Product, Product]),
        }
    }
}
