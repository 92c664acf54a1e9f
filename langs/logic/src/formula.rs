//! Formulas and sequents, and how they are written.

use std::collections::HashMap;
use std::fmt;

use plkit_base::{Name, grow};

/// A formula among [`Formulas`]. Equal formulas are one, and its parts come before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Formula(pub(crate) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    True,
    False,
    Atom(Name),
    Not(Formula),
    And(Formula, Formula),
    Or(Formula, Formula),
    Implies(Formula, Formula),
}

/// The formulas in use. They are stored flat, so none is too deep to compare or drop.
#[derive(Clone, Debug, Default)]
pub(crate) struct Formulas {
    forms: Vec<Form>,
    known: HashMap<Form, Formula>,
}

impl Formulas {
    pub(crate) fn make(&mut self, form: Form) -> Formula {
        *self.known.entry(form).or_insert_with(|| {
            self.forms.push(form);
            Formula(self.forms.len() - 1)
        })
    }

    pub(crate) fn form(&self, formula: Formula) -> Form {
        self.forms[formula.0]
    }

    /// Every form, each after its parts.
    pub(crate) fn all(&self) -> &[Form] {
        &self.forms
    }

    pub(crate) fn show(&self, formula: Formula) -> impl fmt::Display {
        fmt::from_fn(move |f| self.write(f, formula, 0))
    }

    /// Writes a formula, in parentheses if it binds less tightly than `context`.
    fn write(&self, f: &mut fmt::Formatter<'_>, formula: Formula, context: u8) -> fmt::Result {
        let (left, word, right, level, contexts) = match self.form(formula) {
            Form::True => return f.write_str("T"),
            Form::False => return f.write_str("F"),
            Form::Atom(name) => return f.write_str(&name),
            Form::Not(inner) => {
                return f.write_str("not ").and_then(|()| grow(|| self.write(f, inner, 3)));
            }
            Form::And(left, right) => (left, " and ", right, 2, (2, 3)),
            Form::Or(left, right) => (left, " or ", right, 1, (1, 2)),
            Form::Implies(left, right) => (left, " -> ", right, 0, (1, 0)),
        };
        let (open, close) = if level < context { ("(", ")") } else { ("", "") };
        f.write_str(open)?;
        grow(|| self.write(f, left, contexts.0))?;
        f.write_str(word)?;
        grow(|| self.write(f, right, contexts.1))?;
        f.write_str(close)
    }
}

/// `f, ..., f |- f`. A formula alone is a sequent without assumptions.
#[derive(Clone, Debug)]
pub struct Sequent {
    pub(crate) formulas: Formulas,
    pub(crate) assumptions: Vec<Formula>,
    pub(crate) conclusion: Formula,
    /// Whether it was written without `|-`.
    pub(crate) is_bare: bool,
}

impl Sequent {
    /// Its atoms, in alphabetical order.
    pub(crate) fn atoms(&self) -> Vec<Name> {
        let atoms = self
            .formulas
            .all()
            .iter()
            .filter_map(|form| if let Form::Atom(name) = form { Some(*name) } else { None });
        let mut atoms: Vec<Name> = atoms.collect();
        atoms.sort();
        atoms
    }
}
