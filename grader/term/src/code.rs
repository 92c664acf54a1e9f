//! Function arguments as data, which a driver turns into a closure and a report into source.
//!
//! A function is a `Table` of rows with a default, or a `Formula` over its integer arguments.

use crate::{Term, Type};

/// The operators that compare, and so give a function's boolean result.
pub const COMPARISONS: [&str; 6] = ["=", "<>", "<=", ">=", "<", ">"];

/// The function that gives the result of the first row whose key equals its arguments.
pub fn table(rows: Vec<(Term, Term)>, otherwise: Term) -> Term {
    let rows = rows.into_iter().map(|(key, result)| Term::Tuple(vec![key, result]));
    Term::ctor("Table", [Term::List(rows.collect()), otherwise])
}

/// The type of a table's keys: the one parameter, or the tuple of several.
pub fn key_type(parameters: &[Type]) -> Type {
    match parameters {
        [only] => only.clone(),
        several => Type::Tuple(several.to_vec()),
    }
}

/// The function that computes this expression.
pub fn formula(expression: Term) -> Term {
    Term::ctor("Formula", [expression])
}

/// A constant of a formula.
pub fn number(value: i64) -> Term {
    Term::ctor("Number", [Term::Int(value)])
}

/// The integer at this index of [`Interface::integer_places`](crate::Interface::integer_places).
pub fn argument(place: usize) -> Term {
    Term::ctor("Argument", [Term::Int(place as i64)])
}

/// `+`, `-`, `*`, `/`, `mod` or a comparison. A divisor must be a number other than 0.
pub fn operation(operator: &str, left: Term, right: Term) -> Term {
    Term::ctor("Operation", [Term::Str(operator.to_owned()), left, right])
}

/// A function's code, or a part of it, taken apart.
#[derive(Clone, Copy, Debug)]
pub enum Code<'a> {
    /// The rows, each a pair, and the default.
    Table(&'a [Term], &'a Term),
    /// A formula's expression.
    Formula(&'a Term),
    /// A constant.
    Number(i64),
    /// The index of an integer argument.
    Argument(usize),
    /// An operator and its operands.
    Operation(&'a str, &'a Term, &'a Term),
}

impl Code<'_> {
    /// Takes apart what the functions of this module have made.
    pub fn of(term: &Term) -> Option<Code<'_>> {
        let Term::Ctor(name, parts) = term else { return None };
        Some(match (name.as_str(), &parts[..]) {
            ("Table", [Term::List(rows), otherwise]) => Code::Table(rows, otherwise),
            ("Formula", [expression]) => Code::Formula(expression),
            ("Number", [Term::Int(value)]) => Code::Number(*value),
            ("Argument", [Term::Int(place)]) => Code::Argument(*place as usize),
            ("Operation", [Term::Str(operator), left, right]) => {
                Code::Operation(operator, left, right)
            }
            _ => return None,
        })
    }
}

/// The same function, but it raises as soon as a number in it passes 2^30.
///
/// The reference gets this one, so no test depends on how a language's integers overflow.
pub fn bounded(code: &Term) -> Term {
    let within = |expression| Term::ctor("Bounded", [expression]);
    match Code::of(code) {
        Some(Code::Formula(expression)) => formula(bounded(expression)),
        Some(Code::Operation(operator, left, right)) => {
            within(operation(operator, bounded(left), bounded(right)))
        }
        Some(Code::Argument(_)) => within(code.clone()),
        _ => code.clone(),
    }
}
