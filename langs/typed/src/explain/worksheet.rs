//! Inference worked as on paper (8.6): the equations first, then their unification step by step.

use plkit_base::{Name, Span};
use plkit_syntax::Expr;
use plkit_typesys::substitution::{Action, Solver, Source, Step};
use plkit_typesys::{Letters, Type};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::excerpt;
use super::record::{Generalised, Recorded, Recorder};
use crate::{Checker, Head, Options, Rule, Term};

/// The solving stops when the substitutions of all its steps add up to this many parts.
const MOST_WORK: usize = 3_000_000;

/// The inference of one program, as text.
#[derive(Default, Serialize)]
pub struct Worksheet {
    pub(super) equations: Vec<Given>,
    /// How many equations there are, listed or not.
    pub(super) equation_count: usize,
    /// The number of the first equation that has no solution.
    pub(super) failing: Option<usize>,
    pub(super) generalisations: Vec<Generalisation>,
    pub(super) steps: Vec<Worked>,
    /// Whether the steps reach the last equation, or the failing one.
    pub(super) complete: bool,
    pub(super) solution: Vec<Entry>,
    pub(super) comparisons: Vec<Comparison>,
}

#[derive(Serialize)]
pub(super) struct Given {
    pub(super) number: usize,
    pub(super) left: String,
    pub(super) right: String,
    pub(super) rule: String,
    pub(super) expression: String,
    span: Span,
}

#[derive(Serialize)]
pub(super) struct Generalisation {
    /// How many equations are solved before it.
    pub(super) after: usize,
    pub(super) name: String,
    pub(super) scheme: String,
}

#[derive(Serialize)]
pub(super) struct Worked {
    /// The number of the equation that it is, or is a part of.
    pub(super) equation: usize,
    pub(super) part: bool,
    pub(super) left: String,
    pub(super) right: String,
    pub(super) action: Done,
    /// What is new in the substitution: the solved variable, and then those that it changes.
    pub(super) substitution: Vec<Entry>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Done {
    Drop,
    Extend,
    Split,
    Occurs,
    Clash,
}

#[derive(Serialize)]
pub(super) struct Entry {
    pub(super) variable: String,
    #[serde(rename = "type")]
    pub(super) ty: String,
}

#[derive(Serialize)]
pub(super) struct Comparison {
    pub(super) expression: String,
    #[serde(flatten)]
    pub(super) operands: Entry,
    pub(super) holds: bool,
}

impl Worksheet {
    /// Works through a program, up to the step that fails if there is one.
    pub fn new(source: &plkit_base::Source, program: &Expr, options: Options) -> Worksheet {
        let mut checker = Checker::new(options, Recorder::default());
        let is_walked = checker.program(program).is_ok();
        let Checker { mut types, variation: recorder, .. } = checker;
        let mut names = Names { binders: recorder.names, ..Names::default() };
        // The first to be named is `t0`.
        recorder.whole.map(|ty| names.variable(ty));
        let mut sheet = Worksheet {
            equations: recorder
                .equations
                .iter()
                .map(|equation| names.given(equation, excerpt(source, equation.expr)))
                .collect(),
            equation_count: recorder.count,
            failing: recorder.failing,
            generalisations: recorder.generalised.iter().map(|one| names.scheme(one)).collect(),
            ..Worksheet::default()
        };
        let solver = sheet.solve(&recorder.equations, &mut names);
        if !sheet.complete || sheet.steps.last().is_some_and(Worked::is_failure) {
            return sheet;
        }
        for (expr, ty) in recorder.compared {
            let Ok(solved) = solver.substitution().apply(&types.as_built(ty, 1)) else { continue };
            sheet.comparisons.push(Comparison {
                expression: excerpt(source, expr),
                operands: names.entry(ty, &solved),
                holds: options.equality.takes(&solved),
            });
        }
        if is_walked && sheet.failing.is_none() {
            sheet.solution =
                solver.substitution().iter().map(|(v, ty)| names.entry(v, ty)).collect();
        }
        sheet
    }

