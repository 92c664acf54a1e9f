//! From types as they are written to the plain ones by which values travel.
//!
//! Each use of a type with arguments, such as `int tree`, becomes a declaration of its own.
//! Characters, options, records and functions become plain data too, and keep a [`Guise`].

use plkit_base::Name;

use super::reader::InterfaceError;
use super::written::{Body, Written};
use super::{Constructor, Declaration, Definition, Interface, Shape, Type};

/// Only a type that grows as it recurs, such as `'a t = A of ('a * 'a) t`, needs a longer name.
const LONGEST_NAME: usize = 300;
const MOST_INSTANCES: usize = 1_000;
/// The type of [`code`](crate::code)'s formulas. No declared type can have this name.
const FORMULA: &str = "(formula)";

/// How a submission sees a type whose values travel as something plainer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Guise {
    /// A character, which travels as a string of one.
    Char,
    /// An option, which travels as the variant `None | Some of t`.
    Option(Type),
    /// A record, which travels as the only constructor of a variant, with its fields in order.
    Record(Vec<(Name, Type)>),
    /// A curried function, which travels as its [`code`](crate::code).
    Function {
        /// The types of its arguments.
        parameters: Vec<Type>,
        /// The type of its result.
        result: Type,
    },
}

/// What a declaration was made from.
#[derive(Clone, Debug)]
pub(super) struct Instance {
    written: Written,
    guise: Option<Guise>,
    is_defined: bool,
}

impl Interface {
    /// How a submission sees a type, if that differs from its shape.
    pub fn guise<'a>(&'a self, mut ty: &'a Type) -> Option<&'a Guise> {
        loop {
            let Type::Named(name) = ty else { return None };
            let index = self.index(*name)?;
            match (&self.instances[index].guise, &self.declarations[index].definition) {
                (None, Definition::Alias(target)) => ty = target,
                (guise, _) => return guise.as_ref(),
            }
        }
    }

    /// A type as it would be written.
    pub fn written(&self, ty: &Type) -> Written {
        match ty {
            Type::Int => Written::named("int"),
            Type::Bool => Written::named("bool"),
            Type::Str => Written::named("string"),
            Type::Tuple(parts) => Written::Tuple(parts.iter().map(|ty| self.written(ty)).collect()),
            Type::List(element) => Written::Applied("list".into(), vec![self.written(element)]),
            Type::Named(name) => match self.index(*name) {
                Some(index) => self.instances[index].written.clone(),
                None => Written::named(name),
            },
            Type::Opaque => Written::Opaque,
        }
    }

    /// The integers that a formula can name: each parameter that is one, or holds one in a tuple.
    pub fn integer_places(&self, parameters: &[Type]) -> Vec<(usize, Option<usize>)> {
        let is_integer = |ty| matches!(self.shape(ty), Shape::Int);
        let places = parameters.iter().enumerate().flat_map(|(index, ty)| match self.shape(ty) {
            Shape::Int => vec![(index, None)],
            Shape::Tuple(parts) => {
                let integers = (0..parts.len()).filter(|&part| is_integer(&parts[part]));
                integers.map(|part| (index, Some(part))).collect()
            }
            _ => Vec::new(),
        });
        places.collect()
    }

    /// Every type that a value of these types can have a part of. Functions are not looked into.
    pub fn reachable<'a>(&'a self, types: impl IntoIterator<Item = &'a Type>) -> Vec<&'a Type> {
        let mut found: Vec<&Type> = Vec::new();
        let mut waiting: Vec<&Type> = types.into_iter().collect();
        while let Some(ty) = waiting.pop() {
            if found.contains(&ty) {
                continue;
            }
            found.push(ty);
            match self.shape(ty) {
                _ if matches!(self.guise(ty), Some(Guise::Function { .. })) => {}
                Shape::Tuple(parts) => waiting.extend(parts),
                Shape::List(element) => waiting.push(element),
                Shape::Variant(_, cases) => waiting.extend(cases.iter().flat_map(|c| &c.arguments)),
                _ => {}
            }
        }
        found
    }

    pub(super) fn index(&self, name: Name) -> Option<usize> {
        self.declarations.iter().position(|declaration| declaration.name == name)
    }

