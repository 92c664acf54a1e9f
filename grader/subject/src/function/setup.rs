//! From an [`Exercise`] to a subject, refusing one that could not be tested well.

use plkit_base::abbreviate;
use plkit_term::{Call, InterfaceError, Term, Type};

use super::exercise::Exercise;
use super::inputs::Inputs;
use super::medium::Medium;
use super::oracle::Oracle;
use super::reference::Reference;
use super::survey::{Fate, NearlyEmpty, survey};
use super::{Calls, MOST_FUNCTIONS, parts};
use crate::answer::Answer;
use crate::exam::Suite;
use crate::subject::Mistake;
use crate::{Place, Plan, PlanError};

/// The tests of an exercise. A fault in one function is placed at [`Place::Option`] of its name.
pub(crate) fn suite(plan: &Plan, exercise: Exercise) -> Result<Suite<Calls>, PlanError> {
    let Exercise { interface, domains, program, answers, reference, is_frozen } = exercise;
    if interface.signatures().len() > MOST_FUNCTIONS {
        let message = format!("an assignment can have {MOST_FUNCTIONS} functions at most");
        return Err(PlanError {
            place: Place::Subject,
            message,
            help: "split it in two".to_owned(),
        });
    }
    let signature = |name| {
        interface.signatures().iter().take_while(|one| one.name != interface.origin(name)).count()
    };
    let owners: Vec<usize> =
        interface.functions().iter().map(|function| signature(function.name)).collect();
    let mut oracle = Oracle {
        medium: Medium::of(program.as_deref()),
        domains: owners
            .iter()
            .map(|&owner| domains.get(owner).cloned().unwrap_or_default())
            .collect(),
        can_solve: reference.is_some() && !is_frozen,
        reference: reference.map(|candidate| Reference::new(candidate, plan.time)),
        listed: Default::default(),
        interface,
    };
    for ((group, item), answer) in answers {
        let refuse = |InterfaceError { message, help, .. }| PlanError {
            place: Place::Program(group, item),
            message,
            help,
        };
        list(&mut oracle, &plan.groups[group].programs[item], &answer).map_err(refuse)?;
    }
    let is_generated =
        oracle.can_solve && plan.groups.iter().any(|group| !group.constructs.is_empty());
    let inputs = if is_generated { surveyed(&oracle)? } else { Vec::new() };
    let mut calls =
        Calls { oracle, owners, inputs, mistakes: Vec::new(), mistake_places: Vec::new() };
    for (owner, domain) in domains.iter().enumerate() {
        for (index, (id, explanation)) in domain.mistakes.iter().cloned().enumerate() {
            calls.mistakes.push(Mistake {
                id,
                rules: Calls::function_construct(owner),
                explanation,
            });
            calls.mistake_places.push((owner, index));
        }
    }
    let suite = Suite::new(calls, plan)?;
    check_reference(&suite.subject().oracle)?;
    suite.subject().oracle.reference.iter().for_each(Reference::settle);
    Ok(suite)
}

/// Takes in a listed answer. What a function without a result prints is listed as a string.
fn list(oracle: &mut Oracle, input: &str, answer: &str) -> Result<(), InterfaceError> {
    let Oracle { interface, medium, .. } = &*oracle;
    let input = medium.parse(interface, input)?;
    let ty = if oracle.prints(&input) { &Type::Str } else { oracle.result_type(&input) };
    let (result, output) = match medium.parse_result(interface, answer, ty)? {
        Term::Str(output) if oracle.prints(&input) => (Term::Tuple(Vec::new()), output),
        result => (result, String::new()),
    };
    if let Ok(Answer::Value(right, _)) = oracle.solve(&input)
        && !oracle.are_alike(&input, &right, &result)
    {
        let message = format!(
            "the reference gives {}",
            abbreviate(&medium.write_result(interface, &right, ty), 200)
        );
        return Err(InterfaceError {
            offset: 0,
            message,
            help: "correct the one or the other".to_owned(),
        });
    }
    oracle.listed.insert(input, Answer::Value(result, output));
    Ok(())
}

fn surveyed(oracle: &Oracle) -> Result<Vec<Inputs>, PlanError> {
    let interface = &oracle.interface;
    let mut all = Vec::new();
    for (function, domain) in interface.functions().iter().zip(&oracle.domains) {
        let name = interface.origin(function.name);
        let refuse = |message, help: &str| PlanError {
            place: Place::Option(name.to_string()),
            message,
            help: help.to_owned(),
        };
        let mut inputs = Inputs::new(function, domain);
        if let Some(ty) = inputs.barren(interface) {
            let help = "write out every type of the parameters, and give each a value that ends";
            return Err(refuse(format!("there is no generator for the type `{ty}`"), help));
        }
        let found = survey(&mut inputs, interface, &|call| {
            oracle.solve(call).err().unwrap_or(Fate::Accepted)
        });
        check_reference(oracle)?;
        // A further instance is there to check the type, however few of its inputs are accepted.
        if let (Err(NearlyEmpty { accepted, tried }), true) = (found, function.name == name) {
            let message = format!(
                "the domain of `{name}` is nearly empty: the reference and `requires` accept {accepted} of {tried} inputs"
            );
            return Err(refuse(
                message,
                "say where the domain lies with `integers` or `strings`, or loosen `requires`",
            ));
        }
        all.push(inputs);
    }
    Ok(all)
}

fn check_reference(oracle: &Oracle) -> Result<(), PlanError> {
    let Some(reference) = &oracle.reference else { return Ok(()) };
    if let Some(fault) = reference.fault() {
        return Err(PlanError {
            place: Place::Subject,
            message: fault.0,
            help: "mend that, and try again".to_owned(),
        });
    }
    let Some(crashes) = reference.given_up_on() else { return Ok(()) };
    let own = crashes.iter().filter(|call| oracle.interface.function(call.function).is_some());
    let smallest: Option<&Call> = own.min_by_key(|call| parts::size(&call.arguments));
    let example =
        smallest.map(|call| format!(", such as `{}`", oracle.medium.show(&oracle.interface, call)));
    Err(PlanError {
        place: smallest.map_or(Place::Subject, |call| {
            Place::Option(oracle.interface.origin(call.function).to_string())
        }),
        message: format!(
            "the reference runs out of time or stack on many inputs{}",
            example.unwrap_or_default()
        ),
        help: "leave those out with `requires` or `integers`".to_owned(),
    })
}
