//! The subject `lambda`: the student writes `reduce` and `translate` (book, 9.3).

mod mistakes;
mod named;
mod reducer;
mod terms;
mod translation;

use plkit_base::{Category, Diagnostic, Limits, Source};
use plkit_lambda::{Naming, Stepper, Strategy};
use plkit_syntax::{Expr, Form, Language};
use plkit_term::{Call, Literals, Term};

use crate::answer::{Answer, Prediction};
use crate::cases::Cases;
use crate::constructs::Constructs;
use crate::dice::Dice;
use crate::subject::{Mistake, Palette, Solution, Subject};
use crate::{Place, Plan, PlanError, programs};
use mistakes::{OF_REDUCE, OF_TRANSLATE, ORDER, SUBSTITUTION};
use named::{CONSTRUCTORS, Named};
use reducer::Flaw;

/// What a test of `reduce` can be about. They are numbered after the constructs of programs.
const TRAITS: [&str; 5] = [CONSTRUCTORS[0], CONSTRUCTORS[1], CONSTRUCTORS[2], "capture", "discard"];
const FIRST_TRAIT: usize = 56;
/// Stands for the term of a submission that we could not normalise.
const ENDLESS: &str = "a term in which we find no normal form";

fn of_term(index: usize) -> Constructs {
    Constructs::one(FIRST_TRAIT + index)
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Question {
    Reduce(Named),
    Translate(Expr),
}

pub(crate) struct Calculus {
    /// Those of `reduce`, and then those of `translate`.
    mistakes: Vec<Mistake>,
}

impl Calculus {
    pub(crate) fn new(plan: &Plan) -> Result<Calculus, PlanError> {
        if plan.language != "lambda" {
            return Err(PlanError::unknown(
                Place::Language,
                "language",
                &plan.language,
                &["lambda"],
            ));
        }
        plan.allow_options(&[])?;
        let mistake =
            |id: &str, rules, explanation| Mistake { id: id.to_owned(), rules, explanation };
        let of_reduce = OF_REDUCE
            .iter()
            .map(|(id, _, belief, rule)| mistake(id, of_term(0), format!("{belief} {rule}")));
        let of_translate = OF_TRANSLATE.iter().map(|&(id, form, _, belief)| {
            mistake(id, form.into(), format!("{belief} See the book's figure 9.2."))
        });
        Ok(Calculus { mistakes: of_reduce.chain(of_translate).collect() })
    }
}

/// A submission's `lambda`, as a text that is the same for terms that are equal up to renaming.
fn canonical(term: &Term) -> Option<String> {
    named::import(term)?.print(Naming::Canonical).ok()
}

fn answer(text: String) -> Answer {
    Answer::Value(Term::Str(text), String::new())
}

impl Subject for Calculus {
    type Input = Question;

    fn vocabulary(&self) -> Vec<(&'static str, Constructs)> {
        let of_programs =
            programs::vocabulary(Language::Proc).into_iter().filter(|(_, it)| !it.has(Form::Div));
        of_programs.chain(TRAITS.into_iter().zip((0..).map(of_term))).collect()
    }

    /// A listed test is a term if it has a `\` or `λ`, and otherwise a program.
    fn parse(&self, text: &str) -> Result<Question, Box<Diagnostic>> {
        if !text.contains(['\\', 'λ']) {
            return programs::parse(text, Language::Proc).map(Question::Translate);
        }
        let term = Named::of(&plkit_lambda::parse(&Source::new("test", text))?);
        term.map(Question::Reduce).ok_or_else(|| {
            Diagnostic::new(Category::Usage, "this term is too large for a test").into()
        })
    }

    fn show(&self, question: &Question) -> String {
        match question {
            Question::Reduce(term) => term.to_string(),
            Question::Translate(program) => program.to_string(),
        }
    }

    fn see(&self, question: &Question) -> Option<Vec<String>> {
        let words: &[&str] = match question {
            Question::Reduce(_) => &["explain", "--lang", "lambda", "-e"],
            Question::Translate(_) => &["translate", "--to", "lambda", "--lang", "proc", "-e"],
        };
        Some(words.iter().map(|&word| word.to_owned()).chain([self.show(question)]).collect())
    }

    fn constructs(&self, question: &Question) -> Constructs {
        let term = match question {
            Question::Reduce(term) => term,
            Question::Translate(program) => return Constructs::of(program),
        };
        let reduced = |flaws: &[Flaw]| {
            reducer::reduce(term, flaws).and_then(|normal| canonical(&normal.to_term()))
        };
        let right = reduced(&[]);
        let traits = [
            true,
            true,
            true,
            reduced(&[Flaw::Captures]) != right,
            reduced(&[Flaw::ArgumentFirst]).is_none(),
        ];
        traits
            .into_iter()
            .zip(0..)
            .filter(|&(has, _)| has)
            .map(|(_, index)| of_term(index))
            .collect()
    }

    fn size(&self, question: &Question) -> (usize, usize) {
        match question {
            Question::Reduce(term) => (term.parts(usize::MAX).len(), term.to_string().len()),
            Question::Translate(program) => programs::size(program),
        }
    }

    fn call(&self, question: &Question) -> Call {
        match question {
            Question::Reduce(term) => {
                Call { function: "reduce".into(), arguments: vec![term.to_term()] }
            }
            Question::Translate(program) => {
                Call { function: "translate".into(), arguments: vec![programs::term(program)] }
            }
        }
    }

    fn read(&self, question: &Question, result: Term) -> Term {
        let text = match question {
            Question::Reduce(_) => canonical(&result),
            Question::Translate(_) => named::import(&result).map(|term| {
                translation::outcome(&term, translation::THEIR_STEPS).unwrap_or(ENDLESS.to_owned())
            }),
        };
        text.map_or(Term::Opaque, Term::Str)
    }

    fn show_result(&self, result: &Term) -> String {
        if let Term::Str(text) = result {
            text.clone()
        } else {
            "a term with a constructor of your own".to_owned()
        }
    }

    fn solve(&self, question: &Question) -> Option<Solution> {
        let (text, rules) = match question {
            Question::Reduce(term) => {
                // The plain reducer says whether the test is small; the answer is our stepper's.
                reducer::reduce(term, &[])?;
                let mut stepper = Stepper::new(
                    &named::import(&term.to_term())?,
                    Strategy::Normal,
                    Limits::default(),
                );
                stepper.finish().ok()?;
                (stepper.into_term().print(Naming::Canonical).ok()?, of_term(0))
            }
            Question::Translate(program) => {
                translation::is_fair(program).then_some(())?;
                (
                    translation::our_outcome(program, translation::OUR_STEPS)?,
                    Constructs::of(program),
                )
            }
        };
        let rules = if let Question::Reduce(_) = question {
            rules | self.constructs(question)
        } else {
            rules
        };
        Some(Solution { answer: answer(text), rules, stuck_at: Constructs::default() })
    }

    fn basics(&self, allowed: Constructs) -> Vec<Question> {
        let programs = translation::basics(allowed).into_iter().map(Question::Translate);
        terms::basics().into_iter().map(Question::Reduce).chain(programs).collect()
    }

    fn with_literals(&self, literals: &Literals, _: Constructs) -> Vec<Question> {
        let words = || literals.strings.iter().filter(|word| word.len() < 20).take(20);
        let terms = words().flat_map(|word| terms::with_name(word)).map(Question::Reduce);
        let names = words().filter(|word| word.is_ascii() && plkit_syntax::is_name(word));
        let programs = names.flat_map(|name| translation::with_name(name)).map(Question::Translate);
        // In turns, since only the first few are used.
        let (mut terms, mut programs) = (terms.fuse(), programs.fuse());
        std::iter::from_fn(|| {
            Some([terms.next(), programs.next()]).filter(|pair| pair.iter().any(Option::is_some))
        })
        .flatten()
        .flatten()
        .collect()
    }

    fn random(&self, palette: Palette, dice: &mut Dice) -> Question {
        if palette.allowed.meets(of_term(0))
            && (!palette.allowed.has(Form::Num) || dice.percent(50))
        {
            Question::Reduce(terms::random(dice, palette.focus.meets(of_term(4))))
        } else {
            Question::Translate(programs::generate(palette, 0, dice))
        }
    }

    fn simplify(&self, question: &Question, allowed: Constructs) -> Vec<Question> {
        match question {
            Question::Reduce(term) => {
                terms::simplify(term).into_iter().map(Question::Reduce).collect()
            }
            Question::Translate(program) => {
                programs::simplify(program, allowed).into_iter().map(Question::Translate).collect()
            }
        }
    }

    fn mistakes(&self) -> &[Mistake] {
        &self.mistakes
    }

    fn predict(&self, mistakes: &[usize], question: &Question) -> Prediction {
        match question {
            Question::Reduce(term) => {
                let flaws: Vec<Flaw> =
                    mistakes.iter().filter_map(|&index| Some(OF_REDUCE.get(index)?.1)).collect();
                match reducer::reduce(term, &flaws).and_then(|normal| canonical(&normal.to_term()))
                {
                    Some(text) => Prediction::Exactly(answer(text)),
                    None if flaws.contains(&Flaw::ArgumentFirst) && self.size(question).0 < 20 => {
                        Prediction::Endless
                    }
                    None => Prediction::Unknown,
                }
            }
            Question::Translate(program) => {
                let changes = mistakes
                    .iter()
                    .filter_map(|index| OF_TRANSLATE.get(index.checked_sub(OF_REDUCE.len())?));
                let changed = changes.fold(program.clone(), |program, &(_, form, meaning, _)| {
                    mistakes::mistranslate(&program, form, meaning)
                });
                translation::our_outcome(&changed, 5 * translation::OUR_STEPS)
                    .map_or(Prediction::Unknown, |text| Prediction::Exactly(answer(text)))
            }
        }
    }

    /// Only `translate` has a case for each construct.
    fn cases(&self) -> Cases {
        let cases = Cases::new(programs::vocabulary(Language::Proc));
        cases.constants("CONST").readers("VAR").pair("PROC LETREC", "CALL")
    }

    fn outermost(&self, question: &Question) -> Constructs {
        match question {
            Question::Reduce(_) => Constructs::default(),
            Question::Translate(program) => program.form().into(),
        }
    }

    fn state_rule(&self, construct: Constructs) -> String {
        match construct.forms().next() {
            Some(form) => format!("The book's figure 9.2 has the translation of {}.", form.noun()),
            None => format!("The fault may be in any part of `reduce`. {ORDER} {SUBSTITUTION}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exam::Suite;
    use crate::exam::testing::{plan, survivors};

    #[test]
    fn every_known_mistake_is_killed_whatever_the_seed() {
        let all =
            "LVAR LPROC LCALL capture discard CONST VAR ADD SUB MUL ISZERO IF LET LETREC PROC CALL";
        let plan = plan("lambda", "lambda", &[], all);
        assert_eq!(survivors(&Suite::new(Calculus::new(&plan).unwrap(), &plan).unwrap()), [""; 0]);
    }

    #[test]
    fn the_reducer_on_names_agrees_with_the_stepper() {
        let calculus = Calculus::new(&plan("lambda", "lambda", &[], "LVAR")).unwrap();
        let mut dice = Dice::new(1, 0);
        for question in (0..500).map(|_| Question::Reduce(terms::random(&mut dice, true))) {
            let right = calculus
                .solve(&question)
                .map_or(Prediction::Unknown, |solution| Prediction::Exactly(solution.answer));
            assert_eq!(calculus.predict(&[], &question), right, "{}", calculus.show(&question));
        }
    }
}
