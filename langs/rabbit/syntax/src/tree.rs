//! The syntax tree. Names resolve by scope, so what only scope can tell apart is one form here.

use std::fmt::{self, Display};

use plkit_base::{Span, grow};
pub use plkit_nml_syntax::Ident;
use plkit_nml_syntax::{self as nml, located};

/// A file.
#[derive(Debug)]
pub struct Program {
    /// The declarations, in order.
    pub declarations: Vec<TopDeclaration>,
}

/// `x` or `A.x`
#[derive(Clone, Copy, Debug)]
pub struct LongName {
    /// The analysis that it comes from.
    pub analysis: Option<Ident>,
    /// The name in it.
    pub name: Ident,
}

impl LongName {
    /// The place of the whole.
    pub fn span(&self) -> Span {
        self.analysis.map_or(self.name.span, |analysis| analysis.span.to(self.name.span))
    }
}

impl From<Ident> for LongName {
    fn from(name: Ident) -> LongName {
        LongName { analysis: None, name }
    }
}

impl Display for LongName {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.analysis.iter().try_for_each(|analysis| write!(out, "{}.", analysis.name))?;
        out.write_str(&self.name.name)
    }
}

/// nML between slashes.
#[derive(Debug)]
pub struct Fragment<T> {
    /// What it says. The spans in it are those of the Rabbit file.
    pub tree: T,
    /// All the text between the slashes.
    pub span: Span,
}

located! {
    /// What stands for an analysis.
    Analysis, AnalysisKind, AnalysisKind::Body(Vec::new())
}
located! {
    /// A set or a lattice, as it is written. The checker knows which of the two is wanted.
    Domain, DomainKind, DomainKind::Sum(Vec::new())
}
located! {
    /// What a constructor of constraints takes.
    Argument, ArgumentKind, ArgumentKind::Variable(None)
}
located! {
    /// A type, as it is written.
    Ty, TyKind, TyKind::Int
}
located! {
    /// An expression, a guard or a formula.
    Expr, ExprKind, ExprKind::Top
}
located! {
    /// A pattern.
    Pattern, PatternKind, PatternKind::Any
}

/// What a file consists of.
#[derive(Debug)]
pub enum TopDeclaration {
    /// `analysis A = ...`, or with parameters `analysis T (A : S, B : S) = ...`
    Analysis(Ident, Vec<(Ident, Signature)>, Analysis),
    /// `signature S = ...`
    Signature(Ident, Signature),
}

/// The forms of analyses.
#[derive(Debug)]
pub enum AnalysisKind {
    /// `ana declarations end`
    Body(Vec<Declaration>),
    /// `T (A, B)`
    Apply(Ident, Vec<Analysis>),
    /// `A`
    Named(Ident),
}

/// The forms of signatures.
#[derive(Debug)]
pub enum Signature {
    /// `sig specs end`
    Body(Vec<Spec>),
    /// `S`
    Named(Ident),
}

/// What a signature asks for. `set A, B` is two of these.
#[derive(Debug)]
pub enum Spec {
    /// `set S` or `lattice L : kind`
    Abstract(Sort, Ident, Option<Kind>),
    /// `set S = ...` or `lattice L = ...`
    Defined(Sort, Ident, Domain),
    /// `val x : ty`
    Value(Ident, Ty),
    /// `eqn E : ty`
    Equation(Ident, Ty),
    /// `query Q : ty`
    Query(Ident, Ty),
}

/// The two sorts of domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    /// `set`
    Set,
    /// `lattice`
    Lattice,
}

/// What a `:kind` says of a domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// `syntree`
    Syntree,
    /// `index`
    Index,
    /// `integer`
    Integer,
    /// `power`
    Power,
    /// `sum`
    Sum,
    /// `product`
    Product,
    /// `arrow`
    Arrow,
}

/// A declaration in an analysis.
#[derive(Debug)]
pub struct Declaration {
    /// The construct.
    pub kind: DeclarationKind,
    /// Its place.
    pub span: Span,
}

