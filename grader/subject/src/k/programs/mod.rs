//! Programs of K-- and K- with their input, as tests for every subject that takes them.

mod corpus;
mod generate;
mod simplify;

use std::fmt::{self, Display, Formatter};

use plkit_base::{Category, Diagnostic, Source, word};
use plkit_k::{Argument, Expr, Kind, Operator, Stage, constructor};
use plkit_term::Term;

use crate::constructs::Constructs;
pub(crate) use corpus::{basics, with_literals};
pub(crate) use generate::generate;
pub(crate) use simplify::simplify;

/// The most nodes in a listed program. It keeps every recursion over a test shallow.
const LARGEST: usize = 400;
/// How a test's text gives its input: `(* input: 3 4 *) read x`.
const INPUT: &str = "(* input:";

/// The constructors of all the homeworks' trees.
const CONSTRUCTORS: [&str; 26] = [
    "NUM", "TRUE", "FALSE", "UNIT", "VAR", "ADD", "SUB", "MUL", "DIV", "EQUAL", "LESS", "NOT",
    "SEQ", "IF", "WHILE", "FOR", "LETV", "LETF", "CALLV", "CALLR", "RECORD", "FIELD", "ASSIGN",
    "ASSIGNF", "READ", "WRITE",
];

/// The constructs of these names, which have blanks between them.
pub(crate) fn named(names: &str) -> Constructs {
    let number = |name| CONSTRUCTORS.iter().position(|&known| known == name).expect(name);
    names.split_whitespace().map(|name| Constructs::one(number(name))).collect()
}

/// Every constructor but those that a homework's tree `lacks`.
pub(crate) fn vocabulary(lacks: &str) -> Vec<(&'static str, Constructs)> {
    let all = CONSTRUCTORS.into_iter().map(|name| (name, named(name)));
    all.filter(|&(_, construct)| !construct.meets(named(lacks))).collect()
}

/// The construct at the top of an expression.
pub(crate) fn form(expr: &Expr) -> Constructs {
    constructor(expr, Stage::Minus).map_or(Constructs::default(), |(name, _)| named(name))
}

/// A program, and the integers that it reads.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Trial {
    pub(crate) program: Expr,
    pub(crate) input: Vec<i64>,
}

impl Trial {
    /// Reads a test, which the homeworks' trees must be able to express.
    pub(crate) fn parse(text: &str, stage: Stage) -> Result<Trial, Box<Diagnostic>> {
        let refuse = |message: &str, help| Diagnostic::new(Category::Usage, message).help(help);
        let program = plkit_k::parse(&Source::new("test", text), stage)?.body;
        if program.descendants().count() > LARGEST {
            let message = format!("this program has more than {LARGEST} nodes");
            return Err(refuse(&message, "split it into several").into());
        }
        plkit_k::to_ocaml(&program, stage)?;
        let listed = text.trim_start().strip_prefix(INPUT).and_then(|rest| rest.split_once("*)"));
        let words = listed.map_or("", |(words, _)| words).split_whitespace();
        let input = words.map(word::parse).take(LARGEST).collect::<Option<_>>();
        let input = input
            .ok_or_else(|| refuse("the input is not integers", "write `(* input: 3 -4 *)`"))?;
        Ok(Trial { program: without_negation(&program), input })
    }

    pub(crate) fn constructs(&self) -> Constructs {
        self.program.descendants().map(form).collect()
    }

    /// The number of nodes, and then how far its numbers and lists are from the plainest.
    pub(crate) fn size(&self) -> (usize, usize) {
        let number = |n: i64| n.unsigned_abs().min(1 << 40) as usize * 2 + usize::from(n < 0);
        let oddity = |expr: &Expr| match &expr.kind {
            Kind::Num(n) => number(*n),
            Kind::LetProc(procedure, _) => 9 * procedure.parameters.len(),
            Kind::CallByReference(_, names) => 9 * names.len(),
            _ => 9,
        };
        let input: usize = self.input.iter().map(|&n| 1 + number(n)).sum();
        let nodes = || self.program.descendants();
        (nodes().count(), input + nodes().map(oddity).sum::<usize>())
    }

    /// The program and the input, as arguments of a call. In K-- a procedure has no lists.
    pub(crate) fn terms(&self, stage: Stage) -> [Term; 2] {
        let input = self.input.iter().copied().map(Term::Int).collect();
        [term(&Argument::Expr(&self.program), stage), Term::List(input)]
    }

    /// The input, as standard input has it.
    pub(crate) fn input_text(&self) -> String {
        self.input.iter().map(|n| format!("{n}\n")).collect()
    }

    /// The arguments of `plkit` that explain it, unless that would wait for input.
    pub(crate) fn see(&self, stage: Stage) -> Option<Vec<String>> {
        let words = ["explain", "--lang", stage.name(), "-e", &self.to_string()];
        self.input.is_empty().then(|| words.map(str::to_owned).into())
    }
}

impl Display for Trial {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if !self.input.is_empty() {
            write!(f, "{INPUT} {}*) ", self.input_text().replace('\n', " "))?;
        }
        self.program.fmt(f)
    }
}

fn without_negation(expr: &Expr) -> Expr {
    match &expr.kind {
        Kind::Negate(operand) => {
            Kind::Binary(Operator::Sub, Kind::Num(0).into(), without_negation(operand).into())
                .into()
        }
        _ => expr.map(without_negation),
    }
}

fn term(argument: &Argument, stage: Stage) -> Term {
    let all = |items: &[Argument]| items.iter().map(|item| term(item, stage)).collect::<Vec<_>>();
    match argument {
        Argument::Int(n) => Term::Int(*n),
        Argument::Name(x) => Term::Str(x.to_string()),
        Argument::Zero => Term::ctor("NUM", [Term::Int(0)]),
        Argument::List(items) => Term::List(all(items)),
        Argument::Field(x, value) => Term::Tuple(all(&[Argument::Name(*x), Argument::Expr(value)])),
        Argument::Expr(expr) => {
            let (name, arguments) = constructor(expr, stage).expect("a test has no pointers");
            Term::ctor(name, all(&arguments))
        }
    }
}
