//! The book's solver with one decision overridden.
//!
//! What a mistaken solver answers depends on the very equations that it is given. The book fixes
//! those for the constructs of figure 8.9; elsewhere a prediction is only likely.

use plkit_syntax::{Expr, Form};
use plkit_typed::{Head, Options, Term, Types};
use plkit_typesys::substitution::{Action, Equation, Method, Solver, Source};
use plkit_typesys::{Symbol, Type};

use super::LARGEST_TYPE;
use super::fault::Probe;
use crate::answer::{Answer, Prediction};
use crate::constructs::Constructs;

/// A solver that takes more steps than this may never end.
const MOST_STEPS: usize = 1000;

/// One thing that a solver does in its own way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Slip {
    /// It takes the equations from the last to the first, which by itself is no mistake.
    Backwards,
    /// It applies the substitution once more to the first of two parts, which is no mistake either.
    Thorough,
    /// The substitution is not applied to this side of the next equation.
    StaleEquations(usize),
    /// Nor to the results of two function types, after their parameters are unified.
    StaleResults(usize),
    /// A solved variable stays in the earlier entries.
    NotComposed,
    /// The occurs check looks only here.
    Occurs(Sight),
    /// `α = α` fails.
    SameVariableFails,
    /// `t = α` fails, unless `t` is a variable.
    NoSwap,
    /// `t = α` is passed over, unless `t` is a variable.
    RightVariableIgnored,
    /// This constructor does not unify with itself.
    NoCase(Head),
    /// Different constructors unify.
    ClashPasses,
    /// The part at this position of this constructor is not unified.
    PartIgnored(Head, usize),
}

/// Where an occurs check looks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sight {
    Nowhere,
    /// At the direct parts.
    OneLevel,
    /// Everywhere but in the part at this position of this constructor.
    Except(Head, usize),
    /// It reports only a variable that is in all the parts.
    AllParts,
}

impl Sight {
    fn sees(self, variable: Type, term: &Term) -> bool {
        let Symbol::Constructor(head, count) = *term.root() else {
            return *term.root() == Symbol::Variable(variable);
        };
        let mut parts = term.parts().into_iter().enumerate();
        match self {
            Sight::Nowhere => false,
            Sight::OneLevel => parts.any(|(_, part)| *part.root() == Symbol::Variable(variable)),
            Sight::Except(..) => parts
                .any(|(at, part)| self != Sight::Except(head, at) && self.sees(variable, &part)),
            Sight::AllParts => count > 0 && parts.all(|(_, part)| self.sees(variable, &part)),
        }
    }
}

struct Mistaken<'s>(&'s [Slip]);

impl Method<Head> for Mistaken<'_> {
    fn updates(&self, source: Source, side: usize) -> bool {
        let stale = if source == Source::Given { Slip::StaleEquations } else { Slip::StaleResults };
        let usual = Method::<Head>::updates(&(), source, side) || self.0.contains(&Slip::Thorough);
        usual && !self.0.contains(&stale(side))
    }

    fn decide(&self, equation @ [left, right]: &Equation<Head>) -> Action<Head> {
        let (is_variable, head) = match *left.root() {
            Symbol::Constructor(head, _) => (false, Some(head)),
            _ => (true, None),
        };
        // Written by cases on the constructors, `unify` goes into equal types too.
        let usual = match Action::of(equation) {
            Action::Drop if !is_variable => Action::split(left, right),
            action => action,
        };
        self.0.iter().fold(usual, |action, slip| match (*slip, action) {
            (Slip::Occurs(sight), Action::Occurs(variable)) => {
                let term = if is_variable { right } else { left };
                match sight.sees(variable, term) {
                    true => Action::Occurs(variable),
                    false => Action::Extend(variable, term.clone()),
                }
            }
            (Slip::SameVariableFails, Action::Drop) => Action::Clash,
            (Slip::NoSwap, Action::Extend(..)) if !is_variable => Action::Clash,
            (Slip::RightVariableIgnored, Action::Extend(..) | Action::Occurs(_))
                if !is_variable =>
            {
                Action::Drop
            }
            (Slip::NoCase(own), Action::Split(_)) if head == Some(own) => Action::Clash,
            (Slip::ClashPasses, Action::Clash) => Action::Drop,
            (Slip::PartIgnored(own, position), Action::Split(mut parts))
                if head == Some(own) && position < parts.len() =>
            {
                parts.remove(position);
                Action::Split(parts)
            }
            (_, action) => action,
        })
    }

    fn composes(&self) -> bool {
        !self.0.contains(&Slip::NotComposed)
    }
}

