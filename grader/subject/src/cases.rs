//! How the cases of a solution depend on each other, which decides what can be blamed.

use crate::constructs::Constructs;

/// Describes a solution that has one case for each construct. Each text lists the names of
/// constructs with blanks between them, and may name some that a language lacks.
#[derive(Clone, Copy)]
pub(crate) struct Cases<T = &'static str> {
    /// Nearly every test has some of these, so their presence in a failure says nothing.
    pub(crate) constants: T,
    /// These only show what other code has stored or built, so a fault of that code looks like theirs.
    pub(crate) readers: T,
    /// All that these do is seen in their own result: they use no environment and no memory.
    pub(crate) pure: T,
    /// What the first makes is hidden until the second uses it, as a closure is until its call.
    pub(crate) pairs: [(T, T); 3],
    /// Words of the subject's vocabulary for which a solution has no case.
    pub(crate) others: T,
}

impl Cases {
    /// The start of a description.
    pub(crate) const NONE: Cases =
        Cases { constants: "", readers: "", pure: "", pairs: [("", ""); 3], others: "" };

    /// The same, with the names looked up.
    pub(crate) fn resolve(self, vocabulary: &[(&str, Constructs)]) -> Cases<Constructs> {
        let named = |names: &str| -> Constructs {
            let is_listed = |name: &str| names.split(' ').any(|listed| listed == name);
            vocabulary.iter().filter(|(name, _)| is_listed(name)).map(|&(_, it)| it).collect()
        };
        let all: Constructs = vocabulary.iter().map(|&(_, construct)| construct).collect();
        Cases {
            constants: named(self.constants),
            readers: named(self.readers),
            pure: named(self.pure),
            pairs: self.pairs.map(|(makers, users)| (named(makers), named(users))),
            others: !all | named(self.others),
        }
    }
}

impl Cases<Constructs> {
    /// The constructs whose work `user` depends on.
    pub(crate) fn makers_for(&self, user: Constructs) -> Constructs {
        self.pairs.iter().filter(|(_, users)| users.meets(user)).map(|pair| pair.0).collect()
    }

    /// The constructs that depend on the work of `maker`.
    pub(crate) fn users_of(&self, maker: Constructs) -> Constructs {
        self.pairs.iter().filter(|(makers, _)| makers.meets(maker)).map(|pair| pair.1).collect()
    }
}
