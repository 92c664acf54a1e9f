//! Substitution, `[x ↦ E2]E1`, on a term that remembers which of its parts cannot change.

use plkit_base::{Limit, Meter, grow};

use crate::Term;
use crate::term::{Id, MOST_NODES, Node};

/// What is known of a node.
#[derive(Clone, Copy)]
struct Facts {
    /// How many binders further out its variables reach: 0 if it is closed.
    reach: u32,
    /// Whether it contains no redex.
    is_normal: bool,
}

/// A term that is being rewritten. New nodes are added, and old ones never change.
#[derive(Default)]
pub(crate) struct Store {
    pub(crate) term: Term,
    facts: Vec<Facts>,
}

impl Store {
    pub(crate) fn node(&self, id: Id) -> Node {
        self.term.node(id)
    }

    pub(crate) fn is_normal(&self, id: Id) -> bool {
        self.facts[id.0 as usize].is_normal
    }

    pub(crate) fn add(&mut self, node: Node) -> Id {
        let of = |id: Id| self.facts[id.0 as usize];
        self.facts.push(match node {
            Node::Bound(index) => Facts { reach: index + 1, is_normal: true },
            Node::Free(_) => Facts { reach: 0, is_normal: true },
            Node::Abs(_, body) => Facts { reach: of(body).reach.saturating_sub(1), ..of(body) },
            Node::App(f, a) => Facts {
                reach: of(f).reach.max(of(a).reach),
                is_normal: of(f).is_normal
                    && of(a).is_normal
                    && !matches!(self.node(f), Node::Abs(..)),
            },
        });
        self.term.add(node)
    }

    /// A store with only what the roots lead to, sharing kept. The roots are changed to match.
    pub(crate) fn copy<'r>(from: &Term, roots: impl IntoIterator<Item = &'r mut Id>) -> Store {
        fn visit(store: &mut Store, from: &Term, copies: &mut [Option<Id>], id: Id) -> Id {
            if let Some(copy) = copies[id.0 as usize] {
                return copy;
            }
            let mut part = |id| grow(|| visit(store, from, copies, id));
            let node = match from.node(id) {
                Node::Abs(x, body) => Node::Abs(x, part(body)),
                Node::App(f, a) => Node::App(part(f), part(a)),
                variable => variable,
            };
            *copies[id.0 as usize].insert(store.add(node))
        }
        let (mut store, mut copies) = (Store::default(), vec![None; from.nodes.len()]);
        store.term.names.clone_from(&from.names);
        for root in roots {
            *root = visit(&mut store, from, &mut copies, *root);
        }
        store
    }

    /// `(λx.body) argument → [x ↦ argument]body`
    ///
    /// The book renames each binder on the way, lest it capture a variable of the argument. With
    /// indices the argument is shifted instead, past the binders that it is moved under.
    pub(crate) fn contract(
        &mut self,
        body: Id,
        argument: Id,
        meter: &mut Meter,
    ) -> Result<Id, Limit> {
        self.rewrite(body, 0, meter, &|store, index, depth, meter| match index == depth {
            true if depth == 0 => Ok(argument),
            true => store.rewrite(argument, 0, meter, &|store, index, _, _| {
                Ok(store.add(Node::Bound(index + depth)))
            }),
            // Its binder is now one closer, since the λx has gone.
            false => Ok(store.add(Node::Bound(index - 1))),
        })
    }

    /// Replaces each variable that reaches out of `id`, which stands under `depth` binders.
    fn rewrite(
        &mut self,
        id: Id,
        depth: u32,
        meter: &mut Meter,
        replace: Replace,
    ) -> Result<Id, Limit> {
        if self.facts[id.0 as usize].reach <= depth {
            return Ok(id);
        }
        if self.facts.len() >= MOST_NODES {
            return Err(Limit::TermSize(MOST_NODES));
        }
        meter.allocate(64)?;
        let node = match self.node(id) {
            Node::Bound(index) => return replace(self, index, depth, meter),
            Node::Abs(x, body) => {
                Node::Abs(x, grow(|| self.rewrite(body, depth + 1, meter, replace))?)
            }
            Node::App(f, a) => grow(|| {
                Ok(Node::App(
                    self.rewrite(f, depth, meter, replace)?,
                    self.rewrite(a, depth, meter, replace)?,
                ))
            })?,
            free => free,
        };
        Ok(self.add(node))
    }
}

/// Gives the replacement of a variable, from its index and the binders above it.
type Replace<'a> = &'a dyn Fn(&mut Store, u32, u32, &mut Meter) -> Result<Id, Limit>;
