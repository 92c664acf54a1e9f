//! The rules that K- adds: records and pointers.

use plkit_base::word::{Stop, wrap};
use plkit_base::{Limit, Name};

use crate::value::{Cells, Origin};
use crate::{Address, Expr, Goal, Kind, Machine, Operator, Outcome, Record, Value, minus_minus};

pub(crate) fn apply<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    match &goal.expr.kind {
        Kind::Record(fields) if fields.is_empty() => m.conclude("RECORD-F", Value::Unit),
        Kind::Record(fields) => record(m, goal, fields),
        Kind::Field(record, x) => field(m, goal, record, *x),
        Kind::AssignField(record, x, value) => assign_field(m, goal, record, *x, value),
        Kind::AddressOf(x) => m.conclude("ADDR", Value::Pointer(goal.variable(*x)?.clone())),
        Kind::AddressOfField(record, x) => address_of_field(m, goal, record, *x),
        Kind::Load(pointer) => load(m, goal, pointer),
        Kind::Store(pointer, value) => store(m, goal, pointer, value),
        Kind::Malloc(size) => malloc(m, goal, size),
        Kind::Free(pointer) => free(m, goal, pointer),
        Kind::Binary(operator @ (Operator::Add | Operator::Sub), left, right) => {
            sum(m, goal, *operator, left, right)
        }
        _ => minus_minus::apply(m, goal),
    }
}

fn record<'p>(
    m: &mut Machine<'_, 'p>,
    goal: Goal<'_, 'p>,
    fields: &'p [(Name, Expr)],
) -> Outcome<'p> {
    let values = fields.iter().map(|(_, value)| m.eval(goal.env, value).map(Some));
    let cells = values.collect::<Result<Cells, _>>()?;
    let r = Record(m.memory.block(Origin::Record(fields), cells).block);
    m.conclude("RECORD-T", Value::Record(r))
}

fn field<'p>(
    m: &mut Machine<'_, 'p>,
    goal: Goal<'_, 'p>,
    record: &'p Expr,
    x: Name,
) -> Outcome<'p> {
    let l = goal.field(record, &m.eval(goal.env, record)?, x)?;
    m.conclude("FIELD", goal.load(&l)?)
}

fn assign_field<'p>(
    m: &mut Machine<'_, 'p>,
    goal: Goal<'_, 'p>,
    record: &'p Expr,
    x: Name,
    value: &'p Expr,
) -> Outcome<'p> {
    let (r, v) = m.both(goal, record, value)?;
    m.store(goal, &goal.field(record, &r, x)?, &v)?;
    m.conclude("ASSIGNF", v)
}

fn address_of_field<'p>(
    m: &mut Machine<'_, 'p>,
    goal: Goal<'_, 'p>,
    record: &'p Expr,
    x: Name,
) -> Outcome<'p> {
    let l = goal.field(record, &m.eval(goal.env, record)?, x)?;
    m.conclude("ADDRF", Value::Pointer(l))
}

fn load<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>, pointer: &'p Expr) -> Outcome<'p> {
    let l = address(goal, pointer, m.eval(goal.env, pointer)?)?;
    m.conclude("LOAD", goal.load(&l)?)
}

fn store<'p>(
    m: &mut Machine<'_, 'p>,
    goal: Goal<'_, 'p>,
    pointer: &'p Expr,
    value: &'p Expr,
) -> Outcome<'p> {
    let (p, v) = m.both(goal, pointer, value)?;
    m.store(goal, &address(goal, pointer, p)?, &v)?;
    m.conclude("STORE", v)
}

fn sum<'p>(
    m: &mut Machine<'_, 'p>,
    goal: Goal<'_, 'p>,
    operator: Operator,
    left: &'p Expr,
    right: &'p Expr,
) -> Outcome<'p> {
    let (l, distance) = match (operator, m.both(goal, left, right)?) {
        (Operator::Sub, (Value::Pointer(l), v)) => (l, -goal.integer(right, &v)?),
        (Operator::Add, (Value::Pointer(l), v)) => (l, goal.integer(right, &v)?),
        (Operator::Add, (v, Value::Pointer(l))) => (l, goal.integer(left, &v)?),
        (_, (v1, v2)) => {
            let v = minus_minus::operate(goal, operator, (left, &v1), (right, &v2))?;
            return m.conclude(operator.constructor(), v);
        }
    };
    m.conclude("OFFSET", Value::Pointer(Address { offset: wrap(l.offset + distance), ..l }))
}

fn malloc<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>, size: &'p Expr) -> Outcome<'p> {
    let n = goal.integer(size, &m.eval(goal.env, size)?)?;
    let Some(n) = usize::try_from(n).ok().filter(|&n| n > 0) else {
        return Err(goal.stuck(format!("a block cannot have {n} cells"), "ask for one or more"));
    };
    m.meter.allocate(n.saturating_mul(size_of::<Value>())).map_err(|limit| goal.exceeds(limit))?;
    let mut cells = Cells::new();
    cells.try_reserve_exact(n).map_err(|_| goal.exceeds(Limit::Memory(m.meter.limits().memory)))?;
    cells.resize(n, None);
    let l = m.memory.block(Origin::Malloc, cells);
    m.conclude("MALLOC", Value::Pointer(l))
}

fn free<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>, pointer: &'p Expr) -> Outcome<'p> {
    let l = address(goal, pointer, m.eval(goal.env, pointer)?)?;
    let help = "`free` takes the very pointer that `malloc` gave";
    match (l.block.origin.get(), l.offset) {
        (Origin::Malloc, 0) => {
            l.block.origin.set(Origin::Freed(goal.expr.span));
            l.block.cells.take();
            m.conclude("FREE", Value::Unit)
        }
        (Origin::Freed(_), _) => Err(goal.inaccessible(&l)),
        (Origin::Malloc, offset) => {
            Err(goal.stuck(format!("this points to offset {offset} of its block"), help))
        }
        _ => Err(goal.stuck("a variable or a field cannot be freed", help)),
    }
}

fn address<'p>(goal: Goal, operand: &Expr, value: Value<'p>) -> Result<Address<'p>, Stop> {
    match value {
        Value::Pointer(l) => Ok(l),
        other => Err(goal.wrong_kind(operand, &other, "a pointer")),
    }
}
