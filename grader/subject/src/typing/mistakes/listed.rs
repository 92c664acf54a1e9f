//! Misconceptions about unification, fresh variables, scope, polymorphism and equality.

use plkit_syntax::Form::{
    self, Call, Cons, Equal, Fun, If, Let, Letrec, Mutual, Nil, Print, Seq, Unit, Var,
};
use plkit_typed::{Equality, Head, Pattern, Rule, Term};
use plkit_typesys::Symbol;

use super::{Catalogue, at_premise, leak, mentions};
use crate::typing::fault::{Fault, UNUSED};
use crate::typing::solver::{Sight, Slip};

/// What it takes for equations between function types to arise.
const FUNCTIONS: &[Form] = &[Fun, Call, Var];
const LISTS: &[Form] = &[Fun, Cons, Var];
const ANY: Pattern = Pattern::Unknown(UNUSED);

pub(super) fn add(catalogue: &mut Catalogue) {
    occurs_check(catalogue);
    substitution(catalogue);
    cases_of_unify(catalogue);
    fresh_variables(catalogue);
    rules(catalogue);
    scope(catalogue);
    equality(catalogue);
    if catalogue.options.polymorphic && catalogue.has(&[Let, Fun, Call, Var]) {
        polymorphism(catalogue);
    }
}

#[rustfmt::skip]
fn occurs_check(catalogue: &mut Catalogue) {
    let fault = |sight| Fault::Solver(vec![Slip::Occurs(sight)]);
    catalogue.add("no-occurs-check", FUNCTIONS, fault(Sight::Nowhere),
        "Your unifier behaves as one without the occurs check does: it solves a = a -> b, which no finite type satisfies. \
         Before binding a variable to a type, fail if it occurs in that type (book, 8.6.2).");
    let partial = [
        (Sight::OneLevel, FUNCTIONS),
        (Sight::Except(Head::Arrow, 0), FUNCTIONS),
        (Sight::Except(Head::Arrow, 1), FUNCTIONS),
        (Sight::AllParts, FUNCTIONS),
        (Sight::Except(Head::List, 0), LISTS),
    ];
    for (sight, needs) in partial {
        catalogue.add("shallow-occurs-check", needs, fault(sight),
            "Your occurs check finds a variable in some places of a type, but not in all. A variable occurs in a type if it \
             occurs in any one of its parts, at any depth (book, 8.6.2).");
    }
}

#[rustfmt::skip]
fn substitution(catalogue: &mut Catalogue) {
    for order in [&[][..], &[Slip::Backwards]] {
        let fault = |slips: Vec<Slip>| Fault::Solver([order, &slips].concat());
        for sides in [0..2, 0..1, 1..2] {
            catalogue.add("substitution-not-applied", FUNCTIONS, fault(sides.clone().map(Slip::StaleEquations).collect()),
                "Your solver unifies a side of each equation as it was written, so a variable that is already solved is solved \
                 again. Apply the substitution so far to both sides first: unify(S(t1), S(t2), S) (book, 8.6.2).");
            catalogue.add("substitution-not-applied-to-results", FUNCTIONS, fault(sides.map(Slip::StaleResults).collect()),
                "For two function types, your unifier forgets what the parameters taught it when it turns to the results. \
                 Apply the new substitution to both results first (book, figure 8.10).");
        }
        for slips in [vec![Slip::NotComposed], vec![Slip::NotComposed, Slip::Thorough]] {
            catalogue.add("substitution-not-composed", FUNCTIONS, fault(slips),
                "Your solver adds a solved variable to the substitution, but leaves it standing in the earlier entries. \
                 Extending must also replace it there (book, 8.6.2).");
        }
    }
}

#[rustfmt::skip]
fn cases_of_unify(catalogue: &mut Catalogue) {
    let mut add = |id: &str, needs: &[Form], slip, belief: &str| {
        catalogue.add(id, needs, Fault::Solver(vec![slip]), &format!("{belief} Compare your cases with the book's figure 8.10."));
    };
    add("unify-same-variable-fails", FUNCTIONS, Slip::SameVariableFails,
        "Your unifier rejects a = a, as an occurs check does that comes too early. That equation always holds.");
    add("unify-variable-on-left-only", FUNCTIONS, Slip::NoSwap,
        "Your unifier solves a = t, but rejects t = a. Swap the sides.");
    add("unify-ignores-variable-on-right", FUNCTIONS, Slip::RightVariableIgnored,
        "Your unifier solves a = t, but learns nothing from t = a. Swap the sides.");
    add("unify-never-fails", FUNCTIONS, Slip::ClashPasses,
        "Your unifier passes over an equation between different constructors, such as int = bool. It has no solution.");
    add("unify-ignores-parameters", FUNCTIONS, Slip::PartIgnored(Head::Arrow, 0),
        "Of two function types, your unifier makes only the results equal. The parameters must be equal too.");
    add("unify-ignores-results", FUNCTIONS, Slip::PartIgnored(Head::Arrow, 1),
        "Of two function types, your unifier makes only the parameters equal. The results must be equal too.");
    add("unify-ignores-elements", LISTS, Slip::PartIgnored(Head::List, 0),
        "Your unifier takes any two list types to be equal. Their element types must be unified.");
    let cases = [
        ("int", Head::Int, FUNCTIONS), ("bool", Head::Bool, &[If, Fun, Var]), ("unit", Head::Unit, &[If, Unit]),
        ("list", Head::List, LISTS), ("function", Head::Arrow, FUNCTIONS),
    ];
    for (name, head, needs) in cases {
        add(&format!("unify-lacks-{name}"), needs, Slip::NoCase(head),
            &format!("Your unifier fails whenever two {name} types meet, as if it had no case for them."));
    }
}

