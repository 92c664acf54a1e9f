//! Mistakes about which environment a body runs in, and what is bound there.

use plkit_proc::Scope;
use plkit_syntax::Form::{self, Call, Fun, Let, Letrec, Mutual};

use super::Catalogue;
use crate::eval::fault::Binding::{Beneath, Dropped, FromCaller, ToCallee, ToOther};
use crate::eval::fault::Change::{Binds, Crossed, Extends, LastTwice, Missing, Operand};
use crate::eval::fault::{Base, Handling, Role};

/// The book has a rule of call for each sort of function, and a mistake may be in any of them.
/// Each entry is an end for the id, the forms that make such functions, and their description.
const CALLEES: &[(&str, &[Form], &str)] = &[
    ("", &[Fun, Letrec, Mutual], "a function"),
    ("-proc", &[Fun], "a function made by `fun`"),
    ("-letrec", &[Letrec], "a function made by `letrec`"),
    ("-letmrec", &[Mutual], "a function made by `letrec ... and`"),
    ("-recursive", &[Mutual, Letrec], "a recursive or mutually recursive function"),
];

pub(super) fn add(catalogue: &mut Catalogue, scope: Scope) {
    // With mutable variables, a name is bound to a cell and not to a value.
    let has_plain_bindings = !catalogue.has(Form::Assign);
    for &(end, makers, function) in CALLEES {
        let mut add = |id: &str, change, explanation: String| {
            catalogue.add_to_calls(&format!("{id}{end}"), makers, change, &explanation);
        };
        match scope {
            Scope::Static => static_calls(&mut add, function),
            Scope::Dynamic => dynamic_calls(&mut add, function),
        }
        any_calls(&mut add, function, scope);
        if has_plain_bindings {
            let belief = format!(
                "A call of {function} binds the parameter to the function itself. The rule for calls \
                 (book, 4.2) binds it to the value of the argument."
            );
            add("parameter-is-function", Binds(Role::Variable, ToCallee), belief);
        }
    }
    if scope == Scope::Static {
        recursion(catalogue);
    }
    binders(catalogue);
}

type Add<'a> = &'a mut dyn FnMut(&str, crate::eval::fault::Change, String);

fn static_calls(add: Add, function: &str) {
    let rule = "The rule for calls (book, 4.2) uses only the environment saved in the closure.";
    for base in [Base::Caller, Base::CallerAlone] {
        add(
            "dynamic-scope",
            Extends(base),
            format!(
                "Your interpreter behaves as one with dynamic scope does: the body of {function} runs in the caller's environment. {rule}"
            ),
        );
    }
    add(
        "caller-env-visible",
        Extends(Base::SavedThenCaller),
        format!(
            "The body of {function} also sees the caller's variables, as if the two environments were joined. {rule}"
        ),
    );
    add(
        "caller-env-wins",
        Extends(Base::CallerThenSaved),
        format!(
            "In the body of {function}, the caller's variables hide those that the closure saved, as if the two environments were joined. {rule}"
        ),
    );
    add(
        "closure-env-lost",
        Extends(Base::Empty),
        format!(
            "The body of {function} sees none of the variables round its definition: the closure does not save \
             the environment, or the call does not use it. The rule for calls (book, 4.2) extends the saved environment."
        ),
    );
}

fn dynamic_calls(add: Add, function: &str) {
    let rule =
        "Under dynamic scope (book, 4.2.2) a call extends the caller's environment, and no other.";
    add(
        "static-scope",
        Extends(Base::Saved),
        format!(
            "Your interpreter behaves as one with static scope does: the body of {function} runs in the environment where it was defined. {rule}"
        ),
    );
    add(
        "saved-env-wins",
        Extends(Base::SavedThenCaller),
        format!(
            "In the body of {function}, the variables round its definition hide the caller's. {rule}"
        ),
    );
    add(
        "saved-env-visible",
        Extends(Base::CallerThenSaved),
        format!("The body of {function} also sees the variables round its definition. {rule}"),
    );
    add(
        "caller-env-lost",
        Extends(Base::Empty),
        format!("The body of {function} sees only its parameter. {rule}"),
    );
}

fn any_calls(add: Add, function: &str, scope: Scope) {
    add(
        "argument-in-closure-env",
        Operand(1, Handling::InCalleeEnv),
        format!(
            "The argument of {function} is evaluated in the environment saved in the closure. An argument belongs \
             to the caller: the rule for calls (book, 4.2) evaluates it in the caller's environment."
        ),
    );
    add(
        "parameter-not-bound",
        Binds(Role::Variable, Dropped),
        format!(
            "A call of {function} does not bind the parameter. The rule for calls (book, 4.2) extends the environment with x ↦ v."
        ),
    );
    // Our own dynamic call drops the old binding, so there is none that could win.
    if scope == Scope::Static {
        add(
            "parameter-does-not-shadow",
            Binds(Role::Variable, Beneath),
            format!(
                "In the body of {function}, an outer variable wins over a parameter of the same name. In \
                 {{x ↦ v}}ρ the new binding hides the old (book, 3.2)."
            ),
        );
    }
    add(
        "call-missing",
        Missing,
        format!(
            "Calling {function} always raises an exception. Is the case for this sort of closure missing from your rule for calls?"
        ),
    );
}

