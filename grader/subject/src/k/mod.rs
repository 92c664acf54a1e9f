//! The subject `k`: the student writes an interpreter for K--, K- or B.

mod mistakes;
mod probe;
pub(crate) mod programs;
#[cfg(test)]
mod tests;

use plkit_base::Diagnostic;
use plkit_k::Stage;
use plkit_term::{Call, Literals, Term};

use crate::answer::Prediction;
use crate::cases::Cases;
use crate::constructs::Constructs;
use crate::dice::Dice;
use crate::plan::{EXIT, ILL_FORMED};
use crate::subject::{Mistake, Palette, Solution, Subject};
use crate::{Place, Plan, PlanError};
use mistakes::{Change, Fault};
pub(crate) use probe::{Course, solve};
use probe::{Probe, STEPS};
use programs::{Trial, named};

/// Each language, with the constructors that its homework's tree lacks.
const LANGUAGES: [(&str, Course, Stage, &str); 3] = [
    ("k--", Course::K, Stage::MinusMinus, "FOR LETF CALLV CALLR RECORD FIELD ASSIGNF"),
    ("k-", Course::K, Stage::Minus, "FOR"),
    ("b", Course::B, Stage::Minus, "FOR READ"),
];

#[rustfmt::skip]
const RULES: [(&str, &str); 19] = [
    ("NUM TRUE FALSE UNIT", "A constant is its own value, and leaves the memory as it is."),
    ("VAR", "`x` gives what the memory holds at the address that the environment has for the variable x."),
    ("ADD SUB MUL", "Arithmetic evaluates its left operand and then its right one, and both must give integers."),
    ("DIV", "`/` evaluates its left operand and then its right one. Both must give integers, and the second must not be 0."),
    ("EQUAL", "`=` evaluates its left operand and then its right one. It is true for equal integers, equal booleans and two units, and false otherwise."),
    ("LESS", "`<` evaluates its left operand and then its right one, and both must give integers."),
    ("NOT", "`not` negates a boolean."),
    ("SEQ", "`E1; E2` evaluates E1, and then gives what E2 does in the memory that E1 left."),
    ("IF", "The condition of `if` must give a boolean. The chosen branch runs in the memory that it left."),
    ("WHILE", "The condition of `while` must give a boolean. While it is true the body runs; then the loop gives unit."),
    ("LETV", "`let x := E1 in E2` puts the value of E1 in a new cell, and evaluates E2 with x bound to that."),
    ("LETF", "`let proc` binds the name to the parameters, the body and the current environment."),
    ("CALLV", "`f(E1, ..., En)` needs a procedure of n parameters. It copies each argument's value to a new cell, and runs the body in the saved environment with the parameters and f."),
    ("CALLR", "`f<y1, ..., yn>` needs a procedure of n parameters. Each gets its variable's own cell, and the body runs in the saved environment with the parameters and f."),
    ("RECORD", "A record evaluates its fields from left to right and gives each a new cell. `{}` is unit."),
    ("FIELD ASSIGNF", "In `E.x` and `E.x := E2`, E runs first and must give a record with the field x, whose cell is then read, or gets the value of E2."),
    ("ASSIGN", "`x := E` stores the value of E in the cell of the variable x, and gives that value."),
    ("READ", "`read x` stores the next integer of the input in the cell of the variable x, and gives that integer."),
    ("WRITE", "`write E` prints the integer that E must give, and a newline, and gives that integer."),
];

/// How the cases for K's constructs depend on each other, in any solution that takes its programs.
pub(crate) fn cases() -> Cases {
    Cases::new(programs::vocabulary(""))
        .constants("NUM TRUE FALSE UNIT")
        .readers("VAR FIELD")
        .pair("LETF", "CALLV CALLR")
        .pair("RECORD", "FIELD ASSIGNF")
        .pair("LETV", "ASSIGN READ FOR")
}

pub(crate) struct Interpretation {
    course: Course,
    stage: Stage,
    vocabulary: Vec<(&'static str, Constructs)>,
    mistakes: Vec<Mistake>,
    /// What each of the mistakes does to the rules.
    faults: Vec<Fault>,
}

impl Interpretation {
    pub(crate) fn new(plan: &Plan) -> Result<Interpretation, PlanError> {
        let found = LANGUAGES.into_iter().find(|(name, ..)| *name == plan.language);
        let (_, course, stage, lacks) = found.ok_or_else(|| {
            let names = LANGUAGES.map(|(name, ..)| name);
            PlanError::unknown(Place::Language, "language", &plan.language, &names)
        })?;
        plan.allow_options(&[EXIT, ILL_FORMED])?;
        let vocabulary = programs::vocabulary(lacks);
        let all = vocabulary.iter().map(|&(_, construct)| construct).collect();
        let (mistakes, faults) = mistakes::catalogue(all).into_iter().unzip();
        Ok(Interpretation { course, stage, vocabulary, mistakes, faults })
    }
}

impl Subject for Interpretation {
    type Input = Trial;