    fn solve(&mut self, equations: &[Recorded], names: &mut Names) -> Solver<Head> {
        let last = self.failing.unwrap_or(self.equation_count);
        let usable = equations.iter().zip(1..=last).take_while(|(equation, number)| {
            equation.number == *number && equation.sides.iter().all(Term::is_whole)
        });
        let usable: Vec<_> = usable.map(|(equation, _)| equation.sides.clone()).collect();
        let has_all = usable.len() == last;
        let mut solver = Solver::new(usable);
        let (mut number, mut work) = (0, 0);
        while work < MOST_WORK
            && let Ok(step) = solver.step(&())
        {
            let Some(step) = step else {
                self.complete = has_all;
                break;
            };
            number += usize::from(step.source == Source::Given);
            let terms = solver.substitution().iter().map(|(_, term)| term).chain(&step.equation);
            work += terms.map(|term| term.symbols().len()).sum::<usize>();
            self.steps.push(names.step(number, &step, &solver));
        }
        solver
    }
}

impl Worked {
    pub(super) fn is_failure(&self) -> bool {
        matches!(self.action, Done::Occurs | Done::Clash)
    }
}

/// Names variables as the book does: `t_x` for the type of `x`, and `t0`, `t1`, … for the others.
#[derive(Default)]
struct Names {
    binders: FxHashMap<Type, Name>,
    given: FxHashMap<Type, String>,
    /// How many variables are named after each binder, or after none.
    counts: FxHashMap<Option<Name>, usize>,
}

impl Names {
    fn variable(&mut self, variable: Type) -> String {
        let name = self.given.entry(variable).or_insert_with(|| {
            let binder = self.binders.get(&variable).copied();
            let count = self.counts.entry(binder).or_default();
            *count += 1;
            match (binder, *count) {
                (None, count) => format!("t{}", count - 1),
                (Some(x), 1) => format!("t_{x}"),
                (Some(x), count) => format!("t_{x}.{count}"),
            }
        });
        name.clone()
    }

    fn show(&mut self, term: &Term) -> String {
        term.show(|variable| self.variable(variable))
    }

    fn entry(&mut self, variable: Type, ty: &Term) -> Entry {
        Entry { variable: self.variable(variable), ty: self.show(ty) }
    }

    fn given(&mut self, Recorded { number, sides, expr }: &Recorded, expression: String) -> Given {
        let [left, right] = sides.each_ref().map(|side| self.show(side));
        let rule = Rule::name(expr.form());
        Given { number: *number, left, right, rule, expression, span: expr.span }
    }

    fn scheme(
        &mut self,
        Generalised { after, name, body, quantified }: &Generalised,
    ) -> Generalisation {
        let mut letters = Letters::default();
        let mut show = |variable| match quantified.contains(&variable) {
            true => format!("'{}", letters.of(variable)),
            false => self.variable(variable),
        };
        let bound: Vec<String> = quantified.iter().copied().map(&mut show).collect();
        let scheme = format!("for all {}. {}", bound.join(" "), body.show(show));
        Generalisation { after: *after, name: name.to_string(), scheme }
    }

    fn step(&mut self, equation: usize, step: &Step<Head>, solver: &Solver<Head>) -> Worked {
        let (action, solved) = match step.action {
            Action::Drop => (Done::Drop, None),
            Action::Extend(variable, _) => (Done::Extend, Some(variable)),
            Action::Split(_) => (Done::Split, None),
            Action::Occurs(_) => (Done::Occurs, None),
            Action::Clash => (Done::Clash, None),
        };
        let [left, right] = step.equation.each_ref().map(|side| self.show(side));
        let entry =
            |&variable: &Type| Some(self.entry(variable, solver.substitution().get(variable)?));
        let substitution = solved.iter().chain(&step.changed).filter_map(entry).collect();
        Worked { equation, part: step.source != Source::Given, left, right, action, substitution }
    }
}
