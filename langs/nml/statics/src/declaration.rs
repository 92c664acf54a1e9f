//! Declarations: C ⊢ dec ⇒ E, and C ⊢ valdec ⇒ VE.

use plkit_base::grow;
use plkit_nml_core::{Binding, Kind};
use plkit_nml_syntax::{
    Declaration, DeclarationKind, Expr, ExprKind, Ident, Pattern, PatternKind, Values,
};
use plkit_typesys::{Level, Scheme, Type};

use crate::messages::{Expected, distinct, rejection};
use crate::pattern::Bound;
use crate::scope::{Entry, Exports, Meaning, Space, Value};
use crate::types::Constraint;
use crate::{Checked, Elaborator};

impl Elaborator {
    /// The declarations of a file or a structure (4.25), (4.27), which stay in scope.
    pub(crate) fn declarations(&mut self, declarations: &[Declaration]) -> Checked<Exports> {
        let mut exports = Exports::new();
        for declaration in declarations {
            let first = self.work.bindings.len();
            self.work.floor = self.types.level();
            exports.extend(self.declaration(declaration)?);
            self.settle(first)?;
        }
        Ok(exports)
    }

    fn declaration(&mut self, declaration: &Declaration) -> Checked<Exports> {
        let exports =
            grow(|| self.exports_of(declaration)).map_err(|error| match error.labels[..] {
                [] => error.label(declaration.span, "stopped here").into(),
                _ => error,
            })?;
        self.scope.bind_all(&exports);
        Ok(exports)
    }

    fn exports_of(&mut self, declaration: &Declaration) -> Checked<Exports> {
        match &declaration.kind {
            // (4.18)
            DeclarationKind::Values(values) => {
                let mut bindings = Vec::new();
                let exports = self.values(values, &mut bindings)?;
                self.work.bindings.extend(bindings);
                Ok(exports)
            }
            DeclarationKind::Types(bindings) => self.type_group(bindings),
            DeclarationKind::Exceptions(variants) => self.exception_group(variants),
            // (4.21), (4.22)
            DeclarationKind::Local(hidden, shown) => {
                let (size, mut exports) = (self.scope.size(), Exports::new());
                hidden.iter().try_for_each(|hidden| self.declaration(hidden).map(drop))?;
                for declaration in shown {
                    exports.extend(self.declaration(declaration)?);
                }
                self.scope.truncate(size);
                Ok(exports)
            }
            DeclarationKind::Open(name) => {
                let env = self.look_up_module(Space::Structure, name)?;
                self.scope.open(&env);
                Ok(Exports::new())
            }
            DeclarationKind::Structures(bindings) => self.structure_group(bindings),
            DeclarationKind::Signatures(bindings) => self.signature_group(bindings),
            DeclarationKind::Functor(functor) => self.functor(functor),
        }
    }

    /// (4.23). The code goes to `bindings`, and the scope is left as it was.
    pub(crate) fn values(
        &mut self,
        values: &Values,
        bindings: &mut Vec<Binding>,
    ) -> Checked<Exports> {
        let (level, first_hole) = (self.types.level(), self.work.holes.len());
        let outer = self.work.type_variables.len();
        let rigid = self.scope_type_variables(values)?;
        let mut bound = Bound::default();
        // (4.34)
        for (pattern, expression) in &values.plain {
            let (ty, start) = (self.types.variable(), bound.names.len());
            let (lowered, id) = self.pattern(pattern, Expected(ty, pattern.span), &mut bound)?;
            let mut code = self.check(expression, Expected(ty, pattern.span))?;
            self.check_coverage(&[(vec![id], pattern.span)], Some(pattern.span));
            if let (Kind::Fn(function), Some(name)) = (&mut code.kind, plain_variable(pattern)) {
                function.name = Some(name.name);
            }
            if self.is_expansive(expression) {
                bound.names[start..].values().for_each(|&(_, ty, _)| self.types.pin(ty, level));
            }
            bindings.push(Binding::Val(lowered, code));
        }
        if !values.recursive.is_empty() {
            bindings.push(self.recursive(&values.recursive, &mut bound)?);
        }
        self.pin_open_records(first_hole, level);
        rigid
            .into_iter()
            .try_for_each(|(name, variable)| self.generalise(name, variable, level))?;
        self.work.type_variables.truncate(outer);
        let export = |(name, (var, ty, _))| {
            let value =
                Value { scheme: Scheme::generalised(ty, level), meaning: Meaning::Variable(var) };
            ((Space::Value, name), Entry::Value(value))
        };
        Ok(bound.names.into_iter().map(export).collect())
    }

