//! Rabbit at the prompt. What is declared there continues the body of the last analysis, and for
//! each phrase the whole text is checked and run afresh.

use plkit_base::{Limits, Source};
use plkit_rabbit_syntax::{AnalysisKind, Phrase, Program, TopDeclaration, parse_phrase};

use super::phrase::Reading;
use super::{Done, Session, console};
use crate::commands::explain::Manner;
use crate::commands::{Finish, explain_analysis};
use crate::failure::Failure;
use crate::languages::Settings;
use crate::languages::rabbit::{Prepared, Surroundings};

/// The name of the text that all the pieces make together.
const JOINED: &str = "<session>";

pub(super) struct Rabbit {
    surroundings: Surroundings,
    limits: Limits,
    text: Text,
    /// The lines of the bindings so far, which are not printed again.
    shown: Vec<String>,
}

#[derive(Clone)]
struct Text {
    parts: Vec<Part>,
    /// The part that was declared or loaded last.
    current: usize,
    /// The last phrase, if that is an expression.
    expression: Option<Source>,
}

/// A file or phrase of whole analyses, and the declarations that have continued it.
#[derive(Clone)]
struct Part {
    source: Source,
    /// Its last analysis without parameters.
    analysis: Option<String>,
    /// The place of its last `end`, if that closes the body of this analysis.
    end: Option<usize>,
    declarations: Vec<Source>,
}

fn glue(text: &str) -> Source {
    Source::new(JOINED, text)
}

impl Part {
    fn new(source: Source, program: &Program) -> Part {
        let mut part = Part { source, analysis: None, end: None, declarations: Vec::new() };
        for declaration in &program.declarations {
            part.end = None;
            if let TopDeclaration::Analysis(name, parameters, analysis) = declaration
                && parameters.is_empty()
            {
                part.analysis = Some(name.name.to_string());
                let has_body = matches!(analysis.kind, AnalysisKind::Body(_));
                part.end = has_body.then(|| analysis.span.end as usize - "end".len());
            }
        }
        part
    }

    /// The analysis for declarations that have no other to continue.
    fn prompt() -> Part {
        let source = glue("analysis Prompt = ana end");
        let (analysis, end) = (Some("Prompt".to_owned()), source.text().rfind("end"));
        Part { source, analysis, end, declarations: Vec::new() }
    }

    fn pieces(&self) -> Vec<Source> {
        let Some(end) = self.end else { return vec![self.source.clone()] };
        let start = Source::new(self.source.name(), &self.source.text()[..end]);
        [start].into_iter().chain(self.declarations.clone()).chain([glue("end")]).collect()
    }
}

impl Text {
    fn new() -> Text {
        Text { parts: vec![Part::prompt()], current: 0, expression: None }
    }

    fn with(&self, source: &Source) -> Result<Text, Failure> {
        let mut text = Text { expression: None, ..self.clone() };
        match parse_phrase(source).map_err(|it| Failure::from(it.diagnostic).within(source))? {
            Phrase::Program(program) => text.add(Part::new(source.clone(), &program)),
            Phrase::Declarations(_) => text.declare([source.clone()]),
            _ => text.expression = Some(source.clone()),
        }
        Ok(text)
    }

    /// A file that is loaded again replaces itself.
    fn add(&mut self, part: Part) {
        let (name, has_analysis) = (part.source.name(), part.analysis.is_some());
        let is_same = |known: &Part| known.source.name() == name && !name.starts_with('<');
        let index = self.parts.iter().position(is_same).unwrap_or(self.parts.len());
        self.parts.splice(index..self.parts.len().min(index + 1), [part]);
        self.current = if has_analysis { index } else { self.current };
    }

    fn declare(&mut self, declarations: impl IntoIterator<Item = Source>) {
        if self.parts[self.current].end.is_none() {
            self.add(Part::prompt());
        }
        self.parts[self.current].declarations.extend(declarations);
    }

    /// What makes a file of Rabbit, with a line end between each two.
    fn pieces(&self) -> Vec<Source> {
        self.parts.iter().flat_map(Part::pieces).collect()
    }

