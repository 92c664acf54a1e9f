//! The textbook's solver (8.6.2), which moves equations into a substitution one step at a time.
//!
//! It is here to be shown: it copies types and takes quadratic time. It knows no constraints, which
//! on paper are checked against the finished substitution.

use indexmap::IndexMap;
use plkit_base::Limit;
use rustc_hash::FxBuildHasher;

use crate::{Constructor, Symbol, Term, Type};

/// The most parts that a term may grow to.
const LARGEST_TERM: usize = 10_000;

/// Two types that must be equal.
pub type Equation<C> = [Term<C>; 2];

/// A type for each of some variables, in the order in which they were found.
pub struct Substitution<C>(IndexMap<Type, Term<C>, FxBuildHasher>);

impl<C: Constructor> Substitution<C> {
    /// `S(t)`: the term with its type in place of each variable that has one.
    pub fn apply(&self, term: &Term<C>) -> Result<Term<C>, Limit> {
        replace(term, |variable| self.0.get(&variable))
    }

    /// The type of one variable.
    pub fn get(&self, variable: Type) -> Option<&Term<C>> {
        self.0.get(&variable)
    }

    /// The variables with their types.
    pub fn iter(&self) -> impl Iterator<Item = (Type, &Term<C>)> {
        self.0.iter().map(|(&variable, term)| (variable, term))
    }
}

fn replace<'t, C: Constructor + 't>(
    term: &Term<C>,
    replacement: impl Fn(Type) -> Option<&'t Term<C>>,
) -> Result<Term<C>, Limit> {
    let mut symbols = Vec::new();
    for symbol in term.symbols() {
        match symbol {
            Symbol::Variable(variable) if let Some(new) = replacement(*variable) => {
                symbols.extend_from_slice(new.symbols());
            }
            _ => symbols.push(symbol.clone()),
        }
        if symbols.len() > LARGEST_TERM {
            return Err(Limit::TypeSize(LARGEST_TERM));
        }
    }
    Ok(Term(symbols))
}

/// What is done with an equation: the cases of `unify` in figure 8.10.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action<C> {
    /// Its sides are the same.
    Drop,
    /// It solves a variable, and moves into the substitution.
    Extend(Type, Term<C>),
    /// Its sides have one constructor, so it gives way to equations between their parts.
    Split(Vec<Equation<C>>),
    /// The variable on one side occurs in the other: there is no solution.
    Occurs(Type),
    /// Its sides have different constructors: there is no solution.
    Clash,
}

impl<C: Constructor> Action<C> {
    /// The case that applies.
    pub fn of([left, right]: &Equation<C>) -> Action<C> {
        let solve = |variable: Type, term: &Term<C>| match term.variables().any(|v| v == variable) {
            true => Action::Occurs(variable),
            false => Action::Extend(variable, term.clone()),
        };
        match (left.root(), right.root()) {
            _ if left == right => Action::Drop,
            (Symbol::Variable(variable), _) => solve(*variable, right),
            (_, Symbol::Variable(variable)) => solve(*variable, left),
            (one, other) if one == other => Action::split(left, right),
            _ => Action::Clash,
        }
    }

    /// Pairs off the parts of two types.
    pub fn split(left: &Term<C>, right: &Term<C>) -> Action<C> {
        Action::Split(left.parts().into_iter().zip(right.parts()).map(Into::into).collect())
    }

    /// Whether it shows that there is no solution.
    pub fn is_failure(&self) -> bool {
        matches!(self, Action::Occurs(_) | Action::Clash)
    }
}

/// Where an equation comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// It was given.
    Given,
    /// It equates the parts at this position of an equation that was split.
    Part(usize),
}

/// The three decisions of the algorithm. `()` makes them as the book does; the grader overrides
/// one to predict what a mistaken solver answers.
pub trait Method<C: Constructor> {
    /// Whether the substitution is applied to a side (0 or 1) of an equation when its turn comes.
    ///
    /// Nothing is learnt between a split and its first part.
    fn updates(&self, source: Source, _side: usize) -> bool {
        source != Source::Part(0)
    }

    /// What to do with an equation.
    fn decide(&self, equation: &Equation<C>) -> Action<C> {
        Action::of(equation)
    }

    /// Whether a newly solved variable is replaced in the types that were found earlier.
    fn composes(&self) -> bool {
        true
    }
}

impl<C: Constructor> Method<C> for () {}

/// The handling of one equation.
pub struct Step<C> {
    /// Where the equation comes from.
    pub source: Source,
    /// The equation, with the substitution so far applied.
    pub equation: Equation<C>,
    /// What was done with it.
    pub action: Action<C>,
    /// The earlier variables whose types it changed.
    pub changed: Vec<Type>,
}

/// The two columns of the book's tables: the equations that remain, and the substitution.
pub struct Solver<C> {
    /// The next is last.
    remaining: Vec<(Source, Equation<C>)>,
    substitution: Substitution<C>,
}

impl<C: Constructor> Solver<C> {
    /// Starts from the empty substitution.
    pub fn new(equations: Vec<Equation<C>>) -> Solver<C> {
        let remaining = equations.into_iter().rev().map(|given| (Source::Given, given)).collect();
        Solver { remaining, substitution: Substitution(IndexMap::default()) }
    }

    /// What has been found so far.
    pub fn substitution(&self) -> &Substitution<C> {
        &self.substitution
    }

    /// Handles the next equation. There is none after a failure.
    pub fn step(&mut self, method: &impl Method<C>) -> Result<Option<Step<C>>, Limit> {
        let Some((source, mut equation)) = self.remaining.pop() else { return Ok(None) };
        for side in (0..2).filter(|&side| method.updates(source, side)) {
            equation[side] = self.substitution.apply(&equation[side])?;
        }
        let action = method.decide(&equation);
        let mut changed = Vec::new();
        match &action {
            Action::Drop => {}
            Action::Extend(variable, term) => {
                if method.composes() {
                    changed = self.compose(*variable, term)?;
                }
                self.substitution.0.insert(*variable, term.clone());
            }
            Action::Split(parts) => {
                let parts = parts.iter().cloned().enumerate().rev();
                self.remaining.extend(parts.map(|(position, part)| (Source::Part(position), part)));
            }
            Action::Occurs(_) | Action::Clash => self.remaining.clear(),
        }
        Ok(Some(Step { source, equation, action, changed }))
    }

    fn compose(&mut self, solved: Type, solution: &Term<C>) -> Result<Vec<Type>, Limit> {
        let mut changed = Vec::new();
        for (&earlier, term) in &mut self.substitution.0 {
            if term.variables().any(|variable| variable == solved) {
                *term = replace(term, |variable| (variable == solved).then_some(solution))?;
                changed.push(earlier);
            }
        }
        Ok(changed)
    }
}
