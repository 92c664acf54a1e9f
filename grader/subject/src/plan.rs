//! What an assignment asks to have examined.

use std::collections::BTreeMap;
use std::time::Duration;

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
