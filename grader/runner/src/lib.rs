//! Compiles submissions and puts calls to them, under limits.
//!
//! A [`Runner`] knows one submission language and no assignment.

mod runner;

pub use runner::{Limits, Prepared, Rejection, Runner, Submission, ToolchainMissing};
