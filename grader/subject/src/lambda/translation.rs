//! The tests of `translate`: programs whose translation must have a known normal form.

use plkit_base::{Limits, Name};
use plkit_eval::{Observer, Value};
use plkit_lambda::{Naming, Term, normalise_within, translate};
use plkit_proc::Proc;
use plkit_syntax::{Expr, Kind, Language};

use crate::constructs::Constructs;
use crate::programs::{self, rename, template};

/// The beta steps that our own translation of a test may take. A submission's may take far more,
/// since other encodings of `-` and `*` are slower.
pub(super) const OUR_STEPS: u64 = 2_000;
pub(super) const THEIR_STEPS: u64 = 300_000;
/// The largest integer on the way to a test's result.
const LARGEST: i64 = 40;

/// Programs in which a variable `S` must not be captured by a binder of the translation's own.
const WITH_NAME: &[&str] = &[
    "let S = 2 in (S + S) * S - S",
    "let S = 2 in if iszero S then S + 1 else S",
    "let S = 2 in letrec go(k) = if iszero k then S else go (k - 1) in go S",
    "letrec S(k) = if iszero k then 1 else S (k - 1) in S 1",
    "letrec go(S) = if iszero S then 1 else go (S - 1) in go 1",
];

pub(super) fn with_name(name: &str) -> impl Iterator<Item = Expr> {
    let name = Name::from(name);
    WITH_NAME.iter().map(move |text| rename(&template(text, Language::Proc), "S".into(), name))
}

pub(super) fn basics(allowed: Constructs) -> Vec<Expr> {
    let small =
        ["3 - 1", "5 - 2", "3 - 3", "2 * 3", "3 * 2", "3 + 2", "iszero 0", "iszero 1", "12"];
    let mut basics: Vec<Expr> = small.iter().map(|text| template(text, Language::Proc)).collect();
    // The names that the book's own combinators use.
    basics.extend(["s", "z", "n", "m", "t", "f", "x"].into_iter().flat_map(with_name));
    basics.extend(programs::basics(allowed));
    basics
}

/// Sees whether every integer of a run is a small natural number.
struct Naturals(bool);

impl Observer<'_> for Naturals {
    fn leave(&mut self, value: &Value) {
        if let Value::Int(n) = value {
            self.0 &= n.small().is_some_and(|n| (0..=LARGEST).contains(&n));
        }
    }
}

/// Whether the program is closed and well typed, gives an integer or a boolean, and stays within
/// the small natural numbers.
pub(super) fn is_fair(program: &Expr) -> bool {
    let is_odd = |expr: &Expr| matches!(&expr.kind, Kind::Num(n) if !n.small().is_some_and(|n| (0..=LARGEST).contains(&n)));
    if programs::has_name_clash(program) || program.descendants().any(is_odd) {
        return false;
    }
    let mut naturals = Naturals(true);
    let limits = Limits { steps: Some(500), ..Limits::default() };
    let value =
        plkit_eval::run(Proc::default(), program, limits, &mut std::io::sink(), &mut naturals);
    matches!(value, Ok(Value::Int(_) | Value::Bool(_)))
        && naturals.0
        && plkit_typed::infer(program, Default::default()).is_ok()
}

/// What a term comes to, in words; `None` if it takes more than `steps`.
pub(super) fn outcome(term: &Term, steps: u64) -> Option<String> {
    let limits = Limits { steps: Some(steps), ..Limits::default() };
    let normal = normalise_within(term, limits, 10_000).ok()?;
    let text = normal.print(Naming::Canonical).ok()?;
    Some(match (normal.as_numeral(), normal.as_boolean()) {
        (Some(0), _) => format!("a term that reduces to {text}, which is 0 and false"),
        (Some(n), _) => format!("a term that reduces to the numeral {n}"),
        (_, Some(_)) => format!("a term that reduces to {text}, which is true"),
        _ => format!("a term that reduces to {text}"),
    })
}

pub(super) fn our_outcome(program: &Expr, steps: u64) -> Option<String> {
    outcome(&translate(program).ok()?, steps)
}
