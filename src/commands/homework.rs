//! What `init`, `check` and `grade` share: the assignment, its tests and the toolchain.

use std::path::{Path, PathBuf};
use std::time::Instant;

use plkit_grader::{Assignment, Class, Graded, Grader, Submission};
use plkit_runner::{AnyCommand, Rabbit, Runner, Sandbox, ToolchainMissing, Toolchains};

use crate::failure::Failure;
use crate::languages::Language;
use crate::program_runner::ProgramRunner;
use crate::{terminal, termination};

#[derive(clap::Args)]
pub(super) struct Named {
    /// A built-in id (see `plkit list`), or the path of an assignment.yaml or its folder
    pub(super) assignment: String,
}

impl Named {
    pub(super) fn load(&self) -> Result<Assignment, Failure> {
        let name = &self.assignment;
        if Assignment::built_in().any(|id| id == name)
            && Path::new(name).join("assignment.yaml").exists()
        {
            let message = format!("using the built-in `{name}`, not the folder of that name");
            terminal::warn(message, format!("for the folder, write `./{name}`"));
        }
        Ok(Assignment::load(name)?)
    }
}

#[derive(clap::Args)]
pub(super) struct Tests {
    /// The seed of the generated tests [default: the assignment's, or 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// How many tests to generate [default: the assignment's, or 1000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=Assignment::MOST_TESTS))]
    tests: Option<u64>,
}

impl Tests {
    pub(super) fn grader(&self, assignment: Assignment) -> Result<Grader, Failure> {
        grader(self.applied_to(assignment))
    }

    pub(super) fn applied_to(&self, assignment: Assignment) -> Assignment {
        assignment.with(self.seed, self.tests.map(|tests| tests as usize))
    }
}

pub(super) fn grader(assignment: Assignment) -> Result<Grader, Failure> {
    let runners = Runners::for_reference(&assignment)?;
    super::grade::compilers::check_versions(&assignment, &runners, &[])?;
    Ok(Grader::using(assignment, runners.all())?)
}

/// Keeps the assignment and these paths from solutions, even if they lie among a toolchain's files.
pub(super) fn hide<'a>(assignment: &Assignment, paths: impl IntoIterator<Item = &'a PathBuf>) {
    assignment.secrets().iter().for_each(|path| Sandbox::probe().hide(path));
    paths.into_iter().for_each(|path| Sandbox::probe().hide(path));
}

/// The extensions of an assignment's solutions.
pub(super) fn extensions(assignment: &Assignment) -> Result<Vec<&str>, Failure> {
    Ok(match assignment.program_language() {
        Some(_) if assignment.analyser().is_some() => vec!["rab"],
        Some(language) => Language::named(language)?.extensions.to_vec(),
        None => Class::extensions(&assignment.file),
    })
}

#[derive(clap::Args)]
pub(super) struct Means {
    /// Run solutions with this command, which speaks plkit's JSON lines; `{}` is the file
    #[arg(long, value_name = "COMMAND")]
    command: Option<String>,

    /// Refuse to run solutions where any part of the sandbox is unavailable
    #[arg(long)]
    pub(super) require_sandbox: bool,
}

/// What runs the solutions.
pub(super) enum Runners {
    /// Each in the language of its extension.
    Toolchains(Toolchains),
    /// All as programs of one of our languages.
    Programs(ProgramRunner),
    /// All as analyses in Rabbit.
    Analyses(Rabbit),
    /// All through the instructor's command.
    Command(AnyCommand),
}

impl Means {
    pub(super) fn has_command(&self) -> bool {
        self.command.is_some()
    }

    /// What stored results depend on: the command, and the files that it names, such as an adapter.
    pub(super) fn identity(&self) -> Vec<u8> {
        let line = self.command.clone().unwrap_or_default();
        let files =
            shlex::split(&line).into_iter().flatten().filter(|word| Path::new(word).is_file());
        files.flat_map(std::fs::read).flatten().chain(line.bytes()).collect()
    }

    pub(super) fn runners(&self, assignment: &Assignment) -> Result<Runners, Failure> {
        if self.require_sandbox
            && let gaps @ [_, ..] = Sandbox::probe().gaps()
        {
            let help = "grade on a recent Linux, or do without `--require-sandbox`";
            return Err(Failure::usage(incomplete(gaps), help));
        }
        let Some(line) = &self.command else {
            return Runners::own(assignment);
        };
        let words = shlex::split(line).ok_or_else(|| {
            Failure::usage("a quotation in `--command` is not closed", "quote as in a shell")
        })?;
        Ok(Runners::Command(AnyCommand::new(&words)?))
    }
}

impl Runners {
    /// Those that need no command. Our own languages run in a child process for each submission.
    pub(super) fn own(assignment: &Assignment) -> Result<Runners, Failure> {
        Ok(match Runners::for_reference(assignment)? {
            Runners::Analyses(runner) => Runners::Analyses(runner.isolated()),
            Runners::Programs(runner) => Runners::Programs(runner.isolated()),
            _ => Runners::Toolchains(Toolchains::isolated()),
        })
    }

    /// The same, but our own languages run inside this process, since the instructor is trusted.
    fn for_reference(assignment: &Assignment) -> Result<Runners, Failure> {
        Ok(match (assignment.analyser(), assignment.program_language()) {
            (Some(runner), _) => Runners::Analyses(runner),
            (_, Some(language)) => Runners::Programs(ProgramRunner::new(language)?),
            _ => Runners::Toolchains(Toolchains::default()),
        })
    }

    pub(super) fn all(&self) -> &dyn Runner {
        match self {
            Runners::Toolchains(toolchains) => toolchains,
            Runners::Programs(runner) => runner,
            Runners::Analyses(runner) => runner,
            Runners::Command(runner) => runner,
        }
    }

    pub(super) fn of(&self, file: &Path) -> Result<&dyn Runner, ToolchainMissing> {
        match self {
            Runners::Toolchains(toolchains) => toolchains.runner(file),
            _ => Ok(self.all()),
        }
    }

    pub(super) fn grade(&self, grader: &Grader, submission: &Submission) -> Graded {
        let start = Instant::now();
        let (outcome, details) = grader.grade_in_detail(self.all(), submission);
        termination::wait_if_ending();
        let language =
            submission.path().and_then(|file| self.of(file).ok()).map_or("", Runner::language);
        let mut graded =
            Graded::new(outcome, language, self.sandbox_gaps(submission), start.elapsed());
        graded.details = details;
        graded
    }

    /// A student who handed in no file has run nothing.
    fn sandbox_gaps(&self, submission: &Submission) -> &'static [String] {
        if submission.path().is_some() { Sandbox::probe().gaps() } else { &[] }
    }

    pub(super) fn warn_of_sandbox(&self, submissions: &[&Submission]) {
        if let Some(gaps) =
            submissions.iter().map(|one| self.sandbox_gaps(one)).find(|gaps| !gaps.is_empty())
        {
            terminal::warn(
                incomplete(gaps),
                "run only code that you trust here; `--require-sandbox` refuses instead",
            );
        }
    }
}

fn incomplete(gaps: &[String]) -> String {
    format!("the sandbox is incomplete on this machine: {}", gaps.join("; "))
}

impl From<ToolchainMissing> for Failure {
    fn from(missing: ToolchainMissing) -> Failure {
        Failure::usage(missing.message, missing.help)
    }
}
