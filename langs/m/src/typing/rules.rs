//! The typing rules, as data that all three algorithms read.

use super::{Head, Restriction};
use crate::{Form, Operator, Test};

/// A type as a rule writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// One of the rule's own unknowns, numbered from 0 to 3.
    Unknown(usize),
    /// A constructor and its parts.
    Built(Head, &'static [Pattern]),
}

const A: Pattern = Pattern::Unknown(0);
const B: Pattern = Pattern::Unknown(1);
const C: Pattern = Pattern::Unknown(2);
const INT: Pattern = Pattern::Built(Head::Int, &[]);
const BOOL: Pattern = Pattern::Built(Head::Bool, &[]);
const STRING: Pattern = Pattern::Built(Head::Str, &[]);
const A_LOC: Pattern = Pattern::Built(Head::Location, &[A]);
const A_AND_B: Pattern = Pattern::Built(Head::Pair, &[A, B]);
pub(super) const A_TO_B: Pattern = Pattern::Built(Head::Arrow, &[A, B]);

/// If each part has the type of its premise, the construct has the type of the conclusion.
///
/// A parameter has the first unknown as its type, and a recursive function goes from the first to
/// the second. The conclusion for a name is an instance of its scheme.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// The type of each part. Spare ones are ignored.
    pub premises: [Pattern; 3],
    /// The type of the whole.
    pub conclusion: Pattern,
    /// What the first unknown may stand for.
    pub restriction: Option<Restriction>,
}

impl Rule {
    /// The rule for a construct.
    pub fn of(form: Form) -> Rule {
        let (given, conclusion): (&[Pattern], _) = match form {
            Form::Int(_) | Form::Read => (&[], INT),
            Form::Bool(_) => (&[], BOOL),
            Form::Str(_) => (&[], STRING),
            Form::Var(_) => (&[], A),
            Form::Location(_) => (&[], A_LOC),
            Form::Fn(_) | Form::Recursive(..) => (&[B], A_TO_B),
            Form::Apply => (&[A_TO_B, A], B),
            Form::Val(_) | Form::Seq => (&[A, B], B),
            Form::Rec(..) => (&[B, C], C),
            Form::If(Test::True) => (&[BOOL, A, A], A),
            Form::If(_) => (&[INT, A, A], A),
            Form::Binary(Operator::Add | Operator::Sub) => (&[INT, INT], INT),
            Form::Binary(Operator::And | Operator::Or) => (&[BOOL, BOOL], BOOL),
            Form::Binary(Operator::Equal) => (&[A, A], BOOL),
            Form::Write => (&[A], A),
            Form::Pair => (&[A, B], A_AND_B),
            Form::First => (&[A_AND_B], A),
            Form::Second => (&[A_AND_B], B),
            Form::Malloc => (&[A], A_LOC),
            Form::Bang => (&[A_LOC], A),
            Form::Assign => (&[A_LOC, A], A),
        };
        let restriction = match form {
            Form::Binary(Operator::Equal) => Some(Restriction::Eq),
            Form::Write => Some(Restriction::Write),
            _ => None,
        };
        let premises = std::array::from_fn(|part| given.get(part).copied().unwrap_or(A));
        Rule { premises, conclusion, restriction }
    }

    /// The rule for a construct, in words.
    pub fn statement(form: Form) -> &'static str {
        match form {
            Form::Int(_) | Form::Bool(_) | Form::Str(_) => {
                "a constant is an int, a bool or a string"
            }
            Form::Read => "`read` : int",
            Form::Var(_) => {
                "a name has the type, or an instance of the scheme, that it was bound with"
            }
            Form::Fn(_) | Form::Recursive(..) => "`fn x => E` : T1 -> T2 if E : T2 with x : T1",
            Form::Apply => "`E1 E2` : T2 if E1 : T1 -> T2 and E2 : T1",
            Form::Val(_) => "`let val x = E1 in E2 end` : T2 if E1 : T1, and E2 : T2 with x : T1",
            Form::Rec(..) => {
                "in `rec f = fn x => E`, f : T1 -> T2 if E : T2 with x : T1 and that f"
            }
            Form::If(Test::True) => "`if E then E1 else E2` : T if E : bool, E1 : T and E2 : T",
            Form::If(_) => "`ifzero` and `ifp` test an int, and their branches have one type",
            Form::Binary(Operator::Add | Operator::Sub) => {
                "`+` and `-` take two ints and give an int"
            }
            Form::Binary(Operator::And | Operator::Or) => {
                "`and` and `or` take two bools and give a bool"
            }
            Form::Binary(Operator::Equal) => {
                "`E1 = E2` : bool if both have one type: int, bool, string or a location"
            }
            Form::Write => "`write E` : T if E : T, which is int, bool or string",
            Form::Pair => "`(E1, E2)` : T1 * T2 if E1 : T1 and E2 : T2",
            Form::First | Form::Second => "`E.1` : T1 and `E.2` : T2 if E : T1 * T2",
            Form::Malloc | Form::Location(_) => "`malloc E` : T loc if E : T",
            Form::Bang => "`!E` : T if E : T loc",
            Form::Assign => "`E1 := E2` : T if E1 : T loc and E2 : T",
            Form::Seq => "`E1; E2` : T if E1 has any type and E2 : T",
        }
    }
}