    /// The plain types for written ones that have no variables.
    pub(super) fn instantiate(&mut self, types: &[Written]) -> Result<Vec<Type>, InterfaceError> {
        let plain = types.iter().map(|ty| self.plain(ty)).collect();
        while let Some(index) = self.instances.iter().position(|instance| !instance.is_defined) {
            let name = self.declarations[index].name;
            if name.len() > LONGEST_NAME || index > MOST_INSTANCES {
                let message =
                    format!("the type `{}` is too large", plkit_base::abbreviate(&name, 40));
                let help = "where a type refers to itself, give it its own parameters unchanged";
                return Err(InterfaceError::new(0, message, help));
            }
            self.instances[index].is_defined = true;
            let written = self.instances[index].written.clone();
            (self.declarations[index].definition, self.instances[index].guise) =
                self.define(&written);
        }
        Ok(plain)
    }

    /// A new name is only declared here, so that recursive types come to an end.
    fn plain(&mut self, ty: &Written) -> Type {
        let name = match ty {
            Written::Tuple(parts) => return Type::Tuple(self.all_plain(parts)),
            Written::Variable(_) | Written::Opaque => return Type::Opaque,
            Written::Function(..) => format!("({ty})"),
            Written::Applied(name, arguments) => match (name.as_str(), &arguments[..]) {
                ("int", _) => return Type::Int,
                ("bool", _) => return Type::Bool,
                ("string", _) => return Type::Str,
                ("list", [element]) => return Type::List(self.plain(element).into()),
                _ => ty.to_string(),
            },
        };
        let name = name.as_str().into();
        if self.index(name).is_none() {
            self.declarations
                .push(Declaration { name, definition: Definition::Alias(Type::Opaque) });
            self.instances.push(Instance { written: ty.clone(), guise: None, is_defined: false });
        }
        Type::Named(name)
    }

    fn all_plain(&mut self, types: &[Written]) -> Vec<Type> {
        types.iter().map(|ty| self.plain(ty)).collect()
    }

    fn define(&mut self, ty: &Written) -> (Definition, Option<Guise>) {
        let Written::Applied(name, arguments) = ty else { return self.define_function(ty) };
        let Some(declared) = self.written_types.iter().find(|declared| declared.name == *name)
        else {
            return self.define_built_in(name, arguments);
        };
        let (parameters, body) = (declared.parameters.clone(), declared.body.clone());
        let mut plain = |part: &Written| self.plain(&part.substituted(&parameters, arguments));
        match body {
            Body::Alias(target) => (Definition::Alias(plain(&target)), None),
            Body::Variant(cases) => {
                let cases =
                    cases.iter().map(|(name, parts)| case(name, parts.iter().map(&mut plain)));
                (Definition::Variant(cases.collect()), None)
            }
            Body::Record(fields) => {
                let fields: Vec<_> = fields.iter().map(|(name, ty)| (*name, plain(ty))).collect();
                let only = case(name, fields.iter().map(|(_, ty)| ty.clone()));
                (Definition::Variant(vec![only]), Some(Guise::Record(fields)))
            }
        }
    }

    fn define_built_in(
        &mut self,
        name: &str,
        arguments: &[Written],
    ) -> (Definition, Option<Guise>) {
        match (name, arguments) {
            ("option", [content]) => {
                let content = self.plain(content);
                let cases = vec![case("None", []), case("Some", [content.clone()])];
                (Definition::Variant(cases), Some(Guise::Option(content)))
            }
            (FORMULA, _) => {
                let formula = || Type::Named(FORMULA.into());
                let cases = vec![
                    case("Number", [Type::Int]),
                    case("Argument", [Type::Int]),
                    case("Operation", [Type::Str, formula(), formula()]),
                    case("Bounded", [formula()]),
                ];
                (Definition::Variant(cases), None)
            }
            _ => (Definition::Alias(Type::Str), Some(Guise::Char)),
        }
    }

    fn define_function(&mut self, mut ty: &Written) -> (Definition, Option<Guise>) {
        let mut parameters = Vec::new();
        while let Written::Function(parameter, rest) = ty {
            parameters.push(self.plain(parameter));
            ty = rest;
        }
        let result = self.plain(ty);
        let row = Type::Tuple(vec![crate::code::key_type(&parameters), result.clone()]);
        let mut cases = vec![case("Table", [Type::List(row.into()), result.clone()])];
        if matches!(result, Type::Int | Type::Bool) {
            cases.push(case("Formula", [self.plain(&Written::named(FORMULA))]));
        }
        (Definition::Variant(cases), Some(Guise::Function { parameters, result }))
    }

    /// Whether the declaration at this index is the author's, and not made up for the journey.
    pub(super) fn is_authors(&self, index: usize) -> bool {
        self.instances[index].guise.is_none() && self.declarations[index].name != FORMULA
    }
}

fn case(name: &str, arguments: impl IntoIterator<Item = Type>) -> Constructor {
    Constructor { name: name.into(), arguments: arguments.into_iter().collect() }
}
