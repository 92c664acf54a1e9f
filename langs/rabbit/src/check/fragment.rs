//! nML between slashes. The definition takes it on trust; here nML's own checker types it.

use indexmap::IndexMap;
use plkit_base::{Name, Span, grow};
use plkit_nml_syntax::{self as nml, Ident};
use plkit_rabbit_syntax as syntax;
use rustc_hash::FxBuildHasher;

use super::Checker;
use super::pattern::Bound;
use super::scope::{Meaning, Value};
use crate::infer::{Embedded, GoalKind, Printer, type_fragment};
use crate::typed::{Expr, ExprKind, Fragment, PatternKind};
use crate::types::{Ground, Head, Passage, Type};
use crate::{Checked, rejection};

impl<'s> Checker<'s> {
    pub(super) fn nml_type(&mut self, written: &nml::Ty) -> Checked<Ground> {
        let ty = self.nml.written_type(written)?;
        let ty = self.program.store.import(self.nml, ty, &mut Passage::default());
        Ok(self.program.store.solved(ty))
    }

    /// (2.44). The types that it is built from are mentioned too.
    pub(super) fn mentioned_type(&mut self, written: &nml::Ty) -> Checked<Ground> {
        let (ground, store) = (self.nml_type(written)?, &mut self.program.store);
        for part in store.walk(&[store.ty(ground)], |_| true) {
            self.body.domains.declare(store.solved(part));
        }
        Ok(ground)
    }

    /// (2.63). The structure must have a type `t` with its ends and its operators.
    pub(super) fn structure_lattice(&mut self, structure: &nml::LongName) -> Checked<Ground> {
        const WANTED: &str = "a lattice's structure has `type t`, `val bottom : t`, `val top : t`, \
                              and `join` and `meet` of type `t * t -> t`";
        let (span, path) =
            (structure.span, [&structure.path[..], &[structure.name]].concat().into());
        let kind = nml::TyKind::Named(Vec::new(), nml::LongName { path, name: "t".into(), span });
        let element =
            self.mentioned_type(&nml::Ty { kind, span }).map_err(|error| error.note(WANTED))?;
        let t = self.program.store.ty(element);
        let pair = self.make(Head::Pair, &[t, t]);
        let operator = self.make(Head::Function, &[pair, t]);
        for (name, wanted) in [("bottom", t), ("top", t), ("join", operator), ("meet", operator)] {
            let item = self.nml.value(&format!("{structure}.{name}"));
            let Some(found) = item.and_then(|item| self.nml.use_of(&item)) else {
                return Err(rejection(
                    span,
                    format!("`{structure}` has no `{name}` (2.63)"),
                    WANTED,
                ));
            };
            let found = self.program.store.import(self.nml, found, &mut Passage::default());
            if self.program.store.types.unify(found, wanted).is_err() {
                let shown = Printer::new(&mut self.program, &self.body.domains).brief(found);
                return Err(rejection(
                    span,
                    format!("`{structure}.{name}` is `{shown}` (2.63)"),
                    WANTED,
                ));
            }
        }
        Ok(self
            .program
            .store
            .ground(Head::Structure(structure.to_string().as_str().into()), &[element]))
    }

    /// Gives a fragment and its variables their most general types, and tells whether that is all.
    fn embed(
        &mut self,
        fragment: Embedded<'s>,
        variables: &[(Name, Type)],
        own: Type,
        span: Span,
    ) -> Checked<Fragment> {
        let ty = self.unknown();
        let typed =
            type_fragment(&mut self.program.store, self.nml, fragment, (variables, ty), false);
        let (learnt, is_open) =
            typed.map_err(|error| error.expect("unknown types are nML's as much as Rabbit's"))?;
        learnt.into_iter().for_each(|(unknown, found)| self.is(unknown, found, span));
        self.is(own, ty, span);
        if is_open {
            self.goal(GoalKind::Fragment(fragment, variables.to_vec(), ty), span);
        }
        Ok(Fragment { span, annotation: is_open.then_some(ty) })
    }

