//! Let-polymorphism: generalising a type, and making instances of it.

use plkit_base::{Limit, Limits, grow};
use rustc_hash::FxHashMap;

use crate::arena::{Parts, Shape};
use crate::{Constructor, LARGEST, Level, System, Type, Types};

/// No more instances are made once a program has this many types.
const MOST_TYPES: usize = 10 * LARGEST;

/// A type in which some variables are quantified: those that are deeper than a level.
#[derive(Clone, Copy, Debug)]
pub struct Scheme {
    ty: Type,
    level: Level,
}

impl Scheme {
    /// Quantifies nothing.
    pub fn simple(ty: Type) -> Scheme {
        Scheme { ty, level: Level(u32::MAX) }
    }

    /// Quantifies the variables that were made after `level` and are tied to no earlier one.
    ///
    /// Take the [level](Types::level) before inferring the type of what a `let` binds.
    pub fn generalised(ty: Type, level: Level) -> Scheme {
        Scheme { ty, level }
    }

    /// Whether it was made without generalising.
    pub fn is_simple(self) -> bool {
        self.level == Scheme::simple(self.ty).level
    }

    /// The same quantifiers over another type.
    pub fn with_body(self, ty: Type) -> Scheme {
        Scheme { ty, ..self }
    }

    /// The type under the quantifiers.
    pub fn body(self) -> Type {
        self.ty
    }
}

impl<S: System> Types<S> {
    /// Whether an unsolved variable of the scheme's body is quantified.
    pub fn quantifies(&self, scheme: Scheme, variable: Type) -> bool {
        self.node(variable).known.level > scheme.level
    }

    /// The body with a fresh variable, of the same constraint, for each quantified one.
    pub fn instantiate(&mut self, scheme: Scheme) -> Result<Type, Limit> {
        self.copy(scheme.ty, scheme.level, 0, &mut FxHashMap::default())
    }

    /// A part that is shared is copied once, and one without quantified variables not at all.
    fn copy(
        &mut self,
        original: Type,
        level: Level,
        depth: usize,
        copies: &mut FxHashMap<Type, Type>,
    ) -> Result<Type, Limit> {
        let ty = self.resolve(original);
        if self.node(ty).known.level <= level {
            return Ok(original);
        }
        if let Some(&copy) = copies.get(&ty) {
            return Ok(if copy == ty { original } else { copy });
        }
        if copies.len() > LARGEST || self.size() > MOST_TYPES {
            return Err(Limit::TypeSize(LARGEST));
        }
        // Only instances get deeper than the source, and each level costs every later walk stack.
        if depth > Limits::NESTING {
            return Err(Limit::TypeDepth(Limits::NESTING));
        }
        let copy = match &self.node(ty).shape {
            Shape::Variable => {
                let fresh = self.variable();
                self.learn(fresh).constraint = self.constraint(ty).cloned();
                fresh
            }
            Shape::Constructed(head, parts, origin) => {
                let (head, parts, origin) = (head.clone(), parts.clone(), *origin);
                let copy = |&part: &Type| grow(|| self.copy(part, level, depth + 1, copies));
                let copied = parts.iter().map(copy).collect::<Result<Parts, _>>()?;
                if copied == parts {
                    // Its bound was out of date. Now the next instance will pass over it.
                    self.learn(ty).level = self.deepest_of(&parts).max(head.birth());
                    copies.insert(ty, ty);
                    return Ok(original);
                }
                self.construct(head, &copied, origin)
            }
        };
        copies.insert(ty, copy);
        Ok(copy)
    }
}
