//! Terms, with de Bruijn indices.
//!
//! A bound variable is the number of binders between it and its own, so no substitution can
//! capture one. A binder keeps its name only as a wish, which the printer grants where it can.
//! Nodes lie in one vector and may be shared, so a term of any depth is dropped at once.

use plkit_base::Name;
use rustc_hash::FxHashMap;

/// A node of a term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Id(pub(crate) u32);

/// A name, as its place in the term's table.
pub(crate) type Label = u32;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Node {
    /// A variable, with this many binders between it and its own.
    Bound(u32),
    Free(Label),
    Abs(Label, Id),
    App(Id, Id),
}

/// A lambda term.
#[derive(Clone, Debug, Default)]
pub struct Term {
    pub(crate) nodes: Vec<Node>,
    pub(crate) names: Vec<Name>,
    pub(crate) root: Id,
}

/// The most nodes in a term. Whatever builds terms from unbounded work checks this.
pub(crate) const MOST_NODES: usize = 1 << 30;

impl Term {
    #[inline]
    pub(crate) fn node(&self, id: Id) -> Node {
        self.nodes[id.0 as usize]
    }

    #[inline]
    pub(crate) fn add(&mut self, node: Node) -> Id {
        self.nodes.push(node);
        Id(self.nodes.len() as u32 - 1)
    }
}

/// Builds a term from named variables, each part before the whole.
#[derive(Default)]
pub struct Builder {
    pub(crate) term: Term,
    labels: FxHashMap<Name, Label>,
    /// For each name, the depths of the open binders that bind it.
    binders: FxHashMap<Name, Vec<u32>>,
    open: Vec<Name>,
}

impl Builder {
    fn label(&mut self, name: Name) -> Label {
        *self.labels.entry(name).or_insert_with(|| {
            self.term.names.push(name);
            self.term.names.len() as Label - 1
        })
    }

    pub(crate) fn is_bound(&self, x: Name) -> bool {
        self.binders.get(&x).is_some_and(|depths| !depths.is_empty())
    }

    /// The variable `x`, which the innermost open binder of that name binds, if there is one.
    pub fn variable(&mut self, x: Name) -> Id {
        let node = match self.binders.get(&x).and_then(|depths| depths.last()) {
            Some(depth) => Node::Bound(self.open.len() as u32 - 1 - depth),
            None => Node::Free(self.label(x)),
        };
        self.term.add(node)
    }

    /// Starts `λx.`; the body is built next.
    pub fn open(&mut self, x: Name) {
        self.binders.entry(x).or_default().push(self.open.len() as u32);
        self.open.push(x);
    }

    /// Ends the innermost open binder, with this body.
    pub fn close(&mut self, body: Id) -> Id {
        let Some(x) = self.open.pop() else { return body };
        self.binders.entry(x).or_default().pop();
        let label = self.label(x);
        self.term.add(Node::Abs(label, body))
    }

    /// `function argument`
    pub fn apply(&mut self, function: Id, argument: Id) -> Id {
        self.term.add(Node::App(function, argument))
    }

    /// The term with this root.
    pub fn finish(self, root: Id) -> Term {
        Term { root, ..self.term }
    }
}
