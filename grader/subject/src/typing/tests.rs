use plkit_syntax::Language;
use plkit_term::Term;

use super::Typing;
use crate::Plan;
use crate::answer::Answer;
use crate::exam::Suite;
use crate::exam::testing::{examine_mistaken, plan, survivors};
use crate::programs::template;
use crate::subject::Subject;

const BOOK: &str = "CONST ADD SUB VAR LET IF ISZERO PROC CALL";
const FUN: &str = "UNIT TRUE FALSE CONST VAR ADD SUB MUL DIV EQUAL LESS NOT NIL CONS APPEND HEAD TAIL ISNIL \
                   IF LET LETREC LETMREC PROC CALL PRINT SEQ";
const POLY: (&str, &str) = ("system", "poly");
const INT_BOOL: (&str, &str) = ("equality", "int-bool");

fn suite(plan: &Plan) -> Suite<Typing> {
    Suite::new(Typing::new(plan).unwrap(), plan).unwrap()
}

fn fun(options: &[(&str, &str)]) -> Plan {
    plan("typecheck", "fun", options, FUN)
}

#[test]
fn every_known_mistake_is_killed_whatever_the_seed() {
    let book = |options| plan("typecheck", "proc", options, BOOK);
    for plan in [book(&[]), book(&[POLY]), fun(&[]), fun(&[INT_BOOL]), fun(&[POLY])] {
        assert_eq!(survivors(&suite(&plan)), [""; 0], "{} {:?}", plan.language, plan.options);
    }
}

/// The right answer in words, if the program makes a fair test.
fn answer(options: &[(&str, &str)], text: &str) -> Option<String> {
    let typing = Typing::new(&fun(options)).unwrap();
    Some(match typing.solve(&template(text, Language::Fun))?.answer {
        Answer::Value(ty, _) => typing.show_result(&ty),
        Answer::Error => "rejected".to_owned(),
    })
}

#[test]
fn what_the_rules_leave_open_is_no_test() {
    for open in [
        "fun x (x = x)",
        "(fun x (x = x)); 1",
        "nil = nil",
        "((1 :: nil) :: nil) = nil",
        "letrec f(f) = f in 0",
        "letrec f(x) = 1 and f(x) = true in f",
        &"(fun x x) ".repeat(12),
    ] {
        assert_eq!(answer(&[], open), None, "{open}");
    }
    assert_eq!(answer(&[POLY], "let eq = fun x (x = x) in eq (fun y y)"), None);
    for (options, decided, right) in [
        (&[][..], "(fun x (x = x)) (1 :: nil)", "bool"),
        (&[], "(fun x (x = x)); 1 + true", "rejected"),
        (&[], "((fun x x) :: nil) = nil", "rejected"),
        (&[], "print (1 + true)", "rejected"),
        (&[INT_BOOL], "nil = nil", "rejected"),
        (&[POLY], "let f = (fun x x) (fun x x) in f f", "'a -> 'a"),
    ] {
        assert_eq!(answer(options, decided).as_deref(), Some(right), "{decided}");
    }
}

#[test]
fn types_compare_up_to_renaming_and_no_further() {
    let arrow = |names: [&str; 2]| {
        let parts = names.map(|name| Term::ctor("TyVar", [Term::Str(name.to_owned())]));
        super::results::renamed(Term::ctor("TyFun", parts))
    };
    assert_eq!(arrow(["t9", "t2"]), arrow(["a", "b"]));
    assert_ne!(arrow(["a", "a"]), arrow(["a", "b"]));
}

#[test]
fn each_fault_is_reported_once_under_its_name() {
    let (simple, poly) = (suite(&fun(&[])), suite(&plan("typecheck", "proc", &[POLY], BOOK)));
    for (suite, ids) in [
        (&simple, &[][..]),
        (&simple, &["no-occurs-check"]),
        (&simple, &["shallow-occurs-check"]),
        (&simple, &["substitution-not-applied"]),
        (&simple, &["substitution-not-composed"]),
        (&simple, &["arithmetic-premise-2-unchecked"]),
        (&simple, &["branches-not-unified", "equality-without-lists", "letrec-parameter-leaks"]),
        (&poly, &["generalises-environment"]),
        (&poly, &["condition-unchecked", "let-not-polymorphic"]),
    ] {
        let verdict = examine_mistaken(suite, ids);
        let mut names: Vec<_> =
            verdict.findings.iter().map(|it| it.mistake.as_deref().unwrap_or("?")).collect();
        names.sort_unstable();
        assert_eq!(names, ids, "{:?}", verdict.findings);
        assert!(verdict.findings.iter().all(|finding| finding.size < 12), "{:?}", verdict.findings);
    }
}
