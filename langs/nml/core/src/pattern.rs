//! Patterns.

use std::rc::Rc;

use plkit_base::grow;

use crate::{Constructor, Exception, Expr, Var};

/// `pattern ... pattern => body`
#[derive(Debug)]
pub struct Rule {
    /// One pattern for each subject.
    pub patterns: Vec<Pattern>,
    /// The body.
    pub body: Expr,
}

/// A pattern. A constructor or exception without an argument has `Any` for one.
#[derive(Debug)]
pub enum Pattern {
    /// `_`, and `()`.
    Any,
    /// `x as p`. A plain variable has `Any`.
    Bind(Var, Box<Pattern>),
    /// An integer or a character.
    Int(i64),
    /// A string.
    Str(Rc<[u8]>),
    /// Some or all fields of a record, each with its index in the order of labels.
    Record(Vec<(u32, Pattern)>),
    /// A constructor, and so `true`, `false`, `[]` and `::`.
    Constructor(Constructor, Box<Pattern>),
    /// An exception.
    Exception(Exception, Box<Pattern>),
    /// `ref p`.
    Ref(Box<Pattern>),
    /// An array of exactly this length.
    Array(Vec<Pattern>),
    /// `p | q`. Both sides bind the same [`Var`]s.
    Or(Box<Pattern>, Box<Pattern>),
}

/// The pattern of a long list is as deep as it is long.
impl Drop for Pattern {
    fn drop(&mut self) {
        match self {
            Pattern::Any | Pattern::Int(_) | Pattern::Str(_) => {}
            Pattern::Record(fields) => grow(|| fields.clear()),
            Pattern::Array(elements) => grow(|| elements.clear()),
            Pattern::Or(left, right) => grow(|| (**left, **right) = (Pattern::Any, Pattern::Any)),
            Pattern::Bind(_, inner)
            | Pattern::Constructor(_, inner)
            | Pattern::Exception(_, inner)
            | Pattern::Ref(inner) => {
                grow(|| **inner = Pattern::Any);
            }
        }
    }
}
