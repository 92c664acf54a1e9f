//! How ambiguous text is read, and that nesting costs neither stack nor exponential time.

use plkit_base::{Category, Source};

use crate::{is_incomplete, parse, parse_expression};

/// The tree of an analysis with this body, without its places.
fn shape(body: &str) -> String {
    let source = Source::new("test", format!("analysis A = ana {body} end"));
    let tree = parse(&source).unwrap_or_else(|error| panic!("{}", error.render(&[source], false)));
    format!("{tree:?}")
        .split("span: Span {")
        .map(|part| part.split_once('}').map_or(part, |it| it.1))
        .collect()
}

#[test]
fn text_reads_as_its_bracketed_twin() {
    for (text, twin) in [
        ("val x = a + b * c - d < e", "val x = (((a + (b * c)) - d) < e)"),
        ("val x = not a = b or c in d and e", "val x = (not (a = b)) or ((c in d) and e)"),
        ("val x = + f a.1[k => v] * 2", "val x = (+(f ((a.1)[k => v]))) * 2"),
        ("val x = n-1 - -2", "val x = ((n) - (1)) - (-2)"),
        ("val x = f pre E@i.1", "val x = f ((pre E@(i)).1)"),
        ("val x = E@A.i", "val x = E@(A.i)"),
        ("val x = X@1 <- c a + Y@b", "val x = (X@1) <- ((c a) + (Y@b))"),
        ("val x = (a, b, c)", "val x = (a, (b, c))"),
        ("val x = a : power S:index * T -> U", "val x = a : (((power (S:index)) * T) -> U)"),
        ("val x = {1..3}", "val x = {1 ... 3}"),
        ("val x = let val y = a in b in c end", "val x = let val y = (a) in (b in c) end"),
        ("val x = a and b and y = c", "val x = (a and b) and y = (c)"),
        ("fun f x = a and x = b and g y = c", "fun f x = (a and x = b) and g y = (c)"),
        ("fun f x : S = x = 1", "val rec f = fn (x : S) => (x = 1)"),
        ("fun f x with x = 0 = a = b", "fun f (x with (x = 0)) = (a = b)"),
        ("fun f x with p x = a", "fun f (x with (p x)) = a"),
        ("fun f -1 = 0", "fun f (-1) = 0"),
        ("fun f x = fn a => 1 | b => 2 | f y = 3", "fun f x = (fn a => 1 | b => 2) | f y = 3"),
        ("map m a = 1 | m _ = 2", "val m = mp a => 1 | _ => 2"),
        ("eqn rec E x = 1 and y = 2", "eqn E = (fn x => 1) and y = 2"),
        ("val x = {fn a => a | b from s}", "val x = {(fn a => a) | b from s}"),
        ("val x = {fn a => a | k => v from m}", "val x = {(fn a => a) | k => v from m}"),
        ("val x = ! y from s . a, b", "val x = ! y from s . (a and b)"),
        ("val x = (! y from s . a, b)", "val x = ((! y from s . a), b)"),
        ("val x = not (a, b)", "val x = not (a and b)"),
        ("val x = fn a with b, c => 1", "val x = fn (a with (b and c)) => 1"),
        ("val (a with a > 0, b > 0) = x", "val ((a with a > 0), (b > 0)) = x"),
        ("val (a with a > 0, a < 9) = x", "val (a with (a > 0 and a < 9)) = x"),
        ("val a as b : S or c with d = x", "val (((a as (b : S)) or c) with d) = x"),
        ("set S = power A * B * C + D -> E", "set S = (((power A) * (B * C)) + D) -> E"),
        (
            "query P = x: E. a -> b -> EX y: pre A.E. c or d and Q = x: E. e",
            "query P = (x: E. (a -> b) -> (EX (y: pre (A.E). (c or d)))) and Q = (x: E. e)",
        ),
        ("val x = /\"/\" ^ f (a / b) (* / *)/", "val x = /\"/\" ^ f (a / b)/"),
    ] {
        assert_eq!(shape(text), shape(twin), "{text}");
    }
    assert_ne!(shape("val x = a + b * c"), shape("val x = (a + b) * c"));
}

#[test]
fn only_text_that_ends_too_soon_is_incomplete() {
    let check = |text| is_incomplete(&Source::new("test", text));
    assert_eq!(["{1,", "/f (", "fn x => 1 | y", "(* a", "let val x = 1"].map(check), [true; 5]);
    assert_eq!(["1", "{1,}", "/1 +/", "1 )"].map(check), [false; 4]);
}

#[test]
fn nesting_is_read_or_refused_in_linear_time() {
    let outcome = |before: &str, after: &str, depth| {
        let text = format!("{}1{}", before.repeat(depth), after.repeat(depth));
        parse_expression(&Source::new("test", text)).map(drop).map_err(|error| error.category)
    };
    for (before, after) in [("{", "}"), ("{1 => ", "}"), ("{x | x from ", "}"), ("fn x => ", "")] {
        assert_eq!(outcome(before, after, 20_000), Ok(()), "{before}");
    }
    assert_eq!(outcome("{x < ", " => 1}", 5), Ok(()));
    assert_eq!(outcome("{x < ", " => 1}", 100), Err(Category::Limit));
    assert_eq!(outcome("{", "", 20_000), Err(Category::Syntax));
}
