//! The runner for `kind: program`, whose submissions are programs in one of our own languages.

use std::cell::Cell;
use std::time::Duration;

use plkit_base::{Category, Diagnostic, Limit, Source, count_steps, decode, record_steps};
use plkit_runner::{Isolated, Limits, Prepared, Rejection, Runner, Submission, answer_in_steps};
use plkit_term::{
    Answers, Call, Candidate, Conditions, Crash, GraderFault, Interface, Literals, Reply, Term,
};

use crate::failure::Failure;
use crate::languages::{Kept, Language, Method, Settings};

/// Unfinished evaluations: far more than an exercise needs, and soon reached by endless recursion.
const DEPTH: usize = 1_000_000;
/// How many steps, or as much copying, lie between two looks of a meter at the memory.
const STEPS_PER_LOOK: u64 = 1 << 16;
/// A run may take this many times the looks that its steps alone would.
const LOOKS_ALLOWED: u64 = 4;

thread_local! {
    /// The looks at the memory that the current run has left.
    static LOOKS_LEFT: Cell<u64> = const { Cell::new(0) };
}

/// One step can copy a list of any length, so the looks at the memory are counted, and a run that
/// takes too many is out of time. Memory itself is limited by the kernel, in a submission's process.
fn look_at_memory() -> usize {
    LOOKS_LEFT.set(LOOKS_LEFT.get().saturating_sub(1));
    if LOOKS_LEFT.get() == 0 { usize::MAX } else { 0 }
}

/// Offers a program as the function `run`, from its input to what `plkit run` would print.
pub(crate) struct ProgramRunner {
    language: &'static Language,
    is_isolated: bool,
}

/// A program that has been checked, here or in a child process.
struct Solution {
    language: &'static Language,
    name: String,
    candidate: Box<dyn Candidate + Send>,
}

/// A program that runs inside this process.
struct Program {
    language: &'static Language,
    source: Source,
    limits: Limits,
}

impl ProgramRunner {
    /// The runner, inside this process, for the language that an assignment names.
    pub(crate) fn new(language: &str) -> Result<ProgramRunner, Failure> {
        Ok(ProgramRunner { language: Language::named(language)?, is_isolated: false })
    }

    /// The same runner, but each program is checked and run in a child process.
    pub(crate) fn isolated(self) -> ProgramRunner {
        ProgramRunner { is_isolated: true, ..self }
    }
}

impl Runner for ProgramRunner {
    fn language(&self) -> &'static str {
        self.language.name
    }

    fn prepare(
        &self,
        name: &str,
        bytes: &[u8],
        _: &Interface,
        limits: &Limits,
    ) -> Result<Prepared, Rejection> {
        // What cannot be decoded is nearly always in a comment.
        let source = Source::new(name, decode(bytes).unwrap_or_else(|error| error.lossy));
        let language = self.language;
        let candidate: Box<dyn Candidate + Send> = if self.is_isolated {
            let runs_on_nml =
                matches!(language.tools.method(), Method::Compilation | Method::Iteration);
            Box::new(Isolated::program(language.name, runs_on_nml, &source, limits)?)
        } else {
            Box::new(Program::check(language, source, *limits)?)
        };
        let submission = Box::new(Solution { language, name: name.to_owned(), candidate });
        Ok(Prepared { submission, literals: Literals::default(), warnings: Vec::new() })
    }
}

fn input(call: &Call) -> &str {
    if let [Term::Str(text)] = &call.arguments[..] { text } else { "" }
}

impl Program {
    fn check(
        language: &'static Language,
        source: Source,
        limits: Limits,
    ) -> Result<Program, Rejection> {
        if let Err(Failure::Diagnosed { diagnostic, sources, .. }) =
            language.tools.check(&source).map_err(|failure| failure.within(&source))
        {
            let message = diagnostic.render(&sources, false);
            return Err(Rejection::DoesNotCompile(message.trim_end().to_owned()));
        }
        Ok(Program { language, source, limits })
    }

    fn reply(&self, input: &str, time: Duration) -> Result<Reply, GraderFault> {
        let tools = self.language.tools;
        let steps = (time.as_secs_f64() * tools.steps_per_second()) as u64;
        let memory = self.limits.memory.try_into().unwrap_or(usize::MAX - 1);
        let looks = LOOKS_ALLOWED * (steps.div_ceil(STEPS_PER_LOOK) + 1);
        LOOKS_LEFT.set(looks);
        let limits = plkit_base::Limits {
            steps: Some(steps),
            depth: DEPTH,
            memory,
            memory_in_use: look_at_memory,
        };
        let mut kept = Kept::new(self.limits.output);
        let (result, taken) =
            count_steps(|| tools.run_on(&self.source, input, Settings::plain(limits), &mut kept));
        // A run that copies much costs the steps that its looks stand for, if those are more.
        let copied = (looks - LOOKS_LEFT.get()) * STEPS_PER_LOOK / LOOKS_ALLOWED;
        record_steps(copied.saturating_sub(taken));
        Ok(match result {
            _ if kept.is_full() => Reply::Crashed(Crash::TooMuchOutput),
            Ok(()) | Err(Failure::Exited(0)) => {
                let value = kept.value().map(|result| result + "\n").unwrap_or_default();
                Reply::Value { value: Term::Str(kept.output() + &value), output: String::new() }
            }
            Err(Failure::Exited(status)) => raised(format!("exit {status}")),
            Err(Failure::Diagnosed { diagnostic, .. }) => stopped(&diagnostic, input, memory)?,
            Err(Failure::ClosedPipe) => Reply::Crashed(Crash::TooMuchOutput),
        })
    }
}

