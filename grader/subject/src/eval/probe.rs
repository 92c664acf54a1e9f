//! Our own rules, watched for fairness and overridden by faults.
//!
//! Correct solutions evaluate operands in any order and check their kinds early or late. So the
//! probe evaluates every operand first, even after one got stuck: a test must end whichever a
//! solution takes first. Then it replays the values to the real rule.

use std::cell::Cell;

use plkit_base::Limit;
use plkit_eval::{
    Cause, Closure, Env, Goal, List, Machine, Outcome, Sort, Stage, Step, Stop, Value,
};
use plkit_proc::{Proc, Scope, Strategy};
use plkit_syntax::{Expr, Form, Kind};
use smallvec::SmallVec;

use super::fault::{Base, Change, Check, Extension, Fault, Handling, Role, Script};
use super::memory::{Moment, Saved, Slip};
use super::replay::Replay;
use crate::constructs::Constructs;

/// Integers stay below this, far inside OCaml's 63 bits.
const LARGEST_INTEGER: u64 = 1 << 40;
const LONGEST_LIST: usize = 200;

/// What the probe saw during one run.
#[derive(Default)]
pub(super) struct Notes {
    /// The constructs whose rules were tried.
    pub(super) rules: Cell<Constructs>,
    pub(super) stuck_at: Cell<Constructs>,
    /// The run met a point that the rules leave open.
    pub(super) open: Cell<bool>,
    /// What the run prints depends on such a point.
    pub(super) output_open: Cell<bool>,
    /// The run ended where a fault lacks a check.
    pub(super) unchecked: Cell<bool>,
    /// The run applied `=` to two lists.
    pub(super) compares_lists: Cell<bool>,
    prints: Cell<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Probe<'a, S> {
    pub(super) stage: S,
    pub(super) scope: Scope,
    pub(super) faults: &'a [&'a Fault],
    pub(super) notes: &'a Notes,
}

type Values<'p> = SmallVec<[Value<'p>; 3]>;

impl<S: Stage> Stage for Probe<'_, S> {
    fn step<'p>(self, m: &mut impl Machine<'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
        let form = goal.expr.form();
        self.notes.rules.update(|rules| rules | form.into());
        for change in self.changes(form, None) {
            let children = goal.expr.children();
            match change {
                Change::Only(child) => return Ok(Step::Last(goal.env.clone(), children[*child])),
                Change::LastFirst => {
                    let last = m.eval(goal.env, children[1])?;
                    return m.eval(goal.env, children[0]).map(|_| Step::Value(last));
                }
                _ => {}
            }
        }
        let mut saved = Vec::new();
        let values = self.operands(m, goal, &mut saved)?;
        self.watch_operands(goal, &values)?;
        let mut outcome = self.apply(m, goal, &values);
        for change in self.changes(form, callee(goal, &values)) {
            outcome = match (change, outcome) {
                (Change::Cells(slip), Ok(step)) => slip.apply(m, goal, &values, &saved, step),
                (Change::Forgets(Moment::Last, _), Ok(Step::Last(env, last))) => {
                    let value = m.eval(&env, last);
                    self.forget(m, goal, &values, Moment::Last, &saved);
                    value.map(Step::Value)
                }
                (_, outcome) => self.change(m, goal, &values, change, outcome),
            };
        }
        self.forget(m, goal, &values, Moment::Rule, &saved);
        match &outcome {
            Ok(Step::Value(Value::Int(n)))
                if n.small().is_none_or(|n| n.unsigned_abs() > LARGEST_INTEGER) =>
            {
                Err(self.give_up(goal))
            }
            Ok(Step::Value(Value::List(list))) if list.elements().nth(LONGEST_LIST).is_some() => {
                Err(self.give_up(goal))
            }
            _ => outcome,
        }
    }
}

/// The children that a rule evaluates before it does anything else.
fn strict_operands(expr: &Expr) -> SmallVec<[&Expr; 3]> {
    let mut children = expr.children();
    match expr.form() {
        Form::Fun | Form::Letrec | Form::Mutual => children.clear(),
        Form::Let | Form::If | Form::Seq => children.truncate(1),
        _ => {}
    }
    children
}

