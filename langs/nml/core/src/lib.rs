//! The untyped core that nML elaborates to, and that its compiler takes.
//!
//! No module, label, overloading or sugar is left. A functor's body appears once for each
//! application, so every structure is a run of top-level [`Binding`]s, and every exception
//! declaration that ever runs has a number of its own.

mod pattern;
mod primitive;

use std::rc::Rc;

use plkit_base::{Name, Span, grow};

pub use pattern::{Pattern, Rule};
pub use primitive::{Comparison, Number, Primitive};

/// A variable. Each has one binder in the whole program, or in the whole session of a REPL; the
/// two sides of an or-pattern count as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

/// An exception constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Exception(pub u32);

impl Exception {
    /// The exceptions that the machine itself raises, in the order of their numbers, each with
    /// whether it takes a string. Declared exceptions are numbered after them.
    pub const BUILT_IN: [(&str, bool); 8] = [
        ("Match", false),
        ("Zero", false),
        ("Overflow", false),
        ("Bound", false),
        ("Equality", false),
        ("Failure", true),
        ("Invalid_argument", true),
        ("End_of_file", false),
    ];
    /// No rule of a match applies.
    pub const MATCH: Exception = Exception(0);
    /// Division by zero.
    pub const ZERO: Exception = Exception(1);
    /// An integer leaves its 63 bits.
    pub const OVERFLOW: Exception = Exception(2);
    /// An index is outside its array or string.
    pub const BOUND: Exception = Exception(3);
    /// A comparison meets what has no order or equality.
    pub const EQUALITY: Exception = Exception(4);
    /// A library function fails.
    pub const FAILURE: Exception = Exception(5);
    /// A library function is given what it does not take.
    pub const INVALID_ARGUMENT: Exception = Exception(6);
    /// The input has ended.
    pub const END_OF_FILE: Exception = Exception(7);
}

/// A constructor of a data type, as the type's own declaration has it, whatever a signature says.
///
/// `bool` is `False | True`, and `'a list` is `Nil | :: of 'a * 'a list`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Constructor {
    /// Its place among all the constructors of its type, from 0.
    pub tag: u32,
    /// How many constructors the type has.
    pub siblings: u32,
    /// 0 if it takes no argument, n if it is declared with a record or tuple of n ≥ 2 fields, and
    /// otherwise 1. A value holds that many fields.
    pub width: u32,
}

/// A declaration of values.
#[derive(Debug)]
pub enum Binding {
    /// Evaluates the expression and matches it, raising `Match` at the expression if that fails.
    /// `e1; e2` is a `Let` with `Val(Pattern::Any, e1)`.
    Val(Pattern, Expr),
    /// Functions that see each other.
    Rec(Vec<(Var, Function)>),
}

/// A function of one or more curried parameters. Its body runs once it has them all.
#[derive(Debug)]
pub struct Function {
    /// The name that it is declared under, for listings.
    pub name: Option<Name>,
    /// The parameters.
    pub parameters: Vec<Var>,
    /// The body.
    pub body: Expr,
}

/// An expression, and the place that an exception raised by it names.
#[derive(Debug)]
pub struct Expr {
    /// The construct.
    pub kind: Kind,
    /// Its place in the source.
    pub span: Span,
}

/// The constructs. Parts are evaluated from left to right, as they are listed.
#[derive(Debug)]
pub enum Kind {
    /// An integer of 63 bits. A character is its code, `()` and `{}` are 0, `false` 0 and `true` 1.
    Int(i64),
    /// A real.
    Real(f64),
    /// A string.
    Str(Rc<[u8]>),
    /// A variable.
    Var(Var),
    /// A built-in function, which is curried.
    Primitive(Primitive),
    /// A constructor: a value if its width is 0, and otherwise a function of one argument.
    Constructor(Constructor),
    /// An exception constructor: a function of one argument if the flag is set, or else a value.
    Exception(Exception, bool),
    /// A function.
    Fn(Box<Function>),
    /// `f a b`, which is `(f a) b`. There is at least one argument.
    Apply(Box<Expr>, Vec<Expr>),
    /// A record or tuple of at least one field. The fields stand as written, each with its index
    /// in the order of labels: numbers first, then names bytewise.
    Record(Vec<(u32, Expr)>),
    /// The field of this index.
    Field(Box<Expr>, u32),
    /// A copy of the first expression's record, with the field of this index set to the second.
    Update(Box<Expr>, u32, Box<Expr>),
    /// A list.
    List(Vec<Expr>),
    /// An array.
    Array(Vec<Expr>),
    /// Declarations in turn, and a body.
    Let(Vec<Binding>, Box<Expr>),
    /// `if`, and so `andalso` and `orelse`.
    If(Box<[Expr; 3]>),
    /// The first rule whose patterns match the subjects, one each. If none does, `Match` is raised.
    Match(Vec<Expr>, Vec<Rule>),
    /// `while test do body end`.
    While(Box<[Expr; 2]>),
    /// `for x = start; test; next do body end`. Each round has an x of its own.
    For(Var, Box<[Expr; 4]>),
    /// `raise e`.
    Raise(Box<Expr>),
    /// `e handle rules`, where each rule has one pattern.
    Handle(Box<Expr>, Vec<Rule>),
}

/// A sum of a million terms is a million deep.
impl Drop for Expr {
    fn drop(&mut self) {
        grow(|| self.kind = Kind::Int(0));
    }
}
