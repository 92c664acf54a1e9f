//! The syntax tree. Sugar is kept, so that messages can speak of what was written.

use std::fmt::{self, Display};
use std::rc::Rc;

use plkit_base::{Name, Span, grow};

/// A file, or a phrase of the REPL.
#[derive(Debug)]
pub struct Program {
    /// The declarations, in order.
    pub declarations: Vec<Declaration>,
    /// An `open` ends with its file, but outlasts its phrase.
    pub is_phrase: bool,
}

/// A name, an operator, a label or a type variable (with its quote), where it stands.
#[derive(Clone, Copy, Debug)]
pub struct Ident {
    /// The text. A numeric label has no leading zeros.
    pub name: Name,
    /// Its place.
    pub span: Span,
}

/// `A.B.x`
#[derive(Clone, Debug)]
pub struct LongName {
    /// The structures, outermost first.
    pub path: Box<[Name]>,
    /// The last part.
    pub name: Name,
    /// The place of the whole.
    pub span: Span,
}

impl Display for LongName {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.path.iter().try_for_each(|structure| write!(out, "{structure}."))?;
        out.write_str(&self.name)
    }
}

impl From<Ident> for LongName {
    fn from(Ident { name, span }: Ident) -> LongName {
        LongName { path: Box::default(), name, span }
    }
}

