//! Any function, or whole program: inputs come from its type, and right answers from a reference.

mod exercise;
mod formulas;
mod inputs;
mod leaves;
mod medium;
mod oracle;
mod parts;
mod random;
mod reference;
mod setup;
mod small;
mod survey;
mod traits;

use plkit_base::{Category, Diagnostic, Name};
use plkit_term::{Call, GraderFault, Literals, Reply, Term, Type};

pub use exercise::{Domain, Exercise, Service};
use inputs::Inputs;
use medium::Medium;
use oracle::Oracle;
pub(crate) use setup::suite;

use crate::answer::{Answer, Prediction};
use crate::constructs::Constructs;
use crate::dice::Dice;
use crate::subject::{Mistake, Palette, Solution, Subject};

/// The constructs are the functions, and then as many constructors as there is room for.
const MOST_FUNCTIONS: usize = 24;
const MOST_CONSTRUCTORS: usize = 40;
/// How many small inputs are tested, over all functions.
const SMALL: usize = 400;

pub(crate) struct Calls {
    oracle: Oracle,
    /// For each function of the interface, the index of its signature.
    owners: Vec<usize>,
    /// For each function; none where all tests are listed.
    inputs: Vec<Inputs>,
    mistakes: Vec<Mistake>,
    /// For each mistake, the index of its signature, and its own among that signature's.
    mistake_places: Vec<(usize, usize)>,
}

impl Calls {
    fn function_construct(signature: usize) -> Constructs {
        Constructs::one(signature)
    }

    fn owner(&self, input: &Call) -> usize {
        self.owners[self.oracle.index(input)]
    }

    fn constructor_construct(&self, name: Name) -> Constructs {
        let mut known = self.oracle.interface.constructors().take(MOST_CONSTRUCTORS);
        let index = known.position(|constructor| constructor.name == name);
        index.map(|index| Constructs::one(MOST_FUNCTIONS + index)).unwrap_or_default()
    }

    /// The generators of the functions among `allowed`, each with its share of the tests.
    fn generators(&self, allowed: Constructs) -> Vec<(usize, &Inputs)> {
        let share =
            |index: usize| if self.owners[..index].contains(&self.owners[index]) { 1 } else { 6 };
        let all = self.inputs.iter().enumerate();
        let chosen =
            all.filter(|(index, _)| Calls::function_construct(self.owners[*index]).meets(allowed));
        chosen.map(|(index, inputs)| (share(index), inputs)).collect()
    }
}

/// The first of each list, then the second of each, and so on.
fn interleave(lists: Vec<Vec<Call>>) -> Vec<Call> {
    let mut ranked: Vec<_> =
        lists.into_iter().flat_map(|list| list.into_iter().enumerate()).collect();
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, call)| call).collect()
}

impl Subject for Calls {
    type Input = Call;

    fn vocabulary(&self) -> Vec<(&'static str, Constructs)> {
        let interface = &self.oracle.interface;
        let functions = interface.signatures().iter().enumerate();
        let functions =
            functions.map(|(index, one)| (one.name.as_str(), Calls::function_construct(index)));
        let constructors = interface
            .constructors()
            .map(|one| (one.name.as_str(), self.constructor_construct(one.name)));
        functions.chain(constructors).collect()
    }

    fn parse(&self, text: &str) -> Result<Call, Box<Diagnostic>> {
        let parsed = self.oracle.medium.parse(&self.oracle.interface, text);
        parsed.map_err(|error| {
            Diagnostic::new(Category::Usage, error.message).help(error.help).into()
        })
    }

    fn show(&self, input: &Call) -> String {
        self.oracle.medium.show(&self.oracle.interface, input)
    }

    fn see(&self, _: &Call) -> Option<Vec<String>> {
        None
    }

    fn constructs(&self, input: &Call) -> Constructs {
        let interface = &self.oracle.interface;
        let constructors =
            parts::parts(interface, input).into_iter().filter_map(|part| match part.term {
                Term::Ctor(name, _) if interface.guise(part.ty).is_none() => {
                    Some(self.constructor_construct(*name))
                }
                _ => None,
            });
        Calls::function_construct(self.owner(input)) | constructors.collect()
    }

    fn size(&self, input: &Call) -> (usize, usize) {
        parts::size(&input.arguments)
    }

    fn call(&self, input: &Call) -> Call {
        self.oracle.medium.call(&self.oracle.interface, input)
    }

    /// A result that means the same as the right one, or as a known mistake's, becomes that one.
    fn read(&self, input: &Call, result: Term) -> Term {
        let (oracle, result) = (&self.oracle, self.oracle.medium.tidy(result));
        let domain = &oracle.domains[oracle.index(input)];
        if !domain.has_observe {
            return result;
        }
        let right = match oracle.answer(input) {
            Some(Answer::Value(right, _)) => Some(right),
            _ => None,
        };
        let mistaken = (0..domain.mistakes.len()).filter_map(|mistake| {
            match oracle.mistaken(mistake, input)? {
                Reply::Value { value, .. } => Some(oracle.medium.tidy(value)),
                _ => None,
            }
        });
        let alike =
            right.into_iter().chain(mistaken).find(|it| oracle.are_alike(input, it, &result));
        alike.unwrap_or(result)
    }

