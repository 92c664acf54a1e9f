//! Submissions in a child process of this test program, and what happens when that child fails.

use std::process::ExitCode;
use std::time::Duration;

use plkit_base::Source;
use plkit_harness::{only_if, test, tests};
use plkit_runner::{
    Isolated, Limits, Nml, Prepared, Rabbit, Rejection, Runner, Sandbox, Submission, Toolchains,
    serve_isolated,
};
use plkit_term::{
    Call, Candidate, Conditions, Crash, Function, GraderFault, Interface, Literals, Reply, Term,
    Type,
};

const TIME: Duration = Duration::from_millis(20);

fn main() -> ExitCode {
    serve_isolated(|_| Some(Box::new(Unsound::default())));
    let mut tests = tests![
        a_death_is_the_crash_of_one_call,
        a_panic_is_our_fault,
        memory_of_earlier_calls_does_not_count,
        a_checker_is_held_to_the_limits,
        nml_answers_as_it_does_in_process,
        rabbit_answers_as_it_does_in_process,
    ];
    let is_whole = Sandbox::probe().gaps().is_empty();
    tests.push(only_if(is_whole, test("the_child_is_in_the_sandbox", the_child_is_in_the_sandbox)));
    plkit_harness::run(tests)
}

/// A language without any safety. Its checker obeys the program's text, and a run obeys its input.
#[derive(Default)]
struct Unsound(Vec<Vec<u8>>);

impl Unsound {
    fn obey(&mut self, order: &str) -> String {
        match order.split_once(' ').unwrap_or((order, "")) {
            ("abort", _) => std::process::abort(),
            ("panic", _) => panic!("a bug"),
            ("spin", _) => loop {
                std::hint::spin_loop();
            },
            ("keep", megabytes) => self.0.push(vec![0; megabytes.parse::<usize>().unwrap() << 20]),
            ("read", path) => return std::fs::read(path).is_ok().to_string(),
            _ => {}
        }
        order.to_owned()
    }
}

impl Runner for Unsound {
    fn language(&self) -> &'static str {
        "unsound"
    }

    fn prepare(
        &self,
        _: &str,
        text: &[u8],
        _: &Interface,
        _: &Limits,
    ) -> Result<Prepared, Rejection> {
        let mut submission = Box::new(Unsound::default());
        submission.obey(str::from_utf8(text).unwrap());
        Ok(Prepared { submission, literals: Literals::default(), warnings: Vec::new() })
    }
}

impl Candidate for Unsound {
    fn ask(&mut self, calls: &[&Call], _: Duration) -> Result<Vec<Reply>, GraderFault> {
        Ok(calls.iter().map(|call| text(&self.obey(&self.literal(call)))).collect())
    }
}

impl Submission for Unsound {
    fn invocation(&self, call: &Call) -> String {
        self.literal(call)
    }

    fn literal(&self, call: &Call) -> String {
        let [Term::Str(order)] = &call.arguments[..] else { panic!("{call:?}") };
        order.clone()
    }
}

fn text(text: &str) -> Reply {
    Reply::Value { value: Term::Str(text.into()), output: String::new() }
}

fn start(program: &str) -> Result<Isolated, Rejection> {
    let limits =
        Limits { memory: 128 << 20, compile_time: Duration::from_secs(1), ..Limits::default() };
    Isolated::program("unsound", false, &Source::new("mine", program), &limits)
}

fn ask(program: &mut Isolated, orders: &[&str]) -> Result<Vec<Reply>, GraderFault> {
    let call =
        |&order: &&str| Call { function: "f".into(), arguments: vec![Term::Str(order.into())] };
    let calls: Vec<Call> = orders.iter().map(call).collect();
    program.ask(&Vec::from_iter(&calls), TIME)
}

fn a_death_is_the_crash_of_one_call() {
    let program = &mut start("").unwrap();
    for (order, crash) in [
        ("abort", Crash::Ended("is killed by signal 6".into())),
        ("spin", Crash::Timeout),
        ("keep 200", Crash::OutOfMemory),
    ] {
        let replies = ask(program, &["a", "b", order, "c"]);
        assert_eq!(replies, Ok(vec![text("a"), text("b"), Reply::Crashed(crash)]));
    }
}

