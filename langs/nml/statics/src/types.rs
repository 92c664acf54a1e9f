//! The types of nML, for the shared unifier.

use std::cmp::Ordering;
use std::rc::Rc;

use plkit_base::{Limit, Name, Span, grow};
use plkit_typesys::{Constructor, Demand, LARGEST, Level, Notation, Scheme, System, Type};
use rustc_hash::FxHashMap;

use crate::{Checked, Elaborator};

pub(crate) struct Nml;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    Int,
    Real,
    Char,
    String,
    Bool,
    Unit,
    Exn,
    List,
    Array,
    Ref,
    Arrow,
    /// A record with the labels 0 to n, where n > 0.
    Tuple,
    /// Any other record with fields. The labels are in [order](label_order).
    Record(Rc<[Name]>),
    /// A type name of the definition. No two are born at once.
    Declared(Name, Level),
}

#[derive(Clone)]
pub(crate) enum Constraint {
    /// `int` or `real`.
    Number,
    /// An explicit type variable, within its scope: its name, and the variable made for it.
    Rigid(Name, Type),
    /// A record with at least these fields.
    Fields(Rc<[Name]>, Rc<[Type]>),
}

/// Λ parameters. body
#[derive(Clone, Debug)]
pub(crate) struct TypeFunction {
    pub(crate) parameters: Rc<[Type]>,
    pub(crate) body: Type,
}

/// The φ of the definition: what some type names stand for.
pub(crate) type Realisation = FxHashMap<Head, TypeFunction>;

/// Numbers first, then names bytewise.
pub(crate) fn label_order(one: &Name, other: &Name) -> Ordering {
    let digits = |label: &Name| match label.starts_with(|c: char| c.is_ascii_digit()) {
        true => label.len(),
        false => usize::MAX,
    };
    (digits(one), one.as_str()).cmp(&(digits(other), other.as_str()))
}

pub(crate) fn numeric_label(index: usize) -> Name {
    Name::from(&index.to_string())
}

pub(crate) fn is_tuple(labels: &[Name]) -> bool {
    labels.len() > 1 && labels.iter().enumerate().all(|(index, label)| label.parse() == Ok(index))
}

impl Head {
    /// The record type with these labels, which are in order.
    pub(crate) fn record(labels: &[Name]) -> Head {
        match labels {
            [] => Head::Unit,
            _ if is_tuple(labels) => Head::Tuple,
            _ => Head::Record(labels.into()),
        }
    }

    /// The index of a label, in a type of `count` parts.
    pub(crate) fn position(&self, count: usize, label: Name) -> Option<usize> {
        match self {
            Head::Tuple => label.parse().ok().filter(|&index| index < count),
            Head::Record(labels) => labels.binary_search_by(|own| label_order(own, &label)).ok(),
            _ => None,
        }
    }
}

impl Constructor for Head {
    fn notation(&self) -> Notation<'_> {
        Notation::Named(match self {
            Head::Arrow => return Notation::Arrow,
            Head::Tuple => return Notation::Product,
            Head::Record(labels) => return Notation::Record(labels),
            Head::Declared(name, _) => name,
            Head::Int => "int",
            Head::Real => "real",
            Head::Char => "char",
            Head::String => "string",
            Head::Bool => "bool",
            Head::Unit => "unit",
            Head::Exn => "exn",
            Head::List => "list",
            Head::Array => "array",
            Head::Ref => "ref",
        })
    }

    fn birth(&self) -> Level {
        if let Head::Declared(_, birth) = self { *birth } else { Level::default() }
    }
}

impl System for Nml {
    type Constructor = Head;
    type Constraint = Constraint;
    /// Messages never point into the library.
    type Origin = Option<Span>;

    fn both(
        first: &Constraint,
        second: &Constraint,
        demands: &mut Vec<Demand<Nml>>,
    ) -> Option<Constraint> {
        match (first, second) {
            (Constraint::Number, Constraint::Number) => Some(Constraint::Number),
            (Constraint::Rigid(_, one), Constraint::Rigid(_, other)) if one == other => {
                Some(first.clone())
            }
            (Constraint::Fields(labels, types), Constraint::Fields(more, theirs)) => {
                let (mut labels, mut types) = (labels.to_vec(), types.to_vec());
                for (label, &ty) in more.iter().zip(theirs.iter()) {
                    match labels.iter().position(|own| own == label) {
                        Some(index) => demands.push(Demand::Equal(types[index], ty)),
                        None => {
                            labels.push(*label);
                            types.push(ty);
                        }
                    }
                }
                Some(Constraint::Fields(labels.into(), types.into()))
            }
            _ => None,
        }
    }

