//! The three algorithms.
//!
//! The unifier solves variables in place, so "apply the substitution to the environment" takes no
//! code: every type that mentions a variable sees its solution.

use plkit_base::{Name, Span, grow};
use plkit_typesys::{Level, Mismatch, Scheme, Type};
use rustc_hash::FxHashMap;

use super::rules::A_TO_B;
use super::worksheet::Worksheet;
use super::{Algorithm, Cause, M, Options, Pattern, Restriction, Rule, TypeError, Types};
use crate::{Expr, Form};

/// A way to change the type system. `()` changes nothing.
pub trait Variation {
    /// The rule for a construct.
    fn rule(&mut self, form: Form) -> Rule {
        Rule::of(form)
    }

    /// Whether a `val` with this right side keeps its type from being generalised.
    fn is_expansive(&mut self, bound: &Expr) -> bool {
        bound.is_expansive()
    }

    /// The scheme for a declared name, given the right one.
    fn scheme(&mut self, _types: &mut Types, _declaration: Form, scheme: Scheme) -> Scheme {
        scheme
    }

    /// Whether to go on after an equation that has no solution.
    fn forgives(&mut self, _mismatch: &Mismatch<M>) -> bool {
        false
    }
}

impl Variation for () {}

/// What a rule asks of an expression's type.
#[derive(Clone, Copy)]
pub(super) enum Demand {
    /// It is this type.
    Equals(Type),
    /// It meets this restriction.
    Meets(Restriction),
}

/// The expression has the type `found`, of which the rule for `by` demands something.
#[derive(Clone, Copy)]
pub(super) struct Equation<'e> {
    pub(super) expr: &'e Expr,
    pub(super) by: Form,
    /// The name of the rule that makes the equation.
    pub(super) rule: &'static str,
    pub(super) found: Type,
    pub(super) demand: Demand,
}

/// The unknowns of one use of a rule, as far as they have been given types.
struct Unknowns {
    types: [Option<Type>; 4],
    at: Span,
}

type Checked<'e, T = ()> = Result<T, Box<TypeError<'e>>>;

/// Infers the type of one program.
pub struct Checker<'e, V> {
    /// All its types.
    pub types: Types,
    /// What changes the system.
    pub variation: V,
    pub(super) worksheet: Option<Worksheet<'e>>,
    options: Options,
    /// The schemes of each name in scope, the innermost last.
    env: FxHashMap<Name, Vec<Scheme>>,
    unsolved: Vec<Equation<'e>>,
}

impl<'e, V: Variation> Checker<'e, V> {
    /// A checker with an empty environment.
    pub fn new(options: Options, variation: V) -> Self {
        let (types, env, unsolved) = Default::default();
        Checker { types, variation, worksheet: None, options, env, unsolved }
    }

