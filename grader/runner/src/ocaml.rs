//! Submissions in OCaml, compiled to bytecode by the `ocamlc` on the PATH.

mod build;
mod compiler;
mod declared;
mod driver;
mod entry;
mod items;
pub(crate) mod literal;
mod outline;
mod program;
pub(crate) mod source;
mod tokens;

use std::sync::Arc;

use plkit_term::Interface;

pub(crate) use entry::expectation;
pub use items::{Item, Role, items};
pub(crate) use outline::outline;
pub use tokens::{Kind, Token, tokens};

use crate::{Limits, Prepared, Rejection, Runner, ToolchainMissing};
use build::Build;
use compiler::Compiler;
use program::Program;
use source::Source;

/// The runner for OCaml 4.13 and later.
pub struct Ocaml {
    compiler: Arc<Compiler>,
}

impl Ocaml {
    /// Finds the compiler, or says how to install it.
    pub fn find() -> Result<Ocaml, ToolchainMissing> {
        Compiler::find().map(|compiler| Ocaml { compiler: Arc::new(compiler) })
    }

    /// The compiler's version, such as `4.14.1`.
    pub fn version(&self) -> &str {
        &self.compiler.version
    }
}

impl Runner for Ocaml {
    fn language(&self) -> &'static str {
        "OCaml"
    }

    fn compiler_version(&self) -> Option<&str> {
        Some(self.version())
    }

    fn prepare(
        &self,
        name: &str,
        bytes: &[u8],
        interface: &Interface,
        limits: &Limits,
    ) -> Result<Prepared, Rejection> {
        let (text, is_latin1) = source::decode(bytes);
        let mut source = Source::new(&text);
        source.is_latin1 = is_latin1;
        let literals = literal::constants(&source.tokens);
        let mut program = Program::new(name, &self.compiler, interface, *limits)?;
        program.text.clone_from(&text);
        let (program, warnings) =
            Build::new(&self.compiler, interface, source, program)
                .finish()
                .map_err(|rejection| rejection.unless(|| self.compiler.check_health()))?;
        Ok(Prepared { submission: Box::new(program), literals, warnings })
    }
}
