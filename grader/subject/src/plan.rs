//! What an assignment asks to have examined.

use std::collections::BTreeMap;
use std::time::Duration;

use plkit_syntax::Language;
use plkit_term::Interface;

/// The option that says whether a solution may reject an input by calling `exit`.
pub(crate) const EXIT: &str = "exit";
/// The option that says whether an interpreter must raise an exception where no rule applies.
pub(crate) const ILL_FORMED: &str = "ill-formed";

/// The part of an assignment that decides its tests.
///
/// Constructors go by plkit's names (`CONST`, `ADD`, `Int`), whatever a course calls them.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The kind of homework, such as `eval`.
    pub subject: String,
    /// The language of the test programs, as `--lang` names it.
    pub language: String,
    /// Choices that the subject offers, such as `scope: dynamic`.
    pub options: BTreeMap<String, String>,
    /// The exception that must be raised where no rule applies; `None` accepts any.
    pub exception: Option<String>,
    /// The groups of tests.
    pub groups: Vec<GroupPlan>,
    /// The seed of the generated tests.
    pub seed: u64,
    /// How many tests to generate, over all groups.
    pub tests: usize,
    /// The processor time that one test may take.
    pub time: Duration,
}

/// How the tests are put to a submission, and how its failures are reported.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// Whether every failing test gets a finding as it is, rather than each fault one shrunk test.
    pub lists_all: bool,
    /// Whether each test runs in a process of its own.
    pub fresh_process: bool,
    /// The processor time for all tests together. By default it follows from the plan.
    pub total_time: Option<Duration>,
    /// The assignment's interface, for the names that its constructors go by.
    pub interface: Interface,
}

/// One group of tests.
#[derive(Clone, Debug, Default)]
pub struct GroupPlan {
    /// The constructors that the group is about. Each generated test has at least one of them.
    pub constructs: Vec<String>,
    /// The other constructors that its generated tests may have.
    pub uses: Vec<String>,
    /// Programs that are always tested, in concrete syntax.
    pub programs: Vec<String>,
    /// Whether students may not see its tests. A fault is shown in a visible group if it can be.
    pub hidden: bool,
}

/// Why a [`Plan`] cannot be examined.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlanError {
    /// The part that is wrong.
    pub place: Place,
    /// The cause.
    pub message: String,
    /// The remedy.
    pub help: String,
}

/// A part of a [`Plan`]. Numbers are indices: the group's, then the item's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place {
    /// [`Plan::subject`].
    Subject,
    /// [`Plan::language`].
    Language,
    /// The entry of [`Plan::options`] with this key.
    Option(String),
    /// A whole group.
    Group(usize),
    /// An item of [`GroupPlan::constructs`].
    Construct(usize, usize),
    /// An item of [`GroupPlan::uses`].
    Use(usize, usize),
    /// An item of [`GroupPlan::programs`].
    Program(usize, usize),
}

impl PlanError {
    /// The error for a word that is none of the `known` ones.
    pub(crate) fn unknown(place: Place, what: &str, word: &str, known: &[&str]) -> PlanError {
        let help = match plkit_base::nearest(word, known.iter().copied()) {
            Some(nearest) => format!("did you mean `{nearest}`?"),
            None if known.is_empty() => "remove it".to_owned(),
            None => format!("choose from: {}", known.join(", ")),
        };
        PlanError { place, message: format!("there is no {what} `{word}` here"), help }
    }
}

impl Plan {
    /// Refuses every option that is not among the `known` ones.
    pub(crate) fn allow_options(&self, known: &[&str]) -> Result<(), PlanError> {
        match self.options.keys().find(|key| !known.contains(&key.as_str())) {
            Some(key) => Err(PlanError::unknown(Place::Option(key.clone()), "option", key, known)),
            None => Ok(()),
        }
    }

    /// What an option is set to. The first of the choices is its default.
    pub(crate) fn option<T: Copy>(&self, key: &str, choices: &[(&str, T)]) -> Result<T, PlanError> {
        match self.options.get(key) {
            Some(word) => choose(Place::Option(key.to_owned()), key, word, choices),
            None => Ok(choices[0].1),
        }
    }

    /// Refuses any language but this one.
    pub(crate) fn language_named(&self, name: &str) -> Result<(), PlanError> {
        choose(Place::Language, "language", &self.language, &[(name, ())])
    }

    /// The plan's language, if it is among those that the subject takes.
    pub(crate) fn language_among(&self, languages: &[Language]) -> Result<Language, PlanError> {
        let choices: Vec<_> =
            languages.iter().map(|&language| (language.name(), language)).collect();
        choose(Place::Language, "language", &self.language, &choices)
    }
}

fn choose<T: Copy>(
    place: Place,
    what: &str,
    word: &str,
    choices: &[(&str, T)],
) -> Result<T, PlanError> {
    let found = choices.iter().find(|(name, _)| *name == word).map(|&(_, choice)| choice);
    found.ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
        PlanError::unknown(place, what, word, &names)
    })
}
