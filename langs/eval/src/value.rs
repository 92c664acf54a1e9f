//! The values of all the book's languages.

use std::fmt::{self, Display, Formatter};
use std::rc::Rc;

use plkit_base::{Integer, Name, grow};
use plkit_syntax::{Definition, Expr, Function};

use crate::{Env, List, Location, Thunk};

/// A value. Closures point into the program, which lives for `'p`.
#[derive(Clone)]
pub enum Value<'p> {
    /// An integer.
    Int(Integer),
    /// A boolean.
    Bool(bool),
    /// `()`
    Unit,
    /// A list.
    List(List<'p>),
    /// A function.
    Closure(Rc<Closure<'p>>),
    /// A location.
    Location(Location<'p>),
    /// A record.
    Record(Record<'p>),
    /// An argument that was not evaluated yet. It stands in environments, but is never a result.
    Delayed(Rc<Thunk<'p>>),
}

/// The fields of a record with their locations, in the order in which they were written.
pub type Record<'p> = Rc<Vec<(Name, Location<'p>)>>;

/// The kinds of value, as rules ask for them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "each variant is the `Value` of the same name")]
pub enum Sort {
    Int,
    Bool,
    Unit,
    List,
    Closure,
    Location,
    Record,
    Delayed,
}

/// The book's `(x, E, ρ)`, or with a name `(f, x, E, ρ)`.
pub struct Closure<'p> {
    /// The name that a `letrec` gave it.
    pub name: Option<Name>,
    /// The parameter and the body.
    pub function: &'p Function,
    /// All the functions of its `letrec`, which a call binds again; empty for a `fun`.
    pub group: &'p [Definition],
    /// The environment in which it was defined.
    pub env: Env<'p>,
}

impl<'p> Value<'p> {
    /// The value of `fun x E` in `env`.
    #[inline]
    pub fn function(function: &'p Function, env: Env<'p>) -> Value<'p> {
        Value::Closure(Rc::new(Closure { name: None, function, group: &[], env }))
    }

    /// The value of one function of a `letrec` in `env`.
    #[inline]
    pub fn recursive(one: &'p Definition, group: &'p [Definition], env: Env<'p>) -> Value<'p> {
        Value::Closure(Rc::new(Closure {
            name: Some(one.name),
            function: &one.function,
            group,
            env,
        }))
    }

    /// The pair `⟨E, ρ⟩`.
    pub fn delayed(expr: &'p Expr, env: Env<'p>) -> Value<'p> {
        Value::Delayed(Rc::new(Thunk::new(expr, env)))
    }

    /// Its kind.
    pub fn sort(&self) -> Sort {
        match self {
            Value::Int(_) => Sort::Int,
            Value::Bool(_) => Sort::Bool,
            Value::Unit => Sort::Unit,
            Value::List(_) => Sort::List,
            Value::Closure(_) => Sort::Closure,
            Value::Location(_) => Sort::Location,
            Value::Record(_) => Sort::Record,
            Value::Delayed(_) => Sort::Delayed,
        }
    }
}

impl Sort {
    /// What a sentence calls a value of this kind.
    pub fn noun(self) -> &'static str {
        match self {
            Sort::Int => "an integer",
            Sort::Bool => "a boolean",
            Sort::Unit => "the unit value",
            Sort::List => "a list",
            Sort::Closure => "a function",
            Sort::Location => "a location",
            Sort::Record => "a record",
            Sort::Delayed => "a delayed argument",
        }
    }
}

impl Display for Value<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Value::Int(n) => n.fmt(f),
            Value::Bool(b) => b.fmt(f),
            Value::Unit => f.write_str("()"),
            Value::List(list) => grow(|| list.fmt(f)),
            Value::Closure(_) => f.write_str("<fun>"),
            Value::Location(location) => location.fmt(f),
            Value::Record(fields) => {
                f.write_str("{")?;
                for (index, (name, location)) in fields.iter().enumerate() {
                    write!(f, "{}{name} -> {location}", if index == 0 { "" } else { ", " })?;
                }
                f.write_str("}")
            }
            Value::Delayed(_) => f.write_str("<delayed>"),
        }
    }
}

/// A closure may hold an environment that holds a closure, a million deep.
impl Drop for Closure<'_> {
    fn drop(&mut self) {
        if self.env.is_unshared() {
            grow(|| std::mem::take(&mut self.env).free());
        }
    }
}
