//! The typing rules, as the equations that each construct gives (figure 8.9).
//!
//! `V(Γ, E, t)` is what must hold for `E` to have the type `t`. For every construct it is at most
//! one equation on `t`, and then `V` of each subexpression. A [`Rule`] says just that, as data; the
//! `infer` module applies it.

use plkit_base::Name;
use plkit_syntax::{Annotation, Definition, Expr, Form, Function, Kind};

use crate::Head;

/// A type in a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// Number 0 is `t`. The others are new variables, made afresh for each use of the rule.
    Unknown(usize),
    /// A constructor and its parts.
    Known(Head, Vec<Pattern>),
}

const T: Pattern = Pattern::Unknown(0);
const A: Pattern = Pattern::Unknown(1);
const B: Pattern = Pattern::Unknown(2);
const INT: Pattern = Pattern::Known(Head::Int, Vec::new());
const BOOL: Pattern = Pattern::Known(Head::Bool, Vec::new());
const UNIT: Pattern = Pattern::Known(Head::Unit, Vec::new());

fn list(element: Pattern) -> Pattern {
    Pattern::Known(Head::List, vec![element])
}

fn arrow(from: Pattern, to: Pattern) -> Pattern {
    Pattern::Known(Head::Arrow, vec![from, to])
}

/// What it takes for one expression to have the type `t`.
#[derive(Clone, Debug)]
pub struct Rule<'e> {
    /// `t` equals this, which may be `t` itself.
    pub result: Pattern,
    /// `t` equals the type of this name.
    pub looks_up: Option<Name>,
    /// This is an equality type.
    pub compared: Option<Pattern>,
    /// These are bound in every premise but the last.
    pub recursive: Vec<Binding>,
    /// What must hold of the subexpressions.
    pub premises: Vec<Premise<'e>>,
}

/// `V({x ↦ t, …}Γ, E, t')`
#[derive(Clone, Debug)]
pub struct Premise<'e> {
    /// What is added to the environment, the innermost last.
    pub bindings: Vec<Binding>,
    /// The subexpression.
    pub expr: &'e Expr,
    /// The type that it must have.
    pub ty: Pattern,
}

/// `x ↦ t`
#[derive(Clone, Debug)]
pub struct Binding {
    /// The name.
    pub name: Name,
    /// Its type.
    pub ty: Pattern,
    /// Whether the polymorphic system (8.7) generalises that type.
    pub is_general: bool,
}