fn recursion(catalogue: &mut Catalogue) {
    let rule = "The rule for recursive calls (book, 4.2.3) binds f to its own closure again, together with the parameter.";
    catalogue.add_to_calls(
        "letrec-not-recursive",
        &[Letrec],
        Binds(Role::Own, Dropped),
        &format!("A `letrec` function cannot see itself: the environment that its closure saved does not contain it. {rule}"),
    );
    catalogue.add_to_calls(
        "letrec-self-from-caller",
        &[Letrec],
        Binds(Role::Own, FromCaller),
        &format!("A `letrec` function finds itself by looking its name up in the caller's environment, where the name may be gone or mean something else. {rule}"),
    );
    catalogue.add_to_calls(
        "letrec-self-does-not-shadow",
        &[Letrec],
        Binds(Role::Own, Beneath),
        &format!("Inside a `letrec` function, an outer variable of the same name wins over the function itself. {rule}"),
    );
    let rule = "The rule for such calls (book, 5.2) rebuilds the closures of both functions from the one that is called, and binds both.";
    for (id, change, belief) in [
        (
            "letmrec-sibling-not-bound",
            Binds(Role::Sibling, Dropped),
            "cannot see the other function",
        ),
        (
            "letmrec-self-not-bound",
            Binds(Role::Own, Dropped),
            "sees the other function, but not itself",
        ),
        (
            "letmrec-not-recursive",
            Binds(Role::Functions, Dropped),
            "sees neither itself nor the other function",
        ),
        (
            "letmrec-sibling-is-self",
            Binds(Role::Sibling, ToOther),
            "gets itself when it names the other function",
        ),
        (
            "letmrec-self-is-sibling",
            Binds(Role::Own, ToOther),
            "gets the other function when it names itself",
        ),
        (
            "letmrec-names-swapped",
            Binds(Role::Functions, ToOther),
            "sees its own name and the other's the wrong way round",
        ),
        ("letmrec-bodies-swapped", Crossed, "runs the body of the other function"),
        (
            "letmrec-sibling-from-caller",
            Binds(Role::Sibling, FromCaller),
            "finds the other function by looking its name up in the caller's environment, where the name may be gone or mean something else",
        ),
    ] {
        catalogue.add_to_calls(
            id,
            &[Mutual],
            change,
            &format!("A function of `letrec ... and` {belief}. {rule}"),
        );
    }
}

fn binders(catalogue: &mut Catalogue) {
    catalogue.add(
        "oldest-binding-wins",
        &[Let, Letrec, Mutual, Call, Form::CallRef],
        Binds(Role::All, Beneath),
        "When a name is bound twice, your interpreter finds the older binding: the environment is extended at \
         the wrong end, or searched from it. In {x ↦ v}ρ the new binding hides the old (book, 3.2).",
    );
    for form in [Let, Letrec, Mutual] {
        let (id, noun) = (super::slug(form), form.noun());
        let mut add = |end: &str, change, belief: String| {
            catalogue.add_stating_rule(&format!("{id}-{end}"), form, change, &belief)
        };
        add(
            "binds-nothing",
            Binds(Role::All, Dropped),
            format!(
                "The body of {noun} is evaluated in the old environment, without what was defined."
            ),
        );
        add(
            "does-not-shadow",
            Binds(Role::All, Beneath),
            format!(
                "In the body of {noun}, an outer variable wins over a new one of the same name."
            ),
        );
        add(
            "forgets-outer-variables",
            Extends(Base::Empty),
            format!("The body of {noun} sees only what was just defined, and no outer variable."),
        );
    }
    for (id, role, which) in [
        ("letmrec-first-not-bound", Role::Own, "first"),
        ("letmrec-second-not-bound", Role::Sibling, "second"),
    ] {
        let belief = format!("The body of `letrec ... and` does not see the {which} function.");
        catalogue.add_stating_rule(id, Mutual, Binds(role, Dropped), &belief);
    }
    for (id, role, belief) in [
        (
            "letmrec-second-is-first",
            Role::Sibling,
            "Your `letrec ... and` binds both names to the first function.",
        ),
        (
            "letmrec-first-is-second",
            Role::Own,
            "Your `letrec ... and` binds both names to the second function.",
        ),
        (
            "letmrec-functions-swapped",
            Role::All,
            "Your `letrec ... and` binds each name to the other function.",
        ),
    ] {
        catalogue.add_stating_rule(id, Mutual, Binds(role, ToOther), belief);
    }
    if !catalogue.has(Form::Assign) {
        let lazy = "is not evaluated until it is used, and then at every use, as under call by name (book, 6.2.3). Here it is evaluated once, before the body.";
        catalogue.add(
            "call-by-name",
            &[Call],
            Operand(1, Handling::ByName),
            &format!("The argument of a call {lazy}"),
        );
        catalogue.add(
            "let-by-name",
            &[Let],
            Operand(0, Handling::ByName),
            &format!("The expression that `let` binds {lazy}"),
        );
    }
    if catalogue.has_effects() {
        for &(end, makers, function) in &CALLEES[1..4] {
            let explanation = format!(
                "The argument of {function} is evaluated twice, so its effects happen twice. Evaluate it once, and name its value with `let`."
            );
            catalogue.add_to_calls(
                &format!("argument-twice{end}"),
                makers,
                Operand(1, Handling::Twice),
                &explanation,
            );
        }
        catalogue.add_stating_rule(
            "call-body-twice",
            Call,
            LastTwice,
            "The body of a function is evaluated twice in one call.",
        );
    }
}
