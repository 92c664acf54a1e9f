//! A proof, or an evaluation, as a derivation tree.

use plkit_base::derivation::{Derivation, Ground, Phrase, Step, StepId};
use plkit_base::{Diagnostic, Limit, Limits, brief};

use crate::formula::{Form, Formula, Formulas, Sequent};
use crate::meaning::{Assignment, Verdict, decide, truths};
use crate::proof::Proof;
use crate::{checker, prover};

/// How many judgements are shown by default, and at most.
const SHOWN: (usize, usize) = (80, 10_000);
/// The most characters of a formula in a judgement.
const LONGEST: usize = 2_000;
/// A proof whose shared steps, written out, come to more is too large to check.
const LARGEST_PROOF: u64 = 20_000_000;

/// Why a sequent has its verdict.
#[non_exhaustive]
pub struct Explanation {
    /// The levels of the tree that are shown.
    pub derivation: Derivation,
    /// The size of the whole tree.
    pub judgements: u64,
    /// How many levels are shown.
    pub depth: u64,
    /// The verdict.
    pub verdict: Verdict,
}

/// A tree whose nodes are indices, each greater than those of its premises.
struct Tree {
    premises: Vec<Vec<usize>>,
    root: usize,
}

/// A proof of what is valid, and an evaluation of anything else, down to `depth` levels.
pub fn explain(
    sequent: &Sequent,
    limits: Limits,
    depth: Option<u64>,
) -> Result<Explanation, Diagnostic> {
    let verdict = decide(sequent, limits)?;
    let mut derivation = Derivation::default();
    let (judgements, depth) = match &verdict {
        Verdict::Valid => show_proof(
            sequent,
            &prover::prove(sequent, limits).map_err(Limit::diagnostic)?,
            depth,
            &mut derivation,
        )?,
        Verdict::Invalid(assignment) => {
            show_evaluation(sequent, assignment, depth, &mut derivation)
        }
        Verdict::Truth(_) => show_evaluation(sequent, &[], depth, &mut derivation),
    };
    Ok(Explanation { derivation, judgements, depth, verdict })
}

fn show_proof(
    sequent: &Sequent,
    proof: &Proof,
    depth: Option<u64>,
    derivation: &mut Derivation,
) -> Result<(u64, u64), Diagnostic> {
    let tree = Tree {
        premises: proof.steps.iter().map(|step| step.premises.clone()).collect(),
        root: proof.root,
    };
    if tree.sizes()[tree.root] > LARGEST_PROOF {
        return Err(Limit::Steps(LARGEST_PROOF)
            .diagnostic()
            .help("the proof is too large to show; `plkit run` gives the verdict"));
    }
    assert!(checker::accepts(proof, sequent), "the prover made a proof that is none");
    let judge = |derivation: &mut Derivation, index: usize, assumed: &Vec<Formula>| {
        let list: Vec<_> = assumed.iter().map(|&f| written(&proof.formulas, f)).collect();
        let list = Phrase::default().code(&list.join(", "));
        let left = if list.width() > 24 { derivation.name('Γ', list).into() } else { list };
        let step = &proof.steps[index];
        let turnstile = if assumed.is_empty() { "⊢ " } else { " ⊢ " };
        (
            left.notation(turnstile).code(&written(&proof.formulas, step.conclusion)),
            step.rule.name(),
        )
    };
    let descend = |index: usize, place, assumed: &Vec<Formula>| {
        assumed
            .iter()
            .copied()
            .chain(proof.discharged(&proof.steps[index], place).filter(|f| !assumed.contains(f)))
            .collect()
    };
    Ok(tree.show(derivation, depth, sequent.assumptions.clone(), judge, descend))
}

/// A sequent is false where its assumptions together do not imply its conclusion.
fn show_evaluation(
    sequent: &Sequent,
    assignment: &Assignment,
    depth: Option<u64>,
    derivation: &mut Derivation,
) -> (u64, u64) {
    let mut formulas = sequent.formulas.clone();
    let all = sequent.assumptions.iter().copied().reduce(|all, f| formulas.make(Form::And(all, f)));
    let root =
        all.map_or(sequent.conclusion, |all| formulas.make(Form::Implies(all, sequent.conclusion)));
    let parts = |form: &Form| match *form {
        Form::True => ("T", vec![]),
        Form::False => ("F", vec![]),
        Form::Atom(_) => ("atom", vec![]),
        Form::Not(f) => ("not", vec![f.0]),
        Form::And(f, g) => ("and", vec![f.0, g.0]),
        Form::Or(f, g) => ("or", vec![f.0, g.0]),
        Form::Implies(f, g) => ("imply", vec![f.0, g.0]),
    };
    let (rules, premises): (Vec<_>, _) = formulas.all().iter().map(parts).unzip();
    let truths = truths(&formulas, assignment);
    let judge = |_: &mut Derivation, index: usize, (): &()| {
        (
            Phrase::default()
                .code(&written(&formulas, Formula(index)))
                .notation(" ⇒ ")
                .word(truths[index]),
            rules[index],
        )
    };
    Tree { premises, root: root.0 }.show(derivation, depth, (), judge, |_, _, ()| ())
}

fn written(formulas: &Formulas, formula: Formula) -> String {
    brief(&formulas.show(formula), LONGEST)
}

impl Tree {
    fn sizes(&self) -> Vec<u64> {
        let mut sizes: Vec<u64> = Vec::new();
        for premises in &self.premises {
            sizes.push(
                premises.iter().fold(1, |size, &premise| sizes[premise].saturating_add(size)),
            );
        }
        sizes
    }

    /// Adds level after level while they fit. Gives the size of the whole, and the levels shown.
    fn show<Context>(
        &self,
        derivation: &mut Derivation,
        depth: Option<u64>,
        context: Context,
        judge: impl Fn(&mut Derivation, usize, &Context) -> (Phrase, &'static str),
        descend: impl Fn(usize, usize, &Context) -> Context,
    ) -> (u64, u64) {
        let (sizes, room) = (self.sizes(), if depth.is_some() { SHOWN.1 } else { SHOWN.0 });
        let mut level: Vec<(Option<StepId>, usize, Context)> = vec![(None, self.root, context)];
        let (mut shown, mut levels) = (0, 0);
        while !level.is_empty() {
            (shown, levels) = (shown + level.len(), levels + 1);
            let below: usize = level.iter().map(|(_, index, _)| self.premises[*index].len()).sum();
            let is_last = shown + below > room || depth == Some(levels);
            for (parent, index, context) in std::mem::take(&mut level) {
                let (judgement, rule) = judge(derivation, index, &context);
                let folded = if is_last { sizes[index] - 1 } else { 0 };
                let id = derivation.add(
                    parent,
                    Step { judgement, ground: Ground::Rule(rule.to_owned()), folded, skipped: 0 },
                );
                let premises = self.premises[index].iter().enumerate().filter(|_| !is_last);
                level.extend(
                    premises.map(|(place, &premise)| {
                        (Some(id), premise, descend(index, place, &context))
                    }),
                );
            }
        }
        (sizes[self.root], levels)
    }
}
