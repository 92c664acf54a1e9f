//! The derivation of a run, as much of it as a reader can take in.

mod notation;
mod record;

use plkit_base::derivation::{self, Derivation};
use plkit_base::word::{Console, Stop};
use plkit_base::{Limits, brief};

use crate::{Env, Expr, Machine, Stage, WATCHED_STEPS};
use notation::Writer;
pub(crate) use record::Recorder;

/// The judgements shown when no depth is asked for.
const READABLE: usize = 80;
/// The most judgements shown, whatever depth is asked for.
const MOST: usize = 20_000;

/// A run, with its derivation.
#[non_exhaustive]
pub struct Explanation {
    /// The top of the tree and, if the run failed, the judgement at which it did.
    pub derivation: Derivation,
    /// The judgements of the whole tree.
    pub judgements: u64,
    /// The levels from the root that are shown in full.
    pub depth: u64,
    /// How the run ended.
    pub result: Result<String, Stop>,
}

/// Runs a program, and keeps `depth` levels of its derivation, or as many as are readable.
///
/// With `whole`, long expressions are kept whole, within reason.
pub fn explain(
    stage: Stage,
    program: &Expr,
    limits: Limits,
    detail: (Option<u64>, bool),
    console: &mut Console,
) -> Explanation {
    explain_from(stage, program, limits, detail, console, 1)
}

/// The same for the tree above the judgement of this number, which is empty if there is none.
pub fn explain_from(
    stage: Stage,
    program: &Expr,
    limits: Limits,
    (depth, whole): (Option<u64>, bool),
    console: &mut Console,
    root: u64,
) -> Explanation {
    let limits = Limits { steps: limits.steps.or(Some(WATCHED_STEPS)), ..limits };
    let mut machine = Machine::new(&stage, limits, console);
    let room = if depth.is_some() { MOST } else { READABLE };
    let recorder = derivation::Recorder::new(root, depth.unwrap_or(u64::MAX), room);
    machine.recorder = Some(Box::new(Recorder(recorder)));
    let result = machine.eval(&Env::default(), program).map(|value| brief(&value, 10_000));
    let recorder = machine.recorder.take().expect("it was put there above").0;
    let mut writer = Writer::new(whole, recorder.records());
    let worded = recorder.records().iter();
    let worded = worded.map(|it| (writer.judgement(it), it.goal.rule, it.goal.expr.span)).collect();
    let derivation = recorder.derive(writer.derivation, worded, result.as_ref().err());
    Explanation { derivation, judgements: recorder.judgements(), depth: recorder.depth(), result }
}