    /// (4.9), (4.10), as Standard ML reads them.
    fn scope_type_variables(&mut self, values: &Values) -> Checked<Vec<(Ident, Type)>> {
        distinct(values.parameters.iter().copied())?;
        let mut rigid = Vec::new();
        for (index, &name) in values.parameters.iter().chain(&values.mentioned).enumerate() {
            if index < values.parameters.len() || self.type_variable(name.name).is_none() {
                let variable = self.types.variable();
                self.restrict(variable, Constraint::Rigid(name.name, variable));
                self.work.type_variables.push((name.name, variable));
                rigid.push((name, variable));
            }
        }
        Ok(rigid)
    }

    fn generalise(&mut self, name: Ident, variable: Type, level: Level) -> Checked<()> {
        let variable = self.types.resolve(variable);
        if !self.types.quantifies(Scheme::generalised(variable, level), variable) {
            let message = format!("`{}` cannot stand for every type here", name.name);
            let help = "only a value, such as a `fn`, is polymorphic, and only in types that \
                        nothing outside it shares: write the one type that is meant";
            return Err(rejection(name.span, message, help));
        }
        self.types.release(variable);
        Ok(())
    }

    /// (4.35), with the restrictions of section 2.4.
    fn recursive(&mut self, group: &[(Pattern, Expr)], bound: &mut Bound) -> Checked<Binding> {
        let (mut own, mut heads) = (Bound::default(), Vec::new());
        for (pattern, _) in group {
            let name = plain_variable(pattern).ok_or_else(|| {
                rejection(
                    pattern.span,
                    "`val rec` binds only variables",
                    "write `val rec f = fn ...`",
                )
            })?;
            let expected = Expected(self.types.variable(), pattern.span);
            self.pattern(pattern, expected, bound)?;
            let binding = bound.names[&name.name];
            own.names.insert(name.name, binding);
            heads.push((name.name, binding.0, expected));
        }
        let (size, mut functions) = (self.scope.size(), Vec::new());
        self.bind_simply(&own);
        for ((_, expression), (name, var, mut expected)) in group.iter().zip(heads) {
            let mut inner = expression;
            while let ExprKind::Typed(next, ty) = &inner.kind {
                (inner, expected) = (next, self.annotated(Some(ty), expected)?);
            }
            let ExprKind::Fn(rules) = &inner.kind else {
                let help = "write `fn` here, or leave out `rec`";
                return Err(rejection(inner.span, "only a function can be recursive", help));
            };
            functions.push((var, self.function(Some(name), rules, inner.span, expected)?));
        }
        self.scope.truncate(size);
        Ok(Binding::Rec(functions))
    }

    /// The value restriction of Standard ML.
    fn is_expansive(&self, expression: &Expr) -> bool {
        let any = |parts: &[Expr]| parts.iter().any(|part| self.is_expansive(part));
        grow(|| match &expression.kind {
            ExprKind::Constant(_) | ExprKind::Variable(_) | ExprKind::Constructor(_) => false,
            ExprKind::Fn(_) => false,
            ExprKind::Array(elements) => !elements.is_empty(),
            ExprKind::Record(fields) => fields.iter().any(|(_, field)| self.is_expansive(field)),
            ExprKind::Tuple(parts) | ExprKind::List(parts) => any(parts),
            ExprKind::Binary(operator, parts) if operator.name == "::" => any(&parts[..]),
            ExprKind::Typed(inner, _) => self.is_expansive(inner),
            ExprKind::Apply(function, arguments) => {
                let mut head = &**function;
                while let ExprKind::Typed(inner, _) = &head.kind {
                    head = inner;
                }
                match head.kind {
                    ExprKind::Constructor(_) => any(arguments),
                    _ => self.external(function, arguments).is_none(),
                }
            }
            _ => true,
        })
    }
}

/// The variable that a pattern is, under any annotations.
fn plain_variable(mut pattern: &Pattern) -> Option<Ident> {
    while let PatternKind::Typed(inner, _) = &pattern.kind {
        pattern = inner;
    }
    if let PatternKind::Variable(name) = pattern.kind { Some(name) } else { None }
}
