//! What the commands can ask of a language.

use std::fmt::Display;
use std::io::{self, Write};

use plkit_base::derivation::{Derivation, Table};
use plkit_base::{Source, Trace, word};
use plkit_pointer::HeapLog;

use super::{Settings, Typing, has_no_memory};
use crate::failure::Failure;
use crate::interrupt;

/// How a language's programs come to their results, and so how they are explained.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    /// By a derivation.
    Rules,
    /// By steps of reduction.
    Reduction,
    /// By the steps of a machine.
    Machine,
    /// By compiled code. Only such a program may be several files.
    Compilation,
    /// By rounds of solving equations.
    Iteration,
}

/// A language gives `check`, `to_ocaml`, and either `run` or `run_with`. The rest is optional.
pub(crate) trait Tools: Sync {
    fn method(&self) -> Method {
        Method::Rules
    }
    /// Does all that comes before a run: parsing, and any static checks.
    fn check(&self, source: &Source) -> Result<(), Failure>;
    /// Runs the files of one program. There is at least one.
    fn run(
        &self,
        sources: &[Source],
        settings: Settings,
        output: &mut dyn Console,
    ) -> Result<(), Failure> {
        self.run_with(
            &sources[0],
            settings,
            &mut word::Console { input: &mut interrupt::input(), output },
        )
    }
    /// Runs a phrase of the REPL, and gives the console its value even if a run shows none.
    fn evaluate(
        &self,
        source: &Source,
        settings: Settings,
        console: &mut dyn Console,
    ) -> Result<(), Failure> {
        self.run(std::slice::from_ref(source), settings, console)
    }
    /// Whether its programs read standard input, and are not applied to their input.
    fn is_streaming(&self) -> bool {
        false
    }
    /// Runs such a program.
    fn run_with(&self, _: &Source, _: Settings, _: &mut word::Console) -> Result<(), Failure> {
        Err(Failure::usage("this language reads no input", "apply the program to its input"))
    }
    /// Runs a program on a test's input: standard input, or the text of arguments to apply it to.
    fn run_on(
        &self,
        source: &Source,
        input: &str,
        settings: Settings,
        console: &mut dyn Console,
    ) -> Result<(), Failure> {
        match self.is_streaming() {
            true => self.run_with(
                source,
                settings,
                &mut word::Console { input: &mut input.as_bytes(), output: console },
            ),
            false => self.run(&[applied(source.text(), input)], settings, console),
        }
    }
    /// How a student repeats [`Tools::run_on`].
    fn invocation(&self, file: &str, input: &str) -> String {
        let quoted = |text| shlex::try_quote(text).unwrap_or_default();
        match self.is_streaming() {
            true => format!("printf %s {} | plkit run {}", quoted(input), quoted(file)),
            false => format!("(the program in {file}) {input}").trim_end().to_owned(),
        }
    }
    /// How many of its steps stand for a second of a time limit.
    fn steps_per_second(&self) -> f64 {
        10e6
    }
    fn explain(&self, _: &Source, _: Settings, _: Detail) -> Result<Explained, Failure> {
        Err(Failure::usage("this language has no derivation trees", "`plkit run` gives the result"))
    }
    /// Runs a program by small steps, or on its machine, and records the states.
    fn steps(
        &self,
        _: &Source,
        _: Settings,
        _: &mut Trace,
        _: &mut word::Console,
    ) -> Result<(), Failure> {
        Err(Failure::usage("this language has no small steps", "`--steps` is for K, M and SM5"))
    }
    /// Its type system, if that is not the textbook's.
    fn own_types(&self) -> Option<&dyn Types> {
        None
    }
    /// The collections of a run, and its result.
    fn explain_heap(
        &self,
        _: &Source,
        _: Settings,
    ) -> Result<(HeapLog, Result<String, Failure>), Failure> {
        Err(has_no_memory())
    }
    fn to_ocaml(&self, source: &Source) -> Result<String, Failure>;
    fn to_lambda(&self, _: &Source) -> Result<plkit_lambda::Term, Failure> {
        Err(Failure::usage(
            "this language has no translation to lambda terms",
            "`int`, `let` and `proc` have one",
        ))
    }
}

/// A type system of one language's own.
pub(crate) trait Types {
    fn type_of(&self, source: &Source, typing: Typing) -> Result<String, Failure>;
    /// The work of finding the type, as far as it gets.
    fn explain(&self, _: &Source, _: Typing, _whole: bool) -> Result<Vec<Table>, Failure> {
        Err(Failure::usage(
            "this language's types are checked, not inferred",
            "`plkit type` prints the type",
        ))
    }
}

pub(crate) fn has_no_run() -> Failure {
    Failure::usage("`--from` is for the derivation tree of a run", "use `--depth N` or `--full`")
}

pub(super) fn applied(program: &str, arguments: &str) -> Source {
    Source::new("<test>", format!("( {program}\n) {arguments}"))
}

/// Takes what a program prints, and then its result.
pub(crate) trait Console: Write {
    fn result(&mut self, value: &dyn Display) -> io::Result<()>;
}

/// How much of a derivation to show.
#[derive(Clone, Copy)]
pub(crate) struct Detail {
    /// The number of the judgement at its root.
    pub(crate) from: u64,
    pub(crate) depth: Option<u64>,
    pub(crate) whole: bool,
}

pub(crate) struct Explained {
    pub(crate) derivation: Derivation,
    pub(crate) judgements: u64,
    pub(crate) depth: u64,
    pub(crate) output: String,
    /// The result, cut short if it is very long.
    pub(crate) result: Result<String, Failure>,
}
