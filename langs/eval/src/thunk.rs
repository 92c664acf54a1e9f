//! Arguments whose evaluation was put off.

use std::cell::RefCell;

use plkit_base::grow;
use plkit_syntax::Expr;

use crate::{Env, Value};

/// The pair `⟨E, ρ⟩`, and under call by need its value once that is known.
pub struct Thunk<'p> {
    /// E
    pub expr: &'p Expr,
    state: RefCell<(Env<'p>, Option<Value<'p>>)>,
}

impl<'p> Thunk<'p> {
    pub(crate) fn new(expr: &'p Expr, env: Env<'p>) -> Thunk<'p> {
        Thunk { expr, state: RefCell::new((env, None)) }
    }

    /// ρ, until the value is remembered.
    pub fn env(&self) -> Env<'p> {
        self.state.borrow().0.clone()
    }

    /// The value, if it was remembered.
    pub fn value(&self) -> Option<Value<'p>> {
        self.state.borrow().1.clone()
    }

    /// Keeps the value and lets go of ρ, which would otherwise hold every earlier call of a loop.
    pub fn remember(&self, value: Value<'p>) {
        self.state.replace((Env::default(), Some(value)));
    }
}

/// Its environment may hold another thunk, a million deep.
impl Drop for Thunk<'_> {
    fn drop(&mut self) {
        grow(|| *self.state.get_mut() = (Env::default(), None));
    }
}
