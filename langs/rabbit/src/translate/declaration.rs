//! Declarations, and the output.

use plkit_base::grow;

use super::code::{Binding, Code, any, arm, case, integer, record, sequence, string, tuple, unit};
use super::domain::Widening;
use super::pattern::Unmatched;
use super::{Key, MOST_DRAWN, Translator};
use crate::check::Lattice;
use crate::typed::{Declaration, Expr, Match, Order, Output, Pattern, PatternKind, Tag, Values};
use crate::types::{Ground, Head, Type};

impl Translator<'_> {
    pub(super) fn declaration(&mut self, declaration: &Declaration) {
        let runs = !matches!(
            declaration,
            Declaration::Values(Values::Recursive(_))
                | Declaration::Widening { .. }
                | Declaration::Closure(_)
        );
        if runs {
            let place = self.place(self.here.declaration);
            self.perform(self.call("reach", [place]));
        }
        match declaration {
            Declaration::Interval(id, bounds) => {
                let bounds = tuple(self.both(bounds));
                self.define(Key::Interval(*id), "bounds", bounds);
            }
            Declaration::Order(order) => self.order(order),
            Declaration::Widening { is_narrowing, lattice, arity: (goal, binary), rules } => {
                let arity = if self.program.choices[goal] == *binary {
                    "Domain.Binary"
                } else {
                    "Domain.Unary"
                };
                let rules = self.lib(arity).of([self.function(rules, Unmatched::IsNothing)]);
                let (number, lattice) = (self.defined.len(), self.store.reveal(*lattice));
                let hint = format!(
                    "{}_{}",
                    if *is_narrowing { "narrow" } else { "widen" },
                    self.hint(lattice)
                );
                self.define(Key::Widening(number), &hint, rules);
                let widening = Widening {
                    number,
                    lattice,
                    is_narrowing: *is_narrowing,
                    span: self.here.declaration,
                };
                self.here
                    .analysis
                    .iter()
                    .for_each(|it| self.widenings.entry(it.id).or_default().push(widening));
            }
            Declaration::Values(values) => {
                let bindings = match values {
                    Values::Plain(bindings) => self.simultaneous(bindings, true),
                    Values::Recursive(_) => self.values(values),
                };
                self.here.bindings.extend(bindings);
            }
            Declaration::Equations(group) => self.equations(group),
            Declaration::Closure(rules) => rules.iter().for_each(|rule| self.closure_rule(rule)),
            Declaration::Images(images) => {
                for (id, image) in images {
                    let name =
                        self.program.constructors[self.program.images[id.0].constructor.0].name;
                    let image = self.expression(image);
                    self.define(Key::Image(*id), &format!("image_{name}"), image);
                }
            }
            Declaration::Queries { is_recursive, queries } => self.queries(queries, *is_recursive),
            Declaration::Output(output) => {
                let printed = self.output(output);
                self.perform(printed);
            }
        }
    }

    fn order(&mut self, order: &Order) {
        let mut operator = |rules: &Option<Match>| match rules {
            Some(rules) => self.lib("Found").of([self.function(rules, Unmatched::IsNothing)]),
            None => self.lib("Nothing"),
        };
        let operators = record([("join", operator(&order.join)), ("meet", operator(&order.meet))]);
        let lattice = self.store.reveal(order.lattice);
        let (place, name) = (self.place(self.here.declaration), string(&order.name));
        let elements = self.domain(self.store.layer(lattice).1[0]);
        let domain = match &order.listing {
            Some(listing) => self.lib("Order.listed").of([
                place,
                name,
                elements,
                self.listing(listing),
                operators,
            ]),
            None => self.call("Order.unlisted", [place, name, elements, operators]),
        };
        self.define(Key::Domain(lattice, Vec::new()), &format!("{}_domain", order.name), domain);
    }

    pub(super) fn values(&mut self, values: &Values) -> Vec<Binding> {
        match values {
            Values::Plain(bindings) => self.simultaneous(bindings, false),
            Values::Recursive(functions) => {
                let names: Vec<Code> = functions.iter().map(|(id, _)| self.variable(*id)).collect();
                let function = |(name, (_, rules)): (Code, &(_, Match))| {
                    (
                        name.as_word().unwrap_or_default().to_owned(),
                        self.function(rules, Unmatched::Fails),
                    )
                };
                vec![Binding::Rec(names.into_iter().zip(functions).map(function).collect())]
            }
        }
    }

    /// `val p = e and p = e`, whose expressions see none of its variables.
    fn simultaneous(&mut self, bindings: &[(Pattern, Expr, Type)], is_top: bool) -> Vec<Binding> {
        let (mut evaluated, mut matched) = (Vec::new(), Vec::new());
        for (pattern, expression, ty) in bindings {
            let ground = self.actual(*ty);
            let is_stored = is_top && self.holds_constraints(ground);
            if !is_stored && matches!(*pattern.kind, PatternKind::Any) {
                evaluated.push(Binding::Val(any(), self.effect(expression)));
                continue;
            }
            let mut value = self.expression(expression);
            if is_stored {
                value = self.stored(value, ground);
            }
            if bindings.len() > 1 {
                let name = self.temporary("v");
                evaluated.push(Binding::Val(name.clone(), std::mem::replace(&mut value, name)));
            }
            matched.push(self.binding(pattern, value, *ty));
        }
        evaluated.into_iter().chain(matched).collect()
    }

    /// Whether the values of a type are sets of constraints, or pairs that hold some.
    pub(super) fn holds_constraints(&mut self, ground: Ground) -> bool {
        let parts = self.store.walk(&[self.store.ty(ground)], |head| *head == Head::Pair);
        parts.into_iter().any(|part| match self.store.view(part) {
            Some((Head::Power, element)) => self.store.head(element[0]) == Some(Head::Constraint),
            _ => false,
        })
    }

    /// A value, whose constraints are added to the store on the way.
    pub(super) fn stored(&mut self, value: Code, ground: Ground) -> Code {
        self.with_name(value, |this, value| sequence([this.storing(value.clone(), ground), value]))
    }

    fn storing(&mut self, value: Code, ground: Ground) -> Code {
        match self.store.layer(ground) {
            _ if !self.holds_constraints(ground) => unit(),
            (Head::Pair, types) => {
                let parts = ["x", "y"].map(|hint| self.temporary(hint));
                let each = [0, 1].map(|at| grow(|| self.storing(parts[at].clone(), types[at])));
                case(value, [arm(tuple(parts), sequence(each))])
            }
            _ => {
                let arguments = [self.constraint_store(), self.place(self.here.declaration), value];
                self.call("Constraints.add", arguments)
            }
        }
    }

    fn output(&mut self, output: &Output) -> Code {
        match output {
            Output::Eval(text, expression, ty) => {
                let (ground, mut value) = (self.actual(*ty), self.expression(expression));
                if self.holds_constraints(ground) {
                    value = self.stored(value, ground);
                }
                self.lib("Output.eval").of([string(text), self.domain(ground), value])
            }
            Output::Value(name, value, ty) => self.lib("Output.value").of([
                string(name),
                self.domain_of(*ty),
                self.expression(value),
            ]),
            Output::Equation(name, id) => {
                self.call("Output.equation", [string(name), self.named(Key::Equation(*id))])
            }
            Output::Variables(unknowns, solution) => {
                let chosen = self.is_one_of(unknowns.iter().map(|&id| Tag::Unknown(id)).collect());
                let arguments = [
                    self.constraint_store(),
                    chosen,
                    self.domain(solution.ty),
                    self.solution(solution),
                ];
                self.call("Output.variables", arguments)
            }
            Output::Query(name, query) => self.lib("Output.query").of([
                string(name),
                self.graph(query.graph),
                self.named(Key::Answer(query.id)),
            ]),
        }
    }

    pub(super) fn diagram(&mut self, lattice: &Lattice) {
        let Some(listing) = &lattice.listing else { return };
        let drawn = self.lib("Listing.hasse").of([
            self.domain(lattice.ty),
            self.listing(listing),
            integer(MOST_DRAWN),
        ]);
        self.perform(self.call("Output.diagram", [string(&lattice.name), drawn]));
    }
}
