//! From nML's core language to the code of its register machine.
//!
//! One pass does it all. Matches become decision trees (`matching`), a closure copies the
//! variables that its body turns out to use (`function`), and a known function gets all its
//! arguments at once (`call`).

mod assembler;
mod call;
mod code;
mod expression;
mod function;
mod instruction;
mod listing;
mod matching;
mod native;
mod primitive;

use plkit_base::{Diagnostic, Limit, Span};
use plkit_nml_core::{Binding, Primitive, Var};
use rustc_hash::FxHashMap;

use assembler::Assembler;
pub use code::{Code, Constant, Unit};
pub use instruction::{Instruction, Register};
pub use listing::Listing;
pub use native::Native;

/// What is known of a function wherever it is in scope.
#[derive(Clone, Copy)]
struct Known {
    /// Its place in [`Code`]'s table of functions.
    index: u32,
    arity: usize,
    /// Whether it is declared at top level, and so needs no closure.
    is_global: bool,
    is_library: bool,
}

/// Where the value of a variable is.
#[derive(Clone, Copy)]
enum Place {
    /// In a register of the function that is nested this deep.
    Local {
        depth: usize,
        register: Register,
    },
    Global(u32),
    Int(i64),
    Primitive(Primitive),
}

/// Compiles a program, one run of declarations after another.
#[derive(Default)]
pub struct Compiler {
    code: Code,
    places: FxHashMap<Var, Place>,
    known: FxHashMap<Var, Known>,
    /// The function that is being compiled.
    current: Assembler,
    /// Those that it is nested in, the outermost first.
    outer: Vec<Assembler>,
    /// A limit that was reached, which makes the code worthless.
    gave_up: Option<(Limit, Span)>,
}

impl Compiler {
    /// A compiler for programs whose first `library` bytes of source are the library's.
    pub fn new(library: u32) -> Compiler {
        Compiler { code: Code::new(library), ..Compiler::default() }
    }

    /// Compiles top-level declarations, which must be well typed after those that came before.
    pub fn add(&mut self, bindings: &[Binding]) -> Result<Unit, Diagnostic> {
        let unit =
            self.unit(|compiler| bindings.iter().for_each(|binding| compiler.top_level(binding)));
        match self.gave_up.take() {
            Some((limit, span)) => Err(limit.at(span)),
            None => Ok(unit),
        }
    }

    /// Code whose result is the value of a top-level variable.
    pub fn value_of(&mut self, variable: Var) -> Unit {
        self.unit(|compiler| {
            let value = compiler.variable(variable);
            compiler.current.emit(Instruction::Return { value });
        })
    }

    /// All the code so far.
    pub fn code(&self) -> &Code {
        &self.code
    }

    fn unit(&mut self, compile: impl FnOnce(&mut Compiler)) -> Unit {
        let (first, start) =
            (self.code.declare(None, 0, Span::default()), self.code.instructions.len());
        self.current = Assembler::new(0);
        compile(self);
        self.integer(0, expression::Target::Return);
        self.code.define(first, std::mem::take(&mut self.current));
        self.code.link(start);
        Unit {
            entry: self.code.functions[first as usize].entry,
            functions: first..self.code.functions.len() as u32,
        }
    }
}
