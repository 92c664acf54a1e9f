//! Signatures: C ⊢ adesc ⇒ E, and whether an analysis matches one, E : E′.

use plkit_base::{Category, Diagnostic, Name, Span, grow};
use plkit_rabbit_syntax::{Ident, Kind, Sort, Spec};

use super::Checker;
use super::scope::{Context, Domain, Env, Meaning, Value};
use crate::typed::{Equation, Graph, Query, QueryId};
use crate::types::{Ground, Head};
use crate::{Checked, rejection};

/// An analysis that is given for a parameter, and where.
type Argument<'a, 's> = (&'a Env<'s>, Span);

impl<'s> Checker<'s> {
    /// What a signature declares. With an argument, each name means what it does there.
    pub(super) fn signature(
        &mut self,
        specs: &'s [Spec],
        context: &Context<'s>,
        argument: Option<Argument<'_, 's>>,
    ) -> Checked<Env<'s>> {
        self.begin(context, argument.map(|(_, span)| span).unwrap_or_default())?;
        // (2.16)
        for spec in specs {
            let start = self.body.scope.size();
            self.spec(spec)?;
            self.infer()?;
            if let Some(argument) = argument {
                self.take_from(argument, start, spec)?;
            }
        }
        let mut env = self.finish(Name::default());
        env.involves.extend(argument.iter().flat_map(|(given, _)| &given.involves));
        Ok(env)
    }

    fn spec(&mut self, spec: &'s Spec) -> Checked<()> {
        let (name, meaning) = match spec {
            // (2.17), (2.18), (2.20), (2.21)
            Spec::Abstract(sort, name, kind) => {
                if let (Sort::Lattice, Some(Kind::Syntree | Kind::Index | Kind::Integer)) =
                    (sort, kind)
                {
                    let message = "a lattice is never `syntree`, `index` or `integer` (2.21)";
                    return Err(rejection(name.span, message, "these are kinds of sets"));
                }
                let id = self.new_name();
                self.kinds.extend(kind.map(|kind| (id, kind)));
                let ty = self.program.store.ground(Head::Abstract(id, *sort), &[]);
                return self.name_domain(
                    *name,
                    Domain { ty, sort: *sort, listing: None, constraints: None },
                );
            }
            // (2.19), (2.22)
            Spec::Defined(sort, name, domain) => {
                return self.domain_declaration(*sort, *name, domain);
            }
            // (2.13)
            Spec::Value(name, ty) => {
                let ty = self.annotation(ty)?;
                (name, Meaning::Value(Value::Variable(self.new_variable(None)), ty))
            }
            // (2.14)
            Spec::Equation(name, ty) => (name, Meaning::Equation(self.equation_spec(ty)?)),
            // (2.15)
            Spec::Query(name, written) => {
                let (whole, bound, bool) =
                    (self.annotation(written)?, self.unknown(), self.make(Head::Bool, &[]));
                let wanted = self.make(Head::Function, &[bound, bool]);
                self.same(whole, wanted, written.span);
                let id = QueryId(self.new_name());
                (name, Meaning::Query(Query { id, ty: bound, graph: Graph::Unknown }))
            }
        };
        self.body.scope.bind(*name, meaning);
        Ok(())
    }

    /// (2.23). Gives the names that a specification has bound their meanings in the argument.
    fn take_from(
        &mut self,
        (env, span): Argument<'_, 's>,
        start: usize,
        spec: &Spec,
    ) -> Checked<()> {
        let asked: Vec<(Ident, Meaning)> = self
            .body
            .scope
            .meanings(start)
            .map(|(name, meaning)| (name, meaning.clone()))
            .collect();
        // The domain first, since its elements and constructors have its types.
        let (domains, others): (Vec<_>, Vec<_>) =
            asked.into_iter().enumerate().partition(|(_, it)| matches!(it.1, Meaning::Domain(_)));
        for (offset, (name, wanted)) in domains.into_iter().chain(others) {
            let given = match wanted {
                Meaning::Domain(_) => {
                    env.scope.domain(name.name).map(|(at, it)| (at, Meaning::Domain(it.clone())))
                }
                _ => env.scope.value(name.name).map(|(at, it)| (at, it.clone())),
            };
            let mismatch = |cause: &str| {
                Diagnostic::new(
                    Category::Type,
                    format!("this analysis does not match its signature: {cause}"),
                )
                .label(span, "")
                .label(name.span, "asked for here")
            };
            let Some((at, given)) = given else {
                let error = mismatch(&format!("it has no `{}` (2.23)", name.name));
                return Err(error
                    .help("declare it in the analysis, or take it out of the signature")
                    .into());
            };
            let Some(meaning) = self.matching(&wanted, &given, spec) else {
                let found = self.specification(name.name, &given, &env.scope, &env.domains);
                let error =
                    mismatch(&format!("its `{}` is not as specified (2.24 to 2.28)", name.name));
                let help = "types, kinds and marks must be the same: there are no casts here";
                return Err(error.label(at.span, format!("this is `{found}`")).help(help).into());
            };
            self.body
                .scope
                .meanings(start + offset)
                .take(1)
                .for_each(|(_, own)| *own = meaning.clone());
        }
        self.body.domains = self.body.domains.replacing(|ty| self.program.store.adopted(ty));
        Ok(())
    }

    /// The given meaning at the wanted types, if they are its own.
    fn matching(&mut self, wanted: &Meaning, given: &Meaning, spec: &Spec) -> Option<Meaning> {
        let store = &mut self.program.store;
        let mut same = |one, other| store.actual(one) == store.actual(other);
        match (wanted, given) {
            // (2.24)
            (Meaning::Value(Value::Element(..), ty), Meaning::Value(Value::Element(..), own)) => {
                same(*ty, *own).then(|| given.clone())
            }
            (Meaning::Value(Value::Variable(_), ty), Meaning::Value(value, own)) => {
                same(*ty, *own).then_some(Meaning::Value(*value, *ty))
            }
            (Meaning::Value(Value::Variable(_), ty), Meaning::Equation(own)) => {
                same(*ty, own.ty).then_some(Meaning::Value(Value::Equation(own.id), *ty))
            }
            (Meaning::Equation(asked), Meaning::Equation(own)) => {
                let marks = &self.program.equations;
                (same(asked.ty, own.ty) && marks[asked.id.0] == marks[own.id.0])
                    .then_some(Meaning::Equation(Equation { id: own.id, ..*asked }))
            }
            (Meaning::Query(asked), Meaning::Query(own)) => {
                same(asked.ty, own.ty).then_some(Meaning::Query(Query { ty: asked.ty, ..*own }))
            }
            // (2.27)
            (Meaning::Unknown(asked), Meaning::Unknown(own)) => {
                let [asked, own] = [asked, own].map(|id| self.program.unknowns[id.0].index);
                (asked.map(|it| store.reveal(it)) == own.map(|it| store.reveal(it)))
                    .then(|| given.clone())
            }
            // (2.28)
            (Meaning::Constructor(asked), Meaning::Constructor(own)) => {
                let [asked, own] = [asked, own].map(|id| self.program.constructors[id.0].argument);
                match (asked, own) {
                    (Some(asked), Some(own)) => self.identify(asked, own),
                    _ => asked == own,
                }
                .then(|| given.clone())
            }
            // (2.25), (2.26)
            (Meaning::Domain(asked), Meaning::Domain(own)) => {
                let actual = store.reveal(own.ty);
                let fits = match spec {
                    Spec::Abstract(_, _, kind) => {
                        store.stand_for(asked.ty, actual);
                        kind.is_none_or(|kind| Some(kind) == self.kind_of(actual))
                    }
                    _ => self.identify(asked.ty, actual),
                };
                let ty = self.program.store.adopted(asked.ty);
                (fits && asked.sort == own.sort)
                    .then(|| Meaning::Domain(Domain { ty, ..own.clone() }))
            }
            _ => None,
        }
    }

    /// (2.31). No set is `index` or `syntree` by its declaration.
    fn kind_of(&self, ty: Ground) -> Option<Kind> {
        Some(match self.program.store.layer(ty).0 {
            Head::Power => Kind::Power,
            Head::Pair => Kind::Product,
            Head::Either | Head::Sum => Kind::Sum,
            Head::Map(_) => Kind::Arrow,
            Head::Int => Kind::Integer,
            Head::Abstract(id, _) => *self.kinds.get(&id)?,
            _ => return None,
        })
    }

    /// (2.29). An enumeration or an order that the signature spells out becomes the argument's.
    fn identify(&mut self, asked: Ground, own: Ground) -> bool {
        let store = &mut self.program.store;
        let own = store.reveal(own);
        let ((head, parts), (theirs, others)) = (store.layer(asked), store.layer(own));
        let is_spelt_out = match (&head, &theirs) {
            (Head::Enumeration(one), Head::Enumeration(other)) => {
                let [one, other] = [one, other].map(|&id| &self.program.enumerations[id]);
                one.is_trial
                    && one.elements.len() == other.elements.len()
                    && one.elements.iter().all(|name| other.elements.contains(name))
            }
            (Head::Order { .. }, Head::Order { .. }) | (Head::Variable(_), Head::Variable(_)) => {
                true
            }
            (Head::Abstract(..), _) => return store.reveal(asked) == own,
            _ => false,
        };
        let is_same = (is_spelt_out || head == theirs)
            && parts.len() == others.len()
            && parts
                .into_iter()
                .zip(others)
                .all(|(part, other)| grow(|| self.identify(part, other)));
        if is_same && is_spelt_out {
            self.program.store.adopt(asked, own);
        }
        is_same
    }
}
