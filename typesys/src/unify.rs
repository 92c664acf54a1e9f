//! Making two types equal.

use plkit_base::grow;

use crate::arena::{Parts, Shape};
use crate::{Constructor, Demand, Level, System, Term, Type, Types};

/// The parts of a type that a [`Side`] keeps.
const SHOWN: usize = 60;

/// Why two types cannot be equal.
pub enum Mismatch<S: System> {
    /// Different constructors meet: one from the left type, and one from the right. Or a
    /// variable, which is then first, meets a constructor that was [born](Constructor::birth) later.
    Clash(Side<S>, Side<S>),
    /// A variable would have to equal a type that contains it.
    Infinite(Type, Side<S>),
    /// A type does not meet a constraint.
    Unmet(S::Constraint, Side<S>),
}

/// A type at fault, as it stood at the moment of the failure.
pub struct Side<S: System> {
    /// The type, cut short if it is large.
    pub term: Term<S::Constructor>,
    /// Why it was built. A variable has no origin.
    pub origin: Option<S::Origin>,
}

type Outcome<S> = Result<(), Box<Mismatch<S>>>;

impl<S: System> Types<S> {
    /// Solves variables so that the types are equal. After a failure they are as they were before.
    pub fn unify(&mut self, left: Type, right: Type) -> Outcome<S> {
        self.attempt(|types| types.equate(left, right))
    }

    /// Makes a type meet a constraint, now and whatever its variables become.
    pub fn constrain(&mut self, ty: Type, constraint: S::Constraint) -> Outcome<S> {
        self.attempt(|types| types.impose(ty, constraint))
    }

    /// Keeps the variables of a type from being generalised at `level`.
    pub fn pin(&mut self, ty: Type, level: Level) {
        self.walks += 1;
        self.lift(ty, level, None);
    }

    fn equate(&mut self, left: Type, right: Type) -> Outcome<S> {
        let (left, right) = (self.resolve(left), self.resolve(right));
        let (one, other) = (self.node(left), self.node(right));
        match (&one.shape, &other.shape) {
            _ if left == right => Ok(()),
            (Shape::Variable, Shape::Variable) if one.known.level < other.known.level => {
                self.solve(right, left)
            }
            (Shape::Variable, _) => self.solve(left, right),
            (_, Shape::Variable) => self.solve(right, left),
            (Shape::Constructed(head, parts, _), Shape::Constructed(theirs, others, _))
                if head == theirs && parts.len() == others.len() =>
            {
                let pairs = parts.clone().into_iter().zip(others.clone());
                for (part, other) in pairs {
                    grow(|| self.equate(part, other))?;
                }
                self.merge(left, right);
                Ok(())
            }
            _ => Err(Mismatch::Clash(self.side(left), self.side(right)).into()),
        }
    }

    /// Remembers that two constructed types are equal, or shared parts would be compared again
    /// and again. One without parts is compared at once, and so can keep its own origin.
    fn merge(&mut self, left: Type, right: Type) {
        let (left, right) = (self.resolve(left), self.resolve(right));
        if left != right && !self.parts(left).is_empty() {
            let (older, newer) =
                if left.is_older_than(right) { (left, right) } else { (right, left) };
            self.learn(newer).link = Some(older);
        }
    }

    fn solve(&mut self, variable: Type, solution: Type) -> Outcome<S> {
        self.adopt(variable, solution)?;
        let known = self.learn(variable);
        known.link = Some(solution);
        match known.constraint.take() {
            Some(constraint) => self.impose(solution, constraint),
            None => Ok(()),
        }
    }

    fn impose(&mut self, ty: Type, constraint: S::Constraint) -> Outcome<S> {
        let ty = self.resolve(ty);
        let mut demands = Vec::new();
        let node = self.node(ty);
        if let Shape::Constructed(head, parts, _) = &node.shape {
            if !S::admits(&constraint, head, parts, &mut demands) {
                return Err(Mismatch::Unmet(constraint, self.side(ty)).into());
            }
        } else {
            let joint = match &node.known.constraint {
                Some(earlier) => S::both(earlier, &constraint, &mut demands),
                None => Some(constraint.clone()),
            };
            let Some(joint) = joint else {
                return Err(Mismatch::Unmet(constraint, self.side(ty)).into());
            };
            S::mentions(&joint).iter().try_for_each(|&mentioned| self.adopt(ty, mentioned))?;
            self.learn(ty).constraint = Some(joint);
        }
        demands.into_iter().try_for_each(|demand| {
            grow(|| match demand {
                Demand::Equal(left, right) => self.equate(left, right),
                Demand::Meets(part, constraint) => self.impose(part, constraint),
            })
        })
    }

    /// Prepares a type to be reached through a variable: the occurs check, and the lifting.
    fn adopt(&mut self, variable: Type, ty: Type) -> Outcome<S> {
        self.walks += 1;
        match self.lift(ty, self.node(variable).known.level, Some(variable)) {
            None => Ok(()),
            Some(part) if part == variable => Err(Mismatch::Infinite(part, self.side(ty)).into()),
            Some(part) => Err(Mismatch::Clash(self.side(variable), self.side(part)).into()),
        }
    }

    /// Lifts all that is deeper than `level` up to it. If there is a variable to be solved, stops
    /// at the first part that stands in its way: itself, or a constructor too young for it.
    fn lift(&mut self, ty: Type, level: Level, solved: Option<Type>) -> Option<Type> {
        let ty = self.resolve(ty);
        if Some(ty) == solved {
            return solved;
        }
        if self.node(ty).known.level < level || !self.is_unvisited(ty) {
            return None;
        }
        let birth = self.view(ty).map_or(level, |(head, _)| head.birth());
        if birth > level && solved.is_some() {
            return Some(ty);
        }
        self.learn(ty).level = level.max(birth);
        self.parts(ty).into_iter().find_map(|part| grow(|| self.lift(part, level, solved)))
    }

    fn parts(&self, ty: Type) -> Parts {
        match &self.node(ty).shape {
            Shape::Constructed(_, parts, _) => parts.clone(),
            Shape::Variable => self.constraint(ty).map_or(&[][..], S::mentions).into(),
        }
    }

    fn side(&mut self, ty: Type) -> Side<S> {
        let ty = self.resolve(ty);
        let origin = match self.node(ty).shape {
            Shape::Constructed(_, _, origin) => Some(origin),
            Shape::Variable => None,
        };
        Side { term: self.outline(ty, SHOWN), origin }
    }
}
