//! The known mistakes of collectors: each is the heap as the mistaken collector sees it.

use super::heap::{Heap, Stored, targets};

/// What a mistake does.
#[derive(Clone, Copy)]
pub(super) enum Flaw {
    /// It sees only some of the links of these sorts of value; `ROOTS` stands for the environment.
    Sees(&'static [usize], Portion),
    /// It takes an integer for a location.
    FollowsIntegers,
    /// It follows at most this many links from a root.
    Depth(usize),
    /// It goes through the memory once, rather than until nothing is new.
    OnePass,
    /// It keeps every cell that any cell or root leads to, as counting references would.
    KeepsReferenced,
    KeepsAll,
    KeepsGarbage,
    /// It does not remember where it has been.
    LoopsOnCycles,
}

#[derive(Clone, Copy)]
pub(super) enum Portion {
    None,
    First,
    Last,
}

pub(super) const ROOTS: usize = usize::MAX;

#[rustfmt::skip]
pub(super) const CATALOGUE: &[(&str, Flaw, &str)] = &[
    ("keeps-everything", Flaw::KeepsAll, "Your collector frees nothing."),
    ("keeps-the-garbage", Flaw::KeepsGarbage, "Your collector keeps exactly the cells that it should free."),
    ("keeps-nothing", Flaw::Sees(&[ROOTS], Portion::None), "Your collector frees every cell, even those of the environment."),
    ("first-root-only", Flaw::Sees(&[ROOTS], Portion::First), "Your collector starts only from the first variable of the environment."),
    ("last-root-only", Flaw::Sees(&[ROOTS], Portion::Last), "Your collector starts only from the last variable of the environment."),
    ("pointers-not-followed", Flaw::Sees(&[2], Portion::None), "Your collector does not follow a location that is stored in a cell."),
    ("records-not-followed", Flaw::Sees(&[3], Portion::None), "Your collector does not follow the fields of a record."),
    ("first-field-only", Flaw::Sees(&[3], Portion::First), "Your collector follows only the first field of a record."),
    ("last-field-only", Flaw::Sees(&[3], Portion::Last), "Your collector follows only the last field of a record."),
    ("closures-not-followed", Flaw::Sees(&[4, 5], Portion::None), "Your collector does not look into the environments of functions."),
    ("plain-closures-not-followed", Flaw::Sees(&[4], Portion::None), "Your collector does not look into the environment of a `Closure`."),
    ("recursive-closures-not-followed", Flaw::Sees(&[5], Portion::None), "Your collector does not look into the environment of a `RecClosure`."),
    ("closure-first-variable-only", Flaw::Sees(&[4, 5], Portion::First), "Your collector follows only the first variable of a function's environment."),
    ("integers-followed", Flaw::FollowsIntegers, "Your collector takes an `Int` for a location."),
    ("roots-only", Flaw::Depth(0), "Your collector keeps only the environment's own cells, and follows nothing from there."),
    ("one-step-only", Flaw::Depth(1), "Your collector follows one link from the environment's cells, and stops."),
    ("two-steps-only", Flaw::Depth(2), "Your collector follows two links from the environment's cells, and stops."),
    ("one-pass-only", Flaw::OnePass, "Your collector goes through the memory once, and so misses a cell that stands before the one that leads to it."),
    ("keeps-what-garbage-mentions", Flaw::KeepsReferenced, "Your collector keeps any cell that another cell leads to, even if that one is garbage."),
    ("loops-on-cycles", Flaw::LoopsOnCycles, "Your collector never ends on a cycle: it must remember the locations that it has seen."),
];

/// The heap without the links that the flaws overlook, and with those that they imagine.
pub(super) fn as_seen(heap: &Heap, flaws: &[Flaw]) -> Heap {
    let mut seen = heap.clone();
    let cut = |links: &mut Vec<_>, portion| match portion {
        Portion::None => links.clear(),
        Portion::First => links.truncate(1),
        Portion::Last => drop(links.drain(..links.len().saturating_sub(1))),
    };
    for flaw in flaws {
        if let Flaw::Sees([ROOTS], portion) = *flaw {
            cut(&mut seen.env, portion);
        }
        for (_, stored) in &mut seen.cells {
            match (*flaw, stored.clone()) {
                (Flaw::Sees(sorts, portion), _) if sorts.contains(&stored.sort()) => {
                    match stored.links_mut() {
                        Some(links) => cut(links, portion),
                        None => *stored = Stored::Bool(false),
                    }
                }
                (Flaw::FollowsIntegers, Stored::Int(n)) if heap.get(n).is_some() => {
                    *stored = Stored::Loc(n)
                }
                _ => {}
            }
        }
    }
    seen
}

impl Flaw {
    /// The cells that it keeps, given the rounds of Reach. `None` if it never ends.
    pub(super) fn keeps(
        self,
        heap: &Heap,
        rounds: &[Vec<i64>],
        kept: Vec<i64>,
    ) -> Option<Vec<i64>> {
        let all = heap.cells.iter().map(|&(l, _)| l);
        let onward = |from: &[i64]| {
            from.iter().filter_map(|&l| heap.get(l)).flat_map(Stored::targets).collect::<Vec<_>>()
        };
        Some(match self {
            Flaw::Sees(..) | Flaw::FollowsIntegers => kept,
            Flaw::Depth(depth) => rounds.iter().take(depth + 1).flatten().copied().collect(),
            Flaw::KeepsAll => all.collect(),
            Flaw::KeepsGarbage => all.filter(|l| !kept.contains(l)).collect(),
            Flaw::KeepsReferenced => {
                [targets(&heap.env), onward(&all.collect::<Vec<_>>())].concat()
            }
            Flaw::OnePass => all.fold(targets(&heap.env), |found, l| match found.contains(&l) {
                true => [found, onward(&[l])].concat(),
                false => found,
            }),
            Flaw::LoopsOnCycles => {
                // A path longer than the memory goes round a cycle.
                let far = all.fold(targets(&heap.env), |here, _| {
                    let mut next = onward(&here);
                    next.sort_unstable();
                    next.dedup();
                    next
                });
                far.is_empty().then_some(kept)?
            }
        })
    }
}
