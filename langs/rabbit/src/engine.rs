//! Running a translation, and turning what stops it into a message about the user's own files.

use std::io;

use plkit_base::{Category, Diagnostic, Limits, Source, Span};
use plkit_nml::{Data, Host, Session, Stopped};
use plkit_rabbit_library::{BODY, INTERFACE};

use crate::translate::{Origin, Translation};

/// The steps that a run may take unless a limit is given.
pub const STEPS: u64 = 400_000_000;

/// The library as a structure of this name.
pub(crate) fn library_text(name: &str) -> String {
    format!("{INTERFACE}\nstructure {name} : RABBIT = struct\n{BODY}\nend\n")
}

pub(crate) fn quietly<T>(work: impl FnOnce(&mut Host) -> T) -> T {
    let (input, output, errors) = (&mut io::empty(), &mut io::sink(), &mut io::sink());
    work(&mut Host { input, output, errors, room: None })
}

/// A machine with the library in it.
pub(crate) struct Engine {
    pub(crate) session: Session,
    library: String,
    /// For each of the user's files that is loaded: where it is here, and where in their sources.
    files: Vec<(Span, Span)>,
}

fn whole(source: &Source) -> Span {
    source.span(0..source.text().len())
}

fn shifted(span: Span, from: u32, to: u32) -> Span {
    Span { start: span.start - from + to, end: span.end - from + to }
}

impl Engine {
    pub(crate) fn new(mut session: Session, library: &str) -> Engine {
        let loaded = session.load(Source::new("<rabbit>", library_text(library))).map(drop);
        let ran =
            quietly(|host| session.run(Limits::default(), host)).map_err(|it| it.diagnostic());
        loaded.and(ran).expect("the library is a correct program, and only declares");
        Engine { session, library: library.to_owned(), files: Vec::new() }
    }

    fn last(&self) -> Span {
        self.session.sources().last().map(whole).unwrap_or_default()
    }

    /// Loads a file of nML, whose `open`s last, and gives its warnings. Without another place in
    /// the user's sources, it has the one that it gets here.
    pub(crate) fn load(
        &mut self,
        source: &Source,
        is_placed: bool,
    ) -> Result<Vec<Diagnostic>, Diagnostic> {
        let loaded = self.session.load_phrase(source.clone());
        self.files.push((self.last(), if is_placed { whole(source) } else { self.last() }));
        loaded.map(|it| it.warnings().to_vec()).map_err(|error| self.relocated(error, None))
    }

    /// Calls a function of the library that takes `()`. Whatever has stopped, it has room to answer.
    pub(crate) fn ask(&mut self, name: &str, argument: Data) -> Option<Data> {
        let limits = Limits { steps: Some(STEPS), memory: usize::MAX / 4, ..Limits::default() };
        let name = format!("{}.{name}", self.library);
        quietly(|host| self.session.call(&name, &[argument], limits, host)).ok()
    }

    /// Runs the files that are loaded.
    pub(crate) fn run(&mut self, limits: Limits, host: &mut Host) -> Result<(), Diagnostic> {
        let limits = Limits { steps: limits.steps.or(Some(STEPS)), ..limits };
        self.session.run(limits, host).map_err(|stopped| self.relocated(stopped.diagnostic(), None))
    }

    pub(crate) fn execute(
        &mut self,
        translation: &Translation,
        limits: Limits,
        host: &mut Host,
    ) -> Result<(), Diagnostic> {
        let limits = Limits { steps: limits.steps.or(Some(STEPS)), ..limits };
        let loaded =
            self.session.load(Source::new("<translation>", translation.code.text.as_str()));
        let generated = Some((self.last(), translation));
        loaded.map_err(|error| self.relocated(error, generated))?;
        let Err(stopped) = self.session.run(limits, host) else { return Ok(()) };
        let place =
            |name: &Data| text(name).and_then(|name| translation.places.get(&name).copied());
        let mut error = match self.reported(&stopped, place) {
            Some(error) => error,
            None => self.relocated(stopped.diagnostic(), generated),
        };
        if let Stopped::Limit(..) = stopped
            && let Some(Data::Constructor(_, Some(found))) = self.ask("Solver.culprit", NOTHING)
            && let Data::Tuple(parts) = *found
            && let (Some(span), Some(sentence)) = (place(&parts[0]), text(&parts[1]))
        {
            error.labels.clear();
            error = error.label(span, "this has not settled").note(sentence).help(
                "if its values grow without end, declare a `widen`; if it only needs longer, raise \
                 `--max-steps`, `--max-depth` or `--max-memory`",
            );
        }
        if error.labels.is_empty()
            && let Some(span) = self.ask("reached", NOTHING).and_then(|name| place(&name))
        {
            error = error.label(span, "while this was evaluated");
        }
        Err(error)
    }

