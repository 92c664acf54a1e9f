//! Why a goal is not met, and what is left to check once all types are known.

use std::rc::Rc;

use plkit_base::{Category, Diagnostic, grow};
use plkit_nml_statics::Form;

use super::ways::{Rivalry, Status, Way};
use super::{Alternatives, Casting, Class, Comparison, Goal, GoalKind, Printer, World};
use crate::typed::{GoalId, Step};
use crate::types::{Ground, Head, Type};
use crate::{Checked, rejection};

const ANNOTATE: &str = "say which is meant with an annotation, as in `(e : D)`";

impl World<'_> {
    fn show(&mut self, ty: Type) -> String {
        format!("`{}`", Printer::new(self.program, self.domains).brief(ty))
    }

    fn has_chain(&mut self, from: Ground, to: Ground, declared: usize) -> bool {
        let chains = self.domains.chains(declared, &self.program.store);
        chains.iter().any(|chain| (chain.from, chain.to) == (from, to))
    }

    pub(super) fn are_rivals(&mut self, goal: &Goal, taken: &Way, other: &Way) -> bool {
        match (taken.rivalry, other.rivalry) {
            (Rivalry::Tier(one), Rivalry::Tier(other)) => one == other,
            (Rivalry::Cast(from, to), Rivalry::Cast(source, target)) => {
                from == source && to != target && !self.has_chain(to, target, goal.declared)
            }
            _ => false,
        }
    }

    pub(super) fn ambiguity(&mut self, goal: &Goal, ways: [&Way; 2]) -> Box<Diagnostic> {
        if let GoalKind::OneOf(_, Alternatives::Components) = goal.kind {
            let message = "more than one component of the parameter has the marked type (2.160)";
            return rejection(goal.span, message, "put the mark on the component itself");
        }
        let [one, other] = ways.map(|way| match (way.rivalry, &goal.kind) {
            (Rivalry::Cast(_, to), _) => self.program.store.ty(to),
            (_, GoalKind::Takes { .. }) => way.equations[0].0,
            _ => way.equations[0].1,
        });
        let (one, other) = (self.show(one), self.show(other));
        let message = match goal.kind {
            GoalKind::OneOf(..) if one == other => {
                format!(
                    "two declared products are both {one}, and have this factor at different places"
                )
            }
            _ => format!("this could be {one} as well as {other}"),
        };
        rejection(goal.span, message, ANNOTATE)
    }

    pub(super) fn failure(&mut self, goal: &Goal) -> Box<Diagnostic> {
        let (message, help) = match goal.kind {
            GoalKind::Cast(from, to, casting) => return self.mismatch(goal, from, to, casting),
            GoalKind::Is(ty, class) => self.outside_class(ty, class),
            GoalKind::Takes { types: [whole, key, value], may_be_function } => {
                match (self.store().view(whole), may_be_function) {
                    (None, _) => (
                        format!(
                            "no declared domain holds maps from {} to {} (2.89)",
                            self.show(key),
                            self.show(value)
                        ),
                        "declare one, as in `lattice State = Var -> Val`",
                    ),
                    (Some((Head::Map(_), own)), _) | (Some((Head::Function, own)), true) => {
                        let wanted = self.store().make(Head::Function, &[key, value]);
                        let found = self.store().make(Head::Function, &own);
                        let (wanted, found) = (self.show(wanted), self.show(found));
                        (format!("this is used as {wanted}, but is {found} (2.97)"), ANNOTATE)
                    }
                    (_, true) => (
                        format!("{} is neither a function nor a map (2.97)", self.show(whole)),
                        "is an operator or a comma missing after it?",
                    ),
                    (_, false) => (
                        format!("expected {}, but found a map (2.89)", self.show(whole)),
                        "a map belongs to a declared domain `A -> B`; a function is written with `fn`",
                    ),
                }
            }
            GoalKind::OneOf(ref ways, Alternatives::Products(factor)) => (
                format!(
                    "{} is no declared product with a factor `{factor}`",
                    self.show(ways[0][0].0)
                ),
                "take its components with `.1` and `.2`",
            ),
            GoalKind::OneOf(_, Alternatives::Components) => (
                "the marks do not fit the parameter of the equation (2.160)".to_owned(),
                "mark a component of the parameter, as in `eqn E (l : Lab:index, s : State)`",
            ),
            GoalKind::OneOf(_, Alternatives::Arities) => (
                "these rules take neither one value of the lattice nor a pair (2.39)".to_owned(),
                "write `x => ...` or `(old, new) => ...`",
            ),
            GoalKind::Seen(name, own, seen) => {
                let store = self.store();
                let parts = store.walk(&[own], |head| head.form().is_some());
                let is_hidden =
                    |head: Head| head.form().is_none() && !matches!(head, Head::Structure(_));
                if parts.into_iter().any(|part| store.head(part).is_some_and(is_hidden)) {
                    (
                        format!("nML cannot see `{name}`, which is {}", self.show(own)),
                        "nML sees `int`, `bool`, pairs, functions, its own types and the lattices \
                         `/S/`: take the value apart in Rabbit first",
                    )
                } else {
                    let (own, seen) = (self.show(own), self.show(seen));
                    (
                        format!("`{name}` is {own}, but this fragment uses it as {seen}"),
                        "there are no casts inside a fragment",
                    )
                }
            }
            GoalKind::Fragment(..) => match self.fragment(goal, true) {
                Status::Failed(Some(error)) => return error,
                _ => ("a fragment cannot have a type of Rabbit's own (2.75)".to_owned(), ANNOTATE),
            },
        };
        rejection(goal.span, message, help)
    }

    fn mismatch(&mut self, goal: &Goal, from: Type, to: Type, casting: Casting) -> Box<Diagnostic> {
        let (found, wanted) = (self.show(from), self.show(to));
        let back = Goal { kind: GoalKind::Cast(to, from, Casting::Pattern), ..*goal };
        let help = match (self.store().head(from), self.store().head(to)) {
            (None, _) | (_, None) => "a type would have to contain itself".to_owned(),
            _ if casting == Casting::Expression && !self.ways(&back).is_empty() => format!(
                "casts go only one way (2.102, 2.103): test for it, as in `case e of (x : {}) => ...`",
                wanted.trim_matches('`')
            ),
            (Some(Head::Function), Some(Head::Map(_))) => {
                "a function is no map: write `{k => e}` or `mp k => e`".to_owned()
            }
            (Some(Head::Map(_)), Some(Head::Function)) => {
                "in a type, `->` means a function (2.109): name the domain of maps".to_owned()
            }
            (Some(Head::Function), Some(head)) if head != Head::Function => {
                "this is a function: is its argument missing?".to_owned()
            }
            (Some(head), Some(Head::Power)) if head != Head::Power => {
                "a set of one element is written `{e}`".to_owned()
            }
            _ => "typing is monomorphic, and casts lead only into a declared sum, `flat` or \
                  `order` (2.102, 2.103)"
                .to_owned(),
        };
        Diagnostic::new(Category::Type, format!("expected {wanted}, but found {found}"))
            .label(goal.span, format!("this is {found}"))
            .help(help)
            .into()
    }

    fn outside_class(&mut self, ty: Type, class: Class) -> (String, &'static str) {
        const LIFT: &str = "declare a lattice that holds it, with `flat` or `power`";
        let shown = match (class, self.store().view(ty)) {
            (Class::Compared(Comparison::Argument), Some((Head::Function, parts))) => {
                self.show(parts[0])
            }
            (Class::Solvable, Some((Head::Function, parts))) => {
                return grow(|| self.outside_class(parts[1], Class::Solvable));
            }
            _ => self.show(ty),
        };
        match class {
            _ if self.store().head(ty).is_none() => {
                ("nothing tells which lattice this belongs to (2.81)".to_owned(), ANNOTATE)
            }
            Class::Lattice => {
                (format!("{shown} is no lattice, so it has no `top` or `bottom` (2.81)"), LIFT)
            }
            Class::Arithmetic => (
                format!(
                    "`+`, `*` and `-` work on `int` and on lattices, not on {shown} (2.82, 2.83)"
                ),
                LIFT,
            ),
            Class::Collection => (
                format!("expected {shown}, but found an empty set or map"),
                "the least element of any lattice is written `bottom`",
            ),
            Class::Solvable => {
                (format!("the result of an equation must be a lattice, but this is {shown}"), LIFT)
            }
            Class::State => (
                format!("the state of an indexed equation must be a lattice, but is {shown}"),
                "the state is all of the parameter that is not marked `:index` or `:syntree`",
            ),
            Class::Compared(comparison) => {
                let (what, help) = match comparison {
                    Comparison::Operand => {
                        ("compared (2.104)", "compare the results, or use a map")
                    }
                    Comparison::Element => ("an element of a set", "use a map in its place"),
                    Comparison::Argument => {
                        ("the argument of an equation", "use `fun`, or pass a map")
                    }
                };
                (format!("{shown} holds a function, so it cannot be {what}"), help)
            }
        }
    }

    /// Records the casts of a goal, now that its types are known.
    pub(super) fn conclude(&mut self, id: GoalId, goal: &Goal) -> Checked<()> {
        match goal.kind {
            GoalKind::Cast(from, to, _) => {
                let (from, to) = (self.store().solved(from), self.store().solved(to));
                if from != to {
                    let steps = self.steps(goal, from, to)?;
                    self.program.casts.insert(id, steps);
                }
                Ok(())
            }
            GoalKind::Is(ty, Class::Compared(Comparison::Operand)) => self.only_declared(goal, ty),
            _ => Ok(()),
        }
    }

    fn steps(&mut self, goal: &Goal, from: Ground, to: Ground) -> Checked<Rc<[Step]>> {
        let chains = self.domains.chains(goal.declared, &self.program.store);
        let between = |from| chains.iter().find(|chain| (chain.from, chain.to) == (from, to));
        let (first, chain) = match (between(from), self.store().layer(from)) {
            (None, (Head::Nml(Form::List), parts)) => {
                (Some(Step::Collect(parts[0])), between(self.store().ground(Head::Power, &parts)))
            }
            (chain, _) => (None, chain),
        };
        if chain.is_some_and(|chain| chain.is_ambiguous) {
            let [from, to] = [from, to].map(|it| self.program.store.ty(it)).map(|it| self.show(it));
            let message = format!("{from} lies in {to} in more than one way (2.102)");
            let help = "cast it step by step, or give each summand a type of its own";
            return Err(rejection(goal.span, message, help));
        }
        Ok(first.into_iter().chain(chain.iter().flat_map(|it| it.steps.iter().copied())).collect())
    }

    /// (2.104), but an nML type may be compared once a domain mentions it.
    fn only_declared(&mut self, goal: &Goal, ty: Type) -> Checked<()> {
        for part in self.store().walk(&[ty], |head| !matches!(head, Head::Nml(_))) {
            let ground = self.store().solved(part);
            if let Some(Head::Nml(_)) = self.store().head(part)
                && !self.domains.all.contains_key(&ground)
            {
                let shown = self.show(part);
                let message = format!("{shown} cannot be compared: no domain mentions it (2.104)");
                let help =
                    format!("declare `set S = {}`, or compare in nML", shown.trim_matches('`'));
                return Err(rejection(goal.span, message, &help));
            }
        }
        Ok(())
    }
}
