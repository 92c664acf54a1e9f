//! Types as the constructors of the book's `typ`, with their variables named in one fixed way.

use plkit_base::grow;
use plkit_term::Term;
use plkit_typed::{Head, Types, show_plain};
use plkit_typesys::{Letters, Symbol};
use rustc_hash::FxHashMap;

const VARIABLE: &str = "TyVar";
const CONSTRUCTORS: [(Head, &str); 5] = [
    (Head::Int, "TyInt"),
    (Head::Bool, "TyBool"),
    (Head::Unit, "TyUnit"),
    (Head::List, "TyList"),
    (Head::Arrow, "TyFun"),
];

/// One of our types, as a right answer.
pub(super) fn term(ty: &plkit_typed::Term) -> Term {
    let (mut letters, mut built) = (Letters::default(), Vec::new());
    for symbol in ty.symbols().iter().rev() {
        let next = match symbol {
            Symbol::Variable(variable) => Term::ctor(VARIABLE, [Term::Str(letters.of(*variable))]),
            Symbol::Constructor(head, count) => {
                let name =
                    CONSTRUCTORS.iter().find(|(known, _)| known == head).map_or("", |it| it.1);
                Term::ctor(name, built.drain(built.len() - count..).rev().collect::<Vec<_>>())
            }
            Symbol::Elided => Term::Opaque,
        };
        built.push(next);
    }
    renamed(built.pop().unwrap_or(Term::Opaque))
}

/// The type with its variables numbered in order of appearance, whatever their names were.
pub(super) fn renamed(mut ty: Term) -> Term {
    let mut numbers = FxHashMap::default();
    let mut pending = vec![&mut ty];
    while let Some(next) = pending.pop() {
        match next {
            Term::Ctor(name, own) if *name == VARIABLE => {
                let next = numbers.len() as i64;
                *own = vec![Term::Int(*numbers.entry(std::mem::take(own)).or_insert(next))];
            }
            Term::Ctor(_, parts) => pending.extend(parts.iter_mut().rev()),
            _ => {}
        }
    }
    ty
}

/// A type as OCaml prints it. A constructor that the assignment does not know is left out.
pub(super) fn show(ty: &Term) -> String {
    fn write(
        ty: &Term,
        variable: &mut impl FnMut(&[Term]) -> Symbol<Head>,
        symbols: &mut Vec<Symbol<Head>>,
    ) {
        let Term::Ctor(name, parts) = ty else { return symbols.push(Symbol::Elided) };
        match CONSTRUCTORS.iter().find(|(_, known)| name == known) {
            Some(&(head, _)) => {
                symbols.push(Symbol::Constructor(head, parts.len()));
                parts.iter().for_each(|part| grow(|| write(part, variable, symbols)));
            }
            None if *name == VARIABLE => symbols.push(variable(parts)),
            None => symbols.push(Symbol::Elided),
        }
    }
    let (mut types, mut variables, mut symbols) =
        (Types::default(), FxHashMap::default(), Vec::new());
    let mut variable = |own: &[Term]| {
        Symbol::Variable(*variables.entry(own.to_vec()).or_insert_with(|| types.variable()))
    };
    write(ty, &mut variable, &mut symbols);
    show_plain(&plkit_typed::Term::new(symbols))
}
