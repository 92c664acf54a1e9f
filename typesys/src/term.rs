//! Types written out, and printed as OCaml prints them.
//!
//! A term is flat, each constructor before its parts, so that comparing, copying and dropping one
//! take no stack however deep the type is.

use plkit_base::{Limit, grow};
use rustc_hash::FxHashMap;

use crate::arena::Shape;
use crate::{Constructor, LARGEST, Notation, System, Type, Types};

/// A type that no longer changes when variables are solved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term<C>(pub(crate) Vec<Symbol<C>>);

/// One part of a [`Term`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Symbol<C> {
    /// A type variable.
    Variable(Type),
    /// A constructor, and how many parts follow it.
    Constructor(C, usize),
    /// A part that is left out.
    Elided,
}

impl<S: System> Types<S> {
    /// The whole type, as far as it is solved.
    pub fn term(&mut self, ty: Type) -> Result<Term<S::Constructor>, Limit> {
        Some(self.outline(ty, LARGEST)).filter(Term::is_whole).ok_or(Limit::TypeSize(LARGEST))
    }

    /// The first `size` parts of the type, as far as it is solved.
    pub fn outline(&mut self, ty: Type, size: usize) -> Term<S::Constructor> {
        self.write(ty, size, Types::resolve)
    }

    /// The first `size` parts of the type as it was built, with no variable solved.
    pub fn as_built(&mut self, ty: Type, size: usize) -> Term<S::Constructor> {
        self.write(ty, size, |_, ty| ty)
    }

    fn write(
        &mut self,
        ty: Type,
        size: usize,
        follow: fn(&mut Self, Type) -> Type,
    ) -> Term<S::Constructor> {
        let (mut symbols, mut pending) = (Vec::new(), vec![ty]);
        while let Some(next) = pending.pop() {
            let next = follow(self, next);
            symbols.push(match &self.node(next).shape {
                _ if symbols.len() >= size => Symbol::Elided,
                Shape::Variable => Symbol::Variable(next),
                Shape::Constructed(head, parts, _) => {
                    pending.extend(parts.iter().rev());
                    Symbol::Constructor(head.clone(), parts.len())
                }
            });
        }
        Term(symbols)
    }
}

/// How tightly a type holds together in print, from loosest to tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Arrow,
    Product,
    Atom,
}

impl<C: Constructor> Term<C> {
    /// The term of these symbols, which must be one whole type.
    pub fn new(symbols: Vec<Symbol<C>>) -> Term<C> {
        Term(symbols)
    }

    /// Its symbols, each constructor before its parts.
    pub fn symbols(&self) -> &[Symbol<C>] {
        &self.0
    }

    /// The outermost symbol.
    pub fn root(&self) -> &Symbol<C> {
        &self.0[0]
    }

    /// The parts under the root.
    pub fn parts(&self) -> Vec<Term<C>> {
        let mut missing = 0;
        let mut parts: Vec<Term<C>> = Vec::new();
        for symbol in &self.0[1..] {
            if missing == 0 {
                parts.push(Term(Vec::new()));
                missing = 1;
            }
            missing += if let Symbol::Constructor(_, count) = symbol { *count } else { 0 };
            missing -= 1;
            let last = parts.len() - 1;
            parts[last].0.push(symbol.clone());
        }
        parts
    }

    /// Each occurrence of a variable, from left to right in print.
    pub fn variables(&self) -> impl Iterator<Item = Type> {
        self.0.iter().filter_map(|symbol| match symbol {
            Symbol::Variable(variable) => Some(*variable),
            _ => None,
        })
    }

    /// Whether nothing is left out.
    pub fn is_whole(&self) -> bool {
        !self.0.contains(&Symbol::Elided)
    }

    /// The type on one line, with `name` for its variables.
    pub fn show(&self, mut name: impl FnMut(Type) -> String) -> String {
        let mut text = String::new();
        print(&mut self.0.iter(), Binding::Arrow, &mut name, &mut text);
        text
    }
}

/// Prints the next type of `symbols`, in a position that takes `loosest` or tighter.
fn print<C: Constructor>(
    symbols: &mut std::slice::Iter<Symbol<C>>,
    loosest: Binding,
    name: &mut dyn FnMut(Type) -> String,
    text: &mut String,
) {
    let (notation, count) = match symbols.next() {
        Some(Symbol::Constructor(head, count)) => (head.notation(), *count),
        Some(Symbol::Variable(variable)) => return text.push_str(&name(*variable)),
        Some(Symbol::Elided) | None => return text.push('…'),
    };
    let (separator, bracketed) = match notation {
        Notation::Arrow => (" -> ", loosest > Binding::Arrow),
        Notation::Product => (" * ", loosest > Binding::Product),
        Notation::Named(_) => (", ", count > 1),
        Notation::Record(_) => (", ", true),
    };
    let (opening, closing) =
        if matches!(notation, Notation::Record(_)) { ('{', '}') } else { ('(', ')') };
    text.extend(bracketed.then_some(opening));
    for index in 0..count {
        let position = match notation {
            Notation::Arrow if index == 0 => Binding::Product,
            Notation::Arrow | Notation::Record(_) => Binding::Arrow,
            Notation::Named(_) if count > 1 => Binding::Arrow,
            Notation::Product | Notation::Named(_) => Binding::Atom,
        };
        text.extend((index > 0).then_some(separator));
        if let Notation::Record(labels) = notation {
            text.extend([labels[index].as_str(), ": "]);
        }
        grow(|| print(symbols, position, name, text));
    }
    text.extend(bracketed.then_some(closing));
    if let Notation::Named(word) = notation {
        text.extend((count > 0).then_some(' '));
        text.push_str(word);
    }
}

/// Names variables `a` to `z`, then `a1` and so on, in the order in which they are asked for.
#[derive(Default)]
pub struct Letters(FxHashMap<Type, usize>);

impl Letters {
    /// The name of a variable, without the quotes before it.
    pub fn of(&mut self, variable: Type) -> String {
        let next = self.0.len();
        let number = *self.0.entry(variable).or_insert(next);
        let letter = char::from(b'a' + (number % 26) as u8);
        if number < 26 { letter.to_string() } else { format!("{letter}{}", number / 26) }
    }
}
