//! The lambda calculus, as one of the languages.

use plkit_base::{Limits, Source};
use plkit_lambda::{Naming, Stepper, Strategy, Term, gave_up, normalise, parse};

use super::{Console, Method, Order, Settings, Tools};
use crate::failure::Failure;

pub(super) struct Lambda;

impl Tools for Lambda {
    fn method(&self) -> Method {
        Method::Reduction
    }

    fn check(&self, source: &Source) -> Result<(), Failure> {
        Ok(parse(source).map(drop)?)
    }

    /// To run a term is to reduce it.
    fn run(
        &self,
        sources: &[Source],
        settings: Settings,
        console: &mut dyn Console,
    ) -> Result<(), Failure> {
        let (term, _) =
            reduce(&parse(&sources[0])?, settings.reduction()?, false, settings.limits)?;
        Ok(console.result(&term.print(Naming::Source).map_err(gave_up)?)?)
    }

    /// Definitions cannot stand in parentheses, so they are expanded first.
    fn run_on(
        &self,
        source: &Source,
        input: &str,
        settings: Settings,
        console: &mut dyn Console,
    ) -> Result<(), Failure> {
        let expanded = parse(source)?.print(Naming::Source).map_err(gave_up)?.to_string();
        self.run(&[super::applied(&expanded, input)], settings, console)
    }

    fn to_ocaml(&self, _: &Source) -> Result<String, Failure> {
        Err(Failure::usage(
            "only programs are translated to OCaml, not lambda terms",
            "`--to lambda` expands a term's definitions",
        ))
    }

    fn to_lambda(&self, source: &Source) -> Result<Term, Failure> {
        Ok(parse(source)?)
    }
}

impl Settings {
    pub(crate) fn reduction(self) -> Result<Strategy, Failure> {
        match self.order {
            None | Some(Order::Normal) => Ok(Strategy::Normal),
            Some(Order::Applicative) => Ok(Strategy::Applicative),
            Some(Order::Name) => Ok(Strategy::Name),
            Some(Order::Value) => Ok(Strategy::Value),
            Some(Order::Need) => Err(Failure::usage(
                "lambda terms have no strategy `need`",
                "choose `normal`, `applicative`, `name` or `value`",
            )),
        }
    }
}

/// The term that a strategy ends with, and the number of steps if it took them one by one.
pub(crate) fn reduce(
    term: &Term,
    strategy: Strategy,
    counts: bool,
    limits: Limits,
) -> Result<(Term, Option<u64>), Failure> {
    if strategy == Strategy::Normal && !counts {
        return Ok((normalise(term, limits).map_err(gave_up)?, None));
    }
    let mut stepper = Stepper::new(term, strategy, limits);
    stepper.finish().map_err(gave_up)?;
    let steps = stepper.steps();
    Ok((stepper.into_term(), Some(steps)))
}
