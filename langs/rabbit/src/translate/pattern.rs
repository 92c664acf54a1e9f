//! Patterns and matches.
//!
//! A pattern that nML has too stays one. Any other becomes a search that gives `Found` of its
//! variables, or `Nothing`; it is built inside out, so that a failed guard makes it try the next
//! choice of elements.

use plkit_base::{Span, grow};
use plkit_rabbit_syntax::Relation;

use super::Translator;
use super::code::{
    Arm, Binding, Code, Node, any, arm, case, choice, infix, lambda, let_in, list, otherwise, tuple,
};
use crate::typed::{ExprKind, Match, Pattern, PatternKind, Step};
use crate::types::Type;

/// What a match does with a value that no rule takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unmatched {
    Fails,
    /// It gives `Nothing`, and else `Found` of its result.
    IsNothing,
}

/// A pattern of nML, and whether it matches everything.
type Plain = (Code, bool);

impl Translator<'_> {
    pub(super) fn plain(&mut self, pattern: &Pattern) -> Option<Plain> {
        grow(|| {
            Some(match &*pattern.kind {
                PatternKind::Any => (any(), true),
                PatternKind::Cast(cast, inner) => {
                    let (steps, (inner, takes_all)) = (self.steps(*cast), self.plain(inner)?);
                    let code =
                        steps.iter().try_fold(inner, |inner, &step| self.tagged(step, inner))?;
                    (code, takes_all && steps.iter().all(|step| *step == Step::Same))
                }
                PatternKind::Nml { fragment, variables, repeated, .. } if repeated.is_empty() => {
                    variables.iter().for_each(|&id| drop(self.variable(id)));
                    (self.fragment(fragment), false)
                }
                PatternKind::As(id, inner) => match (self.variable(*id), self.plain(inner)?) {
                    (name, (inner, _)) if inner.as_word() == Some("_") => (name, true),
                    (name, (inner, takes_all)) => (infix(name, "as", inner), takes_all),
                },
                PatternKind::Equal(constant, ty) => match *constant.kind {
                    ExprKind::Int(0..) | ExprKind::Bool(_) | ExprKind::Element(..) => {
                        (self.expression(constant), false)
                    }
                    ExprKind::Top(_) | ExprKind::Bottom(_) if self.head(*ty).has_new_ends() => {
                        (self.expression(constant), false)
                    }
                    _ => return None,
                },
                PatternKind::Tagged(tag, None) => (self.tag(*tag), false),
                PatternKind::Tagged(tag, Some(inner)) => {
                    (self.tag(*tag).of([self.plain(inner)?.0]), false)
                }
                PatternKind::Pair([first, second]) => {
                    let (first, second) = (self.plain(first)?, self.plain(second)?);
                    (tuple([first.0, second.0]), first.1 && second.1)
                }
                PatternKind::Or([left, right]) => {
                    (infix(self.plain(left)?.0, "|", self.plain(right)?.0), false)
                }
                _ => return None,
            })
        })
    }

    /// The one value that a [constant](Pattern::is_constant) pattern matches.
    pub(super) fn constant(&mut self, pattern: &Pattern) -> Code {
        grow(|| match &*pattern.kind {
            PatternKind::Cast(cast, inner) => {
                let inner = self.constant(inner);
                self.cast(self.steps(*cast), inner)
            }
            PatternKind::Nml { fragment, .. } => self.fragment(fragment),
            PatternKind::Equal(value, _) => self.expression(value),
            PatternKind::Tagged(tag, inner) => {
                self.tag(*tag).of(inner.as_ref().map(|it| self.constant(it)))
            }
            PatternKind::Pair([first, second]) => {
                tuple([self.constant(first), self.constant(second)])
            }
            _ => unreachable!("no other pattern is a constant"),
        })
    }

    pub(super) fn variables_of(&mut self, pattern: &Pattern) -> Code {
        tuple(pattern.variables().into_iter().map(|id| self.variable(id)))
    }

    /// `case value of pattern => then | _ => Nothing`
    fn test(&self, value: Code, (pattern, takes_all): Plain, then: Code) -> Code {
        match takes_all {
            true if pattern.as_word() == Some("_") => then,
            true => let_in(vec![Binding::Val(pattern, value)], then),
            false => case(value, [arm(pattern, then), otherwise(self.lib("Nothing"))]),
        }
    }

    /// Code that is `then` if the named value matches and `then` finds something.
    fn search(&mut self, pattern: &Pattern, value: Code, then: Code) -> Code {
        if let Some(plain) = self.plain(pattern).filter(|_| !pattern.binds_in_two_ways()) {
            return self.test(value, plain, then);
        }
        let nothing = self.lib("Nothing");
        grow(|| match &*pattern.kind {
            PatternKind::Cast(cast, inner) => self.uncast(self.steps(*cast), inner, value, then),
            PatternKind::Nml { fragment, repeated, .. } => {
                let (mut kept, mut then) = (Vec::new(), then);
                for &(new, old, ty) in repeated {
                    let before = self.temporary("earlier");
                    kept.push(Binding::Val(before.clone(), self.variable(old)));
                    let operands = [before, self.variable(new)];
                    then =
                        choice(self.relation(Relation::Equal, ty, operands), then, nothing.clone());
                }
                let pattern = self.fragment(fragment);
                let_in(kept, self.test(value, (pattern, false), then))
            }
            PatternKind::As(id, inner) => let_in(
                vec![Binding::Val(self.variable(*id), value.clone())],
                self.search(inner, value, then),
            ),
            PatternKind::Equal(constant, ty) => {
                let operands = [value, self.expression(constant)];
                choice(self.relation(Relation::Equal, *ty, operands), then, nothing)
            }
            PatternKind::Tagged(tag, Some(inner)) => {
                let x = self.temporary("x");
                let then = self.search(inner, x.clone(), then);
                self.test(value, (self.tag(*tag).of([x]), false), then)
            }
            PatternKind::Pair([first, second]) => {
                let [x, y] = ["x", "y"].map(|hint| self.temporary(hint));
                let then = self.search(second, y.clone(), then);
                let_in(
                    vec![Binding::Val(tuple([x.clone(), y]), value)],
                    self.search(first, x, then),
                )
            }
            PatternKind::Members(map, parts, is_open) => {
                self.members(*map, parts, *is_open, value, then)
            }
            PatternKind::Interval(bounds) => {
                let x = self.temporary("bounds");
                let then = self.search(bounds, x.clone(), then);
                self.test(self.call("Set.bounds", [value]), (self.call("Found", [x]), false), then)
            }
            PatternKind::Guarded(inner, guard) => {
                let then = choice(self.expression(guard), then, nothing);
                self.search(inner, value, then)
            }
            PatternKind::Or([left, right]) => {
                let (rest, found, variables) =
                    (self.temporary("rest"), self.temporary("found"), self.variables_of(left));
                let [left, right] = [left, right].map(|side| {
                    self.search(side, value.clone(), rest.clone().of([variables.clone()]))
                });
                let either = case(left, [arm(nothing, right), arm(found.clone(), found)]);
                let_in(vec![Binding::Val(rest, lambda(variables, then))], either)
            }
            PatternKind::Any | PatternKind::Tagged(_, None) => unreachable!("these are plain"),
        })
    }

    /// Takes the casts off a value, the last one first. A sum's bottom is that of every summand.
    fn uncast(&mut self, steps: &[Step], inner: &Pattern, value: Code, then: Code) -> Code {
        let Some((&last, before)) = steps.split_last() else {
            return self.search(inner, value, then);
        };
        let x = self.temporary("x");
        let then = grow(|| self.uncast(before, inner, x.clone(), then));
        let Step::Summand(sum, position) = last else {
            let pattern = self.tagged(last, x.clone()).unwrap_or(x);
            return self.test(value, (pattern, last == Step::Same), then);
        };
        let (domain, found) = (self.summand(sum, position), self.call("Found", [x.clone()]));
        let own = arm(self.call("Only", [self.summand_tags(sum, position, x)]), found.clone());
        let merged =
            arm(self.lib("Bottom"), self.call("Found", [self.call("Domain.bottom", [domain])]));
        self.test(case(value, [own, merged, otherwise(self.lib("Nothing"))]), (found, false), then)
    }

    /// Tries the elements of a set, or the entries of a map, for each pattern from the left.
    fn members(
        &mut self,
        map: Option<Type>,
        parts: &[Pattern],
        is_open: bool,
        value: Code,
        mut then: Code,
    ) -> Code {
        let mut rest = None;
        for part in parts.iter().rev() {
            let (all, x) = (self.temporary("members"), self.temporary("x"));
            let body = self.search(part, x.clone(), then);
            then = match rest.replace(all.clone()) {
                None if is_open => self.call("first", [all, lambda(x, body)]),
                None => self.test(all, (list([x]), false), body),
                Some(others) => self.call("pick", [all, lambda(x, lambda(others, body))]),
            };
        }
        let listed = match map {
            Some(ty) => self.lib("Map.listed").of([self.table(ty), value]),
            None => self.call("Set.listed", [value]),
        };
        // Counting first keeps a large set from being searched in vain.
        let counted = if is_open { any() } else { list(parts.iter().map(|_| any())) };
        let all = rest
            .map_or(counted.clone(), |all| if is_open { all } else { infix(all, "as", counted) });
        self.test(listed, (self.call("Found", [all]), false), then)
    }

    /// Takes the first of some arms whose pattern matches the named value.
    fn first_of(&mut self, rules: Vec<(&Pattern, Code)>, value: &Code, fallback: Code) -> Code {
        let close = |arms: Vec<Arm>, rest: Option<Code>| match (arms.is_empty(), rest) {
            (true, Some(rest)) => rest,
            (_, rest) => case(value.clone(), arms.into_iter().rev().chain(rest.map(otherwise))),
        };
        let (mut arms, mut rest) = (Vec::new(), Some(fallback));
        for (pattern, body) in rules.into_iter().rev() {
            match self.plain(pattern) {
                Some((pattern, true)) => (arms, rest) = (vec![arm(pattern, body)], None),
                Some((pattern, false)) => arms.push(arm(pattern, body)),
                None => {
                    let found = self.lib("Found").of([self.variables_of(pattern)]);
                    let searched = self.search(pattern, value.clone(), found.clone());
                    let later = close(std::mem::take(&mut arms), rest);
                    rest =
                        Some(case(searched, [arm(found, body), arm(self.lib("Nothing"), later)]));
                }
            }
        }
        close(arms, rest)
    }

    fn no_match(&mut self, span: Span, ty: Type, value: &Code) -> Code {
        let arguments = [self.place(span), self.domain_of(ty), value.clone()];
        self.call("no_match", arguments)
    }

    pub(super) fn rules(&mut self, rules: &Match, value: &Code, unmatched: Unmatched) -> Code {
        let mut arms = Vec::new();
        for (pattern, body) in &rules.rules {
            let body = self.expression(body);
            arms.push((
                pattern,
                if unmatched == Unmatched::Fails { body } else { self.call("Found", [body]) },
            ));
        }
        let is_total =
            arms.iter().any(|(pattern, _)| self.plain(pattern).is_some_and(|plain| plain.1));
        let fallback = match unmatched {
            Unmatched::Fails if !is_total => self.no_match(rules.span, rules.ty, value),
            _ => self.lib("Nothing"),
        };
        self.first_of(arms, value, fallback)
    }

    pub(super) fn function(&mut self, rules: &Match, unmatched: Unmatched) -> Code {
        let parameter = self.temporary("v");
        let body = self.rules(rules, &parameter, unmatched);
        abstracted(parameter, body)
    }

    /// A function that gives `then` for what matches.
    pub(super) fn if_matches(&mut self, pattern: &Pattern, then: Code, otherwise: Code) -> Code {
        let parameter = self.temporary("v");
        let body = self.first_of(vec![(pattern, then)], &parameter, otherwise);
        abstracted(parameter, body)
    }

    /// `val pattern = value`, where the value is named unless the pattern matches everything.
    pub(super) fn binding(&mut self, pattern: &Pattern, value: Code, ty: Type) -> Binding {
        if let Some((pattern, true)) = self.plain(pattern) {
            return Binding::Val(pattern, value);
        }
        let variables = self.variables_of(pattern);
        let parts = self.with_name(value, |this, value| {
            let fallback = this.no_match(pattern.span, ty, &value);
            this.first_of(vec![(pattern, variables.clone())], &value, fallback)
        });
        Binding::Val(variables, parts)
    }
}

/// `fn v => body`, which for `case v of p => e` with no other arm is `fn p => e`.
fn abstracted(parameter: Code, body: Code) -> Code {
    match &*body.0 {
        Node::Case(subject, arms)
            if arms.len() == 1 && subject.as_word() == parameter.as_word() =>
        {
            Node::Fn(arms.clone()).into()
        }
        _ => lambda(parameter, body),
    }
}
