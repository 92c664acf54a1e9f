//! Walks over a value together with its type. A function counts as one part.

use plkit_base::grow;
use plkit_term::{Call, Guise, Interface, Shape, Term, Type};

/// A part of a call's arguments.
#[derive(Clone)]
pub(super) struct Part<'a> {
    pub(super) term: &'a Term,
    pub(super) ty: &'a Type,
    /// The index of the argument, and then of each part on the way down.
    pub(super) path: Vec<usize>,
    pub(super) is_element: bool,
}

/// Every part of the arguments, each before its own parts.
pub(super) fn parts<'a>(interface: &'a Interface, call: &'a Call) -> Vec<Part<'a>> {
    let parameters = interface.function(call.function).map_or(&[][..], |(_, f)| &f.parameters);
    let arguments = call.arguments.iter().zip(parameters).enumerate();
    let mut found: Vec<Part> = arguments
        .map(|(index, (term, (_, ty)))| Part { term, ty, path: vec![index], is_element: false })
        .collect();
    let mut done = 0;
    while let Some(whole) = found.get(done).cloned() {
        let is_element = matches!(whole.term, Term::List(_));
        for (index, (term, ty)) in children(interface, whole.term, whole.ty).into_iter().enumerate()
        {
            found.push(Part { term, ty, path: [&whole.path[..], &[index]].concat(), is_element });
        }
        done += 1;
    }
    found
}

fn children<'a>(
    interface: &'a Interface,
    term: &'a Term,
    ty: &'a Type,
) -> Vec<(&'a Term, &'a Type)> {
    match (term, interface.shape(ty)) {
        _ if is_function(interface, ty) => Vec::new(),
        (Term::Tuple(parts), Shape::Tuple(types)) => parts.iter().zip(types).collect(),
        (Term::List(elements), Shape::List(ty)) => elements.iter().map(|one| (one, ty)).collect(),
        (Term::Ctor(name, parts), Shape::Variant(_, cases)) => {
            let case = cases.iter().find(|case| case.name == *name);
            parts.iter().zip(case.into_iter().flat_map(|case| &case.arguments)).collect()
        }
        _ => Vec::new(),
    }
}

pub(super) fn is_function(interface: &Interface, ty: &Type) -> bool {
    matches!(interface.guise(ty), Some(Guise::Function { .. }))
}

/// The call with other parts at these paths, of which none may lie within another.
pub(super) fn replaced<'a>(
    call: &Call,
    changes: impl IntoIterator<Item = (&'a [usize], Term)>,
) -> Call {
    fn put(terms: &mut [Term], path: &[usize], new: Term) {
        match (&mut terms[path[0]], &path[1..]) {
            (old, []) => *old = new,
            (Term::Tuple(parts) | Term::List(parts) | Term::Ctor(_, parts), rest) => {
                grow(|| put(parts, rest, new));
            }
            _ => {}
        }
    }
    let mut call = call.clone();
    changes.into_iter().for_each(|(path, new)| put(&mut call.arguments, path, new));
    call
}

/// The number of nodes, and a measure that is lower for plainer leaves.
pub(super) fn size(terms: &[Term]) -> (usize, usize) {
    let each = terms.iter().map(|term| match term {
        Term::Int(number) => {
            let magnitude = usize::try_from(number.unsigned_abs()).unwrap_or(usize::MAX);
            (0, magnitude.saturating_mul(2).saturating_add(usize::from(*number < 0)))
        }
        Term::Bool(truth) => (0, usize::from(*truth)),
        Term::Str(text) => {
            (0, text.bytes().map(|byte| 1 + usize::from(byte.wrapping_sub(b'a'))).sum())
        }
        Term::Tuple(parts) | Term::List(parts) | Term::Ctor(_, parts) => grow(|| size(parts)),
        Term::Opaque => (0, 0),
    });
    each.fold((0, 0), |(nodes, weight), part| (nodes + 1 + part.0, part.1.saturating_add(weight)))
}
