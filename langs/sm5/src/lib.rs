//! SM5, the stack machine of Kwangkeun Yi's lecture notes, and the translations to it.
//!
//! `machine` has a rule for each instruction, and `collector` says what is reachable when memory
//! is full. The notes' integer stack machine is the part with `push`, `pop`, `add` and `rev`.

mod code;
mod collector;
mod machine;
mod parser;
mod show;
mod state;
mod translate;

pub use code::{Command, Constant, Instruction};
pub use collector::Edge;
pub use machine::{Halt, Machine};
pub use parser::parse;
pub use translate::{from_int, from_k};

#[cfg(test)]
mod tests;