#[rustfmt::skip]
fn fresh_variables(catalogue: &mut Catalogue) {
    catalogue.add("fresh-variable-is-constant", FUNCTIONS, Fault::OneVariable,
        "All your fresh type variables are one and the same. Check that `fresh_tyvar` is a function, and that it counts up.");
    for binders in [&[Fun][..], &[Let], &[Fun, Let]] {
        catalogue.add("variable-named-after-binder", binders, Fault::VariableNamedAfterBinder(binders.iter().copied().collect()),
            "Two binders of the same name get the same type variable, as with `TyVar x` for the name x. \
             Each binder needs a fresh one (book, figure 8.9).");
    }
    for (form, number) in [(Fun, 1), (Fun, 2), (Call, 1), (Let, 1), (Letrec, 1), (Letrec, 2), (Nil, 1), (Cons, 1), (Equal, 1), (Seq, 1), (Print, 1)] {
        catalogue.add(&format!("{}-variable-not-fresh", form.constructor().to_lowercase()), &[form, Fun], Fault::FixedVariable(form, number),
            &format!("Every use of your rule for {} shares one type variable. Each use needs a fresh one (book, figure 8.9).", form.noun()));
    }
}

#[rustfmt::skip]
fn rules(catalogue: &mut Catalogue) {
    let unchecked = |index| at_premise(index, |premise| premise.ty = ANY);
    let skipped = |rule: &mut Rule| rule.premises.truncate(0);
    for branch in [1, 2] {
        catalogue.add_belief("branches-not-unified", If, unchecked(branch),
            "Your checker takes the type of an `if` from one branch, and lets the other have any type.");
    }
    catalogue.add_belief("condition-unchecked", If, unchecked(0), "Your checker lets a condition have any type.");
    catalogue.add_belief("argument-unchecked", Call, unchecked(1),
        "Your checker does not tie the type of an argument to that of the parameter.");
    catalogue.add_belief("mixed-lists", Cons, unchecked(0),
        "Your checker lets a list have elements of different types, as the interpreter does.");
    catalogue.add_belief("print-operand-skipped", Print, skipped,
        "Your checker never looks at the operand of `print`. It may have any type, but it must have one.");
    catalogue.add_belief("sequence-needs-unit", Seq, at_premise(0, |premise| premise.ty = Pattern::Known(Head::Unit, Vec::new())),
        "Your checker wants `unit` on the left of `;`. Any type will do there.");
}

#[rustfmt::skip]
fn scope(catalogue: &mut Catalogue) {
    catalogue.add("oldest-binding-wins", &[Let, Var], Fault::OldestBinding,
        "Where a name is bound twice, your type environment gives the older type. The newer binding hides it (book, 8.3).");
    for form in [Let, Fun, Letrec] {
        catalogue.add(&format!("{}-does-not-shadow", form.constructor().to_lowercase()), &[form, Fun, Var], Fault::NoShadowing(form),
            &format!("A name that your {} binds does not hide an older binding of that name. It should (book, 8.3).", form.noun()));
    }
    for ty in [None, Some(Head::Int), Some(Head::Bool)] {
        catalogue.add("unbound-name-has-a-type", &[Var], Fault::UnboundIs(ty),
            "Your checker gives a type to a name that is not bound. The rule for variables applies only where the environment has one (book, 8.4).");
    }
    catalogue.add_belief("let-is-recursive", Let, |rule| leak(rule, 1, 0),
        "Your checker binds the name of a `let` in its own definition too. It is bound in the body alone.");
    catalogue.add_belief("letrec-parameter-leaks", Letrec, |rule| leak(rule, 0, 1),
        "Your checker keeps the parameter of a `letrec` in scope after `in`. Only the function is bound there.");
    catalogue.add_belief("letrec-not-recursive", Letrec, at_premise(0, |premise| premise.bindings.drain(..premise.bindings.len().min(1)).for_each(drop)),
        "Your checker does not bind a recursive function in its own body.");
    catalogue.add_belief("letmrec-parameters-leak", Mutual, |rule| { leak(rule, 0, 2); leak(rule, 1, 2) },
        "Your checker keeps the parameters of `letrec ... and` in scope after `in`. Only the functions are bound there.");
    let shared = |rule: &mut Rule| {
        leak(rule, 1, 0);
        let all = rule.premises.first().map(|first| first.bindings.clone()).unwrap_or_default();
        rule.premises.iter_mut().for_each(|premise| premise.bindings = all.clone());
    };
    catalogue.add_belief("letmrec-one-environment", Mutual, shared,
        "Your checker uses one environment, with both parameters, for all three parts of `letrec ... and`. \
         Each parameter is bound in its own function alone.");
}

