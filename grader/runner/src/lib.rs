//! Compiles submissions and puts calls to them, under limits.
//!
//! A [`Runner`] knows one submission language and no assignment. Those whose submissions are
//! processes share four modules: `process` confines one in the `sandbox`,
//! `wire` is what it speaks, `session` holds the conversation, and `served` starts it again after
//! a crash. Submissions in our own languages run on a thread (`threaded`), or in a child of this
//! program (`isolated`), which uses the first three too.

mod command;
#[cfg(feature = "fuzzing")]
pub mod fuzzing;
mod isolated;
mod nml;
pub mod ocaml;
mod process;
mod rabbit;
mod rules;
mod runner;
mod running;
mod rust;
mod sandbox;
mod served;
mod session;
mod solution;
mod starter;
mod stepped;
mod stopwatch;
mod stream;
mod threaded;
mod toolchains;
mod wire;

pub use command::AnyCommand;
pub use isolated::{Isolated, serve_isolated};
pub use nml::Nml;
pub use ocaml::Ocaml;
pub use rabbit::Rabbit;
pub use rules::{Breach, Rules};
pub use runner::{Limits, Prepared, Rejection, Runner, Submission, ToolchainMissing};
pub use running::end_all_processes;
pub use rust::Rust;
pub use sandbox::{Promise, Sandbox};
pub use solution::{Declared, DeclaredValue, Dependencies};
pub use starter::{starter, with_examples};
pub use stepped::answer_in_steps;
pub use toolchains::{Language, Toolchains};
