//! Types as they are written: C ⊢ ty ⇒ τ.

use plkit_base::grow;
use plkit_rabbit_syntax::{Kind, Ty, TyKind};

use super::Checker;
use crate::types::{Ground, Head, Type};
use crate::{Checked, rejection};

impl Checker<'_> {
    pub(super) fn annotation(&mut self, ty: &Ty) -> Checked<Type> {
        self.written(ty).map(|ground| self.program.store.ty(ground))
    }

    fn written(&mut self, ty: &Ty) -> Checked<Ground> {
        let (head, parts) = match &ty.kind {
            // (2.105)
            TyKind::Int => (Head::Int, &[][..]),
            TyKind::Bool => (Head::Bool, &[][..]),
            // (2.106)
            TyKind::Nml(fragment) => return self.nml_type(&fragment.tree),
            // (2.107)
            TyKind::Named(name) => return Ok(self.domain_named(name)?.ty),
            // (2.108)
            TyKind::Power(element) => (Head::Power, std::slice::from_ref(&**element)),
            // (2.109)
            TyKind::Arrow(parts) => (Head::Function, &parts[..]),
            // (2.110)
            TyKind::Product(parts) => (Head::Pair, &parts[..]),
            TyKind::Sum(parts) => (Head::Sum, &parts[..]),
            TyKind::Flat(element) => (Head::Flat, std::slice::from_ref(&**element)),
            // (2.114), (2.115), (2.116)
            TyKind::Marked(inner, kind) => {
                let marked = grow(|| self.written(inner))?;
                if let Kind::Index | Kind::Syntree = kind {
                    self.body.group.air(*kind, self.program.store.ty(marked), ty.span);
                }
                return Ok(marked);
            }
        };
        let parts =
            parts.iter().map(|part| grow(|| self.written(part))).collect::<Checked<Vec<_>>>()?;
        let store = &mut self.program.store;
        let whole = store.ground(head.clone(), &parts);
        let (candidates, rule) = match head {
            Head::Sum => {
                let of_sets =
                    parts.iter().copied().reduce(|a, b| store.ground(Head::Either, &[a, b]));
                (vec![whole].into_iter().chain(of_sets).collect(), "2.111")
            }
            Head::Flat => (vec![whole], "2.112"),
            Head::Power if store.facts(whole).holds_function => {
                return Err(rejection(
                    ty.span,
                    "a set cannot hold functions",
                    "use a map in their place",
                ));
            }
            _ => return Ok(whole),
        };
        candidates.into_iter().find(|it| self.body.domains.all.contains_key(it)).ok_or_else(|| {
            let message = format!("this type is no declared domain ({rule})");
            rejection(ty.span, message, "declare it first, with `set` or `lattice`")
        })
    }
}
