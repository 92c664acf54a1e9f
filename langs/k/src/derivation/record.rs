//! What is kept of each judgement of a run.

use plkit_base::{brief, derivation};

use crate::memory::Picture;
use crate::{Env, Expr, Goal, Value};

pub(super) struct Asked<'p> {
    pub(super) env: Env<'p>,
    pub(super) expr: &'p Expr,
    pub(super) rule: &'static str,
    pub(super) before: Picture,
}

/// A value, and the memory after it.
type Answer = (String, Picture);

pub(super) type Record<'p> = derivation::Record<Asked<'p>, Answer>;

pub(crate) struct Recorder<'p>(pub(super) derivation::Recorder<Asked<'p>, Answer>);

impl<'p> Recorder<'p> {
    /// How many goals have no value yet.
    pub(crate) fn open(&self) -> u64 {
        self.0.open()
    }

    #[inline(never)]
    pub(crate) fn enter(&mut self, goal: Goal<'_, 'p>) {
        self.0.enter(|| asked(goal));
    }

    /// The rule of the innermost goal has ended, or with `None` has failed.
    #[inline(never)]
    pub(crate) fn applied(&mut self, goal: Goal<'_, 'p>, rule: Option<&'static str>) {
        match (rule, self.0.innermost()) {
            (Some(rule), Some(asked)) => asked.rule = rule,
            (Some(_), None) => {}
            (None, _) => self.0.fail(|| asked(goal)),
        }
    }

    /// The goal at `level` has a value, and so have its last premises.
    #[inline(never)]
    pub(crate) fn leave(&mut self, level: u64, value: &Value<'p>) {
        self.0.leave_to(level, |asked| {
            let mut after = Picture::default();
            after.add_env(&asked.env);
            after.add_value(value);
            (brief(value, 200), after)
        });
    }
}

fn asked<'p>(goal: Goal<'_, 'p>) -> Asked<'p> {
    let mut before = Picture::default();
    before.add_env(goal.env);
    Asked { env: goal.env.clone(), expr: goal.expr, rule: "", before }
}
