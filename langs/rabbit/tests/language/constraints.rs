//! Constraints, their closure, and their solutions.

use super::{ana, file};

const SET: &str = "set V = power /int/ constraint var = {X, Y} index /int/
    rhs = var | num(/int/) : atomic | nothing : atomic | succ(var) | pick(/int * int/)\n";

#[test]
fn without_images_a_variable_denotes_its_atomic_terms() {
    ana(&format!("{SET}val _ = {{X@1 <- num 1 + nothing, Y@(-2) <- X@1, Y@3 <- succ(X@1)}}"))
        .prints(&["X@1 = {num 1, nothing}", "Y@(-2) = {num 1, nothing}"]);
}

#[test]
fn the_store_and_the_rules_are_those_so_far() {
    ana(&format!(
        "{SET}val _ = {{X@1 <- num 1, Y@1 <- succ(X@1)}}  val before = Y@1
        ccr Y@i <- succ(X@j), X@j <- num n, n < 3 --- Y@i <- num (n + 1)"
    ))
    .gives(&[
        ("before", "{}"),
        ("Y@1", "{num 2}"),
        ("{X@1 <- num 2 + num 7}", "{X@1 <- num 2, X@1 <- num 7}"),
        ("post Y@1", "{num 2, num 3}"),
    ]);
}

#[test]
fn a_variable_of_an_earlier_premise_must_match() {
    ana(&format!(
        "{SET}val _ = {{X@1 <- num 1, Y@1 <- pick /(1, 5)/, Y@1 <- pick /(2, 6)/}}
        ccr X@i <- num n, Y@1 <- pick /(n, m)/, k in {{m, m + 10}}, n in {{1}} --- X@2 <- num k"
    ))
    .gives(&[("X@2", "{num 5, num 15}")]);
    ana(&format!("{SET}ccr X@i <- num i --- X@1 <- nothing")).rejects("1.5", "i");
}

#[test]
fn images_take_the_sets_of_their_variables() {
    let images =
        "cim num 0 = {} | num n = {n} | nothing = {} | succ s = { n + 1 | n from s, n < 3 }";
    let other = "set W = power /bool/ constraint var = {B} rhs = var | even(var V) : atomic
                 cim even s = { /n % 2 = 0/ | n from s }";
    ana(&format!(
        "{SET}{images} {other} val _ = {{X@1 <- num 1 + num 0 + succ(X@1), B <- even(X@1)}}"
    ))
    .prints(&["X@1 = {1, 2, 3}", "B = {false, true}"]);
    ana(&format!("{SET}cim num n = {{n}} val a = X@1")).rejects("`nothing` has no `cim`", "X@1");
}

#[test]
fn another_analysis_adds_to_a_store_of_its_own() {
    file(&format!(
        "analysis B = ana {SET} val _ = {{X@1 <- num 1}} fun look i = X@i end
        analysis A = ana val _ = {{B.X@1 <- B.num 2}} end"
    ))
    .gives(&[("B.X@1", "{num 1, num 2}"), ("B.look 1", "{num 1}")]);
}

#[test]
fn a_constraint_is_written_as_it_is_declared() {
    let rejected = |body: &str, cause, place| ana(&format!("{SET}{body}")).rejects(cause, place);
    rejected("val a = {X <- nothing}", "needs an index", "X");
    rejected("val a = {X@1 <- num}", "needs an argument", "num");
    rejected("val a = {X@1 <- succ 1}", "expected `var`", "1");
    rejected("val a = pre X@1", "no `pre`", "pre X@1");
    rejected("set W = /int/ constraint var = {Z} rhs = var", "2.42", "/int/");
    rejected(
        "set W = power /bool/ constraint var = {Z} rhs = var val a = {Z <- nothing}",
        "2.168",
        "nothing",
    );
}
