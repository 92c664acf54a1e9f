//! Mistakes that are derived from the rules: one for each premise, check or operator.

use plkit_eval::Sort;
use plkit_syntax::Form::{self, *};

use super::{Catalogue, slug};
use crate::eval::fault::{Base, Change, Check, Handling, Script};

const ARITHMETIC: &[Form] = &[Add, Sub, Mul, Div];

/// The operands that a rule evaluates first: what to call each, and the kind that it must have.
pub(super) fn premises(form: Form) -> &'static [(&'static str, Option<Sort>)] {
    const INTEGER: Option<Sort> = Some(Sort::Int);
    const LIST: Option<Sort> = Some(Sort::List);
    match form {
        Add | Sub | Mul | Div | Less => &[("left operand", INTEGER), ("right operand", INTEGER)],
        Equal => &[("left operand", None), ("right operand", None)],
        Cons => &[("left operand", None), ("right operand", LIST)],
        Append => &[("left operand", LIST), ("right operand", LIST)],
        Call => &[("function", Some(Sort::Closure)), ("argument", None)],
        If => &[("condition", Some(Sort::Bool))],
        Let => &[("bound expression", None)],
        Seq => &[("left side", None)],
        IsZero => &[("operand", INTEGER)],
        Not => &[("operand", Some(Sort::Bool))],
        Head | Tail | IsNil => &[("operand", LIST)],
        Print | Ref | New => &[("operand", None)],
        Deref | Load => &[("operand", Some(Sort::Location))],
        SetRef | Store => &[("left side", Some(Sort::Location)), ("right side", None)],
        Assign => &[("right side", None)],
        CallRef => &[("function", Some(Sort::Closure))],
        Record => &[("first field", None), ("second field", None)],
        Field => &[("record", Some(Sort::Record))],
        SetField => &[("record", Some(Sort::Record)), ("right side", None)],
        _ => &[],
    }
}

/// The kinds of value that the language has, each with its part in an id.
fn sorts(catalogue: &Catalogue) -> Vec<(Sort, &'static str)> {
    let all = [
        (Num, Sort::Int, "int"),
        (If, Sort::Bool, "bool"),
        (Unit, Sort::Unit, "unit"),
        (Nil, Sort::List, "list"),
        (Fun, Sort::Closure, "function"),
        (Ref, Sort::Location, "location"),
        (New, Sort::Location, "location"),
        (Record, Sort::Record, "record"),
    ];
    all.into_iter()
        .filter(|&(form, ..)| catalogue.has(form))
        .map(|(_, sort, name)| (sort, name))
        .collect()
}

pub(super) fn add(catalogue: &mut Catalogue) {
    for form in catalogue.constructs.forms() {
        operands(catalogue, form);
        checks(catalogue, form);
    }
    other_operators(catalogue);
    last_premises(catalogue);
    if catalogue.has(If) {
        catalogue.add(
            "arithmetic-unchecked",
            ARITHMETIC,
            Change::Unchecked(Check::Kind { operand: None, found: None }),
            "Your arithmetic gives a value for operands that are not integers. The rules (book, 1.2) take only \
             integers; for anything else no rule applies, and the interpreter must raise an exception.",
        );
    }
}

/// Each operand in the wrong environment, evaluated twice, or confused with the other.
fn operands(catalogue: &mut Catalogue, form: Form) {
    let (premises, noun) = (premises(form), form.noun());
    let (has_variables, has_effects) = (catalogue.has(Var), catalogue.has_effects());
    for (index, &(operand, _)) in premises.iter().enumerate() {
        let mut add = |end: &str, handling, belief: String| {
            let id = format!("{}-{}-{end}", slug(form), operand.replace(' ', "-"));
            catalogue.add_stating_rule(&id, form, Change::Operand(index, handling), &belief);
        };
        if has_variables {
            add(
                "empty-env",
                Handling::InEmptyEnv,
                format!(
                    "The {operand} of {noun} is evaluated in an empty environment, not in the current one."
                ),
            );
        }
        if has_effects {
            add(
                "twice",
                Handling::Twice,
                format!(
                    "The {operand} of {noun} is evaluated twice, so its effects happen twice: evaluate it once, and name its value."
                ),
            );
        }
        if let [_, _] = premises {
            let other = premises[1 - index].0;
            add(
                "ignored",
                Handling::Replaced(1 - index),
                format!("The {other} of {noun} is evaluated in place of the {operand} as well."),
            );
        }
    }
}

