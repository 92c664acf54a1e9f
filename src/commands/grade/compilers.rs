//! The compilers that decide a verdict: naming them, storing results under them, and refusing a
//! version that an assignment does not allow.

use std::path::PathBuf;

use plkit_base::Diagnostic;
use plkit_grader::{Assignment, Graded, Grader, Store, Submission};
use plkit_runner::{Runner, ToolchainMissing, Toolchains};

use crate::commands::homework::Runners;

/// The runner of a file, if there is a file.
type Found<'a> = Option<Result<&'a dyn Runner, ToolchainMissing>>;

/// Grades a submission, and names its compiler in the result.
pub(crate) fn grade(runners: &Runners, grader: &Grader, submission: &Submission) -> Graded {
    let mut graded = runners.grade(grader, submission);
    graded.compiler = name(&of_submission(runners, submission));
    graded
}

/// Refuses to grade if the reference or a submission would get a compiler of the wrong version.
/// A compiler that is missing altogether is reported where it is needed.
pub(crate) fn check_versions(
    assignment: &Assignment,
    runners: &Runners,
    submissions: &[Submission],
) -> Result<(), Diagnostic> {
    if !assignment.names_compiler() {
        return Ok(());
    }
    let toolchains = Toolchains::default();
    let used = submissions.iter().map(|submission| of_submission(runners, submission));
    let used = used.chain([of_reference(assignment, &toolchains)]);
    used.filter_map(|found| found?.ok()).try_for_each(|runner| assignment.check_compiler(runner))
}

/// A store in which each result lies under the compilers of its submission and of the reference.
pub(super) struct CompilerStore<'a> {
    pub(super) store: Store,
    runners: &'a Runners,
    reference: Option<String>,
    lacks_reference: bool,
    allows_any: bool,
}

impl<'a> CompilerStore<'a> {
    pub(super) fn new(store: Store, assignment: &Assignment, runners: &'a Runners) -> Self {
        let toolchains = Toolchains::default();
        let reference = of_reference(assignment, &toolchains);
        CompilerStore {
            store,
            runners,
            lacks_reference: matches!(reference, Some(Err(_))),
            reference: name(&reference),
            allows_any: !assignment.names_compiler(),
        }
    }

    /// A machine without a compiler can still make the reports from what another has graded.
    pub(super) fn slot(&self, submission: &Submission) -> Option<PathBuf> {
        let own = of_submission(self.runners, submission);
        if self.allows_any && (self.lacks_reference || matches!(own, Some(Err(_)))) {
            return self.store.only_slot(submission);
        }
        let names = [name(&own), self.reference.clone()].map(Option::unwrap_or_default);
        self.store.slot_with(submission, &names.join("\n"))
    }
}

fn of_submission<'a>(runners: &'a Runners, submission: &Submission) -> Found<'a> {
    submission.path().map(|_| runners.of(submission.name().as_ref()))
}

/// Only the reference of a function needs a toolchain, and `--command` never runs it.
fn of_reference<'a>(assignment: &Assignment, toolchains: &'a Toolchains) -> Found<'a> {
    let (file, _) = assignment.reference().filter(|_| assignment.kind() == "function")?;
    Some(toolchains.runner(file))
}

/// Such as `OCaml 4.14.1`, for a compiler outside plkit.
fn name(found: &Found) -> Option<String> {
    let runner = found.as_ref()?.as_ref().ok()?;
    Some(format!("{} {}", runner.language(), runner.compiler_version()?))
}