    /// Lets a message point into the phrases and files, rather than into their sum.
    fn located(&self, failure: Failure) -> Failure {
        let failure = split(failure, JOINED, self.pieces());
        split(failure, "<eval>", Vec::from_iter(self.expression.clone()))
    }
}

/// Moves the labels in the source of this name to the pieces that it was joined from.
fn split(mut failure: Failure, name: &str, pieces: Vec<Source>) -> Failure {
    if let Failure::Diagnosed { diagnostic, sources, .. } = &mut failure
        && let Some(whole) = sources.iter().find(|source| source.name() == name).cloned()
    {
        let first = sources.len();
        for piece in pieces {
            sources.push(piece.after(&sources[sources.len() - 1]));
        }
        let shift = sources.get(first).map_or(0, |it| it.span(0..0).start - whole.span(0..0).start);
        for label in diagnostic.labels.iter_mut().filter(|label| whole.contains(label.span)) {
            label.span.start += shift;
            label.span.end += shift;
        }
    }
    failure
}

impl Rabbit {
    pub(super) fn new(surroundings: Surroundings, settings: Settings) -> Result<Rabbit, Failure> {
        settings.refuse_unused("Rabbit", &[])?;
        let (limits, text) = (settings.limits, Text::new());
        let rabbit = Rabbit { surroundings, limits, text, shown: Vec::new() };
        // A mistake in `--with` or `--program` would fail every phrase.
        rabbit.prepare(&rabbit.text)?;
        Ok(rabbit)
    }

    fn prepare(&self, text: &Text) -> Result<Prepared, Failure> {
        let pieces = text.pieces();
        let joined = pieces.iter().map(Source::text).collect::<Vec<_>>().join("\n");
        let expression = text.expression.as_ref().map(|it| it.text().to_owned());
        let analysis = text.parts[text.current].analysis.clone();
        let request = self.surroundings.asking(analysis, expression);
        request.prepare(Source::new(JOINED, joined), self.limits).map_err(|it| text.located(it))
    }
}

impl Session for Rabbit {
    fn read(&self, source: &Source) -> Reading {
        let parsed = parse_phrase(source);
        parsed.map_or_else(|error| Reading::failed(error.is_incomplete), |_| Reading::Complete)
    }

    fn evaluate(&mut self, source: &Source) -> Done {
        let text = self.text.with(source)?;
        let (mut prepared, mut lines) = (self.prepare(&text)?, Vec::new());
        console::lend(|console| {
            let run = prepared.hosting(console, |analyser, host| analyser.run(self.limits, host));
            lines.extend(run.results.into_iter().map(|finding| finding.line));
            prepared.outcome(run.stopped).map_err(|failure| text.located(failure))
        })?;
        if text.expression.is_some() {
            return console::print_lines(lines);
        }
        let is_afresh = text.parts[text.current].declarations.is_empty();
        let is_new = |line: &&String| is_afresh || !self.shown.contains(line);
        console::print_lines(lines.iter().filter(is_new))?;
        (self.text, self.shown) = (text, lines);
        Ok(())
    }

    fn type_of(&mut self, source: &Source) -> Done {
        let mut text = self.text.with(source)?;
        let Some(expression) = text.expression.take() else {
            return console::print_lines(self.prepare(&text)?.analyser.signatures().lines());
        };
        text.declare([glue("val it = ("), expression, glue(")")]);
        // Later parts could hide its line.
        text.parts.truncate(text.current + 1);
        let signatures = self.prepare(&text)?.analyser.signatures();
        console::print_lines(signatures.lines().rev().find_map(|it| it.strip_prefix("  val it : ")))
    }

    fn explain(&mut self, source: &Source, manner: &Manner) -> Finish {
        manner.admit_analysis()?;
        let text = self.text.with(source)?;
        explain_analysis::rounds(self.prepare(&text)?, self.limits, manner.view())
            .map_err(|failure| text.located(failure))
    }
}
