//! The parsers and type checkers, and the rendering of what they refuse.

use std::borrow::Borrow;
use std::cell::RefCell;
use std::slice::from_ref;

use plkit_base::{Diagnostic, Limits, Source, decode};
use plkit_lambda::Naming;
use plkit_m::typing::{self, Algorithm};
use plkit_nml::Session;
use plkit_rabbit::fuzzing;
use plkit_syntax::Language;

fn source(bytes: &[u8]) -> Source {
    Source::new("fuzzed", decode(bytes).unwrap_or_else(|undecodable| undecodable.lossy))
}

/// Shows a diagnostic in both forms, which fails if it points between two characters or past the end.
pub(crate) fn show(diagnostic: &Diagnostic, sources: &[Source]) {
    drop((diagnostic.render(sources, false), diagnostic.locate(sources)));
}

fn accepted<T>(outcome: Result<T, impl Borrow<Diagnostic>>, source: &Source) -> Option<T> {
    outcome.map_err(|diagnostic| show(diagnostic.borrow(), from_ref(source))).ok()
}

pub(crate) fn book(bytes: &[u8]) {
    let source = source(bytes);
    for language in [Language::Ref, Language::Ptr, Language::Fun, Language::Typed] {
        let Some(program) = accepted(plkit_syntax::parse(&source, language), &source) else {
            continue;
        };
        let printed = program.to_string();
        let again = plkit_syntax::parse(&Source::new("printed", &printed), language);
        assert_eq!(again.ok().map(|program| program.to_string()), Some(printed));
        if matches!(language, Language::Fun | Language::Typed) {
            let infer = |polymorphic| {
                let options = plkit_typed::Options { polymorphic, ..Default::default() };
                plkit_typed::infer(&program, options)
            };
            for typed in [infer(false), infer(true), plkit_typed::check(&program)] {
                accepted(typed.and_then(|mut typed| typed.show()), &source);
            }
        }
    }
}

pub(crate) fn lambda(bytes: &[u8]) {
    let source = source(bytes);
    let Some(term) = accepted(plkit_lambda::parse(&source), &source) else { return };
    let Ok(printed) = term.print(Naming::Source) else { return };
    let again = plkit_lambda::parse(&Source::new("printed", printed.to_string()));
    assert_eq!(again.unwrap().print(Naming::Canonical), term.print(Naming::Canonical));
}

pub(crate) fn logic(bytes: &[u8]) {
    let (source, limits) = (source(bytes), Limits { steps: Some(10_000), ..Limits::default() });
    let explained =
        plkit_logic::parse(&source).and_then(|it| plkit_logic::explain(&it, limits, None));
    accepted(explained, &source);
}

pub(crate) fn k(bytes: &[u8]) {
    use plkit_k::Stage::{Minus, MinusMinus, Typed};
    let source = source(bytes);
    for stage in [MinusMinus, Minus, Typed] {
        let Some(program) = accepted(plkit_k::parse(&source, stage), &source) else { continue };
        match stage {
            MinusMinus => drop(accepted(plkit_sm5::from_k(&program.body), &source)),
            Minus => drop(accepted(plkit_k::to_ocaml(&program.body, stage), &source)),
            _ => drop(accepted(plkit_k::type_of(&program), &source)),
        }
    }
}

pub(crate) fn sm5(bytes: &[u8]) {
    let source = source(bytes);
    accepted(plkit_sm5::parse(&source), &source);
}

/// The three algorithms must agree on whether there is a type.
pub(crate) fn m(bytes: &[u8]) {
    let source = source(bytes);
    let Some(program) = accepted(plkit_m::parse(&source), &source) else { return };
    for polymorphic in [false, true] {
        let has_type = [Algorithm::W, Algorithm::M, Algorithm::Equations].map(|algorithm| {
            let options = typing::Options { polymorphic, algorithm };
            accepted(typing::type_of(&program, options), &source).is_some()
        });
        assert_eq!(has_type, [has_type[0]; 3]);
    }
}

/// A session that serves many inputs, since making one takes far longer than reading one.
struct Shared(RefCell<Option<Session>>);

impl Shared {
    fn with(&self, new: fn() -> Session, work: impl FnOnce(&mut Session)) {
        let young = self.0.take().filter(|session| session.sources().len() < 2000);
        let mut session = young.unwrap_or_else(new);
        work(&mut session);
        self.0.replace(Some(session));
    }
}

thread_local! {
    static NML: Shared = const { Shared(RefCell::new(None)) };
    static RABBIT: Shared = const { Shared(RefCell::new(None)) };
}

fn load(session: &mut Session, source: Source) {
    match session.load(source) {
        Ok(loaded) => loaded.warnings().iter().for_each(|it| show(it, session.sources())),
        Err(diagnostic) => show(&diagnostic, session.sources()),
    }
    session.unload();
}

pub(crate) fn nml(bytes: &[u8]) {
    NML.with(|shared| shared.with(Session::new, |session| load(session, source(bytes))));
}

pub(crate) fn rabbit(bytes: &[u8]) {
    let read = |session: &mut Session| match fuzzing::translate(session, source(bytes)) {
        Ok(translation) => load(session, Source::new("translation", translation)),
        Err(diagnostic) => show(&diagnostic, session.sources()),
    };
    RABBIT.with(|shared| shared.with(fuzzing::session, read));
}
