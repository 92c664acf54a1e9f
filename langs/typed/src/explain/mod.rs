//! Showing why a program has its type: the equations and their solving, or a derivation.

mod derivation;
mod record;
mod tables;
mod worksheet;

pub use derivation::{Derived, derive};
pub use worksheet::Worksheet;
