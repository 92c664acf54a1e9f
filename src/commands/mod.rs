//! One module for each command.

mod analyze;
mod annotate;
mod bundle;
mod check;
mod completions;
mod doctor;
mod explain;
mod explain_analysis;
mod explain_code;
mod explain_heap;
mod explain_steps;
mod explain_trace;
mod explain_types;
mod grade;
mod gradescope;
mod homework;
mod init;
mod list;
mod new;
mod publish;
mod reduce;
mod repl;
mod run;
mod schema;
mod serve;
mod translate;
mod tutorial;
mod type_of;
mod validate;
mod watcher;

use std::process::ExitCode;

use crate::failure::Failure;
pub(crate) use completions::answer_shell;
pub(crate) use init::starter_in_nml;
pub(crate) use list::assignments_in_order;

/// The exit status of a command that has said all it has to say, or else what remains to be said.
pub(crate) type Finish = Result<ExitCode, Failure>;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Learn the languages step by step, with exercises
    Tutorial(tutorial::Arguments),
    /// Run a program
    Run(run::Arguments),
    /// Print a program's type
    Type(type_of::Arguments),
    /// Show the derivation tree of a program's result
    Explain(explain::Arguments),
    /// Print a program in another notation
    Translate(translate::Arguments),
    /// Normalise a lambda term, or the translation of a program
    Reduce(reduce::Arguments),
    /// Run a program analysis that is written in Rabbit
    Analyze(analyze::Arguments),
    /// Type phrases and see their values
    Repl(repl::Arguments),
    /// Open the lessons and a playground in the browser
    Serve(serve::Arguments),
    /// List the languages and the built-in assignments
    List(list::Arguments),
    /// Write an assignment's handout and starter file
    Init(init::Arguments),
    /// Score one solution, and show the smallest tests that it fails
    Check(check::Arguments),
    /// Score a whole class
    Grade(grade::Arguments),
    /// Write an assignment from a model solution
    New(new::Arguments),
    /// Check an assignment, and show which changes to its reference the tests miss
    Validate(validate::Arguments),
    /// Write the students' copy of an assignment, without its reference and hidden tests
    Publish(publish::Arguments),
    /// Build the autograder zip for Gradescope
    Bundle(bundle::Arguments),
    /// Print the JSON Schema of assignment.yaml, for editors
    Schema(schema::Arguments),
    /// Try the toolchains and the sandbox on this machine
    Doctor(doctor::Arguments),
    /// Print the script that lets a shell complete plkit's commands
    Completions(completions::Arguments),
}

impl Command {
    pub(crate) fn run(self) -> Finish {
        match self {
            Command::Tutorial(arguments) => tutorial::run(arguments),
            Command::Run(arguments) => run::run(arguments),
            Command::Type(arguments) => type_of::run(arguments),
            Command::Explain(arguments) => explain::run(arguments),
            Command::Translate(arguments) => translate::run(arguments),
            Command::Reduce(arguments) => reduce::run(arguments),
            Command::Analyze(arguments) => analyze::run(arguments),
            Command::Repl(arguments) => repl::run(arguments),
            Command::Serve(arguments) => serve::run(arguments),
            Command::List(arguments) => list::run(arguments),
            Command::Init(arguments) => init::run(arguments),
            Command::Check(arguments) => check::run(arguments),
            Command::Grade(arguments) => grade::run(arguments),
            Command::New(arguments) => new::run(arguments),
            Command::Validate(arguments) => validate::run(arguments),
            Command::Publish(arguments) => publish::run(arguments),
            Command::Bundle(arguments) => bundle::run(arguments),
            Command::Schema(_) => schema::run(),
            Command::Doctor(arguments) => doctor::run(arguments),
            Command::Completions(arguments) => completions::run(arguments),
        }
    }

    /// Whether it may make temporary folders or start submissions.
    pub(crate) fn needs_scratch(&self) -> bool {
        use Command::*;
        match self {
            Tutorial(_) | Serve(_) | Init(_) | Check(_) | Grade(_) | New(_) | Validate(_)
            | Publish(_) | Bundle(_) | Doctor(_) => true,
            Run(_) | Type(_) | Explain(_) | Translate(_) | Reduce(_) | Analyze(_) | Repl(_)
            | List(_) | Schema(_) | Completions(_) => false,
        }
    }

    pub(crate) fn is_json(&self) -> bool {
        match self {
            Command::Repl(_) => false,
            Command::Check(arguments) => arguments.format == check::Format::Json,
            Command::Explain(arguments) => arguments.manner.format == explain::Format::Json,
            Command::Completions(_) => false,
            Command::Run(run::Arguments { output, .. })
            | Command::Tutorial(tutorial::Arguments { output, .. })
            | Command::Type(type_of::Arguments { output, .. })
            | Command::Translate(translate::Arguments { output, .. })
            | Command::Reduce(reduce::Arguments { output, .. })
            | Command::Analyze(analyze::Arguments { output, .. })
            | Command::Serve(serve::Arguments { output, .. })
            | Command::List(list::Arguments { output })
            | Command::Doctor(doctor::Arguments { output })
            | Command::Init(init::Arguments { output, .. })
            | Command::New(new::Arguments { output, .. })
            | Command::Validate(validate::Arguments { output, .. })
            | Command::Publish(publish::Arguments { output, .. })
            | Command::Schema(schema::Arguments { output })
            | Command::Bundle(bundle::Arguments { output, .. })
            | Command::Grade(grade::Arguments { output, .. }) => output.is_json(),
        }
    }
}

#[derive(clap::Args)]
struct Output {
    /// How to print the result
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

impl Output {
    fn is_json(&self) -> bool {
        self.format == Format::Json
    }
}
