//! An analysis written as a signature, as `plkit type` prints it.

use plkit_base::Name;
use plkit_rabbit_syntax::Sort;

use super::Checker;
use super::scope::{Env, Meaning, Scope, Value};
use crate::infer::{Binding, Domains, Printer};
use crate::marks::Marks;
use crate::typed::Equation;
use crate::types::{Head, Type};

impl Checker<'_> {
    pub(super) fn summary(&mut self, title: &str, env: &Env) -> String {
        let mut text = format!("{title} sig\n");
        for (name, meaning) in env.scope.finals() {
            if !matches!(
                meaning,
                Meaning::Value(Value::Element(..), _)
                    | Meaning::Unknown(_)
                    | Meaning::Constructor(_)
            ) {
                text += &format!(
                    "  {}\n",
                    self.specification(name.name, meaning, &env.scope, &env.domains)
                );
            }
        }
        text + "end\n"
    }

    /// The line of a signature that describes a name.
    pub(super) fn specification(
        &mut self,
        name: Name,
        meaning: &Meaning,
        scope: &Scope,
        domains: &Domains,
    ) -> String {
        let mut show = |ty, loosest| Printer::new(&mut self.program, domains).part(ty, loosest);
        match meaning {
            Meaning::Value(_, ty) => format!("val {name} : {}", show(*ty, Binding::Arrow)),
            Meaning::Equation(equation) => {
                format!("eqn {name} : {}", self.equation_type(equation, domains))
            }
            Meaning::Query(query) => {
                format!("query {name} : {} -> bool", show(query.ty, Binding::Sum))
            }
            Meaning::Unknown(_) => format!("var {name}"),
            Meaning::Constructor(id) => self.constructor_text(id.0, domains),
            Meaning::Domain(domain) => {
                let (store, sort) =
                    (&self.program.store, if domain.sort == Sort::Set { "set" } else { "lattice" });
                let (ty, is_abstract) =
                    (store.ty(domain.ty), matches!(store.layer(domain.ty).0, Head::Abstract(..)));
                let first = domains.all.get(&domain.ty).and_then(|declared| declared.name);
                let is_first = first.is_none_or(|first| {
                    first == name || scope.domain(first).is_none() && !is_abstract
                });
                let mut printer = Printer::new(&mut self.program, domains).of_domain();
                let definition = match (is_first, is_abstract) {
                    (true, true) => return format!("{sort} {name}"),
                    (true, false) => printer.unfolded(ty).0,
                    (false, _) => printer.part(ty, Binding::Arrow),
                };
                let constraints = domain.constraints.map(|set| self.constraints_text(set, domains));
                format!("{sort} {name} = {definition}{}", constraints.unwrap_or_default())
            }
        }
    }

    fn equation_type(&mut self, equation: &Equation, domains: &Domains) -> String {
        let marks = self.program.equations[equation.id.0].clone();
        match self.program.store.view(equation.ty) {
            Some((Head::Function, parts)) if marks.is_indexed() => {
                let parameter = self.marked(parts[0], &marks, &[], domains);
                format!(
                    "{parameter} -> {}",
                    Printer::new(&mut self.program, domains).part(parts[1], Binding::Arrow)
                )
            }
            _ => Printer::new(&mut self.program, domains).part(equation.ty, Binding::Arrow),
        }
    }

    /// The component of a parameter at this path, with its marks.
    fn marked(&mut self, ty: Type, marks: &Marks, path: &[bool], domains: &Domains) -> String {
        let kinds = [(&marks.index, ":index"), (&marks.tree, ":syntree")];
        let here: String =
            kinds.iter().filter(|(at, _)| at.as_deref() == Some(path)).map(|it| it.1).collect();
        let lies_below =
            kinds.iter().any(|(at, _)| at.as_ref().is_some_and(|at| at.starts_with(path)));
        let is_first = path.last() == Some(&false);
        match self.program.store.view(ty) {
            Some((Head::Pair, parts)) if lies_below && here.is_empty() => {
                let [first, second] = [false, true].map(|side| {
                    self.marked(parts[usize::from(side)], marks, &[path, &[side]].concat(), domains)
                });
                if is_first {
                    format!("({first} * {second})")
                } else {
                    format!("{first} * {second}")
                }
            }
            _ => {
                let loosest = match (here.is_empty(), is_first) {
                    (false, _) => Binding::Atom,
                    (true, true) => Binding::Prefix,
                    (true, false) => Binding::Product,
                };
                Printer::new(&mut self.program, domains).part(ty, loosest) + &here
            }
        }
    }

    fn constraints_text(&mut self, set: usize, domains: &Domains) -> String {
        let own: Vec<_> = self.program.unknowns.iter().filter(|it| it.set == set).collect();
        let names = own.iter().map(|it| it.name.as_str()).collect::<Vec<_>>().join(", ");
        let index = own.first().and_then(|it| it.index).map(|index| self.program.store.ty(index));
        let index = index.map(|ty| {
            format!(
                " index {}",
                Printer::new(&mut self.program, domains).of_domain().part(ty, Binding::Arrow)
            )
        });
        let mut text =
            format!("\n    constraint var = {{{names}}}{} rhs = var", index.unwrap_or_default());
        for id in 0..self.program.constructors.len() {
            if self.program.constructors[id].set == set {
                text += &format!(" | {}", self.constructor_text(id, domains));
            }
        }
        text
    }

    fn constructor_text(&mut self, id: usize, domains: &Domains) -> String {
        let constructor = &self.program.constructors[id];
        let (name, mark) = (constructor.name, if constructor.is_atomic { " : atomic" } else { "" });
        let Some(mut rest) = constructor.argument else { return format!("{name}{mark}") };
        let mut row = Vec::new();
        while let (Head::Pair, parts) = self.program.store.layer(rest) {
            row.push(self.program.store.ty(parts[0]));
            rest = parts[1];
        }
        row.push(self.program.store.ty(rest));
        let mut printer = Printer::new(&mut self.program, domains).of_domain();
        let row: Vec<String> = row.into_iter().map(|ty| printer.part(ty, Binding::Arrow)).collect();
        format!("{name}({}){mark}", row.join(", "))
    }
}
