//! What our type checker answers, with or without known mistakes.

use plkit_m::typing::{
    self, Algorithm, Checker, Head, M, Options, Pattern, Rule, Types, Variation,
};
use plkit_m::{Expr, Form};
use plkit_term::Term;
use plkit_typesys::{Level, Mismatch, Scheme, Symbol};

use super::Task;
use super::mistakes::Fault;
use super::programs::{construct, constructs};
use crate::answer::{Answer, Prediction};
use crate::constructs::Constructs;
use crate::subject::Solution;

/// The most parts of a type that a test declares or answers.
const LARGEST_TYPE: usize = 100;
const CONSTRUCTORS: [(Head, &str); 6] = [
    (Head::Int, "TyInt"),
    (Head::Bool, "TyBool"),
    (Head::Str, "TyString"),
    (Head::Pair, "TyPair"),
    (Head::Location, "TyLoc"),
    (Head::Arrow, "TyArrow"),
];

/// Applies the faults to the checker.
struct Probe<'f> {
    faults: &'f [Fault],
    has_cycle: bool,
    is_large: bool,
}

impl Probe<'_> {
    fn has(&self, fault: Fault) -> bool {
        self.faults.contains(&fault)
    }
}

impl Variation for Probe<'_> {
    fn rule(&mut self, form: Form) -> Rule {
        let (mut rule, own) = (Rule::of(form), construct(form));
        for &fault in self.faults {
            match fault {
                Fault::Unchecked(at, part) if at == own => {
                    rule.premises[part] = Pattern::Unknown(3)
                }
                Fault::Restricts(at, restriction) if at == own => rule.restriction = restriction,
                _ => {}
            }
        }
        rule
    }

    fn is_expansive(&mut self, bound: &Expr) -> bool {
        match bound.form() {
            form if self.has(Fault::NeverExpansive(construct(form))) => false,
            _ if self.has(Fault::NoValueRestriction) => false,
            Form::Apply | Form::Malloc => true,
            _ if self.has(Fault::ShallowExpansiveness) => false,
            Form::Fn(_) => false,
            _ if self.has(Fault::CompoundsAreExpansive) => !bound.parts().is_empty(),
            Form::Rec(..) if !self.has(Fault::RecursiveBodyCounts) => self.is_expansive(&bound[1]),
            _ => bound.parts().iter().any(|part| self.is_expansive(part)),
        }
    }

    fn scheme(&mut self, types: &mut Types, declaration: Form, scheme: Scheme) -> Scheme {
        let body = types.outline(scheme.body(), LARGEST_TYPE);
        self.is_large |= !body.is_whole();
        if scheme.is_simple() || self.has(Fault::NotGeneralised(construct(declaration))) {
            return Scheme::simple(scheme.body());
        }
        if self.has(Fault::SchemesLoseRestrictions) {
            let quantified: Vec<_> =
                body.variables().filter(|&it| types.quantifies(scheme, it)).collect();
            quantified.into_iter().for_each(|variable| types.release(variable));
        }
        if !self.has(Fault::GeneralisesEnvironment) {
            return scheme;
        }
        // A copy, since what is learnt later about the environment does not reach such a scheme.
        let all = Scheme::generalised(scheme.body(), Level::default());
        types.instantiate(all).map_or(scheme, |copy| all.with_body(copy))
    }

    fn forgives(&mut self, mismatch: &Mismatch<M>) -> bool {
        let forgives = matches!(mismatch, Mismatch::Infinite(..)) && self.has(Fault::NoOccursCheck);
        self.has_cycle |= forgives;
        forgives
    }
}

/// The prediction, and the construct whose rule fails.
fn check(program: &Expr, task: Task, faults: &[Fault]) -> (Prediction, Constructs) {
    let probe = Probe { faults, has_cycle: false, is_large: false };
    let polymorphic = task == Task::PolymorphicChecker || probe.has(Fault::Polymorphic);
    let mut checker = Checker::new(Options { polymorphic, algorithm: Algorithm::W }, probe);
    let result = checker.program(program);
    let stuck_at = result.as_ref().err().map(|error| construct(error.by)).unwrap_or_default();
    let answer = match result {
        Ok(ty) => answer(&checker.types.outline(ty, LARGEST_TYPE), task),
        Err(_) => Some(Answer::Error),
    };
    let Probe { has_cycle, is_large, .. } = checker.variation;
    let prediction = match answer {
        _ if is_large => Prediction::Unknown,
        Some(Answer::Value(..)) if has_cycle => Prediction::Unrejected,
        // What is quantified by mistake depends on the order in which a solution learns things.
        Some(answer) if faults.contains(&Fault::GeneralisesEnvironment) => {
            Prediction::Likely(answer)
        }
        Some(answer) if !has_cycle => Prediction::Exactly(answer),
        _ => Prediction::Unknown,
    };
    (prediction, stuck_at)
}

/// The type, if the assignment's result type can express it.
fn answer(ty: &typing::Term, task: Task) -> Option<Answer> {
    fn convert(ty: &typing::Term, has_arrows: bool) -> Option<Term> {
        let Symbol::Constructor(head, _) = ty.root() else { return None };
        let (_, name) =
            CONSTRUCTORS.iter().find(|it| it.0 == *head && (has_arrows || *head != Head::Arrow))?;
        let parts: Option<Vec<_>> =
            ty.parts().iter().map(|part| convert(part, has_arrows)).collect();
        Some(Term::ctor(name, parts?))
    }
    Some(Answer::Value(convert(ty, task == Task::SimpleChecker)?, String::new()))
}

pub(super) fn solve(program: &Expr, task: Task) -> Option<Solution> {
    let (right, stuck_at) = check(program, task, &[]);
    // Correct solutions differ on whether the body of a `rec` can make its `let` expansive.
    let has_rec = program.descendants().any(|expr| matches!(expr.form(), Form::Rec(..)));
    let is_open = has_rec && predict(program, task, &[Fault::RecursiveBodyCounts]) != right;
    let Prediction::Exactly(answer) = right else { return None };
    (!is_open).then(|| Solution { answer, rules: constructs(program), stuck_at })
}

pub(super) fn predict(program: &Expr, task: Task, faults: &[Fault]) -> Prediction {
    check(program, task, faults).0
}

/// A type in M's notation. A constructor that the assignment does not know is left out.
pub(super) fn show(ty: &Term) -> String {
    let (mut symbols, mut pending) = (Vec::new(), vec![ty]);
    while let Some(next) = pending.pop() {
        let known = match next {
            Term::Ctor(name, parts) => {
                CONSTRUCTORS.iter().find(|it| name == it.1).map(|it| (it.0, parts))
            }
            _ => None,
        };
        pending.extend(known.iter().flat_map(|(_, parts)| parts.iter().rev()));
        symbols.push(
            known.map_or(Symbol::Elided, |(head, parts)| Symbol::Constructor(head, parts.len())),
        );
    }
    typing::Term::new(symbols).show(|_| String::new())
}
