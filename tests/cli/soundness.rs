//! The example analyses cover all that our interpreters do, on generated programs.

use std::collections::HashMap;
use std::io;
use std::time::Duration;

use plkit_base::{Limits, Source, Span};
use plkit_eval::{Goal, Observer, Premise, Value};
use plkit_harness::{Trial, test};
use plkit_nml::Host;
use plkit_proc::Proc;
use plkit_rabbit::{Analyser, Inputs};
use plkit_rabbit_program::{Flow, Labelled, Scalar, Side, of_chapter};
use plkit_subject::{Exam, GroupPlan, Plan};
use plkit_syntax::Language;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::shipped;

pub(crate) fn tests() -> Vec<Trial> {
    vec![
        test("intervals_hold_every_value_of_a_run", intervals_hold_every_value),
        test("control_flow_finds_every_function_of_a_run", control_flow_finds_every_function),
    ]
}

/// The programs that the grader would test an interpreter with.
fn homework(subject: &str, language: &str, constructs: &str, uses: &str) -> Vec<String> {
    let words = |text: &str| text.split(' ').map(str::to_owned).collect();
    let group =
        GroupPlan { constructs: words(constructs), uses: words(uses), ..GroupPlan::default() };
    let plan = Plan {
        subject: subject.to_owned(),
        language: language.to_owned(),
        options: Default::default(),
        exception: None,
        groups: vec![group],
        seed: 1,
        tests: 80,
        time: Duration::from_secs(1),
    };
    Exam::new(&plan).unwrap().questions().into_iter().map(|question| question.input).collect()
}

