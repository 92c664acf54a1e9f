//! Values, and the machine that applies the rules of the textbook's languages.
//!
//! This crate holds no rule. Each chapter's crate is a [`Stage`]: it proves the [`Goal`]s of its
//! own constructs and passes the rest down. A rule proves its premises through the [`Machine`],
//! which starts again from the top stage, so the rules of chapter 1 serve every later chapter.

mod env;
mod explain;
mod list;
mod machine;
mod memory;
mod rules;
mod run;
mod stuck;
mod thunk;
mod value;

pub use env::Env;
pub use explain::{EXPLAINED_STEPS, Explanation, View, explain, explain_from};
pub use list::List;
pub use machine::{Goal, Machine, Outcome, Stage, Step};
pub use memory::{Content, Location, Memory, Root};
pub use rules::Rule;
pub use run::{Event, Observer, Premise, run};
pub use stuck::{Cause, Stop};
pub use thunk::Thunk;
pub use value::{Closure, Record, Sort, Value};
