//! The derivation of a run, as much of it as a reader can take in.
//!
//! A run may have millions of judgements, so it is made twice. The first time it is only
//! measured. The second time, knowing how many levels fit and how deep the run fails, the
//! recorder keeps just the judgements that will be shown.

mod notation;
mod record;
mod snapshot;
mod survey;

use std::io::{self, Write};

use plkit_base::derivation::{Derivation, Ground, Step, StepId, Subtree};
use plkit_base::{Limit, Limits};
use plkit_syntax::Expr;

use crate::{Stage, Stop, Value, run};
use notation::Writer;
use record::{Record, Recorder};
use survey::{Above, Survey};

/// The steps allowed when the limits name none: an endless loop should end in a tree too.
pub const EXPLAINED_STEPS: u64 = 10_000_000;
/// The judgements shown when no depth is asked for.
const READABLE: u64 = 80;
/// The most judgements shown, whatever depth is asked for.
const MOST: u64 = 100_000;
/// The most bytes kept of what the program prints.
const MOST_OUTPUT: usize = 1 << 16;

/// What to show of a derivation, and in which notation.
#[derive(Clone, Copy, Debug)]
pub struct View {
    /// The levels of the tree to show; `None` shows as many as are readable.
    pub depth: Option<u64>,
    /// Whether to keep long expressions and lists whole, within reason.
    pub whole: bool,
    /// Whether judgements have an environment. Those of chapter 1 do not.
    pub environments: bool,
    /// Whether function values have one. Under dynamic scope they do not.
    pub closures: bool,
    /// Whether judgements have memories, as from chapter 6 on.
    pub memories: bool,
}

/// A run, with its derivation.
pub struct Explanation<'p> {
    /// The top of the tree and, if the run failed, the way down to where it did.
    pub derivation: Derivation,
    /// The judgements of the whole tree.
    pub judgements: u64,
    /// The levels from the root that are shown in full.
    pub depth: u64,
    /// The first lines of what the program printed; a last line `…` stands for the rest.
    pub output: String,
    /// How the run ended.
    pub result: Result<Value<'p>, Box<Stop<'p>>>,
}

/// Runs a program by the rules of `stage`, and records why it ends as it does.
pub fn explain(stage: impl Stage, program: &Expr, limits: Limits, view: View) -> Explanation<'_> {
    explain_from(stage, program, limits, view, 1)
}

/// The same for the tree above the judgement of this number, which is empty if there is none.
pub fn explain_from(
    stage: impl Stage,
    program: &Expr,
    limits: Limits,
    view: View,
    root: u64,
) -> Explanation<'_> {
    let mut limits = Limits { steps: limits.steps.or(Some(EXPLAINED_STEPS)), ..limits };
    let (mut survey, mut output) = (Above::new(root, Survey::default()), Beginning::default());
    let result = run(stage, program, limits, &mut output, &mut survey);
    let (entered, has_failed, survey) =
        (survey.entered(), survey.subtree.is_inside(), survey.observer);
    let judgements = survey.position.entered;
    let depth = match view.depth {
        Some(depth) => depth.min(survey.levels_within(MOST)),
        None => survey.levels_within(READABLE),
    };

    let stop = result.as_ref().err().map(Box::as_ref);
    // Memory does not run out at the same step twice, so the second run is stopped by count.
    limits.memory = usize::MAX;
    if let Some(Stop::Limit(_, Limit::Memory(_))) = stop {
        limits.steps = Some(entered - 1);
    }
    let mut recorder =
        Above::new(root, Recorder::new(depth, has_failed.then_some(survey.position.open)));
    drop(run(stage, program, limits, &mut io::sink(), &mut recorder));

    let failure =
        if matches!(stop, Some(Stop::Stuck(..))) { Ground::NoRule } else { Ground::Stopped };
    let derivation = derive(&recorder.observer.records, &recorder.subtree, view, &failure);
    Explanation { derivation, judgements, depth, output: output.text(), result }
}

/// Words the records. The innermost one without a value is where the run failed.
fn derive(records: &[Record], subtree: &Subtree, view: View, failure: &Ground) -> Derivation {
    let failed = records.iter().rposition(|record| record.value.is_none());
    let mut writer = Writer::new(view);
    writer.name_memories(records);
    let mut ancestors: Vec<(u64, StepId)> = Vec::new();
    for (index, record) in records.iter().enumerate() {
        ancestors.truncate(ancestors.partition_point(|&(level, _)| level < record.level));
        let ground = match (record.rule, &record.value) {
            _ if failed == Some(index) => failure.clone(),
            (Some(rule), Some(_)) => Ground::Rule(rule.to_owned()),
            _ => Ground::Unfinished,
        };
        let parent = ancestors.last().copied();
        let step = Step {
            judgement: writer.judgement(record),
            ground,
            folded: record.folded,
            skipped: parent.map_or(0, |(level, _)| record.level - level - 1),
        };
        let id = writer.derivation.add(parent.map(|(_, id)| id), step);
        let number = Some(subtree.number(record.serial));
        ancestors.push((record.level, writer.derivation.locate(id, record.expr.span, number)));
    }
    writer.derivation
}

/// Keeps the beginning of what is written to it.
#[derive(Default)]
struct Beginning(Vec<u8>);

impl Beginning {
    fn text(&self) -> String {
        let text = String::from_utf8_lossy(&self.0);
        if self.0.len() < MOST_OUTPUT {
            return text.into_owned();
        }
        format!("{}…\n", &text[..text.rfind('\n').map_or(0, |end| end + 1)])
    }
}

impl Write for Beginning {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.extend(bytes.iter().take(MOST_OUTPUT - self.0.len()));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
