//! How an input reaches a submission: as a call, as a program's arguments, or on standard input.

use plkit_syntax::Language;
use plkit_term::{Call, Dialect, Interface, InterfaceError, Term, Type};

/// The one function of a program, from the text of its input to the text of its output.
const RUN: &str = "run";
/// What stands for a function in a program's input that an assignment lists as text.
const LISTED: &str = "(listed)";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Medium {
    Call,
    /// The program is an expression, and is applied to the input.
    Arguments,
    /// One value on each line; a list is its length and then its elements.
    Stream,
}

impl Medium {
    pub(super) fn of(program: Option<&str>) -> Medium {
        let is_expression =
            |name| name == "lambda" || Language::ALL.iter().any(|known| known.name() == name);
        match program {
            None => Medium::Call,
            Some(name) if is_expression(name) => Medium::Arguments,
            Some(_) => Medium::Stream,
        }
    }

    pub(super) fn parse(self, interface: &Interface, text: &str) -> Result<Call, InterfaceError> {
        match self {
            Medium::Call => interface.parse_call(text),
            _ => Ok(Call { function: LISTED.into(), arguments: vec![Term::Str(text.to_owned())] }),
        }
    }

    pub(super) fn show(self, interface: &Interface, input: &Call) -> String {
        let way =
            interface.function(input.function).and_then(|(_, function)| function.ways.first());
        match (self, &input.arguments[..]) {
            (Medium::Call, _) => {
                way.map(|way| Dialect::OCAML.call(interface, way, input)).unwrap_or_default()
            }
            (_, [Term::Str(text)]) if input.function == LISTED => text.clone(),
            (Medium::Arguments, all) => all.iter().map(expression).collect::<Vec<_>>().join(" "),
            (Medium::Stream, all) => all.iter().map(lines).collect(),
        }
    }

    /// The question to a submission, or to the reference.
    pub(super) fn call(self, interface: &Interface, input: &Call) -> Call {
        match self {
            Medium::Call => input.clone(),
            _ => Call {
                function: RUN.into(),
                arguments: vec![Term::Str(self.show(interface, input))],
            },
        }
    }

    /// Whether a program ends its last line is nobody's mistake.
    pub(super) fn tidy(self, result: Term) -> Term {
        match result {
            Term::Str(text) if self != Medium::Call => {
                Term::Str(text.trim_end_matches('\n').into())
            }
            other => other,
        }
    }

    /// A result as assignments list it.
    pub(super) fn write_result(self, interface: &Interface, result: &Term, ty: &Type) -> String {
        match result {
            Term::Str(text) if self != Medium::Call => text.clone(),
            _ => Dialect::OCAML.value(interface, result, ty),
        }
    }

    pub(super) fn parse_result(
        self,
        interface: &Interface,
        text: &str,
        ty: &Type,
    ) -> Result<Term, InterfaceError> {
        match self {
            Medium::Call => interface.parse_value(text, ty),
            _ => Ok(self.tidy(Term::Str(text.to_owned()))),
        }
    }
}

fn expression(term: &Term) -> String {
    match term {
        Term::Int(number @ ..0) => format!("(0 - {})", number.unsigned_abs()),
        Term::List(elements) if elements.is_empty() => "nil".to_owned(),
        Term::List(elements) => {
            format!(
                "({}nil)",
                elements.iter().map(|one| expression(one) + " :: ").collect::<String>()
            )
        }
        leaf => lines(leaf).trim_end().to_owned(),
    }
}

fn lines(term: &Term) -> String {
    match term {
        Term::Int(number) => format!("{number}\n"),
        Term::Bool(truth) => format!("{truth}\n"),
        Term::Str(text) => format!("{text}\n"),
        Term::List(elements) => {
            format!("{}\n{}", elements.len(), elements.iter().map(lines).collect::<String>())
        }
        Term::Tuple(parts) | Term::Ctor(_, parts) => parts.iter().map(lines).collect(),
        Term::Opaque => String::new(),
    }
}