/// What the probe's solver makes of the equations that it has collected for `whole`.
pub(super) fn predict(
    probe: &Probe,
    types: &mut Types,
    whole: Type,
    program: &Expr,
    options: Options,
) -> Prediction {
    let mut built = |ty| types.as_built(ty, LARGEST_TYPE);
    let mut equations: Vec<_> = probe.equations.iter().map(|sides| sides.map(&mut built)).collect();
    if probe.slips.contains(&Slip::Backwards) {
        equations.reverse();
    }
    let asked: Vec<Term> =
        std::iter::once(&whole).chain(&probe.compared).map(|&ty| built(ty)).collect();
    let prediction = solve(probe, equations, &asked, options).unwrap_or(Prediction::Unknown);
    // A slip at lists or at `unit` shows only beyond the figure, so there it must be refutable.
    let is_general = |slip: &Slip| {
        !matches!(
            slip,
            Slip::Occurs(_)
                | Slip::NoCase(Head::List | Head::Unit)
                | Slip::PartIgnored(Head::List, _)
        )
    };
    match prediction {
        Prediction::Exactly(answer)
            if probe.slips.iter().any(is_general) && !has_fixed_equations(program, options) =>
        {
            Prediction::Likely(answer)
        }
        prediction => prediction,
    }
}

/// Solves the equations, and answers with the first of the `asked` types; the others are compared.
fn solve(
    probe: &Probe,
    equations: Vec<Equation<Head>>,
    asked: &[Term],
    options: Options,
) -> Option<Prediction> {
    let has_blind_spot = probe.slips.iter().any(|slip| matches!(slip, Slip::Occurs(_)));
    let mut solver = Solver::new(equations);
    let (mut solved, mut is_cyclic) = (Vec::new(), false);
    for _ in 0..MOST_STEPS {
        let Some(step) = solver.step(&Mistaken(&probe.slips)).ok()? else {
            let types = asked
                .iter()
                .map(|ty| solver.substitution().apply(ty).ok())
                .collect::<Option<Vec<_>>>()?;
            return match probe.conclude(&types[0], &types[1..], options) {
                Prediction::Exactly(Answer::Value(..)) if is_cyclic => Some(Prediction::Unrejected),
                prediction => (!is_cyclic).then_some(prediction),
            };
        };
        match step.action {
            // Another order of solving might meet the cycle elsewhere, or before the clash.
            Action::Occurs(_) if has_blind_spot => return None,
            Action::Occurs(_) | Action::Clash => {
                return (!is_cyclic).then_some(Prediction::Exactly(Answer::Error));
            }
            Action::Extend(variable, _) if is_cyclic && solved.contains(&variable) => return None,
            Action::Extend(variable, term) => {
                is_cyclic |= term.variables().any(|inner| inner == variable);
                solved.push(variable);
            }
            Action::Drop | Action::Split(_) => {}
        }
    }
    None
}

fn has_fixed_equations(program: &Expr, options: Options) -> bool {
    use Form::*;
    let fixed = [Num, True, False, Unit, Var, Add, Sub, Mul, Div, IsZero, Less, Not, If, Fun, Call];
    Constructs::of(program)
        .within(fixed.into_iter().chain((!options.polymorphic).then_some(Let)).collect())
}
