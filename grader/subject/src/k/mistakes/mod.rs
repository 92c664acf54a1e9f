//! The known mistakes of interpreters for K--, K- and B. Each overrides one rule.

mod rules;

use std::ops::Range;

use plkit_k::{Goal, Machine, Outcome};

use super::programs::named;
use crate::constructs::Constructs;
use crate::subject::Mistake;

type Rule = for<'p> fn(&mut Machine<'_, 'p>, Goal<'_, 'p>) -> Outcome<'p>;

/// What a mistake does to the rules of some constructs.
pub(super) struct Fault {
    pub(super) forms: Constructs,
    pub(super) change: Change,
}

pub(super) enum Change {
    /// This takes the rule's place.
    Rule(Rule),
    /// The memories that the subexpressions at these positions leave are dropped.
    Forgets(Range<usize>),
}

const THREADING: &str = "Each premise starts from the memory that the one before it left, and the rule returns the last.";

/// The id, the constructs, the wrong rule and the explanation.
#[rustfmt::skip]
const LISTED: [(&str, &str, Rule, &str); 20] = [
    ("less-or-equal", "LESS", rules::less_or_equal, "Your `<` holds for equal integers too."),
    ("division-rounds-down", "DIV", rules::division_rounds_down, "Your `/` rounds down. It rounds toward zero, as OCaml's does."),
    ("equal-needs-one-kind", "EQUAL", rules::equal_needs_one_kind, "Your `=` raises an exception on values of different kinds. They are just unequal: `=` is never an error."),
    ("equal-needs-integers", "EQUAL", rules::equal_needs_integers, "Your `=` takes integers only. It takes any values, and also holds for equal booleans and for two units."),
    ("units-are-unequal", "EQUAL", rules::units_are_unequal, "Your `=` is false for two units. It is true for them."),
    ("assignment-gives-unit", "ASSIGN", rules::gives_unit, "Your `x := E` gives unit. It gives the value that it stores."),
    ("field-assignment-gives-unit", "ASSIGNF", rules::gives_unit, "Your `E1.x := E2` gives unit. It gives the value that it stores."),
    ("write-gives-unit", "WRITE", rules::gives_unit, "Your `write E` gives unit. It gives the integer that it writes."),
    ("read-gives-unit", "READ", rules::gives_unit, "Your `read x` gives unit. It gives the integer that it reads."),
    ("assignment-stores-nothing", "ASSIGN", rules::stores_nothing, "Your `x := E` returns the memory from before the store. Storing makes a new memory: return that one."),
    ("read-stores-nothing", "READ", rules::stores_nothing, "Your `read x` returns the memory from before the store. Storing makes a new memory: return that one."),
    ("sequence-gives-first", "SEQ", rules::sequence_gives_first, "Your `E1; E2` gives the value of E1. It gives that of E2."),
    ("if-runs-both-branches", "IF", rules::if_runs_both, "Your `if` evaluates both branches. Only the chosen one runs."),
    ("while-runs-once", "WHILE", rules::while_runs_once, "Your `while` runs its body at most once. After the body, the whole loop runs again."),
    ("while-gives-false", "WHILE", rules::while_gives_false, "Your `while` gives the value of its condition. It gives unit."),
    ("let-reuses-the-cell", "LETV", rules::let_reuses_the_cell, "Your `let x` stores into the cell of an outer x. It makes a new cell, and the outer x keeps its value."),
    ("reference-is-copied", "CALLR", rules::reference_is_copied, "Your `f<y>` gives the parameter a new cell. It gets the very cell of y, so assigning to it changes y."),
    ("value-is-shared", "CALLV", rules::value_is_shared, "Your `f(y)` gives the parameter the cell of y. A call by value copies each argument to a new cell."),
    ("empty-record-is-no-unit", "RECORD", rules::empty_record_is_no_unit, "Your `{}` gives a record without fields. It gives unit."),
    ("field-reads-old-memory", "FIELD", rules::field_reads_old_memory, "Your `E.x` reads the field in the memory from before E ran. It reads the memory that E leaves, where the record may just have been made."),
];

