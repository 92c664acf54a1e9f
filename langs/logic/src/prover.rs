//! Finds a proof of a valid sequent, much as a person would.
//!
//! It takes the goal apart by the introduction rules, and what is known by the elimination rules.
//! Where neither helps it assumes the opposite of the goal, and seeks a contradiction. That search
//! is a semantic tableau (Smullyan, *First-Order Logic*, 1968), so it ends, and succeeds if it can.

use plkit_base::{Limit, Limits, Meter, grow};

use crate::formula::Form::{self, And, False, Implies, Not, Or, True};
use crate::formula::{Formula, Sequent};
use crate::proof::{Proof, Rule, Step};

/// The work that a proof may take, unless the limits say otherwise. Nobody could read a longer one.
const PATIENCE: u64 = 20_000_000;

/// The index of a step.
type Shown = usize;
type Found = Result<Shown, Limit>;

/// The steps that are at hand, and which of them may still be taken apart.
#[derive(Clone, Default)]
struct Known {
    facts: Vec<Shown>,
    unused: Vec<Shown>,
}

struct Prover {
    proof: Proof,
    meter: Meter,
}

pub(crate) fn prove(sequent: &Sequent, limits: Limits) -> Result<Proof, Limit> {
    let proof = Proof { formulas: sequent.formulas.clone(), steps: Vec::new(), root: 0 };
    let mut prover = Prover {
        proof,
        meter: Meter::new(Limits { steps: limits.steps.or(Some(PATIENCE)), ..limits }),
    };
    let known = sequent
        .assumptions
        .iter()
        .try_fold(Known::default(), |known, &f| prover.assume(&known, f))?;
    prover.proof.root = prover.show(&known, sequent.conclusion)?;
    Ok(prover.proof)
}

impl Prover {
    fn show(&mut self, known: &Known, goal: Formula) -> Found {
        if let Some(step) = self.evident(known, goal)? {
            return Ok(step);
        }
        grow(|| match self.form(goal) {
            And(f, g) => {
                let premises = [self.show(known, f)?, self.show(known, g)?];
                Ok(self.by(Rule::AndIntroduction, goal, &premises))
            }
            Implies(f, g) => {
                let inner = self.assume(known, f)?;
                let premise = self.show(&inner, g)?;
                Ok(self.by(Rule::ImpliesIntroduction, goal, &[premise]))
            }
            Not(f) => self.refute(known, f),
            _ => self.use_facts(known.clone(), goal),
        })
    }

    /// Shows `not f`.
    fn refute(&mut self, known: &Known, f: Formula) -> Found {
        let (inner, absurdity, denial) =
            (self.assume(known, f)?, self.make(False), self.make(Not(f)));
        let premise = self.show(&inner, absurdity)?;
        Ok(self.by(Rule::NotIntroduction, denial, &[premise]))
    }

    /// Shows a goal that no introduction rule leads to by itself.
    fn use_facts(&mut self, mut known: Known, goal: Formula) -> Found {
        let absurdity = self.make(False);
        let is_split = |step: &Shown| matches!(self.form(self.says(*step)), Or(..));
        if let Some(place) = known.unused.iter().position(is_split) {
            let either = known.unused.remove(place);
            let Or(f, g) = self.form(self.says(either)) else {
                unreachable!("it was chosen as a disjunction")
            };
            if self.find(&known, f).or(self.find(&known, g)).is_some() {
                return self.show(&known, goal);
            }
            let [left, right] = [f, g]
                .map(|case| self.assume(&known, case).and_then(|inner| self.show(&inner, goal)));
            return Ok(self.by(Rule::OrElimination, goal, &[either, left?, right?]));
        }
        if goal != absurdity {
            let denial = self.make(Not(goal));
            let twice = self.refute(&known, denial)?;
            return Ok(self.by(Rule::DoubleNegation, goal, &[twice]));
        }
        // A valid sequent always leaves something; otherwise this fails as a search that gave up.
        let fact = known.unused.pop().ok_or(Limit::Steps(self.meter.steps()))?;
        match self.form(self.says(fact)) {
            // If `f` is absurd here, `not f` is news. Otherwise `f` is, and with it `g`.
            Implies(f, g) => {
                let denial = self.make(Not(f));
                if self.find(&known, denial).or(self.find(&known, g)).is_none() {
                    let twice = self.refute(&known, denial)?;
                    let premise = self.by(Rule::DoubleNegation, f, &[twice]);
                    let consequence = self.by(Rule::ImpliesElimination, g, &[fact, premise]);
                    self.learn(&mut known, consequence)?;
                }
                self.show(&known, absurdity)
            }
            Not(f) => {
                let premise = self.show(&known, f)?;
                Ok(self.by(Rule::NotElimination, absurdity, &[premise, fact]))
            }
            _ => self.show(&known, absurdity),
        }
    }

