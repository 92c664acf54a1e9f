//! From a submission's text to a session that has run its top-level code and answers calls.

use std::io;
use std::ops::Range;
use std::time::Duration;

use plkit_base::{Diagnostic, Limit, Source, Span, abbreviate};
use plkit_nml::{Callable, Data, Host, Session, Stopped};
use plkit_term::{
    Answers, Call, Candidate, Conditions, Crash, GraderFault, Interface, Literals, Reply,
};

use super::glue::{Glue, SUPPORT};
use super::survey::Survey;
use super::{Nml, convert, entry, lost};
use crate::isolated::Summary;
use crate::served::deed;
use crate::{Limits, Rejection, answer_in_steps};

/// Unfinished calls: somewhat more than OCaml 4's stack holds.
const DEPTH: usize = 400_000;
/// The same under [`Conditions::has_short_stack`].
const SHORT_DEPTH: usize = DEPTH / 32;
/// How much of one call's output is kept. No right answer comes near it.
const OUTPUT_KEPT: usize = 64 << 10;
/// How many top-level items may fail before we give up.
const ATTEMPTS: usize = 200;
/// Once so many have run out of time, the others get a small share of it.
const TIMEOUTS: usize = 2;

pub(crate) struct Program {
    session: Session,
    interface: Interface,
    limits: Limits,
    /// One for each function of the interface.
    callables: Vec<Callable>,
}

impl Program {
    /// Checks the file in a new strict session, calls `on_checked`, and runs the top-level code.
    pub(crate) fn start(
        session: Session,
        source: &Source,
        interface: Interface,
        limits: Limits,
        on_checked: impl FnOnce(),
    ) -> Result<(Program, Summary), Rejection> {
        let survey = |source: &Source| match plkit_nml_syntax::parse(source) {
            Ok(tree) => Ok(Survey::of(source, &tree)),
            Err(error) => Err(does_not_compile(&error, std::slice::from_ref(source))),
        };
        let plain = survey(source)?;
        let (homes, source) = &super::unwrapped(source, &plain.outline, &interface);
        let Survey { outline, literals, items } =
            if homes.is_empty() { plain } else { survey(source)? };
        let glue = Glue::new(&interface);
        let mut session = supported(session, &glue)?;
        // As a phrase, so that what it opens stays open for our calls.
        if let Err(error) = session.load_phrase(source.clone()) {
            return Err(does_not_compile(&error, session.sources()));
        }
        on_checked();
        let mut linked = None;
        let mut warnings = Vec::new();
        if run(&mut session, limits.start_time, &limits).is_err() {
            let mut whole = supported(Session::strict(), &glue)?;
            whole.load_phrase(source.clone()).map_err(|error| lost(error.message))?;
            // A fault of the interface comes first: it is there with or without the tests.
            entry::link(&mut whole, &glue, &outline)?;
            session = Skipper::new(source, &items).start(&glue, &limits, &mut warnings)?;
            let found = entry::link(&mut session, &glue, &outline);
            linked = Some(found.map_err(|_| cannot_start(&warnings)));
        }
        let linked = linked.unwrap_or_else(|| entry::link(&mut session, &glue, &outline))?;
        let (ways, callables) = linked.into_iter().unzip();
        let program = Program { session, interface, limits, callables };
        let Literals { integers, strings } = literals;
        Ok((program, Summary { ways, integers, strings, warnings }))
    }

    /// Runs the top-level code again on an empty heap.
    fn restart(&mut self) -> Result<(), GraderFault> {
        // The collector may now run at other moments, and that must not make the code too slow.
        let bounds = bounds(self.limits.start_time.saturating_mul(3), &self.limits);
        let (outcome, _) = hosted(&self.limits, |host| self.session.restart(bounds, host));
        outcome.map_err(|stopped| lost(stopped.diagnostic().message))
    }

    fn reply(&mut self, call: &Call, how: Conditions) -> Result<Reply, GraderFault> {
        let unfit = || lost(format!("a call of `{}` does not fit the interface", call.function));
        let (index, function) = self.interface.function(call.function).ok_or_else(unfit)?;
        let mut arguments = convert::arguments(&self.interface, call).ok_or_else(unfit)?;
        arguments.push(Data::Tuple(Vec::new()));
        let callable = &mut self.callables[index];
        let depth = if how.has_short_stack { SHORT_DEPTH } else { DEPTH };
        let bounds = plkit_base::Limits { depth, ..bounds(how.time, &self.limits) };
        let (result, output) =
            hosted(&self.limits, |host| self.session.apply(callable, &arguments, bounds, host));
        match result.map(|data| convert::term(&self.interface, &data, &function.result)) {
            Ok(Some(value)) => Ok(Reply::Value { value, output }),
            Ok(None) => Ok(Reply::Crashed(Crash::TooLarge)),
            Err(stopped) => failure(&stopped),
        }
    }
}

impl Candidate for Program {
    fn ask(&mut self, calls: &[&Call], time: Duration) -> Result<Vec<Reply>, GraderFault> {
        Ok(self.ask_under(calls, Conditions::new(time))?.replies)
    }

    fn ask_under(&mut self, calls: &[&Call], how: Conditions) -> Result<Answers, GraderFault> {
        if how.is_fresh {
            self.restart()?;
        }
        answer_in_steps(calls, Nml::STEPS_PER_SECOND, |call| self.reply(call, how))
    }
}

/// Finds and leaves out the top-level items that do not run to their end.
struct Skipper<'a> {
    source: &'a Source,
    items: &'a [Span],
    skipped: Vec<bool>,
}