/// Each check of a kind left out: against one wrong kind, against all, and for both operands.
fn checks(catalogue: &mut Catalogue, form: Form) {
    let (noun, sorts) = (form.noun(), sorts(catalogue));
    let checked: Vec<_> = premises(form)
        .iter()
        .enumerate()
        .filter_map(|(index, &(name, sort))| Some((index, name, sort?)))
        .collect();
    if sorts.len() < 2 {
        return;
    }
    let mut add = |id: String, operand, found, belief: String| {
        let belief = format!("{belief}, where no rule applies and an exception is due.");
        catalogue.add_stating_rule(
            &id,
            form,
            Change::Unchecked(Check::Kind { operand, found }),
            &belief,
        );
    };
    for &(index, operand, wanted) in &checked {
        let id = format!("{}-{}", slug(form), operand.replace(' ', "-"));
        let belief = format!("Your interpreter gives a value when the {operand} of {noun} is");
        add(
            format!("{id}-unchecked"),
            Some(index),
            None,
            format!("{belief} not {}", wanted.noun()),
        );
        for &(found, name) in sorts.iter().filter(|&&(sort, _)| sort != wanted && sorts.len() > 2) {
            add(
                format!("{id}-accepts-{name}"),
                Some(index),
                Some(found),
                format!("{belief} {}", found.noun()),
            );
        }
    }
    if let [(_, _, wanted), _] = checked[..] {
        let belief = format!(
            "Your interpreter gives a value when an operand of {noun} is not {}",
            wanted.noun()
        );
        add(format!("{}-unchecked", slug(form)), None, None, belief);
    }
}

/// Each operator computing another, as after copying a case and not changing it.
fn other_operators(catalogue: &mut Catalogue) {
    let arithmetic = [(Add, "a + b"), (Sub, "a - b"), (Mul, "a * b"), (Div, "a / b")];
    let families: [&[(Form, &'static str)]; 2] =
        [&arithmetic, &[(Head, "head a"), (Tail, "tail a")]];
    for family in families {
        for &(form, _) in family {
            for &(other, script) in family.iter().filter(|&&(other, _)| other != form) {
                let belief = format!("Your {} computes what {} should.", form.noun(), other.noun());
                let id = format!("{}-is-{}", slug(form), slug(other));
                catalogue.add_stating_rule(&id, form, Change::Gives(Script::new(script)), &belief);
            }
        }
    }
    for &(form, _) in arithmetic.iter().chain(&[(Equal, ""), (Less, ""), (Cons, ""), (Append, "")])
    {
        for (side, index) in [("left", 0), ("right", 1)] {
            let belief = format!(
                "Your {} gives the value of its {side} operand, and does not evaluate the other.",
                form.noun()
            );
            catalogue.add_stating_rule(
                &format!("{}-is-{side}-operand", slug(form)),
                form,
                Change::Only(index),
                &belief,
            );
        }
    }
    // The same with one operand's value standing for both.
    #[rustfmt::skip]
    let doubled = [
        (Add, "b + 0; a + a", "a + 0; b + b"), (Sub, "b + 0; a - a", ""), (Mul, "b + 0; a * a", "a + 0; b * b"),
        (Less, "a < b; false", ""), (Append, "isnil b; a @ a", "isnil a; b @ b"),
    ];
    for (form, left, right) in doubled {
        for (side, script) in
            [("left", left), ("right", right)].into_iter().filter(|(_, script)| !script.is_empty())
        {
            let belief = format!(
                "Your {} computes as if one operand's value stood on both sides.",
                form.noun()
            );
            catalogue.add_stating_rule(
                &format!("{}-{side}-value-twice", slug(form)),
                form,
                Change::Gives(Script::new(script)),
                &belief,
            );
        }
    }
}

/// The last premise of each rule that binds nothing, in the wrong environment; and each, twice.
fn last_premises(catalogue: &mut Catalogue) {
    for (form, index, part) in [
        (IsZero, 0, "operand"),
        (If, 0, "condition"),
        (Let, 0, "bound expression"),
        (Let, 1, "body"),
        (Letrec, 1, "body"),
        (Fun, 0, "body"),
        (Call, 0, "function"),
        (Call, 1, "argument"),
        (Print, 0, "operand"),
    ] {
        let belief =
            format!("For {}, your interpreter evaluates the {part} and nothing else.", form.noun());
        catalogue.add_stating_rule(
            &format!("{}-is-{}", slug(form), part.replace(' ', "-")),
            form,
            Change::Only(index),
            &belief,
        );
    }
    for (form, part) in [(If, "branch"), (Seq, "right side")] {
        let belief = format!(
            "The {part} of {} is evaluated in an empty environment, not in the current one.",
            form.noun()
        );
        let id = format!("{}-{}-empty-env", slug(form), part.replace(' ', "-"));
        catalogue.add_stating_rule(&id, form, Change::Extends(Base::Empty), &belief);
    }
    for (child, branch) in [(1, "then"), (2, "else")] {
        let belief = format!(
            "The `{branch}` branch is evaluated in an empty environment, not in the current one."
        );
        catalogue.add_stating_rule(
            &format!("if-{branch}-empty-env"),
            If,
            Change::BranchInEmptyEnv(child),
            &belief,
        );
    }
    if catalogue.has_effects() {
        for (form, part) in [(If, "branch"), (Seq, "right side"), (Let, "body"), (Letrec, "body")] {
            let belief = format!(
                "The {part} of {} is evaluated twice, so its effects happen twice.",
                form.noun()
            );
            catalogue.add_stating_rule(
                &format!("{}-{}-twice", slug(form), part.replace(' ', "-")),
                form,
                Change::LastTwice,
                &belief,
            );
        }
    }
}