fn callee<'v, 'p>(goal: Goal<'_, 'p>, values: &'v [Value<'p>]) -> Option<&'v Closure<'p>> {
    match (goal.expr.form(), values.first()) {
        (Form::Call | Form::CallRef, Some(Value::Closure(closure))) => Some(closure),
        _ => None,
    }
}

impl<'a, S: Stage> Probe<'a, S> {
    fn changes(self, form: Form, callee: Option<&Closure>) -> SmallVec<[&'a Change; 2]> {
        let here =
            self.faults.iter().filter(|fault| fault.forms.has(form) && fault.concerns(callee));
        here.map(|fault| &fault.change).collect()
    }

    /// Ends a run that is no fair test.
    fn give_up<'p>(self, goal: Goal<'_, 'p>) -> Box<Stop<'p>> {
        self.notes.open.set(true);
        goal.exceeds(Limit::Steps(0))
    }

    /// The operands' values. If a fault concerns the rule, `saved` gets the memory before each
    /// operand and after all.
    fn operands<'p>(
        self,
        m: &mut impl Machine<'p>,
        goal: Goal<'_, 'p>,
        saved: &mut Vec<Saved<'p>>,
    ) -> Result<Values<'p>, Box<Stop<'p>>> {
        let form = goal.expr.form();
        let mut operands = strict_operands(goal.expr);
        for change in self.changes(form, None) {
            match change {
                Change::BothBranches => operands = goal.expr.children(),
                Change::RightToLeft => operands.reverse(),
                _ => {}
            }
        }
        let (mut values, mut stuck, mut printers) = (Values::new(), None, 0);
        for index in 0..=operands.len() {
            if self.faults.iter().any(|fault| fault.forms.has(form)) {
                saved.push(Saved::of(m.memory()));
                self.forget(m, goal, &values, Moment::Operands(index), saved);
            }
            let Some(operand) = operands.get(index) else { break };
            let prints = self.notes.prints.get();
            match self.operand(m, goal, operand, index, &values) {
                Ok(value) => values.push(value),
                Err(stop) if matches!(*stop, Stop::Stuck(..)) && !self.notes.unchecked.get() => {
                    stuck = stuck.or(Some(stop));
                }
                Err(stop) => return Err(stop),
            }
            printers += usize::from(self.notes.prints.get() > prints);
        }
        if self.changes(form, None).iter().any(|change| matches!(change, Change::RightToLeft)) {
            values.reverse();
        }
        self.notes.output_open.update(|open| open || printers > 1);
        stuck.map_or(Ok(values), Err)
    }

    /// Goes back to an older memory, if a fault does so at this moment.
    fn forget<'p>(
        self,
        m: &mut impl Machine<'p>,
        goal: Goal<'_, 'p>,
        values: &[Value<'p>],
        now: Moment,
        saved: &[Saved<'p>],
    ) {
        for change in self.changes(goal.expr.form(), callee(goal, values)) {
            if let Change::Forgets(moment, older) = change
                && *moment == now
            {
                older.map(|index| saved[index].clone()).unwrap_or_default().restore(m.memory());
            }
        }
    }

    fn operand<'p>(
        self,
        m: &mut impl Machine<'p>,
        goal: Goal<'_, 'p>,
        operand: &'p Expr,
        index: usize,
        earlier: &[Value<'p>],
    ) -> Result<Value<'p>, Box<Stop<'p>>> {
        let callee = callee(goal, earlier);
        let handling =
            self.changes(goal.expr.form(), callee).into_iter().find_map(|change| match change {
                Change::Operand(which, handling) if *which == index => Some(*handling),
                _ => None,
            });
        match handling {
            None => m.eval(goal.env, operand),
            Some(Handling::Twice) => {
                m.eval(goal.env, operand).and_then(|_| m.eval(goal.env, operand))
            }
            Some(Handling::ByName) => Ok(Value::delayed(operand, goal.env.clone())),
            Some(Handling::Skipped) => Ok(Value::Unit),
            Some(Handling::InEmptyEnv) => m.eval(&Env::default(), operand),
            Some(Handling::InCalleeEnv) => {
                m.eval(callee.map_or(goal.env, |closure| &closure.env), operand)
            }
            Some(Handling::Replaced(other)) => m.eval(goal.env, goal.expr.children()[other]),
        }
    }

    /// Notes the operands on which the book is silent.
    fn watch_operands<'p>(
        self,
        goal: Goal<'_, 'p>,
        values: &[Value<'p>],
    ) -> Result<(), Box<Stop<'p>>> {
        match (goal.expr.form(), values) {
            (Form::Print, [Value::Int(_)]) => self.notes.prints.update(|prints| prints + 1),
            (Form::Print, _) => return Err(self.give_up(goal)),
            (Form::Equal, [Value::List(left), Value::List(right)]) => {
                self.notes.compares_lists.set(true);
                let all = |sort| {
                    left.elements().chain(right.elements()).all(|element| element.sort() == sort)
                };
                if !all(Sort::Int) && !all(Sort::Bool) {
                    return Err(self.give_up(goal));
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// The real rule, on operands that are already evaluated.
    fn apply<'p>(
        self,
        m: &mut impl Machine<'p>,
        goal: Goal<'_, 'p>,
        values: &[Value<'p>],
    ) -> Outcome<'p> {
        let changes = self.changes(goal.expr.form(), None);
        let one_location =
            changes.iter().any(|change| matches!(change, Change::Cells(Slip::OneLocation)));
        let replay = &mut Replay { machine: m, values, one_location };
        match goal.expr.kind {
            Kind::Var(x) if matches!(goal.env.get(x), Some(Value::Delayed(_))) => {
                Proc::default().with_strategy(Strategy::Name).step(replay, goal)
            }
            // Under dynamic scope closures save nothing, but a mistaken call may want what they would.
            Kind::Fun(_) | Kind::Letrec(..) if self.scope == Scope::Dynamic => {
                Proc::default().step(replay, goal)
            }
            _ => self.stage.step(replay, goal),
        }
    }

    /// What a fault makes of the rule's outcome.
    fn change<'p>(
        self,
        m: &mut impl Machine<'p>,
        goal: Goal<'_, 'p>,
        values: &[Value<'p>],
        change: &Change,
        outcome: Outcome<'p>,
    ) -> Outcome<'p> {
        let callee = callee(goal, values);
        match (change, outcome) {
            (Change::Missing, _) => Err(goal.stuck(Cause::Foreign)),
            (Change::Refuses(sort), _) if values[0].sort() == *sort => {
                Err(goal.stuck(Cause::Foreign))
            }
            (Change::Demands(sort), _) if values[0].sort() != *sort => {
                Err(goal.stuck(Cause::Foreign))
            }
            (Change::GivesFirst, Ok(step)) => {
                if let Step::Last(env, last) = step {
                    m.eval(&env, last)?;
                }
                Ok(Step::Value(values[0].clone()))
            }
            (Change::BranchInEmptyEnv(child), Ok(Step::Last(_, taken)))
                if std::ptr::eq(taken, goal.expr.children()[*child]) =>
            {
                Ok(Step::Last(Env::default(), taken))
            }
            (Change::Gives(script), _) | (Change::Otherwise(script), Err(_)) => {
                Replay { machine: m, values: &[], one_location: false }
                    .eval(&Script::env(values), script.expr())
                    .map(Step::Value)
            }
            (Change::Unchecked(check), Err(stop)) => {
                self.notes.unchecked.set(self.gets_past(m, goal, values, *check, &stop));
                Err(stop)
            }
            (Change::BothBranches, Ok(_)) => Ok(Step::Value(
                values[if matches!(values[0], Value::Bool(true)) { 1 } else { 2 }].clone(),
            )),
            (Change::ContinuesWith(child), Ok(Step::Last(env, _))) => {
                Ok(Step::Last(env, goal.expr.children()[*child]))
            }
            (Change::Crossed, Ok(Step::Last(env, taken))) => {
                let choices: SmallVec<[&Expr; 3]> = match callee {
                    Some(closure) => closure.group.iter().map(|one| &one.function.body).collect(),
                    None => goal.expr.children()[1..].into(),
                };
                Ok(Step::Last(
                    env,
                    choices.into_iter().find(|other| !std::ptr::eq(*other, taken)).unwrap_or(taken),
                ))
            }
            (Change::LastTwice, Ok(Step::Last(env, last))) => {
                m.eval(&env, last).map(|_| Step::Last(env, last))
            }
            (Change::Extends(base), Ok(Step::Last(env, last))) => {
                let mut extension = self.take_apart(goal, values, &env, *base == Base::Saved);
                extension.rebase(*base, goal.env, callee);
                Ok(Step::Last(extension.into_env(), last))
            }
            (Change::Binds(role, binding), Ok(Step::Last(env, last))) => {
                let mut extension = self.take_apart(goal, values, &env, *role == Role::Own);
                let rebound = extension.rebind(*role, *binding, goal.env, values);
                rebound.map_err(|name| goal.stuck(Cause::Unbound(name, goal.env.clone())))?;
                Ok(Step::Last(extension.into_env(), last))
            }
            (_, outcome) => outcome,
        }
    }

    /// Whether the rule would apply if it did not make the check.
    fn gets_past<'p>(
        self,
        m: &mut impl Machine<'p>,
        goal: Goal<'_, 'p>,
        values: &[Value<'p>],
        check: Check,
        stop: &Stop<'p>,
    ) -> bool {
        let operands = strict_operands(goal.expr);
        let Stop::Stuck(_, cause) = stop else { return false };
        let Cause::WrongKind { operand, wanted, .. } = cause else {
            return check.covers(cause, &operands);
        };
        let stand_in = match wanted {
            _ if !check.covers(cause, &operands) => return false,
            Sort::Int => Value::Int(1.into()),
            Sort::List => Value::List(List::cons(Value::Unit, List::default())),
            _ => return true,
        };
        // The other operand may be wrong as well.
        let mut mended: Values = values.into();
        mended[usize::from(!std::ptr::eq(operands[0], *operand))] = stand_in;
        self.apply(m, goal, &mended)
            .err()
            .is_none_or(|stop| self.gets_past(m, goal, &mended, check, &stop))
    }

    /// Separates what a rule bound for its last premise from what was there before.
    ///
    /// With `own_name`, a recursive function is among the new bindings even under dynamic scope.
    fn take_apart<'p>(
        self,
        goal: Goal<'_, 'p>,
        values: &[Value<'p>],
        env: &Env<'p>,
        own_name: bool,
    ) -> Extension<'p> {
        let callee = callee(goal, values);
        let (variables, functions, own) = match (&goal.expr.kind, callee) {
            (_, Some(closure)) if self.scope == Scope::Static => {
                (1, closure.group.len(), closure.name)
            }
            (Kind::Letrec(group, _), _) => (0, group.len(), Some(group[0].name)),
            (Kind::Let(..), _) | (_, Some(_)) => (1, 0, None),
            _ => (0, 0, None),
        };
        let role = |index, name| match Some(name) {
            _ if index < variables => Role::Variable,
            name if name == own => Role::Own,
            _ => Role::Sibling,
        };
        let newest = env.bindings().take(variables + functions).enumerate();
        let mut added: Vec<_> =
            newest.map(|(index, (name, value))| (role(index, name), name, value.clone())).collect();
        if self.scope == Scope::Dynamic
            && own_name
            && let Some(name) = callee.and_then(|closure| closure.name)
        {
            added.push((Role::Own, name, values[0].clone()));
        }
        added.reverse();
        Extension {
            added,
            base: env.tails().nth(variables + functions).cloned().unwrap_or_default(),
        }
    }
}
