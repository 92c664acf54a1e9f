//! The program under analysis, as the nML text of `structure Program`.
//!
//! Labels are the integers from 1 on, and a node names its parts by their labels. The types do not
//! depend on the program: they are in `chapter.n` for Proc, Fun and mutable variables, and in
//! `flow.n` and `tree.n` for K--. Each binding gets a variable of its own, so a second `x` is `x#2`.
//!
//! For K--, [`Flow`] is a graph of assignments and assumptions whose paths cover every run, and
//! [`Flow::trace`] tells what a real run held in memory at its labels.

mod calls;
mod chapter;
mod flow;
mod graph;
mod names;
mod text;
mod trace;
mod tree;

use plkit_base::{Source, Span};

pub use chapter::of_chapter;
pub use flow::Flow;
pub use trace::{Observation, Scalar, Side};

/// A program with its labels.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Labelled {
    /// The declaration of `structure Program`.
    pub structure: Source,
    /// What each label stands for: label `n` is at position `n - 1`.
    pub points: Vec<Point>,
}

/// What a label stands for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Point {
    /// The construct that it comes from.
    pub span: Span,
    /// Its node, in nML.
    pub node: String,
}
