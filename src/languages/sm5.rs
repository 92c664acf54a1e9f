//! SM5 as one of the languages, and any language that is translated to it and run there.

use plkit_base::word::Console;
use plkit_base::{Source, Trace};
use plkit_sm5::{Command, Halt, Machine, parse};

use super::{Choice, Language, Method, Settings, Tools};
use crate::failure::Failure;

/// A language whose programs run on the machine, and how they become its code.
pub(crate) struct OnMachine(fn(&Source) -> Result<Command, Failure>);

pub(super) const SM5: OnMachine = OnMachine(|source| Ok(parse(source)?));
const K: OnMachine = OnMachine(|source| {
    Ok(plkit_sm5::from_k(&plkit_k::parse(source, plkit_k::Stage::MinusMinus)?.body)?)
});
const INT: OnMachine = OnMachine(|source| {
    Ok(plkit_sm5::from_int(&plkit_syntax::parse(source, plkit_syntax::Language::Int)?)?)
});

/// The languages that have a translation, each as a language that runs by way of it.
static TRANSLATED: [(Language, &OnMachine); 3] =
    [via("k--", &K), via("int", &INT), via("sm5", &SM5)];

const fn via(name: &'static str, tools: &'static OnMachine) -> (Language, &'static OnMachine) {
    (Language { name, extensions: &[], summary: "", tools }, tools)
}

/// A language as it runs on the machine, and its translation.
pub(crate) fn translated(
    language: &Language,
) -> Result<&'static (Language, &'static OnMachine), Failure> {
    TRANSLATED.iter().find(|(known, _)| known.name == language.name).ok_or_else(|| {
        Failure::usage(
            format!("`{}` has no translation to SM5", language.name),
            "`k--` and `int` have one",
        )
    })
}

impl OnMachine {
    pub(crate) fn code(&self, source: &Source) -> Result<Command, Failure> {
        self.0(source)
    }
}

impl Tools for OnMachine {
    fn method(&self) -> Method {
        Method::Machine
    }

    fn is_streaming(&self) -> bool {
        true
    }

    fn check(&self, source: &Source) -> Result<(), Failure> {
        self.code(source).map(drop)
    }

    fn run_with(
        &self,
        source: &Source,
        settings: Settings,
        console: &mut Console,
    ) -> Result<(), Failure> {
        self.steps(source, settings, &mut Trace::new(0), console)
    }

    fn steps(
        &self,
        source: &Source,
        settings: Settings,
        trace: &mut Trace,
        console: &mut Console,
    ) -> Result<(), Failure> {
        settings.refuse_unused("SM5", &[Choice::Memory])?;
        let machine = Machine::new(&self.code(source)?, settings.policy.cells);
        let machine = if settings.policy.no_gc { machine.never_collecting() } else { machine };
        Ok(machine.run(settings.limits, console, trace).map_err(Halt::into_stop)?)
    }

    fn to_ocaml(&self, _: &Source) -> Result<String, Failure> {
        Err(Failure::usage("SM5's code is not translated to OCaml", "`--to sm5` prints it"))
    }
}
