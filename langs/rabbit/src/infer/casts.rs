//! The domains that an analysis knows, and the casts that they allow.

use std::collections::VecDeque;
use std::rc::Rc;

use indexmap::IndexMap;
use plkit_base::Name;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::marks::Path;
use crate::typed::{Listing, Step};
use crate::types::{Ground, Head, Store};

/// A domain, or a part of one.
#[derive(Clone, Default)]
pub(crate) struct Declared {
    pub(crate) name: Option<Name>,
    /// How many the analysis had declared before it, unless it comes from another analysis.
    pub(crate) position: Option<usize>,
    pub(crate) is_imported: bool,
    /// For maps, their keys, if those can be listed.
    pub(crate) keys: Option<Listing>,
    /// For a product, the factors that are written as names.
    pub(crate) factors: Vec<(Name, Path)>,
}

/// A chain of casts.
pub(super) struct Chain {
    pub(super) from: Ground,
    pub(super) to: Ground,
    pub(super) steps: Rc<[Step]>,
    /// Whether another chain between the two is as short.
    pub(super) is_ambiguous: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Domains {
    pub(crate) all: IndexMap<Ground, Declared, FxBuildHasher>,
    /// How many of them are the analysis's own.
    pub(crate) own: usize,
    chains: FxHashMap<usize, Rc<[Chain]>>,
}

impl Domains {
    pub(crate) fn declare(&mut self, domain: Ground) -> &mut Declared {
        let declared = self.all.entry(domain).or_default();
        if declared.position.is_none() {
            declared.position = Some(self.own);
            self.own += 1;
        }
        declared
    }

    /// Adds those of an analysis that this one names, as `prefix` and their name.
    pub(crate) fn import(&mut self, prefix: Name, other: &Domains) {
        self.chains.clear();
        for (domain, theirs) in &other.all {
            let name = theirs.name.map(|name| match theirs.position {
                Some(_) => Name::from(&format!("{prefix}.{name}")),
                None => name,
            });
            let new = || Declared { name, position: None, ..theirs.clone() };
            self.all.entry(*domain).or_insert_with(new).is_imported = true;
        }
    }

    /// The same with each domain replaced.
    pub(crate) fn replacing(&self, mut replace: impl FnMut(Ground) -> Ground) -> Domains {
        let mut revealed = Domains { own: self.own, ..Domains::default() };
        for (domain, declared) in &self.all {
            revealed.all.entry(replace(*domain)).or_insert_with(|| declared.clone());
        }
        revealed
    }

    /// Those that can be used once so many are declared, each with whether it is an own one.
    pub(crate) fn visible(&self, declared: usize) -> impl Iterator<Item = (Ground, bool)> {
        self.all.iter().filter_map(move |(domain, it)| {
            let is_own = it.position.is_some_and(|position| position < declared);
            (is_own || it.is_imported).then_some((*domain, is_own))
        })
    }

    /// The shortest chain between any two of them: lesser targets first, then greater sources.
    pub(super) fn chains(&mut self, declared: usize, store: &Store) -> Rc<[Chain]> {
        if let Some(known) = self.chains.get(&declared) {
            return known.clone();
        }
        let mut chains = Vec::new();
        for (to, _) in self.visible(declared) {
            chains.extend(chains_to(to, store));
        }
        chains.sort_by_key(|chain| (chain.to, std::cmp::Reverse(chain.from)));
        self.chains.entry(declared).or_insert(chains.into()).clone()
    }
}

/// Searches downward by breadth. The parts of a declared domain are declared too.
fn chains_to(to: Ground, store: &Store) -> Vec<Chain> {
    let mut found: IndexMap<Ground, Chain, FxBuildHasher> = IndexMap::default();
    let mut waiting = VecDeque::from([to]);
    while let Some(above) = waiting.pop_front() {
        let (rest, is_ambiguous) = found
            .get(&above)
            .map_or((Rc::default(), false), |it| (it.steps.clone(), it.is_ambiguous));
        for (from, step) in single_casts(above, store) {
            if let Some(other) = found.get_mut(&from) {
                other.is_ambiguous |= other.steps.len() == rest.len() + 1;
            } else {
                let steps = [step].into_iter().chain(rest.iter().copied()).collect();
                found.insert(from, Chain { from, to, steps, is_ambiguous });
                waiting.push_back(from);
            }
        }
    }
    found.into_values().collect()
}

/// The types that are cast to this one in one step.
fn single_casts(to: Ground, store: &Store) -> Vec<(Ground, Step)> {
    let (head, parts) = store.layer(to);
    let step = |position| match head {
        // (2.102)
        Head::Either => Some([Step::Left, Step::Right][position]),
        Head::Sum => Some(Step::Summand(to, position)),
        // (2.103)
        Head::Flat | Head::Order { is_listed: false, .. } => Some(Step::Only),
        Head::Order { .. } | Head::Structure(_) => Some(Step::Same),
        _ => None,
    };
    parts.into_iter().enumerate().filter_map(|(at, part)| Some((part, step(at)?))).collect()
}
