//! Expressions and guards: C ⊢ e ⇒ τ.

use plkit_base::{Name, Span, grow};
use plkit_rabbit_syntax::{
    self as syntax, ExprKind as Written, Ident, LongName, Operator, Relation, Side,
};

use super::Checker;
use super::query::Polarity;
use super::scope::{Meaning, Space, Value};
use crate::infer::{Alternatives, Casting, Class, Comparison, GoalKind};
use crate::marks::Path;
use crate::typed::{Expr, ExprKind};
use crate::types::{Head, Type};
use crate::{Checked, rejection};

impl<'s> Checker<'s> {
    /// An expression that stands where a type is wanted, and is cast to it (2.102), (2.103).
    pub(super) fn check(&mut self, expression: &'s syntax::Expr, wanted: Type) -> Checked<Expr> {
        let casting = match expression.kind {
            Written::Top | Written::Bottom => return self.exactly(expression, wanted),
            Written::Empty | Written::Map(..) => Casting::Reluctant,
            _ => Casting::Expression,
        };
        self.cast(wanted, casting, expression.span, |this, own| this.exactly(expression, own))
    }

    pub(super) fn cast(
        &mut self,
        wanted: Type,
        casting: Casting,
        span: Span,
        check: impl FnOnce(&mut Self, Type) -> Checked<Expr>,
    ) -> Checked<Expr> {
        let own = self.unknown();
        let cast = self.goal(GoalKind::Cast(own, wanted, casting), span);
        Ok(Expr::new(ExprKind::Cast(cast, check(self, own)?), span))
    }

    pub(super) fn both(
        &mut self,
        parts: &'s [syntax::Expr; 2],
        types: [Type; 2],
    ) -> Checked<[Expr; 2]> {
        Ok([self.check(&parts[0], types[0])?, self.check(&parts[1], types[1])?])
    }

    pub(super) fn guard(&mut self, guard: &'s syntax::Expr) -> Checked<Expr> {
        let bool = self.make(Head::Bool, &[]);
        self.check(guard, bool)
    }

    /// An expression with no cast around it, and its type.
    pub(super) fn uncast(&mut self, expression: &'s syntax::Expr) -> Checked<(Expr, Type)> {
        let ty = self.unknown();
        Ok((self.exactly(expression, ty)?, ty))
    }

    fn exactly(&mut self, expression: &'s syntax::Expr, own: Type) -> Checked<Expr> {
        let polarity = std::mem::replace(&mut self.body.polarity, Polarity::Mixed);
        let checked = grow(|| self.construct(expression, own, polarity));
        self.body.polarity = polarity;
        Ok(Expr::new(checked?, expression.span))
    }

    /// Says what a type is that nothing is known of yet, or else makes that a goal.
    pub(super) fn is(&mut self, own: Type, ty: Type, span: Span) {
        if self.program.store.head(own).is_some()
            || self.program.store.types.unify(own, ty).is_err()
        {
            self.same(ty, own, span);
        }
    }

    /// The same for a type with this head, whose parts are given back.
    pub(super) fn is_a<const N: usize>(&mut self, own: Type, head: Head, span: Span) -> [Type; N] {
        let (ty, parts) = self.shaped(head);
        self.is(own, ty, span);
        parts
    }

