//! Type inference (8.6) and let-polymorphism (8.7).
//!
//! The book collects all the equations and then solves them in order. Solving each one as it
//! arises does the same work, and lets a `let` generalise what is known by then.

use plkit_base::{Limit, Name, grow};
use plkit_syntax::{Expr, Form};
use plkit_typesys::{Level, Scheme, Type};
use smallvec::{SmallVec, smallvec};

use crate::error::{Cause, Checked, TypeError, expect};
use crate::types::{Origin, Role};
use crate::{Binding, Compared, Environment, Options, Pattern, Premise, Rule, Types};

/// The decisions of inference. `()` makes them as the book does; `explain` watches them, and the
/// grader overrides one to predict what a mistaken checker answers.
pub trait Variation<'e> {
    /// The rule for an expression.
    fn rule(&mut self, expr: &'e Expr) -> Option<Rule<'e>> {
        Rule::of(expr)
    }

    /// The new variable with this number in the rule for `expr`.
    fn unknown(&mut self, types: &mut Types, _expr: &Expr, _number: usize) -> Type {
        types.variable()
    }

    /// What the environment gets for a name, given what the rule says.
    fn bind(&mut self, _types: &mut Types, _: &Environment, _: Name, scheme: Scheme) -> Scheme {
        scheme
    }

    /// The type of one use of a name, if it is bound.
    fn look_up(
        &mut self,
        types: &mut Types,
        env: &Environment,
        name: Name,
    ) -> Option<Result<Type, Limit>> {
        env.get(name).map(|scheme| types.instantiate(scheme))
    }

    /// Handles the equation `needed ≐ found`, which `expr` gives.
    fn equate(
        &mut self,
        types: &mut Types,
        _expr: &'e Expr,
        needed: Type,
        found: Type,
    ) -> Result<(), Box<Cause>> {
        expect(types, needed, found)
    }

    /// Whether to keep `ty`, which `expr` compares, to the equality types.
    fn compare(&mut self, _expr: &'e Expr, _ty: Type) -> bool {
        true
    }
}

impl Variation<'_> for () {}

/// Infers the type of one program.
pub struct Checker<V> {
    /// The types that it has built.
    pub types: Types,
    /// How it decides.
    pub variation: V,
    options: Options,
    environment: Environment,
}

/// An expression, and the type that it must have.
struct Goal<'e> {
    expr: &'e Expr,
    ty: Type,
    /// The construct that asks for this type.
    by: Form,
}

/// One use of a rule.
struct Use<'e> {
    expr: &'e Expr,
    /// The type that each of the rule's unknowns stands for, once it has been needed.
    unknowns: SmallVec<[Option<Type>; 4]>,
    /// The moment before the first of them was made.
    level: Level,
}

impl<'e, V: Variation<'e>> Checker<V> {
    /// A checker with the empty environment.
    pub fn new(options: Options, variation: V) -> Checker<V> {
        Checker { types: Types::default(), variation, options, environment: Environment::default() }
    }

