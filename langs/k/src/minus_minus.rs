//! The rules of K--: `σ, M ⊢ E ⇒ v, M'`. Each premise starts from the memory that the last left.

use plkit_base::Name;
use plkit_base::word::{Stop, wrap};
use smallvec::SmallVec;

use crate::{
    Address, Closure, Entry, Env, Expr, Goal, Kind, Machine, Operator, Outcome, Procedure, Value,
};

pub(crate) fn apply<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    match &goal.expr.kind {
        Kind::Num(n) => m.conclude("NUM", Value::Int(*n)),
        Kind::Bool(b) => m.conclude(if *b { "TRUE" } else { "FALSE" }, Value::Bool(*b)),
        Kind::Unit => m.conclude("UNIT", Value::Unit),
        Kind::Var(x) => m.conclude("VAR", goal.load(goal.variable(*x)?)?),
        Kind::Binary(operator, left, right) => binary(m, goal, *operator, left, right),
        Kind::Not(operand) => not(m, goal, operand),
        Kind::Negate(operand) => negate(m, goal, operand),
        Kind::Assign(x, value) => assign(m, goal, *x, value),
        Kind::Seq(first, second) => sequence(m, goal, first, second),
        Kind::If(condition, yes, no) => conditional(m, goal, condition, yes, no),
        Kind::While(condition, body) => while_loop(m, goal, condition, body),
        Kind::For(x, low, high, body) => for_loop(m, goal, *x, [low, high], body),
        Kind::Let(x, value, body, _) => let_variable(m, goal, *x, value, body),
        Kind::LetProc(procedure, body) => let_procedure(m, goal, procedure, body),
        Kind::Call(f, arguments) => call_by_value(m, goal, *f, arguments),
        Kind::CallByReference(f, variables) => call_by_reference(m, goal, *f, variables),
        Kind::Read(x) => read(m, goal, *x),
        Kind::Write(operand) => write(m, goal, operand),
        _ => Err(goal.stuck("`k--` has no records or pointers", "run the program as `k-`")),
    }
}

fn binary<'p>(
    m: &mut Machine<'_, 'p>,
    goal: Goal<'_, 'p>,
    operator: Operator,
    left: &'p Expr,
    right: &'p Expr,
) -> Outcome<'p> {
    let (v1, v2) = m.both(goal, left, right)?;
    m.conclude(operator.constructor(), operate(goal, operator, (left, &v1), (right, &v2))?)
}

/// What an operator of K-- makes of two operands, each given with its value.
pub fn operate<'p>(
    goal: Goal,
    operator: Operator,
    (left, v1): (&Expr, &Value<'p>),
    (right, v2): (&Expr, &Value<'p>),
) -> Result<Value<'p>, Stop> {
    if operator == Operator::Equal {
        return Ok(Value::Bool(v1.equals(v2)));
    }
    let (n1, n2) = (goal.integer(left, v1)?, goal.integer(right, v2)?);
    Ok(match operator {
        Operator::Add => Value::Int(wrap(n1 + n2)),
        Operator::Sub => Value::Int(wrap(n1 - n2)),
        Operator::Mul => Value::Int(wrap(n1.wrapping_mul(n2))),
        Operator::Div if n2 == 0 => {
            return Err(goal.stuck("division by zero", "test the divisor first, with `if`"));
        }
        Operator::Div => Value::Int(wrap(n1 / n2)),
        Operator::Less | Operator::Equal => Value::Bool(n1 < n2),
    })
}

fn not<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>, operand: &'p Expr) -> Outcome<'p> {
    let b = m.boolean(goal, operand)?;
    m.conclude("NOT", Value::Bool(!b))
}

fn negate<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>, operand: &'p Expr) -> Outcome<'p> {
    let n = goal.integer(operand, &m.eval(goal.env, operand)?)?;
    m.conclude("NEG", Value::Int(wrap(-n)))
}

fn assign<'p>(
    m: &mut Machine<'_, 'p>,
    goal: Goal<'_, 'p>,
    x: Name,
    value: &'p Expr,
) -> Outcome<'p> {
    let v = m.eval(goal.env, value)?;
    m.store(goal, goal.variable(x)?, &v)?;
    m.conclude("ASSIGN", v)
}

fn sequence<'p>(
    m: &mut Machine<'_, 'p>,
    goal: Goal<'_, 'p>,
    first: &'p Expr,
    second: &'p Expr,
) -> Outcome<'p> {
    m.eval(goal.env, first)?;
    m.conclude_by("SEQ", goal.env.clone(), second)
}

