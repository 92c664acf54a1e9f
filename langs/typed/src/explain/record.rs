//! Writing down the equations as inference meets them.

use plkit_base::Name;
use plkit_syntax::Expr;
use plkit_typesys::substitution::Equation;
use plkit_typesys::{Scheme, Type};
use rustc_hash::FxHashMap;

use crate::{Cause, Environment, Head, Term, Types, Variation};

/// The most equations that are written down, besides the one that fails.
const MOST_EQUATIONS: usize = 2000;
/// The most parts of a type that are written down.
const LARGEST_TYPE: usize = 400;

#[derive(Default)]
pub(super) struct Recorder<'e> {
    /// The type of the whole program.
    pub(super) whole: Option<Type>,
    pub(super) equations: Vec<Recorded<'e>>,
    /// How many equations there are, written down or not.
    pub(super) count: usize,
    /// The number of the first equation that has no solution.
    pub(super) failing: Option<usize>,
    pub(super) generalised: Vec<Generalised>,
    /// Each comparison, with the type of its operands.
    pub(super) compared: Vec<(&'e Expr, Type)>,
    /// The variables that stand for the type of a name.
    pub(super) names: FxHashMap<Type, Name>,
    /// Whether the rest depends on a solution that does not exist.
    is_closed: bool,
}

pub(super) struct Recorded<'e> {
    /// Counted from 1.
    pub(super) number: usize,
    pub(super) sides: Equation<Head>,
    pub(super) expr: &'e Expr,
}

pub(super) struct Generalised {
    /// How many equations come before it.
    pub(super) after: usize,
    pub(super) name: Name,
    pub(super) body: Term,
    pub(super) quantified: Vec<Type>,
}

impl Recorder<'_> {
    fn has_room(&self) -> bool {
        self.count < MOST_EQUATIONS && !self.is_closed
    }
}

impl<'e> Variation<'e> for Recorder<'e> {
    fn unknown(&mut self, types: &mut Types, _: &Expr, _: usize) -> Type {
        let variable = types.variable();
        self.whole.get_or_insert(variable);
        variable
    }

    fn bind(&mut self, types: &mut Types, _: &Environment, name: Name, scheme: Scheme) -> Scheme {
        self.names.entry(scheme.body()).or_insert(name);
        self.is_closed |= self.failing.is_some() && !scheme.is_simple();
        if self.has_room() && !scheme.is_simple() {
            let body = types.outline(scheme.body(), LARGEST_TYPE);
            let mut quantified = Vec::new();
            for variable in body.variables() {
                if types.quantifies(scheme, variable) && !quantified.contains(&variable) {
                    quantified.push(variable);
                }
            }
            if !quantified.is_empty() {
                self.generalised.push(Generalised { after: self.count, name, body, quantified });
            }
        }
        scheme
    }

    /// It goes on after a failure, since the book lists all the equations before it solves any.
    fn equate(
        &mut self,
        types: &mut Types,
        expr: &'e Expr,
        needed: Type,
        found: Type,
    ) -> Result<(), Box<Cause>> {
        let fails = self.failing.is_none() && types.unify(needed, found).is_err();
        if self.has_room() || fails {
            let sides = [needed, found].map(|ty| types.as_built(ty, LARGEST_TYPE));
            self.equations.push(Recorded { number: self.count + 1, sides, expr });
        }
        self.count += usize::from(!self.is_closed);
        self.failing = self.failing.or(fails.then_some(self.count));
        Ok(())
    }

    fn compare(&mut self, expr: &'e Expr, ty: Type) -> bool {
        if self.has_room() && self.failing.is_none() {
            self.compared.push((expr, ty));
        }
        true
    }
}
