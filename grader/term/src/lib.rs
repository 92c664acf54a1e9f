//! The values that pass between the grader and a submission.
//!
//! Subjects make and judge these values and know no submission language. Runners move them in
//! and out of one submission language and know no assignment. This crate is all that they share.

pub mod code;
mod dialect;
mod exchange;
mod interface;
mod pasting;
mod term;

pub use dialect::Dialect;
pub use exchange::{Answers, Call, Candidate, Conditions, Crash, GraderFault, Literals, Reply};
pub use interface::{
    Body, Constructor, Declaration, Definition, Expression, Function, Guise, Interface,
    InterfaceError, Shape, Signature, Type, Way, Written, WrittenType,
};
pub use term::Term;
