//! `plkit explain --steps`: each state of small steps or of a machine, with its redex marked.

use std::process::ExitCode;

use plkit_base::word::Console;
use plkit_base::{Source, State, Trace, abbreviate, counted, printable};
use serde_json::{Value, json};

use super::Finish;
use super::explain_steps::{View, underlined};
use crate::interrupt;
use crate::languages::{Kept, Language, Settings};
use crate::terminal::{self, paragraph};

/// The characters of a memory or a stack that are shown, without `--full`.
const LONGEST_ASIDE: usize = 200;

pub(super) fn run(language: &Language, source: &Source, settings: Settings, view: View) -> Finish {
    let (mut trace, mut kept) = (Trace::new(view.shown()), Kept::new(settings.limits.memory / 4));
    let mut console = Console { input: &mut interrupt::input(), output: &mut kept };
    let outcome = language.tools.steps(source, settings, &mut trace, &mut console);
    let outcome = kept.unless_full(outcome, settings).map_err(|failure| failure.within(source));
    let states: Vec<Value> = trace.states().iter().map(as_json).collect();
    let found =
        json!({ "states": states, "steps": trace.steps(), "output": kept.output(), "error": null });
    if !view.is_json {
        terminal::print(
            &(as_text(&trace, outcome.is_ok(), view)
                + &super::explain::printed(&kept.output(), view.whole)),
        )?;
    } else if outcome.is_ok() {
        terminal::print_json(found.clone())?;
    }
    outcome.map(|()| ExitCode::SUCCESS).map_err(|failure| failure.after(found))
}

fn as_json((after, State { text, redex, rule, asides }): &(u64, State)) -> Value {
    let column = |at| text.get(..at).map(|before: &str| before.chars().count());
    let redex = (!redex.is_empty())
        .then(|| json!({ "start": column(redex.start), "end": column(redex.end) }));
    let parts: Value = asides.iter().map(|(name, text)| (*name, text.as_str())).collect();
    json!({ "after": after, "term": text, "redex": redex, "rule": rule, "parts": parts })
}

fn as_text(trace: &Trace, has_ended: bool, view: View) -> String {
    let mut text = String::new();
    for (index, (after, state)) in trace.states().iter().enumerate() {
        if *after > index as u64 {
            text += &format!(
                "  ⋮ {} folded; use --depth N or --full for more\n",
                counted(after - index as u64, "step")
            );
        }
        text += if index == 0 { "  " } else { "→ " };
        // Escapes change the length of a text, so they are made on each side of the marks.
        let [before, redex] = [0..state.redex.start, state.redex.clone()]
            .map(|part| printable(state.text.get(part).unwrap_or_default()));
        text +=
            &underlined(&printable(&state.text), &(before.len()..before.len() + redex.len()), view);
        let rule = ("by", &state.rule);
        for (name, aside) in state.asides.iter().map(|(name, aside)| (*name, aside)).chain([rule]) {
            let room = if view.whole { usize::MAX } else { LONGEST_ASIDE };
            text.extend(
                (!aside.is_empty())
                    .then(|| paragraph(6, &format!("{name} {}", abbreviate(aside, room)))),
            );
        }
    }
    match trace.steps().filter(|_| has_ended) {
        Some(steps) => text + &format!("\nThe run ends after {}.\n", counted(steps, "step")),
        None => text,
    }
}
