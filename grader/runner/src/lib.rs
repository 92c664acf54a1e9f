//! Compiles submissions and puts calls to them, under limits.
//!
//! A [`Runner`] knows one submission language and no assignment. The modules outside `ocaml`
//! serve any language that compiles to a program: `process` confines it, `wire` is what it
//! speaks, and `session` holds the conversation.

pub mod ocaml;
mod process;
mod runner;
mod session;
mod toolchains;
mod wire;

pub use ocaml::Ocaml;
pub use runner::{Limits, Prepared, Rejection, Runner, Submission, ToolchainMissing};
pub use toolchains::{Language, Toolchains};
