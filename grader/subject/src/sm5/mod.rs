//! The subjects on SM5: a collector for it, and a translator to it.

mod collecting;
mod heaps;
mod terms;

use plkit_base::word::Console;
use plkit_base::{Limits, Trace};
use plkit_sm5::{Halt, Machine};

pub(crate) use collecting::Collecting;

/// What a machine writes on this input within so many steps, and how it ends.
fn run(machine: Machine, input: &[i64], steps: u64) -> (String, Result<(), Halt>) {
    let input: String = input.iter().map(|number| format!("{number}\n")).collect();
    let (mut output, limits) = (Vec::new(), Limits { steps: Some(steps), ..Limits::default() });
    let end = machine.run(
        limits,
        &mut Console { input: &mut input.as_bytes(), output: &mut output },
        &mut Trace::new(0),
    );
    (String::from_utf8_lossy(&output).into_owned(), end)
}
