//! Types as they are written.

use plkit_base::{Name, Span, counted, grow};
use plkit_nml_syntax::{Ident, LongName, Ty, TyKind};
use plkit_typesys::Type;

use crate::messages::{distinct, rejection};
use crate::scope::{Entry, Space};
use crate::types::{Head, TypeFunction, label_order};
use crate::{Checked, Elaborator};

/// Visits a type and all its parts.
pub(crate) fn walk(ty: &Ty, visit: &mut impl FnMut(&TyKind)) {
    visit(&ty.kind);
    grow(|| match &ty.kind {
        TyKind::Variable(_) => {}
        TyKind::Record(fields) => fields.iter().for_each(|(_, field)| walk(field, visit)),
        TyKind::Tuple(parts) | TyKind::Named(parts, _) => {
            parts.iter().for_each(|part| walk(part, visit));
        }
        TyKind::Arrow(parts) => parts.iter().for_each(|part| walk(part, visit)),
    });
}

/// The labels in order, and where each field as written stands among them.
pub(crate) fn arrange<T>(fields: &[(Ident, T)]) -> Checked<(Vec<Name>, Vec<usize>)> {
    distinct(fields.iter().map(|(label, _)| *label))?;
    let mut labels: Vec<Name> = fields.iter().map(|(label, _)| label.name).collect();
    labels.sort_by(label_order);
    let place = |name| labels.partition_point(|label| label_order(label, name).is_lt());
    let places = fields.iter().map(|(label, _)| place(&label.name)).collect();
    Ok((labels, places))
}

impl Elaborator {
    /// C ⊢ ty ⇒ τ. Parentheses (4.107) are gone by now.
    pub(crate) fn ty(&mut self, ty: &Ty) -> Checked<Type> {
        grow(|| {
            let (head, parts) = match &ty.kind {
                // (4.103)
                TyKind::Variable(Ident { name, span }) => {
                    return self.type_variable(*name).ok_or_else(|| {
                        let help = format!("a type lists its parameters: `type {name} t = ...`");
                        rejection(*span, format!("the type variable `{name}` is not bound"), &help)
                    });
                }
                // (4.104), (4.108)
                TyKind::Record(fields) => {
                    let (labels, places) = arrange(fields)?;
                    let mut parts: Vec<_> = places.into_iter().zip(fields).collect();
                    parts.sort_by_key(|(place, _)| *place);
                    (Head::record(&labels), self.tys(parts.iter().map(|(_, field)| &field.1))?)
                }
                TyKind::Tuple(parts) => (Head::Tuple, self.tys(parts)?),
                TyKind::Named(arguments, name) => return self.named_type(arguments, name, ty.span),
                // (4.106)
                TyKind::Arrow(parts) => (Head::Arrow, self.tys(parts.iter())?),
            };
            Ok(self.make(head, &parts, ty.span))
        })
    }

    fn tys<'a>(&mut self, tys: impl IntoIterator<Item = &'a Ty>) -> Checked<Vec<Type>> {
        tys.into_iter().map(|ty| self.ty(ty)).collect()
    }

    pub(crate) fn type_variable(&self, name: Name) -> Option<Type> {
        self.work.type_variables.iter().rfind(|(own, _)| *own == name).map(|&(_, ty)| ty)
    }

    /// (4.105)
    fn named_type(&mut self, arguments: &[Ty], name: &LongName, span: Span) -> Checked<Type> {
        let Entry::Type(entry) = self.look_up(Space::Type, name)?.clone() else {
            unreachable!("the space of types holds only types")
        };
        let (arity, given) = (entry.function.parameters.len(), arguments.len());
        if arity != given {
            let message =
                format!("`{name}` takes {}, not {given}", counted(arity, "type argument"));
            return Err(rejection(span, message, "arguments come first, as in `(int * int) list`"));
        }
        let arguments = self.tys(arguments)?;
        let ty = self.apply_type(&entry.function, &arguments)?;
        // Built anew, so that a message can point here.
        Ok(match self.types.view(ty).map(|(head, parts)| (head.clone(), parts.to_vec())) {
            Some((head, parts)) => self.make(head, &parts, span),
            None => ty,
        })
    }

    /// A type in which `names`, and no other variables, stand for `parameters`. (4.7), (4.8)
    pub(crate) fn ty_over(
        &mut self,
        names: &[Ident],
        parameters: &[Type],
        ty: &Ty,
    ) -> Checked<Type> {
        let own = names.iter().map(|name| name.name).zip(parameters.iter().copied()).collect();
        let outer = std::mem::replace(&mut self.work.type_variables, own);
        let result = self.ty(ty);
        self.work.type_variables = outer;
        result
    }

    /// Λ names. ty
    pub(crate) fn abstraction(&mut self, names: &[Ident], ty: &Ty) -> Checked<TypeFunction> {
        distinct(names.iter().copied())?;
        let parameters = self.unknowns(names.len());
        let body = self.ty_over(names, &parameters, ty)?;
        Ok(TypeFunction { parameters: parameters.into(), body })
    }
}
