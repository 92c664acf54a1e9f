//! The subject `eval`: the student writes an interpreter for one of the book's languages.

mod fault;
mod memory;
mod mistakes;
mod probe;
mod replay;
#[cfg(test)]
mod tests;
mod values;

use plkit_base::{Diagnostic, Limits};
use plkit_eval::{Cause, Rule, Stage, Stop};
use plkit_fun::Fun;
use plkit_pointer::Ptr;
use plkit_proc::{Proc, Scope};
use plkit_state::Ref;
use plkit_syntax::{Expr, Form, Kind, Language};
use plkit_term::{Call, Literals, Term};
use plkit_typed::Equality;

use crate::answer::{Answer, Prediction};
use crate::cases::Cases;
use crate::constructs::Constructs;
use crate::dice::Dice;
use crate::plan::{EXIT, ILL_FORMED};
use crate::subject::{Mistake, Palette, Solution, Subject};
use crate::{Plan, PlanError, programs};
use fault::Fault;
use probe::{Notes, Probe};

/// The most steps that a test may take.
const STEPS: u64 = 2500;
/// The share of random programs that are damaged, in percent.
const DAMAGED: usize = 25;

pub(crate) struct Evaluation {
    language: Language,
    scope: Scope,
    /// What `=` is defined on. No test compares anything else that it could.
    equality: Equality,
    mistakes: Vec<Mistake>,
    /// What each of the mistakes does to the rules.
    faults: Vec<Fault>,
}

impl Evaluation {
    pub(crate) fn new(plan: &Plan) -> Result<Evaluation, PlanError> {
        let language = plan.language_among(&[
            Language::Int,
            Language::Let,
            Language::Proc,
            Language::Fun,
            Language::Ref,
            Language::Mut,
            Language::Ptr,
        ])?;
        plan.allow_options(match language {
            Language::Proc => &[EXIT, ILL_FORMED, "scope"],
            Language::Fun => &[EXIT, ILL_FORMED, "equality"],
            _ => &[EXIT, ILL_FORMED],
        })?;
        let equality = plan.option("equality", &Equality::NAMED)?;
        let scope =
            plan.option("scope", &[("static", Scope::Static), ("dynamic", Scope::Dynamic)])?;
        let (mistakes, faults) =
            mistakes::catalogue(programs::planned(plan, language), scope).into_iter().unzip();
        Ok(Evaluation { language, scope, equality, mistakes, faults })
    }

    /// Runs a program by our own rules, changed by the faults.
    fn run(&self, program: &Expr, faults: &[&Fault], steps: u64) -> (Prediction, Notes) {
        // A stage includes the languages below it, and a test has only its own language's constructs.
        match self.language {
            Language::Ref => self.run_on(Ref, program, faults, steps),
            Language::Mut | Language::Ptr => self.run_on(Ptr, program, faults, steps),
            _ => self.run_on(Fun(Proc::default().with_scope(self.scope)), program, faults, steps),
        }
    }

    fn run_on(
        &self,
        stage: impl Stage,
        program: &Expr,
        faults: &[&Fault],
        steps: u64,
    ) -> (Prediction, Notes) {
        let notes = Notes::default();
        let probe = Probe { stage, scope: self.scope, faults, notes: &notes };
        let mut output = Vec::new();
        let limits = Limits { steps: Some(steps), ..Limits::default() };
        let prediction = match plkit_eval::run(probe, program, limits, &mut output, &mut ())
            .map_err(|stop| *stop)
        {
            _ if notes.open.get() => Prediction::Unknown,
            Ok(_) if notes.output_open.get() => Prediction::Unknown,
            Ok(value) => values::term(&value).map_or(Prediction::Unknown, |value| {
                let mut output = String::from_utf8_lossy(&output).into_owned();
                faults.iter().for_each(|fault| fault.garble(&mut output));
                Prediction::Exactly(Answer::Value(value, output))
            }),
            Err(Stop::Stuck(expr, _)) if notes.unchecked.get() => {
                // What becomes of an unchecked value further on is anybody's guess.
                if std::ptr::eq(expr, under_lets(program)) {
                    Prediction::SomeValue
                } else {
                    Prediction::Unknown
                }
            }
            // A mistake lost this cell. A solution that reuses lost locations may find another there.
            Err(Stop::Stuck(_, Cause::Dangling(_, None))) => Prediction::Likely(Answer::Error),
            Err(Stop::Stuck(expr, _)) => {
                notes.stuck_at.set(expr.form().into());
                Prediction::Exactly(Answer::Error)
            }
            Err(Stop::Limit(..) | Stop::Output(_)) => Prediction::Endless,
        };
        (prediction, notes)
    }
}

