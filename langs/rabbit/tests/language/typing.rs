//! Which typing is chosen, and what has none.

use super::ana;

const NUMBERS: &str = "set Ends = {low, high} set Z = /int/ + Ends lattice N = flat /int/\n";

#[test]
fn casts_come_last() {
    ana("lattice N = flat /int/ lattice C = power {r, g} lattice S = N + C fun inc x = x + 1")
        .gives(&[
            ("(1 + 2 : N)", "3"),
            ("(1 : N) + 2", "top"),
            ("(inc 1 : S)", "2"),
            ("(+{1, 2} : N)", "3"),
            ("+({1, 2} : power N)", "top"),
            ("(if true then 1 else {r}) + 2", "top#1"),
            ("((top : N) : S)", "top#1"),
            ("(top : S)", "top"),
            ("({} : S)", "bottom"),
            ("((1, {r}) : S * S)", "(1, {r})"),
            ("(/[2, 1, 2]/ : power int)", "{1, 2}"),
            ("/[2, 1]/", "[2, 1]"),
        ]);
}

#[test]
fn a_variable_is_narrowed_only_if_nothing_else_types() {
    let functions = "fun same x = x  val a = (same low, same 1)
        fun next (e : Ends) = e | next n = n + 1
        fun twice x = x + x  val b = twice (top : N)";
    ana(&format!("{NUMBERS}{functions}")).gives(&[
        ("a", "(low, 1)"),
        ("(next 1, next high)", "(2, high)"),
        ("twice 4", "4"),
        ("{ n + 1 | n from {1, low} }", "{2}"),
    ]);
}

#[test]
fn many_narrowed_variables_are_found_one_by_one() {
    let function =
        |n| format!("fun f{n} (low, y) = low | f{n} (x, high) = high | f{n} (x, y) = x + y\n");
    let functions: String = (0..60).map(function).collect();
    ana(&format!("set Ends = {{low, high}} set Z = /int/ + Ends\n{functions}"))
        .gives(&[("f59 (1, 2)", "3")]);
}

#[test]
fn what_nothing_constrains_is_int() {
    ana("fun id x = x  val e = {}").gives(&[("id 1", "1"), ("e + {1}", "{1}")]);
    let mut case = ana("fun id x = x");
    case.inputs.evals.push("id true".into());
    case.rejects("expected `int`, but found `bool`", "true");
}

#[test]
fn a_constant_takes_the_only_domain_that_fits() {
    ana("lattice N = flat /int/ val t = top").prints(&["t = top"]);
    ana("set A = /int/ -> /bool/ set B = /string/ -> /int/ val m = {1 => true}")
        .prints(&["m = {1 => true}"]);
    ana("lattice N = flat /int/ lattice B = flat /bool/ val t = top")
        .rejects("`N` as well as `B`", "top");
    ana("val t = top").rejects("which lattice", "top");
    ana("val m = {1 => 2}").rejects("no declared domain holds maps", "{1 => 2}");
}

#[test]
fn two_typings_are_rejected() {
    ana("set A = {a} set S = A + A val x = (a : S)").rejects("more than one way", "a");
    ana("set A = {a} set B = {b} set S = A + B set T = B + A val x = {a, b}")
        .rejects("as well as", "a");
}

#[test]
fn a_mistake_is_found_where_it_is() {
    let rejected =
        |body: &str, cause, place| ana(&format!("{NUMBERS}{body}")).rejects(cause, place);
    rejected("fun f (x, y) = x + y val a = f (1, true)", "found `bool`", "true");
    rejected("val a = if 1 then 2 else 3", "expected `bool`", "1");
    rejected("val a = low + high", "not on `Ends`", "low + high");
    rejected("val a = 1 val b = a 2", "neither a function nor a map", "a");
    rejected("fun f x = f", "contain itself", "f");
    rejected("val a = N", "only a set's name", "N");
    rejected("val a = hihg", "did you mean `high`", "hihg");
    rejected("val (a, a) = (1, 2)", "bound twice", "a");
    rejected("fun f (x as (_, y)) = y", "1.5", "_");
    rejected("fun f ((x, 1) or (1, y)) = 1", "only one side", "x");
    rejected("val rec a = 1", "only a function", "1");
    rejected("val a = (1 : flat bool)", "2.112", "flat bool");
    rejected("set S = power N", "a set is wanted", "N");
    rejected("lattice L = Ends", "a lattice is wanted", "Ends");
    rejected("widen Ends with x => x", "only a lattice", "Ends");
}

#[test]
fn only_some_types_are_compared() {
    ana("fun f x = x val a = f = f").rejects("2.104", "f = f");
    ana("val a = {fn x => x}").rejects("element of a set", "{fn x => x}");
    ana("val a = /\"a\"/ = /\"b\"/").rejects("no domain mentions it", "/\"a\"/ = /\"b\"/");
    ana("set S = /string/ val a = /\"a\"/ = /\"b\"/").prints(&["a = false"]);
}

#[test]
fn fragments_see_the_types_that_the_languages_share() {
    let nml = "type point = {x: int, y: real} val origin = {x = 0, y = 0.5} val n = 100";
    ana("set P = /point/  val n = 2  fun height (p : P) = /p.y/  fun plus (a, b) = /a + b/
         val r = plus (/1.5/, height /origin/)  fun column (/{x, ...}/ : P) = x  val open' = 1")
    .with(nml)
    .gives(&[
        ("r", "2."),
        ("/n + 1/", "3"),
        ("/(fn n => n + 1) 7/", "8"),
        ("column /origin/", "0"),
        ("/origin/", "{x = 0, y = 0.5}"),
        ("/(1, \"a\", Some (-1), [|'c'|], ref ())/", "(1, \"a\", Some (-1), [|'c'|], ref ())"),
        ("if true then {1} else /failwith \"no\"/", "{1}"),
    ]);
    ana("val s = {1} val t = /s/").rejects("nML cannot see `s`", "s");
    ana("val K = 1 val t = /K/").rejects("nML cannot see `K`", "K");
    ana("val b = true val t = /b + 1/").rejects("uses it as `int`", "b");
    ana("val t = /1 + true/").rejects("expected `int`", "true");
    ana("fun f r = /r.x/").rejects("what fields", "r");
}

#[test]
fn a_structure_must_be_a_lattice() {
    let nml =
        "structure S = struct type t = int val bottom = 0 val top = 9 fun join (a, b) = max a b";
    ana("lattice L = /S/").with(&format!("{nml} end")).rejects("has no `meet`", "S");
    ana("lattice L = /S/").with(&format!("{nml} val meet = min end")).rejects("`S.meet` is", "S");
    ana("lattice L = /S/ val x = (3 : L) val y = x + 5")
        .with(&format!("{nml} fun meet (a, b) = min a b end"))
        .gives(&[("y", "5"), ("/x + y/", "8"), ("(top : L) * y", "5"), ("x < y", "true")]);
}
