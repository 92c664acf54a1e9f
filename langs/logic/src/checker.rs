//! Checks a proof, rule by rule. It knows nothing of how proofs are found.

use plkit_base::grow;

use crate::formula::Form::{And, False, Implies, Not, Or, True};
use crate::formula::{Formula, Sequent};
use crate::proof::{Proof, Rule};

/// Whether the proof derives the sequent.
pub(crate) fn accepts(proof: &Proof, sequent: &Sequent) -> bool {
    proof.formulas.all().starts_with(sequent.formulas.all())
        && proof.steps[proof.root].conclusion == sequent.conclusion
        && holds(proof, proof.root, &mut sequent.assumptions.clone())
}

/// Whether the step at `index` derives `assumed |- its conclusion`.
fn holds(proof: &Proof, index: usize, assumed: &mut Vec<Formula>) -> bool {
    let step = &proof.steps[index];
    let form = |formula| proof.formulas.form(formula);
    let premises: Vec<Formula> =
        step.premises.iter().map(|&premise| proof.steps[premise].conclusion).collect();
    let goal = step.conclusion;
    let follows = match (step.rule, &premises[..]) {
        (Rule::Assumption, []) => assumed.contains(&goal),
        (Rule::TrueIntroduction, []) => form(goal) == True,
        (Rule::FalseElimination, &[f]) => form(f) == False,
        (Rule::AndIntroduction, &[f, g]) => form(goal) == And(f, g),
        (Rule::AndElimination, &[both]) => {
            matches!(form(both), And(f, g) if goal == f || goal == g)
        }
        (Rule::OrIntroduction, &[one]) => matches!(form(goal), Or(f, g) if one == f || one == g),
        (Rule::OrElimination, &[either, f, g]) => {
            matches!(form(either), Or(..)) && f == goal && g == goal
        }
        (Rule::ImpliesIntroduction, &[g]) => {
            matches!(form(goal), Implies(_, wanted) if wanted == g)
        }
        (Rule::ImpliesElimination, &[implication, f]) => form(implication) == Implies(f, goal),
        (Rule::NotIntroduction, &[absurdity]) => {
            matches!(form(goal), Not(_)) && form(absurdity) == False
        }
        (Rule::NotElimination, &[f, denial]) => form(denial) == Not(f) && form(goal) == False,
        (Rule::DoubleNegation, &[twice]) => {
            matches!(form(twice), Not(once) if form(once) == Not(goal))
        }
        _ => false,
    };
    follows
        && step.premises.iter().enumerate().all(|(place, &premise)| {
            let before = assumed.len();
            assumed.extend(proof.discharged(step, place));
            let is_sound = premise < index && grow(|| holds(proof, premise, assumed));
            assumed.truncate(before);
            is_sound
        })
}
