//! nML at the prompt, where one machine runs phrase after phrase.

use plkit_base::{Diagnostic, Source};
use plkit_nml::Loaded;

use super::phrase::Reading;
use super::{Done, Session, console};
use crate::commands::explain::{self, Manner};
use crate::commands::{Finish, explain_code};
use crate::failure::Failure;
use crate::languages::{Language, Settings, nml};

pub(super) struct Nml {
    language: &'static Language,
    settings: Settings,
    session: plkit_nml::Session,
}

impl Nml {
    pub(super) fn new(language: &'static Language, settings: Settings) -> Nml {
        Nml { language, settings, session: nml::session() }
    }

    /// Checks and compiles a phrase, and prints the warnings.
    fn admit(&mut self, source: &Source) -> Result<Loaded, Failure> {
        let loaded = self.session.load_phrase(source.clone());
        let loaded = self.located(loaded)?;
        nml::warn(loaded.warnings(), self.session.sources());
        Ok(loaded)
    }

    fn located<T>(&self, outcome: Result<T, Diagnostic>) -> Result<T, Failure> {
        outcome.map_err(|error| nml::located(error, &self.session))
    }
}

impl Session for Nml {
    fn read(&self, source: &Source) -> Reading {
        let parsed = plkit_nml_syntax::parse_phrase(source);
        parsed.map_or_else(|error| Reading::failed(error.is_incomplete), |_| Reading::Complete)
    }

    fn evaluate(&mut self, source: &Source) -> Done {
        let loaded = self.admit(source)?;
        console::lend(|console| nml::run(&mut self.session, self.settings.limits, console))?;
        let lines = self.session.describe(&loaded);
        console::print_lines(self.located(lines)?)
    }

    fn type_of(&mut self, source: &Source) -> Done {
        let loaded = self.admit(source)?;
        let lines = self.session.declarations(&loaded);
        self.session.unload();
        console::print_lines(self.located(lines)?)
    }

    fn explain(&mut self, source: &Source, manner: &Manner) -> Finish {
        if !manner.shows_code() {
            return explain::of_source(self.language, source, self.settings, manner);
        }
        let loaded = self.admit(source)?;
        let shown = explain_code::show(&self.session, &[loaded], manner.view().is_json);
        self.session.unload();
        shown
    }
}
