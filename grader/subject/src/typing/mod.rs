//! The subject `typecheck`: the student writes type inference for Proc or Fun.

mod corpus;
mod fault;
mod generate;
mod mistakes;
mod results;
mod solver;
#[cfg(test)]
mod tests;

use plkit_base::Diagnostic;
use plkit_syntax::{Expr, Form, Language};
use plkit_term::{Call, Literals, Term};
use plkit_typed::{Cause, Checker, Equality, Head, Options, Rule, sample};
use plkit_typesys::Symbol;

use crate::answer::{Answer, Prediction};
use crate::cases::Cases;
use crate::constructs::Constructs;
use crate::dice::Dice;
use crate::plan::EXIT;
use crate::subject::{Mistake, Palette, Solution, Subject};
use crate::{Plan, PlanError, programs};
use fault::{Fault, Probe};

/// The most parts of any type in a test, since most solutions copy their types.
const LARGEST_TYPE: usize = 200;

pub(crate) struct Typing {
    language: Language,
    options: Options,
    mistakes: Vec<Mistake>,
    /// What each of the mistakes does to the checker.
    faults: Vec<Fault>,
}

/// What our checker, changed by some faults, makes of a program.
struct Checked {
    prediction: Prediction,
    /// The construct whose rule fails.
    stuck_at: Constructs,
}

impl Typing {
    pub(crate) fn new(plan: &Plan) -> Result<Typing, PlanError> {
        let language = plan.language_among(&[Language::Proc, Language::Fun])?;
        plan.allow_options(if language == Language::Fun {
            &[EXIT, "system", "equality"]
        } else {
            &[EXIT, "system"]
        })?;
        let options = Options {
            polymorphic: plan.option("system", &[("simple", false), ("poly", true)])?,
            equality: plan.option("equality", &Equality::NAMED)?,
        };
        let (mistakes, faults) =
            mistakes::catalogue(programs::planned(plan, language), options).into_iter().unzip();
        Ok(Typing { language, options, mistakes, faults })
    }

    fn is_right(&self, answer: &Answer, program: &Expr) -> bool {
        self.solve(program).is_some_and(|right| right.answer == *answer)
    }

    fn check(&self, program: &Expr, faults: &[&Fault]) -> Checked {
        let mut checker = Checker::new(self.options, Probe::new(faults));
        let result = checker.program(program);
        let Checker { mut types, variation: probe, .. } = checker;
        let stuck_at = result.as_ref().err().map(|error| error.by.into()).unwrap_or_default();
        let mut solved = |ty| types.outline(ty, LARGEST_TYPE);
        let compared: Vec<_> = probe.compared.iter().map(|&ty| solved(ty)).collect();
        let is_large =
            faults.is_empty() && !probe.unknowns.iter().all(|&(ty, _)| solved(ty).is_whole());
        let has_let = || {
            [Form::Let, Form::Letrec, Form::Mutual]
                .iter()
                .any(|&form| Constructs::of(program).has(form))
        };
        let prediction = match result {
            _ if is_large => Prediction::Unknown,
            Err(error) if matches!(error.cause, Cause::Limit(_)) => Prediction::Unknown,
            // What was generalised may have been an equality variable.
            Err(_) if self.options.polymorphic && has_let() && compared.iter().any(is_open) => {
                Prediction::Unknown
            }
            Err(_) => Prediction::Exactly(Answer::Error),
            Ok(ty) if !probe.slips.is_empty() => {
                solver::predict(&probe, &mut types, ty, program, self.options)
            }
            Ok(ty) => probe.conclude(&types.outline(ty, LARGEST_TYPE), &compared, self.options),
        };
        let prediction = match prediction {
            Prediction::Exactly(answer)
                if probe.has_misgeneralised
                    && (!is_one_let_under_parameters(program)
                        || self.is_right(&answer, program)) =>
            {
                Prediction::Likely(answer)
            }
            prediction => prediction,
        };
        Checked { prediction, stuck_at }
    }
}

/// Whether nothing is known of the parameters when the `let` is reached. Otherwise what a mistaken
/// `let` quantifies depends on which of the outer equations the solution has solved by then.
fn is_one_let_under_parameters(program: &Expr) -> bool {
    let mut inner =
        program.descendants().skip_while(|expr| expr.form() == Form::Fun).map(Expr::form);
    inner.next() == Some(Form::Let) && inner.all(|form| form != Form::Let)
}