    /// The message that one of the library's exceptions carries.
    fn reported(
        &self,
        stopped: &Stopped,
        place: impl Fn(&Data) -> Option<Span>,
    ) -> Option<Diagnostic> {
        let Stopped::Uncaught(Data::Constructor(name, Some(carried)), _) = stopped else {
            return None;
        };
        let category = match name.strip_prefix(&self.library)? {
            ".Failed" => Category::Runtime,
            ".Rejected" => Category::Type,
            ".Unsettled" => Category::Limit,
            _ => return None,
        };
        let Data::Tuple(parts) = &**carried else { return None };
        let error = Diagnostic::new(category, text(&parts[1])?).help(text(&parts[2])?);
        Some(place(&parts[0]).into_iter().fold(error, |error, span| error.label(span, "")))
    }

    /// Moves the labels of a message into the user's sources, and drops those that have no place.
    fn relocated(
        &self,
        mut error: Diagnostic,
        generated: Option<(Span, &Translation)>,
    ) -> Diagnostic {
        let holds = |file: Span, span: Span| (file.start..=file.end).contains(&span.start);
        let relocate = |span: Span| {
            if let Some((here, own)) = self.files.iter().rfind(|(here, _)| holds(*here, span)) {
                return Some(shifted(span, here.start, own.start));
            }
            let (file, translation) = generated.filter(|(file, _)| holds(*file, span))?;
            let span = shifted(span, file.start, 0);
            let around = translation.code.origins.iter().rev();
            let mut around = around.filter(|(range, _)| {
                range.start <= span.start as usize && span.end as usize <= range.end
            });
            around.find_map(|(range, origin)| match *origin {
                Origin::Verbatim(own) => Some(shifted(span, range.start as u32, own.start)),
                Origin::Construct(own) => Some(own),
                Origin::Fallback => None,
            })
        };
        error
            .labels
            .retain_mut(|label| relocate(label.span).map(|span| label.span = span).is_some());
        error
    }

    /// The text of a translation without the arms for unmatched values that nothing can reach.
    pub(crate) fn tidied(&mut self, translation: &Translation) -> Result<String, Diagnostic> {
        let mut text = translation.code.text.clone();
        let loaded = self.session.load(Source::new("<translation>", text.as_str()));
        let file = self.last();
        let loaded = loaded.map_err(|error| self.relocated(error, Some((file, translation))))?;
        let warned = loaded.warnings().iter().filter_map(|warning| warning.labels.first());
        let warned: Vec<usize> =
            warned.map(|label| (label.span.start - file.start) as usize).collect();
        let mut end = text.len();
        for (range, origin) in translation.code.origins.iter().rev() {
            let pattern = text.get(range.start..end.max(range.start)).and_then(|arm| arm.find('_'));
            if *origin == Origin::Fallback
                && range.end <= end
                && pattern.is_some_and(|at| warned.binary_search(&(range.start + at)).is_ok())
            {
                text.replace_range(range.clone(), "");
                end = range.start;
            }
        }
        Ok(text)
    }
}

pub(crate) const NOTHING: Data = Data::Tuple(Vec::new());

pub(crate) fn text(data: &Data) -> Option<String> {
    if let Data::Str(bytes) = data {
        Some(String::from_utf8_lossy(bytes).into_owned())
    } else {
        None
    }
}
