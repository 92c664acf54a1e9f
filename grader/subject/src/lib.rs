//! What is examined: tests, shrinking and diagnosis for each kind of homework.

mod plan;
mod verdict;

pub use plan::{GroupPlan, Place, Plan, PlanError};
pub use verdict::{Finding, Tally, Verdict};