fn raised(text: String) -> Reply {
    Reply::Raised { name: "Error".to_owned(), text }
}

fn stopped(why: &Diagnostic, input: &str, memory: usize) -> Result<Reply, GraderFault> {
    let is = |limit: Limit| limit.diagnostic().message == why.message;
    Ok(Reply::Crashed(match why.category {
        // The program itself has parsed, so the assignment is at fault.
        Category::Syntax | Category::Usage => {
            let message = &why.message;
            return Err(GraderFault(format!("`{input}` is no input for a program: {message}")));
        }
        Category::Limit if is(Limit::Depth(DEPTH)) => Crash::StackOverflow,
        Category::Limit if is(Limit::Memory(memory)) && LOOKS_LEFT.get() > 0 => Crash::OutOfMemory,
        Category::Limit => Crash::Timeout,
        _ => return Ok(raised(why.message.clone())),
    }))
}

impl Candidate for Program {
    fn ask(&mut self, calls: &[&Call], time: Duration) -> Result<Vec<Reply>, GraderFault> {
        Ok(self.ask_under(calls, Conditions::new(time))?.replies)
    }

    /// Each run starts from the program's text, so each is fresh.
    fn ask_under(&mut self, calls: &[&Call], how: Conditions) -> Result<Answers, GraderFault> {
        let rate = self.language.tools.steps_per_second();
        answer_in_steps(calls, rate, |call| self.reply(input(call), how.time))
    }
}

impl Candidate for Solution {
    fn ask(&mut self, calls: &[&Call], time: Duration) -> Result<Vec<Reply>, GraderFault> {
        self.candidate.ask(calls, time)
    }

    fn ask_under(&mut self, calls: &[&Call], how: Conditions) -> Result<Answers, GraderFault> {
        self.candidate.ask_under(calls, how)
    }
}

impl Submission for Solution {
    fn invocation(&self, call: &Call) -> String {
        self.language.tools.invocation(&self.name, input(call))
    }

    fn literal(&self, call: &Call) -> String {
        input(call).to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn prepare(language: &str, text: &str) -> Result<Prepared, Rejection> {
        let runner = ProgramRunner::new(language).ok().unwrap();
        let limits = Limits { output: 1000, ..Limits::default() };
        runner.prepare("mine", text.as_bytes(), &Interface::default(), &limits)
    }

    fn reply(language: &str, text: &str, input: &str) -> Result<Reply, GraderFault> {
        let call = Call { function: "run".into(), arguments: vec![Term::Str(input.into())] };
        let mut program = prepare(language, text).unwrap().submission;
        Ok(program.ask(&[&call], Duration::from_millis(50))?.remove(0))
    }

    #[test]
    fn the_answer_is_what_a_run_prints() {
        for (language, text, input, printed) in [
            ("let", "let x = 2 in x + 1", "", "3\n"),
            ("proc", "fun x fun y x - y", "5 (1 + 1)", "3\n"),
            ("fun", "fun x (print x; x + 1)", "1", "1\n2\n"),
            ("lambda", "first = \\x y.x; first (* ; *)", "a b", "a\n"),
            ("nml", "val _ = print_int (2 * read_int ()); exit 0", "21\n", "42"),
        ] {
            let value = Term::Str(printed.into());
            assert_eq!(
                reply(language, text, input),
                Ok(Reply::Value { value, output: String::new() })
            );
        }
    }

    #[test]
    fn time_is_the_steps_of_the_calls_that_end() {
        let text = "letrec f(n) = if iszero n then 0 else f (n - 1) in f";
        let mut program = prepare("proc", text).unwrap().submission;
        let mut time = |inputs: &[&str]| {
            let call = |&input: &&str| Call {
                function: "run".into(),
                arguments: vec![Term::Str(input.into())],
            };
            let calls: Vec<Call> = inputs.iter().map(call).collect();
            let how = Conditions::new(Duration::from_millis(50));
            program.ask_under(&Vec::from_iter(&calls), how).unwrap().time
        };
        let (short, long) = (time(&["1000"]), time(&["10000"]));
        assert!(short >= Duration::from_micros(100) && long > 9 * short && long < 11 * short);
        assert_eq!(time(&["1000", "10000", "(0 - 1)", "1000"]), short + long);
    }

    #[test]
    fn each_way_to_fail_is_told_apart() {
        for (language, text, crash) in [
            ("proc", "letrec f(x) = f x in f", Crash::Timeout),
            ("fun", "letrec f(l) = f (l @ (1 :: nil)) in fun x f nil", Crash::Timeout),
            ("fun", "letrec f(x) = (print x; f x) in f", Crash::TooMuchOutput),
            ("nml", "fun f x = 1 + f x val _ = f 0", Crash::StackOverflow),
        ] {
            assert_eq!(reply(language, text, "0"), Ok(Reply::Crashed(crash)), "{text}");
        }
        assert!(matches!(reply("fun", "fun x head nil", "0"), Ok(Reply::Raised { .. })));
        assert!(reply("proc", "fun x x", "(").is_err());
        for (language, text) in
            [("proc", "fun"), ("typed", "iszero (iszero 0)"), ("nml", "val x = y")]
        {
            let refused = prepare(language, text).err();
            assert!(
                matches!(refused, Some(Rejection::DoesNotCompile(it)) if it.contains("mine:1:"))
            );
        }
    }
}
