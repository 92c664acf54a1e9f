//! Static and dynamic scope (book, section 4.2): which environment a function's body runs in.

use std::rc::Rc;

use plkit_eval::{Closure, Env, Value};

/// Where the free variables of a function's body get their values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scope {
    /// Where the function was defined.
    #[default]
    Static,
    /// Where it is called.
    Dynamic,
}

impl Scope {
    /// What a function value keeps of the environment in which it is made.
    #[inline]
    pub(crate) fn saved<'p>(self, env: &Env<'p>) -> Env<'p> {
        match self {
            Scope::Static => env.clone(),
            Scope::Dynamic => Env::default(),
        }
    }

    /// The environment in which a call evaluates the function's body.
    #[inline(always)]
    pub(crate) fn for_body<'p>(
        self,
        caller: &Env<'p>,
        closure: &Rc<Closure<'p>>,
        v: Value<'p>,
    ) -> Env<'p> {
        let x = closure.function.parameter;
        match self {
            // {x ↦ v}ρ', or {x ↦ v, f ↦ (f, x, E, ρ')}ρ'
            Scope::Static => match own_binding(caller, closure) {
                Some(env) => env.clone().bind(x, v),
                None => with_own_group(closure).bind(x, v),
            },
            // {x ↦ v}ρ. Recursion needs nothing more, since the caller can see the function.
            // Dropping the old x keeps the environment from growing with every call.
            Scope::Dynamic => caller.without(x).bind(x, v),
        }
    }
}

/// The saved environment, with the functions of the closure's `letrec` bound again.
#[inline]
fn with_own_group<'p>(closure: &Rc<Closure<'p>>) -> Env<'p> {
    closure.group.iter().fold(closure.env.clone(), |env, f| {
        if std::ptr::eq(&f.function, closure.function) {
            env.bind(f.name, Value::Closure(closure.clone()))
        } else {
            env.bind(f.name, Value::recursive(f, closure.group, closure.env.clone()))
        }
    })
}

/// A function that calls itself need not build `{f ↦ (f, x, E, ρ')}ρ'` again: that is what its own
/// parameter's binding extends.
#[inline]
fn own_binding<'e, 'p>(caller: &'e Env<'p>, closure: &Rc<Closure<'p>>) -> Option<&'e Env<'p>> {
    let [f] = closure.group else { return None };
    let env = caller.tails().nth(1)?;
    let (name, Value::Closure(bound)) = env.bindings().next()? else { return None };
    let extends_saved = env.tails().nth(1)?.identity() == closure.env.identity();
    (name == f.name && Rc::ptr_eq(bound, closure) && extends_saved).then_some(env)
}
