//! Programs as trees: a form, and the expressions directly under it.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use plkit_base::{Name, Span, grow};

/// An expression. Copies share their nodes, and places in the source do not count in comparisons.
#[derive(Clone)]
pub struct Expr(Arc<Node>);

struct Node {
    form: Form,
    parts: Vec<Expr>,
    span: Span,
    size: u32,
    is_expansive: bool,
    is_value: bool,
}

/// A construct. `E0`, `E1` and `E2` are its parts: `expr[0]` and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// `n`
    Int(i64),
    /// `true`, `false`
    Bool(bool),
    /// `"s"`, without its quotes.
    Str(Name),
    /// `x`
    Var(Name),
    /// `read`
    Read,
    /// `fn x => E0`
    Fn(Name),
    /// `E0 E1`
    Apply,
    /// `let val x = E0 in E1 end`
    Val(Name),
    /// `let rec f = fn x => E0 in E1 end`
    Rec(Name, Name),
    /// `if E0 then E1 else E2`
    If(Test),
    /// `E0 + E1` and the like.
    Binary(Operator),
    /// `(E0, E1)`
    Pair,
    /// `E0.1`
    First,
    /// `E0.2`
    Second,
    /// `malloc E0`
    Malloc,
    /// `!E0`
    Bang,
    /// `E0 := E1`
    Assign,
    /// `E0; E1`
    Seq,
    /// `write E0`
    Write,
    /// A location. Only small steps make one.
    Location(usize),
    /// The value `rec f x => E0`. Only small steps make one.
    Recursive(Name, Name),
}

/// What a conditional asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    /// `if`
    True,
    /// `ifzero`
    Zero,
    /// `ifp`
    Positive,
}

/// An operator that evaluates both of its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    /// `+`
    Add,
    /// `-`
    Sub,
    /// `=`
    Equal,
    /// `and`
    And,
    /// `or`
    Or,
}

impl Form {
    /// How many parts it has.
    pub fn arity(self) -> usize {
        use Form::*;
        match self {
            Int(_) | Bool(_) | Str(_) | Var(_) | Read | Location(_) => 0,
            Fn(_) | Recursive(..) | First | Second | Malloc | Bang | Write => 1,
            Apply | Val(_) | Rec(..) | Binary(_) | Pair | Assign | Seq => 2,
            If(_) => 3,
        }
    }

    /// The names that it binds in one of its parts, the innermost last.
    pub fn binds(self, part: usize) -> impl Iterator<Item = Name> {
        let names = match (self, part) {
            (Form::Fn(x), _) | (Form::Val(x) | Form::Rec(x, _), 1) => [Some(x), None],
            (Form::Rec(f, x) | Form::Recursive(f, x), _) => [Some(x), Some(f)],
            _ => [None, None],
        };
        names.into_iter().flatten()
    }

    /// The name of its rule, for evaluation, reduction and types alike.
    pub fn rule(self) -> &'static str {
        match self {
            Form::Int(_) | Form::Bool(_) | Form::Str(_) | Form::Location(_) => "Const",
            Form::Var(_) => "Var",
            Form::Read => "Read",
            Form::Fn(_) | Form::Recursive(..) => "Fn",
            Form::Apply => "App",
            Form::Val(_) => "Let",
            Form::Rec(..) => "Rec",
            Form::If(_) => "If",
            Form::Binary(Operator::Add) => "Add",
            Form::Binary(Operator::Sub) => "Sub",
            Form::Binary(Operator::Equal) => "Eq",
            Form::Binary(Operator::And) => "And",
            Form::Binary(Operator::Or) => "Or",
            Form::Pair => "Pair",
            Form::First => "Fst",
            Form::Second => "Snd",
            Form::Malloc => "Malloc",
            Form::Bang => "Bang",
            Form::Assign => "Assign",
            Form::Seq => "Seq",
            Form::Write => "Write",
        }
    }
}

impl Expr {
    /// An expression that stands in no source. It must have as many parts as its form.
    pub fn new(form: Form, parts: impl Into<Vec<Expr>>) -> Expr {
        Expr::at(Span::default(), form, parts.into())
    }

    pub(crate) fn at(span: Span, form: Form, parts: Vec<Expr>) -> Expr {
        assert_eq!(parts.len(), form.arity(), "the parts of {form:?}");
        let size = parts.iter().fold(1_u32, |size, part| size.saturating_add(part.0.size));
        let is_expansive = match form {
            Form::Apply | Form::Malloc => true,
            Form::Fn(_) | Form::Recursive(..) => false,
            Form::Rec(..) => parts[1].is_expansive(),
            _ => parts.iter().any(Expr::is_expansive),
        };
        let is_value = match form {
            Form::Int(_) | Form::Bool(_) | Form::Str(_) | Form::Location(_) => true,
            Form::Fn(_) | Form::Recursive(..) => true,
            Form::Pair => parts.iter().all(Expr::is_value),
            _ => false,
        };
        Expr(Arc::new(Node { form, parts, span, size, is_expansive, is_value }))
    }

    /// Its construct.
    pub fn form(&self) -> Form {
        self.0.form
    }

    /// The expressions directly under it, from left to right.
    pub fn parts(&self) -> &[Expr] {
        &self.0.parts
    }

    /// Where it is written.
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// How many nodes it has when it is written out.
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    /// Whether evaluating it might make a location, as far as the value restriction can tell.
    pub fn is_expansive(&self) -> bool {
        self.0.is_expansive
    }

    pub(crate) fn is_value(&self) -> bool {
        self.0.is_value
    }

    /// Whether the two are one node, rather than merely equal.
    pub(crate) fn is(&self, other: &Expr) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The same, but for one part.
    #[must_use]
    pub fn with_part(&self, index: usize, part: Expr) -> Expr {
        let mut parts = self.parts().to_vec();
        parts[index] = part;
        Expr::at(self.span(), self.form(), parts)
    }

    /// It and all that is under it, each expression before its parts.
    pub fn descendants(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending.pop().inspect(|next| pending.extend(next.parts().iter().rev()))
        })
    }
}

impl std::ops::Index<usize> for Expr {
    type Output = Expr;
    fn index(&self, index: usize) -> &Expr {
        &self.0.parts[index]
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Expr) -> bool {
        self.descendants().map(Expr::form).eq(other.descendants().map(Expr::form))
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.descendants().for_each(|expr| expr.form().hash(state));
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        grow(|| self.parts.clear());
    }
}