    fn vocabulary(&self) -> Vec<(&'static str, Constructs)> {
        self.vocabulary.clone()
    }

    fn parse(&self, text: &str) -> Result<Trial, Box<Diagnostic>> {
        let trial = Trial::parse(text, self.stage)?;
        let known = self.vocabulary.iter().map(|&(_, construct)| construct).collect();
        let mut all = programs::vocabulary("").into_iter();
        match all
            .find(|(_, construct)| construct.meets(trial.constructs()) && !construct.meets(known))
        {
            None => Ok(trial),
            Some((name, _)) => {
                let message =
                    format!("this program needs `{name}`, which the homework's tree lacks");
                Err(Diagnostic::new(plkit_base::Category::Usage, message).help("rewrite it").into())
            }
        }
    }

    fn show(&self, trial: &Trial) -> String {
        trial.to_string()
    }

    fn see(&self, trial: &Trial) -> Option<Vec<String>> {
        trial.see(self.stage)
    }

    fn constructs(&self, trial: &Trial) -> Constructs {
        trial.constructs()
    }

    fn size(&self, trial: &Trial) -> (usize, usize) {
        trial.size()
    }

    fn call(&self, trial: &Trial) -> Call {
        let count = if self.course == Course::B { 1 } else { 2 };
        let arguments = trial.terms(self.stage).into_iter().take(count).collect();
        Call { function: "run".into(), arguments }
    }

    fn read(&self, _: &Trial, result: Term) -> Term {
        match result {
            Term::Ctor(name, mut arguments) => match (name.as_str(), arguments.pop()) {
                ("Num" | "Bool", Some(inner)) => inner,
                ("Unit", None) => Term::Tuple(Vec::new()),
                _ => Term::Opaque,
            },
            other => other,
        }
    }

    fn show_result(&self, result: &Term) -> String {
        match result {
            Term::Int(n) => n.to_string(),
            Term::Bool(b) => b.to_string(),
            Term::Tuple(_) => "unit".to_owned(),
            _ => "a record".to_owned(),
        }
    }

    fn may_print(&self, trial: &Trial) -> bool {
        trial.constructs().meets(named("WRITE"))
    }

    fn solve(&self, trial: &Trial) -> Option<Solution> {
        solve(trial, self.course)
    }

    fn basics(&self, _: Constructs) -> Vec<Trial> {
        programs::basics(self.stage)
    }

    fn with_literals(&self, literals: &Literals, _: Constructs) -> Vec<Trial> {
        programs::with_literals(literals, self.stage)
    }

    fn random(&self, palette: Palette, dice: &mut Dice) -> Trial {
        programs::generate(palette, self.stage, dice)
    }

    fn simplify(&self, trial: &Trial, _: Constructs) -> Vec<Trial> {
        programs::simplify(trial)
    }

    fn mistakes(&self) -> &[Mistake] {
        &self.mistakes
    }

    fn predict(&self, mistakes: &[usize], trial: &Trial) -> Prediction {
        let faults: Vec<&Fault> = mistakes.iter().map(|&index| &self.faults[index]).collect();
        let forgets = |&index: &usize| {
            matches!(self.faults[index].change, Change::Forgets(_))
                || self.mistakes[index].id.starts_with("call-forgets")
        };
        let is_short =
            || Probe::new(trial, self.course, &[]).run(STEPS / 20) != Prediction::Endless;
        match Probe::new(trial, self.course, &faults).run(STEPS) {
            // A record's cells are lost with a memory, and what is found there is anybody's guess.
            Prediction::Exactly(answer)
                if mistakes.iter().any(forgets) && trial.constructs().meets(named("RECORD")) =>
            {
                let is_right = self.solve(trial).is_some_and(|right| right.answer == answer);
                if is_right { Prediction::Unknown } else { Prediction::Likely(answer) }
            }
            // A mistake may only be slow.
            Prediction::Endless if !is_short() => Prediction::Unknown,
            prediction => prediction,
        }
    }

    fn cases(&self) -> Cases {
        cases().pure("NUM TRUE FALSE UNIT ADD SUB MUL DIV EQUAL LESS NOT SEQ IF WHILE WRITE")
    }

    fn outermost(&self, trial: &Trial) -> Constructs {
        programs::form(&trial.program)
    }

    fn state_rule(&self, construct: Constructs) -> String {
        let rule = RULES.iter().find(|(names, _)| named(names).meets(construct));
        rule.map_or(String::new(), |(_, rule)| (*rule).to_owned())
    }
}
