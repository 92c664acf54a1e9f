use plkit_base::word::{Console, Stop};
use plkit_base::{Category, Limits, Trace};
use plkit_m::typing::{Algorithm, Options, type_of};
use plkit_m::{Expr, Strategy};

use super::programs::{construct, forms, template};
use super::{Homework, Task, corpus, generate};
use crate::dice::Dice;
use crate::exam::Suite;
use crate::exam::testing::{examine_mistaken, plan, survivors};
use crate::subject::{Palette, Subject};

fn suite(subject: &str, options: &[(&str, &str)]) -> Suite<Homework> {
    let names: Vec<_> = forms().map(|(name, _)| name).collect();
    let plan = plan(subject, "m", options, &names.join(" "));
    Suite::new(Homework::new(&plan).unwrap(), &plan).unwrap()
}

/// The programs that every seed shares, and random ones, well typed or not.
fn programs() -> impl Iterator<Item = Expr> {
    let all = forms().map(|(_, form)| construct(form)).collect();
    [Task::Interpreter, Task::PolymorphicChecker].into_iter().flat_map(move |task| {
        let (palette, mut dice) =
            (Palette { focus: all, allowed: all }, Dice::new(7, task as usize));
        let random = (0..2500).map(move |_| generate::program(task, palette, &mut dice));
        corpus::basics(task).into_iter().chain(random)
    })
}

/// What a run writes, and how it fails.
fn observe(
    run: impl FnOnce(Limits, &mut Console) -> Result<(), Stop>,
) -> (Vec<u8>, Option<Category>) {
    let (input, mut output) = ("3 -1 2 ".repeat(2000), Vec::new());
    let limits = Limits { steps: Some(3000), ..Limits::default() };
    let failure = run(limits, &mut Console { input: &mut input.as_bytes(), output: &mut output });
    (
        output,
        failure.err().map(|stop| match stop {
            Stop::Diagnosed(error) => error.category,
            Stop::Io(error) => panic!("{error}"),
        }),
    )
}

fn by_big_steps(program: &Expr, strategy: Strategy) -> (Vec<u8>, Option<Category>) {
    observe(|limits, console| plkit_m::eval::run(program, strategy, limits, console).map(drop))
}

#[test]
fn printed_programs_parse_as_themselves() {
    programs().for_each(|program| assert_eq!(template(&program.to_string()), program));
}

#[test]
fn big_and_small_steps_agree() {
    let mut compared = 0;
    for program in programs() {
        for strategy in [Strategy::Eager, Strategy::Lazy] {
            let big = by_big_steps(&program, strategy);
            if big.1 != Some(Category::Limit) {
                let trace = &mut Trace::new(0);
                let small = observe(|limits, console| {
                    plkit_m::reduce(&program, strategy, limits, console, trace).map(drop)
                });
                assert_eq!(big, small, "{strategy:?}: {program}");
                compared += 1;
            }
        }
    }
    assert!(compared > 10_000, "{compared}");
}

#[test]
fn the_algorithms_agree_and_a_well_typed_program_never_gets_stuck() {
    let mut counts = [0, 0];
    for program in programs() {
        for polymorphic in [false, true] {
            let [equations, m, w] = [Algorithm::Equations, Algorithm::M, Algorithm::W]
                .map(|algorithm| type_of(&program, Options { polymorphic, algorithm }).ok());
            assert_eq!([&equations, &m], [&w, &w], "{program}");
            counts[usize::from(w.is_some())] += 1;
            for strategy in [Strategy::Eager, Strategy::Lazy].into_iter().filter(|_| w.is_some()) {
                assert_ne!(
                    by_big_steps(&program, strategy).1,
                    Some(Category::Runtime),
                    "{program}"
                );
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 1500), "{counts:?}");
}

#[test]
fn every_known_mistake_is_killed_whatever_the_seed_and_is_named() {
    let checkers = ["simple", "poly"].map(|system| suite("typecheck", &[("system", system)]));
    for suite in checkers.into_iter().chain([suite("eval", &[])]) {
        assert_eq!(survivors(&suite), [""; 0]);
        for mistake in suite.subject().mistakes().iter().step_by(3) {
            let findings = examine_mistaken(&suite, &[&mistake.id]).findings;
            let names: Vec<_> = findings.iter().map(|it| it.mistake.as_deref()).collect();
            assert_eq!(names, [Some(mistake.id.as_str())], "{findings:?}");
        }
    }
}

#[test]
fn what_correct_solutions_differ_on_is_no_test() {
    let (run, check) = (suite("eval", &[]), suite("typecheck", &[("system", "poly")]));
    for (suite, open) in [
        (&run, "false and 1"),
        (&run, "let rec f = fn f => f in write f 1 end"),
        (&run, "0 ((rec f x => f x) 0)"),
        (&run, "(rec f x => (read; f x)) 0"),
        (&check, "fn x => x + 1"),
        (&check, "let val f = rec g x => if true then x else g x in (f 1, f true) end"),
    ] {
        assert!(suite.subject().solve(&template(open)).is_none(), "{open}");
    }
}
