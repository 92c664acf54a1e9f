//! Between the grader's terms and nML's data.

use plkit_base::grow;
use plkit_nml::Data;
use plkit_term::{Call, Guise, Interface, Shape, Term, Type};

/// The arguments of a call, if they are of the function's types.
pub(super) fn arguments(interface: &Interface, call: &Call) -> Option<Vec<Data>> {
    let (_, function) = interface.function(call.function)?;
    all_data(interface, &call.arguments, function.parameters.iter().map(|(_, ty)| ty))
}

fn all_data<'t>(
    interface: &Interface,
    terms: &[Term],
    types: impl IntoIterator<Item = &'t Type>,
) -> Option<Vec<Data>> {
    terms.iter().zip(types).map(|(term, ty)| data(interface, term, ty)).collect()
}

fn data(interface: &Interface, term: &Term, ty: &Type) -> Option<Data> {
    grow(|| {
        Some(match (interface.guise(ty), interface.shape(ty), term) {
            (Some(Guise::Char), _, Term::Str(text)) => Data::Char(text.bytes().next()?),
            (Some(Guise::Record(fields)), _, Term::Ctor(_, parts)) => {
                let parts = all_data(interface, parts, fields.iter().map(|(_, ty)| ty))?;
                Data::Record(fields.iter().map(|(label, _)| *label).zip(parts).collect())
            }
            (_, _, Term::Int(number)) => Data::Int(*number),
            (_, _, Term::Bool(truth)) => Data::Bool(*truth),
            (_, _, Term::Str(text)) => Data::Str(text.clone().into_bytes()),
            (_, Shape::Tuple(types), Term::Tuple(parts)) => {
                Data::Tuple(all_data(interface, parts, types)?)
            }
            (_, Shape::List(ty), Term::List(elements)) => {
                Data::List(all_data(interface, elements, std::iter::repeat(ty))?)
            }
            (_, Shape::Variant(_, constructors), Term::Ctor(name, parts)) => {
                let constructor = constructors.iter().find(|it| it.name == *name)?;
                let mut parts = all_data(interface, parts, &constructor.arguments)?;
                let argument = if parts.len() > 1 { Some(Data::Tuple(parts)) } else { parts.pop() };
                Data::Constructor(interface.spelling(*name), argument.map(Box::new))
            }
            _ => return None,
        })
    })
}

fn all_terms<'t>(
    interface: &Interface,
    data: &[Data],
    types: impl IntoIterator<Item = &'t Type>,
) -> Option<Vec<Term>> {
    data.iter().zip(types).map(|(data, ty)| term(interface, data, ty)).collect()
}

/// A result of a type that fits this one, unless it was too large to read whole.
pub(super) fn term(interface: &Interface, data: &Data, ty: &Type) -> Option<Term> {
    grow(|| {
        Some(match (interface.guise(ty), interface.shape(ty), data) {
            (_, Shape::Opaque, _) => Term::Opaque,
            (Some(Guise::Record(fields)), Shape::Variant(_, [only]), Data::Record(own)) => {
                let part = |(label, ty): &(_, Type)| {
                    term(interface, &own.iter().find(|it| it.0 == *label)?.1, ty)
                };
                Term::Ctor(only.name, fields.iter().map(part).collect::<Option<_>>()?)
            }
            (_, _, Data::Int(number)) => Term::Int(*number),
            (_, _, Data::Bool(truth)) => Term::Bool(*truth),
            (_, _, Data::Char(code)) => Term::Str(String::from_utf8_lossy(&[*code]).into_owned()),
            (_, _, Data::Str(bytes)) => Term::Str(String::from_utf8_lossy(bytes).into_owned()),
            (_, Shape::Tuple(types), Data::Tuple(parts)) => {
                Term::Tuple(all_terms(interface, parts, types)?)
            }
            (_, Shape::List(ty), Data::List(elements)) => {
                Term::List(all_terms(interface, elements, std::iter::repeat(ty))?)
            }
            (_, Shape::Variant(_, constructors), Data::Constructor(name, argument)) => {
                let known = constructors.iter().find(|it| interface.spelling(it.name) == *name);
                let Some(constructor) = known else { return Some(Term::Opaque) };
                let parts = match (&constructor.arguments[..], argument.as_deref()) {
                    ([], _) => Vec::new(),
                    ([Type::Opaque], _) => vec![Term::Opaque],
                    ([ty], Some(only)) => vec![term(interface, only, ty)?],
                    (types, Some(Data::Tuple(parts))) => all_terms(interface, parts, types)?,
                    _ => return None,
                };
                Term::Ctor(constructor.name, parts)
            }
            _ => return None,
        })
    })
}