/// Whether correct solutions may differ on comparing at this type.
///
/// `TyVar` cannot say that a variable is an equality variable, so one that is left over may be
/// kept, made `int` or refused. And courses differ on lists of lists.
fn is_open(compared: &plkit_typed::Term) -> bool {
    use Symbol::{Constructor, Variable};
    let lists =
        compared.symbols().iter().take_while(|it| matches!(it, Constructor(Head::List, _))).count();
    match compared.symbols()[lists] {
        Variable(_) => true,
        Constructor(Head::Int | Head::Bool, _) => lists > 1,
        _ => false,
    }
}

impl Subject for Typing {
    type Input = Expr;

    fn vocabulary(&self) -> Vec<(&'static str, Constructs)> {
        programs::vocabulary(self.language)
    }

    fn parse(&self, text: &str) -> Result<Expr, Box<Diagnostic>> {
        programs::parse(text, self.language)
    }

    fn show(&self, program: &Expr) -> String {
        program.to_string()
    }

    fn see(&self, program: &Expr) -> Option<Vec<String>> {
        let mut flags = vec!["--types"];
        if self.options.polymorphic {
            flags.extend(["--system", "poly"]);
        }
        let unusual =
            Equality::NAMED[1..].iter().find(|(_, choice)| *choice == self.options.equality);
        flags.extend(unusual.into_iter().flat_map(|&(name, _)| ["--equality", name]));
        Some(programs::explain(program, self.language, &flags))
    }

    fn constructs(&self, program: &Expr) -> Constructs {
        Constructs::of(program)
    }

    fn size(&self, program: &Expr) -> (usize, usize) {
        programs::size(program)
    }

    fn call(&self, program: &Expr) -> Call {
        Call { function: "typecheck".into(), arguments: vec![programs::term(program)] }
    }

    fn read(&self, _: &Expr, result: Term) -> Term {
        results::renamed(result)
    }

    fn show_result(&self, result: &Term) -> String {
        results::show(result)
    }

    fn solve(&self, program: &Expr) -> Option<Solution> {
        (!programs::has_name_clash(program)).then_some(())?;
        let Checked { prediction: Prediction::Exactly(answer), stuck_at } =
            self.check(program, &[])
        else {
            return None;
        };
        Some(Solution { answer, rules: Constructs::of(program), stuck_at })
    }

    fn basics(&self, allowed: Constructs) -> Vec<Expr> {
        corpus::basics(allowed)
    }

    fn with_literals(&self, literals: &Literals, allowed: Constructs) -> Vec<Expr> {
        programs::with_literals(literals, allowed)
    }

    fn random(&self, palette: Palette, dice: &mut Dice) -> Expr {
        generate::program(palette, self.options, dice)
    }

    fn simplify(&self, program: &Expr, allowed: Constructs) -> Vec<Expr> {
        programs::simplify(program, allowed)
    }

    fn mistakes(&self) -> &[Mistake] {
        &self.mistakes
    }

    fn predict(&self, mistakes: &[usize], program: &Expr) -> Prediction {
        let faults: Vec<&Fault> = mistakes.iter().map(|&index| &self.faults[index]).collect();
        match self.check(program, &faults).prediction {
            // Where the way in which it was written decides, it may as well fail the test.
            Prediction::Likely(answer) if self.is_right(&answer, program) => Prediction::Unknown,
            prediction => prediction,
        }
    }

    /// The unifier has code for functions and for lists, which only the constructs that make such
    /// types can show. So those count as readers.
    fn cases(&self) -> Cases {
        Cases::new(self.vocabulary())
            .with_solver()
            .constants("CONST TRUE FALSE UNIT")
            .readers("VAR PROC NIL")
            .pair("PROC LETREC LETMREC", "CALL")
    }

    fn outermost(&self, program: &Expr) -> Constructs {
        program.form().into()
    }

    fn state_rule(&self, construct: Constructs) -> String {
        construct.forms().map(|form| state_rule(form, self.options)).collect()
    }
}

fn state_rule(form: Form, options: Options) -> String {
    let example = sample(form);
    let statement = Rule::of(&example).map(|rule| rule.statement(&example, options.polymorphic));
    format!("The rule {} says: {}.", Rule::name(form), statement.unwrap_or_default())
}
