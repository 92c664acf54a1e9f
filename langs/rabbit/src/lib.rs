//! Rabbit: check an analysis, translate it to nML, and run it.
//!
//! An [`Analyser`] takes source through the parser (`syntax`), `check`, which leaves the choice of
//! types to `infer`, and `translate`; the result runs on nML's machine, after the `library`.

mod analyser;
mod check;
mod engine;
#[cfg(feature = "fuzzing")]
pub mod fuzzing;
mod infer;
mod marks;
mod results;
mod translate;
mod typed;
mod types;

use plkit_base::{Category, Diagnostic, Span};

pub use analyser::{Analyser, Inputs, Rejection};
pub use engine::STEPS;
pub use results::{Diagram, Finding, Iteration, Round, Run};

type Checked<T> = Result<T, Box<Diagnostic>>;

fn rejection(span: Span, message: impl Into<String>, help: &str) -> Box<Diagnostic> {
    Diagnostic::new(Category::Type, message).label(span, "").help(help).into()
}
