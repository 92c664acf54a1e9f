//! The ways in which one rule can be overridden.

use std::sync::{Arc, OnceLock};

use plkit_base::Name;
use plkit_eval::{Cause, Closure, Env, Sort, Value};
use plkit_syntax::{Expr, Form, Language};

use super::memory::{Moment, Slip};
use crate::constructs::Constructs;
use crate::programs::template;

/// A change to the rules of some constructs.
#[derive(Clone)]
pub(super) struct Fault {
    pub(super) forms: Constructs,
    /// For a call: the sorts of function that it concerns, named by the forms that make them.
    pub(super) callees: Constructs,
    pub(super) change: Change,
}

#[derive(Clone)]
pub(super) enum Change {
    /// The construct always raises an exception.
    Missing,
    /// The operand of this number is evaluated in another way.
    Operand(usize, Handling),
    /// The result is that of a script.
    Gives(Script),
    /// Where no rule applies, the result is that of a script.
    Otherwise(Script),
    /// Some value comes out, although no rule applies.
    Unchecked(Check),
    /// Both branches of `if` are evaluated.
    BothBranches,
    /// The last premise is the child of this number.
    ContinuesWith(usize),
    /// The branches of `if`, or the bodies of two mutual functions, change places.
    Crossed,
    /// The last premise is evaluated twice.
    LastTwice,
    /// The new bindings of the last premise extend another environment.
    Extends(Base),
    /// The new bindings of the last premise are wrong.
    Binds(Role, Binding),
    /// Only the child of this number is evaluated, and gives the result.
    Only(usize),
    /// The last premise is evaluated before the operands.
    LastFirst,
    /// The result is the first operand's value, after the rule has done its work.
    GivesFirst,
    /// The branch that is the child of this number is evaluated in the empty environment.
    BranchInEmptyEnv(usize),
    /// A first operand of this kind raises an exception.
    Refuses(Sort),
    /// A first operand of any other kind raises an exception.
    Demands(Sort),
    /// `print` ends its line with this.
    LineEnd(&'static str),
    /// At this moment the memory goes back to what it was before the operand of this number, or
    /// else becomes empty.
    Forgets(Moment, Option<usize>),
    /// The operands are evaluated from the right.
    RightToLeft,
    /// Cells are made or used in a wrong way.
    Cells(Slip),
    /// `print` writes nothing.
    Silent,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Handling {
    Twice,
    Skipped,
    /// Not now, but at each use of the name that it is bound to.
    ByName,
    InEmptyEnv,
    /// In the environment saved in the function that is called.
    InCalleeEnv,
    /// The operand of this number is evaluated in its place.
    Replaced(usize),
}

/// A check that a rule makes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Check {
    /// Of the kind of one operand or of any, against one wrong kind or against any.
    Kind { operand: Option<usize>, found: Option<Sort> },
    /// Every other one: a bound name, a divisor, a list that is not empty, comparable values.
    Side,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Base {
    Empty,
    Caller,
    /// The caller's, without binding the names of recursive functions again.
    CallerAlone,
    Saved,
    /// The saved environment, and the caller's for the names that it lacks.
    SavedThenCaller,
    CallerThenSaved,
}

/// Which of a rule's new bindings is meant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    All,
    /// The variable of a `let`, or the parameter in a call.
    Variable,
    /// In a call the function itself, and in a `letrec` the first function.
    Own,
    /// The other function of a `letrec ... and`.
    Sibling,
    /// Both `Own` and `Sibling`.
    Functions,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binding {
    Dropped,
    /// An older binding of the name wins.
    Beneath,
    /// The name is looked up in the caller's environment.
    FromCaller,
    /// Of two mutual functions, the name is bound to the other.
    ToOther,
    /// In a call, the name is bound to the function that is called.
    ToCallee,
    /// The binding stands, though our own rule would not have made it.
    Kept,
}

/// A Fun expression over the operands' values, which it calls `a` and `b`.
#[derive(Clone)]
pub(super) struct Script(&'static str, Arc<OnceLock<&'static Expr>>);

impl Script {
    pub(super) fn new(text: &'static str) -> Script {
        Script(text, Arc::default())
    }

    /// Values may point into a script, so it lives for good; there is a bounded number of them.
    pub(super) fn expr(&self) -> &'static Expr {
        static PARSED: std::sync::Mutex<Vec<(&str, &Expr)>> = std::sync::Mutex::new(Vec::new());
        self.1.get_or_init(|| {
            let mut parsed = PARSED.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
            if let Some(&(_, expr)) = parsed.iter().find(|(text, _)| *text == self.0) {
                return expr;
            }
            let expr = &*Box::leak(Box::new(template(self.0, Language::Fun)));
            parsed.push((self.0, expr));
            expr
        })
    }

    pub(super) fn env<'p>(operands: &[Value<'p>]) -> Env<'p> {
        let bindings = ["a", "b"].into_iter().zip(operands);
        bindings.fold(Env::default(), |env, (name, value)| env.bind(name.into(), value.clone()))
    }
}

