//! nML, as one of the languages.

use std::io::{self, Write};

use plkit_base::{Diagnostic, Limits, Source};
use plkit_nml::{Host, Loaded, Session, Stopped};

use super::{Console, Detail, Explained, Method, Settings, Tools};
use crate::failure::Failure;
use crate::interrupt;
use crate::terminal;

pub(super) struct Nml;

/// A session with only the library in it. `PLKIT_GC_STRESS` makes it collect at every allocation.
pub(crate) fn session() -> Session {
    if std::env::var_os("PLKIT_GC_STRESS").is_some() { Session::stressed() } else { Session::new() }
}

/// Checks and compiles all the files, as one program, and prints the warnings.
pub(crate) fn load(sources: &[Source]) -> Result<(Session, Vec<Loaded>), Failure> {
    let (mut session, mut files) = (session(), Vec::new());
    for source in sources {
        let loaded = session.load(source.clone()).map_err(|error| located(error, &session))?;
        warn(loaded.warnings(), session.sources());
        files.push(loaded);
    }
    Ok((session, files))
}

pub(crate) fn warn(warnings: &[Diagnostic], sources: &[Source]) {
    // Each takes a pass over the source to place, and nobody reads more than this.
    const MOST: usize = 50;
    warnings.iter().take(MOST).for_each(|warning| terminal::diagnose(warning, sources));
    if let Some(more @ 1..) = warnings.len().checked_sub(MOST) {
        terminal::warn(format!("there are {more} more warnings"), "mend those above to see them");
    }
}

pub(crate) fn located(error: Diagnostic, session: &Session) -> Failure {
    session.sources().iter().fold(Failure::from(error), Failure::within)
}

/// Runs what is loaded, on the process's own input and standard error.
pub(crate) fn run(
    session: &mut Session,
    limits: Limits,
    output: &mut dyn Write,
) -> Result<(), Failure> {
    let host =
        Host { input: &mut interrupt::input(), output, errors: &mut io::stderr(), room: None };
    run_with(session, limits, host)
}

fn run_with(session: &mut Session, limits: Limits, mut host: Host) -> Result<(), Failure> {
    session.run(limits, &mut host).map_err(|stopped| match stopped {
        Stopped::Exit(status) => Failure::Exited(status as u8),
        Stopped::Io(error) => error.into(),
        stopped => located(stopped.diagnostic(), session),
    })
}

impl Tools for Nml {
    fn method(&self) -> Method {
        Method::Compilation
    }

    fn check(&self, source: &Source) -> Result<(), Failure> {
        let mut session = Session::new();
        session.load(source.clone()).map(drop).map_err(|error| located(error, &session))
    }

    /// The input is standard input.
    fn run_on(
        &self,
        source: &Source,
        input: &str,
        settings: Settings,
        output: &mut dyn Console,
    ) -> Result<(), Failure> {
        let mut session = Session::strict();
        session.load(source.clone())?;
        let (input, errors) = (&mut input.as_bytes(), &mut io::sink());
        run_with(&mut session, settings.limits, Host { input, output, errors, room: None })
    }

    fn is_streaming(&self) -> bool {
        true
    }

    fn steps_per_second(&self) -> f64 {
        plkit_runner::Nml::STEPS_PER_SECOND
    }

    fn run(
        &self,
        sources: &[Source],
        settings: Settings,
        console: &mut dyn Console,
    ) -> Result<(), Failure> {
        settings.refuse_unused("nML", &[])?;
        run(&mut load(sources)?.0, settings.limits, console)
    }

    fn explain(&self, _: &Source, _: Settings, _: Detail) -> Result<Explained, Failure> {
        Err(Failure::usage(
            "compiled code has no LaTeX form",
            "use `--format text` or `--format json`",
        ))
    }

    fn to_ocaml(&self, _: &Source) -> Result<String, Failure> {
        Err(Failure::usage(
            "only the textbook's languages are translated to OCaml",
            "`plkit explain` shows nML's compiled code",
        ))
    }
}
