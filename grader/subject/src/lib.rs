//! What is examined: tests, shrinking and diagnosis for each kind of homework.
//!
//! A `Subject` knows one kind of homework: how to make inputs, what the right answers are, and
//! which mistakes people make. The `exam` module does the rest in the same way for all of them.

mod answer;
mod cases;
mod constructs;
mod debugging;
mod dice;
mod eval;
mod exam;
mod function;
mod gc;
mod k;
mod lambda;
mod m;
mod plan;
mod programs;
mod signs;
mod sm5;
mod subject;
mod typing;
mod verdict;

use plkit_term::{Candidate, GraderFault, Literals};

pub use function::{Domain, Exercise, Service};
pub use plan::{GroupPlan, Place, Plan, PlanError, Settings};
pub use signs::{SIGN_DEMAND, SIGN_QUESTIONS};
pub use verdict::{Details, Finding, Question, Tally, Verdict};

/// The tests of one assignment with their right answers, made once for a whole class.
pub struct Exam(Box<dyn exam::Examine>);

impl Exam {
    /// Makes the tests. The same plan gives the same tests on any machine.
    pub fn new(plan: &Plan) -> Result<Exam, PlanError> {
        Ok(Exam(match plan.subject.as_str() {
            "eval" | "typecheck" if plan.language == "m" => {
                Box::new(exam::Suite::new(m::Homework::new(plan)?, plan)?)
            }
            "eval" => Box::new(exam::Suite::new(eval::Evaluation::new(plan)?, plan)?),
            "gc" => Box::new(exam::Suite::new(gc::Collection::new(plan)?, plan)?),
            "k" => Box::new(exam::Suite::new(k::Interpretation::new(plan)?, plan)?),
            "lambda" => Box::new(exam::Suite::new(lambda::Calculus::new(plan)?, plan)?),
            "sm5-gc" => Box::new(exam::Suite::new(sm5::Collecting::new(plan)?, plan)?),
            "sm5-translate" => Box::new(exam::Suite::new(sm5::Translating::new(plan)?, plan)?),
            "typecheck" => Box::new(exam::Suite::new(typing::Typing::new(plan)?, plan)?),
            other => {
                return Err(PlanError::unknown(
                    Place::Subject,
                    "subject",
                    other,
                    &["eval", "gc", "k", "lambda", "sm5-gc", "sm5-translate", "typecheck"],
                ));
            }
        }))
    }

    /// Makes the tests of functions or programs. [`Place::Option`] then names a function.
    pub fn of_exercise(plan: &Plan, exercise: Exercise) -> Result<Exam, PlanError> {
        Ok(Exam(Box::new(function::suite(plan, exercise)?)))
    }

    /// Makes the tests of an analysis, which is to be as precise as the `reference`.
    pub fn of_analysis(
        plan: &Plan,
        reference: Box<dyn Candidate + Send>,
    ) -> Result<Exam, PlanError> {
        let (subject, plan) = signs::Signs::new(plan, reference)?;
        Ok(Exam(Box::new(exam::Suite::new(subject, &plan)?)))
    }

    /// The tests that every submission gets.
    pub fn questions(&self) -> Vec<Question> {
        self.0.questions()
    }

    /// The question for an input in concrete syntax, if it would make a test.
    pub fn pose(&self, text: &str) -> Option<Question> {
        self.0.pose(text)
    }

    /// As [`Exam::examine`], but with a finding for every failing test, which is not shrunk.
    pub fn examine_all(
        &self,
        candidate: &mut dyn Candidate,
        literals: &Literals,
    ) -> Result<Verdict, GraderFault> {
        let settings = Settings { lists_all: true, ..Settings::default() };
        Ok(self.examine_with(candidate, literals, &settings)?.0)
    }

    /// Puts the tests to a submission, shrinks its failures and diagnoses them.
    pub fn examine(
        &self,
        candidate: &mut dyn Candidate,
        literals: &Literals,
    ) -> Result<Verdict, GraderFault> {
        Ok(self.examine_with(candidate, literals, &Settings::default())?.0)
    }

    /// The same under chosen settings. There are details for each finding, in the same order.
    pub fn examine_with(
        &self,
        candidate: &mut dyn Candidate,
        literals: &Literals,
        settings: &Settings,
    ) -> Result<(Verdict, Vec<Details>), GraderFault> {
        self.0.examine(candidate, literals, settings)
    }
}
