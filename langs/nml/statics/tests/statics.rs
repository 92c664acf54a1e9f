//! Small programs, and what the front end says of them.

use plkit_base::{Category, Diagnostic, Source};
use plkit_nml_statics::{Elaborator, Shape};
use plkit_nml_syntax::{parse, parse_phrase};

/// The line of the last item, and then the first label of each warning.
fn say(elaborator: &mut Elaborator, text: &str) -> Result<String, Diagnostic> {
    let program = elaborator.program(&parse(&Source::new("a.n", text))?)?;
    let last = program.items().last().map(|item| elaborator.show_item(item)).transpose()?;
    let warnings = program.warnings().iter().map(|warning| warning.labels[0].text.clone());
    Ok(last.into_iter().chain(warnings).collect::<Vec<_>>().join("; "))
}

fn check(text: &str) -> Result<String, Diagnostic> {
    say(&mut Elaborator::new(), text)
}

#[rustfmt::skip]
#[test]
fn infers_and_warns() {
    for (text, line) in [
        ("val r = ref []", "val r : '_weak1 list ref"),
        ("val r = ref [] and f = fn x => x", "val f : 'a -> 'a"),
        ("val f = let fun d x = x + x in d 1.5 end", "val f : real"),
        ("fun f r = (r.x; case r of {x, y} => y)", "val f : {x: 'a, y: 'b} -> 'b"),
        ("fun f (x : 'a) = let val y : 'a = x in y end", "val f : 'a -> 'a"),
        ("type t = int type t = t list and u = t", "type u = int list"),
        ("type 'a t = A | B of 'a * 'a t", "type 'a t = A | B of 'a * 'a t"),
        ("val f = Printf.sprintf \"%5.2f %s%%\"", "val f : real -> string -> string"),
        ("val x = 1 functor F (A : sig end) = struct val y = x end val x = 'c' \
          structure S = F (struct end) val y = S.y", "val y : int"),
        ("structure S : sig type t val x : t end = struct type t = int val x = 1 end val y = S.x",
         "val y : S.t"),
        ("fun f [] = 0 | f [_] = 1", "val f : 'a list -> int; `_ :: _ :: _` is not matched"),
        ("fun f true 0 = 1 | f false _ = 2", "val f : bool -> int -> int; `true 1` is not matched"),
        ("val _ = fn _ => 1 | 0 => 2", "the rules before it take all that it matches"),
        ("val x = [1; 2]", "val x : int list; this `int` is dropped"),
        ("val x = if true then 1", "val x : unit; this `int` is dropped"),
    ] {
        assert_eq!(check(text).as_deref(), Ok(line), "{text}");
    }
}

#[rustfmt::skip]
#[test]
fn rejects_with_a_reason() {
    use Category::{Syntax, Type};
    for (text, category, words) in [
        ("let rec f x = x", Syntax, "no `let rec`"),
        ("val y = match x with 1 -> 2", Syntax, "case e of"),
        ("val y = 1.0 +. 2.0", Syntax, "no `+.`"),
        ("val f = fun x -> x", Syntax, "fn x => e"),
        ("val y = let x = 1 in x", Syntax, "let val"),
        ("val y = 1 == 2", Type, "written `=`"),
        ("val y = 1 mod 2", Type, "a % b"),
        ("val length = 1 val y = lenght", Type, "did you mean `length`"),
        ("val r = ref [] type t = A val _ = r := [A]", Type, "declare the type first"),
        ("val r : 'a list ref = ref []", Type, "every type"),
        ("fun f (x : 'a) (y : 'b) = [x, y]", Type, "every type"),
        ("type a = b and b = a", Type, "back to itself"),
        ("fun f 0 = 1 | g 1 = 2", Type, "is named `g`"),
        ("structure S : sig val r : 'a list ref end = struct val r = ref [] end", Type, "polymorphic"),
        ("signature S = sig type t type u = t end where type u = int", Type, "not abstract"),
    ] {
        let error = check(text).unwrap_err();
        assert!(error.category == category && format!("{error:?}").contains(words), "{error:?}");
    }
}

#[test]
fn keeps_only_what_should_last() {
    let elaborator = &mut Elaborator::new();
    say(elaborator, "val r = ref [] structure S = struct val r = 1 end open S").unwrap();
    say(elaborator, "val x = 1 val _ = r := [1] val _ = y").unwrap_err();
    assert_eq!(say(elaborator, "val s = 'c' :: !r").unwrap(), "val s : char list");
    elaborator.forget_last();
    assert!(elaborator.value("x").is_none() && elaborator.value("s").is_none());
    let (_, ty) = elaborator.value("S.r").unwrap().value().unwrap();
    assert!(matches!(elaborator.shape(ty), Shape::Int));
}

#[test]
fn a_constructor_is_as_the_structure_declares_it() {
    let elaborator = &mut Elaborator::new();
    let text = "structure S : sig type p type t = A | B of p end = \
                struct type p = int * int type t = B of p | A end val x = S.A";
    say(elaborator, text).unwrap();
    let (_, ty) = elaborator.value("x").unwrap().value().unwrap();
    let Shape::Data(variants) = elaborator.shape(ty) else { panic!("not a data type") };
    assert_eq!((variants[0].name.as_str(), variants[0].constructor.width), ("B", 2));
}

#[test]
fn tells_an_unfinished_phrase_from_a_wrong_one() {
    let outcome = |text| parse_phrase(&Source::new("", text)).err().map(|it| it.is_incomplete);
    let expected = [None, Some(true), Some(true), Some(false)];
    assert_eq!(["1 + 2;", "let val x = 1", "\"a", "1 + )"].map(outcome), expected);
}

#[test]
fn takes_long_and_deep_programs() {
    let many = |piece: &str| piece.repeat(100_000);
    for text in [
        format!("val x = {}1", many("1 + ")),
        format!("val x = {}[{}1]", many("1 :: "), many("1, ")),
        format!("val x = {}{}1{}", many("(); "), many("("), many(")")),
        format!("val x = 1 {}", many("val x = x ")),
    ] {
        assert!(check(&text).unwrap().starts_with("val x : int"));
    }
    let doubling = format!("val x = [] {}", "val x = (x, x) ".repeat(40));
    assert_eq!(check(&doubling).unwrap_err().category, Category::Limit);
}

#[test]
fn cites_every_rule() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src")).unwrap();
    let code: String =
        files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    let missing: Vec<_> =
        (18..=108).filter(|rule| !code.contains(&format!("(4.{rule})"))).collect();
    assert!(missing.is_empty(), "{missing:?}");
}
