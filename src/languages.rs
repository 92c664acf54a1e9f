//! The table of languages, which joins each name and extension to a parser and its rules.

use std::fmt::Display;
use std::io::{self, Write};

use plkit_base::derivation::Derivation;
use plkit_base::{Limits, Source};
use plkit_eval::{Stage, Stop, View};
use plkit_fun::Fun;
use plkit_int::Int;
use plkit_let::Let;
use plkit_proc::{Proc, Scope};
use plkit_syntax::{Expr, Language as Syntax, parse};

use crate::failure::Failure;

pub(crate) struct Language {
    pub(crate) name: &'static str,
    pub(crate) extensions: &'static [&'static str],
    pub(crate) summary: &'static str,
    pub(crate) tools: &'static dyn Tools,
}

pub(crate) const LANGUAGES: &[Language] = &[
    Language {
        name: "int",
        extensions: &["int"],
        summary: "integer arithmetic (chapter 1)",
        tools: &Chapter(Syntax::Int, |_| Int),
    },
    Language {
        name: "let",
        extensions: &["let"],
        summary: "variables and conditions (chapter 3)",
        tools: &Chapter(Syntax::Let, |_| Let),
    },
    Language {
        name: "proc",
        extensions: &["proc"],
        summary: "functions, with static or dynamic scope (chapter 4)",
        tools: &Chapter(Syntax::Proc, |scope| Proc::default().with_scope(scope)),
    },
    Language {
        name: "fun",
        extensions: &["fun"],
        summary: "lists, mutual recursion and printing (chapter 5)",
        tools: &Chapter(Syntax::Fun, |scope| Fun(Proc::default().with_scope(scope))),
    },
];

/// What the commands can ask of a language.
pub(crate) trait Tools {
    fn run(
        &self,
        source: &Source,
        settings: Settings,
        console: &mut dyn Console,
    ) -> Result<(), Failure>;
    fn explain(
        &self,
        source: &Source,
        settings: Settings,
        detail: Detail,
    ) -> Result<Explained, Failure>;
    fn to_ocaml(&self, source: &Source) -> Result<String, Failure>;
}

/// How to run a program.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub(crate) scope: Scope,
    pub(crate) limits: Limits,
}

/// Takes what a program prints, and then its result.
pub(crate) trait Console: Write {
    fn result(&mut self, value: &dyn Display) -> io::Result<()>;
}

/// How much of a derivation to show.
#[derive(Clone, Copy)]
pub(crate) struct Detail {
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

/// One of the textbook's languages: its syntax, and its rules under a given scope.
struct Chapter<S>(Syntax, fn(Scope) -> S);

impl<S: Stage> Tools for Chapter<S> {
    fn run(
        &self,
        source: &Source,
        settings: Settings,
        console: &mut dyn Console,
    ) -> Result<(), Failure> {
        let program = parse(source, self.0)?;
        let result =
            plkit_eval::run(self.1(settings.scope), &program, settings.limits, console, &mut ());
        Ok(console.result(&result.map_err(|stop| stopped(*stop, &program))?)?)
    }

    fn explain(
        &self,
        source: &Source,
        settings: Settings,
        detail: Detail,
    ) -> Result<Explained, Failure> {
        const LONGEST_RESULT: usize = 10_000;
        let program = parse(source, self.0)?;
        let view = View {
            depth: detail.depth,
            whole: detail.whole,
            environments: self.0 != Syntax::Int,
            closures: settings.scope == Scope::Static,
        };
        let plkit_eval::Explanation { derivation, judgements, depth, output, result } =
            plkit_eval::explain(self.1(settings.scope), &program, settings.limits, view);
        let result = result.map(|value| plkit_base::brief(&value, LONGEST_RESULT));
        let result = result.map_err(|stop| stopped(*stop, &program));
        Ok(Explained { derivation, judgements, depth, output, result })
    }

    fn to_ocaml(&self, source: &Source) -> Result<String, Failure> {
        Ok(plkit_syntax::to_ocaml(&parse(source, self.0)?, self.0)?)
    }
}

fn stopped(stop: Stop, program: &Expr) -> Failure {
    match stop {
        Stop::Output(error) => error.into(),
        stop => stop.diagnostic(program).into(),
    }
}
