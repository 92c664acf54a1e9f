//! The rules of evaluation. Premises run from left to right, and operands are checked after all.

use std::rc::Rc;

use plkit_base::word::{Stop, wrap};
use plkit_base::{Category, Name};

use super::Value::{Bool, Closure, Delayed, Int, Location, Str};
use super::{Cell, Env, Hook, Machine, Pair, Step, Value};
use crate::{Expr, Form, Operator, Strategy, Test, stuck};

impl<'p, H: Hook<'p>> Machine<'_, '_, H> {
    /// Applies M's own rule for a construct.
    #[inline(always)]
    pub fn rule(&mut self, env: &Env<'p>, expr: &'p Expr) -> Result<Step<'p>, Stop> {
        let value = match expr.form() {
            Form::Int(n) => Int(n),
            Form::Bool(b) => Bool(b),
            Form::Str(s) => Str(s),
            Form::Var(x) => match env.bindings().find(|(name, _)| *name == x) {
                Some((_, Delayed(it))) => return Ok(Step::Last(it.env.clone(), it.code)),
                Some((_, value)) => value.clone(),
                None => return Err(unbound(env, expr, x)),
            },
            Form::Fn(_) => Closure(env.close(expr)),
            Form::Apply => {
                let function = H::premise(self, env, expr, 0)?;
                return call(expr, function, self.bound(env, expr, 1)?);
            }
            Form::Val(x) => {
                return Ok(Step::Last(env.with(x, self.bound(env, expr, 0)?), &expr[1]));
            }
            Form::Rec(f, _) => {
                return Ok(Step::Last(env.with(f, Closure(env.close(expr))), &expr[1]));
            }
            Form::If(test) => {
                let holds = match (test, H::premise(self, env, expr, 0)?) {
                    (Test::True, Bool(b)) => b,
                    (Test::Zero, Int(n)) => n == 0,
                    (Test::Positive, Int(n)) => n > 0,
                    (_, other) => return Err(wrong_kind(expr, &[other])),
                };
                return Ok(Step::Last(env.clone(), &expr[if holds { 1 } else { 2 }]));
            }
            Form::Seq => {
                H::premise(self, env, expr, 0)?;
                return Ok(Step::Last(env.clone(), &expr[1]));
            }
            _ => {
                let mut operands: [Value; 2] = Default::default();
                for (part, operand) in operands.iter_mut().enumerate().take(expr.parts().len()) {
                    *operand = H::premise(self, env, expr, part)?;
                }
                self.operate(expr, operands)?
            }
        };
        Ok(Step::Value(value))
    }

    /// What a name is bound to: the only place where the two strategies differ.
    fn bound(&mut self, env: &Env<'p>, expr: &'p Expr, part: usize) -> Result<Value<'p>, Stop> {
        match self.strategy {
            Strategy::Eager => H::premise(self, env, expr, part),
            Strategy::Lazy => Ok(Delayed(env.close(&expr[part]))),
        }
    }

    /// The conclusion of a rule whose operands are all evaluated. Spare ones are ignored.
    #[inline(never)]
    pub fn operate(&mut self, expr: &'p Expr, operands: [Value<'p>; 2]) -> Result<Value<'p>, Stop> {
        use Operator::{Add, And, Equal, Or, Sub};
        Ok(match (expr.form(), operands) {
            (Form::Binary(Add), [Int(m), Int(n)]) => Int(wrap(m + n)),
            (Form::Binary(Sub), [Int(m), Int(n)]) => Int(wrap(m - n)),
            (Form::Binary(And), [Bool(a), Bool(b)]) => Bool(a && b),
            (Form::Binary(Or), [Bool(a), Bool(b)]) => Bool(a || b),
            (Form::Binary(Equal), [Int(m), Int(n)]) => Bool(m == n),
            (Form::Binary(Equal), [Bool(a), Bool(b)]) => Bool(a == b),
            (Form::Binary(Equal), [Str(s), Str(t)]) => Bool(s == t),
            (Form::Binary(Equal), [Location(k), Location(l)]) => Bool(k.number == l.number),
            (Form::Pair, components) => Value::Pair(Rc::new(Pair(components))),
            (Form::First, [Value::Pair(pair), _]) => pair.0[0].clone(),
            (Form::Second, [Value::Pair(pair), _]) => pair.0[1].clone(),
            (Form::Malloc, [value, _]) => {
                self.cells += 1;
                let cell = Rc::new(Cell { number: self.cells, content: value.into() });
                self.hook.store(&cell, None);
                Location(cell)
            }
            (Form::Bang, [Location(cell), _]) => cell.content.borrow().clone(),
            (Form::Assign, [Location(cell), value]) => {
                self.hook.store(&cell, Some(cell.content.replace(value.clone())));
                value
            }
            (Form::Read, _) => Int(self.console.read_integer(expr.span())?),
            (Form::Write, [value @ (Int(_) | Bool(_) | Str(_)), _]) => {
                self.console.write_line(&value)?;
                value
            }
            (_, operands) => return Err(wrong_kind(expr, &operands[..expr.parts().len()])),
        })
    }
}

/// The body of a function, in its own environment with the parameter, and then itself, bound.
pub fn call<'p>(expr: &Expr, function: Value<'p>, argument: Value<'p>) -> Result<Step<'p>, Stop> {
    let Closure(closure) = &function else { return Err(wrong_kind(expr, &[function])) };
    let env = match closure.code.form() {
        Form::Fn(x) => closure.env.with(x, argument),
        Form::Rec(f, x) => closure.env.with(x, argument).with(f, function.clone()),
        _ => return Err(wrong_kind(expr, &[function])),
    };
    Ok(Step::Last(env, &closure.code[0]))
}

#[cold]
#[inline(never)]
fn wrong_kind(expr: &Expr, operands: &[Value]) -> Stop {
    stuck::wrong_kind(expr, operands).into()
}

#[cold]
#[inline(never)]
fn unbound(env: &Env, expr: &Expr, x: Name) -> Stop {
    stuck::unbound(Category::Runtime, expr, x, env.bindings().map(|(name, _)| name)).into()
}
