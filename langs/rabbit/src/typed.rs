//! A checked program: names are resolved, sugar is gone, and every cast has its place.

use std::rc::Rc;

use plkit_base::{Name, Span, grow};
use plkit_rabbit_syntax::{Ident, Operator, Quantifier, Relation, Side, Temporal};
use rustc_hash::FxHashMap;

use crate::marks::Marks;
use crate::types::{Ground, Store, Type};

/// Declares numbers that must not be mixed up.
macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub(crate) usize);
    )*};
}

ids! {
    /// Something that inference has to make true, and may have had to choose for.
    GoalId,
    AnalysisId,
    VariableId,
    EquationId,
    QueryId,
    IntervalId,
    ImageId,
    /// A variable of constraints, such as `X`.
    UnknownId,
    ConstructorId,
}

/// All that the checker has found.
#[derive(Default)]
pub(crate) struct Program {
    pub(crate) store: Store,
    /// In the order in which they run. Each application of a template is one.
    pub(crate) analyses: Vec<Analysis>,
    /// One without a name comes from sugar.
    pub(crate) variables: Vec<Option<Name>>,
    pub(crate) enumerations: Vec<Enumeration>,
    pub(crate) equations: Vec<Marks>,
    pub(crate) constraint_sets: Vec<ConstraintSet>,
    pub(crate) unknowns: Vec<Unknown>,
    pub(crate) constructors: Vec<Constructor>,
    pub(crate) images: Vec<Image>,
    /// The first name of each domain that has one.
    pub(crate) domain_names: FxHashMap<Ground, Name>,
    /// Where the nML types of domains are written.
    pub(crate) written_types: FxHashMap<Ground, Span>,
    /// The casts that are more than nothing.
    pub(crate) casts: FxHashMap<GoalId, Rc<[Step]>>,
    /// Which alternative was taken.
    pub(crate) choices: FxHashMap<GoalId, usize>,
    /// The keys that the patterns of a map are tried on.
    pub(crate) keys: FxHashMap<GoalId, Listing>,
}

impl Program {
    /// How many declarations there are up to the last that passes a test.
    fn through_last(&self, test: impl Fn(&Declaration) -> bool) -> usize {
        let all = self.analyses.iter().flat_map(|analysis| &analysis.declarations);
        (1..).zip(all).filter(|(_, it)| test(&it.1)).last().map_or(0, |(count, _)| count)
    }

    /// How many must run before every `order` that can be listed has been tried.
    pub(crate) fn through_listed_orders(&self) -> usize {
        self.through_last(|it| matches!(it, Declaration::Order(order) if order.listing.is_some()))
    }

    /// How many must run before every domain exists.
    pub(crate) fn through_domains(&self) -> usize {
        self.through_last(|it| matches!(it, Declaration::Order(_) | Declaration::Interval(..)))
    }
}

pub(crate) struct Analysis {
    pub(crate) id: AnalysisId,
    pub(crate) name: Name,
    /// Those that it names or receives, directly or not.
    pub(crate) uses: Vec<AnalysisId>,
    pub(crate) declarations: Vec<(Span, Declaration)>,
}

pub(crate) struct Enumeration {
    pub(crate) domain: Name,
    pub(crate) elements: Vec<Name>,
    /// Whether it belongs to a signature, or to a template that was checked without arguments.
    pub(crate) is_trial: bool,
}

/// One cast of a chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// A list of these to a set.
    Collect(Ground),
    /// To `flat s`, or to an `order s` that has new ends.
    Only,
    /// To a lattice that has the same values.
    Same,
    Left,
    Right,
    /// To this sum of lattices, from the summand at this position.
    Summand(Ground, usize),
}

/// How to list a domain. Its type is not enough, since that forgets the bounds of intervals.
#[derive(Clone)]
pub(crate) struct Listing(pub(crate) Rc<ListingKind>);

pub(crate) enum ListingKind {
    Finite(Ground),
    Interval(IntervalId),
    Pair(Listing, Listing),
    Either(Listing, Listing),
    Flat(Listing),
    /// All but the bottom of this lattice.
    Proper(Ground, Listing),
    /// With the type of the elements.
    Power(Ground, Listing),
    /// With the type of the maps.
    Maps(Ground, Listing, Listing),
    FlatAtoms(Listing),
    PowerAtoms(Ground, Listing),
}

pub(crate) enum Declaration {
    Interval(IntervalId, [Expr; 2]),
    Order(Order),
    /// With the goal that chose between binary and unary rules, and the choice that is binary.
    Widening {
        is_narrowing: bool,
        lattice: Ground,
        arity: (GoalId, usize),
        rules: Match,
    },
    Values(Values),
    Equations(Vec<(Equation, Ident, Expr)>),
    Closure(Vec<ClosureRule>),
    Images(Vec<(ImageId, Expr)>),
    Queries {
        is_recursive: bool,
        queries: Vec<(Query, Ident, Binder)>,
    },
    Output(Output),
}

