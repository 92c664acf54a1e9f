//! The lexer and parser of Rabbit, after chapter 1 of its definition.

mod braces;
mod constraint;
mod declaration;
mod domain;
mod expression;
mod guard;
mod habits;
mod lexer;
mod lookahead;
mod module;
mod parser;
mod pattern;
#[cfg(test)]
mod tests;
mod tree;

use plkit_base::{Diagnostic, Limits, Source};
use plkit_nml_syntax::PhraseError;

use parser::{Parsed, Parser};
pub use tree::*;

/// Parses a file.
pub fn parse(source: &Source) -> Result<Program, Diagnostic> {
    read(source, |parser| parser.program()).map_err(|error| error.diagnostic)
}

/// Parses one expression.
pub fn parse_expression(source: &Source) -> Result<Expr, Diagnostic> {
    read(source, |parser| parser.expression()).map_err(|error| error.diagnostic)
}

/// Whether the text is an expression that merely ends too soon.
pub fn is_incomplete(source: &Source) -> bool {
    read(source, |parser| parser.expression()).is_err_and(|error| error.is_incomplete)
}

/// What can be typed at a prompt.
#[non_exhaustive]
pub enum Phrase {
    /// Analyses and signatures, as in a file.
    Program(Program),
    /// Declarations, as in the body of an analysis. There may be none.
    Declarations(Vec<Declaration>),
    /// One expression.
    Expression(Expr),
}

/// Parses what was typed at a prompt.
pub fn parse_phrase(source: &Source) -> Result<Phrase, PhraseError> {
    let phrase = read(source, |parser| parser.phrase());
    // `map` starts both a declaration and an expression.
    phrase.or_else(|error| match read(source, |parser| parser.expression()) {
        Ok(expression) => Ok(Phrase::Expression(expression)),
        Err(other) if other.is_incomplete && !error.is_incomplete => Err(other),
        _ => Err(error),
    })
}

fn read<T>(source: &Source, parse: fn(&mut Parser) -> Parsed<T>) -> Result<T, PhraseError> {
    Limits::admit(source).map_err(|diagnostic| PhraseError { diagnostic, is_incomplete: false })?;
    Parser::new(source, lexer::tokens(source)?).whole(parse)
}
