//! Queries and the connectives: C ⊢ ctl ⇒ τ → bool, and C ⊢ form.

use plkit_base::Span;
use plkit_rabbit_syntax::{
    self as syntax, ExprKind as Written, Ident, LongName, Operator, Quantifier, Side, Temporal,
};

use super::Checker;
use super::scope::{Meaning, Value, distinct};
use crate::typed::{
    Binder, Declaration, Expr, ExprKind, Graph, Query, QueryId, Subject, VariableId,
};
use crate::types::{Head, Type};
use crate::{Checked, rejection};

/// Whether a formula can only grow with what stands at this place.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Polarity {
    Positive,
    Negative,
    #[default]
    Mixed,
}

impl Polarity {
    fn flipped(self) -> Polarity {
        match self {
            Polarity::Positive => Polarity::Negative,
            Polarity::Negative => Polarity::Positive,
            Polarity::Mixed => Polarity::Mixed,
        }
    }
}

/// The query that is being checked.
pub(super) struct Formula {
    graph: Graph,
    /// The first query of its group, and the first variable of its own.
    first: (QueryId, VariableId),
    /// The oldest of its own variables that the present operand uses. Recursion counts as the first.
    oldest: Option<VariableId>,
    is_recursive: bool,
}

impl Formula {
    pub(super) fn uses(&mut self, variable: VariableId) {
        if variable >= self.first.1 {
            self.oldest = Some(self.oldest.map_or(variable, |oldest| oldest.min(variable)));
        }
    }
}

impl<'s> Checker<'s> {
    /// (2.179), (2.180)
    pub(super) fn queries(&mut self, group: &'s [(Ident, syntax::Binder)]) -> Checked<Declaration> {
        distinct(group.iter().map(|(name, _)| *name), "2.180")?;
        let mut heads = Vec::new();
        for (_, binder) in group {
            let (subject, ty, graph) = self.subject(binder)?;
            heads.push((Query { id: QueryId(self.new_name()), ty, graph }, subject));
        }
        for ((name, _), (query, _)) in group.iter().zip(&heads) {
            self.body.scope.bind(*name, Meaning::Query(*query));
        }
        let (first, mut queries, mut is_recursive) = (heads[0].0.id, Vec::new(), false);
        for ((name, binder), (query, subject)) in group.iter().zip(heads) {
            let first = (first, VariableId(self.program.variables.len()));
            self.body.formula =
                Some(Formula { graph: query.graph, first, oldest: None, is_recursive });
            queries.push((query, *name, self.bind(binder, subject, query.ty, Polarity::Positive)?));
            is_recursive = self.body.formula.take().is_some_and(|formula| formula.is_recursive);
        }
        Ok(Declaration::Queries { is_recursive, queries })
    }

    /// (2.181), (2.182), (2.183): what a binder binds, its type, and the graph that it gives.
    fn subject(&mut self, binder: &syntax::Binder) -> Checked<(Subject, Type, Graph)> {
        let name = &binder.subject;
        match (self.meaning(name)?, binder.side) {
            (Meaning::Equation(equation), side)
                if side.is_some() || self.program.equations[equation.id.0].is_indexed() =>
            {
                let side = side.unwrap_or(Side::Post);
                let ty = self.side_of(name, side, equation)?;
                Ok((
                    Subject::AtPoint(side, equation.id),
                    ty,
                    Graph::Of(equation.id, equation.index),
                ))
            }
            (_, None) => {
                let ty = self.unknown();
                Ok((
                    Subject::Everywhere(Expr::new(self.name(name, ty)?, name.span())),
                    ty,
                    Graph::OnePoint,
                ))
            }
            (_, Some(_)) => {
                let message =
                    format!("`{name}` is no equation, so it has no `pre` or `post` (2.182)");
                Err(rejection(name.span(), message, "bind the value itself: `x : v . ...`"))
            }
        }
    }

    fn bind(
        &mut self,
        binder: &'s syntax::Binder,
        subject: Subject,
        ty: Type,
        polarity: Polarity,
    ) -> Checked<Binder> {
        self.scoped(|this| {
            let variable = this.new_variable(Some(binder.variable.name));
            this.body.scope.bind(binder.variable, Meaning::Value(Value::Variable(variable), ty));
            Ok(Binder { variable, subject, formula: this.operand(&binder.formula, polarity)? })
        })
    }

