//! The languages without definitions, in which each phrase is a whole program.

use plkit_base::{Category, Source};

use super::phrase::{self, Reading};
use super::{Done, Session, console};
use crate::commands::explain::{self, Manner};
use crate::commands::{Finish, type_of};
use crate::failure::Failure;
use crate::languages::{Kept, Language, Settings};

pub(super) struct Plain {
    language: &'static Language,
    settings: Settings,
}

impl Plain {
    pub(super) fn new(language: &'static Language, settings: Settings) -> Result<Plain, Failure> {
        // A run refuses an option that its language lacks before it finds that nothing is to run.
        let unseen = &mut Kept::new(usize::MAX);
        let trial = language.tools.evaluate(&phrase::source(""), settings, unseen);
        match trial {
            Err(Failure::Diagnosed { diagnostic, .. })
                if diagnostic.category == Category::Usage =>
            {
                Err((*diagnostic).into())
            }
            _ => Ok(Plain { language, settings }),
        }
    }
}

impl Session for Plain {
    fn read(&self, source: &Source) -> Reading {
        match self.language.tools.check(source) {
            Err(Failure::Diagnosed { diagnostic, .. }) => Reading::of(Some(&diagnostic)),
            _ => Reading::Complete,
        }
    }

    fn evaluate(&mut self, source: &Source) -> Done {
        console::lend(|console| self.language.tools.evaluate(source, self.settings, console))
            .map_err(|failure| failure.within(source))
    }

    fn type_of(&mut self, source: &Source) -> Done {
        let ty = type_of::find(self.language, source, self.settings.typing);
        console::print_lines([ty.map_err(|failure| failure.within(source))?])
    }

    fn explain(&mut self, source: &Source, manner: &Manner) -> Finish {
        explain::of_source(self.language, source, self.settings, manner)
    }
}
