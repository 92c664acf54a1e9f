//! The static semantics of nML, and its elaboration to the core.
//!
//! One pass checks a program and produces its code. Numbers in parentheses are those of the rules
//! in chapter 4 of the definition.

mod annotation;
mod built_in;
mod coverage;
mod declaration;
mod embedded;
mod expression;
mod function;
mod holes;
mod matching;
mod messages;
mod operator;
mod pattern;
mod printf;
mod scope;
mod signature;
mod structure;
mod type_declaration;
mod types;
mod view;

use plkit_base::{Diagnostic, Name, Span};
use plkit_nml_core::{Binding, Var};
use plkit_nml_syntax::Program;
use plkit_typesys::{Level, Types};
use rustc_hash::FxHashMap;

pub use embedded::{Form, Opaque, is_reserved, is_variable_name};
pub use plkit_typesys::Type;
pub use view::{Item, Shape, Variant};

type Checked<T> = Result<T, Box<Diagnostic>>;

/// The basis of the definition: all that has been declared so far.
#[derive(Default)]
pub struct Elaborator {
    types: Types<types::Nml>,
    scope: scope::Scope,
    /// The constructors of each data type, in the order of their tags.
    data: FxHashMap<types::Head, Vec<(Name, scope::Value)>>,
    /// The name and argument of each exception, by its number.
    exceptions: Vec<(Name, Option<Type>)>,
    variables: u32,
    /// The size of the scope before the last program that was accepted.
    before_last: usize,
    /// The numbers under which ungeneralised variables have been printed.
    weak: FxHashMap<Type, usize>,
    shapes: FxHashMap<Type, Shape>,
    /// The constructors of a data type at these arguments, so that its unfolding comes full circle.
    instances: FxHashMap<(types::Head, Vec<Type>), Shape>,
    work: Work,
}

/// What lasts only while one program is elaborated.
#[derive(Default)]
struct Work {
    bindings: Vec<Binding>,
    warnings: Vec<Diagnostic>,
    is_library: bool,
    /// Whether this is the body of a functor, at an application.
    is_repeat: bool,
    /// The structures around this place, as `A.B.`, by which new types are named.
    path: String,
    /// The explicit type variables in scope.
    type_variables: Vec<(Name, Type)>,
    /// The start of the enclosing top-level or structure-level declaration.
    floor: Level,
    holes: Vec<holes::Hole>,
    /// Expressions whose values are dropped, and that look wrong unless they are `()`.
    dropped: Vec<(Type, Span, holes::Dropped)>,
    patterns: coverage::Patterns,
    /// How much has been copied for signatures and functors.
    copied: usize,
}

/// An accepted program.
#[derive(Debug)]
pub struct Elaborated {
    bindings: Vec<Binding>,
    warnings: Vec<Diagnostic>,
    items: Vec<Item>,
}

impl Elaborated {
    /// Its code.
    pub fn bindings(&self) -> &[Binding] {
        &self.bindings
    }

    /// Moves its code out.
    pub fn take_bindings(&mut self) -> Vec<Binding> {
        std::mem::take(&mut self.bindings)
    }

    /// What looks wrong in it, in source order.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// What it declares at top level, in source order, shadowed names included.
    pub fn items(&self) -> &[Item] {
        &self.items
    }
}

impl Elaborator {
    /// A basis with the built-in types, constructors and exceptions, and `Printf`.
    pub fn new() -> Elaborator {
        let mut elaborator = Elaborator::default();
        elaborator.declare_built_ins();
        elaborator
    }

    /// Adds the library, which may use `primitive "name"` and whose functor `A_B` is `A.B`.
    pub fn library(&mut self, program: &Program) -> Result<Elaborated, Diagnostic> {
        self.elaborate(program, true)
    }

    /// Adds a file or a phrase. If it is rejected, all stays as it was.
    pub fn program(&mut self, program: &Program) -> Result<Elaborated, Diagnostic> {
        self.elaborate(program, false)
    }

    /// Forgets the names of the last program accepted, which did not run to its end.
    ///
    /// What it settled about older types stays, since it may have stored values of those types.
    pub fn forget_last(&mut self) {
        self.scope.truncate(self.before_last);
    }

    /// (4.59), (4.60), (4.61), (4.62). A variable that is never fixed is no error.
    fn elaborate(&mut self, program: &Program, is_library: bool) -> Result<Elaborated, Diagnostic> {
        let (size, variables, exceptions) =
            (self.scope.size(), self.variables, self.exceptions.len());
        self.work.is_library = is_library;
        self.shapes.clear();
        self.instances.clear();
        let attempt = self.types.begin();
        let exports = self.declarations(&program.declarations);
        self.types.finish(attempt, exports.is_ok());
        let Work { bindings, mut warnings, .. } = std::mem::take(&mut self.work);
        let exports = exports.map_err(|error| {
            self.scope.truncate(size);
            self.exceptions.truncate(exceptions);
            self.variables = variables;
            *error
        })?;
        if !program.is_phrase {
            self.scope.end_opens(size);
        }
        self.before_last = size;
        warnings.sort_by_key(|warning| warning.labels.first().map(|label| label.span.start));
        Ok(Elaborated { bindings, warnings, items: Item::all(exports) })
    }

    fn fresh_var(&mut self) -> Var {
        self.variables += 1;
        Var(self.variables - 1)
    }

    fn wants_warnings(&self) -> bool {
        !self.work.is_library && !self.work.is_repeat
    }
}
