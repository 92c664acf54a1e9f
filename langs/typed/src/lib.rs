//! Chapter 8: type checking and type inference, for Let, Proc and Fun.
//!
//! | book | module |
//! | --- | --- |
//! | 8.2, 8.3: types and type environments | `types`, `environment` |
//! | 8.5: the checker for annotated programs | `annotated` |
//! | 8.6.1: the equations of each construct | `rules` |
//! | 8.6.2, 8.7: solving them, and let-polymorphism | `infer`, on the crate `plkit-typesys` |

mod annotated;
mod environment;
mod error;
mod explain;
mod infer;
mod rules;
mod statement;
mod types;

use plkit_base::Diagnostic;
use plkit_syntax::Expr;
use plkit_typesys::Type;

pub use environment::Environment;
pub use error::{Cause, TypeError};
pub use explain::{Derived, Worksheet, derive};
pub use infer::{Checker, Variation};
pub use rules::{Binding, Pattern, Premise, Rule};
pub use statement::sample;
pub use types::{Book, Compared, Equality, Head, Origin, Term, Types, show_plain};

/// Which type system to use.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Whether `let` and `letrec` generalise (8.7), or a name has one type (8.4).
    pub polymorphic: bool,
    /// What `=` compares.
    pub equality: Equality,
}

/// The type of a program.
pub struct Typed {
    types: Types,
    ty: Type,
}

impl Typed {
    /// The type as OCaml prints it, unless it is too large to print.
    pub fn show(&mut self) -> Result<String, Diagnostic> {
        let term = self.types.term(self.ty).map_err(|limit| limit.diagnostic())?;
        Ok(types::Printer::new(&self.types).show(&term))
    }
}

/// Infers the most general type of a program. Annotations count where they are written.
pub fn infer(program: &Expr, options: Options) -> Result<Typed, Diagnostic> {
    let mut checker = Checker::new(options, ());
    match checker.program(program) {
        Ok(ty) => Ok(Typed { types: checker.types, ty }),
        Err(error) => Err(error.after_inference(program, &checker.types, options)),
    }
}

/// Checks a program in which every function is annotated.
pub fn check(program: &Expr) -> Result<Typed, Diagnostic> {
    let mut checker = annotated::Checker::default();
    match checker.program(program) {
        Ok(ty) => Ok(Typed { types: checker.types, ty }),
        Err(error) => Err(error.diagnostic(program, &checker.types)),
    }
}
