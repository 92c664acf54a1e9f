//! The table of languages, which joins each name and extension to a parser and its rules.

mod chapter;
mod k;
mod kept;
mod lambda;
mod logic;
mod m;
pub(crate) mod nml;
pub(crate) mod rabbit;
pub(crate) mod sm5;
mod typed;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use plkit_base::derivation::{Derivation, Table};
use plkit_base::{Limits, Source, Trace, nearest, word};
use plkit_fun::Fun;
use plkit_int::Int;
use plkit_let::Let;
use plkit_pointer::{HeapLog, Policy, Ptr};
use plkit_proc::Scope;
use plkit_state::{Mut, Ref};
use plkit_syntax::Language as Syntax;

use crate::failure::Failure;
use crate::interrupt;
use chapter::{Chapter, Stateful};
pub(crate) use kept::Kept;
pub(crate) use lambda::reduce;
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

/// What the commands can ask of a language.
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
    /// Runs such a program. A language gives either this or [`Tools::run`].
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
        Err(no_tree())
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

pub(crate) fn no_tree() -> Failure {
    Failure::usage(
        "a reduction is no tree, and has no LaTeX form",
        "use `--format text` or `--format json`",
    )
}

pub(crate) fn has_no_run() -> Failure {
    Failure::usage("`--from` is for the derivation tree of a run", "use `--depth N` or `--full`")
}

fn applied(program: &str, arguments: &str) -> Source {
    Source::new("<test>", format!("( {program}\n) {arguments}"))
}

fn has_no_memory() -> Failure {
    Failure::usage(
        "this language has no memory of cells",
        "`--memory`, `--no-gc` and `--heap` are for `ref`, `mut` and `ptr`",
    )
}

/// How to run a program.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub(crate) scope: Scope,
    pub(crate) order: Option<Order>,
    pub(crate) policy: Policy,
    pub(crate) typing: Typing,
    pub(crate) limits: Limits,
}

impl Settings {
    /// Those of a run with no option but its limits.
    pub(crate) fn plain(limits: Limits) -> Settings {
        let (policy, typing) = Default::default();
        Settings { scope: Scope::Static, order: None, policy, typing, limits }
    }

    /// Refuses the options that a language does not offer, since they would be ignored.
    pub(crate) fn refuse_unused(self, language: &str, offered: &[Choice]) -> Result<(), Failure> {
        if (self.policy.cells.is_some() || self.policy.no_gc) && !offered.contains(&Choice::Memory)
        {
            return Err(has_no_memory());
        }
        let has_strategy = offered.contains(&Choice::Strategy);
        if self.scope != Scope::Static
            || !has_strategy && self.order.is_some_and(|order| order != Order::Value)
        {
            let message = format!(
                "{language} has static scope{}",
                if has_strategy { "" } else { " and call by value" }
            );
            return Err(Failure::usage(
                message,
                "`--scope` and `--strategy` are for `proc` and `fun`",
            ));
        }
        Ok(())
    }
}

/// An option that only some languages offer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Choice {
    Strategy,
    Memory,
}

/// When arguments are evaluated. Programs have the first three, and lambda terms all but `need`.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Order {
    #[value(alias = "eager")]
    Value,
    #[value(alias = "lazy")]
    Name,
    Need,
    Normal,
    Applicative,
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
