//! What `init`, `check` and `grade` share: the assignment, its tests and the toolchain.

use std::path::Path;

use plkit_grader::{Assignment, Class, Grader};
use plkit_runner::{AnyCommand, Runner, ToolchainMissing, Toolchains};

use crate::failure::Failure;
use crate::languages::Language;
use crate::program_runner::ProgramRunner;
use crate::terminal;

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
        let runners = Runners::own(&assignment)?;
        let assignment = assignment.with(self.seed, self.tests.map(|tests| tests as usize));
        Ok(Grader::using(assignment, runners.all())?)
    }
}

/// The extensions of an assignment's solutions.
pub(super) fn extensions(assignment: &Assignment) -> Result<Vec<&str>, Failure> {
    Ok(match assignment.program_language() {
        Some(language) => Language::named(language)?.extensions.to_vec(),
        None => Class::extensions(&assignment.file),
    })
}

#[derive(clap::Args)]
pub(super) struct Means {
    /// Run solutions with this command, which speaks plkit's JSON lines; `{}` is the file
    #[arg(long, value_name = "COMMAND")]
    command: Option<String>,
}

/// What runs the solutions.
pub(super) enum Runners {
    /// Each in the language of its extension.
    Toolchains(Toolchains),
    /// All in one way.
    One(Box<dyn Runner>),
}

impl Means {
    pub(super) fn has_command(&self) -> bool {
        self.command.is_some()
    }

    pub(super) fn runners(&self, assignment: &Assignment) -> Result<Runners, Failure> {
        let Some(line) = &self.command else {
            return Runners::own(assignment);
        };
        let words = shlex::split(line).ok_or_else(|| {
            Failure::usage("a quotation in `--command` is not closed", "quote as in a shell")
        })?;
        Ok(Runners::One(Box::new(AnyCommand::new(&words)?)))
    }
}

impl Runners {
    /// Those that need no command.
    pub(super) fn own(assignment: &Assignment) -> Result<Runners, Failure> {
        Ok(match assignment.program_language() {
            Some(language) => Runners::One(Box::new(ProgramRunner::new(language)?)),
            None => Runners::Toolchains(Toolchains::default()),
        })
    }

    pub(super) fn all(&self) -> &dyn Runner {
        match self {
            Runners::Toolchains(toolchains) => toolchains,
            Runners::One(runner) => runner.as_ref(),
        }
    }

    pub(super) fn of(&self, file: &Path) -> Result<&dyn Runner, ToolchainMissing> {
        match self {
            Runners::Toolchains(toolchains) => toolchains.runner(file),
            Runners::One(runner) => Ok(runner.as_ref()),
        }
    }
}

impl From<ToolchainMissing> for Failure {
    fn from(missing: ToolchainMissing) -> Failure {
        Failure::usage(missing.message, missing.help)
    }
}
