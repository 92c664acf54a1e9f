//! `type` and `exception`, in declarations and in signatures alike.

use plkit_base::{Name, grow};
use plkit_nml_core::{Constructor, Exception};
use plkit_nml_syntax::{Definition, TyKind, TypeBinding, Variant};
use plkit_typesys::{Level, Scheme, Type};
use rustc_hash::FxHashMap;

use crate::annotation::walk;
use crate::messages::{bindable, distinct, rejection};
use crate::scope::{Entry, Exports, Family, Meaning, Space, TypeEntry, Value};
use crate::types::{Head, TypeFunction};
use crate::{Checked, Elaborator};

/// A `type` group while it is worked through.
struct Group<'a> {
    bindings: &'a [TypeBinding],
    places: FxHashMap<Name, usize>,
    started: Vec<bool>,
    functions: Vec<Option<TypeFunction>>,
}

fn variants(binding: &TypeBinding) -> &[Variant] {
    if let Definition::Data(variants) = &binding.definition { variants } else { &[] }
}

impl Elaborator {
    /// (4.19) and (4.46). The scope is left as it was.
    pub(crate) fn type_group(&mut self, bindings: &[TypeBinding]) -> Checked<Exports> {
        let names = bindings.iter().map(|binding| binding.name);
        let names = names.chain(bindings.iter().flat_map(variants).map(|variant| variant.name));
        names.clone().try_for_each(bindable)?;
        distinct(names)?;
        let (size, level) = (self.scope.size(), self.types.level());
        let mut group = Group {
            bindings,
            places: bindings.iter().map(|binding| binding.name.name).zip(0..).collect(),
            started: vec![false; bindings.len()],
            functions: vec![None; bindings.len()],
        };
        // (4.37), (4.53), (4.55): the new names come first, so that all of the group see them.
        for (index, binding) in bindings.iter().enumerate() {
            if !matches!(binding.definition, Definition::Abbreviation(_)) {
                distinct(binding.parameters.iter().copied())?;
                let head = self.new_type_name(binding.name.name);
                let function = self.type_function(head, binding.parameters.len());
                self.define(&mut group, index, function);
            }
        }
        (0..bindings.len()).try_for_each(|index| self.abbreviation(&mut group, index))?;
        let mut exports = Exports::new();
        for (binding, function) in bindings.iter().zip(group.functions.into_iter().flatten()) {
            let mut typed = Vec::new();
            for Variant { name, argument } in variants(binding) {
                let ty = |ty| self.ty_over(&binding.parameters, &function.parameters, ty);
                typed.push((name.name, argument.as_ref().map(ty).transpose()?));
            }
            let family = self.constructors(&typed, function.body, level, &mut exports);
            let is_bound = !matches!(binding.definition, Definition::Abbreviation(_));
            let entry = TypeEntry { function, family, is_bound };
            exports.push(((Space::Type, binding.name.name), Entry::Type(entry)));
        }
        self.scope.truncate(size);
        Ok(exports)
    }

    fn define(&mut self, group: &mut Group, index: usize, function: TypeFunction) {
        group.functions[index] = Some(function.clone());
        let entry = TypeEntry { function, family: Family::default(), is_bound: false };
        self.scope.bind((Space::Type, group.bindings[index].name.name), Entry::Type(entry));
    }

    /// (4.36), (4.54), after the abbreviations that this one uses. Its own name is not yet bound.
    fn abbreviation(&mut self, group: &mut Group, index: usize) -> Checked<()> {
        let TypeBinding { parameters, name, definition } = &group.bindings[index];
        let (Definition::Abbreviation(ty), None) = (definition, &group.functions[index]) else {
            return Ok(());
        };
        if std::mem::replace(&mut group.started[index], true) {
            let message = format!("the abbreviation `{}` leads back to itself", name.name);
            return Err(rejection(name.span, message, "a recursive type needs a constructor"));
        }
        let mut used = Vec::new();
        walk(ty, &mut |part| match part {
            TyKind::Named(_, other) if other.path.is_empty() && other.name != name.name => {
                used.extend(group.places.get(&other.name).copied());
            }
            _ => {}
        });
        used.into_iter().try_for_each(|other| grow(|| self.abbreviation(group, other)))?;
        let function = self.abstraction(parameters, ty)?;
        self.define(group, index, function);
        Ok(())
    }

    /// (4.38), (4.56)
    pub(crate) fn constructors(
        &mut self,
        variants: &[(Name, Option<Type>)],
        result: Type,
        level: Level,
        exports: &mut Exports,
    ) -> Family {
        let family: Family = variants.iter().map(|(name, ty)| (*name, ty.is_some())).collect();
        let mut values = Vec::new();
        for (tag, &(name, argument)) in (0..).zip(variants) {
            let width = argument.map_or(0, |argument| match self.types.view(argument) {
                Some((Head::Tuple | Head::Record(_), fields)) => fields.len() as u32,
                _ => 1,
            });
            let constructor = Constructor { tag, siblings: variants.len() as u32, width };
            let scheme = Scheme::generalised(self.constructor_type(argument, result), level);
            let value =
                Value { scheme, meaning: Meaning::Constructor(constructor, family.clone()) };
            exports.push(((Space::Value, name), Entry::Value(value.clone())));
            values.push((name, value));
        }
        if let Some(head) = self.head(result).filter(|_| !values.is_empty()) {
            self.data.insert(head, values);
        }
        family
    }

    fn constructor_type(&mut self, argument: Option<Type>, result: Type) -> Type {
        argument.map_or(result, |ty| self.types.construct(Head::Arrow, &[ty, result], None))
    }

    /// (4.20), (4.39); and (4.47), (4.57), where matching replaces the number given here.
    pub(crate) fn exception_group(&mut self, variants: &[Variant]) -> Checked<Exports> {
        distinct(variants.iter().map(|variant| variant.name))?;
        let declare = |Variant { name, argument }: &Variant| {
            bindable(*name)?;
            let argument = argument.as_ref().map(|ty| self.ty_over(&[], &[], ty)).transpose()?;
            Ok(((Space::Value, name.name), self.new_exception(name.name, argument)))
        };
        variants.iter().map(declare).collect()
    }

    pub(crate) fn new_exception(&mut self, name: Name, argument: Option<Type>) -> Entry {
        let meaning =
            Meaning::Exception(Exception(self.exceptions.len() as u32), argument.is_some());
        self.exceptions.push((Name::from(&format!("{}{name}", self.work.path)), argument));
        let exn = self.types.construct(Head::Exn, &[], None);
        Entry::Value(Value {
            scheme: Scheme::simple(self.constructor_type(argument, exn)),
            meaning,
        })
    }
}
