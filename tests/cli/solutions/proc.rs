//! Model-written and correct: the twin of tests/solutions/proc/direct.ml.

use std::rc::Rc;

pub enum Exp {
    Const(i64),
    Var(String),
    Add(Box<Exp>, Box<Exp>),
    Sub(Box<Exp>, Box<Exp>),
    IsZero(Box<Exp>),
    If(Box<Exp>, Box<Exp>, Box<Exp>),
    Let(String, Box<Exp>, Box<Exp>),
    LetRec(String, String, Box<Exp>, Box<Exp>),
    Proc(String, Box<Exp>),
    Call(Box<Exp>, Box<Exp>),
}

#[derive(Clone)]
pub enum Value<'a> {
    Int(i64),
    Bool(bool),
    Procedure(&'a str, &'a Exp, Env<'a>),
    RecProcedure(&'a str, &'a str, &'a Exp, Env<'a>),
}

#[derive(Clone, Default)]
pub struct Env<'a>(Option<Rc<(&'a str, Value<'a>, Env<'a>)>>);

impl<'a> Env<'a> {
    fn with(&self, name: &'a str, value: Value<'a>) -> Env<'a> {
        Env(Some(Rc::new((name, value, self.clone()))))
    }

    fn get(&self, wanted: &str) -> Option<Value<'a>> {
        let (name, value, rest) = self.0.as_deref()?;
        if *name == wanted { Some(value.clone()) } else { rest.get(wanted) }
    }
}

pub fn eval<'a>(exp: &'a Exp, env: &Env<'a>) -> Option<Value<'a>> {
    use Value::{Bool, Int, Procedure, RecProcedure};
    match exp {
        Exp::Const(n) => Some(Int(*n)),
        Exp::Var(x) => env.get(x),
        Exp::Add(e1, e2) => match (eval(e1, env)?, eval(e2, env)?) {
            (Int(n1), Int(n2)) => Some(Int(n1 + n2)),
            _ => None,
        },
        Exp::Sub(e1, e2) => match (eval(e1, env)?, eval(e2, env)?) {
            (Int(n1), Int(n2)) => Some(Int(n1 - n2)),
            _ => None,
        },
        Exp::IsZero(e) => match eval(e, env)? {
            Int(n) => Some(Bool(n == 0)),
            _ => None,
        },
        Exp::If(e1, e2, e3) => match eval(e1, env)? {
            Bool(truth) => eval(if truth { e2 } else { e3 }, env),
            _ => None,
        },
        Exp::Let(x, e1, e2) => eval(e2, &env.with(x, eval(e1, env)?)),
        Exp::LetRec(f, x, e1, e2) => eval(e2, &env.with(f, RecProcedure(f, x, e1, env.clone()))),
        Exp::Proc(x, e) => Some(Procedure(x, e, env.clone())),
        Exp::Call(e1, e2) => {
            let (v1, v2) = (eval(e1, env)?, eval(e2, env)?);
            match v1.clone() {
                Procedure(x, body, saved) => eval(body, &saved.with(x, v2)),
                RecProcedure(f, x, body, saved) => eval(body, &saved.with(f, v1).with(x, v2)),
                _ => None,
            }
        }
    }
}
