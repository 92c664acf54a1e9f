//! Values, environments and the cells of the memory.
//!
//! A location owns its cell, so what a program can no longer reach is freed. Chains of values are
//! as long as a run makes them, so they are freed in a loop.

use std::cell::RefCell;
use std::fmt;
use std::mem::take;
use std::rc::Rc;

use plkit_base::{Name, brief, grow};

use crate::{Expr, Form};

/// What an expression evaluates to.
#[derive(Clone)]
#[non_exhaustive]
pub enum Value<'p> {
    /// An integer of 63 bits.
    Int(i64),
    /// A boolean.
    Bool(bool),
    /// A string.
    Str(Name),
    /// A location.
    Location(Rc<Cell<'p>>),
    /// A pair.
    Pair(Rc<Pair<'p>>),
    /// A function.
    Closure(Rc<Closure<'p>>),
    /// An expression that waits to be evaluated. Only the environments of a lazy run hold these.
    Delayed(Rc<Closure<'p>>),
}

/// A cell of the memory.
pub struct Cell<'p> {
    /// Cells are numbered from 1, in the order in which they are made.
    pub number: usize,
    /// `σ(l)`
    pub content: RefCell<Value<'p>>,
}

/// The components of a pair.
pub struct Pair<'p>(pub [Value<'p>; 2]);

/// An expression with the environment in which it was met.
pub struct Closure<'p> {
    /// A `fn`, the `let rec` that declares a function, or what is delayed.
    pub code: &'p Expr,
    /// The environment.
    pub env: Env<'p>,
}

/// ρ: a chain of bindings, which shares its tail.
#[derive(Clone, Default)]
pub struct Env<'p>(Option<Rc<(Name, Binding<'p>)>>);

struct Binding<'p>(Value<'p>, Env<'p>);

impl<'p> Env<'p> {
    /// `ρ{name ↦ value}`
    #[must_use]
    pub fn with(&self, name: Name, value: Value<'p>) -> Env<'p> {
        Env(Some(Rc::new((name, Binding(value, self.clone())))))
    }

    /// The bindings from the newest on, with those that are hidden.
    pub fn bindings(&self) -> impl Iterator<Item = (Name, &Value<'p>)> {
        let links =
            std::iter::successors(self.0.as_deref(), |(_, Binding(_, outer))| outer.0.as_deref());
        links.map(|(name, Binding(value, _))| (*name, value))
    }

    /// The closure of some code in this environment.
    pub fn close(&self, code: &'p Expr) -> Rc<Closure<'p>> {
        Rc::new(Closure { code, env: self.clone() })
    }
}

impl Default for Value<'_> {
    fn default() -> Self {
        Value::Int(0)
    }
}

impl Value<'_> {
    /// Whether it may be freed when so many of its holders let go.
    fn is_held_by(&self, holders: usize) -> bool {
        match self {
            Value::Location(cell) => Rc::strong_count(cell) <= holders,
            Value::Pair(pair) => Rc::strong_count(pair) <= holders,
            Value::Closure(closure) | Value::Delayed(closure) => {
                Rc::strong_count(closure) <= holders
            }
            _ => false,
        }
    }
}

/// Frees these values and what only they hold, in a loop.
fn free<'p>(values: impl IntoIterator<Item = Value<'p>>, mut env: Env<'p>) {
    let (mut values, mut orphans) = (values.into_iter(), Vec::new());
    loop {
        let value = match env.0.take().and_then(Rc::into_inner) {
            Some((_, mut binding)) => {
                env = take(&mut binding.1);
                Some(take(&mut binding.0))
            }
            None => values.next().or_else(|| orphans.pop()),
        };
        match value {
            Some(Value::Location(cell)) => {
                orphans.extend(Rc::into_inner(cell).map(|cell| cell.content.take()));
            }
            Some(Value::Pair(pair)) => {
                if let Some(mut pair) = Rc::into_inner(pair) {
                    orphans.extend(take(&mut pair.0));
                }
            }
            // One environment is taken apart at a time.
            Some(closure @ (Value::Closure(_) | Value::Delayed(_))) if env.0.is_some() => {
                orphans.push(closure);
            }
            Some(Value::Closure(closure) | Value::Delayed(closure)) => {
                env = Rc::into_inner(closure).map(|closure| closure.env).unwrap_or_default();
            }
            Some(_) => {}
            None => return,
        }
    }
}

impl Drop for Binding<'_> {
    fn drop(&mut self) {
        if self.0.is_held_by(1) || self.1.0.as_ref().is_some_and(|it| Rc::strong_count(it) == 1) {
            free([take(&mut self.0)], take(&mut self.1));
        }
    }
}

impl Drop for Pair<'_> {
    fn drop(&mut self) {
        if self.0.iter().any(|part| part.is_held_by(2)) {
            free(take(&mut self.0), Env::default());
        }
    }
}

impl Drop for Cell<'_> {
    fn drop(&mut self) {
        if self.content.get_mut().is_held_by(1) {
            free([self.content.take()], Env::default());
        }
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Int(n) => write!(out, "{n}"),
            Value::Bool(b) => write!(out, "{b}"),
            Value::Str(s) => write!(out, "\"{s}\""),
            Value::Location(cell) => write!(out, "l{}", cell.number),
            Value::Pair(pair) => grow(|| write!(out, "({}, {})", pair.0[0], pair.0[1])),
            Value::Closure(closure) => match closure.code.form() {
                Form::Rec(f, x) => write!(out, "rec {f} {x} => {}", brief(&closure.code[0], 60)),
                _ => out.write_str(&brief(closure.code, 60)),
            },
            Value::Delayed(delayed) => out.write_str(&brief(delayed.code, 60)),
        }
    }
}
