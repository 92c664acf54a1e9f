//! Simple and polymorphic types, and three algorithms that infer them.
//!
//! `rules` states each rule once, as data. `infer` reads them from the top down, for the equations
//! and for M, or from the bottom up, for W. The unifier is that of `plkit-typesys`.

mod error;
mod infer;
mod rules;
mod types;
mod worksheet;

use plkit_base::derivation::Table;
use plkit_base::{Diagnostic, Source};

use crate::Expr;
pub use error::{Cause, TypeError};
pub use infer::{Checker, Variation};
pub use rules::{Pattern, Rule};
pub use types::{Head, M, Restriction, Term, Types};

/// Which type system to use, and how to search for a type in it.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Whether `let` generalises.
    pub polymorphic: bool,
    /// It decides where an error is found, but never whether there is one.
    pub algorithm: Algorithm,
}

/// An order in which to meet the demands of the rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// Collect equations from the top down, and solve them afterwards.
    Equations,
    /// From the top down, solving each equation as it arises.
    M,
    /// From the bottom up.
    W,
}

/// Checks that a program has a type, however large.
pub fn check(program: &Expr, options: Options) -> Result<(), Box<Diagnostic>> {
    infer(program, options).map(drop)
}

/// The most general type of a program, on one line.
pub fn type_of(program: &Expr, options: Options) -> Result<String, Box<Diagnostic>> {
    let (mut types, ty) = infer(program, options)?;
    let term = types.term(ty).map_err(|limit| limit.diagnostic())?;
    Ok(types::Names::default().with_restrictions(&types, &term))
}

fn infer(
    program: &Expr,
    options: Options,
) -> Result<(Types, plkit_typesys::Type), Box<Diagnostic>> {
    let mut checker = Checker::new(options, ());
    match checker.program(program) {
        Ok(ty) => Ok((checker.types, ty)),
        Err(error) => Err(error.diagnostic(program, options).into()),
    }
}

/// The algorithm's work on the program in `source`, up to the type or the first error.
pub fn explain(source: &Source, program: &Expr, options: Options, is_whole: bool) -> Vec<Table> {
    let mut checker = Checker::new(options, ());
    checker.worksheet = Some(worksheet::Worksheet::new(source, is_whole));
    // A failure is the last row of the tables.
    drop(checker.program(program));
    checker.worksheet.map_or_else(Vec::new, |worksheet| worksheet.tables(options.algorithm))
}
