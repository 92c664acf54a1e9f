//! The subject `sm5-translate`: the student translates K-- to SM5.
//!
//! The code is judged only by what it writes on our machine, never by how it reads.

use plkit_base::Diagnostic;
use plkit_base::word::Stop;
use plkit_k::{Expr, Kind, Stage};
use plkit_sm5::Machine;
use plkit_term::{Call, Literals, Term};

use super::rewrites::MISTAKES;
use super::terms;
use crate::answer::{Answer, Prediction};
use crate::cases::Cases;
use crate::constructs::Constructs;
use crate::dice::Dice;
use crate::k::programs::{self, Trial, form, named};
use crate::k::{self, Course};
use crate::subject::{Mistake, Palette, Solution, Subject};
use crate::{Plan, PlanError};

const STAGE: Stage = Stage::MinusMinus;
/// A student's code may take so many times the steps of ours, and then some.
const SLOWNESS: u64 = 40;
const SPARE_STEPS: u64 = 5_000;
const INVARIANT: &str = "The code of an expression must read and write what the expression does, leave just \
                         its value on the stack, and leave the environment as it was.";

pub(crate) struct Translating {
    mistakes: Vec<Mistake>,
}

impl Translating {
    pub(crate) fn new(plan: &Plan) -> Result<Translating, PlanError> {
        plan.language_named("k--")?;
        plan.allow_options(&[])?;
        let describe = |&(id, forms, _, belief): &(&str, &str, _, &str)| Mistake {
            id: id.to_owned(),
            rules: named(forms),
            explanation: belief.to_owned(),
        };
        Ok(Translating { mistakes: MISTAKES.iter().map(describe).collect() })
    }
}

/// The program, made to write its own value where that can be done.
fn observed(trial: Trial) -> Trial {
    let write = |expr: Expr| Box::new(Expr::from(Kind::Write(expr.into())));
    let program = match k::solve(&trial, Course::K).map(|solution| solution.answer) {
        Some(Answer::Value(Term::Int(_), _)) => *write(trial.program),
        Some(Answer::Value(Term::Bool(_), _)) => {
            Kind::If(trial.program.into(), write(Kind::Num(1).into()), write(Kind::Num(0).into()))
                .into()
        }
        _ => trial.program,
    };
    Trial { program, input: trial.input }
}

/// A result is what the code writes, and then why the machine stops, unless it ends normally.
fn result(output: String, stop: Option<String>) -> Term {
    Term::Tuple([output].into_iter().chain(stop).map(Term::Str).collect())
}

impl Subject for Translating {
    type Input = Trial;

    fn vocabulary(&self) -> Vec<(&'static str, Constructs)> {
        programs::vocabulary("RECORD FIELD ASSIGNF")
    }

    fn parse(&self, text: &str) -> Result<Trial, Box<Diagnostic>> {
        Trial::parse(text, STAGE)
    }

    fn show(&self, trial: &Trial) -> String {
        trial.to_string()
    }

    fn see(&self, trial: &Trial) -> Option<Vec<String>> {
        Some(
            ["translate", "--to", "sm5", "--lang", "k--", "-e", &trial.program.to_string()]
                .map(str::to_owned)
                .into(),
        )
    }

    fn constructs(&self, trial: &Trial) -> Constructs {
        trial.constructs()
    }

    fn size(&self, trial: &Trial) -> (usize, usize) {
        trial.size()
    }

    fn call(&self, trial: &Trial) -> Call {
        Call {
            function: "trans".into(),
            arguments: trial.terms(STAGE).into_iter().take(1).collect(),
        }
    }

    fn read(&self, trial: &Trial, code: Term) -> Term {
        let Some(code) = terms::to_command(&code) else {
            return result(String::new(), Some("it pushes a location or a record".to_owned()));
        };
        let ours = plkit_sm5::from_k(&trial.program).unwrap_or_default();
        let steps = super::run(Machine::new(&ours, None), &trial.input, u64::MAX).steps * SLOWNESS
            + SPARE_STEPS;
        let run = super::run(Machine::new(&code, None), &trial.input, steps);
        let stop = run.end.err().map(|halt| match halt.into_stop() {
            Stop::Diagnosed(error) => error.message,
            Stop::Io(error) => error.to_string(),
        });
        result(run.output, stop)
    }