/// An example, which is loaded at its first program.
struct Example(&'static str, Option<Analyser>);

impl Example {
    /// The printed value of each `pre` and `post` of an equation, by label.
    fn results(&mut self, equation: &str, program: &Labelled) -> HashMap<(String, usize), String> {
        let limits = Limits::default();
        let analyser = self.1.get_or_insert_with(|| {
            let inputs = Inputs { program: Some(program.structure.clone()), ..Inputs::default() };
            let source = Source::new(self.0, shipped(&format!("examples/rabbit/{}", self.0)));
            Analyser::new(source, inputs, limits).unwrap_or_else(|it| panic!("{:?}", it.diagnostic))
        });
        let (input, output, errors) = (&mut io::empty(), &mut io::sink(), &mut io::sink());
        let mut host = Host { input, output, errors, room: None };
        let run = analyser.run_on(program.structure.clone(), limits, &mut host);
        assert_eq!(run.stopped, None, "{}", program.structure.text());
        let own = run.results.into_iter().filter(|finding| finding.name == equation);
        own.map(|it| ((it.kind, it.points[0].parse().unwrap()), it.value)).collect()
    }
}

/// K-- that seldom gets stuck, and is rich in overflow, recursion and shared cells.
fn tangled(random: &mut ChaCha8Rng, depth: u32) -> String {
    const LEAVES: [&str; 11] =
        ["x", "y", "x", "y", "0", "1", "(-1)", "7", "4611686018427387903", "f<x>", "g<y>"];
    const FORMS: [&str; 17] = [
        "# + #",
        "# - #",
        "# * #",
        "# / 3 / (# - 9)",
        "-#",
        "x := #",
        "y := #",
        "#; #",
        "if x < # then # else #",
        "if not (# = y) then # else read y",
        "(while y < 7 do (#; y := y + 3)); #",
        "(for x := # to 2 do #); #",
        "let x := # in #",
        "f(#) + #",
        "g(#)",
        "let proc f(x) = (if x < 1 then # else (x := x / 9; #; f<x>; #)) in f(7) + #",
        "let proc g(y) = (if 6 < y then # else (y := y + 4; g(y) + #)) in g<x> + #",
    ];
    let choice = random.next_u32() as usize;
    if depth == 0 {
        return LEAVES[choice % LEAVES.len()].to_owned();
    }
    let mut text = format!("({})", FORMS[choice % FORMS.len()]);
    while text.contains('#') {
        let depth = (depth - 1).min(random.next_u32() % 4);
        text = text.replacen('#', &tangled(random, depth), 1);
    }
    text
}

fn intervals_hold_every_value() {
    let uses = "NUM TRUE FALSE UNIT VAR ADD SUB MUL DIV EQUAL LESS NOT SEQ IF LETV READ WRITE";
    let mut programs = homework("k", "k--", "WHILE ASSIGN", uses);
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let start =
        "let x := 2 in let y := -3 in let proc f(x) = x := x + y in let proc g(z) = f<z> in";
    programs.extend((0..80).map(|_| format!("{start} {}", tangled(&mut random, 3))));

    let (mut example, mut bounded) = (Example("intervals.rab", None), 0);
    for text in programs {
        let program =
            plkit_k::parse(&Source::new("test", &text), plkit_k::Stage::MinusMinus).unwrap();
        // Some of the grader's tests are about unbound names.
        let Ok(flow) = Flow::new(&program.body) else { continue };
        let results = example.results("State", &flow.labelled());
        for seen in flow.trace("5 -2 0 4611686018427387903 -4611686018427387904 1", 600) {
            let kind = if seen.side == Side::Before { "pre" } else { "post" };
            let memory = results.get(&(kind.to_owned(), seen.label));
            let memory = memory.unwrap_or_else(|| panic!("{text}\nreaches {seen:?}"));
            for (variable, value) in &seen.memory {
                let found = memory.split_once(&format!("\"{variable}\" => ")).map_or("", |it| it.1);
                let range = found
                    .strip_prefix('(')
                    .and_then(|rest| rest.split_once(')')?.0.split_once(", "));
                let is_covered = match (range, *value) {
                    (Some((low, high)), Scalar::Int(n)) => {
                        bounded += 1;
                        (low.parse().unwrap()..=high.parse().unwrap()).contains(&n)
                    }
                    _ => found.starts_with("top"),
                };
                assert!(is_covered, "{text}\n{seen:?}\nis not in {memory}");
            }
        }
    }
    assert!(bounded > 5_000, "only {bounded} values were bounded");
}

/// Each expression that gave a function, with the body of that function.
#[derive(Default)]
struct Functions {
    open: Vec<(Span, Premise)>,
    found: Vec<(Span, Span)>,
}

impl<'p> Observer<'p> for Functions {
    fn enter(&mut self, goal: Goal<'_, 'p>, premise: Premise) {
        self.open.push((goal.expr.span, premise));
    }

    fn leave(&mut self, value: &Value<'p>) {
        while let Some((span, premise)) = self.open.pop() {
            if let Value::Closure(closure) = value {
                self.found.push((span, closure.function.body.span));
            }
            if premise == Premise::Inner {
                return;
            }
        }
    }
}

fn control_flow_finds_every_function() {
    let (mut example, mut checked) = (Example("cfa.rab", None), 0);
    for (language, uses) in [
        (Language::Fun, "CONST VAR ADD LET IF EQUAL LETREC LETMREC NIL CONS APPEND HEAD TAIL SEQ"),
        (Language::Mut, "CONST VAR ADD LET IF ISZERO LETREC ASSIGN CALLREF SEQ"),
    ] {
        for text in homework("eval", language.name(), "PROC CALL", uses) {
            let program = plkit_syntax::parse(&Source::new("test", &text), language).unwrap();
            let Ok(labelled) = of_chapter(&program) else { continue };
            let (mut seen, limits, output) =
                (Functions::default(), Limits::default(), &mut io::sink());
            // What a run meets before it is stuck counts too.
            drop(match language {
                Language::Fun => plkit_eval::run(
                    plkit_fun::Fun(Proc::default()),
                    &program,
                    limits,
                    output,
                    &mut seen,
                ),
                _ => plkit_eval::run(plkit_state::Mut, &program, limits, output, &mut seen),
            });
            let results = example.results("Value", &labelled);
            // A function of a `letrec` has the span of its body, and the label before it.
            let label =
                |span| labelled.points.iter().rposition(|point| point.span == span).unwrap() + 1;
            for (expr, body) in seen.found {
                let functions = &results[&("post".to_owned(), label(expr))];
                let function = (label(body) - 1).to_string();
                let is_found = functions.split(['{', ',', ' ', '}']).any(|one| one == function);
                assert!(
                    is_found,
                    "{text}\nlabel {} gives {function}, not {functions}",
                    label(expr)
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 300, "only {checked} functions were met");
}
