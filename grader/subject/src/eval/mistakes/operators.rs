//! Mistakes about what one operator computes. Most are a Fun script over the operands `a` and `b`.

use plkit_syntax::Form::{self, *};

use super::Catalogue;
use crate::eval::fault::{Change, Check, Handling, Script};

/// Each is an id, the construct, the script that gives its result, and the belief.
#[rustfmt::skip]
const RESULTS: &[(&str, Form, &str, &str)] = &[
    ("sub-swapped", Sub, "b - a", "Your `-` subtracts the left operand from the right."),
    ("sub-stops-at-zero", Sub, "if a < b then 0 else a - b", "Your `-` stops at 0, but integers may be negative."),
    ("sub-absolute", Sub, "if a < b then b - a else a - b", "Your `-` gives the distance between its operands, but integers may be negative."),
    ("mul-short-cut", Mul, "if iszero a then 0 else a * b", "Your `*` gives 0 for `0 * E` without looking at the kind of E."),
    ("div-swapped", Div, "b / a", "Your `/` divides the right operand by the left."),
    ("div-rounds-down", Div, "let q = a / b in if q * b = a then q else if a * b < 0 then q - 1 else q", "Your `/` rounds a negative quotient down, so that -7 / 2 is -4 rather than -3."),
    ("div-is-remainder", Div, "a - a / b * b", "Your `/` gives the remainder."),
    ("div-checks-dividend", Div, "if iszero a then 1 / 0 else a / b", "Your `/` refuses a dividend of 0, but only the divisor must not be 0."),
    ("div-refuses-negative", Div, "if b < 0 then 1 / 0 else a / b", "Your `/` refuses a negative divisor."),
    ("iszero-negated", IsZero, "not (iszero a)", "Your `iszero` gives the opposite answer."),
    ("iszero-accepts-negative", IsZero, "a < 1", "Your `iszero` takes negative numbers for 0."),
    ("iszero-accepts-positive", IsZero, "-1 < a", "Your `iszero` takes positive numbers for 0."),
    ("iszero-refuses-negative", IsZero, "if a < 0 then 1 / 0 else iszero a", "Your `iszero` has no case for negative numbers."),
    ("iszero-always-true", IsZero, "iszero a; true", "Your `iszero` is true of every integer."),
    ("iszero-always-false", IsZero, "iszero a; false", "Your `iszero` is false of every integer."),
    ("true-is-false", True, "false", "Your `true` evaluates to false."),
    ("false-is-true", False, "true", "Your `false` evaluates to true."),
    ("less-or-equal", Less, "not (b < a)", "Your `<` is true of equal numbers, as `<=` is."),
    ("less-swapped", Less, "b < a", "Your `<` behaves as `>`."),
    ("less-negated", Less, "not (a < b)", "Your `<` gives the opposite answer."),
    ("less-is-equal", Less, "iszero (a - b)", "Your `<` behaves as `=`."),
    ("equal-negated", Equal, "not (a = b)", "Your `=` gives the opposite answer."),
    ("equal-integers-only", Equal, "iszero (a - b)", "Your `=` takes only integers, and has no case for booleans or lists."),
    ("not-does-nothing", Not, "not (not a)", "Your `not` gives its operand back."),
    ("cons-at-end", Cons, "b @ (a :: nil)", "Your `::` puts the element at the end of the list."),
    ("cons-drops-element", Cons, "nil @ b", "Your `::` gives the list back without the new element."),
    ("cons-drops-list", Cons, "isnil b; a :: nil", "Your `::` gives a list of the new element alone."),
    ("append-swapped", Append, "b @ a", "Your `@` puts the right list first."),
    ("append-reverses", Append, "letrec go(l) = fun r (if isnil l then nil @ r else go (tail l) (head l :: r)) in go a b", "Your `@` reverses the left list, as `List.rev_append` does."),
    ("append-is-cons", Append, "isnil a; a :: b", "Your `@` makes the left list one element of the result, as `::` does."),
    ("head-is-last", Head, "letrec go(l) = if isnil (tail l) then head l else go (tail l) in go a", "Your `head` gives the last element."),
    ("head-gives-list", Head, "head a :: nil", "Your `head` gives a list of the first element, rather than the element."),
    ("tail-keeps-head", Tail, "head a :: tail a", "Your `tail` gives the whole list."),
    ("tail-drops-all", Tail, "tail a; nil", "Your `tail` always gives the empty list."),
    ("tail-is-last", Tail, "letrec go(l) = if isnil (tail l) then head l else go (tail l) in go a", "Your `tail` gives the last element, rather than the rest of the list."),
    ("isnil-negated", IsNil, "not (isnil a)", "Your `isnil` gives the opposite answer."),
    ("isnil-always-true", IsNil, "isnil a; true", "Your `isnil` is true of every list."),
    ("isnil-always-false", IsNil, "isnil a; false", "Your `isnil` is false of every list."),
];

