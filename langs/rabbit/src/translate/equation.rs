//! Equations. The solver takes each argument as an index, a tree and a state.

use plkit_rabbit_syntax::Ident;

use super::code::{Binding, Code, Node, any, lambda, let_in, record, string, tuple, unit, word};
use super::{Key, Translator};
use crate::marks::{Builder, Marks, Role};
use crate::typed::{Equation, EquationId, Expr};
use crate::types::{Ground, Head};

/// Builds a parameter out of new variables, and remembers the index and the tree.
struct Components<'c, 't> {
    translator: &'c mut Translator<'t>,
    index: Code,
    tree: Code,
}

impl Builder for Components<'_, '_> {
    type Part = Code;

    fn component(&mut self, role: Role) -> Code {
        let (hint, kept) = match role {
            Role::Index => ("index", &mut self.index),
            Role::Tree => ("tree", &mut self.tree),
            Role::State => return self.translator.temporary("state"),
        };
        *kept = self.translator.temporary(hint);
        kept.clone()
    }

    fn pair(&mut self, first: Code, second: Code) -> Code {
        tuple([first, second])
    }
}

impl Translator<'_> {
    /// An argument as Rabbit has it and as the solver does. Each is a pattern and an expression.
    fn argument_of(&mut self, id: EquationId) -> [Code; 2] {
        let marks = &self.program.equations[id.0];
        if !marks.is_indexed() {
            let argument = self.temporary("argument");
            return [argument.clone(), tuple([argument, unit(), unit()])];
        }
        let mut components = Components { translator: self, index: unit(), tree: unit() };
        let (whole, state) = marks.build(&mut components);
        [whole, tuple([components.index, components.tree, state.unwrap_or_else(unit)])]
    }

    pub(super) fn takes_argument(&self, id: EquationId) -> bool {
        self.defined.contains_key(&Key::Function(id))
    }

    pub(super) fn equation_value(&self, id: EquationId) -> Code {
        self.known(&Key::Function(id))
            .unwrap_or_else(|| self.call("Solver.value", [self.named(Key::Equation(id))]))
    }

    /// A call whose result is dropped.
    pub(super) fn send(&mut self, id: EquationId, argument: Code) -> Code {
        let [whole, divided] = self.argument_of(id);
        let sent = self.call("Solver.send", [self.named(Key::Equation(id)), divided]);
        let_in(vec![Binding::Val(whole, argument)], sent)
    }

    pub(super) fn equations(&mut self, equations: &[(Equation, Ident, Expr)]) {
        let group = self.temporary("group");
        self.here.bindings.push(Binding::Val(group.clone(), self.call("Solver.group", [unit()])));
        equations
            .iter()
            .for_each(|(equation, name, _)| self.declare_equation(equation, *name, &group));
        for (equation, name, body) in equations {
            let body = self.expression(body);
            let definition = if self.takes_argument(equation.id) {
                let ([whole, divided], rules) =
                    (self.argument_of(equation.id), self.temporary(&format!("{}_body", name.name)));
                // A body that is no `fn` may read the group's unknowns, so it is evaluated in each call.
                let is_fn = matches!(*body.0, Node::Fn(_));
                self.here.bindings.extend(is_fn.then(|| Binding::Val(rules.clone(), body.clone())));
                lambda(divided, if is_fn { rules } else { body }.of([whole]))
            } else {
                lambda(any(), body)
            };
            self.perform(
                self.call("Solver.define", [self.named(Key::Equation(equation.id)), definition]),
            );
        }
        self.perform(self.call("Solver.solve", [group]));
        for (equation, ..) in equations {
            let ground = self.actual(equation.ty);
            if self.holds_constraints(ground) {
                let stored = self.stored(self.equation_value(equation.id), ground);
                self.perform(stored);
            }
        }
    }

    fn declare_equation(&mut self, equation: &Equation, name: Ident, group: &Code) {
        let (ground, marks) = (self.actual(equation.ty), &self.program.equations[equation.id.0]);
        let (head, parts) = self.store.layer(ground);
        let (kind, domains) = match head {
            Head::Function if marks.is_indexed() => {
                ("Solver.indexed", vec![self.indexed(equation, marks, parts[0])])
            }
            Head::Function => {
                ("Solver.function", vec![self.domain(parts[0]), self.widened_domain(parts[1])])
            }
            _ => ("Solver.constant", vec![self.widened_domain(ground)]),
        };
        let arguments = [group.clone(), self.place(name.span), string(&name.name)];
        let declared = self.lib(kind).of(arguments.into_iter().chain(domains));
        let unknowns =
            self.define(Key::Equation(equation.id), &format!("{}_equation", name.name), declared);
        if head == Head::Function {
            let [whole, divided] = self.argument_of(equation.id);
            self.define(
                Key::Function(equation.id),
                &name.name,
                lambda(whole, self.call("Solver.call", [unknowns, divided])),
            );
        }
    }

    fn indexed(&mut self, equation: &Equation, marks: &Marks, parameter: Ground) -> Code {
        let [state, result] = [equation.state, equation.result].map(|ty| self.actual(ty));
        let tree = marks
            .tree
            .as_ref()
            .filter(|&tree| marks.index.as_ref().is_some_and(|index| index != tree));
        let tree = tree.map(|path| {
            path.iter().fold(parameter, |pair, &side| self.store.layer(pair).1[usize::from(side)])
        });
        let none = self.lib("Domain.of_unit");
        record([
            ("index", self.domain_of(equation.index)),
            ("tree", tree.map_or(none.clone(), |tree| self.domain(tree))),
            ("state", if marks.has_state() { self.widened_domain(state) } else { none }),
            ("has_state", word(marks.has_state().to_string())),
            ("result", self.widened_domain(result)),
        ])
    }
}