pub(crate) struct Order {
    pub(crate) name: Name,
    pub(crate) lattice: Ground,
    pub(crate) listing: Option<Listing>,
    pub(crate) join: Option<Match>,
    pub(crate) meet: Option<Match>,
}

/// What section 9 prints.
pub(crate) enum Output {
    Eval(String, Expr, Type),
    Value(Name, Expr, Type),
    Equation(Name, EquationId),
    Variables(Vec<UnknownId>, Solution),
    Query(Name, Query),
}

pub(crate) enum Values {
    Plain(Vec<(Pattern, Expr, Type)>),
    Recursive(Vec<(VariableId, Match)>),
}

/// An equation as a name sees it. Behind a signature, the types are the signature's.
#[derive(Clone, Copy)]
pub(crate) struct Equation {
    pub(crate) id: EquationId,
    pub(crate) ty: Type,
    pub(crate) index: Type,
    pub(crate) state: Type,
    pub(crate) result: Type,
}

#[derive(Clone, Copy)]
pub(crate) struct Query {
    pub(crate) id: QueryId,
    /// The type of what its binder binds.
    pub(crate) ty: Type,
    pub(crate) graph: Graph,
}

/// What a query ranges over.
#[derive(Clone, Copy)]
pub(crate) enum Graph {
    /// The solution of an equation, with the type of its index.
    Of(EquationId, Type),
    OnePoint,
    /// A signature does not say.
    Unknown,
}

pub(crate) struct Binder {
    pub(crate) variable: VariableId,
    pub(crate) subject: Subject,
    pub(crate) formula: Expr,
}

pub(crate) enum Subject {
    AtPoint(Side, EquationId),
    Everywhere(Expr),
}

pub(crate) struct ConstraintSet {
    pub(crate) ty: Ground,
    pub(crate) is_trial: bool,
}

pub(crate) struct Unknown {
    pub(crate) name: Name,
    pub(crate) set: usize,
    pub(crate) index: Option<Ground>,
}

pub(crate) struct Constructor {
    pub(crate) name: Name,
    pub(crate) set: usize,
    /// Built from sets and from the variables of constraint sets, by pairs.
    pub(crate) argument: Option<Ground>,
    pub(crate) is_atomic: bool,
    /// Its latest `cim`.
    pub(crate) image: Option<ImageId>,
}

pub(crate) struct Image {
    pub(crate) constructor: ConstructorId,
    /// What stands for the variables of other sets in its argument.
    pub(crate) others: FxHashMap<usize, Solution>,
}

/// What the variables of a constraint set denote: sets of this type, by these images or as terms.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Solution {
    pub(crate) ty: Ground,
    pub(crate) images: Vec<ImageId>,
}

pub(crate) struct ClosureRule {
    pub(crate) span: Span,
    pub(crate) premises: Vec<Premise>,
    pub(crate) conclusions: Vec<Expr>,
}

pub(crate) enum Premise {
    /// The left side, and the right.
    Constraint(Pattern, Pattern),
    Qualifier(Qualifier),
}

/// Rules, with the type that they take apart.
pub(crate) struct Match {
    pub(crate) span: Span,
    pub(crate) ty: Type,
    pub(crate) rules: Vec<(Pattern, Expr)>,
}

pub(crate) enum Qualifier {
    Elements(Pattern, Expr),
    /// A pattern for a pair, the map, and its type.
    Entries(Pattern, Expr, Type),
    Guard(Expr),
}

/// A rule of a map.
pub(crate) enum Entry {
    Key(Expr, Expr),
    /// `_`, a constant, or a pattern to try on the [keys](Program::keys) of this goal.
    Pattern(Pattern, GoalId, Expr),
}

/// A fragment of nML.
pub(crate) struct Fragment {
    pub(crate) span: Span,
    /// Its type, if nML needs to be told.
    pub(crate) annotation: Option<Type>,
}

/// What builds a constraint from its parts, in an expression or in a pattern.
#[derive(Clone, Copy)]
pub(crate) enum Tag {
    Unknown(UnknownId),
    Constructor(ConstructorId),
    /// A right side that is a variable.
    Includes,
    /// A right side that is a term.
    Has,
}

pub(crate) struct Expr {
    pub(crate) kind: Box<ExprKind>,
    pub(crate) span: Span,
}

