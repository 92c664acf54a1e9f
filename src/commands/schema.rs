//! `plkit schema`

use std::process::ExitCode;

use plkit_grader::Assignment;

use super::{Finish, Output};
use crate::terminal;

#[derive(clap::Args)]
#[command(after_help = "\
Editors that use the YAML language server then complete and check the keys.

Example:
  plkit schema > assignment.schema.json
and begin assignment.yaml with the line
  # yaml-language-server: $schema=assignment.schema.json")]
pub(crate) struct Arguments {
    #[command(flatten)]
    pub(super) output: Output,
}

pub(super) fn run() -> Finish {
    terminal::print(&Assignment::schema())?;
    Ok(ExitCode::SUCCESS)
}
