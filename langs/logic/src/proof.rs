//! Natural-deduction proofs. A step holds only its conclusion: the rules say what is assumed there.

use crate::formula::{Form, Formula, Formulas};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    Assumption,
    TrueIntroduction,
    FalseElimination,
    AndIntroduction,
    AndElimination,
    OrIntroduction,
    OrElimination,
    ImpliesIntroduction,
    ImpliesElimination,
    NotIntroduction,
    NotElimination,
    DoubleNegation,
}

impl Rule {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Rule::Assumption => "assumption",
            Rule::TrueIntroduction => "T-intro",
            Rule::FalseElimination => "F-elim",
            Rule::AndIntroduction => "and-intro",
            Rule::AndElimination => "and-elim",
            Rule::OrIntroduction => "or-intro",
            Rule::OrElimination => "or-elim",
            Rule::ImpliesIntroduction => "imply-intro",
            Rule::ImpliesElimination => "imply-elim",
            Rule::NotIntroduction => "not-intro",
            Rule::NotElimination => "not-elim",
            Rule::DoubleNegation => "not-not",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) rule: Rule,
    pub(crate) conclusion: Formula,
    /// Indices of earlier steps.
    pub(crate) premises: Vec<usize>,
}

/// A tree of steps, stored flat.
#[derive(Clone, Debug)]
pub(crate) struct Proof {
    pub(crate) formulas: Formulas,
    pub(crate) steps: Vec<Step>,
    pub(crate) root: usize,
}

impl Proof {
    /// What a step's premise at this index may assume besides what the step does.
    pub(crate) fn discharged(&self, step: &Step, premise: usize) -> Option<Formula> {
        let form = |formula| self.formulas.form(formula);
        match (step.rule, form(step.conclusion)) {
            (Rule::ImpliesIntroduction, Form::Implies(f, _))
            | (Rule::NotIntroduction, Form::Not(f)) => Some(f),
            (Rule::OrElimination, _) => {
                match (form(self.steps[step.premises[0]].conclusion), premise) {
                    (Form::Or(f, _), 1) | (Form::Or(_, f), 2) => Some(f),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}
