//! M, the higher-order language of Kwangkeun Yi's lecture notes: pairs, references, inferred types.
//!
//! | subject | module |
//! | --- | --- |
//! | syntax | `tree`, `lexer`, `parser`, `printer` |
//! | the homeworks' OCaml constructors | `constructors` |
//! | eager and lazy evaluation, and its derivations | [`eval`] |
//! | small steps by evaluation contexts | `steps`, `substitute` |
//! | simple and polymorphic types: equations, M and W | [`typing`] |

mod constructors;
pub mod eval;
mod lexer;
mod parser;
mod printer;
mod steps;
mod stuck;
mod substitute;
mod tree;
pub mod typing;

pub use constructors::{Argument, constructor, to_ocaml};
pub use parser::parse;
pub use steps::reduce;
pub use tree::{Expr, Form, Operator, Test};

/// When an argument, or the right side of a `val`, is evaluated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Once, before its name is bound.
    #[default]
    Eager,
    /// At each use of its name.
    Lazy,
}
