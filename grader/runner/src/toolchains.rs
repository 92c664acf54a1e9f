//! The languages that solutions are written in, and the runner that serves them all.

use std::path::Path;
use std::sync::OnceLock;

use plkit_term::{GraderFault, Interface};

use crate::nml::IsolatedNml;
use crate::{Limits, Nml, Ocaml, Prepared, Rejection, Runner, Rust, ToolchainMissing};

/// A language in which an interface can be implemented.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// OCaml, which needs `ocamlc`.
    Ocaml,
    /// nML, which is built in.
    Nml,
    /// Rust, which needs `rustc`.
    Rust,
}

impl Language {
    /// Every language.
    pub const ALL: &[Language] = &[Language::Ocaml, Language::Nml, Language::Rust];

    /// The language that a file's extension names, in either case.
    pub fn of(file: impl AsRef<Path>) -> Option<Language> {
        let extension = file.as_ref().extension()?;
        let has_it = |language: &Language| {
            language.extensions().iter().any(|known| extension.eq_ignore_ascii_case(known))
        };
        Language::ALL.iter().copied().find(has_it)
    }

    /// Its name in prose.
    pub fn name(self) -> &'static str {
        match self {
            Language::Ocaml => "OCaml",
            Language::Nml => "nML",
            Language::Rust => "Rust",
        }
    }

    /// The extensions of its files, the usual one first.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Language::Ocaml => &["ml"],
            Language::Nml => &["n", "nml"],
            Language::Rust => &["rs"],
        }
    }
}

/// Runs each file in the language of its extension, and any other as OCaml.
///
/// A toolchain is looked for when the first file needs it.
#[derive(Default)]
pub struct Toolchains {
    ocaml: OnceLock<Result<Ocaml, ToolchainMissing>>,
    rust: OnceLock<Result<Rust, ToolchainMissing>>,
    isolates_nml: bool,
}

impl Toolchains {
    /// The toolchains with nML [`Isolated`](crate::Isolated). By default it runs in this process.
    pub fn isolated() -> Toolchains {
        Toolchains { isolates_nml: true, ..Toolchains::default() }
    }

    /// The runner for a file of this name.
    pub fn runner(&self, file: impl AsRef<Path>) -> Result<&dyn Runner, ToolchainMissing> {
        match Language::of(file).unwrap_or(Language::Ocaml) {
            Language::Rust => found(self.rust.get_or_init(Rust::find)),
            Language::Nml if self.isolates_nml => Ok(&IsolatedNml),
            Language::Nml => Ok(&Nml),
            Language::Ocaml => found(self.ocaml.get_or_init(Ocaml::find)),
        }
    }
}

fn found(search: &Result<impl Runner, ToolchainMissing>) -> Result<&dyn Runner, ToolchainMissing> {
    match search {
        Ok(runner) => Ok(runner),
        Err(missing) => Err(missing.clone()),
    }
}

impl Runner for Toolchains {
    /// The language of a file whose extension names none.
    fn language(&self) -> &'static str {
        Language::Ocaml.name()
    }

    fn prepare(
        &self,
        name: &str,
        bytes: &[u8],
        interface: &Interface,
        limits: &Limits,
    ) -> Result<Prepared, Rejection> {
        let missing =
            |ToolchainMissing { message, help }| GraderFault(format!("{message}; {help}"));
        self.runner(name).map_err(missing)?.prepare(name, bytes, interface, limits)
    }
}
