//! The language `typed`, and the options that choose a type system.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use plkit_base::Source;
use plkit_proc::{Proc, Scope};
use plkit_syntax::{Expr, Language as Syntax, parse};
use plkit_typed::{Equality, Options};

use super::chapter::Chapter;
use super::{Console, Detail, Explained, Language, Method, Settings, Tools};
use crate::failure::Failure;

/// The languages that have a type system.
const TYPABLE: [Syntax; 5] = [Syntax::Int, Syntax::Let, Syntax::Proc, Syntax::Fun, Syntax::Typed];
const UNCHECKED: Chapter<Proc> = Chapter(Syntax::Typed, |calls| calls);

/// How to find a program's type.
#[derive(Clone, Copy, Default, PartialEq, Eq, clap::Args)]
pub(crate) struct Typing {
    /// The type system; under poly, let and letrec generalise [default: simple; in M, poly]
    #[arg(long, value_enum)]
    system: Option<System>,

    /// Infer nothing: check a program in which every function is annotated
    #[arg(long, conflicts_with = "system")]
    pub(crate) annotated: bool,

    /// What = compares: integers, booleans and lists of those, or no lists [default: lists]
    #[arg(long, value_parser = equalities())]
    equality: Option<Equality>,

    /// How M's types are inferred [default: w]
    #[arg(long, value_enum)]
    pub(crate) algorithm: Option<Algorithm>,

    /// Check the types of an M program before it runs
    #[arg(long)]
    pub(crate) check: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Algorithm {
    Equations,
    M,
    W,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum System {
    Simple,
    Poly,
}

fn equalities() -> impl TypedValueParser<Value = Equality> {
    let named = |word: String| Equality::NAMED.into_iter().find(|(name, _)| *name == word);
    PossibleValuesParser::new(Equality::NAMED.map(|(name, _)| name))
        .map(move |word| named(word).map(|(_, equality)| equality).unwrap_or_default())
}

impl Typing {
    pub(crate) fn is_polymorphic(self) -> Option<bool> {
        self.system.map(|system| system == System::Poly)
    }

    /// The options, unless the language's type system would ignore one of them.
    pub(crate) fn for_types(self, language: &Language) -> Result<Typing, Failure> {
        let is_textbooks = TYPABLE.iter().any(|syntax| syntax.name() == language.name);
        let is_m = language.name == "m";
        let options = [
            ("--system", self.system.is_some(), is_textbooks || is_m),
            ("--annotated", self.annotated, is_textbooks),
            ("--equality", self.equality.is_some(), is_textbooks),
            ("--algorithm", self.algorithm.is_some(), is_m),
            ("--check", self.check, is_m),
        ];
        match options.into_iter().find(|&(_, is_given, is_offered)| is_given && !is_offered) {
            Some((option, ..)) => Err(Failure::usage(
                format!("`{}` has no option `{option}`", language.name),
                "leave it out",
            )),
            None => Ok(self),
        }
    }

    pub(crate) fn options(self) -> Options {
        let polymorphic = self.system == Some(System::Poly);
        Options { polymorphic, equality: self.equality.unwrap_or_default() }
    }

    /// The type of a program.
    pub(crate) fn of(self, program: &Expr) -> Result<plkit_typed::Typed, Failure> {
        Ok(match self.annotated {
            true => plkit_typed::check(program)?,
            false => plkit_typed::infer(program, self.options())?,
        })
    }

    /// The settings with these options, unless a run of the language would ignore them.
    pub(crate) fn for_run(
        self,
        language: &Language,
        settings: Settings,
    ) -> Result<Settings, Failure> {
        let is_checked = language.name == Syntax::Typed.name() || self.check;
        if self != Typing::default() && !is_checked {
            return Err(Failure::usage(
                format!("a run of `{}` checks no types", language.name),
                "`--system`, `--annotated` and `--equality` are for `type`, `explain --types`, the language `typed`, and M with `--check`",
            ));
        }
        Ok(Settings { typing: self.for_types(language)?, ..settings })
    }
}

/// Reads a program whose type is asked for.
pub(crate) fn parse_typable(language: &Language, source: &Source) -> Result<Expr, Failure> {
    match TYPABLE.into_iter().find(|syntax| syntax.name() == language.name) {
        Some(syntax) => Ok(parse(source, syntax)?),
        None if language.tools.method() == Method::Compilation => Err(Failure::usage(
            "the steps of inference are shown only for the textbook's languages",
            "`plkit type` prints the types of an nML program",
        )),
        None => Err(Failure::usage(
            format!("the language `{}` has no type system", language.name),
            format!(
                "these have one: {}",
                TYPABLE.map(Syntax::name).join(", ") + ", k, m, nml, rabbit"
            ),
        )),
    }
}

/// Proc, with a check of types before each run.
pub(super) struct Typed;

fn admit(source: &Source, settings: Settings) -> Result<(), Failure> {
    if settings.scope != Scope::Static {
        let message = "types say nothing about a run under dynamic scope";
        return Err(Failure::usage(message, "`--scope` is for `proc` and `fun`"));
    }
    settings.typing.of(&parse(source, Syntax::Typed)?).map(drop)
}

impl Tools for Typed {
    fn check(&self, source: &Source) -> Result<(), Failure> {
        admit(source, Settings::plain(Default::default()))
    }

    fn run(
        &self,
        sources: &[Source],
        settings: Settings,
        console: &mut dyn Console,
    ) -> Result<(), Failure> {
        admit(&sources[0], settings)?;
        UNCHECKED.run(sources, settings, console)
    }

    fn explain(
        &self,
        source: &Source,
        settings: Settings,
        detail: Detail,
    ) -> Result<Explained, Failure> {
        admit(source, settings)?;
        UNCHECKED.explain(source, settings, detail)
    }

    fn to_ocaml(&self, source: &Source) -> Result<String, Failure> {
        UNCHECKED.to_ocaml(source)
    }
}
