//! Patterns: C ⊢ pat ⇒ (VE, τ).

use indexmap::IndexMap;
use plkit_base::{Name, Span, grow};
use plkit_nml_core::{self as core, Constructor, Var};
use plkit_nml_syntax::{Constant, Ident, LongName, Pattern, PatternKind};
use plkit_typesys::Type;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::annotation::arrange;
use crate::coverage::{ANY, Id, Node, Test};
use crate::messages::{Expected, bindable, rejection, repeated};
use crate::scope::Meaning;
use crate::types::{Constraint, Head, numeric_label};
use crate::{Checked, Elaborator};

pub(crate) const CONS: Constructor = Constructor { tag: 1, siblings: 2, width: 2 };

/// The VE of one or more patterns.
#[derive(Default)]
pub(crate) struct Bound {
    pub(crate) names: IndexMap<Name, (Var, Type, Span), FxBuildHasher>,
    /// Those of the left sides of or-patterns, which the right sides bind again.
    alternatives: FxHashMap<Name, (Var, Type, Span)>,
}

/// The code of a pattern, and its outline for the check of coverage.
pub(crate) type Lowered = (core::Pattern, Id);

impl Elaborator {
    /// Parentheses (4.91) are gone by now.
    pub(crate) fn pattern(
        &mut self,
        pattern: &Pattern,
        expected: Expected,
        bound: &mut Bound,
    ) -> Checked<Lowered> {
        let span = pattern.span;
        grow(|| match &pattern.kind {
            // (4.87)
            PatternKind::Any => Ok((core::Pattern::Any, ANY)),
            // (4.88)
            PatternKind::Constant(constant) => {
                let (head, code, test) = match constant {
                    Constant::Int(n) => (Head::Int, core::Pattern::Int(*n), Test::Int(*n)),
                    Constant::Char(c) => {
                        (Head::Char, core::Pattern::Int((*c).into()), Test::Char(*c))
                    }
                    Constant::Str(text) => {
                        (Head::String, core::Pattern::Str(text.clone()), Test::Str(text.clone()))
                    }
                    Constant::Real(_) => unreachable!("the parser takes no real for a pattern"),
                };
                self.shaped(expected, head, 0, span)?;
                Ok((code, self.node(Node::Test(test, Vec::new(), None))))
            }
            // (4.93), (4.94)
            PatternKind::Variable(name) => {
                let var = self.pattern_variable(*name, expected.0, bound)?;
                Ok((core::Pattern::Bind(var, core::Pattern::Any.into()), ANY))
            }
            // (4.98), (4.99)
            PatternKind::As(name, ty, inner) => {
                let expected = self.annotated(ty.as_deref(), expected)?;
                let var = self.pattern_variable(*name, expected.0, bound)?;
                let (inner, id) = self.pattern(inner, expected, bound)?;
                Ok((core::Pattern::Bind(var, inner.into()), id))
            }
            PatternKind::Constructor(name, argument) => {
                self.constructor_pattern(name, argument.as_deref(), expected, bound)
            }
            PatternKind::Record(fields, is_open) => {
                self.record_pattern(fields, *is_open, span, expected, bound)
            }
            PatternKind::Tuple(parts) => {
                let head = if parts.is_empty() { Head::Unit } else { Head::Tuple };
                let types = self.shaped(expected, head, parts.len(), span)?;
                let parts = self.patterns(parts.iter().zip(types), expected.1, bound)?;
                Ok(self.tuple_pattern(parts))
            }
            PatternKind::List(elements) => {
                let element = self.shaped(expected, Head::List, 1, span)?[0];
                let elements = self.patterns(elements.iter().map(|e| (e, element)), span, bound)?;
                Ok(self.list_pattern(elements))
            }
            // (4.90)
            PatternKind::Array(elements) => {
                let element = self.shaped(expected, Head::Array, 1, span)?[0];
                let parts = self.patterns(elements.iter().map(|e| (e, element)), span, bound)?;
                let (code, ids) = parts.into_iter().unzip();
                let id = self.node(Node::Test(Test::Array(elements.len()), ids, None));
                Ok((core::Pattern::Array(code), id))
            }
            // (4.92)
            PatternKind::Ref(inner) => {
                let contents = self.shaped(expected, Head::Ref, 1, span)?[0];
                let (inner, id) = self.pattern(inner, Expected(contents, expected.1), bound)?;
                Ok((
                    core::Pattern::Ref(inner.into()),
                    self.node(Node::Test(Test::Ref, vec![id], None)),
                ))
            }
            // (4.97)
            PatternKind::Typed(inner, ty) => {
                let expected = self.annotated(Some(ty), expected)?;
                self.pattern(inner, expected, bound)
            }
            PatternKind::Or(sides) => self.or_pattern(sides, expected, bound),
        })
    }

    fn patterns<'a>(
        &mut self,
        patterns: impl Iterator<Item = (&'a Pattern, Type)>,
        cause: Span,
        bound: &mut Bound,
    ) -> Checked<Vec<Lowered>> {
        patterns.map(|(pattern, ty)| self.pattern(pattern, Expected(ty, cause), bound)).collect()
    }

    pub(crate) fn pattern_variable(
        &mut self,
        name: Ident,
        ty: Type,
        bound: &mut Bound,
    ) -> Checked<Var> {
        bindable(name)?;
        let var = match bound.alternatives.get(&name.name) {
            Some(&(var, first, span)) => {
                self.agree(Expected(first, span), ty, name.span)?;
                var
            }
            None => self.fresh_var(),
        };
        match bound.names.insert(name.name, (var, ty, name.span)) {
            Some((_, _, first)) => Err(repeated(name, first)),
            None => Ok(var),
        }
    }