/// The forms of declarations.
#[derive(Debug)]
pub enum DeclarationKind {
    /// `set S = ...` or `lattice L = ...`
    Domain(Sort, Ident, Domain),
    /// `widen L with rules`
    Widen(LongName, Vec<Rule>),
    /// `narrow L with rules`
    Narrow(LongName, Vec<Rule>),
    /// `val`, `fun` or `map`
    Values(Values),
    /// `eqn`, with or without `rec`. An equation given by clauses is bound to a `fn`.
    Equations(Vec<(Ident, Expr)>),
    /// `ccr`
    Closure(Vec<ClosureRule>),
    /// `cim`
    Images(Vec<Image>),
    /// `query`
    Queries(Vec<(Ident, Binder)>),
}

/// The forms of domains.
#[derive(Debug)]
pub enum DomainKind {
    /// `/ty/`
    NmlType(Fragment<nml::Ty>),
    /// `/A.B/`, a long name whose last part is upper case.
    NmlStructure(Fragment<nml::LongName>),
    /// `S` or `A.S`
    Named(LongName),
    /// `{e ... e}`
    Interval(Box<[Expr; 2]>),
    /// `{a, b}`
    Enumeration(Vec<Ident>),
    /// `power s`
    Power(Box<Domain>),
    /// `flat s`
    Flat(Box<Domain>),
    /// `d * d`, which nests to the right.
    Product(Box<[Domain; 2]>),
    /// `d + d + d`: the whole of a chain that no brackets break.
    Sum(Vec<Domain>),
    /// `d -> d`
    Arrow(Box<[Domain; 2]>),
    /// `order s with join rules meet rules`. At least one of the two is given.
    Order {
        /// The elements.
        set: Box<Domain>,
        /// The rules of `join`.
        join: Option<Vec<Rule>>,
        /// The rules of `meet`.
        meet: Option<Vec<Rule>>,
    },
    /// `s constraint var = ... rhs = ...`
    Constrained(Box<Domain>, Box<Constraints>),
}

/// What stands after `constraint`.
#[derive(Debug)]
pub struct Constraints {
    /// `var = {X, Y}`
    pub variables: Vec<Ident>,
    /// `index s`
    pub index: Option<Domain>,
    /// The alternatives of `rhs`.
    pub right_sides: Vec<RightSide>,
}

/// An alternative of `rhs`.
#[derive(Debug)]
pub enum RightSide {
    /// `var` or `var S`
    Variable(Option<LongName>),
    /// `c argument : atomic`
    Constructor {
        /// Its name.
        name: Ident,
        /// What it takes.
        argument: Option<Argument>,
        /// Whether it is marked `atomic`.
        is_atomic: bool,
    },
}

/// The forms of a constructor's argument.
#[derive(Debug)]
pub enum ArgumentKind {
    /// `var` or `var S`
    Variable(Option<LongName>),
    /// An element of a set.
    Set(Domain),
    /// `(a, b)`. Longer rows nest to the right.
    Pair(Box<[Argument; 2]>),
}

/// The forms of types.
#[derive(Debug)]
pub enum TyKind {
    /// `int`
    Int,
    /// `bool`
    Bool,
    /// `D` or `A.D`
    Named(LongName),
    /// `/ty/`
    Nml(Fragment<nml::Ty>),
    /// `ty * ty`, which nests to the right.
    Product(Box<[Ty; 2]>),
    /// `ty + ty + ty`: the whole of a chain that no brackets break.
    Sum(Vec<Ty>),
    /// `ty -> ty`
    Arrow(Box<[Ty; 2]>),
    /// `power ty`
    Power(Box<Ty>),
    /// `flat ty`
    Flat(Box<Ty>),
    /// `ty : kind`
    Marked(Box<Ty>, Kind),
}

