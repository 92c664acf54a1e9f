//! Our checker with one decision overridden.

use std::sync::LazyLock;

use plkit_base::{Limit, Name};
use plkit_syntax::{Expr, Form};
use plkit_typed::{
    Cause, Environment, Head, Options, Origin, Pattern, Rule, Term, Types, Variation,
};
use plkit_typesys::{Level, Scheme, Type};
use rustc_hash::FxHashMap;

use super::solver::Slip;
use super::{is_open, results};
use crate::answer::{Answer, Prediction};
use crate::constructs::Constructs;
use crate::programs;

/// A variable that no program binds, to stand for a premise that cannot hold.
pub(super) static UNBOUND: LazyLock<Expr> = LazyLock::new(|| programs::variable("?".into()));

/// The unknown for the type of a rule's own expression, in a rule that is [`opened`].
const RESULT: Pattern = Pattern::Unknown(5);
/// Unknowns from this number on occur in no rule, so nothing restricts them.
pub(super) const UNUSED: usize = 6;

/// A change to a rule that is [`opened`].
pub(super) type Edit = Box<dyn Fn(&mut Rule) + Send + Sync>;

pub(super) enum Fault {
    /// The rules for these constructs are changed.
    Rule(Constructs, Edit),
    /// The supply of fresh variables gives the same one every time.
    OneVariable,
    /// The rule for a construct has one fixed variable for the unknown of this number.
    FixedVariable(Form, usize),
    /// The variable for a name that these constructs bind is named after it.
    VariableNamedAfterBinder(Constructs),
    /// The oldest binding of a name is found.
    OldestBinding,
    /// The variable that this construct binds keeps an older binding, if it has one.
    NoShadowing(Form),
    /// A name that is not bound gets this type, or else a fresh variable.
    UnboundIs(Option<Head>),
    /// `let` quantifies all variables.
    GeneralisesAll,
    /// It spares only those variables that a name has as its whole type.
    GeneralisesUnsolved,
    /// A use of a name renames all variables, quantified or not.
    InstantiatesAll,
    /// Each occurrence of a quantified variable gets its own fresh one.
    InstantiatesApart,
    /// `=` takes the types of which this holds.
    Equality(fn(&Term) -> bool),
    /// The solver is wrong.
    Solver(Vec<Slip>),
}

/// The rule with each premise listing its own bindings, and with an equation for its result even
/// where it passes `t` on. Each part can then be changed by itself.
pub(super) fn opened(rule: Rule) -> Rule {
    let mut rule = rule.spelt_out();
    if rule.result == Pattern::GOAL && rule.looks_up.is_none() {
        substitute(&mut rule, &Pattern::GOAL, &RESULT);
    }
    rule
}

/// Puts one pattern for another, all through a rule.
pub(super) fn substitute(rule: &mut Rule, old: &Pattern, new: &Pattern) {
    fn visit(pattern: &mut Pattern, old: &Pattern, new: &Pattern) {
        match pattern {
            _ if pattern == old => *pattern = new.clone(),
            Pattern::Known(_, parts) => parts.iter_mut().for_each(|part| visit(part, old, new)),
            Pattern::Unknown(_) => {}
        }
    }
    let of_premises = rule.premises.iter_mut().flat_map(|premise| {
        premise.bindings.iter_mut().map(|binding| &mut binding.ty).chain([&mut premise.ty])
    });
    of_premises
        .chain(&mut rule.compared)
        .chain([&mut rule.result])
        .for_each(|it| visit(it, old, new));
}

/// Applies faults to the checker, and notes what fairness and the mistaken solvers need to know.
#[derive(Default)]
pub(super) struct Probe<'f> {
    faults: &'f [&'f Fault],
    pub(super) slips: Vec<Slip>,
    /// Each variable that a rule has made, with the construct of that rule.
    pub(super) unknowns: Vec<(Type, Form)>,
    /// Whether a `let` was generalised in a mistaken way while a parameter was in scope.
    pub(super) has_misgeneralised: bool,
    pub(super) compared: Vec<Type>,
    /// The equations, if they are left to a mistaken solver.
    pub(super) equations: Vec<[Type; 2]>,
    equality: Option<fn(&Term) -> bool>,
    reused: FxHashMap<Reuse, Type>,
}

/// What two variables that should be fresh have in common, if they are one.
#[derive(PartialEq, Eq, Hash)]
enum Reuse {
    Always,
    Place(Form, usize),
    Binder(Name),
}

impl<'f> Probe<'f> {
    pub(super) fn new(faults: &'f [&'f Fault]) -> Probe<'f> {
        let mut probe = Probe { faults, ..Probe::default() };
        for fault in faults {
            match fault {
                Fault::Solver(slips) => probe.slips.extend(slips),
                Fault::Equality(takes) => probe.equality = Some(*takes),
                _ => {}
            }
        }
        probe
    }

    /// The answer, once the equations are solved.
    pub(super) fn conclude(&self, ty: &Term, compared: &[Term], options: Options) -> Prediction {
        let takes =
            |ty: &Term| self.equality.map_or_else(|| options.equality.takes(ty), |takes| takes(ty));
        let answer = match compared.iter().all(takes) {
            true => Answer::Value(results::term(ty), String::new()),
            false => Answer::Error,
        };
        // A mistake in the rule for `=` may leave every comparison open, and must still be refutable.
        let changes_equal =
            |fault: &&Fault| matches!(fault, Fault::Rule(forms, _) if forms.has(Form::Equal));
        match ty.is_whole() {
            false => Prediction::Unknown,
            true if !compared.iter().any(is_open) || self.faults.iter().any(changes_equal) => {
                Prediction::Exactly(answer)
            }
            true => Prediction::Likely(answer),
        }
    }
}

