//! The known mistakes of `reduce` and of `translate`.

use plkit_syntax::Form::{self, *};
use plkit_syntax::{Expr, Kind, Language};

use super::reducer::Flaw;
use crate::programs::{fill, rewrite, template};

pub(super) const SUBSTITUTION: &str = "Substitution (book, 9.1) replaces the free uses of a variable, and on the way gives \
                                       each binder a name that is used nowhere else.";
pub(super) const ORDER: &str = "Normal order (book, 9.1) takes the leftmost outermost redex, wherever it is, until none is left.";

#[rustfmt::skip]
pub(super) const OF_REDUCE: &[(&str, Flaw, &str, &str)] = &[
    ("captures", Flaw::Captures, "Your substitution lets a binder capture a free variable of the argument.", SUBSTITUTION),
    ("ignores-shadowing", Flaw::IgnoresShadowing, "Your substitution also replaces a variable that an inner binder of the same name has bound again.", SUBSTITUTION),
    ("substitutes-textually", Flaw::Textual, "Your substitution takes no notice of binders: it replaces bound variables, and lets free ones be captured.", SUBSTITUTION),
    ("primed-name-not-fresh", Flaw::PrimesOnce, "You rename a binder by adding a prime, but the primed name may be in use already.", SUBSTITUTION),
    ("primed-name-not-fresh", Flaw::PrimesOnceOnClash, "You rename a binder by adding a prime, but the primed name may be in use already.", SUBSTITUTION),
    ("fresh-name-ignores-body", Flaw::FreshForArgument, "Your new name avoids the argument's variables, but may be one that the body uses.", SUBSTITUTION),
    ("fresh-name-ignores-argument", Flaw::FreshForBody, "Your new name avoids the body's variables, but may be one that the argument uses.", SUBSTITUTION),
    ("fresh-name-repeats", Flaw::OneFreshName, "Your \"fresh\" name is the same every time, so two renamed binders become one.", SUBSTITUTION),
    ("fresh-name-repeats", Flaw::OneFreshNameOnClash, "Your \"fresh\" name is the same every time, so two renamed binders become one.", SUBSTITUTION),
    ("renames-binder-only", Flaw::RenamesBinderOnly, "You rename a binder, but not the uses of its variable.", SUBSTITUTION),
    ("renames-uses-only", Flaw::RenamesUsesOnly, "You rename the uses of a variable, but not its binder.", SUBSTITUTION),
    ("substitution-stops-at-binders", Flaw::StopsAtBinders, "Your substitution does not go into the body of a function.", SUBSTITUTION),
    ("substitution-skips-functions", Flaw::SkipsFunctions, "Your substitution leaves the left side of an application alone.", SUBSTITUTION),
    ("substitution-skips-arguments", Flaw::SkipsArguments, "Your substitution leaves the right side of an application alone.", SUBSTITUTION),
    ("substitutes-every-variable", Flaw::ReplacesEveryVariable, "Your substitution replaces every variable, whatever its name.", SUBSTITUTION),
    ("argument-first", Flaw::ArgumentFirst, "You reduce an argument before the call, and so loop on one that the function would discard.", ORDER),
    ("stays-out-of-bodies", Flaw::StaysOutOfBodies, "You do not reduce inside the body of a function.", ORDER),
    ("stays-out-of-arguments", Flaw::StaysOutOfArguments, "You do not reduce the arguments of a variable.", ORDER),
    ("stays-out-of-functions", Flaw::StaysOutOfFunctions, "You do not reduce the left side of an application, where a function may yet appear.", ORDER),
    ("one-step-only", Flaw::OneStep, "You take one step and stop.", ORDER),
    ("eta-reduces", Flaw::Eta, "You also shorten `\\x.f x` to `f`, which is no beta step.", ORDER),
];

