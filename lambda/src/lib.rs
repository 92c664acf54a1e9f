//! The lambda calculus (book, chapter 9).
//!
//! The [`Stepper`] contracts one redex at a time, as the book does. When only the normal form is
//! wanted, [`normalise`] finds the same one far sooner.

mod church;
mod normalise;
mod parser;
mod printer;
mod stepper;
mod substitute;
mod term;
mod translate;

pub use normalise::{normalise, normalise_within};
pub use parser::{Phrase, parse, parse_phrase};
pub use printer::{Marked, Naming};
pub use stepper::{Stepper, Strategy};
pub use term::{Builder, Id, Term};
pub use translate::translate;

use plkit_base::{Diagnostic, Limit};

/// The message for a limit that a reduction reached.
pub fn gave_up(limit: Limit) -> Diagnostic {
    match limit {
        Limit::Steps(_) => limit
            .diagnostic()
            .help("the term may have no normal form under this strategy; if it only needs longer, raise `--max-steps`"),
        _ => limit.diagnostic(),
    }
}
