//! The syntax tree of the three languages.

use std::hash::{Hash, Hasher};

use plkit_base::{Name, Span, grow};

/// One of the languages. Each extends the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// K--: variables, loops and procedures of one parameter.
    MinusMinus,
    /// K-: several parameters, records and pointers.
    Minus,
    /// K: static types.
    Typed,
}

impl Stage {
    /// The name that `--lang` takes.
    pub fn name(self) -> &'static str {
        match self {
            Stage::MinusMinus => "k--",
            Stage::Minus => "k-",
            Stage::Typed => "k",
        }
    }
}

/// A whole file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Program {
    /// The record types, which only K has.
    pub declarations: Vec<Declaration>,
    /// The expression to run.
    pub body: Expr,
}

/// `type t = {T x, ..., T x}`
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Declaration {
    /// t
    pub name: Name,
    /// Where t stands.
    pub span: Span,
    /// The fields, in order.
    pub fields: Vec<(Annotation, Name)>,
}

/// A type of K: a base under some number of `loc`s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Type {
    /// What is left without the `loc`s: `int`, `bool`, `unit` or a declared name.
    pub base: Name,
    /// How many times `loc` follows.
    pub locs: usize,
}

/// A type as the program writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Annotation {
    /// The type.
    pub ty: Type,
    /// Where it stands.
    pub span: Span,
}

/// An expression. Two are equal if they have the same form, wherever they stand.
#[derive(Debug)]
pub struct Expr {
    /// Its form.
    pub kind: Kind,
    /// Where it stands; the default for one that has no source.
    pub span: Span,
}

/// The forms of expressions. Those from [`Kind::Record`] on are not in K--.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// `n`, within 63 bits.
    Num(i64),
    /// `true` or `false`
    Bool(bool),
    /// `unit`, `skip` or `()`
    Unit,
    /// `x`
    Var(Name),
    /// `E1 + E2` and the like.
    Binary(Operator, Box<Expr>, Box<Expr>),
    /// `not E`
    Not(Box<Expr>),
    /// `-E`
    Negate(Box<Expr>),
    /// `x := E`
    Assign(Name, Box<Expr>),
    /// `E1; E2`
    Seq(Box<Expr>, Box<Expr>),
    /// `if E then E1 else E2`
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// `while E1 do E2`
    While(Box<Expr>, Box<Expr>),
    /// `for x := E1 to E2 do E3`
    For(Name, Box<Expr>, Box<Expr>, Box<Expr>),
    /// `let x := E1 in E2`; in K a type may stand before x.
    Let(Name, Box<Expr>, Box<Expr>, Option<Box<Annotation>>),
    /// `let proc f(x, ..., x) = E1 in E2`
    LetProc(Box<Procedure>, Box<Expr>),
    /// `f(E, ..., E)`
    Call(Name, Vec<Expr>),
    /// `f<x, ..., x>`
    CallByReference(Name, Vec<Name>),
    /// `read x`
    Read(Name),
    /// `write E`
    Write(Box<Expr>),
    /// `{x := E, ..., x := E}`
    Record(Vec<(Name, Expr)>),
    /// `E.x`
    Field(Box<Expr>, Name),
    /// `E1.x := E2`
    AssignField(Box<Expr>, Name, Box<Expr>),
    /// `&x`
    AddressOf(Name),
    /// `&E.x`
    AddressOfField(Box<Expr>, Name),
    /// `*E`
    Load(Box<Expr>),
    /// `*E1 := E2`
    Store(Box<Expr>, Box<Expr>),
    /// `malloc E`
    Malloc(Box<Expr>),
    /// `free E`
    Free(Box<Expr>),
}

/// A binary operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    /// `+`
    Add,
    /// `-`
    Sub,
    /// `*`
    Mul,
    /// `/`
    Div,
    /// `=`
    Equal,
    /// `<`
    Less,
}

impl Operator {
    /// Every operator.
    pub const ALL: [Operator; 6] =
        [Self::Add, Self::Sub, Self::Mul, Self::Div, Self::Equal, Self::Less];

    /// How it is written.
    pub fn symbol(self) -> &'static str {
        ["+", "-", "*", "/", "=", "<"][self as usize]
    }

    /// Its constructor in the homeworks.
    pub fn constructor(self) -> &'static str {
        ["ADD", "SUB", "MUL", "DIV", "EQUAL", "LESS"][self as usize]
    }

    pub(crate) fn level(self) -> Level {
        match self {
            Operator::Equal | Operator::Less => Level::Comparison,
            Operator::Add | Operator::Sub => Level::Sum,
            Operator::Mul | Operator::Div => Level::Product,
        }
    }
}

/// How tightly a form binds, the loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Let,
    Sequence,
    Branch,
    Assignment,
    Write,
    Comparison,
    Sum,
    Product,
    Prefix,
    Pointer,
    Atom,
}

/// What `let proc` defines.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Procedure {
    /// f
    pub name: Name,
    /// At least one; in K-- exactly one.
    pub parameters: Vec<Name>,
    /// E1
    pub body: Expr,
    /// In K, the types of the parameters and that of the result.
    pub signature: Option<(Vec<Annotation>, Annotation)>,
}

