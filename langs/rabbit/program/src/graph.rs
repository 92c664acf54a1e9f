//! A control-flow graph under construction, and the moments of a run that its labels stand for.

use std::collections::HashMap;

use plkit_base::{Name, Span};
use plkit_k::Expr;

use crate::{Point, Side};

#[derive(Default)]
pub(crate) struct Graph {
    pub(crate) points: Vec<Point>,
    /// The successors of each label.
    pub(crate) next: Vec<Vec<usize>>,
    /// The labels that lead to the next node.
    pub(crate) frontier: Vec<usize>,
    /// The variables and procedures that are bound, each with the position of the one before it.
    pub(crate) bindings: Vec<(Option<Name>, Option<usize>)>,
    /// The latest of the bindings in scope.
    pub(crate) innermost: Option<usize>,
    pub(crate) marks: HashMap<*const Expr, Vec<Mark>>,
}

/// At this moment of an expression's evaluation, the memory is a state of this label.
pub(crate) struct Mark {
    pub(crate) moment: Moment,
    pub(crate) label: usize,
    pub(crate) side: Side,
    /// The latest of the bindings in scope.
    pub(crate) innermost: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Moment {
    Start,
    /// The start of each round of a `while`.
    Round,
    End,
    /// The end, if it has this value.
    EndWith(bool),
}

impl Graph {
    /// Adds a node after the frontier, and returns its label.
    pub(crate) fn add(&mut self, node: impl Into<String>, span: Span) -> usize {
        self.points.push(Point { span, node: node.into() });
        self.next.push(Vec::new());
        let label = self.points.len();
        self.jump(label);
        self.frontier.push(label);
        label
    }

    /// Leads the frontier to a label, which leaves it empty.
    pub(crate) fn jump(&mut self, label: usize) {
        self.frontier.drain(..).for_each(|from| self.next[from - 1].push(label));
    }

    pub(crate) fn mark(&mut self, expr: &Expr, moment: Moment, label: usize, sides: &[Side]) {
        let mark = |&side| Mark { moment, label, side, innermost: self.innermost };
        self.marks.entry(expr).or_default().extend(sides.iter().map(mark));
    }

    /// Follows the interpreter's environment as it binds a variable, or else a procedure.
    pub(crate) fn bind(&mut self, variable: Option<Name>) {
        self.bindings.push((variable, self.innermost));
        self.innermost = Some(self.bindings.len() - 1);
    }

    pub(crate) fn unbind(&mut self) {
        self.innermost = self.innermost.and_then(|latest| self.bindings[latest].1);
    }
}