/// Each is an id, a construct, what it is translated as, and the belief. In the third, `A`, `B` and
/// `C` are the construct's subexpressions, or `A` the construct itself if it has none.
#[rustfmt::skip]
pub(super) const OF_TRANSLATE: &[(&str, Form, &str, &str)] = &[
    ("numeral-one-too-many", Num, "A + 1", "Your numeral for n applies s once too often."),
    ("numeral-one-too-few", Num, "A - 1", "Your numeral for n applies s once too seldom."),
    ("numeral-always-zero", Num, "0", "Your numerals never apply s."),
    ("add-is-mul", Add, "A * B", "Your `+` multiplies."),
    ("add-is-sub", Add, "A - B", "Your `+` subtracts."),
    ("add-left-twice", Add, "A + A", "Your `+` uses its left operand on both sides."),
    ("add-right-twice", Add, "B + B", "Your `+` uses its right operand on both sides."),
    ("add-ignores-left", Add, "B", "Your `+` gives its right operand."),
    ("add-ignores-right", Add, "A", "Your `+` gives its left operand."),
    ("mul-is-add", Mul, "A + B", "Your `*` adds."),
    ("mul-left-twice", Mul, "A * A", "Your `*` uses its left operand on both sides."),
    ("mul-right-twice", Mul, "B * B", "Your `*` uses its right operand on both sides."),
    ("sub-swapped", Sub, "B - A", "Your `-` subtracts the left operand from the right."),
    ("sub-is-add", Sub, "A + B", "Your `-` adds."),
    ("sub-takes-one", Sub, "A - 1", "Your `-` takes the predecessor once, whatever the right operand."),
    ("sub-takes-nothing", Sub, "A", "Your `-` gives its left operand."),
    ("iszero-negated", IsZero, "if iszero A then false else true", "Your `iszero` gives the opposite boolean: true is `\\t.\\f.t`."),
    ("iszero-always-true", IsZero, "true", "Your `iszero` is always true."),
    ("iszero-always-false", IsZero, "false", "Your `iszero` is always false."),
    ("if-branches-swapped", If, "if A then C else B", "Your `if` gives the branches to the condition in the wrong order."),
    ("if-always-then", If, "B", "Your `if` always takes the `then` branch."),
    ("if-always-else", If, "C", "Your `if` always takes the `else` branch."),
    ("if-misgrouped", If, "A (B C)", "Your `if` applies one branch to the other. It is `(E1 E2) E3`, not `E1 (E2 E3)`."),
    ("call-swapped", Call, "B A", "Your call applies the argument to the function."),
    ("let-swapped", Let, "(fun X A) B", "Your `let` has its parts the wrong way round. It is `(\\x.E2) E1`."),
    ("let-binds-nothing", Let, "B", "Your `let` does not bind its variable."),
    ("letrec-not-recursive", Letrec, "let F = fun X A in B", "Your `letrec` is a plain `let`, so the function cannot see itself. It needs the Y combinator."),
];

/// The program that a mistaken translation in effect translates.
pub(super) fn mistranslate(program: &Expr, form: Form, meaning: &str) -> Expr {
    // The holes are given names that no program has, so that no binder hides one.
    let holes = ["A", "B", "C"].map(|hole| plkit_base::Name::from(&format!("#{hole}")));
    let rename = crate::programs::rename;
    let meaning = holes.iter().fold(template(meaning, Language::Proc), |meaning, hole| {
        rename(&meaning, hole[1..].into(), *hole)
    });
    let mut changed = program.clone();
    rewrite(&mut changed, &mut |expr| {
        if expr.form() == form {
            let named = match &expr.kind {
                Kind::Let(x, ..) => rename(&meaning, "X".into(), *x),
                Kind::Letrec(group, _) => rename(
                    &rename(&meaning, "X".into(), group[0].function.parameter),
                    "F".into(),
                    group[0].name,
                ),
                _ => meaning.clone(),
            };
            let parts = if form == Num { [&*expr].into_iter().collect() } else { expr.children() };
            let filled = holes
                .iter()
                .zip(parts)
                .fold(named, |filled, (hole, part)| fill(&filled, *hole, part));
            *expr = filled;
        }
    });
    changed
}