impl<'e> Variation<'e> for Probe<'_> {
    fn rule(&mut self, expr: &'e Expr) -> Option<Rule<'e>> {
        let edits = self.faults.iter().filter_map(|fault| match fault {
            Fault::Rule(forms, edit) if forms.has(expr.form()) => Some(edit),
            _ => None,
        });
        Some(edits.fold(Rule::of(expr)?, |rule, edit| {
            let mut rule = opened(rule);
            edit(&mut rule);
            rule
        }))
    }

    fn unknown(&mut self, types: &mut Types, expr: &Expr, number: usize) -> Type {
        let reuse = self.faults.iter().find_map(|fault| match **fault {
            Fault::OneVariable => Some(Reuse::Always),
            Fault::FixedVariable(form, own) if (form, own) == (expr.form(), number) => {
                Some(Reuse::Place(form, own))
            }
            Fault::VariableNamedAfterBinder(forms) if number == 1 && forms.has(expr.form()) => {
                expr.binds(usize::from(expr.form() == Form::Let)).pop().map(Reuse::Binder)
            }
            _ => None,
        });
        let variable = match reuse {
            Some(reuse) => *self.reused.entry(reuse).or_insert_with(|| types.variable()),
            None => types.variable(),
        };
        self.unknowns.push((variable, expr.form()));
        variable
    }

    fn bind(&mut self, types: &mut Types, env: &Environment, name: Name, scheme: Scheme) -> Scheme {
        let yields = |fault: &&Fault| matches!(fault, Fault::NoShadowing(form) if self.unknowns.contains(&(scheme.body(), *form)));
        if self.faults.iter().any(yields) {
            return env.get(name).unwrap_or(scheme);
        }
        let changed =
            self.faults.iter().filter(|_| !scheme.is_simple()).find_map(|fault| match fault {
                Fault::GeneralisesAll => generalise_except(types, scheme.body(), &[]),
                Fault::GeneralisesUnsolved => {
                    let simple = env
                        .bindings()
                        .filter(|(_, its)| its.is_simple())
                        .map(|(_, its)| its.body());
                    let spared: Vec<Type> = simple.filter(|&ty| types.view(ty).is_none()).collect();
                    generalise_except(types, scheme.body(), &spared)
                }
                _ => None,
            });
        self.has_misgeneralised |=
            changed.is_some() && env.bindings().any(|(_, its)| its.is_simple());
        changed.unwrap_or(scheme)
    }

    fn look_up(
        &mut self,
        types: &mut Types,
        env: &Environment,
        name: Name,
    ) -> Option<Result<Type, Limit>> {
        let mut found = env.get(name);
        for fault in self.faults {
            found = match (fault, found) {
                (Fault::OldestBinding, _) => {
                    env.bindings().filter(|it| it.0 == name).last().map(|it| it.1)
                }
                (Fault::UnboundIs(None), None) => Some(Scheme::simple(types.variable())),
                (Fault::UnboundIs(Some(head)), None) => {
                    Some(Scheme::simple(construct(types, *head, &[])))
                }
                (Fault::InstantiatesAll, Some(its)) => {
                    Some(Scheme::generalised(its.body(), Level::default()))
                }
                (Fault::InstantiatesApart, Some(its)) => {
                    let body = types.outline(its.body(), super::LARGEST_TYPE);
                    Some(Scheme::simple(instantiate_apart(types, its, &body)))
                }
                _ => found,
            };
        }
        found.map(|scheme| types.instantiate(scheme))
    }

    fn equate(
        &mut self,
        types: &mut Types,
        expr: &'e Expr,
        needed: Type,
        found: Type,
    ) -> Result<(), Box<Cause>> {
        let outcome = ().equate(types, expr, needed, found);
        if self.slips.is_empty() {
            return outcome;
        }
        self.equations.push([needed, found]);
        Ok(())
    }

    fn compare(&mut self, _: &'e Expr, ty: Type) -> bool {
        self.compared.push(ty);
        self.equality.is_none() && self.slips.is_empty()
    }
}

fn construct(types: &mut Types, head: Head, parts: &[Type]) -> Type {
    types.construct(head, parts, Origin::of(&UNBOUND))
}

/// A copy of the type in which every variable but the `spared` ones is quantified.
fn generalise_except(types: &mut Types, ty: Type, spared: &[Type]) -> Option<Scheme> {
    let (level, result) = (types.level(), types.variable());
    let [whole, same_but_result] = [ty, result].map(|end| {
        spared.iter().fold(end, |rest, &one| construct(types, Head::Arrow, &[one, rest]))
    });
    let copy = types.instantiate(Scheme::generalised(whole, Level::default())).ok()?;
    types.unify(copy, same_but_result).ok()?;
    Some(Scheme::generalised(result, level))
}

fn instantiate_apart(types: &mut Types, scheme: Scheme, body: &Term) -> Type {
    match *body.root() {
        plkit_typesys::Symbol::Constructor(head, _) => {
            let parts: Vec<Type> =
                body.parts().iter().map(|part| instantiate_apart(types, scheme, part)).collect();
            construct(types, head, &parts)
        }
        plkit_typesys::Symbol::Variable(variable) if !types.quantifies(scheme, variable) => {
            variable
        }
        _ => types.variable(),
    }
}