    fn construct(
        &mut self,
        expression: &'s syntax::Expr,
        own: Type,
        polarity: Polarity,
    ) -> Checked<ExprKind> {
        let span = expression.span;
        if let Some(name) = self.as_name(expression) {
            return self.name(&name, own);
        }
        Ok(match &expression.kind {
            Written::Name(name) => self.name(&(*name).into(), own)?,
            // (2.75)
            Written::Nml(fragment) => self.nml_expression(fragment, own)?,
            // (2.80)
            Written::Int(number) => {
                let [] = self.is_a(own, Head::Int, span);
                ExprKind::Int(*number)
            }
            Written::Bool(truth) => {
                let [] = self.is_a(own, Head::Bool, span);
                ExprKind::Bool(*truth)
            }
            // (2.81)
            Written::Top | Written::Bottom => {
                self.require(own, Class::Lattice, span);
                if let Written::Top = expression.kind {
                    ExprKind::Top(own)
                } else {
                    ExprKind::Bottom(own)
                }
            }
            // (2.82), (2.83), (2.84)
            Written::Binary(
                operator @ (Operator::Plus | Operator::Times | Operator::Minus),
                operands,
            ) => {
                let operands = self.both(operands, [own, own])?;
                self.require(own, Class::Arithmetic, span);
                ExprKind::Arithmetic(*operator, own, operands)
            }
            Written::Binary(Operator::Relation(relation), operands) => {
                let [] = self.is_a(own, Head::Bool, span);
                let ty = self.unknown();
                let left = self.check(&operands[0], ty)?;
                self.relation((left, ty), *relation, &operands[1])?
            }
            // (2.91)
            Written::Fold(operator, set) => {
                let sets = self.make(Head::Power, &[own]);
                let set = self.check(set, sets)?;
                self.require(own, Class::Arithmetic, span);
                ExprKind::Fold(*operator, own, set)
            }
            // (2.92)
            Written::Pair(parts) => {
                let types = self.is_a(own, Head::Pair, span);
                ExprKind::Pair(self.both(parts, types)?)
            }
            // (2.93), (2.94)
            Written::Component(pair, position) => {
                let (checked, ty) = self.uncast(pair)?;
                let mut parts = [self.unknown(), self.unknown()];
                parts[*position] = own;
                let wanted = self.make(Head::Pair, &parts);
                let goal = self.same(ty, wanted, pair.span);
                ExprKind::Project(checked, goal, vec![vec![*position == 1]])
            }
            Written::Dot(product, factor) => self.projection(product, *factor, own)?,
            // (2.95)
            Written::Let(declarations, body) => self.scoped(|this| {
                let values = declarations.iter().map(|values| this.values(values));
                Checked::Ok(ExprKind::Let(values.collect::<Checked<_>>()?, this.check(body, own)?))
            })?,
            // (2.96)
            Written::Fn(rules) => {
                let types = self.is_a(own, Head::Function, span);
                ExprKind::Fn(self.rules(rules, types, span)?)
            }
            Written::Apply(parts) => self.application(parts, own, polarity)?,
            // (2.99)
            Written::Typed(inner, ty) => {
                let ty = self.annotation(ty)?;
                self.is(own, ty, span);
                ExprKind::Let(Vec::new(), self.check(inner, ty)?)
            }
            Written::At(side, name, index) => {
                self.look_up(*side, name, index.as_deref(), own, span)?
            }
            Written::Case(subject, rules) => {
                let ty = self.unknown();
                ExprKind::Case(self.check(subject, ty)?, self.rules(rules, [ty, own], span)?)
            }
            Written::If(parts) => {
                let [condition, yes, no] = &**parts;
                ExprKind::If([self.guard(condition)?, self.check(yes, own)?, self.check(no, own)?])
            }
            Written::Constraint(sides) => self.constraint_value(sides, own, span)?,
            Written::Binary(..)
            | Written::Not(_)
            | Written::Quantified(..)
            | Written::Path(..)
            | Written::Until(..) => {
                let [] = self.is_a(own, Head::Bool, span);
                self.formula(expression, polarity)?
            }
            Written::Empty
            | Written::Interval(_)
            | Written::Set(..)
            | Written::Map(..)
            | Written::Update(..)
            | Written::Mapping(_) => self.collection(expression, own)?,
        })
    }

    /// (2.76), (2.77)
    pub(super) fn name(&mut self, name: &LongName, own: Type) -> Checked<ExprKind> {
        let span = name.span();
        let (kind, ty) = match self.meaning(name)? {
            Meaning::Value(Value::Variable(id), ty) => {
                self.body.formula.iter_mut().for_each(|formula| formula.uses(id));
                (ExprKind::Variable(id), ty)
            }
            Meaning::Value(Value::Element(id, position), ty) => {
                (ExprKind::Element(id, position), ty)
            }
            Meaning::Value(Value::Equation(id), ty) => (ExprKind::Equation(id), ty),
            Meaning::Equation(equation) => (ExprKind::Equation(equation.id), equation.ty),
            Meaning::Domain(set) => {
                let element = self.program.store.ty(set.ty);
                (ExprKind::All(set.ty, set.listing), self.make(Head::Power, &[element]))
            }
            Meaning::Unknown(_) => return self.look_up(None, name, None, own, span),
            Meaning::Constructor(id) => return self.term_value(name, id, None, own),
            Meaning::Query(_) => {
                let message = format!("the query `{name}` is no value: it holds at some points");
                let help = format!(
                    "apply it in another query, or print it with `--query {}`",
                    name.name.name
                );
                return Err(rejection(span, message, &help));
            }
        };
        self.is(own, ty, span);
        Ok(kind)
    }

