//! Between [`Data`] and the machine's words, which mean nothing without their type.

use std::collections::HashSet;

use plkit_base::{Name, grow};
use plkit_nml_core::Exception;
use plkit_nml_machine::{Input, Value};
use plkit_nml_statics::{Elaborator, Shape, Type, Variant};

use crate::Data;

/// The machine's form of the data, if it has this type.
pub(crate) fn input(types: &mut Elaborator, data: &Data, ty: Type) -> Option<Input> {
    const INTEGERS: std::ops::Range<i64> = -(1 << 62)..1 << 62;
    let all = |types: &mut Elaborator, elements: &[Data], ty| {
        elements.iter().map(|it| input(types, it, ty)).collect::<Option<Vec<_>>>()
    };
    grow(|| {
        Some(match (data, types.shape(ty)) {
            (Data::Int(value), Shape::Int | Shape::Variable) if INTEGERS.contains(value) => {
                Input::Int(*value)
            }
            (Data::Real(real), Shape::Real) => Input::Real(*real),
            (Data::Char(code), Shape::Char) => Input::Int((*code).into()),
            (Data::Str(bytes), Shape::String) => Input::Str(bytes.clone()),
            (Data::Bool(value), Shape::Data(variants)) if is_bool(&variants) => {
                Input::Int((*value).into())
            }
            (Data::Tuple(parts), Shape::Unit) if parts.is_empty() => Input::Int(0),
            (Data::List(elements), Shape::List(ty)) => Input::List(all(types, elements, ty)?),
            (Data::Array(elements), Shape::Array(ty)) => Input::Mutable(all(types, elements, ty)?),
            (Data::Ref(content), Shape::Ref(ty)) => {
                Input::Mutable(vec![input(types, content, ty)?])
            }
            (Data::Tuple(parts), Shape::Record(fields))
                if is_tuple(&fields) && parts.len() == fields.len() =>
            {
                Input::Block(
                    0,
                    parts
                        .iter()
                        .zip(&*fields)
                        .map(|(part, (_, ty))| input(types, part, *ty))
                        .collect::<Option<_>>()?,
                )
            }
            (Data::Record(parts), Shape::Record(fields)) if parts.len() == fields.len() => {
                let field = |(label, ty): &(Name, Type)| {
                    input(types, &parts.iter().find(|(it, _)| it == label)?.1, *ty)
                };
                Input::Block(0, fields.iter().map(field).collect::<Option<_>>()?)
            }
            (Data::Constructor(name, argument), Shape::Data(variants)) => {
                let variant = variants.iter().find(|variant| variant.name == *name)?;
                let (tag, width) = (variant.constructor.tag, variant.constructor.width);
                match (argument, variant.argument) {
                    (None, None) => Input::Int(tag.into()),
                    (Some(argument), Some(ty)) => match input(types, argument, ty)? {
                        Input::Block(_, fields) if width > 1 => Input::Block(tag, fields),
                        only => Input::Block(tag, vec![only]),
                    },
                    _ => return None,
                }
            }
            _ => return None,
        })
    })
}

/// No other constructor starts in lower case.
fn is_bool(variants: &[Variant]) -> bool {
    variants.first().is_some_and(|first| first.name.as_str() == "false")
}

fn is_tuple(fields: &[(Name, Type)]) -> bool {
    fields.len() > 1
        && fields.iter().enumerate().all(|(index, (label, _))| label.parse() == Ok(index))
}

/// Reads a value as far as its room goes, since one may be cyclic or share without end.
pub(crate) struct Reader<'t> {
    pub(crate) types: &'t mut Elaborator,
    /// The parts that may still be read.
    pub(crate) room: usize,
    /// If given, the only constructors whose arguments are read.
    pub(crate) wanted: Option<&'t HashSet<Name>>,
}

impl Reader<'_> {
    /// The room for a value that a person reads.
    pub(crate) const GLIMPSE: usize = 300;
    /// The room for the answer of a call.
    pub(crate) const WHOLE: usize = 2_000_000;
    /// [`Data`] is dropped and compared on the native stack.
    const DEPTH: usize = 2_000;
    /// A string takes one part for so many bytes.
    const BYTES: usize = 64;

    pub(crate) fn read(&mut self, value: Value, ty: Type, depth: usize) -> Data {
        if self.room == 0 || depth > Reader::DEPTH {
            return Data::Elided;
        }
        self.room -= 1;
        let depth = depth + 1;
        grow(|| match self.types.shape(ty) {
            Shape::Int | Shape::Variable => Data::Int(value.int()),
            Shape::Real => Data::Real(value.real()),
            Shape::Data(variants) if is_bool(&variants) => Data::Bool(value.int() != 0),
            Shape::Char => Data::Char(value.int() as u8),
            Shape::String => {
                self.room = self.room.saturating_sub(value.bytes().len() / Reader::BYTES);
                Data::Str(value.bytes().to_vec())
            }
            Shape::Unit => Data::Tuple(Vec::new()),
            Shape::List(ty) => Data::List(self.elements(value.elements(), ty, depth)),
            Shape::Array(ty) => Data::Array(self.elements(value.fields(), ty, depth)),
            Shape::Ref(ty) => Data::Ref(Box::new(self.content(value, ty, depth))),
            Shape::Exn => self.exception(value, depth),
            Shape::Record(fields) => self.record(value, &fields, depth),
            Shape::Data(variants) => {
                let Some(variant) = variants.get(value.tag() as usize) else { return Data::Elided };
                let is_wanted = self.wanted.is_none_or(|wanted| wanted.contains(&variant.name));
                // A wide constructor holds the fields of its argument itself.
                let argument = variant.argument.map(|ty| match variant.constructor.width {
                    _ if !is_wanted => Data::Abstract,
                    1 => self.content(value, ty, depth),
                    _ => self.read(value, ty, depth),
                });
                Data::Constructor(variant.name, argument.map(Box::new))
            }
            Shape::Function(..) => Data::Function,
            Shape::Abstract => Data::Abstract,
        })
    }

    pub(crate) fn exception(&mut self, value: Value, depth: usize) -> Data {
        let Some((name, argument)) = self.types.exception(Exception(value.tag())) else {
            return Data::Elided;
        };
        Data::Constructor(name, argument.map(|ty| Box::new(self.content(value, ty, depth))))
    }

    fn content(&mut self, value: Value, ty: Type, depth: usize) -> Data {
        value.fields().next().map_or(Data::Elided, |content| self.read(content, ty, depth))
    }

    fn record(&mut self, value: Value, fields: &[(Name, Type)], depth: usize) -> Data {
        let parts = value
            .fields()
            .zip(fields)
            .map(|(part, &(label, ty))| (label, self.read(part, ty, depth)));
        match is_tuple(fields) {
            true => Data::Tuple(parts.map(|(_, part)| part).collect()),
            false => Data::Record(parts.collect()),
        }
    }

    fn elements<'m>(
        &mut self,
        values: impl Iterator<Item = Value<'m>>,
        ty: Type,
        depth: usize,
    ) -> Vec<Data> {
        let mut elements = Vec::new();
        for value in values {
            elements.push(self.read(value, ty, depth));
            if matches!(elements.last(), Some(Data::Elided)) {
                break;
            }
        }
        elements
    }
}