fn conditional<'p>(
    m: &mut Machine<'_, 'p>,
    goal: Goal<'_, 'p>,
    condition: &'p Expr,
    yes: &'p Expr,
    no: &'p Expr,
) -> Outcome<'p> {
    match m.boolean(goal, condition)? {
        true => m.conclude_by("IF-T", goal.env.clone(), yes),
        false => m.conclude_by("IF-F", goal.env.clone(), no),
    }
}

fn while_loop<'p>(
    m: &mut Machine<'_, 'p>,
    goal: Goal<'_, 'p>,
    condition: &'p Expr,
    body: &'p Expr,
) -> Outcome<'p> {
    if !m.boolean(goal, condition)? {
        return m.conclude("WHILE-F", Value::Unit);
    }
    m.eval(goal.env, body)?;
    m.conclude_by("WHILE-T", goal.env.clone(), goal.expr)
}

fn for_loop<'p>(
    m: &mut Machine<'_, 'p>,
    goal: Goal<'_, 'p>,
    x: Name,
    [low, high]: [&'p Expr; 2],
    body: &'p Expr,
) -> Outcome<'p> {
    let (v1, v2) = m.both(goal, low, high)?;
    let rounds = goal.integer(low, &v1)?..=goal.integer(high, &v2)?;
    let rule = if rounds.is_empty() { "FOR-F" } else { "FOR-T" };
    for i in rounds {
        m.store(goal, goal.variable(x)?, &Value::Int(i))?;
        m.eval(goal.env, body)?;
    }
    m.conclude(rule, Value::Unit)
}

fn let_variable<'p>(
    m: &mut Machine<'_, 'p>,
    goal: Goal<'_, 'p>,
    x: Name,
    value: &'p Expr,
    body: &'p Expr,
) -> Outcome<'p> {
    let v = m.eval(goal.env, value)?;
    let l = m.memory.allocate(v);
    m.conclude_by("LETV", goal.env.clone().bind(x, Entry::Variable(l)), body)
}

fn let_procedure<'p>(
    m: &mut Machine<'_, 'p>,
    goal: Goal<'_, 'p>,
    procedure: &'p Procedure,
    body: &'p Expr,
) -> Outcome<'p> {
    let closure = Closure { procedure, env: goal.env.clone() };
    m.conclude_by("LETF", goal.env.clone().bind(procedure.name, Entry::Procedure(closure)), body)
}

fn call_by_value<'p>(
    m: &mut Machine<'_, 'p>,
    goal: Goal<'_, 'p>,
    f: Name,
    arguments: &'p [Expr],
) -> Outcome<'p> {
    let closure = goal.procedure(f, arguments.len())?;
    let values = arguments.iter().map(|argument| m.eval(goal.env, argument));
    let values: SmallVec<[Value; 2]> = values.collect::<Result<_, _>>()?;
    let env = inside(closure, values.into_iter().map(|v| m.memory.allocate(v)));
    m.conclude_by("CALLV", env, &closure.procedure.body)
}

fn call_by_reference<'p>(
    m: &mut Machine<'_, 'p>,
    goal: Goal<'_, 'p>,
    f: Name,
    variables: &[Name],
) -> Outcome<'p> {
    let closure = goal.procedure(f, variables.len())?;
    let cells = variables.iter().map(|&y| goal.variable(y).cloned());
    let cells: SmallVec<[Address; 2]> = cells.collect::<Result<_, _>>()?;
    m.conclude_by("CALLR", inside(closure, cells), &closure.procedure.body)
}

/// `σ'{x1 ↦ l1}...{xn ↦ ln}{f ↦ (x1, ..., xn, E, σ')}`
fn inside<'p>(closure: &Closure<'p>, cells: impl IntoIterator<Item = Address<'p>>) -> Env<'p> {
    let env = closure.env.clone().bind_all(&closure.procedure.parameters, cells);
    env.bind(closure.procedure.name, Entry::Procedure(closure.clone()))
}

fn read<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>, x: Name) -> Outcome<'p> {
    let l = goal.variable(x)?;
    let v = Value::Int(m.console.read_integer(goal.expr.span)?);
    m.store(goal, l, &v)?;
    m.conclude("READ", v)
}

fn write<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>, operand: &'p Expr) -> Outcome<'p> {
    let n = goal.integer(operand, &m.eval(goal.env, operand)?)?;
    m.console.write_line(n)?;
    m.conclude("WRITE", Value::Int(n))
}