    /// (2.85), (2.144), (2.145)
    pub(super) fn relation(
        &mut self,
        (left, ty): (Expr, Type),
        relation: Relation,
        right: &'s syntax::Expr,
    ) -> Checked<ExprKind> {
        let (other, comparison) = match relation {
            Relation::In => (self.make(Head::Power, &[ty]), Comparison::Element),
            _ => (ty, Comparison::Operand),
        };
        let right = self.check(right, other)?;
        self.require(ty, Class::Compared(comparison), left.span.to(right.span));
        Ok(ExprKind::Relation(relation, ty, [left, right]))
    }

    /// (2.97), and what else is written as an application.
    fn application(
        &mut self,
        [head, argument]: &'s [syntax::Expr; 2],
        own: Type,
        polarity: Polarity,
    ) -> Checked<ExprKind> {
        if let Some(name) = self.as_name(head) {
            match self.meaning(&name)? {
                Meaning::Query(query) => return self.holds(&name, query, argument, own, polarity),
                Meaning::Constructor(id) => return self.term_value(&name, id, Some(argument), own),
                _ => {}
            }
        }
        let ((function, ty), parameter) = (self.uncast(head)?, self.unknown());
        self.goal(
            GoalKind::Takes { types: [ty, parameter, own], may_be_function: true },
            head.span,
        );
        Ok(ExprKind::Apply(ty, [function, self.check(argument, parameter)?]))
    }

    /// `e.D` takes the one factor that is written `D` in a declared product.
    fn projection(
        &mut self,
        mut product: &'s syntax::Expr,
        factor: Ident,
        own: Type,
    ) -> Checked<ExprKind> {
        if let Written::Dot(inner, analysis) = &product.kind
            && self.body.context.find(Space::Analysis, analysis.name).is_some()
            && self.products_with(analysis.name).is_empty()
        {
            self.domain_named(&LongName { analysis: Some(*analysis), name: factor })?;
            product = inner;
        }
        let (checked, ty) = self.uncast(product)?;
        let products = self.products_with(factor.name);
        if products.is_empty() {
            let message = format!("no declared product has exactly one factor `{}`", factor.name);
            return Err(rejection(factor.span, message, "take its components with `.1` and `.2`"));
        }
        let ways =
            products.iter().map(|&(whole, part, _)| vec![(ty, whole), (own, part)]).collect();
        let goal =
            self.goal(GoalKind::OneOf(ways, Alternatives::Products(factor.name)), product.span);
        Ok(ExprKind::Project(checked, goal, products.into_iter().map(|(.., path)| path).collect()))
    }

    /// Each declared product with this factor, the factor's type, and the way to it.
    fn products_with(&self, factor: Name) -> Vec<(Type, Type, Path)> {
        let (store, mut found) = (&self.program.store, Vec::new());
        for (&product, declared) in &self.body.domains.all {
            for (_, path) in declared.factors.iter().filter(|(name, _)| *name == factor) {
                let part =
                    path.iter().fold(product, |pair, &side| store.layer(pair).1[usize::from(side)]);
                found.push((store.ty(product), store.ty(part), path.clone()));
            }
        }
        found
    }

    /// (2.100), (2.101), and the solution of a constraint variable.
    fn look_up(
        &mut self,
        side: Option<Side>,
        name: &LongName,
        index: Option<&'s syntax::Expr>,
        own: Type,
        span: Span,
    ) -> Checked<ExprKind> {
        let (message, help) = match (self.meaning(name)?, index) {
            (Meaning::Equation(equation), Some(index)) => {
                let side = side.unwrap_or(Side::Post);
                let ty = self.side_of(name, side, equation)?;
                self.is(own, ty, span);
                return Ok(ExprKind::LookUp(side, equation.id, self.check(index, equation.index)?));
            }
            (Meaning::Unknown(id), _) if side != Some(Side::Pre) => {
                let solution = self.solution(self.program.unknowns[id.0].set, span)?;
                self.is(own, self.program.store.ty(solution.ty), span);
                return Ok(ExprKind::Solution(solution, self.unknown_at(name, id, index)?));
            }
            (Meaning::Unknown(_), _) => {
                (format!("the constraint variable `{name}` has no `pre`"), "leave `pre` out")
            }
            (Meaning::Equation(_), None) => (
                format!("the solution of `{name}` is looked up at an index (2.100)"),
                "add `@` and the index",
            ),
            _ => (
                format!("`{name}` is neither an equation nor a constraint variable (2.100)"),
                "only these have a solution to look up; to apply it, leave out `@`",
            ),
        };
        Err(rejection(span, message, help))
    }
}
