use plkit_syntax::Language;
use plkit_term::{Crash, Reply, Term};

use super::Evaluation;
use crate::exam::Suite;
use crate::exam::testing::{examine_failing_once, examine_mistaken, plan, survivors};
use crate::programs::template;
use crate::subject::Subject;
use crate::{Plan, Verdict};

const LET: &str = "CONST ADD SUB VAR LET IF ISZERO";
const PROC: &str = "CONST ADD SUB VAR LET IF ISZERO LETREC PROC CALL";
const FUN: &str = "UNIT TRUE FALSE CONST VAR ADD SUB MUL DIV EQUAL LESS NOT NIL CONS APPEND HEAD TAIL ISNIL \
                   IF LET LETREC LETMREC PROC CALL PRINT SEQ";

const REF: &str =
    "CONST VAR ADD SUB MUL DIV ISZERO IF LET LETREC PROC CALL NEWREF DEREF SETREF SEQ";
const MUT: &str = "CONST VAR ADD SUB MUL DIV ISZERO IF LET LETREC PROC CALL CALLREF ASSIGN SEQ";
const PTR: &str = "CONST VAR ADD SUB MUL DIV ISZERO IF LET LETREC PROC CALL CALLREF ASSIGN SEQ \
                   EMPTYREC REC FIELD FIELDASSIGN NEW ADDROF DEREF STORE";

fn suite(plan: &Plan) -> Suite<Evaluation> {
    Suite::new(Evaluation::new(plan).unwrap(), plan).unwrap()
}

fn names(verdict: &Verdict) -> Vec<&str> {
    let mut names: Vec<_> =
        verdict.findings.iter().map(|finding| finding.mistake.as_deref().unwrap_or("?")).collect();
    names.sort_unstable();
    names
}

#[test]
fn every_known_mistake_is_killed_whatever_the_seed() {
    let mut alive = Vec::new();
    for plan in [
        plan("eval", "int", &[], "CONST ADD SUB MUL DIV"),
        plan("eval", "let", &[], LET),
        plan("eval", "proc", &[], PROC),
        plan("eval", "proc", &[("scope", "dynamic")], PROC),
        plan("eval", "fun", &[], FUN),
        plan("eval", "ref", &[], REF),
        plan("eval", "mut", &[], MUT),
        plan("eval", "ptr", &[], PTR),
    ] {
        alive.extend(
            survivors(&suite(&plan))
                .into_iter()
                .map(|id| format!("{} {:?}: {id}", plan.language, plan.options)),
        );
    }
    assert_eq!(alive, [""; 0]);
}

#[test]
fn what_the_rules_leave_open_is_no_test() {
    let fun = Evaluation::new(&plan("eval", "fun", &[], FUN)).unwrap();
    let is_fair = |text| fun.solve(&template(text, Language::Fun)).is_some();
    for open in [
        "letrec f(x) = f x in 0 (f 0)",
        "letrec f(x) = f x in 1 / 0 + f 0",
        "(print 1; 1) + (print 2; 2)",
        "(print 1; fun x x) (print 2)",
        "print true",
        "(nil :: nil) = nil",
        "(1 :: nil) = (true :: nil)",
        "letrec f(f) = f in 0",
        "letrec f(x) = 1 and g(f) = 2 in 0",
        "letrec f(x) = 1 and f(x) = 2 in 0",
        "4000000000 * 4000000000",
    ] {
        assert!(!is_fair(open), "{open}");
    }
    for decided in [
        "(print 1; 1) + (print 2; true)",
        "print 1; print 2",
        "(fun x (print x)) (print 1; 2)",
        "nil = 1",
    ] {
        assert!(is_fair(decided), "{decided}");
    }
    let ptr = Evaluation::new(&plan("eval", "ptr", &[], PTR)).unwrap();
    let is_fair = |text| ptr.solve(&template(text, Language::Ptr)).is_some();
    assert!(
        !is_fair("letrec f(x) = x in f := 1")
            && !is_fair("letrec f(x) = &f in 0")
            && !is_fair("letrec f(x) = x in f <f>")
    );
    assert!(is_fair("letrec f(x) = x in let f = 1 in f := 2"));
    let dynamic = Evaluation::new(&plan("eval", "proc", &[("scope", "dynamic")], PROC)).unwrap();
    assert!(dynamic.solve(&template("(letrec f(x) = f in f) 0", Language::Proc)).is_none());
}

#[test]
fn each_fault_is_reported_once_under_its_name() {
    let suite = suite(&plan("eval", "fun", &[], FUN));
    for ids in [
        &[][..],
        &["dynamic-scope"],
        &["if-evaluates-both"],
        &["letrec-not-recursive", "sub-swapped"],
        &["equal-integers-only", "letmrec-sibling-from-caller", "tail-of-nil-is-nil"],
    ] {
        let verdict = examine_mistaken(&suite, ids);
        assert_eq!(names(&verdict), ids);
        assert!(verdict.findings.iter().all(|finding| finding.size < 12), "{:?}", verdict.findings);
    }
}

#[test]
fn a_failure_that_never_happens_again_blames_no_rule() {
    let suite = suite(&plan("eval", "let", &[], LET));
    let verdict = examine_failing_once(&suite, Reply::Crashed(Crash::Timeout));
    assert_eq!((verdict.groups[0].failed, verdict.findings.len()), (0, 0));
    let wrong = Reply::Value { value: Term::Int(-99), output: String::new() };
    let verdict = examine_failing_once(&suite, wrong);
    assert_eq!((verdict.groups[0].failed, names(&verdict)), (1, vec!["?"]));
    assert!(verdict.findings[0].explanation.contains("passed when it was run again"));
}
