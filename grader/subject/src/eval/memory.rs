//! Faults in how a rule threads and uses the memory.

use plkit_eval::{Content, Goal, Location, Machine, Memory, Outcome, Step, Value};
use plkit_syntax::Kind;

/// A point in the work of a rule.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Moment {
    /// After this many operands.
    Operands(usize),
    /// After the rule's own reading and writing, and before its last premise if it has one.
    Rule,
    /// After the last premise.
    Last,
}

/// A misconception about cells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Slip {
    /// Every allocation gives the same location.
    OneLocation,
    /// A read sees the memory from before the operand, though the right one is handed on.
    ReadsStale,
    /// A write gives the value that it overwrote.
    GivesOld,
    /// A fresh cell with a copy stands in for the variable's own.
    Copies,
    /// Where the last operand is a variable, its cell is shared rather than copied.
    Shares,
    /// `let` assigns to a variable of the same name, if there is one.
    Overwrites,
    /// Each field of a record has the other's location.
    FieldsCrossed,
    /// Both fields of a record have the location of this one.
    FieldsShare(usize),
    /// The field of this number is used, whichever is named.
    AlwaysField(usize),
    /// `&x` gives the value of x.
    GivesContent,
}

/// The book's σ as a value: what each cell held at one moment.
#[derive(Clone, Default)]
pub(super) struct Saved<'p>(Vec<Content<'p>>);

impl<'p> Saved<'p> {
    pub(super) fn of(memory: &Memory<'p>) -> Saved<'p> {
        Saved(memory.cells().iter().map(Location::content).collect())
    }

    /// Goes back to it. Nothing is collected in a test, so cells keep their places in the list.
    pub(super) fn restore(&self, memory: &mut Memory<'p>) {
        let cells = memory.cells().to_vec();
        for (index, location) in cells.iter().enumerate() {
            memory.set(location, self.0.get(index).cloned().unwrap_or(Content::Gone));
        }
    }
}

/// The cell that a rule reads or writes, given its operands' values.
fn target<'p>(goal: Goal<'_, 'p>, values: &[Value<'p>]) -> Option<Location<'p>> {
    match (&goal.expr.kind, goal.expr.variable().map_or(values.first(), |x| goal.env.get(x))?) {
        (Kind::Field(_, x) | Kind::SetField(_, x, _), Value::Record(r)) => {
            r.iter().find(|(name, _)| name == x).map(|(_, l)| l.clone())
        }
        (_, Value::Location(l)) => Some(l.clone()),
        _ => None,
    }
}

impl Slip {
    /// What it makes of a rule's outcome. `saved` has the memory before each operand and after all.
    pub(super) fn apply<'p>(
        self,
        m: &mut impl Machine<'p>,
        goal: Goal<'_, 'p>,
        values: &[Value<'p>],
        saved: &[Saved<'p>],
        step: Step<'p>,
    ) -> Outcome<'p> {
        let cell = target(goal, values);
        let held = |then: Option<&Saved<'p>>| match then
            .zip(cell.as_ref())
            .and_then(|(then, l)| then.0.get(l.number() - 1))
        {
            Some(Content::Holds(value)) => Ok(value.clone()),
            _ => Err(goal.stuck(plkit_eval::Cause::Dangling(0, None))),
        };
        // The newest binding of a last premise, bound to another cell.
        let rebound =
            |env: &plkit_eval::Env<'p>, l| match env.bindings().next().zip(env.tails().nth(1)) {
                Some(((x, _), outer)) => outer.clone().bind(x, Value::Location(l)),
                None => env.clone(),
            };
        Ok(match (self, step) {
            (Slip::ReadsStale, _) => Step::Value(held(saved.first())?),
            (Slip::GivesOld | Slip::GivesContent, _) => Step::Value(held(saved.last())?),
            (Slip::Copies, Step::Value(_)) => {
                Step::Value(Value::Location(m.allocate(goal, held(saved.last())?)?))
            }
            (Slip::Copies, Step::Last(env, last)) => {
                Step::Last(rebound(&env, m.allocate(goal, held(saved.last())?)?), last)
            }
            (Slip::Shares, Step::Last(env, last))
                if let Kind::Var(y) = goal.expr.children()[values.len() - 1].kind
                    && let Some(Value::Location(l)) = goal.env.get(y) =>
            {
                Step::Last(rebound(&env, l.clone()), last)
            }
            (Slip::Overwrites, Step::Last(_, last))
                if let Kind::Let(x, ..) = goal.expr.kind
                    && let Some(Value::Location(l)) = goal.env.get(x) =>
            {
                m.write(goal, l, values[0].clone())?;
                Step::Last(goal.env.clone(), last)
            }
            (Slip::FieldsCrossed | Slip::FieldsShare(_), Step::Value(Value::Record(r)))
                if r.len() == 2 =>
            {
                let source =
                    |index: usize| if let Slip::FieldsShare(one) = self { one } else { 1 - index };
                Step::Value(Value::Record(
                    [0, 1].map(|index| (r[index].0, r[source(index)].1.clone())).to_vec().into(),
                ))
            }
            (Slip::AlwaysField(index), _)
                if let (Some(before), Value::Record(r)) = (saved.last(), &values[0]) =>
            {
                before.restore(m.memory());
                let l = &r[index.min(r.len() - 1)].1;
                if let Some(value) = values.get(1) {
                    m.write(goal, l, value.clone())?;
                }
                Step::Value(goal.read(l)?)
            }
            (_, step) => step,
        })
    }
}
