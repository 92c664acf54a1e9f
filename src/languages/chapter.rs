//! The commands for the textbook's languages, which differ only in their syntax and their stage.

use plkit_base::Source;
use plkit_eval::{Stage, Stop, View};
use plkit_pointer::{Collector, HeapLog};
use plkit_proc::{Proc, Scope, Strategy};
use plkit_syntax::{Expr, Language as Syntax, parse};

use super::{Console, Detail, Explained, Order, Settings, Tools};
use crate::failure::Failure;

/// A language without memory: its syntax, and its rules given those for calls.
pub(super) struct Chapter<S>(pub(super) Syntax, pub(super) fn(Proc) -> S);

/// A language with memory, whose rules run under the collector.
pub(super) struct Stateful<S>(pub(super) Syntax, pub(super) S);

impl<S: Stage> Chapter<S> {
    fn stage(&self, settings: Settings) -> Result<S, Failure> {
        if settings.policy.cells.is_some() || settings.policy.no_gc {
            return Err(super::has_no_memory());
        }
        let strategy = match settings.order {
            None | Some(Order::Value) => Strategy::Value,
            Some(Order::Name) => Strategy::Name,
            Some(Order::Need) => Strategy::Need,
            Some(Order::Normal | Order::Applicative) => {
                return Err(Failure::usage(
                    "that strategy is for lambda terms",
                    "choose `value`, `name` or `need`",
                ));
            }
        };
        Ok(self.1(Proc::default().with_scope(settings.scope).with_strategy(strategy)))
    }
}

impl<S: Stage> Tools for Chapter<S> {
    fn check(&self, source: &Source) -> Result<(), Failure> {
        Ok(parse(source, self.0).map(drop)?)
    }

    fn run(
        &self,
        sources: &[Source],
        settings: Settings,
        console: &mut dyn Console,
    ) -> Result<(), Failure> {
        run(self.stage(settings)?, &parse(&sources[0], self.0)?, settings, console)
    }

    fn explain(
        &self,
        source: &Source,
        settings: Settings,
        detail: Detail,
    ) -> Result<Explained, Failure> {
        Ok(explain(self.stage(settings)?, &parse(source, self.0)?, self.0, settings, detail))
    }

    fn to_ocaml(&self, source: &Source) -> Result<String, Failure> {
        Ok(plkit_syntax::to_ocaml(&parse(source, self.0)?, self.0)?)
    }

    fn to_lambda(&self, source: &Source) -> Result<plkit_lambda::Term, Failure> {
        Ok(plkit_lambda::translate(&parse(source, self.0)?)?)
    }
}

fn collector(settings: Settings, logs: bool) -> Result<Collector, Failure> {
    if settings.scope != Scope::Static || settings.order.is_some_and(|order| order != Order::Value)
    {
        let message = "the languages with memory have static scope and call by value";
        return Err(Failure::usage(message, "`--scope` and `--strategy` are for `proc` and `fun`"));
    }
    Ok(Collector::new(settings.policy, logs))
}

impl<S: Stage + Sync> Tools for Stateful<S> {
    fn check(&self, source: &Source) -> Result<(), Failure> {
        Ok(parse(source, self.0).map(drop)?)
    }

    fn run(
        &self,
        sources: &[Source],
        settings: Settings,
        console: &mut dyn Console,
    ) -> Result<(), Failure> {
        run(
            collector(settings, false)?.over(self.1),
            &parse(&sources[0], self.0)?,
            settings,
            console,
        )
    }

    fn explain(
        &self,
        source: &Source,
        settings: Settings,
        detail: Detail,
    ) -> Result<Explained, Failure> {
        Ok(explain(
            collector(settings, false)?.over(self.1),
            &parse(source, self.0)?,
            self.0,
            settings,
            detail,
        ))
    }

    fn explain_heap(
        &self,
        source: &Source,
        mut settings: Settings,
    ) -> Result<(HeapLog, Result<String, Failure>), Failure> {
        settings.limits.steps.get_or_insert(plkit_eval::EXPLAINED_STEPS);
        let (collector, program) = (collector(settings, true)?, parse(source, self.0)?);
        let result = plkit_eval::run(
            collector.over(self.1),
            &program,
            settings.limits,
            &mut std::io::sink(),
            &mut (),
        );
        let result = result.map(|value| value.to_string()).map_err(|stop| stopped(*stop, &program));
        Ok((collector.into_log(), result))
    }

    fn to_ocaml(&self, source: &Source) -> Result<String, Failure> {
        Ok(plkit_syntax::to_ocaml(&parse(source, self.0)?, self.0)?)
    }
}

fn run(
    stage: impl Stage,
    program: &Expr,
    settings: Settings,
    console: &mut dyn Console,
) -> Result<(), Failure> {
    let result = plkit_eval::run(stage, program, settings.limits, console, &mut ());
    Ok(console.result(&result.map_err(|stop| stopped(*stop, program))?)?)
}

fn explain(
    stage: impl Stage,
    program: &Expr,
    syntax: Syntax,
    settings: Settings,
    detail: Detail,
) -> Explained {
    const LONGEST_RESULT: usize = 10_000;
    let view = View {
        depth: detail.depth,
        whole: detail.whole,
        environments: syntax != Syntax::Int,
        closures: settings.scope == Scope::Static,
        memories: matches!(syntax, Syntax::Ref | Syntax::Mut | Syntax::Ptr),
    };
    let plkit_eval::Explanation { derivation, judgements, depth, output, result } =
        plkit_eval::explain_from(stage, program, settings.limits, view, detail.from);
    let result = result.map(|value| plkit_base::brief(&value, LONGEST_RESULT));
    Explained {
        derivation,
        judgements,
        depth,
        output,
        result: result.map_err(|stop| stopped(*stop, program)),
    }
}

fn stopped(stop: Stop, program: &Expr) -> Failure {
    match stop {
        Stop::Output(error) => error.into(),
        stop => stop.diagnostic(program).into(),
    }
}
