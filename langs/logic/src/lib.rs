//! Propositional logic, the first formal system of Kwangkeun Yi's lecture notes.
//!
//! A [`Sequent`] is evaluated by truth tables (`meaning`). If it is valid, the `prover` finds a
//! natural-deduction `proof`, which the `checker` must accept before it is shown.

mod checker;
mod explain;
mod formula;
mod meaning;
mod parser;
mod proof;
mod prover;

pub use explain::{Explanation, explain};
pub use formula::Sequent;
pub use meaning::{Verdict, decide};
pub use parser::parse;

#[cfg(test)]
mod tests;