#[rustfmt::skip]
fn equality(catalogue: &mut Catalogue) {
    /// The constructor at the root, or for a variable the `int` that it may become.
    fn head(ty: &Term) -> Head {
        if let Symbol::Constructor(head, _) = ty.root() { *head } else { Head::Int }
    }
    let equality = catalogue.options.equality;
    let mut add = |id, needs: &[Form], takes, belief| {
        let explanation = format!("{belief} It compares {}; check that once the equations are solved.", equality.in_words());
        catalogue.add(id, &[&[Equal], needs].concat(), Fault::Equality(takes), &explanation);
    };
    add("equality-on-any-type", &[Fun], |_| true, "Your `=` takes two values of any one type, even functions.");
    if equality == Equality::Lists {
        add("equality-without-lists", &[Cons, Nil], |ty| Equality::IntBool.takes(ty), "Your `=` rejects lists.");
        add("equality-on-any-list", &[Cons, Nil, Fun], |ty| !matches!(head(ty), Head::Arrow | Head::Unit),
            "Your `=` takes every list, whatever its elements are.");
        add("equality-on-unit", &[Unit], |ty| !ty.symbols().contains(&Symbol::Constructor(Head::Arrow, 2)), "Your `=` takes `unit`.");
        add("equality-on-all-but-functions", &[Cons, Nil, Fun, Unit], |ty| head(ty) != Head::Arrow,
            "Your `=` takes anything that is not itself a function.");
    } else {
        add("equality-on-lists", &[Cons, Nil], |ty| Equality::Lists.takes(ty), "Your `=` takes lists.");
        add("equality-on-unit", &[Unit], |ty| !matches!(head(ty), Head::Arrow | Head::List), "Your `=` takes `unit`.");
    }
}

#[rustfmt::skip]
fn polymorphism(catalogue: &mut Catalogue) {
    let simple = |rule: &mut Rule| rule.premises.iter_mut().flat_map(|it| &mut it.bindings).for_each(|it| it.is_general = false);
    let any_type = |index| at_premise(index, |premise| premise.bindings.iter_mut().for_each(|it| (it.ty, it.is_general) = (ANY, true)));
    catalogue.add_belief("let-not-polymorphic", Let, simple,
        "All uses of a name that `let` binds share one type. Either `let` quantifies nothing, or a use does not put fresh \
         variables for the quantified ones (book, 8.7).");
    catalogue.add_belief("letrec-not-polymorphic", Letrec, simple, "Your `letrec` does not generalise its function after `in`.");
    catalogue.add("generalises-environment", &[], Fault::GeneralisesAll,
        "Your `let` quantifies every variable of the type, even one that is free in the environment. Such a variable stands \
         for one type that is not known yet, and must stay shared.");
    catalogue.add("generalises-before-updating-environment", &[], Fault::GeneralisesUnsolved,
        "Your `let` quantifies a variable that has become a part of a parameter's type. Apply the substitution to the \
         environment first, and collect the variables from every part of its types.");
    catalogue.add_belief("generalises-parameter", Fun, any_type(0),
        "Your checker lets each use of a parameter have its own type. Only `let` generalises, and a use replaces \
         only the quantified variables (book, 8.7).");
    catalogue.add_belief("generalises-before-solving", Let, any_type(1),
        "A name that your `let` binds can be used at any type, as if it were generalised while its type was still a bare \
         variable. Solve the equations of the definition first.");
    catalogue.add("instantiates-unquantified", &[], Fault::InstantiatesAll,
        "Each use of a name gets fresh copies of all the variables in its type. Only the quantified ones may be replaced.");
    catalogue.add("instantiates-each-occurrence", &[], Fault::InstantiatesApart,
        "Your instance of 'a -> 'a is 'b -> 'c. Choose one fresh variable for each quantified one, and use it everywhere.");
    for values in [&[Fun][..], &[Fun, Var]] {
        let restricted = move |rule: &mut Rule| if rule.premises.first().is_some_and(|bound| !values.contains(&bound.expr.form())) { simple(rule) };
        catalogue.add_belief("value-restriction", Let, restricted,
            "Your `let` generalises only some kinds of definition. OCaml needs that because it has references; here every `let` generalises.");
    }
    let unused_is_skipped = |rule: &mut Rule| {
        if let [_, body] = &rule.premises[..] && !mentions(body.expr, &|name| body.bindings.iter().any(|it| it.name == name)) {
            rule.premises.remove(0);
        }
    };
    catalogue.add_belief("unused-definition-unchecked", Let, unused_is_skipped,
        "Your checker looks at a definition only where it is used, as if it were substituted into the body. It must have a type even if it is never used.");
}
