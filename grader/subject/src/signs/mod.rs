//! The subject `signs`: the student writes a sign analysis of K-- in Rabbit.
//!
//! An analysis has no one right answer. It must cover what a real run holds in memory, and where a
//! test asks for precision it may allow no sign that the reference rules out.

mod evidence;
mod programs;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use plkit_base::Diagnostic;
use plkit_term::{Call, Candidate, GraderFault, Literals, Reply, Term};
use rustc_hash::FxHashMap;

use crate::answer::{Answer, Prediction};
use crate::cases::Cases;
use crate::constructs::Constructs;
use crate::dice::Dice;
use crate::k::programs::{Trial, named, simplify, vocabulary};
use crate::subject::{Mistake, Palette, Solution, Subject};
use crate::{Place, Plan, PlanError};
use evidence::{Claims, Evidence};

/// What an analysis is asked, each after a name that it needs: the signs of each variable after
/// each label. The odd names keep clear of its elements, which a pattern would take for constants.
pub const SIGN_QUESTIONS: &[(&str, &str)] = &[
    (
        "signs_of",
        "{ (l'', x'', s'') | l'' from /Program.labels/, x'' from /Program.variables/, \
         s'' from signs_of (post E@l'', x'') }",
    ),
    (
        "E",
        "{ (l'', x'', s'') | l'' from /Program.labels/, x'' from /Program.variables/, \
         s'' from (post E@l'') x'' }",
    ),
];

/// What an analysis is told if it can answer none of the [`SIGN_QUESTIONS`].
pub const SIGN_DEMAND: &str = "The file's last analysis must have an equation `E` with the label as its \
    index, and `(post E@l) x` must be the set of the signs of the variable `x`. If your states are no \
    such maps, define `signs_of (state, x)` to give that set.";

/// The word by which a group's `uses` asks for precision.
const PRECISION: &str = "precision";
/// What marks a listed program of such a group.
const MARK: &str = "(* precision *)";
/// The rule on the precision of a construct has that construct's number plus this one.
const PRECISE: usize = 32;
/// The reference gets far more time than it needs, whatever the limits of submissions are.
const REFERENCE_TIME: Duration = Duration::from_secs(10);

#[rustfmt::skip]
const RULES: [(&str, &str); 10] = [
    ("NUM TRUE FALSE UNIT", "A number has its own sign, and 0 is neither negative nor positive."),
    ("VAR LETV ASSIGN SEQ WRITE", "`Assign (x, e)` gives x the signs of e in place of those that it had, and every node hands its state to its successors."),
    ("ADD", "A sum of a negative and a positive number may have any sign. Any other sum has one."),
    ("SUB", "`a - b` has the signs of `a + -b`, and `-b` has the opposite of each sign of b."),
    ("MUL", "The sign of a product follows from the signs of its factors."),
    ("DIV", "A quotient is rounded toward zero, so it may be 0 although the dividend is not. A divisor of 0 gives no quotient."),
    ("EQUAL LESS NOT IF", "`Assume` may take away only the signs with which the condition cannot have its value, and adds none."),
    ("WHILE FOR", "The state at the head of a loop joins the one before the loop with those after each round, and nothing more."),
    ("READ", "`Read x` gives x every sign, and changes no other variable."),
    ("LETF CALLV CALLR", "A call is a path through the procedure's body. After a recursive one, `Forget x` gives x every sign, and changes no other variable."),
];

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Task {
    trial: Trial,
    needs_precision: bool,
}

fn precision() -> Constructs {
    Constructs::one(63)
}

/// The rules on the precision of these constructs.
fn precise(constructs: Constructs) -> Constructs {
    let numbers = (0..PRECISE - 1).filter(|&number| constructs.meets(Constructs::one(number)));
    numbers.map(|number| Constructs::one(PRECISE + number)).collect()
}

pub(crate) struct Signs {
    reference: Mutex<Reference>,
    fault: OnceLock<GraderFault>,
}

struct Reference {
    analysis: Box<dyn Candidate + Send>,
    /// What it has said of each program, for the whole class.
    known: FxHashMap<Call, Arc<Claims>>,
}

impl Signs {
    /// The subject, and the plan with a mark on each listed program that asks for precision.
    pub(crate) fn new(
        plan: &Plan,
        analysis: Box<dyn Candidate + Send>,
    ) -> Result<(Signs, Plan), PlanError> {
        if plan.subject != "signs" {
            return Err(PlanError::unknown(Place::Subject, "subject", &plan.subject, &["signs"]));
        }
        plan.language_named("k--")?;
        let mut plan = plan.clone();
        for group in &mut plan.groups {
            if group.uses.iter().chain(&group.constructs).any(|word| word == PRECISION) {
                group.programs.iter_mut().for_each(|text| text.push_str(&format!("\n{MARK}")));
            }
        }
        let reference = Mutex::new(Reference { analysis, known: FxHashMap::default() });
        Ok((Signs { reference, fault: OnceLock::new() }, plan))
    }