pub(crate) enum ExprKind {
    Cast(GoalId, Expr),
    /// With the variables that it uses, and their types in nML.
    Nml(Fragment, Vec<(Name, Expr, Type)>),
    Int(i64),
    Bool(bool),
    Element(usize, usize),
    Top(Type),
    Bottom(Type),
    /// The empty set or map.
    Empty(Type),
    /// A set's elements, with their type.
    All(Ground, Option<Listing>),
    Variable(VariableId),
    Equation(EquationId),
    LookUp(Side, EquationId, Expr),
    Solution(Solution, Expr),
    Tagged(Tag, Option<Expr>),
    Arithmetic(Operator, Type, [Expr; 2]),
    /// With the type of the left operand.
    Relation(Relation, Type, [Expr; 2]),
    Logic(Operator, [Expr; 2]),
    Not(Expr),
    Quantified(Quantifier, Vec<Qualifier>, Expr),
    /// With the type of the elements, as in the next two.
    Fold(Operator, Type, Expr),
    Set(Type, Vec<Expr>, Vec<Qualifier>),
    Interval([Expr; 2]),
    Map(Type, Vec<Entry>, Vec<Qualifier>),
    Update(Type, Expr, Entry),
    /// With the type of the function or map.
    Apply(Type, [Expr; 2]),
    Pair([Expr; 2]),
    /// One of these paths, as the goal chose: `true` goes to the second of a pair.
    Project(Expr, GoalId, Vec<Vec<bool>>),
    Let(Vec<Values>, Expr),
    Fn(Match),
    Case(Expr, Match),
    If([Expr; 3]),
    Holds(Query, Expr),
    /// A path operator, which `is_closed` if its value at a point depends on nothing else.
    Path {
        quantifier: Quantifier,
        operator: Option<Temporal>,
        operands: Vec<Binder>,
        is_closed: bool,
    },
}

pub(crate) struct Pattern {
    pub(crate) kind: Box<PatternKind>,
    pub(crate) span: Span,
}

pub(crate) enum PatternKind {
    Any,
    Cast(GoalId, Pattern),
    Nml {
        fragment: Fragment,
        variables: Vec<VariableId>,
        /// Those of them that an earlier premise has bound: the new, the old, and the type.
        repeated: Vec<(VariableId, VariableId, Type)>,
        is_constant: bool,
    },
    As(VariableId, Pattern),
    /// A constant, or a variable of an earlier premise.
    Equal(Expr, Type),
    Tagged(Tag, Option<Pattern>),
    Pair([Pattern; 2]),
    /// The elements of a set, or with its type the entries of a map; and whether there may be more.
    Members(Option<Type>, Vec<Pattern>, bool),
    /// A pattern for the pair of the bounds.
    Interval(Pattern),
    Guarded(Pattern, Expr),
    Or([Pattern; 2]),
}

impl Expr {
    pub(crate) fn new(kind: ExprKind, span: Span) -> Expr {
        Expr { kind: kind.into(), span }
    }
}

impl Pattern {
    pub(crate) fn new(kind: PatternKind, span: Span) -> Pattern {
        Pattern { kind: kind.into(), span }
    }

    /// The patterns directly in it.
    fn parts(&self) -> &[Pattern] {
        use PatternKind::*;
        match &*self.kind {
            Any | Nml { .. } | Equal(..) => &[],
            Cast(_, only) | As(_, only) | Interval(only) | Guarded(only, _) => {
                std::slice::from_ref(only)
            }
            Tagged(_, argument) => argument.as_slice(),
            Pair(parts) | Or(parts) => parts,
            Members(_, parts, _) => parts,
        }
    }

    /// It and all the patterns in it, in order.
    fn all(&self) -> Vec<&Pattern> {
        let (mut found, mut waiting) = (Vec::new(), vec![self]);
        while let Some(pattern) = waiting.pop() {
            found.push(pattern);
            waiting.extend(pattern.parts().iter().rev());
        }
        found
    }

    /// The variables that it binds, in order.
    pub(crate) fn variables(&self) -> Vec<VariableId> {
        let mut found = Vec::new();
        for pattern in self.all() {
            match &*pattern.kind {
                PatternKind::As(variable, _) => found.push(*variable),
                PatternKind::Nml { variables, .. } => found.extend(variables),
                _ => {}
            }
        }
        found.sort();
        found.dedup();
        found
    }

    /// Whether an `or` in it may bind its variables anew after a later guard has failed.
    pub(crate) fn binds_in_two_ways(&self) -> bool {
        let is_or = |pattern: &&Pattern| matches!(*pattern.kind, PatternKind::Or(_));
        self.all().into_iter().filter(is_or).any(|or| !or.variables().is_empty())
    }

    /// Whether it matches exactly one value, which can be written as an expression.
    pub(crate) fn is_constant(&self) -> bool {
        use PatternKind::*;
        self.all().iter().all(|pattern| match &*pattern.kind {
            Nml { is_constant, .. } => *is_constant,
            other => matches!(other, Cast(..) | Equal(..) | Tagged(..) | Pair(_)),
        })
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        grow(|| *self.kind = ExprKind::Bool(false));
    }
}

impl Drop for Pattern {
    fn drop(&mut self) {
        grow(|| *self.kind = PatternKind::Any);
    }
}

impl Drop for Listing {
    fn drop(&mut self) {
        if let Some(last) = Rc::get_mut(&mut self.0) {
            grow(|| *last = ListingKind::Interval(IntervalId(0)));
        }
    }
}
