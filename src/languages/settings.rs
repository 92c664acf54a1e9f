//! The options of a run.

use plkit_base::Limits;
use plkit_pointer::Policy;
use plkit_proc::Scope;

use super::Typing;
use crate::failure::Failure;

/// How to run a program.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub(crate) scope: Scope,
    pub(crate) order: Option<Order>,
    pub(crate) policy: Policy,
    pub(crate) typing: Typing,
    pub(crate) limits: Limits,
}

impl Settings {
    /// Those of a run with no option but its limits.
    pub(crate) fn plain(limits: Limits) -> Settings {
        let (policy, typing) = Default::default();
        Settings { scope: Scope::Static, order: None, policy, typing, limits }
    }

    /// Refuses the options that a language does not offer, since they would be ignored.
    pub(crate) fn refuse_unused(self, language: &str, offered: &[Choice]) -> Result<(), Failure> {
        if (self.policy.cells.is_some() || self.policy.no_gc) && !offered.contains(&Choice::Memory)
        {
            return Err(has_no_memory());
        }
        let has_strategy = offered.contains(&Choice::Strategy);
        if self.scope != Scope::Static
            || !has_strategy && self.order.is_some_and(|order| order != Order::Value)
        {
            let message = format!(
                "{language} has static scope{}",
                if has_strategy { "" } else { " and call by value" }
            );
            return Err(Failure::usage(
                message,
                "`--scope` and `--strategy` are for `proc` and `fun`",
            ));
        }
        Ok(())
    }
}

/// An option that only some languages offer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Choice {
    Strategy,
    Memory,
}

/// When arguments are evaluated. Programs have the first three, and lambda terms all but `need`.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Order {
    #[value(alias = "eager")]
    Value,
    #[value(alias = "lazy")]
    Name,
    Need,
    Normal,
    Applicative,
}

pub(super) fn has_no_memory() -> Failure {
    Failure::usage(
        "this language has no memory of cells",
        "`--memory`, `--no-gc` and `--heap` are for `ref`, `mut` and `ptr`",
    )
}
