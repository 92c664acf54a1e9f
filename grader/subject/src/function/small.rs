//! Every value of a type up to a small size, the smallest first.

use std::rc::Rc;

use plkit_term::{Guise, Interface, Shape, Term, Type, code};
use rustc_hash::FxHashMap;

use super::formulas;
use super::leaves::{CHARACTERS, Leaves};

/// How many values of one type and size are kept. Past that, random inputs do better.
const WIDEST: usize = 400;
const LARGEST: usize = 24;

/// Lists the values of one parameter. It remembers them, since a type recurs in itself.
pub(super) struct Small<'a> {
    interface: &'a Interface,
    leaves: &'a Leaves,
    known: FxHashMap<(String, usize), Rc<[Term]>>,
}

/// The first `most` ways to fill some parameters.
pub(super) fn arguments(
    interface: &Interface,
    types: &[&Type],
    leaves: &[Leaves],
    most: usize,
) -> Vec<Vec<Term>> {
    let mut each: Vec<_> = leaves.iter().map(|leaves| Small::new(interface, leaves)).collect();
    let mut values = |index: usize, size| each[index].of_size(types[index], size);
    (0..=LARGEST).flat_map(|size| rows(types.len(), size, &mut values)).take(most).collect()
}

/// The rows of `width` values whose sizes add up to `size`; `values` lists a column's of one size.
fn rows(
    width: usize,
    size: usize,
    values: &mut dyn FnMut(usize, usize) -> Rc<[Term]>,
) -> Vec<Vec<Term>> {
    // The rows so far, by the size that they have used up.
    let mut partial = vec![Vec::new(); size + 1];
    partial[0].push(Vec::new());
    for column in 0..width {
        let mut longer = vec![Vec::new(); size + 1];
        for (used, starts) in partial.iter().enumerate().filter(|(_, starts)| !starts.is_empty()) {
            let least = if column + 1 == width { size } else { used };
            for (total, found) in longer.iter_mut().enumerate().skip(least) {
                let lasts = values(column, total - used);
                let joined = starts.iter().flat_map(|start: &Vec<Term>| {
                    lasts.iter().map(|last| [&start[..], std::slice::from_ref(last)].concat())
                });
                found.extend(joined.take(WIDEST - found.len()));
            }
        }
        partial = longer;
    }
    partial.swap_remove(size)
}

impl<'a> Small<'a> {
    pub(super) fn new(interface: &'a Interface, leaves: &'a Leaves) -> Small<'a> {
        Small { interface, leaves, known: FxHashMap::default() }
    }

    /// The first few values of a type. There is none if every value would be endless.
    pub(super) fn first(&mut self, ty: &Type, most: usize) -> Vec<Term> {
        (0..=LARGEST).flat_map(|size| self.of_size(ty, size).to_vec()).take(most).collect()
    }

    fn of_size(&mut self, ty: &Type, size: usize) -> Rc<[Term]> {
        let key = (ty.to_string(), size);
        if let Some(known) = self.known.get(&key) {
            return Rc::clone(known);
        }
        let values: Rc<[Term]> = self.list(ty, size).into_iter().take(WIDEST).collect();
        self.known.insert(key, Rc::clone(&values));
        values
    }

    fn list(&mut self, ty: &Type, size: usize) -> Vec<Term> {
        let interface = self.interface;
        match (interface.guise(ty), interface.shape(ty)) {
            (Some(Guise::Char), _) => {
                CHARACTERS.get(size..=size).map(|c| Term::Str(c.into())).into_iter().collect()
            }
            (Some(Guise::Function { parameters, result }), _) => {
                self.functions(parameters, result).into_iter().skip(size).take(1).collect()
            }
            (_, Shape::Int) => {
                self.leaves.integers_of_size(size).into_iter().map(Term::Int).collect()
            }
            (_, Shape::Bool) => (size < 2).then_some(Term::Bool(size == 1)).into_iter().collect(),
            (_, Shape::Str) => {
                self.leaves.string_of_size(size).map(Term::Str).into_iter().collect()
            }
            (_, Shape::Tuple(types)) => {
                self.rows(types, size).into_iter().map(Term::Tuple).collect()
            }
            (_, Shape::List(element)) => (0..=size)
                .flat_map(|length| self.rows(&vec![element.clone(); length], size - length))
                .map(Term::List)
                .collect(),
            (_, Shape::Variant(_, cases)) => {
                let mut values = Vec::new();
                for case in cases {
                    let Some(rest) = size.checked_sub(usize::from(!case.arguments.is_empty()))
                    else {
                        continue;
                    };
                    let rows = self.rows(&case.arguments, rest).into_iter();
                    values.extend(rows.map(|parts| Term::Ctor(case.name, parts)));
                }
                values
            }
            (_, Shape::Opaque) => Vec::new(),
        }
    }

    fn rows(&mut self, types: &[Type], size: usize) -> Vec<Vec<Term>> {
        rows(types.len(), size, &mut |column, size| self.of_size(&types[column], size))
    }

    /// Formulas where there can be any, then constants, then functions that single out one key.
    fn functions(&mut self, parameters: &[Type], result: &Type) -> Vec<Term> {
        let places = self.interface.integer_places(parameters).len();
        let has_formulas = places > 0 && matches!(result, Type::Int | Type::Bool);
        let mut functions =
            if has_formulas { formulas::plain(places, *result == Type::Bool) } else { Vec::new() };
        let results = self.first(result, 2);
        functions
            .extend(results.iter().rev().map(|result| code::table(Vec::new(), result.clone())));
        if let ([usual, special], false) = (&results[..], has_formulas) {
            let keys = self.first(&code::key_type(parameters), 2).into_iter();
            functions
                .extend(keys.map(|key| code::table(vec![(key, special.clone())], usual.clone())));
        }
        functions
    }
}
