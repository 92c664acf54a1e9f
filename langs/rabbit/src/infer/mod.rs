//! Choosing one typing for a whole analysis.
//!
//! Casts are implicit (2.102, 2.103, 2.135, 2.136) and operators are overloaded, so the typing
//! rules do not yield equations between types but [goals](Goal), each of which can be met in a few
//! ways. `ways` lists those, the preferred one first, and `search` finds the first combination
//! that meets all goals.

mod casts;
mod display;
mod failure;
mod search;
mod ways;

use plkit_base::{Diagnostic, Name, Span};
use plkit_nml_statics::Elaborator;
use plkit_nml_syntax as nml;

pub(crate) use casts::Domains;
pub(crate) use display::{Binding, Printer};
pub(crate) use ways::type_fragment;

use crate::Checked;
use crate::typed::{GoalId, Program};
use crate::types::Type;

pub(crate) struct Goal<'s> {
    pub(crate) kind: GoalKind<'s>,
    pub(crate) span: Span,
    /// How many domains the analysis had declared at this place.
    pub(crate) declared: usize,
}

pub(crate) enum GoalKind<'s> {
    /// What has the first type stands where the second is wanted.
    Cast(Type, Type, Casting),
    /// The type is of this class.
    Is(Type, Class),
    /// The first takes the second to the third. It is a map, or if that is allowed a function.
    Takes { types: [Type; 3], may_be_function: bool },
    /// One of these lists of equations holds.
    OneOf(Vec<Vec<(Type, Type)>>, Alternatives),
    /// A variable of the first type is seen by nML as having the second.
    Seen(Name, Type, Type),
    /// A fragment whose meaning depends on the types of its variables, and on its own.
    Fragment(Embedded<'s>, Vec<(Name, Type)>, Type),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Casting {
    Expression,
    /// A test, so there is no cast from a list.
    Pattern,
    /// Only if nothing else types: a pattern's variable, `{}` or a map.
    Reluctant,
    Never,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    Lattice,
    /// `int` or a lattice.
    Arithmetic,
    /// A set or a map.
    Collection,
    /// A lattice, or a function to one.
    Solvable,
    /// The state of an indexed equation, which is a lattice.
    State,
    /// It holds no function, and is compared as this.
    Compared(Comparison),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comparison {
    /// ropTy (2.104)
    Operand,
    Element,
    Argument,
}

/// What the alternatives of a goal are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Alternatives {
    /// The declared products that have this factor.
    Products(Name),
    /// The components of a parameter that a mark may mean.
    Components,
    /// Binary and unary rules; the first that types is taken.
    Arities,
}

#[derive(Clone, Copy)]
pub(crate) enum Embedded<'s> {
    Expression(&'s nml::Expr),
    Pattern(&'s nml::Pattern),
}

/// What inference works on.
pub(crate) struct World<'w> {
    pub(crate) program: &'w mut Program,
    pub(crate) nml: &'w mut Elaborator,
    pub(crate) domains: &'w mut Domains,
}

impl World<'_> {
    /// Meets the goals, whose numbers start at `first`, and records what was chosen. `starts` are
    /// the positions at which those of each declaration start.
    pub(crate) fn solve(&mut self, goals: &[Goal], first: usize, starts: &[usize]) -> Checked<()> {
        let choices =
            search::meet(self, goals, true).map_err(|error| self.at_use(error, goals, starts))?;
        for ((number, goal), choice) in (first..).zip(goals).zip(choices) {
            if let GoalKind::OneOf(..) = goal.kind {
                self.program.choices.insert(GoalId(number), choice);
            }
            self.conclude(GoalId(number), goal)?;
        }
        Ok(())
    }

    /// A wrong use of a function can surface in its body. So this finds the first declaration with
    /// which there is no typing, and if the error lies before it, takes all before it as settled.
    fn at_use(
        &mut self,
        error: Box<Diagnostic>,
        goals: &[Goal],
        starts: &[usize],
    ) -> Box<Diagnostic> {
        let typed = starts.partition_point(|&start| {
            let attempt = self.store().types.begin();
            let has_typing = search::meet(self, &goals[..start], false).is_ok();
            self.store().types.finish(attempt, false);
            has_typing
        });
        let (start, end) = (
            starts[..typed].last().map_or(0, |at| *at),
            starts.get(typed).map_or(goals.len(), |at| *at),
        );
        let place = error.labels.first().map_or(Span::default(), |label| label.span);
        if goals[start..end].iter().any(|goal| goal.span.start <= place.start) {
            return error;
        }
        let before = search::meet(self, &goals[..start], false);
        before.and_then(|_| search::meet(self, &goals[start..end], false)).err().unwrap_or(error)
    }
}

impl GoalKind<'_> {
    /// The types that it speaks of.
    fn types(&self) -> Vec<Type> {
        match self {
            GoalKind::Cast(one, other, _) | GoalKind::Seen(_, one, other) => vec![*one, *other],
            GoalKind::Is(ty, _) => vec![*ty],
            GoalKind::Takes { types, .. } => types.to_vec(),
            GoalKind::OneOf(ways, _) => ways.iter().flatten().flat_map(|&(a, b)| [a, b]).collect(),
            GoalKind::Fragment(_, variables, ty) => {
                variables.iter().map(|(_, ty)| *ty).chain([*ty]).collect()
            }
        }
    }
}
