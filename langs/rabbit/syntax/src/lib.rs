//! The lexer and parser of Rabbit, after chapter 1 of its definition.

mod tree;

pub use tree::*;
