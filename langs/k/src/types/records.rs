//! The record types that a program declares.

use plkit_base::{Category, Diagnostic, Name, Span, nearest};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Checked;
use crate::ast::{Annotation, Declaration, Type};

const BUILT_IN: [&str; 3] = ["int", "bool", "unit"];

pub(super) struct Records<'p> {
    by_name: FxHashMap<Name, &'p Declaration>,
    /// For each sorted list of field names, the last declaration that has just those.
    by_fields: FxHashMap<Vec<Name>, &'p Declaration>,
}

pub(super) fn error(message: String, span: Span, help: &str) -> Box<Diagnostic> {
    Box::new(Diagnostic::new(Category::Type, message).label(span, "").help(help))
}

/// The names of some fields, sorted. None may be repeated.
pub(super) fn field_names(fields: impl Iterator<Item = (Name, Span)>) -> Checked<Vec<Name>> {
    let mut seen = FxHashSet::default();
    for (name, span) in fields {
        if !seen.insert(name) {
            return Err(error(format!("the field `{name}` is repeated"), span, "keep one of them"));
        }
    }
    let mut names: Vec<Name> = seen.into_iter().collect();
    names.sort();
    Ok(names)
}

fn declared_names(declaration: &Declaration) -> Checked<Vec<Name>> {
    field_names(declaration.fields.iter().map(|(annotation, name)| (*name, annotation.span)))
}

impl<'p> Records<'p> {
    pub(super) fn new(declarations: &'p [Declaration]) -> Checked<Records<'p>> {
        let mut records =
            Records { by_name: FxHashMap::default(), by_fields: FxHashMap::default() };
        for declaration in declarations {
            if let Some(first) = records.by_name.insert(declaration.name, declaration) {
                let message = format!("the type `{}` is declared twice", declaration.name);
                let error = error(message, declaration.span, "rename one of them");
                return Err(Box::new(error.label(first.span, "it is first declared here")));
            }
            records.by_fields.insert(declared_names(declaration)?, declaration);
        }
        for (annotation, _) in declarations.iter().flat_map(|declaration| &declaration.fields) {
            records.resolve(annotation)?;
        }
        Ok(records)
    }

    /// The type that an annotation means, if it is declared.
    pub(super) fn resolve(&self, &Annotation { ty, span }: &Annotation) -> Checked<Type> {
        if BUILT_IN.contains(&ty.base.as_str()) || self.by_name.contains_key(&ty.base) {
            return Ok(ty);
        }
        let known = self.by_name.keys().map(|name| name.as_str()).chain(BUILT_IN);
        let help = match nearest(&ty.base, known) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("declare it first, as in `type {} = {{int x}}`", ty.base),
        };
        Err(error(format!("there is no type `{}`", ty.base), span, &help))
    }

    /// The declaration of a type, if it is a record type.
    pub(super) fn of(&self, ty: Type) -> Option<&'p Declaration> {
        self.by_name.get(&ty.base).copied().filter(|_| ty.locs == 0)
    }

    /// The type with just these fields: the expected one if it has them, otherwise the last.
    pub(super) fn with(&self, names: &[Name], expected: Option<Type>) -> Option<&'p Declaration> {
        let fits = |it: &&Declaration| declared_names(it).is_ok_and(|its| its == names);
        expected.and_then(|ty| self.of(ty)).filter(fits).or(self.by_fields.get(names).copied())
    }
}