/// One `val`, `fun` or `map`, with all its `and`s.
///
/// `fun f p = e | ...` is a recursive `f = fn p => e | ...`, and `map m p = e | ...` is a plain
/// `m = mp p => e | ...`.
#[derive(Debug)]
pub struct Values {
    /// Whether the expressions see the names that are bound here.
    pub is_recursive: bool,
    /// The bindings.
    pub bindings: Vec<(Pattern, Expr)>,
}

/// `p => e`
#[derive(Debug)]
pub struct Rule {
    /// The pattern.
    pub pattern: Pattern,
    /// The body.
    pub body: Expr,
}

/// `k => e` in a map. The key is read in both ways, and at least one of them succeeded.
#[derive(Debug)]
pub struct Entry {
    /// The key as an expression. In `mp` and `map` declarations there is none.
    pub key: Option<Expr>,
    /// The key as a pattern.
    pub pattern: Option<Pattern>,
    /// The value.
    pub value: Expr,
}

/// The infix operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// `+`
    Plus,
    /// `*`
    Times,
    /// `-`
    Minus,
    /// `<`, `>`, `=`, `<=`, `>=` or `in`
    Relation(Relation),
    /// `and`, and the comma between guards.
    And,
    /// `or`
    Or,
    /// `->`, in a formula.
    Implies,
    /// `<->`, in a formula.
    Iff,
}

/// The operators that test two values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `<`
    Less,
    /// `>`
    Greater,
    /// `=`
    Equal,
    /// `<=`
    AtMost,
    /// `>=`
    AtLeast,
    /// `in`
    In,
}

/// `pre` or `post`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The state that a point is given.
    Pre,
    /// Its result.
    Post,
}

/// `!` and `A`, or `?` and `E`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    /// For all.
    All,
    /// For some.
    Exists,
}

/// The second letter of a path operator of one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Temporal {
    /// `X`
    Next,
    /// `F`
    Finally,
    /// `G`
    Globally,
}

/// The forms of expressions.
#[derive(Debug)]
pub enum ExprKind {
    /// `/e/`
    Nml(Fragment<nml::Expr>),
    /// `42` or `-3`, within the range of nML's `int`.
    Int(i64),
    /// `true` or `false`
    Bool(bool),
    /// `top` or `^`
    Top,
    /// `bottom`, `bot` or `__`
    Bottom,
    /// A variable, an element, a set, or a variable or constructor of constraints.
    Name(Ident),
    /// `e.x`: a name in the analysis `e`, or the factor `x` of a product.
    Dot(Box<Expr>, Ident),
    /// `e.1` and `e.2`, as 0 and 1.
    Component(Box<Expr>, usize),
    /// `pre E@e`, `post E@e` or `X@e`. Only `pre X` and `post X` come without an index.
    At(Option<Side>, LongName, Option<Box<Expr>>),
    /// `e <- e`, which binds more loosely than `+` and more tightly than the relations.
    Constraint(Box<[Expr; 2]>),
    /// `e op e`
    Binary(Operator, Box<[Expr; 2]>),
    /// `not e`
    Not(Box<Expr>),
    /// `+e` or `*e`
    Fold(Operator, Box<Expr>),
    /// `{}`
    Empty,
    /// `{e ... e}`
    Interval(Box<[Expr; 2]>),
    /// `{e, e}` without qualifiers, `{e, e | qualifiers}` with them.
    Set(Vec<Expr>, Vec<Qualifier>),
    /// `{k => e, k => e}` and `mp` without qualifiers, `{k => e | qualifiers}` with them.
    Map(Vec<Entry>, Vec<Qualifier>),
    /// `e[k => e]`
    Update(Box<Expr>, Box<Entry>),
    /// `map f s`
    Mapping(Box<[Expr; 2]>),
    /// `(e, e)`. Longer rows nest to the right.
    Pair(Box<[Expr; 2]>),
    /// `let declarations in e end`
    Let(Vec<Values>, Box<Expr>),
    /// `fn rules`
    Fn(Vec<Rule>),
    /// `e e`
    Apply(Box<[Expr; 2]>),
    /// `e : ty`
    Typed(Box<Expr>, Box<Ty>),
    /// `case e of rules`
    Case(Box<Expr>, Vec<Rule>),
    /// `if e then e else e`
    If(Box<[Expr; 3]>),
    /// `! generators . e` or `? generators . e`
    Quantified(Quantifier, Vec<Qualifier>, Box<Expr>),
    /// `AX binder` and its kin, in a formula.
    Path(Quantifier, Temporal, Box<Binder>),
    /// `AU (binder, binder)` or `EU (binder, binder)`, in a formula.
    Until(Quantifier, Box<[Binder; 2]>),
}

