//! Results as JSON, pages, JUnit and Gradescope's file, and the folder that holds them.
//!
//! Students' names and output pass through here, and must stay text in every format.

mod folder;
pub mod gradescope;
mod junit;
mod pages;
mod results;
mod summary;
mod templates;
mod wording;

pub use folder::Folder;
pub use results::{Late, Record, Results};
pub use summary::{Gathering, gatherings};
pub use wording::verdict;
