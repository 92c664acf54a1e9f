//! The values of all the book's languages.

use std::fmt::{self, Display, Formatter};
use std::rc::Rc;

use plkit_base::{Integer, Name, grow};
use plkit_syntax::{Definition, Function};

use crate::{Env, List};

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
}

/// The kinds of value, as rules ask for them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "each variant is the `Value` of the same name")]
pub enum Sort {
    Int,
    Bool,
    Unit,
    List,
    Closure,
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

    /// Its kind.
    pub fn sort(&self) -> Sort {
        match self {
            Value::Int(_) => Sort::Int,
            Value::Bool(_) => Sort::Bool,
            Value::Unit => Sort::Unit,
            Value::List(_) => Sort::List,
            Value::Closure(_) => Sort::Closure,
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
        }
    }
}

/// A closure may hold an environment that holds a closure, a million deep.
impl Drop for Closure<'_> {
    fn drop(&mut self) {
        if self.env.is_unshared() {
            grow(|| self.env = Env::default());
        }
    }
}