    /// The most general type of a program.
    pub fn program(&mut self, program: &'e Expr) -> Checked<'e, Type> {
        if self.options.algorithm == Algorithm::W {
            return self.upward(program);
        }
        let ty = self.types.variable();
        self.downward(program, ty, program.form())?;
        self.solve().map(|()| ty)
    }

    /// V and M: the rule for `by` expects this type of the expression.
    fn downward(&mut self, expr: &'e Expr, expected: Type, by: Form) -> Checked<'e> {
        let (rule, mut unknowns) = self.begin(expr)?;
        match rule.conclusion {
            Pattern::Unknown(n) if unknowns.types[n].is_none() => {
                unknowns.types[n] = Some(expected)
            }
            conclusion => {
                let found = self.build(conclusion, &mut unknowns);
                self.demand(Equation {
                    expr,
                    by,
                    rule: expr.form().rule(),
                    found,
                    demand: Demand::Equals(expected),
                })?;
            }
        }
        self.restrict(expr, &rule, &mut unknowns)?;
        self.parts(expr, &mut unknowns, |checker, part, unknowns| {
            let expected = checker.build(rule.premises[part], unknowns);
            checker.downward(&expr[part], expected, expr.form())
        })
    }

    /// W: first the types of the parts, and then what the rule demands of them.
    fn upward(&mut self, expr: &'e Expr) -> Checked<'e, Type> {
        let (rule, mut unknowns) = self.begin(expr)?;
        let mut waiting = Vec::new();
        self.parts(expr, &mut unknowns, |checker, part, unknowns| {
            let found = checker.upward(&expr[part])?;
            match rule.premises[part] {
                Pattern::Unknown(n) if unknowns.types[n].is_none() => {
                    unknowns.types[n] = Some(found)
                }
                // A recursive function's type must be complete before it is generalised.
                premise if matches!(expr.form(), Form::Rec(..)) => {
                    checker.meet(expr, part, found, premise, unknowns)?;
                }
                _ => waiting.push((part, found)),
            }
            Ok(())
        })?;
        for (part, found) in waiting {
            self.meet(expr, part, found, rule.premises[part], &mut unknowns)?;
        }
        self.restrict(expr, &rule, &mut unknowns)?;
        let ty = self.build(rule.conclusion, &mut unknowns);
        self.note(|worksheet, types| worksheet.inferred(types, expr, ty));
        Ok(ty)
    }

    fn meet(
        &mut self,
        expr: &'e Expr,
        part: usize,
        found: Type,
        premise: Pattern,
        unknowns: &mut Unknowns,
    ) -> Checked<'e> {
        let demand = Demand::Equals(self.build(premise, unknowns));
        self.demand(Equation {
            expr: &expr[part],
            by: expr.form(),
            rule: expr.form().rule(),
            found,
            demand,
        })
    }

    /// The rule for an expression. For a name, the first unknown is an instance of its scheme.
    fn begin(&mut self, expr: &'e Expr) -> Checked<'e, (Rule, Unknowns)> {
        let mut unknowns = Unknowns { types: [None; 4], at: expr.span() };
        if let Form::Var(x) = expr.form() {
            let instance = match self.env.get(&x).and_then(|schemes| schemes.last()) {
                Some(&scheme) => self.types.instantiate(scheme).map_err(Cause::Limit),
                None => {
                    self.note(|worksheet, _| worksheet.unbound(x));
                    let bound = self.env.iter().filter(|(_, schemes)| !schemes.is_empty());
                    let mut in_scope: Vec<Name> = bound.map(|(name, _)| *name).collect();
                    in_scope.sort_unstable();
                    Err(Cause::Unbound(x, in_scope))
                }
            };
            unknowns.types[0] =
                Some(instance.map_err(|cause| TypeError { expr, by: expr.form(), cause })?);
        }
        Ok((self.variation.rule(expr.form()), unknowns))
    }

    /// Visits each part, with the names that the construct binds for it.
    fn parts(
        &mut self,
        expr: &'e Expr,
        unknowns: &mut Unknowns,
        mut visit: impl FnMut(&mut Self, usize, &mut Unknowns) -> Checked<'e>,
    ) -> Checked<'e> {
        let (form, level) = (expr.form(), self.types.level());
        for part in 0..expr.parts().len() {
            for (index, name) in form.binds(part).enumerate() {
                let is_function = index == 1 || (part == 1 && matches!(form, Form::Rec(..)));
                let ty =
                    self.build(if is_function { A_TO_B } else { Pattern::Unknown(0) }, unknowns);
                let scheme = if part == 1 {
                    self.declare(expr, name, ty, level)?
                } else {
                    Scheme::simple(ty)
                };
                self.env.entry(name).or_default().push(scheme);
            }
            grow(|| visit(self, part, unknowns))?;
            for name in form.binds(part) {
                self.env.entry(name).or_default().pop();
            }
        }
        Ok(())
    }

    /// The scheme of the name that a `let` declares, whose inference began at `level`.
    fn declare(
        &mut self,
        expr: &'e Expr,
        name: Name,
        ty: Type,
        level: Level,
    ) -> Checked<'e, Scheme> {
        if !self.options.polymorphic {
            return Ok(Scheme::simple(ty));
        }
        let scheme = match expr.form() {
            Form::Val(_) if self.variation.is_expansive(&expr[0]) => Scheme::simple(ty),
            _ => self.solve().map(|()| Scheme::generalised(ty, level))?,
        };
        self.note(|worksheet, types| worksheet.declared(types, name, scheme));
        Ok(self.variation.scheme(&mut self.types, expr.form(), scheme))
    }

    fn restrict(&mut self, expr: &'e Expr, rule: &Rule, unknowns: &mut Unknowns) -> Checked<'e> {
        let Some(restriction) = rule.restriction else { return Ok(()) };
        let found = self.build(Pattern::Unknown(0), unknowns);
        self.demand(Equation {
            expr,
            by: expr.form(),
            rule: expr.form().rule(),
            found,
            demand: Demand::Meets(restriction),
        })
    }

    fn build(&mut self, pattern: Pattern, unknowns: &mut Unknowns) -> Type {
        match pattern {
            Pattern::Unknown(n) => *unknowns.types[n].get_or_insert_with(|| self.types.variable()),
            Pattern::Built(head, parts) => {
                let parts: Vec<Type> =
                    parts.iter().map(|&part| self.build(part, unknowns)).collect();
                self.types.construct(head, &parts, unknowns.at)
            }
        }
    }

    fn demand(&mut self, equation: Equation<'e>) -> Checked<'e> {
        self.unsolved.push(equation);
        if self.options.algorithm != Algorithm::Equations {
            return self.solve();
        }
        self.note(|worksheet, types| worksheet.collected(types, equation));
        Ok(())
    }

    /// Solves the equations that wait, in order.
    fn solve(&mut self) -> Checked<'e> {
        for equation in std::mem::take(&mut self.unsolved) {
            let Equation { expr, by, found, demand, .. } = equation;
            self.note(|worksheet, types| worksheet.attempt(types, equation));
            let outcome = match demand {
                Demand::Equals(needed) => self.types.unify(needed, found),
                Demand::Meets(restriction) => {
                    self.types.constrain(found, (restriction, expr.span()))
                }
            };
            self.note(|worksheet, types| {
                worksheet.outcome(types, outcome.as_ref().err().map(Box::as_ref))
            });
            if let Err(mismatch) = outcome
                && !self.variation.forgives(&mismatch)
            {
                let cause = Cause::mismatch(&mut self.types, found, demand, *mismatch);
                return Err(TypeError { expr, by, cause }.into());
            }
        }
        Ok(())
    }

    fn note(&mut self, write: impl FnOnce(&mut Worksheet<'e>, &mut Types)) {
        if let Some(worksheet) = &mut self.worksheet {
            write(worksheet, &mut self.types);
        }
    }
}
