//! Propositional logic, as one of the languages.

use plkit_base::Source;
use plkit_logic::{Explanation, decide, explain, parse};

use super::{Console, Detail, Explained, Settings, Tools};
use crate::failure::Failure;

pub(super) struct Logic;

impl Tools for Logic {
    fn check(&self, source: &Source) -> Result<(), Failure> {
        Ok(parse(source).map(drop)?)
    }

    fn run(
        &self,
        sources: &[Source],
        settings: Settings,
        console: &mut dyn Console,
    ) -> Result<(), Failure> {
        settings.refuse_unused("logic", &[])?;
        Ok(console.result(&decide(&parse(&sources[0])?, settings.limits)?)?)
    }

    /// A formula takes no input.
    fn run_on(
        &self,
        source: &Source,
        _: &str,
        settings: Settings,
        console: &mut dyn Console,
    ) -> Result<(), Failure> {
        self.run(std::slice::from_ref(source), settings, console)
    }

    fn explain(
        &self,
        source: &Source,
        settings: Settings,
        detail: Detail,
    ) -> Result<Explained, Failure> {
        settings.refuse_unused("logic", &[])?;
        if detail.from > 1 {
            return Err(super::has_no_run());
        }
        let Explanation { derivation, judgements, depth, verdict, .. } =
            explain(&parse(source)?, settings.limits, detail.depth)?;
        Ok(Explained {
            derivation,
            judgements,
            depth,
            output: String::new(),
            result: Ok(verdict.to_string()),
        })
    }

    fn to_ocaml(&self, _: &Source) -> Result<String, Failure> {
        Err(Failure::usage(
            "formulas are not translated to OCaml",
            "the type of the assignment `formula` has no atoms",
        ))
    }
}
