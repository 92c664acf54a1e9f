//! The words in which rules are written.

use std::rc::Rc;

use plkit_base::{Integer, Limit, Meter};
use plkit_syntax::Expr;

use crate::{
    Cause, Closure, Content, Env, Event, List, Location, Memory, Record, Sort, Stop, Value,
};

/// A judgement to prove: `ρ ⊢ E ⇒ ?`
#[derive(Clone, Copy)]
pub struct Goal<'e, 'p> {
    /// ρ
    pub env: &'e Env<'p>,
    /// E
    pub expr: &'p Expr,
}

/// How a rule ends.
pub enum Step<'p> {
    /// With the value of its conclusion.
    Value(Value<'p>),
    /// With a last premise, whose value is the conclusion's. The machine proves it in a loop, so
    /// that a call in tail position takes no stack.
    Last(Env<'p>, &'p Expr),
}

/// What applying a rule gives.
pub type Outcome<'p> = Result<Step<'p>, Box<Stop<'p>>>;

/// The rules of one chapter, together with those of the chapters below it.
pub trait Stage: Copy {
    /// Applies the rule for the goal's construct.
    fn step<'p>(self, m: &mut impl Machine<'p>, goal: Goal<'_, 'p>) -> Outcome<'p>;
}

impl<'p> Goal<'_, 'p> {
    /// No rule applies to this goal.
    #[cold]
    pub fn stuck(self, cause: Cause<'p>) -> Box<Stop<'p>> {
        Box::new(Stop::Stuck(self.expr, cause))
    }

    /// No rule applies, since `operand` gave `value` and the rule wants another kind.
    #[cold]
    pub fn wrong_kind(self, operand: &'p Expr, value: Value<'p>, wanted: Sort) -> Box<Stop<'p>> {
        self.stuck(Cause::WrongKind { operand, value, wanted })
    }

    /// `σ(l)`. No rule applies if the location is not in the memory.
    #[inline]
    pub fn read(self, l: &Location<'p>) -> Result<Value<'p>, Box<Stop<'p>>> {
        match l.content() {
            Content::Holds(value) => Ok(value),
            _ => Err(self.stuck(Cause::dangling(l))),
        }
    }

    /// A limit was reached at this goal.
    #[cold]
    pub fn exceeds(self, limit: Limit) -> Box<Stop<'p>> {
        Box::new(Stop::Limit(self.expr, limit))
    }
}

/// What a rule can ask of whoever applies it.
pub trait Machine<'p> {
    /// The premise `env ⊢ expr ⇒ v`.
    fn eval(&mut self, env: &Env<'p>, expr: &'p Expr) -> Result<Value<'p>, Box<Stop<'p>>>;

    /// Tells whoever is watching.
    fn observe(&mut self, event: Event<'_, 'p>);

    /// Writes a value and a newline.
    fn print(&mut self, value: &Value<'p>) -> Result<(), Box<Stop<'p>>>;

    /// The meter, for a rule that does more than a step's worth of work.
    fn meter(&mut self) -> &mut Meter;

    /// σ, as the premises so far have left it.
    fn memory(&mut self) -> &mut Memory<'p>;

    /// `{l ↦ value}σ`, for an l that is not in `Dom(σ)`.
    fn allocate(
        &mut self,
        _goal: Goal<'_, 'p>,
        value: Value<'p>,
    ) -> Result<Location<'p>, Box<Stop<'p>>> {
        let l = self.memory().allocate(value);
        self.observe(Event::Changed(&l));
        Ok(l)
    }

    /// `{l ↦ value}σ`. No rule applies if the location was freed.
    fn write(
        &mut self,
        goal: Goal<'_, 'p>,
        l: &Location<'p>,
        value: Value<'p>,
    ) -> Result<(), Box<Stop<'p>>> {
        if let Content::Freed(_) = l.content() {
            return Err(goal.stuck(Cause::dangling(l)));
        }
        self.set(l, Content::Holds(value));
        Ok(())
    }

    /// Changes what σ has at l.
    fn set(&mut self, l: &Location<'p>, content: Content<'p>) {
        self.memory().set(l, content);
        self.observe(Event::Changed(l));
    }

    /// The premise `ρ ⊢ operand ⇒ n`.
    #[inline(always)]
    fn integer(&mut self, goal: Goal<'_, 'p>, operand: &'p Expr) -> Result<Integer, Box<Stop<'p>>> {
        match self.eval(goal.env, operand)? {
            Value::Int(n) => Ok(n),
            other => Err(goal.wrong_kind(operand, other, Sort::Int)),
        }
    }

    /// The premise `ρ ⊢ operand ⇒ b`.
    #[inline(always)]
    fn boolean(&mut self, goal: Goal<'_, 'p>, operand: &'p Expr) -> Result<bool, Box<Stop<'p>>> {
        match self.eval(goal.env, operand)? {
            Value::Bool(b) => Ok(b),
            other => Err(goal.wrong_kind(operand, other, Sort::Bool)),
        }
    }

    /// The premise `ρ ⊢ operand ⇒ s`.
    #[inline(always)]
    fn list(&mut self, goal: Goal<'_, 'p>, operand: &'p Expr) -> Result<List<'p>, Box<Stop<'p>>> {
        match self.eval(goal.env, operand)? {
            Value::List(s) => Ok(s),
            other => Err(goal.wrong_kind(operand, other, Sort::List)),
        }
    }

    /// The premise `ρ ⊢ operand ⇒ (x, E, ρ')`.
    #[inline(always)]
    fn closure(
        &mut self,
        goal: Goal<'_, 'p>,
        operand: &'p Expr,
    ) -> Result<Rc<Closure<'p>>, Box<Stop<'p>>> {
        match self.eval(goal.env, operand)? {
            Value::Closure(closure) => Ok(closure),
            other => Err(goal.wrong_kind(operand, other, Sort::Closure)),
        }
    }

    /// The premise `ρ, σ ⊢ operand ⇒ l, σ'`.
    #[inline(always)]
    fn location(
        &mut self,
        goal: Goal<'_, 'p>,
        operand: &'p Expr,
    ) -> Result<Location<'p>, Box<Stop<'p>>> {
        match self.eval(goal.env, operand)? {
            Value::Location(l) => Ok(l),
            other => Err(goal.wrong_kind(operand, other, Sort::Location)),
        }
    }

    /// The premise `ρ, σ ⊢ operand ⇒ r, σ'`.
    #[inline(always)]
    fn record(
        &mut self,
        goal: Goal<'_, 'p>,
        operand: &'p Expr,
    ) -> Result<Record<'p>, Box<Stop<'p>>> {
        match self.eval(goal.env, operand)? {
            Value::Record(r) => Ok(r),
            other => Err(goal.wrong_kind(operand, other, Sort::Record)),
        }
    }

    /// Ends the rule `name` with a value.
    #[inline(always)]
    fn conclude(&mut self, name: &'static str, value: Value<'p>) -> Outcome<'p> {
        self.observe(Event::Rule(name));
        Ok(Step::Value(value))
    }

    /// Ends the rule `name` with the last premise `env ⊢ expr ⇒ v`, where v is the conclusion's.
    #[inline(always)]
    fn conclude_by(&mut self, name: &'static str, env: Env<'p>, expr: &'p Expr) -> Outcome<'p> {
        self.observe(Event::Rule(name));
        Ok(Step::Last(env, expr))
    }
}
