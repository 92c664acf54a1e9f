//! The derivation of a run, as much of it as a reader can take in.

mod notation;
mod record;

use plkit_base::derivation::{Derivation, Ground, Step, StepId};
use plkit_base::word::{Console, Stop};
use plkit_base::{Category, Limits, brief};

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
    machine.recorder = Some(Box::new(Recorder::new(root, depth.unwrap_or(u64::MAX).max(1), room)));
    let result = machine.eval(&Env::default(), program).map(|value| brief(&value, 10_000));
    let mut recorder = machine.recorder.take().expect("it was put there above");
    let failure = match &result {
        Err(Stop::Diagnosed(error)) if error.category == Category::Runtime => Ground::NoRule,
        _ => Ground::Stopped,
    };
    recorder.finish();
    let derivation = derive(&recorder, whole, &failure);
    Explanation { derivation, judgements: recorder.entered, depth: recorder.depth, result }
}

/// Words the records. The last one without a result is where the run failed.
fn derive(recorder: &Recorder, whole: bool, failure: &Ground) -> Derivation {
    let records = &recorder.records;
    let failed = records.iter().rposition(|record| record.result.is_none());
    let mut writer = Writer::new(whole, records);
    let mut ancestors: Vec<(u64, StepId)> = Vec::new();
    for (index, record) in records.iter().enumerate() {
        ancestors.truncate(ancestors.partition_point(|&(level, _)| level < record.level));
        let ground = match record.result {
            Some(_) => Ground::Rule(record.rule.to_owned()),
            None if failed == Some(index) => failure.clone(),
            None => Ground::Unfinished,
        };
        let parent = ancestors.last().copied();
        let is_cut = record.level + 1 >= recorder.depth && record.result.is_some();
        let step = Step {
            judgement: writer.judgement(record),
            ground,
            folded: if is_cut { record.left - record.entered } else { 0 },
            skipped: parent.map_or(0, |(level, _)| record.level - level - 1),
        };
        let id = writer.derivation.add(parent.map(|(_, id)| id), step);
        let number = Some(recorder.subtree.number(record.entered));
        ancestors.push((record.level, writer.derivation.locate(id, record.expr.span, number)));
    }
    writer.derivation
}