/// The same for what an operator gives where no rule applies.
#[rustfmt::skip]
const FALLBACKS: &[(&str, Form, &str, &str)] = &[
    ("div-by-zero-gives-zero", Div, "a + b; 0", "Your `/` gives 0 for a divisor of 0, where no rule applies."),
    ("tail-of-nil-is-nil", Tail, "nil @ a", "Your `tail` gives `nil` for the empty list, where no rule applies."),
    ("equal-mismatch-is-false", Equal, "false", "Your `=` gives false for operands that it cannot compare, where no rule applies."),
];

pub(super) fn add(catalogue: &mut Catalogue) {
    for &(id, form, script, belief) in RESULTS {
        // A language with nothing but integers cannot show that a kind goes unchecked.
        if id != "mul-short-cut" || catalogue.has(If) {
            catalogue.add_stating_rule(id, form, Change::Gives(Script::new(script)), belief);
        }
    }
    for &(id, form, script, belief) in FALLBACKS {
        catalogue.add_stating_rule(id, form, Change::Otherwise(Script::new(script)), belief);
    }
    let mut add = |id, form, change, belief| catalogue.add_stating_rule(id, form, change, belief);
    add(
        "equal-no-lists",
        Equal,
        Change::Refuses(plkit_eval::Sort::List),
        "Your `=` has no case for lists.",
    );
    add(
        "equal-no-booleans",
        Equal,
        Change::Refuses(plkit_eval::Sort::Bool),
        "Your `=` has no case for booleans.",
    );
    add(
        "equal-structural",
        Equal,
        Change::Unchecked(Check::Side),
        "Your `=` compares values of any kinds, as OCaml's own `=` does, where no rule applies.",
    );
    add(
        "div-by-zero-unchecked",
        Div,
        Change::Unchecked(Check::Side),
        "Your `/` gives a value for a divisor of 0, where no rule applies.",
    );
    add(
        "head-of-nil-unchecked",
        Head,
        Change::Unchecked(Check::Side),
        "Your `head` gives a value for the empty list, where no rule applies.",
    );
    add(
        "tail-of-nil-unchecked",
        Tail,
        Change::Unchecked(Check::Side),
        "Your `tail` gives a value for the empty list, where no rule applies.",
    );
    add(
        "unbound-variable-unchecked",
        Var,
        Change::Unchecked(Check::Side),
        "Your interpreter gives a value for a name that is not bound, where no rule applies.",
    );
    add(
        "missing-field-unchecked",
        Field,
        Change::Unchecked(Check::Side),
        "Your `E.x` gives a value for a field that the record does not have, where no rule applies.",
    );
    add(
        "missing-field-assigned",
        SetField,
        Change::Unchecked(Check::Side),
        "Your `E.x := E` accepts a field that the record does not have, where no rule applies.",
    );
    add(
        "unbound-variable-assigned",
        Assign,
        Change::Unchecked(Check::Side),
        "Your `x := E` accepts a name that is not bound, where no rule applies.",
    );
    add(
        "if-branches-swapped",
        If,
        Change::Crossed,
        "Your `if` takes the `else` branch for true, and the `then` branch for false.",
    );
    add(
        "if-always-then",
        If,
        Change::ContinuesWith(1),
        "Your `if` takes the `then` branch whatever the condition.",
    );
    add(
        "if-always-else",
        If,
        Change::ContinuesWith(2),
        "Your `if` takes the `else` branch whatever the condition.",
    );
    add(
        "if-evaluates-both",
        If,
        Change::BothBranches,
        "Your `if` evaluates both branches before it chooses, so an error or an effect in the other branch happens too.",
    );
    add(
        "let-body-is-bound-expression",
        Let,
        Change::ContinuesWith(0),
        "Your `let` evaluates the bound expression again in place of the body.",
    );
    add(
        "letrec-runs-function-body",
        Letrec,
        Change::ContinuesWith(0),
        "Your `letrec` evaluates the function's body in place of its own.",
    );
    add(
        "seq-skips-first",
        Seq,
        Change::Operand(0, Handling::Skipped),
        "Your `;` never evaluates its left side, so the effects and errors there are lost.",
    );
    add("seq-gives-first", Seq, Change::GivesFirst, "Your `;` gives the value of its left side.");
    add(
        "seq-repeats-first",
        Seq,
        Change::ContinuesWith(0),
        "Your `;` evaluates its left side again in place of the right.",
    );
    add(
        "seq-skips-second",
        Seq,
        Change::Gives(Script::new("a")),
        "Your `;` never evaluates its right side.",
    );
    add(
        "seq-right-to-left",
        Seq,
        Change::LastFirst,
        "Your `;` evaluates its right side first. OCaml evaluates `(f a, f b)` from the right: use `let` to fix the order.",
    );
    add(
        "seq-needs-unit",
        Seq,
        Change::Demands(plkit_eval::Sort::Unit),
        "Your `;` demands that its left side gives the unit value, but any value will do.",
    );
    add(
        "print-gives-value",
        Print,
        Change::GivesFirst,
        "Your `print` gives the value that it printed.",
    );
    add(
        "print-without-newline",
        Print,
        Change::LineEnd(""),
        "Your `print` writes no newline after the value.",
    );
    add(
        "print-is-silent",
        Print,
        Change::Silent,
        "Your `print` writes nothing to standard output.",
    );
}
