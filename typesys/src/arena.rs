//! The store of types: a graph in which a solved variable is a link to its solution.
//!
//! Levels (Rémy, 1992) are as fine as they can be here: each variable is made one level deeper
//! than the one before. When a variable is solved, those in its solution rise to its level. So the
//! variables that are still deeper than the start of a `let` are those that its environment cannot
//! reach. A constructed type keeps a bound on the levels inside it, by which the occurs check and
//! instantiation pass over older types without entering them.

use smallvec::SmallVec;

use crate::{Constructor, System};

/// A type, or a type variable, in the [`Types`] that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type(u32);

/// A moment in the making of variables. The default lies before the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(pub(crate) u32);

/// An attempt that has [begun](Types::begin) and must be [finished](Types::finish).
#[must_use]
pub struct Attempt(usize);

/// The types in one block of the store.
const BLOCK: usize = 1 << 10;

pub(crate) type Parts = SmallVec<[Type; 2]>;

/// A type as it was built. Solving never changes it.
pub(crate) enum Shape<S: System> {
    Variable,
    Constructed(S::Constructor, Parts, S::Origin),
}

/// What has been learnt about a type.
#[derive(Clone)]
pub(crate) struct Knowledge<C> {
    /// A type that it is known to equal.
    pub(crate) link: Option<Type>,
    /// No unsolved variable in it is deeper than this.
    pub(crate) level: Level,
    pub(crate) constraint: Option<C>,
}

pub(crate) struct Node<S: System> {
    pub(crate) shape: Shape<S>,
    pub(crate) known: Knowledge<S::Constraint>,
    /// The last walk that came by, so that a shared part is entered once.
    pub(crate) walk: u32,
}

/// All the types of one program.
pub struct Types<S: System> {
    /// In blocks, so that growing never copies them.
    nodes: Vec<Vec<Node<S>>>,
    deepest: Level,
    pub(crate) walks: u32,
    /// What was known before each change of the attempts under way.
    trail: Vec<(Type, Knowledge<S::Constraint>)>,
    attempts: usize,
}

impl<S: System> Default for Types<S> {
    fn default() -> Types<S> {
        Types { nodes: Vec::new(), deepest: Level(0), walks: 0, trail: Vec::new(), attempts: 0 }
    }
}

impl<S: System> Types<S> {
    /// A fresh variable.
    pub fn variable(&mut self) -> Type {
        self.deepest.0 += 1;
        self.add(Shape::Variable, self.deepest)
    }

    /// A constructor applied to its parts.
    pub fn construct(&mut self, head: S::Constructor, parts: &[Type], origin: S::Origin) -> Type {
        let level = self.deepest_of(parts).max(head.birth());
        self.add(Shape::Constructed(head, parts.into(), origin), level)
    }

    /// The present moment: every variable made from now on is deeper.
    pub fn level(&self) -> Level {
        self.deepest
    }

    /// How many types have been built.
    pub fn size(&self) -> usize {
        self.nodes.last().map_or(0, |last| (self.nodes.len() - 1) * BLOCK + last.len())
    }

    /// The constructor and parts of a type, or `None` if it is still unknown.
    pub fn view(&mut self, ty: Type) -> Option<(&S::Constructor, &[Type])> {
        let ty = self.resolve(ty);
        match &self.node(ty).shape {
            Shape::Variable => None,
            Shape::Constructed(head, parts, _) => Some((head, parts)),
        }
    }

    /// The constraint on an unsolved variable.
    pub fn constraint(&self, variable: Type) -> Option<&S::Constraint> {
        self.node(variable).known.constraint.as_ref()
    }

    /// Does some work, and if it fails forgets all that was learnt in it. Attempts may nest.
    pub fn attempt<T, E>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, E>) -> Result<T, E> {
        let attempt = self.begin();
        let result = work(self);
        self.finish(attempt, result.is_ok());
        result
    }

    /// Begins an [attempt](Types::attempt) whose work needs more than the types.
    pub fn begin(&mut self) -> Attempt {
        self.attempts += 1;
        Attempt(self.trail.len())
    }

    /// Finishes the innermost attempt, and unless it succeeded forgets all that was learnt in it.
    pub fn finish(&mut self, Attempt(start): Attempt, succeeded: bool) {
        self.attempts -= 1;
        if !succeeded {
            for (ty, known) in self.trail.split_off(start).into_iter().rev() {
                self.node_mut(ty).known = known;
            }
        } else if self.attempts == 0 {
            self.trail.clear();
        }
    }

    /// The variables that have been solved since an attempt began.
    pub fn solved_since(&self, attempt: &Attempt) -> Vec<Type> {
        let is_solved = |(ty, before): &&(Type, Knowledge<S::Constraint>)| {
            let now = self.node(*ty);
            matches!(now.shape, Shape::Variable)
                && before.link.is_none()
                && now.known.link.is_some()
        };
        let mut solved: Vec<Type> =
            self.trail[attempt.0..].iter().filter(is_solved).map(|(ty, _)| *ty).collect();
        solved.sort_by_key(|ty| ty.0);
        solved.dedup();
        solved
    }

    /// Takes the constraint off an unsolved variable.
    pub fn release(&mut self, variable: Type) {
        self.learn(variable).constraint = None;
    }

    /// The type at the end of the links, which are shortened for the next time.
    pub fn resolve(&mut self, mut ty: Type) -> Type {
        let mut end = ty;
        while let Some(next) = self.node(end).known.link {
            end = next;
        }
        while let Some(next) = self.node(ty).known.link.filter(|&next| next != end) {
            self.learn(ty).link = Some(end);
            ty = next;
        }
        end
    }

    /// The one way to change what is known, so that every change can be undone.
    pub(crate) fn learn(&mut self, ty: Type) -> &mut Knowledge<S::Constraint> {
        if self.attempts > 0 {
            self.trail.push((ty, self.node(ty).known.clone()));
        }
        &mut self.node_mut(ty).known
    }

    pub(crate) fn node(&self, ty: Type) -> &Node<S> {
        &self.nodes[ty.0 as usize / BLOCK][ty.0 as usize % BLOCK]
    }

    fn node_mut(&mut self, ty: Type) -> &mut Node<S> {
        &mut self.nodes[ty.0 as usize / BLOCK][ty.0 as usize % BLOCK]
    }

    /// Whether the current walk comes to this type for the first time.
    pub(crate) fn is_unvisited(&mut self, ty: Type) -> bool {
        let walk = self.walks;
        std::mem::replace(&mut self.node_mut(ty).walk, walk) != walk
    }

    pub(crate) fn deepest_of(&mut self, types: &[Type]) -> Level {
        let level = |&ty: &Type| {
            let ty = self.resolve(ty);
            self.node(ty).known.level
        };
        types.iter().map(level).max().unwrap_or_default()
    }

    fn add(&mut self, shape: Shape<S>, level: Level) -> Type {
        let known = Knowledge { link: None, level, constraint: None };
        let index = self.size();
        self.nodes.resize_with(index / BLOCK + 1, Vec::new);
        self.nodes[index / BLOCK].push(Node { shape, known, walk: 0 });
        Type(index as u32)
    }
}

impl Type {
    pub(crate) fn is_older_than(self, other: Type) -> bool {
        self.0 < other.0
    }
}
