//! Pieces of nML in a file of another language, as Rabbit has them between slashes.
//!
//! A piece is given as a range of [`Source::text`], and the spans in its tree are the file's.

use std::ops::Range;

use plkit_base::{Diagnostic, Source};

pub use crate::lexer::closing_slash;
use crate::lexer::{Kind, tokens};
use crate::parser::{Cursor, Parsed, Parser};
use crate::{Expr, LongName, Pattern, Ty};

/// Parses a piece as an expression.
pub fn expression(source: &Source, range: Range<usize>) -> Result<Expr, Diagnostic> {
    whole(source, range, |parser| parser.expression())
}

/// Parses a piece as a pattern.
pub fn pattern(source: &Source, range: Range<usize>) -> Result<Pattern, Diagnostic> {
    whole(source, range, |parser| parser.pattern())
}

/// Parses a piece as a type.
pub fn ty(source: &Source, range: Range<usize>) -> Result<Ty, Diagnostic> {
    whole(source, range, |parser| parser.ty())
}

/// Parses a piece as the name of a structure.
pub fn structure(source: &Source, range: Range<usize>) -> Result<LongName, Diagnostic> {
    whole(source, range, |parser| match parser.kind() {
        Kind::Upper => Ok(parser.take_long()),
        _ => Err(parser.expected("the name of a structure")),
    })
}

fn whole<T>(
    source: &Source,
    range: Range<usize>,
    parse: fn(&mut Parser) -> Parsed<T>,
) -> Result<T, Diagnostic> {
    let mut parser = Parser::new(source, tokens(source, range).map_err(|error| error.diagnostic)?);
    let tree = parse(&mut parser).map_err(|error| *error)?;
    if parser.ran_out() { Ok(tree) } else { Err(*parser.expected("the closing `/`")) }
}