impl Procedure {
    /// A procedure without types.
    pub fn new(name: Name, parameters: Vec<Name>, body: Expr) -> Procedure {
        Procedure { name, parameters, body, signature: None }
    }
}

/// The list of a form's subexpressions, borrowed in either way.
macro_rules! children {
    ($kind:expr, $($mutable:tt)?) => {
        match $kind {
            Kind::Num(_) | Kind::Bool(_) | Kind::Unit | Kind::Var(_) | Kind::Read(_)
            | Kind::CallByReference(..) | Kind::AddressOf(_) => Vec::new(),
            Kind::Not(a) | Kind::Negate(a) | Kind::Assign(_, a) | Kind::Write(a)
            | Kind::Field(a, _) | Kind::AddressOfField(a, _) | Kind::Load(a) | Kind::Malloc(a)
            | Kind::Free(a) => vec![&$($mutable)? **a],
            Kind::Binary(_, a, b) | Kind::Seq(a, b) | Kind::While(a, b) | Kind::Let(_, a, b, _)
            | Kind::AssignField(a, _, b) | Kind::Store(a, b) => vec![&$($mutable)? **a, b],
            Kind::If(a, b, c) | Kind::For(_, a, b, c) => vec![&$($mutable)? **a, b, c],
            Kind::LetProc(procedure, rest) => vec![&$($mutable)? procedure.body, rest],
            Kind::Call(_, arguments) => arguments.into_iter().collect(),
            Kind::Record(fields) => fields.into_iter().map(|(_, value)| value).collect(),
        }
    };
}

impl Expr {
    /// The subexpressions, from left to right.
    pub fn children(&self) -> Vec<&Expr> {
        children!(&self.kind,)
    }

    /// The same, to be changed.
    pub fn children_mut(&mut self) -> Vec<&mut Expr> {
        children!(&mut self.kind, mut)
    }

    /// The same form with other subexpressions, which `new` makes from left to right.
    pub fn map(&self, mut new: impl FnMut(&Expr) -> Expr) -> Expr {
        let mut new = |old: &Expr| Box::new(grow(|| new(old)));
        let kind = match &self.kind {
            Kind::Binary(operator, a, b) => Kind::Binary(*operator, new(a), new(b)),
            Kind::Not(a) => Kind::Not(new(a)),
            Kind::Negate(a) => Kind::Negate(new(a)),
            Kind::Assign(x, a) => Kind::Assign(*x, new(a)),
            Kind::Seq(a, b) => Kind::Seq(new(a), new(b)),
            Kind::If(a, b, c) => Kind::If(new(a), new(b), new(c)),
            Kind::While(a, b) => Kind::While(new(a), new(b)),
            Kind::For(x, a, b, c) => Kind::For(*x, new(a), new(b), new(c)),
            Kind::Let(x, a, b, ty) => Kind::Let(*x, new(a), new(b), ty.clone()),
            Kind::LetProc(f, rest) => {
                let mut procedure = Procedure::new(f.name, f.parameters.clone(), *new(&f.body));
                procedure.signature = f.signature.clone();
                Kind::LetProc(Box::new(procedure), new(rest))
            }
            Kind::Call(f, all) => Kind::Call(*f, all.iter().map(|a| *new(a)).collect()),
            Kind::Write(a) => Kind::Write(new(a)),
            Kind::Record(all) => Kind::Record(all.iter().map(|(x, a)| (*x, *new(a))).collect()),
            Kind::Field(a, x) => Kind::Field(new(a), *x),
            Kind::AssignField(a, x, b) => Kind::AssignField(new(a), *x, new(b)),
            Kind::AddressOfField(a, x) => Kind::AddressOfField(new(a), *x),
            Kind::Load(a) => Kind::Load(new(a)),
            Kind::Store(a, b) => Kind::Store(new(a), new(b)),
            Kind::Malloc(a) => Kind::Malloc(new(a)),
            Kind::Free(a) => Kind::Free(new(a)),
            leaf => leaf.clone(),
        };
        Expr { kind, span: self.span }
    }

    /// The variables that the form itself uses, apart from those in its subexpressions.
    pub fn variables_mut(&mut self) -> &mut [Name] {
        match &mut self.kind {
            Kind::Var(x)
            | Kind::Assign(x, _)
            | Kind::For(x, ..)
            | Kind::Read(x)
            | Kind::AddressOf(x) => std::slice::from_mut(x),
            Kind::CallByReference(_, names) => names,
            _ => &mut [],
        }
    }

    /// The expression and all that is in it, each before its parts.
    pub fn descendants(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.children().into_iter().rev());
            Some(next)
        })
    }
}

impl From<Kind> for Expr {
    fn from(kind: Kind) -> Expr {
        Expr { kind, span: Span::default() }
    }
}

impl From<Kind> for Box<Expr> {
    fn from(kind: Kind) -> Box<Expr> {
        Box::new(kind.into())
    }
}

// The derived forms of these would recurse on the native stack alone.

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
        let kind = std::mem::replace(&mut self.kind, Kind::Unit);
        grow(|| drop(kind));
    }
}
