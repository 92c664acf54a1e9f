//! Patterns: C ⊢ pat ⇒ VE, τ. A variable is in scope from its place on, so guards see it.

use indexmap::IndexMap;
use plkit_base::{Name, grow};
use plkit_rabbit_syntax::{self as syntax, Ident, LongName, PatternKind as Written};
use rustc_hash::FxBuildHasher;

use super::Checker;
use super::scope::{Meaning, Value, repeated};
use crate::infer::{Casting, Class, GoalKind};
use crate::typed::{Expr, ExprKind, Pattern, PatternKind, VariableId};
use crate::types::{Head, Type};
use crate::{Checked, rejection};

type Variables = IndexMap<Name, (Ident, VariableId, Type), FxBuildHasher>;

/// The VE of one or more patterns.
#[derive(Default)]
pub(super) struct Bound {
    pub(super) names: Variables,
    /// Those of the left sides of `or`, which the right sides bind again.
    alternatives: Variables,
    /// The variables of the earlier premises of a closure rule, which must match their values.
    pub(super) earlier: Variables,
    is_never_narrowed: bool,
    /// Whether this is within `as` or `with`.
    bans_wildcard: bool,
}

impl Bound {
    /// For a `val`, where a narrower type would turn a mistake into a failure at run time.
    pub(super) fn never_narrowed() -> Bound {
        Bound { is_never_narrowed: true, ..Bound::default() }
    }
}

impl<'s> Checker<'s> {
    pub(super) fn bind_all(&mut self, bound: &Bound) {
        for &(name, id, ty) in bound.names.values() {
            self.body.scope.bind(name, Meaning::Value(Value::Variable(id), ty));
        }
    }

    /// (2.125), with the side condition of (2.129) and its kin.
    pub(super) fn variable(
        &mut self,
        name: Ident,
        ty: Type,
        bound: &mut Bound,
    ) -> Checked<VariableId> {
        if let Some(&(first, ..)) = bound.names.get(&name.name) {
            return Err(repeated(name, first, "is bound twice (1.5, 2.129)"));
        }
        let id = match bound.alternatives.get(&name.name) {
            Some(&(_, id, other)) => {
                self.same(ty, other, name.span);
                id
            }
            None => self.new_variable(Some(name.name)),
        };
        bound.names.insert(name.name, (name, id, ty));
        self.body.scope.bind(name, Meaning::Value(Value::Variable(id), ty));
        Ok(id)
    }

    /// A pattern against a value of this type. A cast in it is a test (2.135), (2.136).
    pub(super) fn pattern(
        &mut self,
        pattern: &'s syntax::Pattern,
        matched: Type,
        bound: &mut Bound,
    ) -> Checked<Pattern> {
        let casting = match &pattern.kind {
            Written::Name(name)
                if self.is_element(name)? || bound.earlier.contains_key(&name.name.name) =>
            {
                Casting::Pattern
            }
            Written::Name(_) | Written::As(..) if bound.is_never_narrowed => Casting::Never,
            Written::Name(_) | Written::As(..) | Written::Empty | Written::Map(..) => {
                Casting::Reluctant
            }
            Written::Any
            | Written::Top
            | Written::Bottom
            | Written::Or(_)
            | Written::Guarded(..)
            | Written::Related(..) => Casting::Never,
            _ => Casting::Pattern,
        };
        if casting == Casting::Never {
            return self.pattern_of(pattern, matched, bound);
        }
        let own = self.unknown();
        let cast = self.goal(GoalKind::Cast(own, matched, casting), pattern.span);
        Ok(Pattern::new(
            PatternKind::Cast(cast, self.pattern_of(pattern, own, bound)?),
            pattern.span,
        ))
    }

    fn pattern_of(
        &mut self,
        pattern: &'s syntax::Pattern,
        own: Type,
        bound: &mut Bound,
    ) -> Checked<Pattern> {
        Ok(Pattern::new(grow(|| self.pattern_kind(pattern, own, bound))?, pattern.span))
    }

    fn is_element(&mut self, name: &LongName) -> Checked<bool> {
        Ok(matches!(self.find(name)?, Some(Meaning::Value(Value::Element(..), _))))
    }

