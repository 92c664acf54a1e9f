//! Expressions and patterns.

use super::{ana, file};

#[test]
fn names_keep_their_meaning_in_nml() {
    let nml = "val x = 1 type t = Found | Red | Top structure Rabbit = struct val r = 7 end
               structure A = struct val x = 2 end fun max a = 0";
    file(
        "analysis B = ana val x = 10 end
          analysis A = ana
            set C = {red, zero, ++, 빨강, Nil}
            val list = 1  val Type = 2  val <+> = 3  val while = 4  val v = 5
            val (p, q) = (/x/, B.x)
            val p = q and q = p
            val r = (list + Type + <+> + while + v, /A.x/, /Rabbit.r/, /Red/, C)
          end",
    )
    .with(nml)
    .gives(&[("(p, q)", "(10, 1)"), ("r", "(15, 2, 7, Red, {red, zero, ++, 빨강, Nil})")]);
}

#[test]
fn evaluation_is_from_left_to_right() {
    ana("fun say n = /(print_int n; n)/  lattice N = flat /int/
         val a = ((say 1 : N) > say 2, {say 3, say 4}, false and say 5 = 5)
         val _ = /print_newline ()/")
    .prints(&["1234", "a = (false, {3, 4}, false)"]);
}

#[test]
fn a_failed_guard_tries_the_next_choice() {
    ana("set M = /int/ -> /int/
         fun pair ({a, b ...} with a + b = 7) = (a, b) | pair _ = (0, 0)
         fun either (((x, y) or (y, x)) with x > y) = x - y | either _ = 0
         fun both ({x ...}, {y ...} with x = y) = x | both _ = -1
         fun key ({k => 2 ...} : M) = k | key {} = 0 | key {k => v} = v
         fun sign -1 = 0 | sign (n as (0 or 1)) = n")
    .gives(&[
        ("pair {1, 2, 5, 9}", "(2, 5)"),
        ("(either (1, 5), either (5, 1), either (2, 2))", "(4, 4, 0)"),
        ("both ({1, 2, 3}, {3, 4})", "3"),
        ("(key {1 => 1, 5 => 2}, key {}, key {1 => 9})", "(5, 0, 9)"),
        ("(sign (-1), sign 1)", "(0, 1)"),
        ("let val {lo ... hi} = {3, 4, 5} in hi - lo end", "2"),
    ]);
}

#[test]
fn a_cast_in_a_pattern_is_a_test() {
    ana("lattice N = flat /int/ lattice C = power {r, g} lattice S = N + C
         fun which (n : int) = 1 | which (c : C) = 2 | which (n : N) = 3 | which top = 4
         fun small ((n : int) < 3) = true | small (_ : N) = false")
    .gives(&[
        ("(which 1, which {r}, which (top : N), which top, which bottom)", "(1, 2, 3, 4, 2)"),
        ("(small 2, small 3, small bottom)", "(true, false, false)"),
    ]);
}

#[test]
fn a_key_is_an_expression_unless_a_name_in_it_is_unbound() {
    ana("set Die = {1 ... 3} set M = Die -> /int/ lattice Open = /string/ -> power /int/
         val k = 2
         map square k = k * k
         map table 1 = 10 | table _ = 0")
    .gives(&[
        ("{k => 0}", "{2 => 0}"),
        ("{j => j + k}", "{1 => 3, 2 => 4, 3 => 5}"),
        ("{1 => 0, (j > 2) => j}", "{1 => 0, 3 => 3}"),
        ("square", "{1 => 1, 2 => 4, 3 => 9}"),
        ("(table 1, table 7)", "(10, 0)"),
        ("mp /\"a\"/ => {1}", "{\"a\" => {1}}"),
        ("{ /\"a\"/ => {n} | n from Die }", "{\"a\" => {1, 2, 3}}"),
        ("map square Die", "{1, 4, 9}"),
    ]);
    ana("lattice L = /string/ -> power /int/ val m = {x => {1}}").rejects("cannot be listed", "x");
}

#[test]
fn a_factor_is_taken_by_its_name() {
    file("analysis B = ana set X = /int/ set Y = /int/ set Z = /bool/ set P = X * Y * Z val p = (1, 2, true) end
          analysis A = ana val p = B.p end")
    .gives(&[("(p.X, p.Y, p.B.Z)", "(1, 2, true)"), ("p.2", "(2, true)"), ("B.p.2.1", "2")]);
}

#[test]
fn only_a_join_may_visit_infinitely_many() {
    let head = "set I = /int/ lattice S = power I";
    ana(head).gives(&[("+{ {n} | n from I }", "top"), ("I - {1}", "top - {1}")]);
    ana(&format!("{head} val a = {{ n | n from I }}")).fails("infinite", "I");
    ana(&format!("{head} val a = +{{ n | n from I }}")).fails("infinite", "I");
}

#[test]
fn a_failure_points_into_the_users_files() {
    ana("set M = /int/ -> /int/ val m = {1 => 2} val a = m 3").fails("3", "m 3");
    ana("val 1 = 2").fails("no rule matches `2`", "1");
    ana("val z = 0 val a = /1 + (1 / z)/").fails("Zero", "(1 / z)");
    ana("fun grow n = grow (n * n) val a = grow 2").fails("Overflow", "(n * n)");
    ana("val a = /boom ()/").with("fun boom () = raise Exit").fails("Exit", "raise Exit");
    ana("val a = {/[succ]/, /[pred]/}").fails("cannot be compared", "val a = {/[succ]/, /[pred]/}");
}

#[test]
fn an_order_over_an_infinite_set_gets_new_ends() {
    ana("lattice Max = order /int/ with join (a, b) => if a < b then b else a").gives(&[
        ("(1 : Max) + 5", "5"),
        ("(1 : Max) * 5", "1"),
        ("(top : Max) + 5", "top"),
    ]);
    ana("lattice Max = order {1 ... 4} with join (a, b) => if a < b then b else a")
        .gives(&[("((bottom : Max), (top : Max))", "(1, 4)")]);
    let order = "order {1 ... 4} with join (a, b) => a + b";
    ana(&format!("val early = 1 lattice L = {order}")).rejects("no lattice", order);
}
