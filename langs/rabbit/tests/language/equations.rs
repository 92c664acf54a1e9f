//! Equations, their marks, widening, and queries.

use plkit_base::Category;

use super::{ana, file};

const N: &str = "lattice N = flat /int/ lattice S = power /int/\n";

#[test]
fn the_state_is_what_is_not_marked() {
    let middle = "eqn E (a : N, l : int:index, b : S) = if l < 1 then E (a, l + 1, b + {l}) else b val _ = E (7, 0, {})";
    ana(&format!("{N}{middle}")).prints(&[
        "pre E@0 = (7, {})",
        "post E@0 = {0}",
        "pre E@1 = (7, {0})",
        "post E@1 = {0}",
    ]);
    let elsewhere =
        "eqn E (s : S, l) = if (l : int:index) < 1 then E ({1}, l + 1) else s + pre E@0";
    ana(&format!("{N}{elsewhere}")).gives(&[("E ({5}, 0)", "{1, 5}"), ("pre E@1", "{1}")]);
    let both =
        "eqn E (t : int:syntree, i : bool:index) = if i then E (1, false) + E (2, false) else {t}";
    ana(&format!("{N}{both}")).gives(&[("E (0, true)", "{1, 2}"), ("E@false", "{1, 2}")]);
}

#[test]
fn an_equation_has_a_lattice_and_no_function() {
    let rejected = |body: &str, cause, place| ana(&format!("{N}{body}")).rejects(cause, place);
    rejected("eqn x = true", "must be a lattice", "x");
    rejected("eqn f g = {g 1 + 1} val a = f (fn x => x)", "argument of an equation", "f");
    rejected("eqn E (l : int:index, b : bool) = {l}", "state", "E");
    rejected("eqn E (a : int:index, b : int:index) = {a}", "different components", "int:index");
    rejected("eqn E (l : int:index) = {l} val a = pre E@1", "no state", "E");
    rejected("eqn E l = {l} + E@1", "no index", "E");
}

#[test]
fn an_equation_need_not_be_written_by_clauses() {
    ana(&format!("{N}eqn f = let val known = x in fn n => known + {{n}} end and x = {{0}} + f 1"))
        .gives(&[("x", "{0, 1}"), ("f 2", "{0, 1, 2}"), ("map f {3}", "{{0, 1, 3}}")]);
}

#[test]
fn a_widening_reaches_later_equations_and_other_analyses() {
    let count = "eqn x = ({0} + +{ {n + 1} | n from x.1 }, (1 : B.N))";
    let base = format!("analysis B = ana {N} widen S with {{a, b, c ...}} => top end");
    file(&format!("{base} analysis A = ana {count} end")).prints(&["x = (top, 1)"]);
    let own = "widen B.S with (old, new) => if 1 in new then top - {-1} else new";
    file(&format!(
        "{base} analysis A = ana {own} eqn y = {{0}} + (if 0 in y then {{1}} else {{}}) end"
    ))
    .prints(&["y = top - {-1}"]);
    ana(&format!("{N}eqn x = {{0}} + {{ n + 1 | n from x }} widen S with _ => top")).stops(
        Category::Limit,
        "`x`",
        "x",
    );
}

#[test]
fn rules_for_a_lattice_of_pairs_are_binary_if_they_type_so() {
    let head = format!("{N}lattice P = S * S eqn before = ({{1}}, {{2}})");
    ana(&format!("{head} widen P with (a, b) => (a + {{9}}, b) eqn x = before"))
        .gives(&[("x", "({1, 9}, {2})")]);
    ana(&format!("{head} widen P with (a, b) => a + b + ({{9}}, {{}}) eqn x = before"))
        .gives(&[("x", "({1}, {2})")]);
}

const LOOP: &str = "lattice S = power /int/
    eqn E (l : int:index, s : S) = let val _ = if l < 3 then E (l + 1, s + {l}) else {} in s + {l} end
    val _ = E (1, {})";

#[test]
fn queries_range_over_the_graph() {
    ana(&format!("{LOOP} val some = {{1}}
        query Has2 = s: post E. 2 in s
        query Grows = s: pre E. AX t: pre E. s < t
        query Both = s: E. (Has2 s -> 3 in s) <-> (? n from s . n = 1)
        query Even = s: E. 3 in s or (EX t: E. Odd t) and Odd = s: E. not (3 in s) and (EX t: E. Even t)
        query Plain = v: some. 1 in v and (AG w: some. w = v)
        query Mixed = s: E. Plain s and (EF v: some. v <= s)"))
    .prints(&[
        "pre E@1 = {}", "post E@1 = {1}", "pre E@2 = {1}", "post E@2 = {1, 2}", "pre E@3 = {1, 2}", "post E@3 = {1, 2, 3}",
        "some = {1}", "Has2 = {2, 3}", "Grows = {1, 2}", "Both = {1, 3}", "Even = {1, 3}", "Odd = {2}", "Plain = true", "Mixed = {1}",
    ]);
}

#[test]
fn a_recursive_query_is_not_negated() {
    for formula in ["not Q s", "Q s -> true", "Q s <-> true", "AX t: E. not (EF u: E. Q u)"] {
        ana(&format!("{LOOP} query Q = s: E. {formula}")).rejects("negated", "Q");
    }
    ana(&format!("{LOOP} query Q = s: E. not not Q s val a = Q {{}}"))
        .rejects("only in a query", "Q");
}