    fn admits(
        constraint: &Constraint,
        head: &Head,
        parts: &[Type],
        demands: &mut Vec<Demand<Nml>>,
    ) -> bool {
        match (constraint, head) {
            (Constraint::Number, Head::Int | Head::Real) => true,
            (Constraint::Fields(labels, types), Head::Unit | Head::Tuple | Head::Record(_)) => {
                labels.iter().zip(types.iter()).all(|(&label, &ty)| {
                    let index = head.position(parts.len(), label);
                    demands.extend(index.map(|index| Demand::Equal(ty, parts[index])));
                    index.is_some()
                })
            }
            _ => false,
        }
    }

    fn mentions(constraint: &Constraint) -> &[Type] {
        if let Constraint::Fields(_, types) = constraint { types } else { &[] }
    }
}

impl Elaborator {
    /// A type that is called for at `span`.
    pub(crate) fn make(&mut self, head: Head, parts: &[Type], span: Span) -> Type {
        self.types.construct(head, parts, Some(span).filter(|_| !self.work.is_library))
    }

    pub(crate) fn curried(&mut self, parameters: &[Type], result: Type, span: Span) -> Type {
        parameters.iter().rfold(result, |rest, &first| self.make(Head::Arrow, &[first, rest], span))
    }

    pub(crate) fn unknowns(&mut self, count: usize) -> Vec<Type> {
        (0..count).map(|_| self.types.variable()).collect()
    }

    pub(crate) fn head(&mut self, ty: Type) -> Option<Head> {
        self.types.view(ty).map(|(head, _)| head.clone())
    }

    /// The parameter and result of a type that is known to be a function's.
    pub(crate) fn arrow(&mut self, ty: Type) -> Option<(Type, Type)> {
        match self.types.view(ty)? {
            (Head::Arrow, &[parameter, result]) => Some((parameter, result)),
            _ => None,
        }
    }

    /// A variable that so far is nothing but what the constraint says.
    pub(crate) fn restrict(&mut self, variable: Type, constraint: Constraint) {
        let outcome = self.types.constrain(variable, constraint);
        debug_assert!(outcome.is_ok(), "a fresh variable meets any constraint");
    }

    /// A type name that no older variable can stand for.
    pub(crate) fn new_type_name(&mut self, name: Name) -> Head {
        self.types.variable();
        Head::Declared(Name::from(&format!("{}{name}", self.work.path)), self.types.level())
    }

    /// Λ α. α head
    pub(crate) fn type_function(&mut self, head: Head, arity: usize) -> TypeFunction {
        let parameters = self.unknowns(arity);
        let body = self.types.construct(head, &parameters, None);
        TypeFunction { parameters: parameters.into(), body }
    }

    pub(crate) fn instance(&mut self, scheme: Scheme, span: Span) -> Checked<Type> {
        Ok(self.types.instantiate(scheme).map_err(|limit| limit.at(span))?)
    }

    pub(crate) fn apply_type(&mut self, function: &TypeFunction, to: &[Type]) -> Checked<Type> {
        if to.is_empty() {
            return Ok(function.body);
        }
        let mut done = function.parameters.iter().copied().zip(to.iter().copied()).collect();
        self.substitute(function.body, &Realisation::default(), &mut done)
    }

    /// Replaces type names by their realisation, and the keys of `done` by its values.
    pub(crate) fn substitute(
        &mut self,
        ty: Type,
        realisation: &Realisation,
        done: &mut FxHashMap<Type, Type>,
    ) -> Checked<Type> {
        if let Some(&result) = done.get(&ty) {
            return Ok(result);
        }
        if done.len() > LARGEST || self.types.size() > 10 * LARGEST {
            return Err(Limit::TypeSize(LARGEST).diagnostic().into());
        }
        let Some((head, parts)) = self.types.view(ty) else { return Ok(ty) };
        let (head, parts) = (head.clone(), parts.to_vec());
        let replace = |&part: &Type| grow(|| self.substitute(part, realisation, done));
        let replaced = parts.iter().map(replace).collect::<Checked<Vec<_>>>()?;
        let result = match realisation.get(&head) {
            Some(function) => self.apply_type(function, &replaced)?,
            None if replaced == parts => ty,
            None => self.types.construct(head, &replaced, None),
        };
        done.insert(ty, result);
        Ok(result)
    }
}
