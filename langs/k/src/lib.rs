//! K--, K- and K: the imperative languages of Kwangkeun Yi's lecture notes.
//!
//! The rules of K-- are in `minus_minus`, what K- adds is in `minus`, and what K adds is in
//! `types`. The rest is the syntax, the machine that applies the rules, and two ways to watch it.

pub mod ast;
mod derivation;
mod env;
mod lexer;
mod machine;
mod memory;
mod minus;
mod minus_minus;
mod ocaml;
mod parser;
mod printer;
mod steps;
mod stuck;
mod types;
mod value;

pub use ast::{Expr, Kind, Operator, Procedure, Program, Stage};
pub use derivation::{Explanation, explain, explain_from};
pub use env::{Closure, Entry, Env};
pub use machine::{Goal, Machine, Outcome, Rules, Step, run};
pub use memory::Memory;
pub use minus_minus::operate;
pub use ocaml::{Argument, constructor, to_ocaml};
pub use parser::parse;
pub use steps::run_by_steps;
pub use types::type_of;
pub use value::{Address, Record, Value};

/// The steps that a watched run may take if the limits name none: an endless loop is shown too.
const WATCHED_STEPS: u64 = 10_000_000;