    /// (2.75)
    pub(super) fn nml_expression(
        &mut self,
        fragment: &'s syntax::Fragment<nml::Expr>,
        own: Type,
    ) -> Checked<ExprKind> {
        let mut free = Free::default();
        free.expression(&fragment.tree);
        for (name, span) in free.upper {
            if self.body.scope.value(name).is_some() && self.nml.value(&name).is_none() {
                let message = format!("nML cannot see `{name}`, which it reads as a constructor");
                return Err(rejection(span, message, "bind it to a name in lower case first"));
            }
        }
        let (mut used, mut views) = (Vec::new(), Vec::new());
        for (name, span) in free.found {
            match self.body.scope.value(name) {
                Some((_, Meaning::Value(Value::Element(..), _)))
                    if self.nml.value(&name).is_some() => {}
                Some((_, Meaning::Value(..) | Meaning::Equation(_))) => {
                    let (ty, seen) = (self.unknown(), self.unknown());
                    let value = self.name(&Ident { name, span }.into(), ty)?;
                    self.goal(GoalKind::Seen(name, ty, seen), span);
                    used.push((name, Expr::new(value, span), seen));
                    views.push((name, seen));
                }
                _ => {}
            }
        }
        Ok(ExprKind::Nml(
            self.embed(Embedded::Expression(&fragment.tree), &views, own, fragment.span)?,
            used,
        ))
    }

    /// (2.123), except that its variables are Rabbit's too.
    pub(super) fn nml_pattern(
        &mut self,
        fragment: &'s syntax::Fragment<nml::Pattern>,
        own: Type,
        bound: &mut Bound,
    ) -> Checked<PatternKind> {
        use nml::PatternKind::*;
        if let Variable(name) = fragment.tree.kind
            && bound.earlier.contains_key(&name.name)
        {
            return self.named_pattern(name, own, bound);
        }
        let (parts, mut names) = (fragment.tree.all(), IndexMap::<_, _, FxBuildHasher>::default());
        for part in &parts {
            if let Variable(name) | As(name, ..) = part.kind {
                names.entry(name.name).or_insert_with(|| (name, self.unknown()));
            }
        }
        let types: Vec<(Name, Type)> = names.values().map(|&(name, ty)| (name.name, ty)).collect();
        let typed = self.embed(Embedded::Pattern(&fragment.tree), &types, own, fragment.span)?;
        let (mut variables, mut repeated) = (Vec::new(), Vec::new());
        for (name, ty) in names.into_values() {
            variables.push(self.variable(name, ty, bound)?);
            if let Some(&(_, old, before)) = bound.earlier.get(&name.name) {
                self.same(ty, before, name.span);
                repeated.push((variables[variables.len() - 1], old, ty));
            }
        }
        let is_constant = parts.iter().all(|part| {
            matches!(
                part.kind,
                Constant(_) | Constructor(..) | Record(_, false) | Tuple(_) | List(_) | Typed(..)
            )
        });
        Ok(PatternKind::Nml { fragment: typed, variables, repeated, is_constant })
    }
}

/// Finds the free variables of an expression of nML.
#[derive(Default)]
struct Free {
    bound: Vec<Name>,
    /// What nML reads as constructors.
    upper: Vec<(Name, Span)>,
    found: IndexMap<Name, Span, FxBuildHasher>,
}

impl Free {
    fn expression(&mut self, expression: &nml::Expr) {
        use nml::ExprKind::*;
        let outer = self.bound.len();
        let mut parts = expression.parts();
        match &expression.kind {
            Variable(name)
                if name.path.is_empty()
                    && name.name.starts_with(char::is_alphabetic)
                    && !self.bound.contains(&name.name) =>
            {
                self.found.entry(name.name).or_insert(name.span);
            }
            Constructor(name) if name.path.is_empty() => self.upper.push((name.name, name.span)),
            Fn(rules) | Case(_, rules) | Handle(_, rules) => {
                for rule in rules {
                    self.bound.extend(rule.row.iter().flat_map(nml::Pattern::variables));
                    grow(|| self.expression(&rule.body));
                    self.bound.truncate(outer);
                }
            }
            Let(declarations, _) => declarations.iter().for_each(|values| self.values(values)),
            For(counter, _) => {
                grow(|| self.expression(parts.remove(0)));
                self.bound.push(counter.name);
            }
            _ => {}
        }
        parts.into_iter().for_each(|part| grow(|| self.expression(part)));
        self.bound.truncate(outer);
    }

    fn values(&mut self, values: &nml::Values) {
        let names = |group: &[(nml::Pattern, nml::Expr)]| {
            group.iter().flat_map(|(pattern, _)| pattern.variables()).collect::<Vec<_>>()
        };
        values.plain.iter().for_each(|(_, body)| grow(|| self.expression(body)));
        self.bound.extend(names(&values.recursive));
        values.recursive.iter().for_each(|(_, body)| grow(|| self.expression(body)));
        self.bound.extend(names(&values.plain));
    }
}