fn a_panic_is_our_fault() {
    let GraderFault(message) = ask(&mut start("").unwrap(), &["panic"]).unwrap_err();
    assert!(message.contains("a bug"), "{message}");
    assert!(matches!(start("panic"), Err(Rejection::Fault(_))));
    assert!(matches!(start("abort"), Err(Rejection::Fault(_))));
}

fn memory_of_earlier_calls_does_not_count() {
    assert_eq!(ask(&mut start("").unwrap(), &["keep 120"; 3]), Ok(vec![text("keep 120"); 3]));
}

fn a_checker_is_held_to_the_limits() {
    for (order, what) in [("spin", "time"), ("keep 200", "memory")] {
        let message = format!("The compiler runs out of {what} on mine.");
        assert_eq!(start(order).err(), Some(Rejection::DoesNotCompile(message)));
    }
}

fn the_child_is_in_the_sandbox() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let order = format!("read {}", file.path().display());
    assert_eq!(Unsound::default().obey(&order), "true");
    assert_eq!(ask(&mut start("").unwrap(), &[&order]), Ok(vec![text("false")]));
}

fn nml_answers_as_it_does_in_process() {
    let mut interface = Interface::parse("type t = Sum of int").unwrap();
    let mut function = Function::new("f", vec![("n".into(), Type::Int)], Type::Named("t".into()));
    ["g n", "f n"].iter().for_each(|way| function.add_way(way).unwrap());
    interface.add_function(function);
    let file = "type t = Sum of int | Other val sum = ref 100 val _ = 1 / 0
        fun deep 0 = 0 | deep n = 1 + deep (n - 1)
        fun f 0 = Other | f 1 = failwith \"one\" | f 2 = exit 3
          | f n = (print_int n; sum := !sum + deep n; Sum (!sum))";
    let calls = [5, 0, 1, 20_000, 2, 7]
        .map(|n| Call { function: "f".into(), arguments: vec![Term::Int(n)] });
    let conversation = |runner: &dyn Runner| {
        let Prepared { mut submission, literals, warnings } =
            runner.prepare("a.n", file.as_bytes(), &interface, &Limits::default()).unwrap();
        let mut how = Conditions::new(TIME);
        let answers = [(false, false), (false, true), (true, false)].map(|choice| {
            (how.is_fresh, how.has_short_stack) = choice;
            let answers = submission.ask_under(&calls.each_ref(), how).unwrap();
            (answers.replies, answers.time)
        });
        (answers, literals, warnings, submission.invocation(&calls[0]))
    };
    let isolated = conversation(&Toolchains::isolated());
    assert_eq!(isolated, conversation(&Nml));
    let [first, short, fresh] = isolated.0;
    assert!(first.0 == fresh.0 && first.0[0] != short.0[0] && first.1 > short.1);
    assert_eq!(short.0.last(), Some(&Reply::Crashed(Crash::StackOverflow)));
}

fn rabbit_answers_as_it_does_in_process() {
    let file = "analysis A = ana fun total n = if n = 0 then 0 else n + total (n - 1) end";
    let call = Call { function: "analyse".into(), arguments: vec![Term::Str("1".into())] };
    let conversation = |runner: Rabbit| {
        let prepared =
            runner.prepare("a.rab", file.as_bytes(), &Interface::default(), &Limits::default());
        let (mut analysis, mut how) = (prepared.unwrap().submission, Conditions::new(TIME));
        [false, true].map(|is_fresh| {
            how.is_fresh = is_fresh;
            let answers = analysis.ask_under(&[&call], how).unwrap();
            (answers.replies, answers.time)
        })
    };
    let runner = Rabbit::asking(&[("total", "total 40000")], "define `total`");
    let [first, fresh] = conversation(runner.isolated());
    assert_eq!(first.0, [text("800020000")]);
    assert!(first.1 >= Duration::from_millis(1) && first == fresh, "{first:?} {fresh:?}");
    assert_eq!([first, fresh], conversation(runner));
}
