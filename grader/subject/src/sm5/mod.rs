//! The subjects on SM5: a collector for it, and a translator to it.

mod collecting;
mod heaps;
mod rewrites;
mod terms;
mod translating;

use plkit_base::word::Console;
use plkit_base::{Limits, Trace};
use plkit_sm5::{Halt, Machine};

pub(crate) use collecting::Collecting;
pub(crate) use translating::Translating;

struct Run {
    output: String,
    steps: u64,
    end: Result<(), Halt>,
}

/// What a machine does on this input, within so many steps.
fn run(machine: Machine, input: &[i64], steps: u64) -> Run {
    let input: String = input.iter().map(|number| format!("{number}\n")).collect();
    let (mut output, mut trace) = (Vec::new(), Trace::new(0));
    let limits = Limits { steps: Some(steps), ..Limits::default() };
    let end = machine.run(
        limits,
        &mut Console { input: &mut input.as_bytes(), output: &mut output },
        &mut trace,
    );
    Run {
        output: String::from_utf8_lossy(&output).into_owned(),
        steps: trace.steps().unwrap_or(steps),
        end,
    }
}
