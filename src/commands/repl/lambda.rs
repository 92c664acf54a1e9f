//! Lambda terms at the prompt. Each is read as the end of a file of all the definitions so far.

use plkit_base::Source;
use plkit_lambda::parse_phrase;

use super::phrase::{self, Reading};
use super::plain::Plain;
use super::{Done, Session};
use crate::commands::Finish;
use crate::commands::explain::Manner;
use crate::failure::Failure;
use crate::languages::{Language, Settings};

pub(super) struct Lambda {
    files: Plain,
    definitions: String,
}

impl Lambda {
    pub(super) fn new(language: &'static Language, settings: Settings) -> Result<Lambda, Failure> {
        settings.reduction()?;
        Ok(Lambda { files: Plain::new(language, settings)?, definitions: String::new() })
    }

    /// The definitions with those of a phrase, and the file that ends with its term if it has one.
    fn extended(&self, source: &Source) -> Result<(String, Option<Source>), Failure> {
        let parts = parse_phrase(source).map_err(|error| Failure::from(*error).within(source))?;
        let mut definitions = self.definitions.clone();
        definitions.extend(parts.definitions.iter().flat_map(|&it| [source.slice(it), ";\n"]));
        let file =
            parts.term.map(|term| phrase::source(&(definitions.clone() + source.slice(term))));
        Ok((definitions, file))
    }
}

impl Session for Lambda {
    fn read(&self, source: &Source) -> Reading {
        Reading::of(parse_phrase(source).err().as_deref())
    }

    /// A definition takes no step, so it cannot be why the term after it fails, and is kept.
    fn evaluate(&mut self, source: &Source) -> Done {
        let file;
        (self.definitions, file) = self.extended(source)?;
        file.map_or(Ok(()), |file| self.files.evaluate(&file))
    }

    fn type_of(&mut self, source: &Source) -> Done {
        self.files.type_of(source)
    }

    fn explain(&mut self, source: &Source, manner: &Manner) -> Finish {
        let no_term = || Failure::usage("a definition takes no step", "give `:explain` a term");
        let file = self.extended(source)?.1.ok_or_else(no_term)?;
        self.files.explain(&file, manner)
    }
}
