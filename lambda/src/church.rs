//! Reading Church numerals and booleans back.

use crate::Term;
use crate::term::{Id, Node};

impl Term {
    /// The n of `λs.λz.sⁿ z`.
    pub fn as_numeral(&self) -> Option<u64> {
        let (mut body, mut n) = (self.under_two_binders()?, 0);
        loop {
            match self.node(body) {
                Node::Bound(0) => return Some(n),
                Node::App(s, rest) if matches!(self.node(s), Node::Bound(1)) => {
                    (body, n) = (rest, n + 1)
                }
                _ => return None,
            }
        }
    }

    /// True for `λt.λf.t`, and false for `λt.λf.f`.
    pub fn as_boolean(&self) -> Option<bool> {
        match self.node(self.under_two_binders()?) {
            Node::Bound(index) => Some(index == 1),
            _ => None,
        }
    }

    fn under_two_binders(&self) -> Option<Id> {
        let body = |id| if let Node::Abs(_, body) = self.node(id) { Some(body) } else { None };
        body(body(self.root)?)
    }
}
