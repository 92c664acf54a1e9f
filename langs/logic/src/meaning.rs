//! The truth of a formula, from the truth of its parts, and validity by truth tables.

use std::fmt;

use plkit_base::{Category, Diagnostic, Limits, Meter, Name};

use crate::formula::{Form, Formulas, Sequent};

/// A table of more atoms would take too long.
const MOST_ATOMS: usize = 24;
/// The rows of a table that fit in a machine word differ in so many atoms.
const AT_ONCE: usize = 6;

/// A truth value for each atom, in alphabetical order.
pub(crate) type Assignment = [(Name, bool)];

/// What a sequent comes to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The value of a formula without atoms.
    Truth(bool),
    /// The conclusion is true wherever the assumptions are.
    Valid,
    /// The first assignment under which it is not.
    Invalid(Vec<(Name, bool)>),
}

/// The value of every formula, in 64 rows of a truth table at once: a bit for each row.
fn values(formulas: &Formulas, atom: impl Fn(Name) -> u64) -> Vec<u64> {
    let mut value: Vec<u64> = Vec::with_capacity(formulas.all().len());
    for form in formulas.all() {
        value.push(match *form {
            Form::True => !0,
            Form::False => 0,
            Form::Atom(name) => atom(name),
            Form::Not(f) => !value[f.0],
            Form::And(f, g) => value[f.0] & value[g.0],
            Form::Or(f, g) => value[f.0] | value[g.0],
            Form::Implies(f, g) => !value[f.0] | value[g.0],
        });
    }
    value
}

/// The truth of every formula under one assignment.
pub(crate) fn truths(formulas: &Formulas, assignment: &Assignment) -> Vec<bool> {
    let atom = |name| u64::from(assignment.contains(&(name, true)));
    values(formulas, atom).into_iter().map(|value| value & 1 == 1).collect()
}

/// Goes through the truth table, with the first atom varying slowest and `false` first.
pub fn decide(sequent: &Sequent, limits: Limits) -> Result<Verdict, Diagnostic> {
    let atoms = sequent.atoms();
    if atoms.len() > MOST_ATOMS {
        let message =
            format!("there are {} atoms, and a truth table may have {MOST_ATOMS}", atoms.len());
        return Err(
            Diagnostic::new(Category::Limit, message).help("split the formula, or use fewer atoms")
        );
    }
    let is_set = |row: u64, name: Name| {
        row >> atoms.iter().rev().take_while(|&&atom| atom != name).count() & 1 == 1
    };
    let in_first_rows =
        |name| (0..64).filter(|&row| is_set(row, name)).map(|row| 1 << row).sum::<u64>();
    let patterns: Vec<(Name, u64)> =
        atoms.iter().rev().take(AT_ONCE).map(|&name| (name, in_first_rows(name))).collect();
    let mut meter = Meter::new(limits);
    for first in (0..1_u64 << atoms.len()).step_by(64) {
        meter.step().map_err(|limit| limit.diagnostic())?;
        let value = values(&sequent.formulas, |name| {
            match patterns.iter().find(|(atom, _)| *atom == name) {
                Some(&(_, pattern)) => pattern,
                None => {
                    if is_set(first, name) {
                        !0
                    } else {
                        0
                    }
                }
            }
        });
        let falsifying = sequent
            .assumptions
            .iter()
            .fold(!value[sequent.conclusion.0], |rows, f| rows & value[f.0]);
        if sequent.is_bare && atoms.is_empty() {
            return Ok(Verdict::Truth(falsifying == 0));
        }
        if falsifying != 0 {
            let row = first + u64::from(falsifying.trailing_zeros());
            return Ok(Verdict::Invalid(
                atoms.iter().map(|&name| (name, is_set(row, name))).collect(),
            ));
        }
    }
    Ok(Verdict::Valid)
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Verdict::Truth(truth) => write!(f, "{truth}"),
            Verdict::Valid => f.write_str("valid"),
            Verdict::Invalid(assignment) if assignment.is_empty() => f.write_str("invalid"),
            Verdict::Invalid(assignment) => {
                let each: Vec<_> =
                    assignment.iter().map(|(name, truth)| format!("{name} = {truth}")).collect();
                write!(f, "invalid\n{}", each.join(", "))
            }
        }
    }
}