    fn show_result(&self, result: &Term) -> String {
        let Term::Tuple(parts) = result else { return String::new() };
        let text = |index: usize| {
            if let Some(Term::Str(text)) = parts.get(index) { Some(text.trim_end()) } else { None }
        };
        let written = text(0)
            .filter(|text| !text.is_empty())
            .map_or("nothing".to_owned(), |text| text.replace('\n', ", "));
        let stop = text(1).map(|why| format!(" and then stops ({why})"));
        format!(
            "code that writes {}{}",
            plkit_base::abbreviate(&written, 150),
            stop.unwrap_or_default()
        )
    }

    /// Programs that fail are left out: translators rightly differ in how far they get.
    fn solve(&self, trial: &Trial) -> Option<Solution> {
        // A damaged call may have several arguments, which K-- cannot even write.
        plkit_sm5::from_k(&trial.program).ok()?;
        let solution = k::solve(trial, Course::K)?;
        let Answer::Value(_, output) = solution.answer else { return None };
        Some(Solution { answer: Answer::Value(result(output, None), String::new()), ..solution })
    }

    fn basics(&self, _: Constructs) -> Vec<Trial> {
        let own =
            include_str!("programs.txt").lines().filter_map(|line| Trial::parse(line, STAGE).ok());
        own.chain(programs::basics(STAGE).into_iter().map(observed)).collect()
    }

    fn with_literals(&self, literals: &Literals, _: Constructs) -> Vec<Trial> {
        programs::with_literals(literals, STAGE).into_iter().map(observed).collect()
    }

    fn random(&self, palette: Palette, dice: &mut Dice) -> Trial {
        observed(programs::generate(palette, STAGE, dice))
    }

    fn simplify(&self, trial: &Trial, _: Constructs) -> Vec<Trial> {
        programs::simplify(trial)
            .into_iter()
            .flat_map(|simpler| [observed(simpler.clone()), simpler])
            .collect()
    }

    fn mistakes(&self) -> &[Mistake] {
        &self.mistakes
    }

    fn predict(&self, mistakes: &[usize], trial: &Trial) -> Prediction {
        fn rewritten(expr: &Expr, mistakes: &[usize]) -> Expr {
            let expr = expr.map(|part| rewritten(part, mistakes));
            let mut applying = mistakes
                .iter()
                .map(|&index| &MISTAKES[index])
                .filter(|(_, forms, ..)| named(forms).meets(form(&expr)));
            applying.find_map(|(_, _, rewrite, _)| rewrite(&expr)).unwrap_or(expr)
        }
        let mistaken =
            Trial { program: rewritten(&trial.program, mistakes), input: trial.input.clone() };
        self.solve(&mistaken)
            .map_or(Prediction::Unknown, |solution| Prediction::Exactly(solution.answer))
    }

    /// Code is seen only through what it writes, and any code may leave the stack in disorder.
    fn cases(&self) -> Cases {
        k::cases().constants("WRITE")
    }

    fn outermost(&self, trial: &Trial) -> Constructs {
        form(&trial.program)
    }

    fn state_rule(&self, _: Constructs) -> String {
        INVARIANT.to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_and_its_translation_write_the_same_in_any_memory_that_suffices() {
        let all = programs::vocabulary("RECORD FIELD ASSIGNF")
            .into_iter()
            .map(|(_, construct)| construct)
            .collect();
        let (mut dice, mut ended) = (Dice::new(5, 0), 0);
        for _ in 0..1500 {
            let trial = observed(programs::generate(
                Palette { focus: all, allowed: all },
                STAGE,
                &mut dice,
            ));
            let Some(solution) = k::solve(&trial, Course::K) else { continue };
            let Ok(code) = plkit_sm5::from_k(&trial.program) else { continue };
            assert_eq!(terms::to_command(&terms::of_command(&code)).as_ref(), Some(&code));
            for cells in [None, Some(3), Some(8)] {
                let run = super::super::run(Machine::new(&code, cells), &trial.input, u64::MAX);
                match (&solution.answer, run.end) {
                    (Answer::Value(_, output), Err(plkit_sm5::Halt::Exhausted(_)))
                        if cells.is_some() =>
                    {
                        assert!(output.starts_with(&run.output), "{trial}")
                    }
                    (Answer::Value(_, output), end) => {
                        assert!(end.is_ok() && *output == run.output, "{trial}");
                        ended += 1;
                    }
                    (Answer::Error, end) => assert!(end.is_err(), "{trial}"),
                }
            }
        }
        assert!(ended > 1500, "{ended}");
    }

    #[test]
    fn every_listed_program_is_a_test() {
        for line in include_str!("programs.txt").lines() {
            assert!(
                Translating { mistakes: Vec::new() }
                    .solve(&Trial::parse(line, STAGE).unwrap())
                    .is_some(),
                "{line}"
            );
        }
    }
}
