//! What a model solution declares, for the tools that write and check assignments.

use plkit_base::Name;
use plkit_term::GraderFault;

use crate::rules::Outline;
use crate::{Language, Ocaml, Rejection, ToolchainMissing, nml, ocaml};

/// The types and values of a file, as its compiler infers them, in OCaml's notation.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Declared {
    /// Each type's name, with its declaration after the word `type`.
    pub types: Vec<(String, String)>,
    /// The top-level values that are not shadowed, in order.
    pub values: Vec<DeclaredValue>,
}

/// A top-level value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeclaredValue {
    /// Its name.
    pub name: String,
    /// Its type.
    pub ty: String,
    /// For its first parameters: one name, or one for each part of a tuple, where it gives them.
    pub parameters: Vec<Vec<Option<String>>>,
}

impl Declared {
    /// Checks a file of OCaml or nML. None of it runs.
    pub fn of(language: Language, name: &str, text: &str) -> Result<Declared, Rejection> {
        match language {
            Language::Nml => nml::declared(name, text),
            Language::Ocaml => match Ocaml::find() {
                Ok(ocaml) => ocaml.declared(name, text),
                Err(ToolchainMissing { message, help }) => {
                    Err(GraderFault(format!("{message}; {help}")).into())
                }
            },
            Language::Rust => Err(Rejection::Mismatch("a reference is in OCaml or nML".into())),
        }
    }

    pub(crate) fn add_value(&mut self, value: DeclaredValue) {
        self.values.retain(|earlier| earlier.name != value.name);
        self.values.push(value);
    }
}

/// Which definitions of a file use which.
pub struct Dependencies(Outline);

impl Dependencies {
    /// Reads a file of OCaml or nML that compiles.
    pub fn of(language: Language, text: &str) -> Dependencies {
        Dependencies(match language {
            Language::Nml => nml::outline(text),
            Language::Ocaml => ocaml::outline(text),
            Language::Rust => Outline::default(),
        })
    }

    /// The name and line of these definitions and of all that they use, local ones included.
    ///
    /// The first is that of the first name.
    pub fn reached(&self, names: &[Name]) -> Vec<(&str, usize)> {
        self.0.reached(names)
    }
}