    fn pattern_kind(
        &mut self,
        pattern: &'s syntax::Pattern,
        own: Type,
        bound: &mut Bound,
    ) -> Checked<PatternKind> {
        let span = pattern.span;
        let equal = |constant| PatternKind::Equal(Expr::new(constant, span), own);
        Ok(match &pattern.kind {
            // (2.123)
            Written::Nml(fragment) => self.nml_pattern(fragment, own, bound)?,
            Written::Any if bound.bans_wildcard => {
                let message = "`_` cannot stand in a pattern with `as` or `with` (1.5)";
                return Err(rejection(span, message, "give this part a name"));
            }
            // (2.124)
            Written::Any => PatternKind::Any,
            Written::Name(name) if self.is_element(name)? => equal(self.name(name, own)?),
            Written::Name(LongName { analysis: None, name }) => {
                self.named_pattern(*name, own, bound)?
            }
            Written::Name(name) => {
                self.meaning(name)?;
                let help = format!("to compare with it, write `x with x = {name}`");
                return Err(rejection(
                    span,
                    format!("`{name}` is no element, so it is no pattern"),
                    &help,
                ));
            }
            Written::Int(number) => {
                let [] = self.is_a(own, Head::Int, span);
                equal(ExprKind::Int(*number))
            }
            Written::Bool(truth) => {
                let [] = self.is_a(own, Head::Bool, span);
                equal(ExprKind::Bool(*truth))
            }
            Written::Top | Written::Bottom => {
                self.require(own, Class::Lattice, span);
                equal(if let Written::Top = pattern.kind {
                    ExprKind::Top(own)
                } else {
                    ExprKind::Bottom(own)
                })
            }
            Written::Empty => {
                self.require(own, Class::Collection, span);
                equal(ExprKind::Empty(own))
            }
            // (2.126), (2.137)
            Written::Set(parts, is_open) => {
                let element = self.set_of(own, span);
                let parts = parts.iter().map(|part| self.pattern(part, element, bound));
                PatternKind::Members(None, parts.collect::<Checked<_>>()?, *is_open)
            }
            // (2.127)
            Written::Interval(bounds) => {
                let int = self.make(Head::Int, &[]);
                let ints = self.make(Head::Power, &[int]);
                self.is(own, ints, span);
                PatternKind::Interval(self.pair_pattern(bounds, [int, int], bound)?)
            }
            // (2.128), (2.138), (2.139)
            Written::Map(entries, is_open) => {
                let (_, types) = self.map_of(own, span);
                let entries = entries.iter().map(|entry| self.pair_pattern(entry, types, bound));
                PatternKind::Members(Some(own), entries.collect::<Checked<_>>()?, *is_open)
            }
            // (2.129)
            Written::Pair(parts) => {
                let [first, second] = self.is_a(own, Head::Pair, span);
                PatternKind::Pair([
                    self.pattern(&parts[0], first, bound)?,
                    self.pattern(&parts[1], second, bound)?,
                ])
            }
            // (2.130)
            Written::Guarded(inner, guard) => {
                PatternKind::Guarded(self.without_wildcard(inner, own, bound)?, self.guard(guard)?)
            }
            Written::Related(inner, relation, right) => {
                let (checked, (id, ty)) = self.with_subject(inner, own, bound)?;
                let common = self.unknown();
                let cast = self.goal(GoalKind::Cast(ty, common, Casting::Expression), inner.span);
                let left = ExprKind::Cast(cast, Expr::new(ExprKind::Variable(id), inner.span));
                let test =
                    self.relation((Expr::new(left, inner.span), common), *relation, right)?;
                PatternKind::Guarded(checked, Expr::new(test, span))
            }
            Written::Or(sides) => self.or_pattern(sides, own, bound)?,
            // (2.132)
            Written::As(name, inner) => PatternKind::As(
                self.variable(*name, own, bound)?,
                self.without_wildcard(inner, own, bound)?,
            ),
            // (2.133). The annotation fixes the type of a variable exactly.
            Written::Typed(inner, ty) => {
                let ty = self.annotation(ty)?;
                self.is(own, ty, span);
                let is_variable =
                    matches!(&inner.kind, Written::Name(name) if !self.is_element(name)?);
                let checked = match is_variable {
                    true => self.pattern_of(inner, ty, bound)?,
                    false => self.pattern(inner, ty, bound)?,
                };
                PatternKind::Cast(self.same(ty, own, span), checked)
            }
            Written::At(..) | Written::Term(..) => {
                let help = "it can stand only where a constraint takes a variable or a term";
                return Err(rejection(span, "an element of a set is wanted here (2.173)", help));
            }
        })
    }

