//! What every language stands on: source text, diagnostics and limits.

mod count;
pub mod derivation;
mod diagnostic;
mod encoding;
mod integer;
mod limits;
mod scan;
mod source;
mod steps;
mod text;
mod trace;
pub mod word;

pub use count::{counted, grouped};
pub use diagnostic::{Category, Diagnostic, Label, Located};
pub use encoding::{Undecodable, decode};
pub use integer::Integer;
pub use limits::{Limit, Limits, Meter, grow};
pub use scan::{comment_length, is_deceptive, stray_character, unclosed_comment};
pub use source::{Position, Source, Span};
pub use steps::{count_steps, record_steps};
pub use text::{abbreviate, brief, join, nearest, printable};
pub use trace::{State, Trace};

/// An interned name: copied and compared as one pointer, ordered as its text.
pub type Name = ustr::Ustr;
