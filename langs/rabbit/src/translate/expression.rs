//! Expressions. nML evaluates from left to right, as Rabbit does.

use plkit_base::{Name, grow};
use plkit_rabbit_syntax::{Operator, Relation, Side};

use super::code::{
    Binding, Code, Node, any, arm, case, choice, infix, integer, let_in, sequence, tuple, unit,
    word,
};
use super::pattern::Unmatched;
use super::{Key, Translator};
use crate::typed::{EquationId, Expr, ExprKind, Fragment, GoalId, Step, VariableId};
use crate::types::{Head, Type};

impl<'t> Translator<'t> {
    pub(super) fn expression(&mut self, expression: &Expr) -> Code {
        grow(|| self.construct(expression)).at(expression.span)
    }

    pub(super) fn both(&mut self, [left, right]: &[Expr; 2]) -> [Code; 2] {
        [self.expression(left), self.expression(right)]
    }

    pub(super) fn steps(&self, cast: GoalId) -> &'t [Step] {
        self.program.casts.get(&cast).map_or(&[], |steps| steps)
    }

    /// An expression without the casts that do nothing, and the annotations.
    pub(super) fn bare<'e>(&self, mut expression: &'e Expr) -> &'e Expr {
        loop {
            expression = match &*expression.kind {
                ExprKind::Cast(cast, inner) if self.steps(*cast).is_empty() => inner,
                ExprKind::Let(values, inner) if values.is_empty() => inner,
                _ => return expression,
            }
        }
    }

    pub(super) fn head(&mut self, ty: Type) -> Head {
        let ground = self.actual(ty);
        self.store.layer(ground).0
    }

    /// Calls a function of the library that takes the domain of a type first.
    pub(super) fn at_type<const N: usize>(
        &mut self,
        name: &str,
        ty: Type,
        arguments: [Code; N],
    ) -> Code {
        let domain = self.domain_of(ty);
        self.lib(name).of([domain].into_iter().chain(arguments))
    }

    /// The name of a variable, which keeps its own if nML allows that.
    pub(super) fn variable(&mut self, id: VariableId) -> Code {
        self.known(&Key::Variable(id)).unwrap_or_else(|| {
            let name = match self.program.variables[id.0] {
                Some(name) if self.names.is_legal(&name) => name.to_string(),
                name => self.names.lower(name.map_or("x", |name| name.as_str())),
            };
            word(self.introduce(Key::Variable(id), name))
        })
    }

    fn construct(&mut self, expression: &Expr) -> Code {
        let span = expression.span;
        match &*expression.kind {
            ExprKind::Cast(cast, inner) => {
                let inner = self.expression(inner);
                self.cast(self.steps(*cast), inner)
            }
            ExprKind::Nml(fragment, used) => self.nml_expression(fragment, used),
            ExprKind::Int(number) => integer(*number),
            ExprKind::Bool(truth) => word(truth.to_string()),
            ExprKind::Element(id, position) => word(&self.tags.elements[*id][*position]),
            ExprKind::Top(ty) if self.head(*ty).has_new_ends() => self.lib("Top"),
            ExprKind::Bottom(ty) if self.head(*ty).has_new_ends() => self.lib("Bottom"),
            ExprKind::Top(ty) => self.at_type("Domain.top", *ty, []),
            ExprKind::Bottom(ty) => self.at_type("Domain.bottom", *ty, []),
            ExprKind::Variable(id) => self.variable(*id),
            ExprKind::Equation(id) => self.equation_value(*id),
            ExprKind::LookUp(side, id, index) => {
                let index = self.expression(index);
                self.look_up(*side, *id, index)
            }
            ExprKind::Solution(solution, variable) => {
                self.solution(solution).of([self.expression(variable)])
            }
            ExprKind::Tagged(tag, inside) => {
                let inside = inside.as_ref().map(|it| self.expression(it));
                self.tag(*tag).of(inside)
            }
            ExprKind::Arithmetic(operator, ty, operands) => {
                let ([left, right], (symbol, name)) = (
                    self.both(operands),
                    match operator {
                        Operator::Plus => ("+", "Domain.join"),
                        Operator::Times => ("*", "Domain.meet"),
                        _ => ("-", "Domain.minus"),
                    },
                );
                match self.head(*ty) {
                    Head::Int => infix(left, symbol, right),
                    _ => self.at_type(name, *ty, [tuple([left, right])]),
                }
            }
            ExprKind::Relation(relation, ty, operands) => {
                let operands = self.both(operands);
                self.relation(*relation, *ty, operands)
            }
            ExprKind::Logic(operator, operands) => match (operator, self.both(operands)) {
                (Operator::And, [left, right]) => infix(left, "andalso", right),
                (Operator::Or, [left, right]) => infix(left, "orelse", right),
                (Operator::Implies, [left, right]) => choice(left, right, word("true")),
                (_, [left, right]) => infix(left, "=", right),
            },
            ExprKind::Not(inner) => word("(not)").of([self.expression(inner)]),
            ExprKind::Apply(ty, parts) => match (self.head(*ty), self.both(parts)) {
                (Head::Function, [function, argument]) => function.of([argument]),
                (_, [map, key]) => {
                    let (table, place) = (self.table(*ty), self.place(span));
                    self.call("Map.find", [table, place, map, key])
                }
            },
            ExprKind::Pair(parts) => tuple(self.both(parts)),
            ExprKind::Project(pair, goal, paths) => {
                let (path, x) = (
                    &paths[self.program.choices.get(goal).copied().unwrap_or(0)],
                    self.temporary("x"),
                );
                let within = |inner, &is_second: &bool| {
                    tuple(if is_second { [any(), inner] } else { [inner, any()] })
                };
                case(self.expression(pair), [arm(path.iter().rfold(x.clone(), within), x)])
            }
            ExprKind::Let(declarations, body) => {
                let bindings = declarations.iter().flat_map(|values| self.values(values)).collect();
                let_in(bindings, self.expression(body))
            }
            ExprKind::Fn(rules) => self.function(rules, Unmatched::Fails),
            ExprKind::Case(subject, rules) => {
                let subject = self.expression(subject);
                self.with_name(subject, |this, value| this.rules(rules, &value, Unmatched::Fails))
            }
            ExprKind::If([condition, yes, no]) => {
                choice(self.expression(condition), self.expression(yes), self.expression(no))
            }
            ExprKind::Holds(query, argument) => self.holds(query, argument),
            ExprKind::Path { quantifier, operator, operands, is_closed } => {
                self.path(*quantifier, *operator, operands, *is_closed)
            }
            ExprKind::Empty(_)
            | ExprKind::All(..)
            | ExprKind::Interval(_)
            | ExprKind::Set(..)
            | ExprKind::Fold(..)
            | ExprKind::Quantified(..)
            | ExprKind::Map(..)
            | ExprKind::Update(..) => self.collection(expression),
        }
    }

    /// Code that may use a value several times. The name is new, so no pattern can hide it.
    pub(super) fn with_name(
        &mut self,
        value: Code,
        body: impl FnOnce(&mut Self, Code) -> Code,
    ) -> Code {
        let name = self.temporary("v");
        let_in(vec![Binding::Val(name.clone(), value)], body(self, name))
    }

    pub(super) fn relation(
        &mut self,
        relation: Relation,
        ty: Type,
        [left, right]: [Code; 2],
    ) -> Code {
        let (symbol, name, is_reversed) = match relation {
            Relation::In => return self.at_type("Set.mem", ty, [tuple([left, right])]),
            Relation::Equal => ("=", "Domain.equal", false),
            Relation::Less => ("<", "Domain.less", false),
            Relation::AtMost => ("<=", "Domain.leq", false),
            Relation::Greater => (">", "Domain.less", true),
            Relation::AtLeast => (">=", "Domain.leq", true),
        };
        match (self.head(ty), relation) {
            (Head::Int, _) | (Head::Bool | Head::Enumeration(_), Relation::Equal) => {
                infix(left, symbol, right)
            }
            _ if !is_reversed => self.at_type(name, ty, [tuple([left, right])]),
            _ if left.as_word().is_some() => self.at_type(name, ty, [tuple([right, left])]),
            _ => self.with_name(left, |this, left| this.at_type(name, ty, [tuple([right, left])])),
        }
    }

    pub(super) fn look_up(&self, side: Side, id: EquationId, index: Code) -> Code {
        self.call(
            if side == Side::Pre { "Solver.pre" } else { "Solver.post" },
            [self.named(Key::Equation(id)), index],
        )
    }

    fn annotated(&mut self, code: Code, ty: Type) -> Code {
        let ground = self.actual(ty);
        Node::Row(["(", "", ")"], vec![infix(code, ":", word(self.nml_type(ground)))]).into()
    }

    pub(super) fn fragment(&mut self, fragment: &Fragment) -> Code {
        let text = self.places.text(fragment.span);
        let copy = Node::Verbatim(fragment.span, text.to_owned()).into();
        match fragment.annotation {
            Some(ty) => self.annotated(copy, ty),
            None => copy,
        }
    }

    /// A fragment, under a `let` for each of its variables that has another name here.
    fn nml_expression(&mut self, fragment: &Fragment, used: &[(Name, Expr, Type)]) -> Code {
        let mut bindings = Vec::new();
        for (name, value, ty) in used {
            let mut value = self.expression(value);
            if fragment.annotation.is_some() {
                value = self.annotated(value, *ty);
            }
            if value.as_word() != Some(name) {
                bindings.push(Binding::Val(word(name.as_str()), value));
            }
        }
        let_in(bindings, self.fragment(fragment))
    }

    /// An expression whose value is dropped. Then no set is built, and an equation is called
    /// without being read, so that its caller need not be evaluated again when it changes.
    pub(super) fn effect(&mut self, expression: &Expr) -> Code {
        grow(|| match &*expression.kind {
            ExprKind::Cast(_, inner) => self.effect(inner),
            ExprKind::Pair(parts) => sequence(parts.iter().map(|part| self.effect(part))),
            ExprKind::If([condition, yes, no]) => {
                choice(self.expression(condition), self.effect(yes), self.effect(no))
            }
            ExprKind::Let(declarations, body) => {
                let bindings = declarations.iter().flat_map(|values| self.values(values)).collect();
                let_in(bindings, self.effect(body))
            }
            ExprKind::Set(_, elements, qualifiers) => {
                self.for_each(qualifiers, false, &mut |this| {
                    sequence(elements.iter().map(|it| this.effect(it)))
                })
            }
            ExprKind::Apply(_, [head, argument])
                if let ExprKind::Equation(id) = *head.kind
                    && self.takes_argument(id) =>
            {
                let argument = self.expression(argument);
                self.send(id, argument)
            }
            ExprKind::Empty(_) | ExprKind::Top(_) | ExprKind::Bottom(_) => unit(),
            _ => sequence([self.expression(expression), unit()]),
        })
    }
}