    fn show_result(&self, result: &Term) -> String {
        Medium::Call.write_result(&self.oracle.interface, result, &Type::Opaque)
    }

    fn show_result_of(&self, input: &Call, result: &Term) -> String {
        match result {
            // Quotes are there to show blanks and line ends.
            Term::Str(text)
                if self.oracle.medium != Medium::Call && text.split_whitespace().eq([text]) =>
            {
                text.clone()
            }
            _ => Medium::Call.write_result(
                &self.oracle.interface,
                result,
                self.oracle.result_type(input),
            ),
        }
    }

    fn list_answer(&self, input: &Call, answer: &Answer) -> Option<String> {
        let (Oracle { interface, medium, .. }, Answer::Value(result, output)) =
            (&self.oracle, answer)
        else {
            return None;
        };
        Some(match self.oracle.prints(input) {
            true => self.show_result(&Term::Str(output.clone())),
            false => medium.write_result(interface, result, self.oracle.result_type(input)),
        })
    }

    fn may_print(&self, input: &Call) -> bool {
        self.oracle.prints(input)
    }

    fn solve(&self, input: &Call) -> Option<Solution> {
        let rules = Calls::function_construct(self.owner(input));
        Some(Solution {
            answer: self.oracle.answer(input)?,
            rules,
            stuck_at: Constructs::default(),
        })
    }

    fn why_no_test(&self) -> (&'static str, &'static str) {
        match self.oracle.can_solve {
            true => (
                "this input is outside the domain",
                "`requires` must accept it, and the reference must soon give a small answer to it",
            ),
            false => (
                "nothing gives the answer to this input",
                "list it under `answers`, or add a `reference`",
            ),
        }
    }

    fn basics(&self, allowed: Constructs) -> Vec<Call> {
        let generators = self.generators(allowed);
        let shares: usize = generators.iter().map(|(share, _)| share).sum();
        let small = |(share, inputs): &(usize, &Inputs)| {
            let most = SMALL * share / shares;
            let all = inputs.small(&self.oracle.interface, 3 * most).into_iter();
            all.filter(|call| self.oracle.solve(call).is_ok()).take(most).collect()
        };
        interleave(generators.iter().map(small).collect())
    }

    fn with_literals(&self, literals: &Literals, allowed: Constructs) -> Vec<Call> {
        let each = self.generators(allowed).into_iter();
        interleave(
            each.map(|(_, inputs)| inputs.with_literals(&self.oracle.interface, literals))
                .collect(),
        )
    }

    fn random(&self, palette: Palette, dice: &mut Dice) -> Call {
        let allows = |name| self.constructor_construct(name).within(palette.allowed);
        match dice.weighted(&self.generators(palette.allowed)) {
            Some(inputs) => inputs.random(&self.oracle.interface, &allows, dice),
            None => Call { function: Name::default(), arguments: Vec::new() },
        }
    }

    fn simplify(&self, input: &Call, _: Constructs) -> Vec<Call> {
        let inputs = self.inputs.iter().find(|inputs| inputs.function.name == input.function);
        inputs.map(|inputs| inputs.simplify(&self.oracle.interface, input)).unwrap_or_default()
    }

    fn mistakes(&self) -> &[Mistake] {
        &self.mistakes
    }

    /// Each mistake is a whole solution, so two in one function cannot be combined.
    fn predict(&self, mistakes: &[usize], input: &Call) -> Prediction {
        let places = mistakes.iter().map(|&mistake| self.mistake_places[mistake]);
        match places.into_iter().rfind(|&(owner, _)| owner == self.owner(input)) {
            Some((_, mistake)) => self.oracle.predict(mistake, input),
            None => self.oracle.answer(input).map_or(Prediction::Unknown, Prediction::Exactly),
        }
    }

    fn state_rule(&self, _: Constructs) -> String {
        String::new()
    }

    fn generalise(&self, failing: &[&Call], passing: &[&Call]) -> Option<String> {
        let first = failing.first()?;
        let share =
            format!("{} of {} tests like this fail.", failing.len(), failing.len() + passing.len());
        let common = traits::common(&self.oracle.interface, failing, passing);
        let common =
            common.map(|common| format!(" Every one that fails has {common}.")).unwrap_or_default();
        let observed = match self.oracle.domains[self.oracle.index(first)].has_observe {
            true => " Any result that means the same as the one shown would do.",
            false => "",
        };
        Some(share + &common + observed)
    }

    fn fault(&self) -> Option<GraderFault> {
        self.oracle.reference.as_ref()?.fault()
    }
}