    /// (4.95), (4.96)
    pub(crate) fn constructor_pattern(
        &mut self,
        name: &LongName,
        argument: Option<&Pattern>,
        expected: Expected,
        bound: &mut Bound,
    ) -> Checked<Lowered> {
        let value = self.look_up_value(name)?;
        let ty = self.instance(value.scheme, name.span)?;
        let span = argument.map_or(name.span, |argument| name.span.to(argument.span));
        let (inner, id) = match (self.arrow(ty), argument) {
            (Some((parameter, result)), Some(argument)) => {
                self.agree(expected, result, span)?;
                self.pattern(argument, Expected(parameter, name.span), bound)?
            }
            (None, None) => {
                self.agree(expected, ty, span)?;
                (core::Pattern::Any, ANY)
            }
            (Some(_), None) => {
                let help = format!("to take any, write `{name} _`");
                return Err(rejection(span, format!("`{name}` needs an argument"), &help));
            }
            (None, Some(_)) => {
                return Err(rejection(span, format!("`{name}` takes no argument"), "leave it out"));
            }
        };
        let (code, test, family) = match value.meaning {
            Meaning::Constructor(own, family) => {
                (core::Pattern::Constructor(own, inner.into()), Test::Tag(own.tag), Some(family))
            }
            Meaning::Exception(own, _) => {
                let test = Test::Exception(own.0, Name::from(&name.to_string()));
                (core::Pattern::Exception(own, inner.into()), test, None)
            }
            _ => unreachable!("only constructors and exceptions have names in upper case"),
        };
        Ok((code, self.node(Node::Test(test, vec![id], family))))
    }

    /// (4.89), (4.101), (4.102)
    fn record_pattern(
        &mut self,
        fields: &[(Ident, Pattern)],
        is_open: bool,
        span: Span,
        expected: Expected,
        bound: &mut Bound,
    ) -> Checked<Lowered> {
        let (labels, places) = arrange(fields)?;
        let types = if is_open {
            let (record, types) = (self.types.variable(), self.unknowns(labels.len()));
            self.restrict(record, Constraint::Fields(labels.into(), types[..].into()));
            self.agree(expected, record, span)?;
            self.field_index(record, None, span);
            types
        } else {
            self.shaped(expected, Head::record(&labels), labels.len(), span)?
        };
        let (mut code, mut ids) = (Vec::new(), Vec::new());
        for ((label, field), place) in fields.iter().zip(places) {
            let (field, id) = self.pattern(field, Expected(types[place], expected.1), bound)?;
            code.push((self.field_index(expected.0, Some(label.name), span), field));
            ids.push((label.name, id));
        }
        Ok(self.fields_pattern(code, ids))
    }

    fn fields_pattern(&mut self, code: Vec<(u32, core::Pattern)>, ids: Vec<(Name, Id)>) -> Lowered {
        let takes_all = ids.iter().all(|&(_, id)| id == ANY);
        let code = if code.is_empty() { core::Pattern::Any } else { core::Pattern::Record(code) };
        (code, if takes_all { ANY } else { self.node(Node::Record(ids)) })
    }

    fn tuple_pattern(&mut self, parts: Vec<Lowered>) -> Lowered {
        let field = |(index, (code, id))| ((index as u32, code), (numeric_label(index), id));
        let (code, ids) = parts.into_iter().enumerate().map(field).unzip();
        self.fields_pattern(code, ids)
    }

    fn list_pattern(&mut self, elements: Vec<Lowered>) -> Lowered {
        let family = Some([("Nil".into(), false), ("::".into(), true)].into());
        let built = |this: &mut Self, constructor: Constructor, (code, id): Lowered| {
            let node = Node::Test(Test::Tag(constructor.tag), vec![id], family.clone());
            (core::Pattern::Constructor(constructor, code.into()), this.node(node))
        };
        let nil = built(self, Constructor { tag: 0, width: 0, ..CONS }, (core::Pattern::Any, ANY));
        elements.into_iter().rfold(nil, |tail, head| {
            let pair = self.tuple_pattern(vec![head, tail]);
            built(self, CONS, pair)
        })
    }

    /// (4.100)
    fn or_pattern(
        &mut self,
        [left, right]: &[Pattern; 2],
        expected: Expected,
        bound: &mut Bound,
    ) -> Checked<Lowered> {
        let start = bound.names.len();
        let (first, first_id) = self.pattern(left, expected, bound)?;
        let on_left = bound.names.split_off(start);
        bound.alternatives.extend(on_left.iter().map(|(name, binding)| (*name, *binding)));
        let (second, second_id) = self.pattern(right, expected, bound)?;
        let only_left = on_left.iter().filter(|(name, _)| !bound.names.contains_key(*name));
        let only_right =
            bound.names[start..].iter().filter(|(name, _)| !on_left.contains_key(*name));
        if let Some((name, (_, _, span))) = only_left.chain(only_right).next() {
            let message = format!("`{name}` is bound on only one side of `|`");
            return Err(rejection(*span, message, "both sides must bind the same variables"));
        }
        Ok((
            core::Pattern::Or(first.into(), second.into()),
            self.node(Node::Or(first_id, second_id)),
        ))
    }
}