impl<'a> Skipper<'a> {
    fn new(source: &'a Source, items: &'a [Span]) -> Skipper<'a> {
        Skipper { source, items, skipped: vec![false; items.len()] }
    }

    fn start(
        mut self,
        glue: &Glue,
        limits: &Limits,
        warnings: &mut Vec<String>,
    ) -> Result<Session, Rejection> {
        let mut timeouts = 0;
        for _ in 0..ATTEMPTS {
            let mut session = supported(Session::strict(), glue)?;
            let Some(()) = self.load(&mut session) else { break };
            let time = limits.start_time / if timeouts < TIMEOUTS { 1 } else { 50 };
            let Err(stopped) = run(&mut session, time, limits) else { return Ok(session) };
            let cause = failure(&stopped)?;
            timeouts +=
                usize::from(matches!(cause, Reply::Crashed(Crash::Timeout | Crash::OutOfMemory)));
            let Some(item) = reached(&mut session, limits) else { break };
            self.skipped[item] = true;
            let (name, line) = (self.source.name(), self.source.position(self.items[item]).line);
            let deed = deed(&cause);
            warnings.push(format!(
                "{name}, line {line}: this top-level code {deed}, so it was skipped."
            ));
        }
        Err(cannot_start(warnings))
    }

    /// Loads the file, without any item that needs a skipped one.
    fn load(&mut self, session: &mut Session) -> Option<()> {
        loop {
            let (text, places) = self.render();
            let Err(error) = session.load_phrase(Source::new(self.source.name(), text)) else {
                return Some(());
            };
            let base = session.sources().last()?.span(0..0).start;
            let offset = error.labels.first()?.span.start.checked_sub(base)? as usize;
            self.skipped[places.iter().position(|place| place.contains(&offset))?] = true;
        }
    }

    /// The text with each item announcing itself or left out, and where each is in that text.
    fn render(&self) -> (String, Vec<Range<usize>>) {
        let (whole, mut text, mut places) = (self.source.text(), String::new(), Vec::new());
        let mut copied = 0;
        for (index, item) in self.items.iter().enumerate() {
            text += &whole[copied..item.start as usize];
            let start = text.len();
            if !self.skipped[index] {
                text += &format!(" val _ = {SUPPORT}.reach {index} {}", self.source.slice(*item));
            }
            places.push(start..text.len());
            copied = item.end as usize;
        }
        (text + &whole[copied..], places)
    }
}

/// The index of the item that was the last to start.
fn reached(session: &mut Session, limits: &Limits) -> Option<usize> {
    let (name, bounds) = (format!("{SUPPORT}.reached"), plkit_base::Limits::default());
    match hosted(limits, |host| session.call(&name, &[Data::Tuple(Vec::new())], bounds, host)).0 {
        Ok(Data::Int(index)) => index.try_into().ok(),
        _ => None,
    }
}

fn cannot_start(warnings: &[String]) -> Rejection {
    let cause = warnings.last().and_then(|last| last.rsplit_once(", so it was skipped"));
    let cause = cause.map_or("The top-level code fails", |(cause, _)| cause);
    Rejection::Mismatch(format!("{cause}, and the functions cannot be tested without it."))
}

/// The session, after our own code has run in it.
fn supported(mut session: Session, glue: &Glue) -> Result<Session, GraderFault> {
    let limits = Limits::default();
    session.load(Source::new("<grader>", glue.support())).map_err(|error| lost(error.message))?;
    run(&mut session, limits.start_time, &limits).map_err(|it| lost(it.diagnostic().message))?;
    Ok(session)
}

fn run(session: &mut Session, time: Duration, limits: &Limits) -> Result<(), Stopped> {
    hosted(limits, |host| session.run(bounds(time, limits), host)).0
}

pub(crate) fn bounds(time: Duration, limits: &Limits) -> plkit_base::Limits {
    plkit_base::Limits {
        steps: Some((time.as_secs_f64() * Nml::STEPS_PER_SECOND) as u64),
        depth: DEPTH,
        memory: limits.memory.try_into().unwrap_or(usize::MAX),
        ..Default::default()
    }
}

/// Does the work with an empty input, and gives the start of what it printed.
pub(crate) fn hosted<T>(limits: &Limits, work: impl FnOnce(&mut Host) -> T) -> (T, String) {
    let mut output = Vec::new();
    let (input, errors, room) = (&mut io::empty(), &mut io::sink(), Some(limits.output));
    let result = work(&mut Host { input, output: &mut output, errors, room });
    output.truncate(OUTPUT_KEPT);
    (result, String::from_utf8_lossy(&output).into_owned())
}

fn failure(stopped: &Stopped) -> Result<Reply, GraderFault> {
    Ok(Reply::Crashed(match stopped {
        Stopped::Uncaught(exception, _) => {
            let path = if let Data::Constructor(path, _) = exception { path.as_str() } else { "" };
            let name = path.rsplit('.').next().unwrap_or(path);
            let text = abbreviate(&exception.to_string()[path.len() - name.len()..], 1000);
            return Ok(Reply::Raised { name: name.to_owned(), text });
        }
        Stopped::Limit(Limit::Depth(_), _) => Crash::StackOverflow,
        Stopped::Limit(Limit::Memory(_), _) => Crash::OutOfMemory,
        Stopped::Limit(Limit::Output, _) => Crash::TooMuchOutput,
        Stopped::Limit(..) => Crash::Timeout,
        Stopped::Exit(status) => Crash::Ended(format!("exits with status {status}")),
        _ => return Err(lost(stopped.diagnostic().message)),
    }))
}

pub(crate) fn does_not_compile(error: &Diagnostic, sources: &[Source]) -> Rejection {
    Rejection::DoesNotCompile(error.render(sources, false).trim_end().to_owned())
}
