//! Showing why a program has its type: the equations and their solving, or a derivation.

mod derivation;
mod record;
mod tables;
mod worksheet;

use plkit_base::{Source, abbreviate};
use plkit_syntax::Expr;

pub use derivation::{Derived, derive};
pub use worksheet::Worksheet;

/// The start of an expression as it is written, on one line. Printing the tree instead would take
/// as long as its leftmost path is deep.
fn excerpt(source: &Source, expr: &Expr) -> String {
    abbreviate(source.slice(expr.span), 400).split_whitespace().collect::<Vec<_>>().join(" ")
}
