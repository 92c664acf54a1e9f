//! Finds out, before any test is made, where a function's domain lies.
//!
//! The survey does not depend on the seed, so neither does what it concludes.

use plkit_term::{Call, Interface, Term};
use rustc_hash::FxHashSet;

use super::inputs::Inputs;
use super::leaves::USUAL;
use super::parts::parts;
use crate::dice::Dice;

/// How many small inputs are tried, and as many random ones.
const SAMPLE: usize = 150;
/// How many crashes are enough to see what they have in common.
const CRASHES: usize = 8;
/// How many further inputs are bred where few are accepted.
const BREEDING: usize = 2_000;

/// What the reference makes of an input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    Accepted,
    Rejected,
    Crashed,
}

/// A domain that has too few inputs to test with.
pub(super) struct NearlyEmpty {
    pub(super) accepted: usize,
    pub(super) tried: usize,
}

pub(super) fn survey(
    inputs: &mut Inputs,
    interface: &Interface,
    fate: &dyn Fn(&Call) -> Fate,
) -> Result<(), NearlyEmpty> {
    let mut dice = Dice::new(0, usize::MAX - 1);
    while narrow(inputs, interface, fate, &mut dice) {}

    let mut tried = FxHashSet::default();
    let mut try_one = |inputs: &mut Inputs, call: Call| {
        let is_accepted = fate(&call) == Fate::Accepted;
        if tried.insert(call.clone()) && is_accepted {
            inputs.accepted.push(call);
        }
        is_accepted
    };
    for call in inputs.small(interface, SAMPLE) {
        try_one(inputs, call);
    }
    let mut draw =
        |inputs: &mut Inputs| try_one(inputs, inputs.random(interface, &|_| true, &mut dice));
    let rejected = (0..SAMPLE).filter(|_| !draw(inputs)).count();
    if rejected * 10 > SAMPLE * 7 {
        inputs.bred = 70;
        (0..BREEDING).for_each(|_| _ = draw(inputs));
    }
    let (accepted, tried) = (inputs.accepted.len(), tried.len());
    if accepted < 10 && accepted * 10 < tried || accepted == 0 {
        Err(NearlyEmpty { accepted, tried })
    } else {
        Ok(())
    }
}

/// Leaves out integers on which the reference only ever crashes, as a factorial does below 0.
/// Tells whether there were any.
fn narrow(
    inputs: &mut Inputs,
    interface: &Interface,
    fate: &dyn Fn(&Call) -> Fate,
    dice: &mut Dice,
) -> bool {
    let (mut accepted, mut crashed) = (Vec::new(), Vec::new());
    for _ in 0..SAMPLE {
        let call = inputs.random(interface, &|_| true, dice);
        match fate(&call) {
            Fate::Accepted => accepted.push(call),
            Fate::Crashed if !crashed.contains(&call) => crashed.push(call),
            _ => {}
        }
        if crashed.len() == CRASHES {
            break;
        }
    }
    let mut has_changed = false;
    for (index, leaves) in inputs.leaves.iter_mut().enumerate() {
        let any = |calls: &[Call], is_odd: &dyn Fn(i64) -> bool| {
            let mut parts = calls.iter().flat_map(|call| parts(interface, call));
            parts.any(|part| {
                part.path[0] == index && matches!(part.term, Term::Int(n) if is_odd(*n))
            })
        };
        let (low, high) = (*leaves.integers.start(), *leaves.integers.end());
        let is_culprit = |least: i64| {
            low < least
                && least <= high
                && any(&crashed, &|n| n < least)
                && !any(&accepted, &|n| n < least)
        };
        if leaves.has_large && any(&crashed, &|number| !USUAL.contains(&number)) {
            (leaves.has_large, has_changed) = (false, true);
        } else if crashed.len() == CRASHES && is_culprit(0) {
            (leaves.integers, has_changed) = (0..=high, true);
        }
    }
    has_changed
}