impl Fault {
    pub(super) fn new(forms: &[Form], change: Change) -> Fault {
        Fault { forms: forms.iter().copied().collect(), callees: Constructs::default(), change }
    }

    /// No fault, but the other reading of a recursive call under dynamic scope.
    pub(super) fn rebinding_own_name() -> Fault {
        Fault::new(&[Form::Call], Change::Binds(Role::Own, Binding::Kept))
    }

    /// Whether it concerns a call of this function, or any other construct.
    pub(super) fn concerns(&self, callee: Option<&Closure>) -> bool {
        let maker =
            |closure: &Closure| [Form::Fun, Form::Letrec, Form::Mutual][closure.group.len().min(2)];
        self.callees.is_empty() || callee.is_some_and(|closure| self.callees.has(maker(closure)))
    }

    /// Whether only its own case can have it. What a call gets wrong about a closure may instead
    /// be the fault of the case that made the closure.
    pub(super) fn is_in_its_case(&self) -> bool {
        match self.change {
            Change::Extends(Base::Empty) | Change::Crossed => self.callees.is_empty(),
            Change::Binds(role, _) => self.callees.is_empty() || role == Role::Variable,
            Change::Cells(Slip::OneLocation) => false,
            _ => true,
        }
    }

    pub(super) fn garble(&self, output: &mut String) {
        match self.change {
            Change::LineEnd(end) => *output = output.replace('\n', end),
            Change::Silent => output.clear(),
            _ => {}
        }
    }
}

impl Check {
    /// Whether a rule that lacks this check goes past the cause, given the rule's operands.
    pub(super) fn covers(self, cause: &Cause, operands: &[&Expr]) -> bool {
        match (self, cause) {
            (Check::Kind { operand: index, found }, Cause::WrongKind { operand, value, .. }) => {
                index.is_none_or(|index| {
                    operands.get(index).is_some_and(|it| std::ptr::eq(*it, *operand))
                }) && found.is_none_or(|sort| sort == value.sort())
            }
            (Check::Kind { .. }, _) | (Check::Side, Cause::WrongKind { .. }) => false,
            (Check::Side, _) => true,
        }
    }
}

/// The environment of a last premise, taken apart: some new bindings on top of an old environment.
pub(super) struct Extension<'p> {
    /// The oldest first.
    pub(super) added: Vec<(Role, Name, Value<'p>)>,
    pub(super) base: Env<'p>,
}

impl<'p> Extension<'p> {
    pub(super) fn rebase(&mut self, base: Base, caller: &Env<'p>, callee: Option<&Closure<'p>>) {
        let saved = callee.map(|closure| closure.env.clone()).unwrap_or_default();
        let over = |top: &Env<'p>, bottom: &Env<'p>| {
            // Shadowed bindings are left out, or the environment would double with every call.
            let mut names: Vec<Name> =
                top.bindings().chain(bottom.bindings()).map(|(name, _)| name).collect();
            names.sort_unstable();
            names.dedup();
            let visible = names
                .into_iter()
                .filter_map(|name| Some((name, top.get(name).or(bottom.get(name))?)));
            visible.fold(Env::default(), |env, (name, value)| env.bind(name, value.clone()))
        };
        self.added.retain(|(role, ..)| base != Base::CallerAlone || *role == Role::Variable);
        self.base = match base {
            Base::Empty => Env::default(),
            Base::Caller | Base::CallerAlone => caller.clone(),
            Base::Saved => saved,
            Base::SavedThenCaller => over(&saved, caller),
            Base::CallerThenSaved => over(caller, &saved),
        };
    }

    /// Fails with the name that `FromCaller` does not find.
    pub(super) fn rebind(
        &mut self,
        which: Role,
        binding: Binding,
        caller: &Env<'p>,
        operands: &[Value<'p>],
    ) -> Result<(), Name> {
        let is_meant = |role| {
            which == Role::All
                || which == role
                || (which == Role::Functions && role != Role::Variable)
        };
        let mut kept = Vec::new();
        let other =
            |role| self.added.iter().find(|(its, ..)| *its != role && *its != Role::Variable);
        for (role, name, value) in self.added.iter().cloned() {
            let value = match binding {
                _ if !is_meant(role) => Some(value),
                Binding::Dropped => None,
                Binding::Beneath => self.base.get(name).is_none().then_some(value),
                Binding::FromCaller => Some(caller.get(name).ok_or(name)?.clone()),
                Binding::ToOther => other(role).map(|(.., value)| value.clone()),
                Binding::ToCallee => operands.first().cloned(),
                Binding::Kept => Some(value),
            };
            kept.extend(value.map(|value| (role, name, value)));
        }
        self.added = kept;
        Ok(())
    }

    pub(super) fn into_env(self) -> Env<'p> {
        self.added.into_iter().fold(self.base, |env, (_, name, value)| env.bind(name, value))
    }
}