/// The expression whose value is the program's.
fn under_lets(mut program: &Expr) -> &Expr {
    while let Kind::Let(.., body) = &program.kind {
        program = body;
    }
    program
}

impl Subject for Evaluation {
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
        let flags: &[&str] =
            if self.scope == Scope::Dynamic { &["--scope", "dynamic"] } else { &[] };
        Some(programs::explain(program, self.language, flags))
    }

    fn constructs(&self, program: &Expr) -> Constructs {
        Constructs::of(program)
    }

    fn size(&self, program: &Expr) -> (usize, usize) {
        programs::size(program)
    }

    fn call(&self, program: &Expr) -> Call {
        Call { function: "eval".into(), arguments: vec![programs::term(program)] }
    }

    fn read(&self, _: &Expr, result: Term) -> Term {
        values::read(result)
    }

    fn show_result(&self, result: &Term) -> String {
        match (result, self.language) {
            (Term::Opaque, Language::Ref) => "a function or location".to_owned(),
            (Term::Opaque, Language::Ptr) => "a function, location or record".to_owned(),
            _ => values::show(result),
        }
    }

    fn may_print(&self, program: &Expr) -> bool {
        Constructs::of(program).has(Form::Print)
    }

    fn solve(&self, program: &Expr) -> Option<Solution> {
        (!programs::has_name_clash(program) && !programs::uses_cell_of_letrec(program))
            .then_some(())?;
        let (prediction, notes) = self.run(program, &[], STEPS);
        (self.equality == Equality::Lists || !notes.compares_lists.get()).then_some(())?;
        if self.scope == Scope::Dynamic && notes.rules.get().has(Form::Letrec) {
            // The book does not say whether such a call binds the function's own name again.
            (self.run(program, &[&Fault::rebinding_own_name()], STEPS).0 == prediction)
                .then_some(())?;
        }
        let Prediction::Exactly(answer) = prediction else { return None };
        Some(Solution { answer, rules: notes.rules.get(), stuck_at: notes.stuck_at.get() })
    }

    fn basics(&self, allowed: Constructs) -> Vec<Expr> {
        programs::basics(allowed)
    }

    fn with_literals(&self, literals: &Literals, allowed: Constructs) -> Vec<Expr> {
        programs::with_literals(literals, allowed)
    }

    fn random(&self, palette: Palette, dice: &mut Dice) -> Expr {
        programs::generate(palette, DAMAGED, dice)
    }

    fn simplify(&self, program: &Expr, allowed: Constructs) -> Vec<Expr> {
        programs::simplify(program, allowed)
    }

    fn mistakes(&self) -> &[Mistake] {
        &self.mistakes
    }

    fn predict(&self, mistakes: &[usize], program: &Expr) -> Prediction {
        let faults: Vec<&Fault> = mistakes.iter().map(|&index| &self.faults[index]).collect();
        match self.run(program, &faults, STEPS).0 {
            // A mistake may only be slow. Most programs are far shorter than the longest, though.
            Prediction::Endless
                if !matches!(self.run(program, &[], STEPS / 40).0, Prediction::Exactly(_)) =>
            {
                Prediction::Unknown
            }
            prediction => prediction,
        }
    }

    fn is_in_its_case(&self, mistake: usize) -> bool {
        self.faults[mistake].is_in_its_case()
    }

    fn cases(&self) -> Cases {
        Cases::new(self.vocabulary())
            .constants("CONST TRUE FALSE UNIT NIL EMPTYREC")
            .readers("VAR DEREF FIELD")
            .pure(
                "CONST TRUE FALSE UNIT NIL ADD SUB MUL DIV ISZERO IF EQUAL LESS NOT CONS APPEND \
                 HEAD TAIL ISNIL PRINT SEQ",
            )
            .pair("PROC LETREC LETMREC", "CALL CALLREF")
            .pair("LET", "ASSIGN ADDROF")
            .pair("NEWREF NEW ADDROF ADDROFFIELD", "DEREF SETREF STORE")
            .pair("REC", "FIELD FIELDASSIGN ADDROFFIELD")
    }

    fn outermost(&self, program: &Expr) -> Constructs {
        program.form().into()
    }

    fn state_rule(&self, construct: Constructs) -> String {
        construct.forms().map(|form| format!("The rule {}.", Rule::of(form))).collect()
    }
}
