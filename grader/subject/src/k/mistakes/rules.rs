//! Wrong rules. Each leaves a goal of another form than its own to the right ones.

use plkit_base::word::Stop;
use plkit_k::{
    Address, Closure, Entry, Env, Goal, Kind, Machine, Outcome, Rules, Stage, Step, Value, operate,
};

fn rightly<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    Stage::Minus.apply(m, goal)
}

fn raise(goal: Goal) -> Stop {
    goal.stuck("the mistaken rule raises an exception", "")
}

/// An operator that gives what `result` makes of its operands, or else raises an exception.
fn operator<'p>(
    m: &mut Machine<'_, 'p>,
    goal: Goal<'_, 'p>,
    result: impl Fn(Value<'p>, Value<'p>) -> Option<Value<'p>>,
) -> Outcome<'p> {
    let Kind::Binary(_, left, right) = &goal.expr.kind else { return rightly(m, goal) };
    let (v1, v2) = m.both(goal, left, right)?;
    result(v1, v2).map(Step::Value).ok_or_else(|| raise(goal))
}

fn on_integers<'p>(
    m: &mut Machine<'_, 'p>,
    goal: Goal<'_, 'p>,
    result: fn(i64, i64) -> Option<Value<'p>>,
) -> Outcome<'p> {
    operator(m, goal, |v1, v2| {
        if let (Value::Int(a), Value::Int(b)) = (v1, v2) { result(a, b) } else { None }
    })
}

pub(super) fn less_or_equal<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    on_integers(m, goal, |a, b| Some(Value::Bool(a <= b)))
}

pub(super) fn division_rounds_down<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    on_integers(m, goal, |a, b| (a * b.signum()).checked_div_euclid(b.abs()).map(Value::Int))
}

pub(super) fn equal_needs_integers<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    on_integers(m, goal, |a, b| Some(Value::Bool(a == b)))
}

pub(super) fn equal_needs_one_kind<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    use std::mem::discriminant;
    operator(m, goal, |v1, v2| {
        (discriminant(&v1) == discriminant(&v2)).then(|| Value::Bool(v1.equals(&v2)))
    })
}

pub(super) fn units_are_unequal<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    operator(m, goal, |v1, v2| Some(Value::Bool(v1.equals(&v2) && !matches!(v1, Value::Unit))))
}

pub(super) fn right_first<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    let [left, right] = goal.expr.children()[..] else { return rightly(m, goal) };
    let (v2, v1) = m.both(goal, right, left)?;
    match goal.expr.kind {
        Kind::Binary(operator, ..) => {
            return operate(goal, operator, (left, &v1), (right, &v2)).map(Step::Value);
        }
        Kind::AssignField(_, x, _) => m.store(goal, &goal.field(left, &v1, x)?, &v2)?,
        _ => {}
    }
    Ok(Step::Value(v2))
}

pub(super) fn gives_unit<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    rightly(m, goal).map(|_| Step::Value(Value::Unit))
}

pub(super) fn stores_nothing<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    let (x, v) = match &goal.expr.kind {
        Kind::Assign(x, value) => (x, m.eval(goal.env, value)?),
        Kind::Read(x) => (x, Value::Int(m.console.read_integer(goal.expr.span)?)),
        _ => return rightly(m, goal),
    };
    goal.variable(*x).map(|_| Step::Value(v))
}

pub(super) fn sequence_gives_first<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    let Kind::Seq(first, second) = &goal.expr.kind else { return rightly(m, goal) };
    Ok(Step::Value(m.both(goal, first, second)?.0))
}

pub(super) fn if_runs_both<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    let Kind::If(condition, yes, no) = &goal.expr.kind else { return rightly(m, goal) };
    let (chosen, other) = if m.boolean(goal, condition)? { (yes, no) } else { (no, yes) };
    let before = m.memory.moment();
    m.eval(goal.env, other)?;
    m.memory.return_to(before);
    Ok(Step::Last(goal.env.clone(), chosen))
}

pub(super) fn while_runs_once<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    // The right rule leaves the later rounds to its last premise.
    gives_unit(m, goal)
}

pub(super) fn while_gives_false<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    Ok(match rightly(m, goal)? {
        Step::Value(_) => Step::Value(Value::Bool(false)),
        again => again,
    })
}

pub(super) fn let_reuses_the_cell<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    let Kind::Let(x, value, body, _) = &goal.expr.kind else { return rightly(m, goal) };
    let Some(Entry::Variable(l)) = goal.env.find(*x) else { return rightly(m, goal) };
    let v = m.eval(goal.env, value)?;
    m.store(goal, l, &v)?;
    Ok(Step::Last(goal.env.clone(), body))
}

