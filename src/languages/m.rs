//! The commands for M.

use plkit_base::derivation::Table;
use plkit_base::word::{Console, Stop};
use plkit_base::{Source, Trace};
use plkit_m::typing::{self, Options};
use plkit_m::{Expr, Strategy, eval};

use super::kept::Beginning;
use super::{Algorithm, Choice, Detail, Explained, Order, Settings, Tools, Types, Typing};
use crate::failure::Failure;
use crate::interrupt;

pub(super) struct M;

fn parse(source: &Source) -> Result<Expr, Stop> {
    plkit_m::parse(source).map_err(Stop::Diagnosed)
}

fn options(typing: Typing) -> Options {
    let algorithm = match typing.algorithm {
        Some(Algorithm::Equations) => typing::Algorithm::Equations,
        Some(Algorithm::M) => typing::Algorithm::M,
        Some(Algorithm::W) | None => typing::Algorithm::W,
    };
    Options { polymorphic: typing.is_polymorphic().unwrap_or(true), algorithm }
}

/// The program, checked if that is asked for, and how to run it.
fn admit(source: &Source, settings: Settings) -> Result<(Expr, Strategy), Failure> {
    settings.refuse_unused("M", &[Choice::Strategy])?;
    let strategy = match settings.order {
        None | Some(Order::Value) => Strategy::Eager,
        Some(Order::Name) => Strategy::Lazy,
        Some(_) => {
            return Err(Failure::usage("M has no such strategy", "choose `eager` or `lazy`"));
        }
    };
    let program = parse(source)?;
    if settings.typing.check {
        typing::check(&program, options(settings.typing)).map_err(Stop::Diagnosed)?;
    }
    Ok((program, strategy))
}

impl Tools for M {
    fn check(&self, source: &Source) -> Result<(), Failure> {
        Ok(parse(source).map(drop)?)
    }

    fn is_streaming(&self) -> bool {
        true
    }

    fn run_with(
        &self,
        source: &Source,
        settings: Settings,
        console: &mut Console,
    ) -> Result<(), Failure> {
        let (program, strategy) = admit(source, settings)?;
        Ok(eval::run(&program, strategy, settings.limits, console).map(drop)?)
    }

    fn evaluate(
        &self,
        source: &Source,
        settings: Settings,
        output: &mut dyn super::Console,
    ) -> Result<(), Failure> {
        let (program, strategy) = admit(source, settings)?;
        let console = &mut Console { input: &mut interrupt::input(), output };
        let value = eval::run(&program, strategy, settings.limits, console)?;
        Ok(output.result(&value)?)
    }

    fn explain(
        &self,
        source: &Source,
        settings: Settings,
        detail: Detail,
    ) -> Result<Explained, Failure> {
        let (program, strategy) = admit(source, settings)?;
        let mut output = Beginning::default();
        let console = &mut Console { input: &mut interrupt::input(), output: &mut output };
        let view = (detail.depth, detail.whole);
        let eval::Explanation { derivation, judgements, depth, result, .. } = eval::explain_from(
            (source, &program),
            strategy,
            settings.limits,
            console,
            view,
            detail.from,
        );
        let result = result.map_err(Failure::from);
        Ok(Explained { derivation, judgements, depth, output: output.text(), result })
    }

    fn steps(
        &self,
        source: &Source,
        settings: Settings,
        trace: &mut Trace,
        console: &mut Console,
    ) -> Result<(), Failure> {
        let (program, strategy) = admit(source, settings)?;
        Ok(plkit_m::reduce(&program, strategy, settings.limits, console, trace).map(drop)?)
    }

    fn own_types(&self) -> Option<&dyn Types> {
        Some(self)
    }

    fn to_ocaml(&self, source: &Source) -> Result<String, Failure> {
        Ok(plkit_m::to_ocaml(&parse(source)?).map_err(Stop::Diagnosed)?)
    }
}

impl Types for M {
    fn type_of(&self, source: &Source, typing: Typing) -> Result<String, Failure> {
        Ok(typing::type_of(&parse(source)?, options(typing)).map_err(Stop::Diagnosed)?)
    }

    fn explain(&self, source: &Source, typing: Typing, whole: bool) -> Result<Vec<Table>, Failure> {
        Ok(typing::explain(source, &parse(source)?, options(typing), whole))
    }
}
