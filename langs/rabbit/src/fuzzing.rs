//! The way from source to nML for the fuzzer, which cannot wait for the library at each input.

use std::slice::from_ref;

use plkit_base::{Diagnostic, Source};
use plkit_nml::Session;

use crate::check::{Request, check};
use crate::engine::Engine;
use crate::translate::{self, Extent, Setting};

const LIBRARY: &str = "Rabbit";

/// A session with the library in it.
pub fn session() -> Session {
    Engine::new(Session::new(), LIBRARY).session
}

/// Parses, checks and translates an analysis.
pub fn translate(session: &mut Session, source: Source) -> Result<String, Box<Diagnostic>> {
    let source = session.keep(source).clone();
    let file = plkit_rabbit_syntax::parse(&source)?;
    let request = Request { analysis: None, evals: &[], queries: &[] };
    let mut program = check(&file, &request, session.elaborator())?.program;
    let setting = Setting { rabbit: from_ref(&source), nml: &[], library: LIBRARY };
    Ok(translate::translate(&mut program, session.elaborator(), &setting, Extent::Whole)?.code.text)
}
