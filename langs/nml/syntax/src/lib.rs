//! The lexer and parser of nML, after chapter 2 of its definition.

pub mod cursor;
mod declaration;
mod expression;
pub mod fragment;
mod habits;
mod lexer;
mod module;
mod parser;
mod parts;
mod pattern;
pub mod scanner;
mod tree;
mod types;

use plkit_base::{Diagnostic, Limits, Source};

use parser::{Cursor, Parser};
pub use tree::*;

/// Parses a file.
pub fn parse(source: &Source) -> Result<Program, Diagnostic> {
    read(source, false).map_err(|error| error.diagnostic)
}

/// Parses what was typed at a prompt, where a bare expression binds `it`.
pub fn parse_phrase(source: &Source) -> Result<Program, PhraseError> {
    read(source, true)
}

/// Why a text is not a phrase.
#[derive(Debug)]
pub struct PhraseError {
    /// What is wrong.
    pub diagnostic: Diagnostic,
    /// Whether the text merely ended too soon, so that another line may complete it.
    pub is_incomplete: bool,
}

fn read(source: &Source, is_phrase: bool) -> Result<Program, PhraseError> {
    Limits::admit(source).map_err(|diagnostic| PhraseError { diagnostic, is_incomplete: false })?;
    let mut parser = Parser::new(source, lexer::tokens(source, 0..source.text().len())?);
    match parser.top_level(is_phrase) {
        Ok(declarations) => Ok(Program { declarations, is_phrase }),
        Err(error) => Err(PhraseError { diagnostic: *error, is_incomplete: parser.ran_out() }),
    }
}
