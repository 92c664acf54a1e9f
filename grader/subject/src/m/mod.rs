//! The subjects `eval` and `typecheck` for the language M.

mod checker;
mod corpus;
mod generate;
mod interpreter;
mod mistakes;
mod programs;
#[cfg(test)]
mod tests;

use plkit_base::Diagnostic;
use plkit_m::typing::Rule;
use plkit_m::{Expr, Form};
use plkit_term::{Call, Literals, Term};

use crate::answer::Prediction;
use crate::cases::Cases;
use crate::constructs::Constructs;
use crate::dice::Dice;
use crate::plan::{EXIT, ILL_FORMED};
use crate::subject::{Mistake, Palette, Solution, Subject};
use crate::{Plan, PlanError};
use mistakes::Fault;

/// The most nodes of a test, since many solutions copy their types and environments.
const LARGEST: usize = 90;

/// What the student writes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Task {
    Interpreter,
    SimpleChecker,
    PolymorphicChecker,
}

pub(crate) struct Homework {
    task: Task,
    mistakes: Vec<Mistake>,
    /// What each of the mistakes does.
    faults: Vec<Fault>,
}

impl Homework {
    pub(crate) fn new(plan: &Plan) -> Result<Homework, PlanError> {
        let task = if plan.subject == "eval" {
            plan.allow_options(&[EXIT, ILL_FORMED]).map(|()| Task::Interpreter)?
        } else {
            plan.allow_options(&[EXIT, "system"])?;
            plan.option(
                "system",
                &[("simple", Task::SimpleChecker), ("poly", Task::PolymorphicChecker)],
            )?
        };
        let (mistakes, faults) = mistakes::catalogue(task).into_iter().unzip();
        Ok(Homework { task, mistakes, faults })
    }

    fn input(&self, program: &Expr) -> &'static [i64] {
        if self.task == Task::Interpreter { interpreter::input(program) } else { &[] }
    }
}

impl Subject for Homework {
    type Input = Expr;

    fn vocabulary(&self) -> Vec<(&'static str, Constructs)> {
        programs::forms().map(|(name, form)| (name, programs::construct(form))).collect()
    }

    fn parse(&self, text: &str) -> Result<Expr, Box<Diagnostic>> {
        let program = programs::parse(text)?;
        plkit_m::to_ocaml(&program).map(|_| program)
    }

    fn show(&self, program: &Expr) -> String {
        match self.input(program) {
            [] => program.to_string(),
            input => format!("{program} (* input: {} *)", interpreter::text(input)),
        }
    }

    fn see(&self, program: &Expr) -> Option<Vec<String>> {
        let flags: &[&str] = match self.task {
            // The command would wait for input, without saying so.
            Task::Interpreter if !self.input(program).is_empty() => return None,
            Task::Interpreter => &[],
            Task::SimpleChecker => &["--types", "--system", "simple"],
            Task::PolymorphicChecker => &["--types"],
        };
        let text = program.to_string();
        let words = [&["explain"], flags, &["--lang", "m", "-e", &text]].concat();
        Some(words.into_iter().map(str::to_owned).collect())
    }

    fn constructs(&self, program: &Expr) -> Constructs {
        programs::constructs(program)
    }

    fn size(&self, program: &Expr) -> (usize, usize) {
        (program.size(), program.descendants().map(programs::oddity).sum())
    }

    fn call(&self, program: &Expr) -> Call {
        if self.task != Task::Interpreter {
            return Call { function: "check".into(), arguments: vec![programs::term(program)] };
        }
        let input = Term::List(self.input(program).iter().map(|&n| Term::Int(n)).collect());
        Call { function: "run".into(), arguments: vec![programs::term(program), input] }
    }

    fn read(&self, _: &Expr, result: Term) -> Term {
        result
    }

    fn show_result(&self, result: &Term) -> String {
        if self.task == Task::Interpreter { "()".to_owned() } else { checker::show(result) }
    }

    fn may_print(&self, program: &Expr) -> bool {
        self.task == Task::Interpreter && program.descendants().any(|it| it.form() == Form::Write)
    }

    fn solve(&self, program: &Expr) -> Option<Solution> {
        // Solutions differ on which of a function and its parameter hides the other.
        let has_clash =
            program.descendants().any(|it| matches!(it.form(), Form::Rec(f, x) if f == x));
        match self.task {
            _ if has_clash || program.size() > LARGEST => None,
            Task::Interpreter => interpreter::solve(program),
            task => checker::solve(program, task),
        }
    }

    fn basics(&self, _: Constructs) -> Vec<Expr> {
        corpus::basics(self.task)
    }

    fn with_literals(&self, literals: &Literals, _: Constructs) -> Vec<Expr> {
        corpus::with_literals(literals, self.task)
    }

    fn random(&self, palette: Palette, dice: &mut Dice) -> Expr {
        generate::program(self.task, palette, dice)
    }

    fn simplify(&self, program: &Expr, _: Constructs) -> Vec<Expr> {
        programs::simplify(program)
    }

    fn mistakes(&self) -> &[Mistake] {
        &self.mistakes
    }

    fn predict(&self, mistakes: &[usize], program: &Expr) -> Prediction {
        let faults: Vec<Fault> = mistakes.iter().map(|&index| self.faults[index]).collect();
        match self.task {
            Task::Interpreter => interpreter::predict(program, &faults),
            task => checker::predict(program, task, &faults),
        }
    }

    fn is_in_its_case(&self, mistake: usize) -> bool {
        self.faults[mistake].is_in_its_case()
    }

    fn cases(&self) -> Cases {
        let cases = Cases::new(self.vocabulary()).constants("CONST").pair("FN REC", "APP");
        let cases = cases.pair("MALLOC", "BANG ASSIGN").pair("PAIR", "FST SND");
        match self.task {
            // A run is seen only through what it writes.
            Task::Interpreter => cases.constants("WRITE").readers("VAR BANG FST SND"),
            // The unifier has code for each kind of type, which only its construct can show.
            _ => cases.with_solver().readers("VAR FN PAIR MALLOC"),
        }
    }

    fn outermost(&self, program: &Expr) -> Constructs {
        programs::construct(program.form())
    }

    fn state_rule(&self, construct: Constructs) -> String {
        let forms =
            programs::forms().filter(|&(_, form)| programs::construct(form).meets(construct));
        let state = |(_, form)| match self.task {
            Task::Interpreter => format!("Its rule says: {}.", interpreter::statement(form)),
            _ => format!("Its rule says: {}.", Rule::statement(form)),
        };
        forms.map(state).collect()
    }
}