/// The same for what either kind of call, or both, may get wrong.
#[rustfmt::skip]
const CALLS: [(&str, Rule, &str); 6] = [
    ("dynamic-scope", rules::dynamic_scope, "the body runs in the caller's environment. It runs in the one that was saved with the procedure."),
    ("no-recursion", rules::no_recursion, "the body cannot call its own procedure. The call binds the procedure's name again, after the parameters."),
    ("arguments-in-saved-environment", rules::arguments_in_saved_environment, "the arguments are taken from the procedure's environment. They belong to the caller's."),
    ("arguments-reversed", rules::arguments_reversed, "the first parameter gets the last argument. Perhaps a fold has reversed the list."),
    ("count-unchecked", rules::count_unchecked, "a wrong number of arguments is accepted. No rule applies then."),
    ("call-forgets-memory", rules::call_forgets_memory, "what the body stores is lost. The call returns the memory that the body leaves."),
];

/// The id, the constructs and the wording of those that have two operands or more.
const OPERATORS: [(&str, &str, &str); 11] = [
    ("arithmetic", "ADD SUB MUL DIV", "arithmetic"),
    ("operator", "ADD SUB MUL DIV EQUAL LESS", "every operator"),
    ("comparison", "EQUAL LESS", "`=` and `<`"),
    ("add", "ADD", "`+`"),
    ("sub", "SUB", "`-`"),
    ("mul", "MUL", "`*`"),
    ("div", "DIV", "`/`"),
    ("equal", "EQUAL", "`=`"),
    ("less", "LESS", "`<`"),
    ("field-assignment", "ASSIGNF", "`E1.x := E2`"),
    ("sequence", "SEQ", "`E1; E2`"),
];

/// The id, the construct, the positions and the wording of other parts whose memory may be lost.
const PARTS: [(&str, &str, Range<usize>, &str); 10] = [
    ("not", "NOT", 0..1, "the operand of `not`"),
    ("if-condition", "IF", 0..1, "the condition of `if`"),
    ("if-branch", "IF", 1..3, "a branch of `if`"),
    ("while-condition", "WHILE", 0..1, "the condition of `while`"),
    ("let-value", "LETV", 0..1, "E1 in `let x := E1 in E2`"),
    ("let-body", "LETV", 1..2, "the body of `let`"),
    ("assignment", "ASSIGN", 0..1, "E in `x := E`"),
    ("write", "WRITE", 0..1, "the operand of `write`"),
    ("argument", "CALLV", 0..usize::MAX, "an argument"),
    ("record", "RECORD", 0..usize::MAX, "a field's expression in a new record"),
];

/// The mistakes that can be made with the `allowed` constructs.
pub(super) fn catalogue(allowed: Constructs) -> Vec<(Mistake, Fault)> {
    let mut all = Vec::new();
    let mut add = |id: String, forms: &str, change, explanation: String| {
        let forms = named(forms);
        if forms.within(allowed) {
            all.push((Mistake { id, rules: forms, explanation }, Fault { forms, change }));
        }
    };
    for (id, forms, rule, explanation) in LISTED {
        add(id.to_owned(), forms, Change::Rule(rule), explanation.to_owned());
    }
    let calls = [
        ("", "CALLV CALLR", ""),
        ("-by-value", "CALLV", " by value"),
        ("-by-reference", "CALLR", " by reference"),
    ];
    for (id, rule, explanation) in CALLS {
        for (suffix, forms, how) in calls {
            add(
                format!("{id}{suffix}"),
                forms,
                Change::Rule(rule),
                format!("In your calls{how} {explanation}"),
            );
        }
    }
    let backwards =
        "The memory passes from left to right, but `List.fold_right` starts at the end.";
    for (id, forms, what) in OPERATORS {
        for (side, at, part) in [
            ("left", 0..1, "the left operand"),
            ("right", 1..2, "the right operand"),
            ("both", 0..2, "either operand"),
        ] {
            let explanation =
                format!("In {what} you drop the memory that {part} leaves. {THREADING}");
            add(format!("{id}-forgets-{side}"), forms, Change::Forgets(at), explanation);
        }
        let explanation = format!(
            "In {what} you evaluate the right operand first. The memory passes from left to right."
        );
        add(format!("{id}-right-first"), forms, Change::Rule(rules::right_first), explanation);
    }
    let explanation = format!("You evaluate the last argument first. {backwards}");
    add(
        "last-argument-first".to_owned(),
        "CALLV",
        Change::Rule(rules::last_argument_first),
        explanation,
    );
    for (id, forms, at, part) in PARTS {
        let explanation = format!("You drop the memory that {part} leaves. {THREADING}");
        add(format!("{id}-forgets-memory"), forms, Change::Forgets(at), explanation);
    }
    all
}
