//! The lessons, their exercises, and what a learner has done.

mod job;

pub use job::{Command, Format, Job, Reply, Toolkit};
