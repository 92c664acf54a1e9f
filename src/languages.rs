//! The table of languages, which joins each name and extension to a parser and its rules.

mod chapter;
mod k;
mod kept;
mod lambda;
mod logic;
mod m;
pub(crate) mod nml;
pub(crate) mod rabbit;
mod settings;
pub(crate) mod sm5;
mod tools;
mod typed;

use std::path::Path;

use plkit_base::{Source, nearest};
use plkit_fun::Fun;
use plkit_int::Int;
use plkit_let::Let;
use plkit_pointer::Ptr;
use plkit_state::{Mut, Ref};
use plkit_syntax::Language as Syntax;

use crate::failure::Failure;
use chapter::{Chapter, Stateful};
pub(crate) use kept::Kept;
pub(crate) use lambda::reduce;
use settings::has_no_memory;
pub(crate) use settings::{Choice, Order, Settings};
use tools::applied;
pub(crate) use tools::{Console, Detail, Explained, Method, Tools, Types, has_no_run};
pub(crate) use typed::{Algorithm, Typing, parse_typable};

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
        tools: &Chapter(Syntax::Proc, |calls| calls),
    },
    Language {
        name: "fun",
        extensions: &["fun"],
        summary: "lists, mutual recursion and printing (chapter 5)",
        tools: &Chapter(Syntax::Fun, Fun),
    },
    Language {
        name: "ref",
        extensions: &["ref"],
        summary: "explicit references (section 6.1)",
        tools: &Stateful(Syntax::Ref, Ref),
    },
    Language {
        name: "mut",
        extensions: &["mut"],
        summary: "mutable variables and call by reference (section 6.2)",
        tools: &Stateful(Syntax::Mut, Mut),
    },
    Language {
        name: "ptr",
        extensions: &["ptr"],
        summary: "records, pointers and garbage collection (chapter 7)",
        tools: &Stateful(Syntax::Ptr, Ptr),
    },
    Language {
        name: "typed",
        extensions: &["typed"],
        summary: "functions with type annotations, checked before they run (chapter 8)",
        tools: &typed::Typed,
    },
    Language {
        name: "lambda",
        extensions: &["lam"],
        summary: "the lambda calculus (chapter 9)",
        tools: &lambda::Lambda,
    },
    Language {
        name: "logic",
        extensions: &["logic"],
        summary: "propositional logic, with natural deduction (lecture notes)",
        tools: &logic::Logic,
    },
    Language {
        name: "k--",
        extensions: &["k--", "k-star"],
        summary: "variables, loops and procedures (lecture notes)",
        tools: &k::K(plkit_k::Stage::MinusMinus),
    },
    Language {
        name: "k-",
        extensions: &["k-"],
        summary: "K-- with several parameters, records and pointers (lecture notes)",
        tools: &k::K(plkit_k::Stage::Minus),
    },
    Language {
        name: "k",
        extensions: &["k"],
        summary: "K- with static types (lecture notes)",
        tools: &k::K(plkit_k::Stage::Typed),
    },
    Language {
        name: "sm5",
        extensions: &["sm5"],
        summary: "the stack machine SM5 (lecture notes)",
        tools: &sm5::SM5,
    },
    Language {
        name: "m",
        extensions: &["m"],
        summary: "functions, pairs and references, with inferred types (lecture notes)",
        tools: &m::M,
    },
    Language {
        name: "nml",
        extensions: &["n", "nml"],
        summary: "nML, a dialect of ML with modules",
        tools: &nml::Nml,
    },
    Language {
        name: "rabbit",
        extensions: &["rab"],
        summary: "Rabbit, in which program analyses are equations over lattices",
        tools: &rabbit::Rabbit,
    },
];

impl Language {
    pub(crate) fn named(name: &str) -> Result<&'static Language, Failure> {
        LANGUAGES.iter().find(|language| name.eq_ignore_ascii_case(language.name)).ok_or_else(
            || {
                let names = LANGUAGES.iter().map(|language| language.name);
                let help = match nearest(name, names.clone()) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => format!("choose one of {}", names.collect::<Vec<_>>().join(", ")),
                };
                Failure::usage(format!("there is no language `{name}`"), help)
            },
        )
    }

    /// The language that a file's extension names.
    pub(crate) fn of_file(path: &Path) -> Option<&'static Language> {
        let extension = path.extension()?;
        let is_its = |known: &&str| extension.eq_ignore_ascii_case(known);
        LANGUAGES.iter().find(|language| language.extensions.iter().any(is_its))
    }

    /// Runs a program, and lets a failure point into it.
    pub(crate) fn run(
        &self,
        sources: &[Source],
        settings: Settings,
        console: &mut dyn Console,
    ) -> Result<(), Failure> {
        self.tools.run(sources, settings, console).map_err(|failure| failure.within(&sources[0]))
    }
}
