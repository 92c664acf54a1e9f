//! From tokens to a tree, by precedence climbing.
//!
//! One grammar covers the constructs of all the languages. [`parse`] then refuses those that the
//! chosen language does not have, and says which one has them.

mod binders;
mod cursor;
mod foreign;
mod operators;

use plkit_base::{Diagnostic, Limits, Source};

use crate::{Expr, Language};
use cursor::Parser;

type Parsed<T> = Result<T, Box<Diagnostic>>;

/// Parses a whole program of the language.
pub fn parse(source: &Source, language: Language) -> Result<Expr, Diagnostic> {
    Limits::admit(source)?;
    parse_as(source, language).map_err(|error| foreign::blame_language(source, language, *error))
}

fn parse_as(source: &Source, language: Language) -> Parsed<Expr> {
    let program = Parser::new(source, language)?.program()?;
    match foreign::first_foreign(&program, language) {
        Some(error) => Err(error.into()),
        None => Ok(program),
    }
}
