//! The values that pass between the grader and a submission.
//!
//! Subjects make and judge these values and know no submission language. Runners move them in
//! and out of one submission language and know no assignment. This crate is all that they share.

mod exchange;
mod interface;
mod term;

pub use exchange::{Call, Candidate, Crash, GraderFault, Literals, Reply};
pub use interface::{
    Constructor, Declaration, Definition, Expression, Function, Interface, InterfaceError, Shape,
    Type, Way,
};
pub use term::Term;