    fn by_reference(&self, task: &Task) -> Result<Arc<Claims>, GraderFault> {
        let mut reference = self.reference.lock().unwrap_or_else(PoisonError::into_inner);
        let call = self.call(task);
        if !reference.known.contains_key(&call) {
            let claims = match reference.analysis.ask(&[&call], REFERENCE_TIME)?.pop() {
                Some(Reply::Value { value: Term::Str(text), .. }) => Claims::read(&text),
                other => {
                    let program = self.show(task);
                    return Err(GraderFault(format!(
                        "the reference fails on {program}: {other:?}"
                    )));
                }
            };
            reference.known.insert(call.clone(), Arc::new(claims));
        }
        Ok(Arc::clone(&reference.known[&call]))
    }

    /// What is wrong with an analysis's claims, worded to follow "your solution gives".
    fn objection(&self, task: &Task, claims: &Claims) -> Option<String> {
        let evidence = Evidence::gather(&self.show(task), &task.trial.input_text())?;
        evidence.missed(claims).or_else(|| {
            let reference = task.needs_precision.then(|| self.by_reference(task))?;
            let reference = reference.map_err(|fault| self.fault.set(fault)).ok()?;
            evidence.surplus(claims, &reference)
        })
    }
}

/// The result of every analysis that passes.
fn acceptable() -> Term {
    Term::Tuple(Vec::new())
}

impl Subject for Signs {
    type Input = Task;

    fn vocabulary(&self) -> Vec<(&'static str, Constructs)> {
        [vocabulary("RECORD FIELD ASSIGNF"), vec![(PRECISION, precision())]].concat()
    }

    fn parse(&self, text: &str) -> Result<Task, Box<Diagnostic>> {
        Ok(Task { trial: programs::parse(text)?, needs_precision: text.ends_with(MARK) })
    }

    /// It always starts with the input, or a report would take its first word for a function's name.
    fn show(&self, task: &Task) -> String {
        let lead = if task.trial.input.is_empty() { "(* no input *) " } else { "" };
        format!("{lead}{}", task.trial)
    }

    fn see(&self, _: &Task) -> Option<Vec<String>> {
        None
    }

    fn constructs(&self, task: &Task) -> Constructs {
        let asked = if task.needs_precision { precision() } else { Constructs::default() };
        task.trial.constructs() | asked
    }

    fn size(&self, task: &Task) -> (usize, usize) {
        task.trial.size()
    }

    fn call(&self, task: &Task) -> Call {
        Call { function: "run".into(), arguments: vec![Term::Str(self.show(task))] }
    }

    fn read(&self, task: &Task, result: Term) -> Term {
        let claims =
            if let Term::Str(text) = result { Claims::read(&text) } else { Claims::default() };
        self.objection(task, &claims).map_or_else(acceptable, Term::Str)
    }

    fn show_result(&self, result: &Term) -> String {
        if let Term::Str(objection) = result { objection } else { "analysed soundly" }.to_owned()
    }

    fn show_result_of(&self, task: &Task, result: &Term) -> String {
        let is_demand = task.needs_precision && *result == acceptable();
        self.show_result(result) + if is_demand { " and precisely" } else { "" }
    }

    fn solve(&self, task: &Task) -> Option<Solution> {
        Evidence::gather(&self.show(task), &task.trial.input_text())?;
        let used = task.trial.constructs();
        Some(Solution {
            answer: Answer::Value(acceptable(), String::new()),
            rules: if task.needs_precision { used | precise(used) } else { used },
            stuck_at: Constructs::default(),
        })
    }

    fn why_no_test(&self) -> (&'static str, &'static str) {
        (
            "this program makes no fair test of an analysis",
            "a test must be short, bind every name that it uses, give a variable an integer, and keep its numbers small",
        )
    }

    fn basics(&self, _: Constructs) -> Vec<Task> {
        let both = |trial: Trial| {
            [false, true].map(|needs_precision| Task { trial: trial.clone(), needs_precision })
        };
        programs::basics().into_iter().flat_map(both).collect()
    }

    fn with_literals(&self, _: &Literals, _: Constructs) -> Vec<Task> {
        Vec::new()
    }

    fn random(&self, palette: Palette, dice: &mut Dice) -> Task {
        let needs_precision = palette.allowed.meets(precision());
        Task { trial: programs::random(palette, dice), needs_precision }
    }

    fn simplify(&self, task: &Task, _: Constructs) -> Vec<Task> {
        simplify(&task.trial).into_iter().map(|trial| Task { trial, ..*task }).collect()
    }

    fn mistakes(&self) -> &[Mistake] {
        &[]
    }

    fn predict(&self, _: &[usize], _: &Task) -> Prediction {
        Prediction::Unknown
    }

    /// Signs are seen only in variables.
    fn cases(&self) -> Cases {
        crate::k::cases().with_solver().constants("VAR LETV ASSIGN SEQ WRITE")
    }

    fn state_rule(&self, construct: Constructs) -> String {
        let is_its = |names| (named(names) | precise(named(names))).meets(construct);
        let rule = RULES.iter().find(|(names, _)| is_its(names));
        rule.map_or(String::new(), |(_, rule)| (*rule).to_owned())
    }

    fn fault(&self) -> Option<GraderFault> {
        self.fault.get().cloned()
    }
}
