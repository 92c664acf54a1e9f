//! How the cases of a solution depend on each other, which decides what can be blamed.

use crate::constructs::Constructs;

/// Describes a solution that has one case for each construct. The default describes one with none.
///
/// Its methods take the names of constructs with blanks between them, and pass over those that
/// the language lacks.
#[derive(Clone, Default)]
pub(crate) struct Cases {
    vocabulary: Vec<(&'static str, Constructs)>,
    /// The constructs that have a case.
    pub(crate) all: Constructs,
    /// Nearly every test has some of these, so their presence in a failure says nothing.
    pub(crate) constants: Constructs,
    /// These only show what other code has stored or built, so a fault of that code looks like theirs.
    pub(crate) readers: Constructs,
    /// All that these do is seen in their own result: they use no environment and no memory.
    pub(crate) pure: Constructs,
    /// Solutions often have one helper for the operands of all these.
    pub(crate) operators: Constructs,
    /// Whether every answer also passes through code that all cases share, such as a unifier.
    pub(crate) has_solver: bool,
    pairs: Vec<(Constructs, Constructs)>,
}

impl Cases {
    pub(crate) fn new(vocabulary: Vec<(&'static str, Constructs)>) -> Cases {
        let all = vocabulary.iter().map(|&(_, construct)| construct).collect();
        let cases = Cases { vocabulary, all, ..Cases::default() };
        Cases { operators: cases.named("ADD SUB MUL DIV LESS EQUAL EQ AND OR"), ..cases }
    }

    pub(crate) fn constants(self, names: &str) -> Cases {
        Cases { constants: self.constants | self.named(names), ..self }
    }

    pub(crate) fn readers(self, names: &str) -> Cases {
        Cases { readers: self.readers | self.named(names), ..self }
    }

    pub(crate) fn pure(self, names: &str) -> Cases {
        Cases { pure: self.named(names), ..self }
    }

    pub(crate) fn with_solver(self) -> Cases {
        Cases { has_solver: true, ..self }
    }

    /// Says that what the `makers` make is hidden until the `users` use it, as a closure is
    /// until its call.
    pub(crate) fn pair(mut self, makers: &str, users: &str) -> Cases {
        self.pairs.push((self.named(makers), self.named(users)));
        self
    }

    /// Whether a construct can fail for what another has done.
    pub(crate) fn is_dependent(&self, case: Constructs) -> bool {
        case.meets(self.readers) || self.pairs.iter().any(|(_, users)| users.meets(case))
    }

    /// Whether one of `makers` makes something that one of `users` uses.
    pub(crate) fn has_pair(&self, makers: Constructs, users: Constructs) -> bool {
        self.pairs.iter().any(|pair| pair.0.meets(makers) && pair.1.meets(users))
    }

    /// plkit's names for some of the cases.
    pub(crate) fn names(&self, cases: Constructs) -> impl Iterator<Item = &'static str> {
        self.vocabulary.iter().filter(move |(_, it)| it.meets(cases)).map(|&(name, _)| name)
    }

    fn named(&self, names: &str) -> Constructs {
        let is_listed = |name: &str| names.split_whitespace().any(|listed| listed == name);
        self.vocabulary.iter().filter(|(name, _)| is_listed(name)).map(|&(_, it)| it).collect()
    }
}