/// Declares a construct with a place, which may be nested to any depth and still be dropped.
#[doc(hidden)]
#[macro_export]
macro_rules! located {
    ($(#[$doc:meta])* $name:ident, $kind:ident, $empty:expr) => {
        $(#[$doc])*
        #[derive(Debug)]
        pub struct $name {
            /// The construct.
            pub kind: $kind,
            /// Its place.
            pub span: Span,
        }

        impl Drop for $name {
            fn drop(&mut self) {
                grow(|| self.kind = $empty);
            }
        }
    };
}

located! {
    /// An expression.
    Expr, ExprKind, ExprKind::Tuple(Vec::new())
}
located! {
    /// A pattern.
    Pattern, PatternKind, PatternKind::Any
}
located! {
    /// A type, as it is written.
    Ty, TyKind, TyKind::Tuple(Vec::new())
}
located! {
    /// A declaration.
    Declaration, DeclarationKind, DeclarationKind::Types(Vec::new())
}
located! {
    /// What stands for a structure.
    Structure, StructureKind, StructureKind::Body(Vec::new())
}
located! {
    /// What stands for a signature.
    Signature, SignatureKind, SignatureKind::Body(Vec::new())
}

/// A literal.
#[derive(Clone, Debug)]
pub enum Constant {
    /// `42`
    Int(i64),
    /// `1.5`
    Real(f64),
    /// `"text"`
    Str(Rc<[u8]>),
    /// `'c'`
    Char(u8),
}

/// The forms of expressions.
#[derive(Debug)]
pub enum ExprKind {
    /// A literal.
    Constant(Constant),
    /// A variable, or an operator in parentheses.
    Variable(LongName),
    /// A constructor. `true`, `false` and `nil` are `True`, `False` and `Nil`.
    Constructor(LongName),
    /// `{a = e, b = e}`
    Record(Vec<(Ident, Expr)>),
    /// `(e, e)`, and `()`.
    Tuple(Vec<Expr>),
    /// `[e, e]`
    List(Vec<Expr>),
    /// `[|e, e|]`
    Array(Vec<Expr>),
    /// `e.lab`
    Field(Box<Expr>, Ident),
    /// `e{lab <- e}`
    Update(Box<Expr>, Ident, Box<Expr>),
    /// `e.[e]`
    Index(Box<[Expr; 2]>),
    /// `e.[e] <- e`
    SetIndex(Box<[Expr; 3]>),
    /// `let declarations in e end`
    Let(Vec<Values>, Box<Expr>),
    /// `e e e`
    Apply(Box<Expr>, Vec<Expr>),
    /// A prefix or postfix operator, `ref` and `not` included.
    Unary(Ident, Box<Expr>),
    /// An infix operator. `andalso` and `orelse` are `&&` and `||`.
    Binary(Ident, Box<[Expr; 2]>),
    /// `e : ty`
    Typed(Box<Expr>, Box<Ty>),
    /// `e handle rules`
    Handle(Box<Expr>, Vec<Rule>),
    /// `raise e`
    Raise(Box<Expr>),
    /// `fn rules`
    Fn(Vec<Rule>),
    /// `e; e; e`: those before the last, and the last.
    Sequence(Vec<Expr>, Box<Expr>),
    /// `case e of rules`
    Case(Box<Expr>, Vec<Rule>),
    /// `if e then e else e`, where the `else` may be missing.
    If(Box<[Expr; 2]>, Option<Box<Expr>>),
    /// `while e do e end`
    While(Box<[Expr; 2]>),
    /// `for x = e; e; e do e end`
    For(Ident, Box<[Expr; 4]>),
}

/// A rule of a match, or a clause of `fun`.
#[derive(Debug)]
pub struct Rule {
    /// One pattern, or a row of atomic ones. Only the static semantics knows which constructors
    /// in a row take the atom after them.
    pub row: Vec<Pattern>,
    /// The name that a clause of `fun` starts with.
    pub name: Option<Ident>,
    /// The type that a clause of `fun` gives its result.
    pub result: Option<Box<Ty>>,
    /// The body.
    pub body: Expr,
}

/// The forms of patterns.
#[derive(Debug)]
pub enum PatternKind {
    /// `_`
    Any,
    /// A literal other than a real.
    Constant(Constant),
    /// `x`
    Variable(Ident),
    /// `x as p`, with the type of `x` if it is given.
    As(Ident, Option<Box<Ty>>, Box<Pattern>),
    /// `C` or `C p`. `p :: q` is `::` with a pair.
    Constructor(LongName, Option<Box<Pattern>>),
    /// `{a = p, b}`, and whether it ends in `...`.
    Record(Vec<(Ident, Pattern)>, bool),
    /// `(p, p)`, and `()`.
    Tuple(Vec<Pattern>),
    /// `[p, p]`
    List(Vec<Pattern>),
    /// `[|p, p|]`
    Array(Vec<Pattern>),
    /// `ref p`
    Ref(Box<Pattern>),
    /// `p : ty`
    Typed(Box<Pattern>, Box<Ty>),
    /// `p | p`
    Or(Box<[Pattern; 2]>),
}

/// The forms of types.
#[derive(Debug)]
pub enum TyKind {
    /// `'a`
    Variable(Ident),
    /// `{a: ty, b: ty}`
    Record(Vec<(Ident, Ty)>),
    /// `ty * ty`
    Tuple(Vec<Ty>),
    /// `(ty, ty) name`
    Named(Vec<Ty>, LongName),
    /// `ty -> ty`
    Arrow(Box<[Ty; 2]>),
}

/// One `val` or `fun`, with all its `and`s.
#[derive(Debug)]
pub struct Values {
    /// The type variables after `val`.
    pub parameters: Vec<Ident>,
    /// The type variables that occur in it, outside any smaller `val` or `fun`.
    pub mentioned: Vec<Ident>,
    /// The bindings before any `rec`.
    pub plain: Vec<(Pattern, Expr)>,
    /// The bindings after `rec`. Each function of a `fun` is a variable bound to a `fn`.
    pub recursive: Vec<(Pattern, Expr)>,
}

/// `C` or `C of ty`
#[derive(Debug)]
pub struct Variant {
    /// The constructor.
    pub name: Ident,
    /// The type of its argument.
    pub argument: Option<Ty>,
}

/// One type of a `type` group.
#[derive(Debug)]
pub struct TypeBinding {
    /// Its parameters.
    pub parameters: Vec<Ident>,
    /// Its name.
    pub name: Ident,
    /// What stands after `=`.
    pub definition: Definition,
}

/// What a type is declared to be.
#[derive(Debug)]
pub enum Definition {
    /// Nothing, in a signature.
    Abstract,
    /// Another type.
    Abbreviation(Ty),
    /// A new type with these constructors.
    Data(Vec<Variant>),
}

/// The forms of declarations.
#[derive(Debug)]
pub enum DeclarationKind {
    /// `val` or `fun`
    Values(Values),
    /// `type`
    Types(Vec<TypeBinding>),
    /// `exception`
    Exceptions(Vec<Variant>),
    /// `local hidden in shown end`
    Local(Vec<Declaration>, Vec<Declaration>),
    /// `open A.B`
    Open(LongName),
    /// `structure`
    Structures(Vec<(Ident, Structure)>),
    /// `signature`
    Signatures(Vec<(Ident, Signature)>),
    /// `functor`, shared because it is elaborated again at each application.
    Functor(Rc<Functor>),
}

/// `functor F (A : sig, B : sig) = body`
#[derive(Debug)]
pub struct Functor {
    /// Its name.
    pub name: Ident,
    /// Its parameters.
    pub parameters: Vec<(Ident, Signature)>,
    /// Its body, constrained by the result signature if there is one.
    pub body: Structure,
}

/// The forms of structures.
#[derive(Debug)]
pub enum StructureKind {
    /// `A.B`
    Named(LongName),
    /// `struct declarations end`
    Body(Vec<Declaration>),
    /// `structure : signature`
    Constrained(Box<Structure>, Box<Signature>),
    /// `F (A, B)`
    Apply(LongName, Vec<Structure>),
}

/// The forms of signatures.
#[derive(Debug)]
pub enum SignatureKind {
    /// `S`
    Named(Ident),
    /// `sig specs end`
    Body(Vec<Spec>),
    /// `signature where type parameters name = ty`
    Where(Box<Signature>, Vec<Ident>, LongName, Box<Ty>),
}

/// What a signature asks for.
#[derive(Debug)]
pub enum Spec {
    /// `val x : ty`
    Value(Ident, Ty),
    /// `type`
    Types(Vec<TypeBinding>),
    /// `exception`
    Exceptions(Vec<Variant>),
    /// `include signature`
    Include(Signature),
    /// `structure A : signature`
    Structures(Vec<(Ident, Signature)>),
}
