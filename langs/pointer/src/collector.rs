//! Automatic memory management (section 7.3.2): `GC(ρ, σ) = σ|Reach(ρ, σ)`.
//!
//! The book collects only where nothing remains to be done afterwards. We collect wherever the
//! memory is full, so the roots also include what the unfinished rules still need.

use std::cell::{Cell, RefCell};

use plkit_base::Meter;
use plkit_eval::{
    Cause, Env, Event, Goal, Location, Machine, Memory, Outcome, Root, Stage, Stop, Value,
};
use plkit_syntax::{Expr, Form};

use crate::reach::reach_by_rounds;
use crate::{HeapLog, reach};

/// A memory without a bound is first collected at this many cells.
const FIRST_COLLECTION: usize = 1 << 13;

/// How many cells there are, and what happens when they run out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Policy {
    /// The number of cells. Without a bound, collections only save space and cannot be observed.
    pub cells: Option<usize>,
    /// Whether collecting is forbidden.
    pub no_gc: bool,
}

/// The state of the collector over one run.
pub struct Collector {
    policy: Policy,
    /// When the list of cells is this long it is swept, even if the memory is not full.
    next_sweep: Cell<usize>,
    log: Option<RefCell<HeapLog>>,
}

impl Collector {
    /// A collector that keeps a [`HeapLog`] if it `logs`.
    pub fn new(policy: Policy, logs: bool) -> Collector {
        Collector {
            policy,
            next_sweep: Cell::new(FIRST_COLLECTION),
            log: logs.then(RefCell::default),
        }
    }

    /// The same rules, in a memory that this collector manages.
    pub fn over<S: Stage>(&self, stage: S) -> impl Stage + use<'_, S> {
        Collected { stage, collector: self }
    }

    /// What it logged.
    pub fn into_log(self) -> HeapLog {
        self.log.unwrap_or_default().into_inner()
    }

    /// Frees what neither the goal's environment nor a pending rule can reach.
    #[cold]
    fn collect<'p>(&self, memory: &mut Memory<'p>, goal: Goal<'_, 'p>, is_full: bool) {
        if self.policy.no_gc || (self.policy.cells.is_some() && !is_full) {
            // Only the cells that the program itself has freed leave the list.
            memory.restrict(|_| true);
        } else {
            let current = Root::Env(goal.env.clone());
            let roots = || memory.pending.iter().chain([&current]);
            if let Some(log) = self.log.as_ref().filter(|_| is_full) {
                log.borrow_mut().record(goal, memory, &reach(roots()));
            }
            let reached = reach_by_rounds(roots(), |_| {});
            memory.restrict(|l| reached.contains(l.number()));
        }
        // Doubling keeps the work of all collections in proportion to the allocations.
        self.next_sweep.set(FIRST_COLLECTION.max(2 * (memory.used() + memory.pending.len())));
    }
}

#[derive(Clone, Copy)]
struct Collected<'c, S> {
    stage: S,
    collector: &'c Collector,
}

impl<S: Stage> Stage for Collected<'_, S> {
    fn step<'p>(self, m: &mut impl Machine<'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
        let outer = m.memory().pending.len();
        let outcome = self
            .stage
            .step(&mut Pending { machine: m, expr: goal.expr, collector: self.collector }, goal);
        // The rule has ended, or has only its last premise left: it needs nothing any more.
        m.memory().pending.truncate(outer);
        outcome
    }
}

/// The machine as one rule sees it. It notes what the rule holds, as roots.
struct Pending<'a, 'p, M> {
    machine: &'a mut M,
    expr: &'p Expr,
    collector: &'a Collector,
}

impl<'p, M: Machine<'p>> Machine<'p> for Pending<'_, 'p, M> {
    fn eval(&mut self, env: &Env<'p>, premise: &'p Expr) -> Result<Value<'p>, Box<Stop<'p>>> {
        let outer = self.memory().pending.len();
        if needs_env_after(self.expr, premise) {
            self.memory().pending.push(Root::Env(env.clone()));
        }
        let value = self.machine.eval(env, premise)?;
        self.memory().pending.truncate(outer);
        if matches!(value, Value::Location(_) | Value::Record(_) | Value::Closure(_)) {
            self.memory().pending.push(Root::Value(value.clone()));
        }
        Ok(value)
    }

    fn allocate(
        &mut self,
        goal: Goal<'_, 'p>,
        value: Value<'p>,
    ) -> Result<Location<'p>, Box<Stop<'p>>> {
        let Collector { policy, next_sweep, .. } = self.collector;
        let is_full = |memory: &Memory| policy.cells.is_some_and(|cells| memory.used() >= cells);
        let memory = self.machine.memory();
        if is_full(memory) || memory.cells().len() >= next_sweep.get() {
            self.collector.collect(memory, goal, is_full(memory));
            if is_full(memory) {
                return Err(goal
                    .stuck(Cause::MemoryFull { cells: memory.used(), collected: !policy.no_gc }));
            }
            self.observe(Event::Collected);
        }
        let location = self.machine.allocate(goal, value)?;
        self.memory().pending.push(Root::Value(Value::Location(location.clone())));
        Ok(location)
    }

    fn observe(&mut self, event: Event<'_, 'p>) {
        self.machine.observe(event);
    }

    fn print(&mut self, value: &Value<'p>) -> Result<(), Box<Stop<'p>>> {
        self.machine.print(value)
    }

    fn meter(&mut self) -> &mut Meter {
        self.machine.meter()
    }

    fn memory(&mut self) -> &mut Memory<'p> {
        self.machine.memory()
    }
}

/// Whether the rule for `expr` has a further premise, or a variable to look up, after this one.
fn needs_env_after(expr: &Expr, premise: &Expr) -> bool {
    match (expr.form(), &expr.kind) {
        (Form::Assign | Form::CallRef, _) => true,
        (_, plkit_syntax::Kind::Record(fields)) => {
            fields.last().is_some_and(|(_, last)| !std::ptr::eq(last, premise))
        }
        _ => expr.children().last().is_some_and(|last| !std::ptr::eq(*last, premise)),
    }
}