    /// A step that needs no search: the goal is known, follows from `F`, or has a known disjunct.
    fn evident(&mut self, known: &Known, goal: Formula) -> Result<Option<Shown>, Limit> {
        self.work(known)?;
        let absurdity = self.make(False);
        Ok(match (self.find(known, goal), self.find(known, absurdity), self.form(goal)) {
            (Some(step), ..) => Some(step),
            (_, _, True) => Some(self.by(Rule::TrueIntroduction, goal, &[])),
            (_, Some(step), _) => Some(self.by(Rule::FalseElimination, goal, &[step])),
            (_, _, Or(f, g)) => {
                let one = match grow(|| self.evident(known, f))? {
                    None => grow(|| self.evident(known, g))?,
                    found => found,
                };
                one.map(|step| self.by(Rule::OrIntroduction, goal, &[step]))
            }
            _ => None,
        })
    }

    fn assume(&mut self, known: &Known, f: Formula) -> Result<Known, Limit> {
        let (mut known, step) = (known.clone(), self.by(Rule::Assumption, f, &[]));
        self.learn(&mut known, step).map(|()| known)
    }

    /// Adds a fact, and all that follows from it without a choice.
    fn learn(&mut self, known: &mut Known, step: Shown) -> Result<(), Limit> {
        let mut news = vec![step];
        while let Some(step) = news.pop() {
            self.work(known)?;
            if self.find(known, self.says(step)).is_some() {
                continue;
            }
            news.extend(self.parts(step, &mut known.unused));
            for &other in &known.facts {
                news.extend(self.combine(step, other).or_else(|| self.combine(other, step)));
            }
            known.facts.push(step);
        }
        Ok(())
    }

    /// What follows from one fact. One that calls for a choice goes to `unused` instead.
    fn parts(&mut self, step: Shown, unused: &mut Vec<Shown>) -> Vec<Shown> {
        let fact = self.form(self.says(step));
        let denied = if let Not(f) = fact { Some((f, self.form(f))) } else { None };
        match (fact, denied) {
            (And(f, g), _) => {
                return vec![
                    self.by(Rule::AndElimination, f, &[step]),
                    self.by(Rule::AndElimination, g, &[step]),
                ];
            }
            (_, Some((_, Not(f)))) => return vec![self.by(Rule::DoubleNegation, f, &[step])],
            (_, Some((either, Or(f, g)))) => {
                return vec![self.deny_case(step, either, f), self.deny_case(step, either, g)];
            }
            (Or(..) | Implies(..), _) | (_, Some((_, True | And(..) | Implies(..)))) => {
                unused.push(step)
            }
            _ => {}
        }
        Vec::new()
    }

    /// From `not (f or g)`, shows `not f` or `not g`.
    fn deny_case(&mut self, denial: Shown, either: Formula, case: Formula) -> Shown {
        let (absurdity, wanted) = (self.make(False), self.make(Not(case)));
        let assumed = self.by(Rule::Assumption, case, &[]);
        let widened = self.by(Rule::OrIntroduction, either, &[assumed]);
        let clash = self.by(Rule::NotElimination, absurdity, &[widened, denial]);
        self.by(Rule::NotIntroduction, wanted, &[clash])
    }

    /// What follows from `major` with `minor` as its premise.
    fn combine(&mut self, major: Shown, minor: Shown) -> Option<Shown> {
        match self.form(self.says(major)) {
            Implies(f, g) if f == self.says(minor) => {
                Some(self.by(Rule::ImpliesElimination, g, &[major, minor]))
            }
            Not(f) if f == self.says(minor) => {
                let absurdity = self.make(False);
                Some(self.by(Rule::NotElimination, absurdity, &[minor, major]))
            }
            _ => None,
        }
    }

    fn find(&self, known: &Known, formula: Formula) -> Option<Shown> {
        known.facts.iter().copied().find(|&step| self.says(step) == formula)
    }

    /// Counts a pass over the facts.
    fn work(&mut self, known: &Known) -> Result<(), Limit> {
        (0..=known.facts.len()).try_for_each(|_| self.meter.step())
    }

    fn by(&mut self, rule: Rule, conclusion: Formula, premises: &[Shown]) -> Shown {
        self.proof.steps.push(Step { rule, conclusion, premises: premises.to_vec() });
        self.proof.steps.len() - 1
    }

    fn says(&self, step: Shown) -> Formula {
        self.proof.steps[step].conclusion
    }

    fn form(&self, formula: Formula) -> Form {
        self.proof.formulas.form(formula)
    }

    fn make(&mut self, form: Form) -> Formula {
        self.proof.formulas.make(form)
    }
}