pub(super) fn empty_record_is_no_unit<'p>(
    m: &mut Machine<'_, 'p>,
    goal: Goal<'_, 'p>,
) -> Outcome<'p> {
    Ok(match rightly(m, goal)? {
        // A new pointer is like it: no unit, without fields, and opaque as an answer.
        Step::Value(Value::Unit) => Step::Value(Value::Pointer(m.memory.allocate(Value::Unit))),
        record => record,
    })
}

pub(super) fn field_reads_old_memory<'p>(
    m: &mut Machine<'_, 'p>,
    goal: Goal<'_, 'p>,
) -> Outcome<'p> {
    let Kind::Field(record, x) = &goal.expr.kind else { return rightly(m, goal) };
    let (before, newest) = (m.memory.moment(), m.memory.allocate(Value::Unit));
    let l = goal.field(record, &m.eval(goal.env, record)?, *x)?;
    let old = m.memory.contents_at(before, &l).filter(|_| l.is_older_than(&newest));
    old.map(Step::Value).ok_or_else(|| raise(goal))
}

/// A call of either kind, up to the moment at which its body starts.
struct Call<'p> {
    closure: Closure<'p>,
    cells: Vec<Address<'p>>,
    /// What the parameters extend.
    env: Env<'p>,
    recurses: bool,
}

impl<'p> Call<'p> {
    fn new(goal: Goal<'_, 'p>, is_counted: bool) -> Result<Call<'p>, Stop> {
        let (f, count) = match &goal.expr.kind {
            Kind::Call(f, arguments) => (*f, arguments.len()),
            Kind::CallByReference(f, names) => (*f, names.len()),
            _ => return Err(raise(goal)),
        };
        let closure = match goal.env.find(f) {
            Some(Entry::Procedure(closure)) if !is_counted => closure,
            _ => goal.procedure(f, count)?,
        };
        Ok(Call {
            closure: closure.clone(),
            cells: Vec::new(),
            env: closure.env.clone(),
            recurses: true,
        })
    }

    /// Takes the arguments from the goal, by the right rule.
    fn pass(mut self, m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Result<Call<'p>, Stop> {
        if let Kind::CallByReference(_, names) = &goal.expr.kind {
            self.cells =
                names.iter().map(|&y| goal.variable(y).cloned()).collect::<Result<_, _>>()?;
        }
        for argument in goal.expr.children() {
            let v = m.eval(goal.env, argument)?;
            self.cells.push(m.memory.allocate(v));
        }
        Ok(self)
    }

    fn enter(self) -> Outcome<'p> {
        let f = self.closure.procedure;
        let env = self.env.bind_all(&f.parameters, self.cells);
        let env =
            if self.recurses { env.bind(f.name, Entry::Procedure(self.closure)) } else { env };
        Ok(Step::Last(env, &f.body))
    }
}

fn call<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Result<Call<'p>, Stop> {
    Call::new(goal, true)?.pass(m, goal)
}

pub(super) fn dynamic_scope<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    Call { env: goal.env.clone(), ..call(m, goal)? }.enter()
}

pub(super) fn no_recursion<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    Call { recurses: false, ..call(m, goal)? }.enter()
}

pub(super) fn arguments_in_saved_environment<'p>(
    m: &mut Machine<'_, 'p>,
    goal: Goal<'_, 'p>,
) -> Outcome<'p> {
    let call = Call::new(goal, true)?;
    let saved = call.env.clone();
    call.pass(m, Goal { env: &saved, expr: goal.expr })?.enter()
}

pub(super) fn arguments_reversed<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    let mut call = call(m, goal)?;
    call.cells.reverse();
    call.enter()
}

pub(super) fn count_unchecked<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    Call::new(goal, false)?.pass(m, goal)?.enter()
}

pub(super) fn call_forgets_memory<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    let step = rightly(m, goal)?;
    let Step::Last(env, body) = &step else { return Ok(step) };
    let before = m.memory.moment();
    let v = m.eval(env, body)?;
    m.memory.return_to(before);
    Ok(Step::Value(v))
}

pub(super) fn last_argument_first<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    let mut call = Call::new(goal, true)?;
    for argument in goal.expr.children().into_iter().rev() {
        let v = m.eval(goal.env, argument)?;
        call.cells.insert(0, m.memory.allocate(v));
    }
    call.enter()
}

pub(super) fn reference_is_copied<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    let mut call = call(m, goal)?;
    for cell in &mut call.cells {
        *cell = m.memory.allocate(goal.load(cell)?);
    }
    call.enter()
}

pub(super) fn value_is_shared<'p>(m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
    let mut call = call(m, goal)?;
    for (cell, argument) in call.cells.iter_mut().zip(goal.expr.children()) {
        if let Kind::Var(y) = argument.kind {
            *cell = goal.variable(y)?.clone();
        }
    }
    call.enter()
}
