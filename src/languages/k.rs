//! The commands for K--, K- and K.

use plkit_base::word::Console;
use plkit_base::{Source, Trace};
use plkit_k::{Program, Stage};

use super::kept::Beginning;
use super::{Detail, Explained, Settings, Tools, Types, Typing};
use crate::failure::Failure;
use crate::interrupt;

pub(super) struct K(pub(super) Stage);

impl K {
    /// The program, if it passes the static checks of its stage.
    fn admit(&self, source: &Source) -> Result<Program, Failure> {
        let program = plkit_k::parse(source, self.0)?;
        if self.0 == Stage::Typed {
            plkit_k::type_of(&program)?;
        }
        Ok(program)
    }

    fn prepare(&self, source: &Source, settings: Settings) -> Result<Program, Failure> {
        settings.refuse_unused(&self.0.name().to_uppercase(), &[])?;
        self.admit(source)
    }
}

impl Tools for K {
    fn check(&self, source: &Source) -> Result<(), Failure> {
        self.admit(source).map(drop)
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
        let program = self.prepare(source, settings)?;
        Ok(plkit_k::run(&self.0, &program.body, settings.limits, console).map(drop)?)
    }

    fn evaluate(
        &self,
        source: &Source,
        settings: Settings,
        output: &mut dyn super::Console,
    ) -> Result<(), Failure> {
        let program = self.prepare(source, settings)?;
        let console = &mut Console { input: &mut interrupt::input(), output };
        let value = plkit_k::run(&self.0, &program.body, settings.limits, console)?;
        Ok(output.result(&value)?)
    }

    fn explain(
        &self,
        source: &Source,
        settings: Settings,
        detail: Detail,
    ) -> Result<Explained, Failure> {
        let (program, mut output) = (self.prepare(source, settings)?, Beginning::default());
        let console = &mut Console { input: &mut interrupt::input(), output: &mut output };
        let view = (detail.depth, detail.whole);
        let plkit_k::Explanation { derivation, judgements, depth, result, .. } =
            plkit_k::explain_from(
                self.0,
                &program.body,
                settings.limits,
                view,
                console,
                detail.from,
            );
        Ok(Explained {
            derivation,
            judgements,
            depth,
            output: output.text(),
            result: result.map_err(Failure::from),
        })
    }

    fn steps(
        &self,
        source: &Source,
        settings: Settings,
        trace: &mut Trace,
        console: &mut Console,
    ) -> Result<(), Failure> {
        let program = self.prepare(source, settings)?;
        Ok(plkit_k::run_by_steps(self.0, &program.body, settings.limits, trace, console)
            .map(drop)?)
    }

    fn own_types(&self) -> Option<&dyn Types> {
        (self.0 == Stage::Typed).then_some(self)
    }

    fn to_ocaml(&self, source: &Source) -> Result<String, Failure> {
        Ok(plkit_k::to_ocaml(&plkit_k::parse(source, self.0)?.body, self.0)?)
    }
}

impl Types for K {
    fn type_of(&self, source: &Source, _: Typing) -> Result<String, Failure> {
        Ok(plkit_k::type_of(&plkit_k::parse(source, self.0)?)?.to_string())
    }
}
