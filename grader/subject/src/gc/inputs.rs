//! Making heaps, and making them smaller.

use plkit_base::Name;

use super::heap::{CONSTRUCTORS, Heap, Links, Stored};
use crate::constructs::Constructs;
use crate::dice::Dice;

const NAMES: [&str; 4] = ["x", "y", "f", "z"];

/// Heaps that probe one point each. `@` stands for each way in which a cell can lead to another.
const PROBES: &[&str] = &[
    "{}",
    "{}; l1 -> 0",
    "{x -> l1}; l1 -> 2; l2 -> true",
    "{x -> l0}; l0 -> false; l1 -> 0",
    "{x -> l1, y -> l3, z -> l2}; l4 -> 1; l3 -> 1; l2 -> 1; l1 -> 1",
    "{x -> l1, y -> l1}; l1 -> 0; l2 -> 0",
    "{x -> l1}; l1 -> {}; l2 -> {}",
    "{x -> l1}; l1 -> fun {}; l2 -> letrec {}",
    "{x -> l1}; l1 -> letrec {}; l2 -> fun {}",
    "{x -> l1}; l1 -> @2; l2 -> 0; l3 -> 0",
    "{x -> l1}; l1 -> 0; l2 -> @1",
    "{x -> l1}; l1 -> 0; l2 -> @3; l3 -> 0",
    "{x -> l1}; l1 -> @1",
    "{x -> l1}; l1 -> @2; l2 -> @1; l3 -> @4; l4 -> @3",
    "{x -> l5}; l1 -> 0; l2 -> @1; l3 -> @2; l4 -> @3; l5 -> @4; l6 -> @5",
    "{x -> l1}; l1 -> @2; l2 -> @3; l3 -> @4; l4 -> @5; l5 -> 0; l6 -> 0",
    "{x -> l1, y -> l2}; l1 -> @3; l2 -> @4; l3 -> 0; l4 -> 0",
    "{x -> l1, y -> l2, z -> l4}; l1 -> @2; l2 -> @3; l3 -> 0; l4 -> 0",
    "{x -> l1}; l1 -> {a -> l2, b -> l3}; l2 -> 0; l3 -> 0",
    "{x -> l1}; l1 -> {a -> l1, b -> l2}; l2 -> {a -> l3, b -> l1}; l3 -> 0",
    "{x -> l1}; l1 -> fun {x -> l2, f -> l3, y -> l4}; l2 -> 0; l3 -> 0; l4 -> 0",
    "{x -> l1}; l1 -> letrec {x -> l2, f -> l3, y -> l4}; l2 -> 0; l3 -> 0; l4 -> 0",
];

pub(super) fn basics() -> Vec<Heap> {
    let ways =
        [("l", ""), ("{a -> l#, b -> l", "}"), ("fun {y -> l", "}"), ("letrec {y -> l", "}")];
    // A long chain defeats a collector that repeats its step a fixed number of times.
    let chain: String = (1..40).map(|l| format!("; l{l} -> @{}", l + 1)).collect();
    let chain = format!("{{x -> l1}}; l40 -> 0; l41 -> 0{chain}");
    let mut heaps = Vec::new();
    for probe in PROBES.iter().copied().chain([chain.as_str()]) {
        for (open, close) in ways {
            let spell = |part: &str| match part.split_once('@') {
                Some((cell, to)) => format!(
                    "{cell}{}{to}{close}",
                    open.replace('#', cell.trim_matches([' ', 'l', '-', '>']))
                ),
                None => part.to_owned(),
            };
            let text = probe.split(';').map(spell).collect::<Vec<_>>().join(";");
            heaps.push(Heap::parse(&text).expect("our own heaps are well written"));
        }
    }
    heaps
}

pub(super) fn random(allowed: Constructs, dice: &mut Dice) -> Heap {
    let mut unused: Vec<i64> = (0..16).collect();
    let locations: Vec<i64> =
        (0..=dice.below(10)).map(|_| unused.swap_remove(dice.below(unused.len()))).collect();
    let links = |names: &[&str], count: usize, dice: &mut Dice| -> Links {
        let first = dice.below(names.len());
        names
            .iter()
            .cycle()
            .skip(first)
            .take(count)
            .map(|&x| (Name::from(x), dice.pick(&locations)))
            .collect()
    };
    let sorts: Vec<_> = (0..CONSTRUCTORS.len())
        .map(|sort| (usize::from(allowed.meets(Constructs::one(sort))), sort))
        .collect();
    let stored = |dice: &mut Dice| match dice.weighted(&sorts) {
        Some(1) => Stored::Bool(dice.percent(50)),
        Some(2) => Stored::Loc(dice.pick(&locations)),
        // The book's records have two fields or none.
        Some(3) => Stored::Record(links(&["a", "b", "x"], dice.pick(&[0, 2, 2, 2]), dice)),
        Some(4) => Stored::Closure(links(&NAMES, dice.below(4), dice)),
        Some(5) => Stored::RecClosure(links(&NAMES, dice.below(4), dice)),
        _ => Stored::Int(dice.below(16) as i64),
    };
    let cells = locations.iter().map(|&l| (l, stored(dice))).collect();
    Heap { env: links(&NAMES, dice.pick(&[0, 1, 1, 1, 2, 2, 3]), dice), cells }
}

/// The heap with one cell or link less, or one plainer value. Some are not well formed.
pub(super) fn simplify(heap: &Heap) -> Vec<Heap> {
    let mut variations = Vec::new();
    let mut vary = |change: &dyn Fn(&mut Heap)| {
        let mut changed = heap.clone();
        change(&mut changed);
        variations.push(changed);
    };
    for index in 0..heap.env.len() {
        vary(&|heap| _ = heap.env.remove(index));
    }
    for (index, (gone, stored)) in heap.cells.iter().enumerate() {
        vary(&|heap| heap.cells[index].1 = Stored::Int(0));
        vary(&|heap| _ = heap.cells.remove(index));
        // What led to the cell now leads where the cell did.
        for target in stored.targets() {
            vary(&|heap| {
                heap.cells.remove(index);
                redirect(heap, *gone, target);
            });
            vary(&|heap| heap.cells[index].1 = Stored::Loc(target));
        }
        if matches!(stored, Stored::Closure(_) | Stored::RecClosure(_)) {
            for link in 0..stored.targets().len() {
                vary(&|heap| _ = heap.cells[index].1.links_mut().map(|links| links.remove(link)));
            }
        }
        if let Some(plainer) = (1..*gone).find(|&l| heap.get(l).is_none()) {
            vary(&|heap| {
                heap.cells[index].0 = plainer;
                redirect(heap, *gone, plainer);
            });
        }
    }
    variations
}

fn redirect(heap: &mut Heap, from: i64, to: i64) {
    let change = |l: &mut i64| *l = if *l == from { to } else { *l };
    heap.env.iter_mut().for_each(|(_, l)| change(l));
    for (_, stored) in &mut heap.cells {
        match stored {
            Stored::Loc(l) => change(l),
            other => other.links_mut().into_iter().flatten().for_each(|(_, l)| change(l)),
        }
    }
}
