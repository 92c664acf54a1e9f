//! nML inside another language, which has types of its own and asks for those of its fragments.

use std::collections::VecDeque;
use std::rc::Rc;

use plkit_base::{Diagnostic, Name, Source, Span};
use plkit_nml_syntax::{DeclarationKind, Expr, Pattern, PatternKind, Ty, parse};
use plkit_typesys::{Constructor, Notation, Type};
use rustc_hash::FxHashSet;

use crate::messages::Expected;
use crate::pattern::Bound;
use crate::scope::{Entry, Key, Meaning, Space, Value};
use crate::types::Head;
use crate::{Checked, Elaborator, built_in};

/// A type constructor, as far as another language needs to tell them apart.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// `int`
    Int,
    /// `bool`
    Bool,
    /// A tuple of two.
    Pair,
    /// `->`
    Function,
    /// `list`
    List,
    /// Any other.
    Opaque(Opaque),
}

/// A type constructor that can only be compared and printed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Opaque(Head);

impl Form {
    /// How nML writes it.
    pub fn notation(&self) -> Notation<'_> {
        match self {
            Form::Int => Notation::Named("int"),
            Form::Bool => Notation::Named("bool"),
            Form::List => Notation::Named("list"),
            Form::Pair => Notation::Product,
            Form::Function => Notation::Arrow,
            Form::Opaque(Opaque(head)) => head.notation(),
        }
    }
}

/// Whether no declaration may bind this name, though it is no keyword.
pub fn is_reserved(name: &str) -> bool {
    built_in::is_reserved(name)
}

/// Whether `val name = ...` declares a variable.
pub fn is_variable_name(name: &str) -> bool {
    let Ok(program) = parse(&Source::new("", format!("val {name} = 0"))) else { return false };
    let is_variable = |(pattern, _): &(Pattern, Expr)| matches!(pattern.kind, PatternKind::Variable(own) if own.name == name);
    let binds = |kind: &DeclarationKind| matches!(kind, DeclarationKind::Values(values) if values.plain.iter().any(is_variable));
    !is_reserved(name) && program.declarations.iter().any(|it| binds(&it.kind))
}

impl Elaborator {
    /// A fresh type variable.
    pub fn unknown(&mut self) -> Type {
        self.types.variable()
    }

    /// A type of this form.
    pub fn compose(&mut self, form: &Form, parts: &[Type]) -> Type {
        let head = match form {
            Form::Int => Head::Int,
            Form::Bool => Head::Bool,
            Form::Pair => Head::Tuple,
            Form::Function => Head::Arrow,
            Form::List => Head::List,
            Form::Opaque(Opaque(head)) => head.clone(),
        };
        self.types.construct(head, parts, None)
    }

    /// The form and the parts of a type, or else the variable that it still is.
    pub fn decompose(&mut self, ty: Type) -> Result<(Form, Vec<Type>), Type> {
        let ty = self.types.resolve(ty);
        let (head, parts) = self.types.view(ty).ok_or(ty)?;
        let form = match head {
            Head::Int => Form::Int,
            Head::Bool => Form::Bool,
            Head::Tuple if parts.len() == 2 => Form::Pair,
            Head::Arrow => Form::Function,
            Head::List => Form::List,
            other => Form::Opaque(Opaque(other.clone())),
        };
        Ok((form, parts.to_vec()))
    }

    /// The type that is written.
    pub fn written_type(&mut self, ty: &Ty) -> Result<Type, Diagnostic> {
        self.ty(ty).map_err(|error| *error)
    }

    /// Checks that an expression has a type, with these variables in scope.
    ///
    /// Tells whether it is still open: whether what it means depends on types that are not yet
    /// known, as with an overloaded operator. If it `must_close`, nML's defaults decide.
    pub fn embedded_expression(
        &mut self,
        expression: &Expr,
        (variables, ty): (&[(Name, Type)], Type),
        must_close: bool,
    ) -> Result<bool, Diagnostic> {
        self.embedded(must_close, |this| {
            let mut bound = Bound::default();
            for &(name, ty) in variables {
                bound.names.insert(name, (this.fresh_var(), ty, Span::default()));
            }
            this.bind_simply(&bound);
            this.check(expression, Expected(ty, expression.span)).map(drop)
        })
    }

    /// The same for a pattern, and the variables that it binds.
    pub fn embedded_pattern(
        &mut self,
        pattern: &Pattern,
        (variables, ty): (&[(Name, Type)], Type),
        must_close: bool,
    ) -> Result<bool, Diagnostic> {
        self.embedded(must_close, |this| {
            let mut bound = Bound::default();
            this.pattern(pattern, Expected(ty, pattern.span), &mut bound)?;
            for (name, wanted) in variables {
                if let Some(&(_, found, span)) = bound.names.get(name) {
                    this.agree(Expected(*wanted, span), found, span)?;
                }
            }
            Ok(())
        })
    }

    fn embedded(
        &mut self,
        must_close: bool,
        check: impl FnOnce(&mut Self) -> Checked<()>,
    ) -> Result<bool, Diagnostic> {
        let (size, variables) = (self.scope.size(), self.variables);
        self.work.floor = self.types.level();
        let outcome = check(self).and_then(|()| match must_close {
            true => self.settle(0).map(|()| false),
            false => Ok(self.has_open_holes()),
        });
        self.scope.truncate(size);
        (self.variables, self.work) = (variables, Default::default());
        outcome.map_err(|error| *error)
    }

    /// Each constructor that can be named here: the form of its type, its own name, and the
    /// shortest way to write it.
    pub fn constructors_in_scope(&mut self) -> Vec<(Form, Name, String)> {
        let mut keys: Vec<Key> = self.scope.keys().collect();
        keys.sort_by_key(|key| key.1);
        let entry = |key: Key| Some((String::new(), key, self.scope.get(key)?.clone()));
        let mut waiting: VecDeque<_> = keys.into_iter().filter_map(entry).collect();
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some((path, (space, name), entry)) = waiting.pop_front() {
            match entry {
                Entry::Module(env)
                    if space == Space::Structure && seen.insert(Rc::as_ptr(&env)) =>
                {
                    let inner = |(key, entry): (&Key, &Entry)| {
                        (format!("{path}{name}."), *key, entry.clone())
                    };
                    waiting.extend(env.0.iter().map(inner));
                }
                Entry::Value(Value { scheme, meaning: Meaning::Constructor(..) }) => {
                    let result = self.arrow(scheme.body()).map_or(scheme.body(), |arrow| arrow.1);
                    let form = self.decompose(result).ok().map(|(form, _)| form);
                    found.extend(form.map(|form| (form, name, format!("{path}{name}"))));
                }
                _ => {}
            }
        }
        found
    }
}
