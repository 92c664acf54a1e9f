//! What `init`, `check` and `grade` share: the assignment, its tests and the toolchain.

use std::path::Path;

use plkit_grader::{Assignment, Grader};
use plkit_runner::{Ocaml, Runner};

use crate::failure::Failure;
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
        Ok(Grader::new(assignment.with(self.seed, self.tests.map(|tests| tests as usize)))?)
    }
}

pub(super) fn runner() -> Result<impl Runner, Failure> {
    Ocaml::find().map_err(|missing| Failure::usage(missing.message, missing.help))
}
