//! The syntax tree.

use std::hash::{Hash, Hasher};

use plkit_base::{Integer, Name, Span, grow};
use smallvec::{SmallVec, smallvec};

use crate::Form;

/// An expression and its place. Equality and hashing ignore places.
#[derive(Debug)]
pub struct Expr {
    /// The construct and its parts.
    pub kind: Kind,
    /// Its place, without the parentheses round it.
    pub span: Span,
}

type Sub = Box<Expr>;

/// The constructs of all the book's languages. [`Form`] says how each is written.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "each variant is the `Form` of the same name")]
pub enum Kind {
    // Chapter 1
    Num(Integer),
    Add(Sub, Sub),
    Sub(Sub, Sub),
    Mul(Sub, Sub),
    Div(Sub, Sub),
    // Chapter 3
    True,
    False,
    Var(Name),
    Let(Name, Sub, Sub),
    If(Sub, Sub, Sub),
    IsZero(Sub),
    // Chapter 4
    Fun(Box<Function>),
    Call(Sub, Sub),
    Letrec(Box<[Definition]>, Sub),
    // Chapter 5
    Unit,
    Equal(Sub, Sub),
    Less(Sub, Sub),
    Not(Sub),
    Nil,
    Cons(Sub, Sub),
    Append(Sub, Sub),
    Head(Sub),
    Tail(Sub),
    IsNil(Sub),
    Print(Sub),
    Seq(Sub, Sub),
    // Chapter 6
    Ref(Sub),
    Deref(Sub),
    SetRef(Sub, Sub),
    Assign(Name, Sub),
    CallRef(Sub, Name),
    // Chapter 7
    Record(Box<[(Name, Expr)]>),
    Field(Sub, Name),
    SetField(Sub, Name, Sub),
    New(Sub),
    Address(Name),
    FieldAddress(Sub, Name),
    Load(Sub),
    Store(Sub, Sub),
    Free(Sub),
}

/// A parameter and a body.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Function {
    /// The parameter.
    pub parameter: Name,
    /// The parameter's type, if it is written.
    pub annotation: Option<Annotation>,
    /// The body.
    pub body: Expr,
}

/// One function of a `letrec`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Definition {
    /// Its name.
    pub name: Name,
    /// The type of its result, if it is written.
    pub result: Option<Annotation>,
    /// Its parameter and body.
    pub function: Function,
}

/// A type as the programmer writes it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Annotation {
    /// `int`
    Int,
    /// `bool`
    Bool,
    /// `t -> t`
    Arrow(Box<Annotation>, Box<Annotation>),
}

/// The direct subexpressions of a `Kind`, borrowed as `$borrow` says.
macro_rules! children {
    ($kind:expr, $iter:ident, $($borrow:tt)+) => {{
        use Kind::*;
        match $kind {
            Num(_) | True | False | Var(_) | Unit | Nil | Address(_) => smallvec![],
            IsZero(e) | Not(e) | Head(e) | Tail(e) | IsNil(e) | Print(e) | Ref(e) | Deref(e)
            | Assign(_, e) | CallRef(e, _) | Field(e, _) | New(e) | FieldAddress(e, _) | Load(e)
            | Free(e) => smallvec![$($borrow)+ **e],
            Add(a, b) | Sub(a, b) | Mul(a, b) | Div(a, b) | Let(_, a, b) | Call(a, b)
            | Equal(a, b) | Less(a, b) | Cons(a, b) | Append(a, b) | Seq(a, b) | SetRef(a, b)
            | SetField(a, _, b) | Store(a, b) => smallvec![$($borrow)+ **a, $($borrow)+ **b],
            If(a, b, c) => smallvec![$($borrow)+ **a, $($borrow)+ **b, $($borrow)+ **c],
            Fun(function) => smallvec![$($borrow)+ function.body],
            Letrec(definitions, body) => definitions
                .$iter()
                .map(|definition| $($borrow)+ definition.function.body)
                .chain([$($borrow)+ **body])
                .collect(),
            Record(fields) => fields.$iter().map(|(_, e)| e).collect(),
        }
    }};
}

impl Expr {
    /// The direct subexpressions, in the order in which they are written.
    pub fn children(&self) -> SmallVec<[&Expr; 3]> {
        children!(&self.kind, iter, &)
    }

    /// The direct subexpressions, for rewriting.
    pub fn children_mut(&mut self) -> SmallVec<[&mut Expr; 3]> {
        children!(&mut self.kind, iter_mut, &mut)
    }

    /// This expression and all those inside it, parents first and then left to right.
    pub fn descendants(&self) -> impl Iterator<Item = &Expr> {
        let mut pending: SmallVec<[&Expr; 16]> = smallvec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.children().into_iter().rev());
            Some(next)
        })
    }

    /// The names that this expression binds in its child number `child`, the innermost last.
    pub fn binds(&self, child: usize) -> SmallVec<[Name; 3]> {
        match &self.kind {
            Kind::Let(x, ..) if child == 1 => smallvec![*x],
            Kind::Fun(function) => smallvec![function.parameter],
            Kind::Letrec(definitions, _) => {
                let parameter = definitions.get(child).map(|own| own.function.parameter);
                definitions.iter().map(|definition| definition.name).chain(parameter).collect()
            }
            _ => smallvec![],
        }
    }

    /// The variable that this expression itself looks up.
    pub fn variable(&self) -> Option<Name> {
        match self.kind {
            Kind::Var(x) | Kind::Assign(x, _) | Kind::CallRef(_, x) | Kind::Address(x) => Some(x),
            _ => None,
        }
    }

    /// The construct at the root.
    pub fn form(&self) -> Form {
        Form::of(&self.kind)
    }

    /// Takes the construct out.
    pub fn into_kind(mut self) -> Kind {
        std::mem::replace(&mut self.kind, Kind::Unit)
    }
}

impl Function {
    /// A function without annotation.
    pub fn new(parameter: Name, body: Expr) -> Function {
        Function { parameter, annotation: None, body }
    }
}

/// An expression that stands in no source.
impl From<Kind> for Expr {
    fn from(kind: Kind) -> Expr {
        Expr { kind, span: Span::default() }
    }
}

// A sum of a million terms is a million deep, so the traits that recurse are written out.

impl Clone for Expr {
    fn clone(&self) -> Expr {
        Expr { kind: grow(|| self.kind.clone()), span: self.span }
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Expr) -> bool {
        grow(|| self.kind == other.kind)
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        grow(|| self.kind.hash(state));
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        grow(|| self.kind = Kind::Unit);
    }
}
