//! `Reach(ρ, σ)`, the least set of locations that is closed under the rules of figure 7.6.

use plkit_base::Name;
use plkit_eval::{Content, Env, Location, Root, Value};
use rustc_hash::{FxHashMap, FxHashSet};

/// How a value leads to a location: by a field or variable of this name, or by being it.
pub(crate) type Link<'p> = (Option<Name>, Location<'p>);

/// Finds the locations in values, without walking twice through a shared environment.
#[derive(Default)]
pub(crate) struct Links<'p> {
    pub(crate) found: Vec<Link<'p>>,
    /// The identities of the environments that were walked.
    walked: FxHashSet<usize>,
}

impl<'p> Links<'p> {
    pub(crate) fn of_root(&mut self, root: &Root<'p>) {
        match root {
            Root::Env(env) => self.of_env(env),
            Root::Value(value) => self.of_value(None, value),
        }
    }

    pub(crate) fn of_value(&mut self, name: Option<Name>, value: &Value<'p>) {
        match value {
            Value::Location(l) => self.found.push((name, l.clone())),
            Value::Record(r) => self.found.extend(r.iter().map(|(x, l)| (Some(*x), l.clone()))),
            Value::Closure(closure) => plkit_base::grow(|| self.of_env(&closure.env)),
            _ => {}
        }
    }

    /// ρ is a function, so a binding that a newer one hides leads nowhere.
    fn of_env(&mut self, env: &Env<'p>) {
        if !self.walked.insert(env.identity()) {
            return;
        }
        let mut names = FxHashSet::default();
        for (tail, (x, value)) in env.tails().zip(env.bindings()) {
            // A tail that was walked as an environment of its own has nothing more to give.
            if !names.is_empty() && self.walked.contains(&tail.identity()) {
                return;
            }
            if names.insert(x) {
                self.of_value(Some(x), value);
            }
        }
    }
}

/// The locations that can be reached from the roots, in rounds: first those that the roots have,
/// then those that the cells of the first round have, and so on.
pub fn reach<'r, 'p: 'r>(roots: impl IntoIterator<Item = &'r Root<'p>>) -> Vec<Vec<Location<'p>>> {
    let mut rounds = Vec::new();
    reach_by_rounds(roots, |round| rounds.push(round.to_vec()));
    rounds
}

/// The numbers of the same locations. Each round is shown to `watch`, and not kept.
pub(crate) fn reach_by_rounds<'r, 'p: 'r>(
    roots: impl IntoIterator<Item = &'r Root<'p>>,
    mut watch: impl FnMut(&[Location<'p>]),
) -> Numbers {
    let mut links = Links::default();
    roots.into_iter().for_each(|root| links.of_root(root));
    let (mut reached, mut round) = (Numbers::default(), Vec::new());
    loop {
        let found = links.found.drain(..).map(|(_, l)| l);
        round.extend(found.filter(|l| l.is_in_use() && reached.insert(l.number())));
        if round.is_empty() {
            return reached;
        }
        watch(&round);
        for l in round.drain(..) {
            if let Content::Holds(value) = l.content() {
                links.of_value(None, &value);
            }
        }
    }
}

/// A set of the numbers of locations, 64 neighbours to a word.
#[derive(Default)]
pub(crate) struct Numbers(FxHashMap<usize, u64>);

impl Numbers {
    /// Adds a number, and tells whether it is new.
    fn insert(&mut self, number: usize) -> bool {
        let (word, bit) = (self.0.entry(number / 64).or_default(), 1 << (number % 64));
        std::mem::replace(word, *word | bit) & bit == 0
    }

    pub(crate) fn contains(&self, number: usize) -> bool {
        self.0.get(&(number / 64)).is_some_and(|word| word & 1 << (number % 64) != 0)
    }
}
