//! Queries. A formula is a test at the current point, and a path operator takes such tests.

use plkit_rabbit_syntax::{Ident, Quantifier, Temporal};

use super::code::{Binding, Code, lambda, let_in, string, tuple, unit};
use super::{Key, Translator};
use crate::typed::{Binder, Expr, Graph, Query, Subject};

impl Translator<'_> {
    pub(super) fn graph(&mut self, graph: Graph) -> Code {
        let Graph::Of(id, _) = graph else { return self.lib("Query.single") };
        self.once(Key::Graph(id), "graph", |this| {
            this.call("Solver.graph", [this.named(Key::Equation(id))])
        })
    }

    fn subject(&mut self, subject: &Subject, point: &Code) -> Code {
        match subject {
            Subject::AtPoint(side, id) => self.look_up(*side, *id, point.clone()),
            Subject::Everywhere(value) => self.expression(value),
        }
    }

    /// A binder's formula, with this graph and point.
    fn formula_at(&mut self, binder: &Binder, graph: &Code, point: &Code) -> Code {
        let outer = self.here.point.replace((graph.clone(), point.clone()));
        let formula = self.expression(&binder.formula);
        self.here.point = outer;
        formula
    }

    pub(super) fn queries(&mut self, queries: &[(Query, Ident, Binder)], is_recursive: bool) {
        // A query of a group may use a later one, so each is first declared to the library.
        let is_declared = is_recursive || queries.len() > 1;
        let (group, mut declared) = (self.temporary("group"), Vec::new());
        if is_declared {
            self.here
                .bindings
                .push(Binding::Val(group.clone(), self.call("Query.group", [unit()])));
            declared.extend(
                queries.iter().map(|(query, name, _)| self.declare_query(query, *name, &group)),
            );
        }
        for (number, (query, name, binder)) in queries.iter().enumerate() {
            let (graph, point) = (self.graph(query.graph), self.temporary("point"));
            let parameter = tuple([point.clone(), self.variable(binder.variable)]);
            let test = lambda(parameter, self.formula_at(binder, &graph, &point));
            match declared.get(number) {
                Some(unknown) => self.perform(self.call("Query.define", [unknown.clone(), test])),
                None => drop(self.define(Key::Query(query.id), &name.name, test)),
            }
            let argument = tuple([point.clone(), self.subject(&binder.subject, &point)]);
            let answer = lambda(point, self.named(Key::Query(query.id)).of([argument]));
            self.define(Key::Answer(query.id), &format!("{}_at", name.name), answer);
        }
    }

    fn declare_query(&mut self, query: &Query, name: Ident, group: &Code) -> Code {
        let points = if let Graph::Of(_, index) = query.graph {
            self.domain_of(index)
        } else {
            self.lib("Domain.of_unit")
        };
        let arguments = [
            group.clone(),
            self.place(name.span),
            string(&name.name),
            points,
            self.domain_of(query.ty),
        ];
        let unknown = self.temporary(&format!("{}_query", name.name));
        self.here
            .bindings
            .push(Binding::Val(unknown.clone(), self.call("Query.declare", arguments)));
        self.define(Key::Query(query.id), &name.name, self.call("Query.holds", [unknown.clone()]));
        unknown
    }

    fn current(&self) -> (Code, Code) {
        self.here.point.clone().expect("the checker admits formulas only in queries")
    }

    pub(super) fn holds(&mut self, query: &Query, argument: &Expr) -> Code {
        let point = if let Graph::Of(..) = query.graph { self.current().1 } else { unit() };
        self.named(Key::Query(query.id)).of([tuple([point, self.expression(argument)])])
    }

    /// One that depends on nothing but the point is declared once, and remembers its answers.
    pub(super) fn path(
        &mut self,
        quantifier: Quantifier,
        operator: Option<Temporal>,
        operands: &[Binder],
        is_closed: bool,
    ) -> Code {
        let (graph, here) = self.current();
        let test = |binder: &Binder| {
            let point = self.temporary("point");
            let bound = self.subject(&binder.subject, &point);
            let binding = Binding::Val(self.variable(binder.variable), bound);
            lambda(point.clone(), let_in(vec![binding], self.formula_at(binder, &graph, &point)))
        };
        let tests: Vec<Code> = operands.iter().map(test).collect();
        let second = match operator {
            Some(Temporal::Next) => 'x',
            Some(Temporal::Finally) => 'f',
            Some(Temporal::Globally) => 'g',
            None => 'u',
        };
        let name = format!("{}{second}", if quantifier == Quantifier::All { 'a' } else { 'e' });
        let mut holds = self.lib(&format!("Query.{name}")).of([graph].into_iter().chain(tests));
        if is_closed {
            let shared = self.temporary(&name);
            self.here
                .bindings
                .push(Binding::Val(shared.clone(), std::mem::replace(&mut holds, shared)));
        }
        holds.of([here])
    }
}
