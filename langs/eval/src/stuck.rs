//! Why a run ends without a value, as data and as a message.

use plkit_base::{Category, Diagnostic, Limit, Name, Span, brief, counted, nearest};
use plkit_syntax::{Expr, Form, explain_unbound, suggest_list_brackets};

use crate::{Content, Env, Location, Record, Rule, Sort, Value};

/// Why a run ended without a value.
pub enum Stop<'p> {
    /// No rule applies to this expression.
    Stuck(&'p Expr, Cause<'p>),
    /// A limit was reached at this expression.
    Limit(&'p Expr, Limit),
    /// What the program printed could not be written.
    Output(std::io::Error),
}

/// Why no rule applies.
pub enum Cause<'p> {
    /// The name is not in this environment.
    Unbound(Name, Env<'p>),
    /// An operand's value is not of the kind that the rule takes.
    WrongKind {
        /// The operand.
        operand: &'p Expr,
        /// Its value.
        value: Value<'p>,
        /// The kind that the rule takes.
        wanted: Sort,
    },
    /// This divisor is 0.
    ZeroDivisor(&'p Expr),
    /// This operand is the empty list.
    EmptyList(&'p Expr),
    /// `=` met these two values, as its operands or inside them.
    Incomparable(Value<'p>, Value<'p>),
    /// The record has no field of this name.
    MissingField(Name, Record<'p>),
    /// The location of this number is not in the memory, since the `free` at this place.
    Dangling(usize, Option<Span>),
    /// Every cell is in use.
    MemoryFull {
        /// How many there are.
        cells: usize,
        /// Whether that is so even after a collection.
        collected: bool,
    },
    /// The construct belongs to no stage in use, which the parser would have refused.
    Foreign,
}

/// The most characters of a value that a message shows.
const SHOWN: usize = 50;

impl Stop<'_> {
    /// The message. The whole program is consulted for advice.
    pub fn diagnostic(&self, program: &Expr) -> Diagnostic {
        match self {
            Stop::Stuck(expr, cause) => {
                cause.diagnostic(expr, program).note(format!("the rule {}", Rule::of(expr.form())))
            }
            Stop::Limit(expr, limit) => limit.at(expr.span),
            Stop::Output(error) => Diagnostic::new(
                Category::Usage,
                format!("cannot write the program's output: {error}"),
            ),
        }
    }
}

impl<'p> Cause<'p> {
    /// The location is not in the memory.
    pub fn dangling(l: &Location<'p>) -> Cause<'p> {
        Cause::Dangling(
            l.number(),
            if let Content::Freed(span) = l.content() { Some(span) } else { None },
        )
    }

    fn diagnostic(&self, expr: &Expr, program: &Expr) -> Diagnostic {
        let error = |message: String| Diagnostic::new(Category::Runtime, message);
        let noun = expr.form().noun();
        match self {
            Cause::Unbound(name, env) => {
                let error = error(format!("`{name}` is not bound"))
                    .label(expr.span, "no value has this name here");
                explain_unbound(
                    error,
                    *name,
                    expr.span,
                    env.bindings().map(|(name, _)| name),
                    program,
                )
            }
            Cause::WrongKind { operand, value, wanted } => {
                let error = error(format!(
                    "{noun} needs {}, but got {}",
                    wanted.noun(),
                    value.sort().noun()
                ))
                .label(operand.span, format!("this is {}", brief(value, SHOWN)))
                .help(advice(expr.form(), *wanted, value.sort()));
                if *wanted == Sort::List { suggest_list_brackets(error, program) } else { error }
            }
            Cause::ZeroDivisor(divisor) => error("division by zero".to_owned())
                .label(divisor.span, "this is 0")
                .help("divide only where the divisor cannot be 0"),
            Cause::EmptyList(operand) => error(format!("{noun} needs a list that is not empty"))
                .label(operand.span, "this is []")
                .help("test the list with `isnil` first"),
            Cause::Incomparable(left, right) => error(format!(
                "`=` cannot compare {} with {}",
                left.sort().noun(),
                right.sort().noun()
            ))
            .label(
                expr.span,
                format!("this compares {} with {}", brief(left, SHOWN), brief(right, SHOWN)),
            )
            .help("make both sides integers, booleans, or lists of those"),
            Cause::MissingField(name, record) => {
                let similar = nearest(name, record.iter().map(|(field, _)| field.as_str()));
                error(format!("the record has no field `{name}`"))
                    .label(
                        expr.children()[0].span,
                        format!("this is {}", brief(&Value::Record(record.clone()), SHOWN)),
                    )
                    .help(similar.map_or(
                        "a record keeps the fields that it was made with".to_owned(),
                        |field| format!("did you mean `{field}`?"),
                    ))
            }
            Cause::Dangling(number, freed) => {
                let (what, label, help) = match expr.form() {
                    Form::Free => ("double free", "is freed again", "free each cell once"),
                    _ => ("use after free", "is used", "free a cell only after its last use"),
                };
                let error = error(format!("{what}: l{number} is no longer in the memory"))
                    .label(expr.span, format!("l{number} {label} here"))
                    .help(help);
                freed.iter().fold(error, |error, &span| error.label(span, "it was freed here"))
            }
            Cause::MemoryFull { cells, collected } => {
                let (state, help) = match collected {
                    true => ("reachable", "raise `--memory`, or let the program keep less"),
                    false => (
                        "in use",
                        "`free` what is no longer needed, raise `--memory`, or leave out `--no-gc`",
                    ),
                };
                error(format!(
                    "out of memory: it has {}, all {state}",
                    counted(*cells as u64, "cell")
                ))
                .label(expr.span, "this needs a fresh cell")
                .help(help)
            }
            Cause::Foreign => {
                error(format!("{noun} is not part of this language")).label(expr.span, "")
            }
        }
    }
}

/// The usual way from a value of the kind `found` to one of the kind `wanted`.
fn advice(form: Form, wanted: Sort, found: Sort) -> String {
    match (wanted, found) {
        (Sort::Bool, Sort::Int) => "an integer is no condition: test it, as in `iszero n`".to_owned(),
        (Sort::Int, Sort::Bool) => "a boolean is no number: choose one with `if b then 1 else 0`".to_owned(),
        (Sort::Location, _) if matches!(form, Form::Deref | Form::SetRef) => "only `ref E` makes a location: `let x = ref 0 in ...`".to_owned(),
(Sort::Location, _) => "a location comes from `new E`, `&x` or `&E.x`".to_owned(),
(_, Sort::Location) => "to use what the cell holds, read it first: `!E` in `ref`, `*E` in `ptr`".to_owned(),
(Sort::Closure, _) => "two expressions side by side are a call: is an operator missing, or an argument too many?".to_owned(),
        (_, Sort::Closure) => format!("is an argument missing? Write a call as `(f x)` where {} takes it", form.noun()),
        (Sort::List, _) if matches!(form, Form::Cons | Form::Append) => "a list of one element is written `x :: nil`".to_owned(),
        _ => format!("give it {} here", wanted.noun()),
    }
}