    /// A new variable, or one of an earlier premise, which is a constant by now.
    pub(super) fn named_pattern(
        &mut self,
        name: Ident,
        own: Type,
        bound: &mut Bound,
    ) -> Checked<PatternKind> {
        let Some(&(_, id, ty)) = bound.earlier.get(&name.name) else {
            let any = Pattern::new(PatternKind::Any, name.span);
            return Ok(PatternKind::As(self.variable(name, own, bound)?, any));
        };
        if let Some((first, ..)) = bound.names.insert(name.name, (name, id, ty)) {
            return Err(repeated(name, first, "stands twice in one premise (1.5)"));
        }
        self.is(own, ty, name.span);
        Ok(PatternKind::Equal(Expr::new(ExprKind::Variable(id), name.span), own))
    }

    fn pair_pattern(
        &mut self,
        parts: &'s [syntax::Pattern; 2],
        types: [Type; 2],
        bound: &mut Bound,
    ) -> Checked<Pattern> {
        let checked =
            [self.pattern(&parts[0], types[0], bound)?, self.pattern(&parts[1], types[1], bound)?];
        Ok(Pattern::new(PatternKind::Pair(checked), parts[0].span.to(parts[1].span)))
    }

    fn without_wildcard(
        &mut self,
        pattern: &'s syntax::Pattern,
        matched: Type,
        bound: &mut Bound,
    ) -> Checked<Pattern> {
        let before = std::mem::replace(&mut bound.bans_wildcard, true);
        let checked = self.pattern(pattern, matched, bound);
        bound.bans_wildcard = before;
        checked
    }

    /// A pattern, and a variable for all that it matches: its own, if it is one.
    fn with_subject(
        &mut self,
        pattern: &'s syntax::Pattern,
        matched: Type,
        bound: &mut Bound,
    ) -> Checked<(Pattern, (VariableId, Type))> {
        let (checked, mut inner) = (self.pattern(pattern, matched, bound)?, pattern);
        while let Written::Typed(next, _) = &inner.kind {
            inner = next;
        }
        if let Written::Name(name) = &inner.kind
            && let Some(&(_, id, ty)) = bound.names.get(&name.name.name)
        {
            return Ok((checked, (id, ty)));
        }
        let id = self.new_variable(None);
        Ok((Pattern::new(PatternKind::As(id, checked), pattern.span), (id, matched)))
    }

    /// (2.131)
    fn or_pattern(
        &mut self,
        [left, right]: &'s [syntax::Pattern; 2],
        own: Type,
        bound: &mut Bound,
    ) -> Checked<PatternKind> {
        let start = bound.names.len();
        let first = self.scoped(|this| this.pattern(left, own, bound))?;
        let on_left = bound.names.split_off(start);
        bound.alternatives.extend(on_left.clone());
        let second = self.pattern(right, own, bound)?;
        let only_left = on_left.iter().filter(|(name, _)| !bound.names.contains_key(*name));
        let only_right =
            bound.names[start..].iter().filter(|(name, _)| !on_left.contains_key(*name));
        if let Some((name, (at, ..))) = only_left.chain(only_right).next() {
            let message = format!("`{name}` is bound on only one side of `or` (2.131)");
            return Err(rejection(at.span, message, "both sides must bind the same variables"));
        }
        Ok(PatternKind::Or([first, second]))
    }

    /// Whether a pattern has a name that means nothing here, in Rabbit or between slashes.
    pub(super) fn has_unbound_name(&self, pattern: &syntax::Pattern) -> bool {
        let is_unbound = |name: Name| self.body.scope.value(name).is_none();
        let mut waiting = vec![pattern];
        while let Some(next) = waiting.pop() {
            match &next.kind {
                Written::Name(LongName { analysis: None, name }) if is_unbound(name.name) => {
                    return true;
                }
                Written::Nml(fragment) => {
                    let mut names = fragment.tree.variables().into_iter();
                    if names.any(|name| is_unbound(name) && self.nml.value(&name).is_none()) {
                        return true;
                    }
                }
                Written::Set(parts, _) => waiting.extend(parts),
                Written::Map(entries, _) => waiting.extend(entries.iter().flatten()),
                Written::Interval(parts) | Written::Pair(parts) | Written::Or(parts) => {
                    waiting.extend(&**parts)
                }
                Written::Guarded(inner, _)
                | Written::Related(inner, ..)
                | Written::As(_, inner)
                | Written::Typed(inner, _) => waiting.push(inner),
                _ => {}
            }
        }
        false
    }
}