    fn operand(&mut self, formula: &'s syntax::Expr, polarity: Polarity) -> Checked<Expr> {
        let outer = std::mem::replace(&mut self.body.polarity, polarity);
        let checked = self.guard(formula);
        self.body.polarity = outer;
        checked
    }

    /// (2.146) to (2.149), (2.186) to (2.189)
    pub(super) fn formula(
        &mut self,
        formula: &'s syntax::Expr,
        polarity: Polarity,
    ) -> Checked<ExprKind> {
        match &formula.kind {
            Written::Not(inner) => Ok(ExprKind::Not(self.operand(inner, polarity.flipped())?)),
            Written::Binary(operator, parts) => {
                let [left, right] = match operator {
                    Operator::Implies => [polarity.flipped(), polarity],
                    Operator::Iff => [Polarity::Mixed; 2],
                    _ => [polarity; 2],
                };
                Ok(ExprKind::Logic(
                    *operator,
                    [self.operand(&parts[0], left)?, self.operand(&parts[1], right)?],
                ))
            }
            Written::Quantified(quantifier, qualifiers, body) => self.scoped(|this| {
                Ok(ExprKind::Quantified(
                    *quantifier,
                    this.qualifiers(qualifiers)?,
                    this.operand(body, polarity)?,
                ))
            }),
            Written::Path(quantifier, operator, binder) => self.path(
                *quantifier,
                Some(*operator),
                std::slice::from_ref(binder),
                polarity,
                formula.span,
            ),
            Written::Until(quantifier, binders) => {
                self.path(*quantifier, None, &**binders, polarity, formula.span)
            }
            _ => unreachable!("only connectives come here"),
        }
    }

    fn path(
        &mut self,
        quantifier: Quantifier,
        operator: Option<Temporal>,
        binders: &'s [syntax::Binder],
        polarity: Polarity,
        span: Span,
    ) -> Checked<ExprKind> {
        let (outside, own) =
            (self.within_query(span)?.oldest.take(), VariableId(self.program.variables.len()));
        let mut operands = Vec::new();
        for binder in binders {
            let (subject, ty, graph) = self.subject(binder)?;
            self.on_graph(graph, binder.subject.span())?;
            operands.push(self.bind(binder, subject, ty, polarity)?);
        }
        let formula = self.within_query(span)?;
        let is_closed = formula.oldest.is_none_or(|oldest| oldest >= own);
        outside.into_iter().for_each(|variable| formula.uses(variable));
        Ok(ExprKind::Path { quantifier, operator, operands, is_closed })
    }

    fn within_query(&mut self, span: Span) -> Checked<&mut Formula> {
        self.body.formula.as_mut().ok_or_else(|| {
            let message = "this speaks of the current point, and there is one only in a query";
            rejection(span, message, "declare it with `query`, and print that with `--query`")
        })
    }

    /// What is asked at the current point must have points of the same type.
    fn on_graph(&mut self, graph: Graph, span: Span) -> Checked<()> {
        match (self.within_query(span)?.graph, graph) {
            (Graph::Of(_, index), Graph::Of(_, other)) => drop(self.same(other, index, span)),
            (Graph::OnePoint, Graph::Of(..)) => {
                let message =
                    "this has an index, but the query's first binder gives it only one point";
                return Err(rejection(
                    span,
                    message,
                    "start the query with a binder on an indexed equation",
                ));
            }
            _ => {}
        }
        Ok(())
    }

    /// (2.185)
    pub(super) fn holds(
        &mut self,
        name: &LongName,
        query: Query,
        argument: &'s syntax::Expr,
        own: Type,
        polarity: Polarity,
    ) -> Checked<ExprKind> {
        let span = name.span();
        self.on_graph(query.graph, span)?;
        let formula = self.within_query(span)?;
        if query.id >= formula.first.0 {
            if polarity != Polarity::Positive {
                let message = format!(
                    "this recursive use of `{name}` is negated, so there may be no least solution"
                );
                let help = "use it under an even number of `not`s and left sides of `->`, and not under `<->`";
                return Err(rejection(span, message, help));
            }
            formula.is_recursive = true;
            formula.uses(formula.first.1);
        }
        let [] = self.is_a(own, Head::Bool, span);
        Ok(ExprKind::Holds(query, self.check(argument, query.ty)?))
    }
}