/// What stands after the bar of a comprehension.
#[derive(Debug)]
pub enum Qualifier {
    /// `p from e`
    Elements(Pattern, Expr),
    /// `p => p from e`
    Entries(Pattern, Pattern, Expr),
    /// A condition.
    Guard(Expr),
}

/// `x : pre E . formula`
#[derive(Debug)]
pub struct Binder {
    /// The variable.
    pub variable: Ident,
    /// `pre` or `post`, if either is written.
    pub side: Option<Side>,
    /// An equation, or any other value.
    pub subject: LongName,
    /// The formula.
    pub formula: Expr,
}

/// The forms of patterns.
#[derive(Debug)]
pub enum PatternKind {
    /// `/p/`
    Nml(Fragment<nml::Pattern>),
    /// `_`
    Any,
    /// A variable, or a constant if the name is an element's.
    Name(LongName),
    /// `42` or `-3`
    Int(i64),
    /// `true` or `false`
    Bool(bool),
    /// `top` or `^`
    Top,
    /// `bottom`, `bot` or `__`
    Bottom,
    /// `{}`
    Empty,
    /// `{p, p}`, and whether it ends in `...`.
    Set(Vec<Pattern>, bool),
    /// `{p ... p}`
    Interval(Box<[Pattern; 2]>),
    /// `{p => p, p => p}`, and whether it ends in `...`.
    Map(Vec<[Pattern; 2]>, bool),
    /// `(p, p)`. Longer rows nest to the right.
    Pair(Box<[Pattern; 2]>),
    /// `p with guard`
    Guarded(Box<Pattern>, Box<Expr>),
    /// `p < e`, `p in e` and so on.
    Related(Box<Pattern>, Relation, Box<Expr>),
    /// `p or p`
    Or(Box<[Pattern; 2]>),
    /// `x as p`
    As(Ident, Box<Pattern>),
    /// `p : ty`
    Typed(Box<Pattern>, Box<Ty>),
    /// `X@p`, only in a premise that is a constraint.
    At(LongName, Box<Pattern>),
    /// `c p`, only as the right side of a premise that is a constraint.
    Term(LongName, Box<Pattern>),
}

/// `premises ----- conclusions`
#[derive(Debug)]
pub struct ClosureRule {
    /// What stands above the bar.
    pub premises: Vec<Premise>,
    /// What stands below it: each is an [`ExprKind::Constraint`].
    pub conclusions: Vec<Expr>,
}

/// A premise of a closure rule. `X <- a + b` is one premise with two right sides.
#[derive(Debug)]
pub enum Premise {
    /// `X@p <- rhs`
    Constraint(Pattern, Vec<Pattern>),
    /// `p in e`, which is a generator if `p` has new variables. If the left side reads as an
    /// expression too, that reading comes first.
    Member(Option<Expr>, Pattern, Expr),
    /// Any other condition.
    Guard(Expr),
}

/// `c p = e`, a clause of `cim`.
#[derive(Debug)]
pub struct Image {
    /// The constructor.
    pub constructor: LongName,
    /// Its argument.
    pub pattern: Option<Pattern>,
    /// The set that it denotes.
    pub body: Expr,
}