    /// `typecheck(E)`: solves `V(∅, E, α)`, and gives `α`.
    pub fn program(&mut self, program: &'e Expr) -> Checked<'e, Type> {
        let ty = self.variation.unknown(&mut self.types, program, 0);
        self.require(Goal { expr: program, ty, by: program.form() }).map(|()| ty)
    }

    /// `V(Γ, E, t)`. Last premises come back to this loop, so nested `let`s take no stack.
    fn require(&mut self, goal: Goal<'e>) -> Checked<'e, ()> {
        let outer = self.environment.scope();
        let mut next = Some(goal);
        while let Some(goal) = next {
            next = self.apply_rule(goal)?;
        }
        self.environment.return_to(outer);
        Ok(())
    }

    /// Requires all that the rule does but its last premise, which is returned with its names bound.
    fn apply_rule(&mut self, goal: Goal<'e>) -> Checked<'e, Option<Goal<'e>>> {
        let Goal { expr, ty, by } = goal;
        let fail = |cause: Box<Cause>| Box::new(TypeError { expr, by, cause: *cause });
        let rule = self.variation.rule(expr).ok_or_else(|| fail(Cause::NoRule.into()))?;
        let mut this = Use { expr, unknowns: smallvec![Some(ty)], level: self.types.level() };
        self.conclude(&rule, &mut this, ty).map_err(fail)?;

        let Some((last, earlier)) = rule.premises.split_last() else { return Ok(None) };
        let outer = self.environment.scope();
        self.bind(&rule.recursive, &mut this);
        let recursive = self.environment.scope();
        for premise in earlier {
            let goal = self.enter(premise, &mut this, by);
            grow(|| self.require(goal))?;
            self.environment.return_to(recursive);
        }
        self.environment.return_to(outer);
        Ok(Some(self.enter(last, &mut this, by)))
    }

    /// Binds the names of a premise.
    fn enter(&mut self, premise: &Premise<'e>, this: &mut Use<'e>, by: Form) -> Goal<'e> {
        self.bind(&premise.bindings, this);
        let ty = self.build(&premise.ty, this, Role::Needed(premise.expr.span));
        // The body of a `let` answers to whoever asked for the type of the whole.
        let passes_on = premise.ty == Pattern::GOAL && this.expr.form() != Form::If;
        Goal { expr: premise.expr, ty, by: if passes_on { by } else { this.expr.form() } }
    }

    /// What the rule says of the expression itself.
    fn conclude(&mut self, rule: &Rule, this: &mut Use<'e>, goal: Type) -> Result<(), Box<Cause>> {
        let found = match rule.looks_up {
            Some(name) => Some(self.look_up(name)?),
            None if rule.result == Pattern::GOAL => None,
            None => Some(self.build(&rule.result, this, Role::Result)),
        };
        if let Some(found) = found {
            self.variation.equate(&mut self.types, this.expr, goal, found)?;
        }
        if let Some(pattern) = &rule.compared {
            let ty = self.build(pattern, this, Role::Result);
            if self.variation.compare(this.expr, ty) {
                let compared = Compared { equality: self.options.equality, at: this.expr.span };
                let constrained = self.types.constrain(ty, compared);
                constrained
                    .map_err(|mismatch| Cause::mismatch(&mut self.types, ty, ty, *mismatch))?;
            }
        }
        Ok(())
    }

    fn look_up(&mut self, name: Name) -> Result<Type, Box<Cause>> {
        match self.variation.look_up(&mut self.types, &self.environment, name) {
            Some(instance) => instance.map_err(|limit| Cause::Limit(limit).into()),
            None => Err(Cause::unbound(name, &self.environment)),
        }
    }

    fn bind(&mut self, bindings: &[Binding], this: &mut Use<'e>) {
        for Binding { name, ty, is_general } in bindings {
            let ty = self.build(ty, this, Role::Bound);
            let scheme = match *is_general && self.options.polymorphic {
                true => Scheme::generalised(ty, this.level),
                false => Scheme::simple(ty),
            };
            let scheme = self.variation.bind(&mut self.types, &self.environment, *name, scheme);
            self.environment.bind(*name, scheme);
        }
    }

    /// The type that a pattern stands for in this use of its rule.
    fn build(&mut self, pattern: &Pattern, this: &mut Use<'e>, role: Role) -> Type {
        match pattern {
            Pattern::Unknown(number) => {
                this.unknowns.resize(this.unknowns.len().max(number + 1), None);
                let new = || self.variation.unknown(&mut self.types, this.expr, *number);
                *this.unknowns[*number].get_or_insert_with(new)
            }
            Pattern::Known(head, parts) => {
                let part = |part| grow(|| self.build(part, this, role));
                let parts: SmallVec<[Type; 2]> = parts.iter().map(part).collect();
                self.types.construct(*head, &parts, Origin::new(this.expr, role))
            }
        }
    }
}
