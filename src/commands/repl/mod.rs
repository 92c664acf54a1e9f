//! `plkit repl`: the loop, and what it asks of a language.

mod assistant;
mod console;
mod lambda;
mod lines;
mod nml;
mod phrase;
mod plain;
mod rabbit;
mod request;

use std::process::ExitCode;

use clap::builder::PossibleValuesParser;
use plkit_base::{Category, Diagnostic, Source};

use super::Finish;
use super::explain::Manner;
use crate::failure::Failure;
use crate::languages::rabbit::Surroundings;
use crate::languages::{Language, Method, Settings, Typing};
use crate::program::{RunOptions, names, read_file};
use crate::{interrupt, terminal};
use lines::{Line, Lines};
use phrase::Reading;
use request::{Action, HELP, Request};

#[derive(clap::Args)]
#[command(after_help = "\
A phrase ends at the first line end where it is complete. :help lists the commands. Ctrl-C ends an \
evaluation, and Ctrl-D leaves.

Examples:
  plkit repl nml
  plkit repl proc --scope dynamic
  plkit repl rabbit --program count.k--
  echo 'List.rev [1, 2, 3]' | plkit repl nml")]
pub(crate) struct Arguments {
    /// The language
    #[arg(ignore_case = true, value_parser = PossibleValuesParser::new(names()))]
    language: String,
    #[command(flatten)]
    options: RunOptions,
    #[command(flatten)]
    typing: Typing,
    #[command(flatten)]
    surroundings: Surroundings,
}

type Done = Result<(), Failure>;

/// A language at the prompt, with the definitions made so far. A phrase that fails makes none.
trait Session {
    fn read(&self, source: &Source) -> Reading;
    /// Prints the value of a phrase, or keeps what it defines.
    fn evaluate(&mut self, source: &Source) -> Done;
    fn load(&mut self, file: &Source) -> Done {
        self.evaluate(file)
    }
    fn type_of(&mut self, source: &Source) -> Done;
    fn explain(&mut self, source: &Source, manner: &Manner) -> Finish;
}

fn open(arguments: Arguments, language: &'static Language) -> Result<Box<dyn Session>, Failure> {
    let (method, typing) = (language.tools.method(), arguments.typing.for_types(language)?);
    if method != Method::Iteration {
        arguments.surroundings.asking(None, None).refuse_for(language)?;
    }
    let mut settings = Settings { typing, ..arguments.options.settings() };
    settings.limits = console::interruptible(settings.limits, method);
    Ok(match method {
        Method::Rules | Method::Machine => Box::new(plain::Plain::new(language, settings)?),
        Method::Reduction => Box::new(lambda::Lambda::new(language, settings)?),
        Method::Compilation => Box::new(nml::Nml::new(language, settings)),
        Method::Iteration => Box::new(rabbit::Rabbit::new(arguments.surroundings, settings)?),
    })
}

pub(super) fn run(arguments: Arguments) -> Finish {
    let language = Language::named(&arguments.language)?;
    let (mut session, mut lines) = (open(arguments, language)?, Lines::open(language));
    interrupt::catch()?;
    if lines.is_terminal() {
        terminal::print(&format!(
            "This is {}. :help lists the commands, and Ctrl-D leaves.\n",
            language.name
        ))?;
    }
    let mut typed = String::new();
    loop {
        let line = lines.next(!typed.is_empty())?;
        match &line {
            Line::Text(text) => typed.extend([text, "\n"]),
            Line::Cancelled => {
                typed.clear();
                continue;
            }
            Line::End => {}
        }
        let is_last = matches!(line, Line::End);
        let request = match Request::of(&typed) {
            Ok(Request::Phrase(action, text)) => {
                let Some(text) = phrase::ended(&text, &*session, is_last) else { continue };
                Ok(Request::Phrase(action, text.to_owned()))
            }
            other => other,
        };
        lines.remember(&std::mem::take(&mut typed));
        if matches!(request, Ok(Request::Quit)) {
            return Ok(ExitCode::SUCCESS);
        }
        console::start_measuring();
        let outcome = request.and_then(|request| answer(&mut *session, request));
        if interrupt::is_pending() {
            lines.drop_pasted();
        }
        report(outcome, lines.is_terminal())?;
        if is_last {
            return Ok(ExitCode::SUCCESS);
        }
    }
}

fn answer(session: &mut dyn Session, request: Request) -> Done {
    match request {
        Request::Quit => Ok(()),
        Request::Help => Ok(terminal::print(HELP)?),
        Request::Load(path) => session.load(&read_file(&path)?),
        Request::Phrase(Action::Evaluate, text) if phrase::is_blank(&text) => Ok(()),
        Request::Phrase(_, text) if phrase::is_blank(&text) => {
            Err(Failure::usage("this command needs a phrase", "write it after the command's name"))
        }
        Request::Phrase(action, text) => {
            let source = phrase::source(&text);
            match action {
                Action::Evaluate => session.evaluate(&source),
                Action::Type => session.type_of(&source),
                Action::Explain(manner) => session.explain(&source, &manner).map(drop),
            }
        }
    }
}

/// Says why a phrase has failed. Only `exit` and a closed pipe are passed on, to end the loop.
fn report(outcome: Done, is_terminal: bool) -> Done {
    match (interrupt::take(), outcome) {
        // To the evaluator, it was a limit or an error of input or output.
        (true, Err(Failure::Diagnosed { .. })) => {
            // The terminal has echoed `^C`.
            terminal::print(if is_terminal { "\n" } else { "" })?;
            terminal::diagnose(&Diagnostic::new(Category::Runtime, "interrupted"), &[]);
        }
        (_, Err(Failure::Diagnosed { diagnostic, sources, .. })) => {
            terminal::diagnose(&diagnostic, &sources)
        }
        (_, other) => other?,
    }
    Ok(())
}
