//! Matches and functions: C ⊢ match ⇒ τ.

use plkit_base::{Name, Span, counted};
use plkit_nml_core::{self as core, Function, Kind};
use plkit_nml_syntax::{Pattern, PatternKind, Rule};
use plkit_typesys::{Scheme, Type};

use crate::messages::{Expected, rejection};
use crate::pattern::Bound;
use crate::scope::{Entry, Meaning, Space, Value};
use crate::{Checked, Elaborator};

/// A pattern of a row, with the next one if it is a constructor that takes it.
type Parameter<'a> = (&'a Pattern, Option<&'a Pattern>);

impl Elaborator {
    fn parameters<'a>(&mut self, row: &'a [Pattern]) -> Checked<Vec<Parameter<'a>>> {
        let (mut atoms, mut parameters) = (row.iter(), Vec::new());
        while let Some(atom) = atoms.next() {
            let takes_next = match &atom.kind {
                PatternKind::Constructor(name, None) => {
                    let ty = self.look_up_value(name)?.scheme.body();
                    self.arrow(ty).is_some()
                }
                _ => false,
            };
            parameters.push((atom, if takes_next { atoms.next() } else { None }));
        }
        Ok(parameters)
    }

    /// (4.76), for any number of parameters.
    pub(crate) fn function(
        &mut self,
        name: Option<Name>,
        rules: &[Rule],
        span: Span,
        expected: Expected,
    ) -> Checked<Function> {
        let count = self.parameters(&rules[0].row)?.len();
        let (types, result) = (self.unknowns(count), self.types.variable());
        let place = rules[0].name.map_or(span, |name| name.span);
        let ty = self.curried(&types, result, place);
        self.agree(expected, ty, span)?;
        let result = Expected(result, rules[0].body.span);
        let mut rules = self.rules(rules, &types, place, result, Some(span))?;
        let is_plain = |pattern: &core::Pattern| match pattern {
            core::Pattern::Bind(_, inner) => matches!(**inner, core::Pattern::Any),
            other => matches!(other, core::Pattern::Any),
        };
        if rules.len() == 1 && rules[0].patterns.iter().all(is_plain) {
            let core::Rule { patterns, body } = rules.remove(0);
            let var = |pattern: &core::Pattern| match pattern {
                core::Pattern::Bind(var, _) => *var,
                _ => self.fresh_var(),
            };
            return Ok(Function { name, parameters: patterns.iter().map(var).collect(), body });
        }
        let parameters: Vec<_> = (0..count).map(|_| self.fresh_var()).collect();
        let subjects = parameters.iter().map(|&var| core::Expr { kind: Kind::Var(var), span });
        let body = core::Expr { kind: Kind::Match(subjects.collect(), rules), span };
        Ok(Function { name, parameters, body })
    }

    /// (4.85), (4.86). If the rules should be exhaustive, `whole` is the place to say so.
    pub(crate) fn rules(
        &mut self,
        rules: &[Rule],
        subjects: &[Type],
        cause: Span,
        mut result: Expected,
        whole: Option<Span>,
    ) -> Checked<Vec<core::Rule>> {
        // As in the sugar of section 2.6, the type of one clause's result is that of all.
        for rule in rules {
            result = self.annotated(rule.result.as_deref(), result)?;
        }
        let (mut code, mut outlines) = (Vec::new(), Vec::new());
        for rule in rules {
            let span = rule.row[0].span.to(rule.row[rule.row.len() - 1].span);
            let parameters = self.parameters(&rule.row)?;
            same_form(&rules[0], subjects.len(), rule, parameters.len(), span)?;
            let (mut bound, mut lowered) = (Bound::default(), Vec::new());
            for ((pattern, argument), &ty) in parameters.into_iter().zip(subjects) {
                let expected = Expected(ty, cause);
                lowered.push(match &pattern.kind {
                    PatternKind::Constructor(name, None) => {
                        self.constructor_pattern(name, argument, expected, &mut bound)?
                    }
                    _ => self.pattern(pattern, expected, &mut bound)?,
                });
            }
            let (patterns, ids) = lowered.into_iter().unzip();
            let size = self.scope.size();
            self.bind_simply(&bound);
            code.push(core::Rule { patterns, body: self.check(&rule.body, result)? });
            self.scope.truncate(size);
            outlines.push((ids, span));
        }
        self.check_coverage(&outlines, whole);
        Ok(code)
    }

    /// C + VE, with nothing generalised.
    pub(crate) fn bind_simply(&mut self, bound: &Bound) {
        for (&name, &(var, ty, _)) in &bound.names {
            let value = Value { scheme: Scheme::simple(ty), meaning: Meaning::Variable(var) };
            self.scope.bind((Space::Value, name), Entry::Value(value));
        }
    }
}

fn same_form(first: &Rule, wanted: usize, rule: &Rule, count: usize, span: Span) -> Checked<()> {
    if let (Some(first), Some(own)) = (first.name, rule.name)
        && first.name != own.name
    {
        let message = format!("a clause of `{}` is named `{}`", first.name, own.name);
        let error = rejection(own.span, message, "another function starts with `and` or `fun`");
        return Err(error.label(first.span, "the first clause").into());
    }
    if count != wanted {
        let message =
            format!("this rule has {}, but the first has {wanted}", counted(count, "parameter"));
        let error = rejection(span, message, "all rules must have the same number");
        return Err(error.label(first.row[0].span, "the first rule").into());
    }
    Ok(())
}
