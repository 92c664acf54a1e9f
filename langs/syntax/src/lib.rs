//! One tree, parser and printer for the textbook's languages.
//!
//! Each [`Language`] names the constructs, or [`Form`]s, that it has. [`parse`] gives an [`Expr`],
//! whose `Display` is concrete syntax that parses back to the same tree.

mod constructors;
mod form;
mod hints;
mod language;
mod lexer;
mod parser;
mod printer;
mod tree;

pub use constructors::{Part, to_ocaml};
pub use form::Form;
pub use hints::{explain_unbound, suggest_list_brackets};
pub use language::Language;
pub use lexer::is_name;
pub use parser::parse;
pub use tree::{Annotation, Definition, Expr, Function, Kind};
