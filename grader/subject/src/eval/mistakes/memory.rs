//! Mistakes about memory: misconceptions about cells, and each σ of each rule replaced by an older one.

use plkit_syntax::Form::{self, *};

use super::families::premises;
use super::{Catalogue, slug};
use crate::eval::fault::Change;
use crate::eval::memory::{Moment, Slip};

const THREAD: &str = "Each premise must start from the memory that the one before it ended with, and the \
                      conclusion must end with the last of them (book, 6.1.2).";

pub(super) fn add(catalogue: &mut Catalogue) {
    misconceptions(catalogue);
    for form in catalogue.constructs.forms() {
        threading(catalogue, form);
    }
}

fn misconceptions(catalogue: &mut Catalogue) {
    let has_variables = catalogue.has(Assign);
    catalogue.add(
        "location-not-fresh",
        if has_variables { &[Assign, Let, Letrec, Call, New, Record] } else { &[Ref] },
        Change::Cells(Slip::OneLocation),
        "Every allocation gives the same location, so all cells are one. The rules ask for an l that is not in \
         Dom(σ) (book, 6.1.2): does your counter go up each time, and is it called rather than only named?",
    );
    let mut add = |end: &str, form: Form, change, belief: &str| {
        catalogue.add_stating_rule(
            &format!("{}-{end}", slug(form)),
            form,
            change,
            &belief.replace("{}", &form.noun()),
        );
    };
    for form in [SetRef, Assign, Store, SetField] {
        add(
            "gives-old-value",
            form,
            Change::Cells(Slip::GivesOld),
            "Your {} gives the value that was there before.",
        );
    }
    for form in [Deref, Load, Field] {
        add(
            "reads-old-memory",
            form,
            Change::Cells(Slip::ReadsStale),
            "Your {} reads the memory as it was before its operand was evaluated.",
        );
    }
    for form in [SetRef, Store, SetField, Deref, Load, Ref, New] {
        add(
            "gives-operand",
            form,
            Change::GivesFirst,
            "Your {} gives the value of its first operand.",
        );
    }
    for (form, index, which) in
        [(Field, 0, "first"), (Field, 1, "second"), (SetField, 0, "first"), (SetField, 1, "second")]
    {
        let belief = format!("Your {{}} uses the {which} field of the record, whichever is named.");
        add(&format!("always-{which}"), form, Change::Cells(Slip::AlwaysField(index)), &belief);
    }
    add(
        "copies",
        CallRef,
        Change::Cells(Slip::Copies),
        "Your call by reference gives the parameter a fresh cell with a copy, as call by value does.",
    );
    add(
        "copies",
        Address,
        Change::Cells(Slip::Copies),
        "Your {} gives a fresh cell with a copy, so a write through it misses x.",
    );
    add(
        "gives-content",
        Address,
        Change::Cells(Slip::GivesContent),
        "Your {} gives the value of x, rather than its location.",
    );
    add(
        "fields-crossed",
        Record,
        Change::Cells(Slip::FieldsCrossed),
        "Each field of a new record gets the value of the other.",
    );
    for index in [0, 1] {
        add(
            "fields-alike",
            Record,
            Change::Cells(Slip::FieldsShare(index)),
            "Both fields of a new record have one and the same cell.",
        );
    }
    if has_variables {
        let rule = "Each gets a fresh cell that holds a copy (book, 6.2.2).";
        let mut add = |id, form, slip, belief| {
            catalogue.add(id, &[form], Change::Cells(slip), &format!("{belief} {rule}"))
        };
        add(
            "call-shares-cell",
            Call,
            Slip::Shares,
            "A parameter shares the cell of a variable that is passed by value.",
        );
        add(
            "let-shares-cell",
            Let,
            Slip::Shares,
            "After `let y = x`, the two variables share one cell.",
        );
        add(
            "let-overwrites",
            Let,
            Slip::Overwrites,
            "A `let` assigns to an outer variable of the same name, rather than make a new one.",
        );
    }
}

fn threading(catalogue: &mut Catalogue, form: Form) {
    let (operands, noun) = (premises(form), form.noun());
    let count = operands.len();
    let allocates =
        matches!(form, Ref | New | Record) || (catalogue.has(Assign) && matches!(form, Let | Call));
    let writes = matches!(form, SetRef | Assign | Store | SetField);
    let last = match form {
        Let | Letrec => Some("body"),
        Call | CallRef => Some("function's body"),
        If => Some("branch"),
        Seq => Some("right side"),
        _ => None,
    };
    let mut add = |end: String, change: Change, belief: String| {
        let explanation = format!("{belief} {THREAD}");
        let id = format!("{}-{}", slug(form), end.replace([' ', '\''], "-"));
        catalogue.add(&id, &[form], change.clone(), &explanation);
        // A solution has a case for each sort of function, and may slip in only one.
        if matches!(form, Call | CallRef)
            && !matches!(change, Change::RightToLeft | Change::Forgets(Moment::Operands(0), _))
        {
            for (maker, sort) in [(Fun, "`fun`"), (Letrec, "`letrec`")] {
                let explanation =
                    format!("{belief} This happens for functions made by {sort}. {THREAD}");
                catalogue.add_to_call(
                    &format!("{id}-{}", slug(maker)),
                    form,
                    &[maker],
                    change.clone(),
                    &explanation,
                );
            }
        }
    };
    // The premises from number `from` up to, but not including, number `to`.
    let names = |from: usize, to: usize, joint: &str| {
        let all = operands.iter().map(|&(name, _)| name).chain(last);
        all.take(to).skip(from).collect::<Vec<_>>().join(joint)
    };
    let mut forgets = |at, from, to| {
        let belief = format!(
            "In {noun}, what the {} did to the memory is lost: an older memory is passed on.",
            names(from, to, " and the ")
        );
        add(
            format!("loses-memory-of-{}", names(from, to, " and ")),
            Change::Forgets(at, Some(from)),
            belief,
        );
    };
    for to in 1..=count {
        (0..to).for_each(|from| forgets(Moment::Operands(to), from, to));
    }
    if last.is_some() {
        (0..=count).for_each(|from| forgets(Moment::Last, from, count + 1));
    } else if matches!(form, Deref | Load | Field) {
        forgets(Moment::Rule, 0, count);
    }
    if allocates || writes {
        let belief = format!(
            "Your {noun} does not store its value: the extended memory is not the one that is passed on."
        );
        for from in [count, 0] {
            add(
                "does-not-store".to_owned(),
                Change::Forgets(Moment::Rule, Some(from)),
                belief.clone(),
            );
        }
    }
    if count == 2 {
        let belief =
            format!("In {noun}, the {} is evaluated before the {}.", operands[1].0, operands[0].0);
        add("right-to-left".to_owned(), Change::RightToLeft, belief);
    }
    let belief =
        format!("Your rule for {noun} passes the empty memory on, in place of the current one.");
    let moments = (0..=count).map(Moment::Operands).chain(last.map(|_| Moment::Last));
    moments
        .for_each(|at| add("empty-memory".to_owned(), Change::Forgets(at, None), belief.clone()));
}
