//! What must hold of every program: soundness, and agreement between the ways to find a type.

use plkit_base::{Category, Limits, Source};
use plkit_fun::Fun;
use plkit_proc::Proc;
use plkit_syntax::{Expr, Form, Language, parse};
use plkit_typed::{Options, Worksheet, check, infer};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Three names, so that most are bound and many shadowed; `#` is a subexpression.
const FUN: &[&str] = &[
    "# + #",
    "# / #",
    "# < #",
    "# = #",
    "not #",
    "iszero #",
    "# :: #",
    "# :: nil",
    "# @ #",
    "head #",
    "tail #",
    "isnil #",
    "print #",
    "#; #",
    "if # then # else #",
    "# #",
    "f #",
    "f #",
    "fun x #",
    "fun y #",
    "fun f #",
    "let x = # in #",
    "let f = # in #",
    "let f = fun x # in #",
    "letrec f(x) = # in #",
    "letrec f(f) = # in #",
    "letrec f(x) = # and y(x) = # in #",
    "letrec f(x) = # and f(y) = # in #",
];
const ANNOTATED: &[&str] = &[
    "# - #",
    "iszero #",
    "if # then # else #",
    "# #",
    "f #",
    "let x = # in #",
    "let f = # in #",
    "fun (x : int) #",
    "fun (y : bool) #",
    "fun (f : int -> int) #",
    "letrec int f(x : int) = # in #",
    "letrec bool f(y : bool) = # in #",
];

/// Runs a property on random programs, and returns for how many it had something to say.
fn count(language: Language, property: impl Fn(&Expr) -> bool) -> usize {
    let (shapes, leaves, prelude) = match language {
        Language::Fun => (FUN, &["x", "y", "f", "x", "1", "true", "()", "nil"][..], "fun z z"),
        _ => (ANNOTATED, &["x", "y", "f", "x", "1", "true"][..], "fun (z : int) z"),
    };
    let text = select(leaves).prop_map(str::to_owned).prop_recursive(4, 10, 2, move |part| {
        (select(shapes), [part.clone(), part.clone(), part]).prop_map(|(shape, parts)| {
            parts
                .iter()
                .fold(shape.to_owned(), |text, part| text.replacen('#', &format!("({part})"), 1))
        })
    });
    let config = Config {
        cases: 6000,
        rng_seed: RngSeed::Fixed(8),
        failure_persistence: None,
        ..Config::default()
    };
    let telling = std::cell::Cell::new(0);
    let run = TestRunner::new(config).run(&text, |text| {
        let text = format!("let x = 2 in let y = true in let f = {prelude} in {text}");
        let program = parse(&Source::new("test", text), language).unwrap();
        telling.set(telling.get() + usize::from(property(&program)));
        Ok(())
    });
    run.unwrap();
    telling.get()
}

fn system(polymorphic: bool) -> Options {
    Options { polymorphic, ..Options::default() }
}

#[test]
fn a_well_typed_program_never_gets_stuck_on_the_kind_of_a_value() {
    let typed = count(Language::Fun, |program| {
        let is_typed = infer(program, system(true)).is_ok();
        assert!(is_typed || infer(program, system(false)).is_err());
        let limits = Limits { steps: Some(500), ..Limits::default() };
        let run = || {
            plkit_eval::run(Fun(Proc::default()), program, limits, &mut std::io::sink(), &mut ())
        };
        if is_typed && let Err(stop) = run() {
            let error = stop.diagnostic(program);
            let is_partial =
                ["division by zero", "not empty"].iter().any(|it| error.message.contains(it));
            assert!(error.category == Category::Limit || is_partial, "{}", error.message);
        }
        is_typed && program.descendants().filter(|expr| expr.form() != Form::Let).count() > 8
    });
    assert!(typed > 500, "{typed}");
}

/// The names of the variables, replaced by their order of appearance.
fn canonical(ty: &str) -> Vec<String> {
    let mut seen = Vec::new();
    let spaced = ty.replace('(', " ( ").replace(')', " ) ");
    let words = spaced.split_whitespace().map(|word| {
        if !word.starts_with(['t', '\'']) {
            return word.to_owned();
        }
        seen.push(word);
        format!("{:?}", seen.iter().position(|earlier| *earlier == word))
    });
    words.collect()
}

#[test]
fn both_solvers_agree() {
    for options in [system(false), system(true)] {
        let typed = count(Language::Fun, |program| {
            let sheet =
                serde_json::to_value(Worksheet::new(&Source::new("unshown", ""), program, options))
                    .unwrap();
            let any = |list: &str, key: &str, value: serde_json::Value| {
                sheet[list].as_array().unwrap().iter().find(|item| item[key] == value)
            };
            let fails = any("steps", "action", "clash".into()).is_some()
                || any("steps", "action", "occurs".into()).is_some()
                || any("comparisons", "holds", false.into()).is_some();
            let inferred = infer(program, options).ok().map(|mut typed| typed.show().unwrap());
            assert_eq!(fails, inferred.is_none());
            if let Some(inferred) = &inferred {
                let on_paper = any("solution", "variable", "t0".into()).map(|entry| &entry["type"]);
                assert_eq!(
                    canonical(on_paper.map_or("t0", |ty| ty.as_str().unwrap())),
                    canonical(inferred)
                );
            }
            inferred.is_some()
        });
        assert!((1000..5000).contains(&typed), "{typed}");
    }
}

#[test]
fn the_annotated_checker_agrees_with_inference() {
    let typed = count(Language::Typed, |program| {
        let [checked, inferred] = [check(program), infer(program, system(false))]
            .map(|result| result.ok().map(|mut typed| typed.show().unwrap()));
        assert_eq!(checked, inferred);
        checked.is_some()
    });
    assert!((1000..5000).contains(&typed), "{typed}");
}

#[test]
fn deep_programs_and_types_take_no_native_stack() {
    let text = format!("{}1", "fun (x : int) ".repeat(50_000));
    let source = Source::new("test", text);
    let program = parse(&source, Language::Typed).unwrap();
    for result in [check(&program), infer(&program, system(true))] {
        assert_eq!(result.unwrap().show().unwrap(), format!("{}int", "int -> ".repeat(50_000)));
    }
    assert_eq!(plkit_typed::derive(&source, &program, None).judgements, 50_001);
    assert!(
        Worksheet::new(&source, &program, system(false))
            .tables(false)
            .iter()
            .all(|table| table.rows.len() < 40)
    );
}
