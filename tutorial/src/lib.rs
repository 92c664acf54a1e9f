//! The lessons, their exercises, and what a learner has done.

mod course;
mod job;
mod judge;
mod likeness;
mod markdown;
mod progress;
mod read;

pub use course::{Block, Exercise, Form, Lesson, exercise, lessons, next_exercise};
pub use job::{Command, Format, Job, Reply, Toolkit};
pub use judge::Verdict;
pub use markdown::{Markdown, html};
pub use progress::Progress;
