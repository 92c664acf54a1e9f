//! Whether a submission's types have the shape of the interface's.
//!
//! Types are compared by structure, so their names do not matter, nor does it matter that a later
//! type hides their constructors. A type variable becomes whatever the interface has there.

use std::collections::HashSet;
use std::rc::Rc;

use plkit_base::{Name, grow};
use plkit_nml::{Session, Shape as Theirs, Variant};
use plkit_term::{Constructor, Function, Guise, Shape, Type};

use super::glue::Glue;

/// More instances of data types than any type that is not made to be endless has.
const INSTANCES: usize = 2_000;

pub(super) enum Misfit {
    Type,
    /// This declared type lacks this constructor, or has it with other arguments.
    Constructor(Name, Constructor),
}

type Fit = Result<(), Misfit>;

pub(super) struct Fitter<'a> {
    session: &'a mut Session,
    glue: &'a Glue<'a>,
    /// The pairs of data types that are taken to fit.
    assumed: HashSet<(Name, *const Variant)>,
    /// Keeps those addresses in use.
    kept: Vec<Rc<[Variant]>>,
}

fn demand(holds: bool) -> Fit {
    if holds { Ok(()) } else { Err(Misfit::Type) }
}

impl<'a> Fitter<'a> {
    pub(super) fn new(session: &'a mut Session, glue: &'a Glue<'a>) -> Fitter<'a> {
        Fitter { session, glue, assumed: HashSet::new(), kept: Vec::new() }
    }

    /// Fits the type of [`Glue::entry`].
    pub(super) fn function(&mut self, function: &Function, mut theirs: plkit_nml::Type) -> Fit {
        let parameters = function.parameters.iter().map(|(_, ty)| ty);
        for ours in parameters.chain([&Type::Tuple(Vec::new())]) {
            let Theirs::Function(parameter, result) = self.session.shape(theirs) else {
                return Err(Misfit::Type);
            };
            self.fit(ours, parameter)?;
            theirs = result;
        }
        self.fit(&function.result, theirs)
    }

    fn fit(&mut self, ours: &Type, theirs: plkit_nml::Type) -> Fit {
        let interface = self.glue.interface;
        grow(|| match (interface.guise(ours), interface.shape(ours), self.session.shape(theirs)) {
            (_, Shape::Opaque, _) => Ok(()),
            (_, _, Theirs::Variable) => {
                let mirror = self.glue.mirror_in(self.session, ours);
                demand(mirror.is_some_and(|mirror| self.session.equate(theirs, mirror)))
            }
            (Some(Guise::Char), _, shape) => demand(matches!(shape, Theirs::Char)),
            (Some(Guise::Record(fields)), _, Theirs::Record(own)) if own.len() == fields.len() => {
                fields.iter().try_for_each(|(label, ty)| {
                    self.fit(ty, own.iter().find(|it| it.0 == *label).ok_or(Misfit::Type)?.1)
                })
            }
            (Some(Guise::Record(_)), ..) => Err(Misfit::Type),
            (_, Shape::Int, Theirs::Int) | (_, Shape::Str, Theirs::String) => Ok(()),
            (_, Shape::Bool, Theirs::Data(variants)) => demand(variants[0].name == "false"),
            (_, Shape::List(element), Theirs::List(own)) => self.fit(element, own),
            (_, Shape::Tuple(parts), _) => self.tuple(parts, theirs),
            (_, Shape::Variant(name, constructors), Theirs::Data(variants)) => {
                self.variant(name, constructors, &variants)
            }
            _ => Err(Misfit::Type),
        })
    }

    fn tuple(&mut self, parts: &[Type], theirs: plkit_nml::Type) -> Fit {
        match self.session.shape(theirs) {
            Theirs::Unit => demand(parts.is_empty()),
            Theirs::Record(own) if own.len() == parts.len() => {
                parts.iter().zip(&*own).enumerate().try_for_each(|(index, (ty, (label, own)))| {
                    demand(label.parse() == Ok(index)).and_then(|()| self.fit(ty, *own))
                })
            }
            _ => Err(Misfit::Type),
        }
    }

    fn variant(&mut self, name: Name, constructors: &[Constructor], own: &Rc<[Variant]>) -> Fit {
        if !self.assumed.insert((name, own.as_ptr())) {
            return Ok(());
        }
        self.kept.push(own.clone());
        let spelled = |it: &Constructor| self.glue.interface.spelling(it.name);
        let found: Vec<_> =
            constructors.iter().map(|it| own.iter().find(|own| own.name == spelled(it))).collect();
        // With no constructor in common, it is some other type altogether.
        demand(self.kept.len() < INSTANCES && found.iter().any(Option::is_some))?;
        for (constructor, variant) in constructors.iter().zip(found) {
            let fit = match (&constructor.arguments[..], variant.map(|it| it.argument)) {
                ([], Some(None)) | ([Type::Opaque], Some(_)) => Ok(()),
                ([only], Some(Some(own))) => self.fit(only, own),
                (several @ [_, _, ..], Some(Some(own))) => {
                    self.fit(&Type::Tuple(several.to_vec()), own)
                }
                _ => Err(Misfit::Type),
            };
            if let Err(Misfit::Type) = fit {
                let spelling = self.glue.interface.spelling(constructor.name);
                let wanted = Constructor { name: spelling, ..constructor.clone() };
                return Err(Misfit::Constructor(name, wanted));
            }
            fit?;
        }
        Ok(())
    }
}
