//! State, in the book's two ways (chapter 6): explicit references, and mutable variables.
//!
//! Judgements are now `ρ, σ ⊢ E ⇒ v, σ'`. The machine carries σ from each premise to the next, so
//! the rules of the earlier chapters need no change.

mod references;
mod variables;

pub use references::{Ref, e_deref, e_ref, e_setref};
pub use variables::{Mut, cell_of};