impl<'e> Rule<'e> {
    /// The rule for an expression. Constructs that need a memory have none.
    pub fn of(expr: &'e Expr) -> Option<Rule<'e>> {
        // An operator: the types of its operands, and that of its result.
        let operator = |operands: &[Pattern], result: Pattern| {
            let premises = expr.children().into_iter().zip(operands.iter().cloned());
            Rule::new(result, premises.map(|(operand, ty)| premise([], operand, ty)))
        };
        Some(match &expr.kind {
            Kind::Num(_) => operator(&[], INT),
            Kind::True | Kind::False => operator(&[], BOOL),
            Kind::Var(x) => Rule { looks_up: Some(*x), ..operator(&[], T) },
            Kind::Add(..) | Kind::Sub(..) | Kind::Mul(..) | Kind::Div(..) => {
                operator(&[INT, INT], INT)
            }
            Kind::IsZero(_) => operator(&[INT], BOOL),
            Kind::If(..) => operator(&[BOOL, T, T], T),
            Kind::Let(x, bound, body) => t_let(*x, bound, body),
            Kind::Fun(function) => t_fun(function),
            Kind::Call(..) => operator(&[arrow(A, T), A], T),
            Kind::Letrec(definitions, body) => t_letrec(definitions, body),
            // The rules for Fun, which section 8.8 leaves to the reader.
            Kind::Unit => operator(&[], UNIT),
            Kind::Equal(..) => Rule { compared: Some(A), ..operator(&[A, A], BOOL) },
            Kind::Less(..) => operator(&[INT, INT], BOOL),
            Kind::Not(_) => operator(&[BOOL], BOOL),
            Kind::Nil => operator(&[], list(A)),
            Kind::Cons(..) => operator(&[A, list(A)], list(A)),
            Kind::Append(..) => operator(&[list(A), list(A)], list(A)),
            Kind::Head(_) => operator(&[list(T)], T),
            Kind::Tail(_) => operator(&[list(A)], list(A)),
            Kind::IsNil(_) => operator(&[list(A)], BOOL),
            Kind::Print(_) => operator(&[A], UNIT),
            Kind::Seq(..) => operator(&[A, T], T),
            _ => return None,
        })
    }

    /// The name of a construct's rule, such as `T-PLUS`.
    pub fn name(form: Form) -> String {
        let name = match form {
            Form::Num => "NUM",
            Form::Add => "PLUS",
            Form::Sub => "MINUS",
            Form::Mul => "MULT",
            Form::IsZero => "ZERO",
            Form::Fun => "FUN",
            Form::Call => "APP",
            Form::Equal => "EQ",
            Form::Less => "LT",
            _ => form.constructor(),
        };
        format!("T-{name}")
    }

    fn new(result: Pattern, premises: impl IntoIterator<Item = Premise<'e>>) -> Rule<'e> {
        let premises = premises.into_iter().collect();
        Rule { result, looks_up: None, compared: None, recursive: Vec::new(), premises }
    }
}

/// ```text
/// V(Γ, let x = E1 in E2, t)  =  V(Γ, E1, α)  ∧  V({x ↦ α}Γ, E2, t)
/// ```
fn t_let<'e>(x: Name, bound: &'e Expr, body: &'e Expr) -> Rule<'e> {
    Rule::new(T, [premise([], bound, A), premise([general(x, A)], body, T)])
}

/// ```text
/// V(Γ, fun x E, t)  =  t ≐ α → β  ∧  V({x ↦ α}Γ, E, β)
/// ```
fn t_fun(Function { parameter, annotation, body }: &Function) -> Rule<'_> {
    let from = annotation.as_ref().map_or(A, Pattern::written);
    Rule::new(arrow(from.clone(), B), [premise([simple(*parameter, from)], body, B)])
}

/// ```text
/// V(Γ, letrec f(x) = E1 in E2, t)  =  V({f ↦ α → β, x ↦ α}Γ, E1, β)  ∧  V({f ↦ α → β}Γ, E2, t)
/// ```
///
/// Each further function has its own `α` and `β`, and every body sees all the functions.
fn t_letrec<'e>(definitions: &'e [Definition], body: &'e Expr) -> Rule<'e> {
    let mut rule = Rule::new(T, []);
    for (index, Definition { name, result, function }) in definitions.iter().enumerate() {
        let [from, to] = [(&function.annotation, 1), (result, 2)].map(|(annotation, offset)| {
            annotation.as_ref().map_or(Pattern::Unknown(2 * index + offset), Pattern::written)
        });
        rule.recursive.push(simple(*name, arrow(from.clone(), to.clone())));
        rule.premises.push(premise([simple(function.parameter, from)], &function.body, to));
    }
    let functions = rule.recursive.iter().map(|own| general(own.name, own.ty.clone()));
    rule.premises.push(premise(functions, body, T));
    rule
}

fn premise(bindings: impl IntoIterator<Item = Binding>, expr: &Expr, ty: Pattern) -> Premise<'_> {
    Premise { bindings: bindings.into_iter().collect(), expr, ty }
}

fn simple(name: Name, ty: Pattern) -> Binding {
    Binding { name, ty, is_general: false }
}

fn general(name: Name, ty: Pattern) -> Binding {
    Binding { name, ty, is_general: true }
}

impl Pattern {
    /// `t`, the type that the expression itself must have.
    pub const GOAL: Pattern = T;

    fn written(annotation: &Annotation) -> Pattern {
        match annotation {
            Annotation::Int => INT,
            Annotation::Bool => BOOL,
            Annotation::Arrow(from, to) => arrow(Pattern::written(from), Pattern::written(to)),
        }
    }
}
