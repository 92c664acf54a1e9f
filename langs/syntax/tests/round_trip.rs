//! Printing and parsing agree, and the grammar reads as documented.

use plkit_base::{Category, Name, Source};
use plkit_syntax::{Annotation, Definition, Expr, Form, Function, Kind, Language, parse, to_ocaml};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

fn read(text: &str, language: Language) -> Result<Expr, Category> {
    parse(&Source::new("test", text), language).map_err(|error| error.category)
}

fn annotation(language: Language) -> BoxedStrategy<Option<Annotation>> {
    if language != Language::Typed {
        return Just(None).boxed();
    }
    let arrows = select(vec![Annotation::Int, Annotation::Bool]).prop_recursive(3, 6, 2, |t| {
        (t.clone(), t).prop_map(|(from, to)| Annotation::Arrow(from.into(), to.into()))
    });
    proptest::option::of(arrows).boxed()
}

fn build(form: Form, [a, b, c]: [Expr; 3], [x, y]: [Name; 2], t: [Option<Annotation>; 2]) -> Kind {
    let function = |body| Function { parameter: x, annotation: t[0].clone(), body };
    let define = |name, body| Definition { name, result: t[1].clone(), function: function(body) };
    match form {
        Form::Num => Kind::Num((-3).into()),
        Form::Var => Kind::Var(x),
        Form::Let => Kind::Let(x, a.into(), b.into()),
        Form::Fun => Kind::Fun(function(a).into()),
        Form::Letrec => Kind::Letrec([define(y, a)].into(), b.into()),
        Form::Mutual => Kind::Letrec([define(x, a), define(y, b)].into(), c.into()),
        Form::Assign => Kind::Assign(x, a.into()),
        Form::CallRef => Kind::CallRef(a.into(), x),
        Form::EmptyRecord => Kind::Record([].into()),
        Form::Record => Kind::Record([("first".into(), a), (y, b)].into()),
        Form::Field => Kind::Field(a.into(), x),
        Form::SetField => Kind::SetField(a.into(), x, b.into()),
        Form::Address => Kind::Address(x),
        Form::FieldAddress => Kind::FieldAddress(a.into(), x),
        operator => operator.build([a, b, c]).unwrap(),
    }
}

fn program(language: Language) -> impl Strategy<Value = Expr> {
    let forms: Vec<Form> = Form::ALL.iter().copied().filter(|&form| language.has(form)).collect();
    let name = select(["x", "f'", "합", "int", "_1"].map(Name::from).to_vec());
    let number = (-2..3_i64).prop_map(|n| Expr::from(Kind::Num(n.into())));
    number.prop_recursive(5, 60, 3, move |e| {
        let (names, types) =
            ([name.clone(), name.clone()], [annotation(language), annotation(language)]);
        (select(forms.clone()), [e.clone(), e.clone(), e], names, types)
            .prop_map(|(form, parts, names, types)| build(form, parts, names, types).into())
    })
}

proptest! {
    #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn printing_then_parsing_gives_the_same_tree(
        (language, tree) in select(Language::ALL).prop_flat_map(|language| (Just(language), program(language)))
    ) {
        prop_assert_eq!(read(&tree.to_string(), language), Ok(tree.clone()), "{}", tree);
    }

    #[test]
    fn any_text_gives_a_tree_or_a_located_syntax_error(
        language in select(Language::ALL),
        text in r"(let |letrec |in |fun |if |then |else |and |x |합|1|[-+*(){}<>=:;.,&!\[λ ]){0,14}",
    ) {
        let source = Source::new("test", text);
        if let Err(error) = parse(&source, language) {
            prop_assert_eq!(error.category, Category::Syntax);
            prop_assert!(error.render(&[source], false).contains("--> test:1:"));
        }
    }
}

#[test]
fn precedence() {
    use Language::*;
    for (language, text, meaning) in [
        (Proc, "f -1", "f - 1"),
        (Proc, "1 - -1", "1 - (-1)"),
        (Proc, "1 − 2", "1 - 2"),
        (Proc, "1 + let x = 2 in x * 3", "1 + (let x = 2 in (x * 3))"),
        (Proc, "iszero f x", "(iszero f) x"),
        (Proc, "f fun x x + 1", "f (fun x (x + 1))"),
        (Proc, "fun f (f 2) fun x x", "(fun f (f 2)) (fun x x)"),
        (Proc, "fun f fun x (f x)", "fun f (fun x (f x))"),
        (Proc, "fun a let b = f fun x x in b", "fun a (let b = (f (fun x x)) in b)"),
        (Fun, "if a then b else c; d", "(if a then b else c); d"),
        (Fun, "fun x a; b", "fun x (a; b)"),
        (Fun, "a :: b @ c = d < e", "((a :: (b @ c)) = d) < e"),
        (Ref, "if a then b else c := !d 1", "if a then b else (c := ((!d) 1))"),
        (Mut, "f <a> <b> c", "((f <a>) <b>) c"),
        (Ptr, "f *p", "f * p"),
        (Ptr, "*r.a.b := &r.a", "(*((r.a).b)) := (&(r.a))"),
        (Typed, "letrec int -> int f x = 1 in 2", "letrec (int -> int) f(x) = 1 in 2"),
    ] {
        assert_eq!(read(text, language).unwrap(), read(meaning, language).unwrap(), "{text}");
    }
}

#[test]
fn long_programs_work_and_endless_nesting_meets_a_limit() {
    let text = vec!["1"; 100_000].join(" + ");
    let sum = read(&text, Language::Int).unwrap();
    assert!(sum.clone() == sum && sum.to_string() == text);
    assert_eq!(to_ocaml(&sum, Language::Int).unwrap().matches("Plus").count(), 99_999);
    assert_eq!(read(&"(".repeat(1_000_000), Language::Int).err(), Some(Category::Limit));
}
