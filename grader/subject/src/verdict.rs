//! What an examination finds.

use plkit_base::Name;
use plkit_term::Call;

/// The outcome of examining one submission.
#[derive(Clone, Debug)]
pub struct Verdict {
    /// The counts of each group, in the plan's order.
    pub groups: Vec<Tally>,
    /// One finding for each distinct fault, in the order of their groups.
    pub findings: Vec<Finding>,
    /// Remarks that cost no points.
    pub warnings: Vec<String>,
    /// Whether it failed tests and gave the same answer to all of them, as a starter does.
    pub constant: bool,
}

/// How the tests of one group went.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// Tests with the right answer.
    pub passed: usize,
    /// Tests with a wrong answer, or none.
    pub failed: usize,
    /// Tests not run, since the submission had used up its time. They earn nothing.
    pub skipped: usize,
}

/// A test, as students may be shown it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Question {
    /// The index of its group.
    pub group: usize,
    /// Whether the assignment lists it.
    pub is_listed: bool,
    /// The test in concrete syntax.
    pub input: String,
    /// The test as it is put to a submission.
    pub call: Call,
    /// The number of nodes in the test.
    pub size: usize,
    /// The right answer, worded to follow "should be".
    pub expected: String,
    /// The right answer in full, as an assignment lists it; `None` if its kind cannot.
    pub answer: Option<String>,
}

/// One fault, shown by the smallest test that we could find for it.
#[derive(Clone, Debug)]
pub struct Finding {
    /// The index of the group in which it was found.
    pub group: usize,
    /// The other groups in which it makes tests fail.
    pub also_in: Vec<usize>,
    /// The test in concrete syntax.
    pub input: String,
    /// The test as it was put to the submission.
    pub call: Call,
    /// The number of nodes in the test.
    pub size: usize,
    /// The right answer, worded to follow "should be": `3`, `an exception`.
    pub expected: String,
    /// The submission's answer, worded to follow "but your eval gives".
    pub got: String,
    /// The id of the known mistake that predicts the submission's answers.
    pub mistake: Option<String>,
    /// The misconception, or else as much as the failures show about the cause.
    pub explanation: String,
    /// The arguments of `plkit` that show why the right answer is right.
    pub see: Option<Vec<String>>,
}

/// What is known of a fault beyond its [`Finding`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Details {
    /// The constructor whose case is blamed, by plkit's name for it.
    pub construct: Option<Name>,
    /// The calls that a fresh process must get first, for the test to fail.
    pub earlier: Vec<Call>,
}
