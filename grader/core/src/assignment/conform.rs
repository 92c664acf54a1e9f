//! Checks that an interface can carry a subject's tests and answers.
//!
//! If it could not, correct solutions would fail. The built-in assignment of the same subject and
//! language serves as the model: constructors of the same name must take the same arguments.

use plkit_subject::Plan;
use plkit_term::{Constructor, Function, Interface, Shape, Type};

use super::yaml::Step::{Key, Value};
use super::{Assignment, Refusal};

const RENAME: &str =
    "`types` has plkit's constructors; the students' names for them go under `names`";

pub(super) fn check(assignment: &Assignment) -> Result<(), Refusal> {
    let Assignment { interface, layers, plan, .. } = assignment;
    let refuse = |key, message: String, help: &str| {
        let types = layers.get(|file| file.interface.types.as_ref()).filter(|_| key == "types");
        let layer = types.map_or(layers.own(), |(_, layer)| layer);
        Err(layer.refuse(&[Value("interface"), Key(key)], message, help))
    };
    let Some(model) = model(plan) else { return Ok(()) };
    for given in interface.constructors() {
        // Two types may have a constructor of one name, as K-- and SM5 have `ADD`.
        let namesakes: Vec<_> =
            model.constructors().filter(|wanted| wanted.name == given.name).collect();
        let fits = |wanted: &&Constructor| {
            alike((interface, &given.arguments), (&model, &wanted.arguments))
        };
        if let Some(wanted) = namesakes.first().filter(|_| !namesakes.iter().any(fits)) {
            return refuse(
                "types",
                format!("tests cannot be written with `{given}`"),
                &format!("declare `{wanted}`"),
            );
        }
    }
    for wanted in model.functions() {
        let fits = |given: &&Function| {
            given.name == wanted.name
                && alike((interface, &parameters(given)), (&model, &parameters(wanted)))
        };
        let Some(given) = interface.functions().iter().find(fits) else {
            let list: Vec<_> =
                wanted.parameters.iter().map(|(name, ty)| format!("{name}: {ty}")).collect();
            let message = format!(
                "the tests call a function `{}` with the parameters {{{}}}",
                wanted.name,
                list.join(", ")
            );
            return refuse(
                "functions",
                message,
                "declare it so; how students write it goes under `calls`",
            );
        };
        if let Some(lost) =
            lost_result(cases(interface, &given.result), cases(&model, &wanted.result))
        {
            return refuse(
                "types",
                format!("the result type `{}` lacks `{lost}`", given.result),
                RENAME,
            );
        }
    }
    Ok(())
}

fn model(plan: &Plan) -> Option<Interface> {
    let is_model = |other: &Assignment| {
        other.plan.subject == plan.subject && other.plan.language == plan.language
    };
    let found = Assignment::built_in().filter_map(|id| Assignment::load(id).ok()).find(is_model);
    found.map(|model| model.interface)
}

fn parameters(function: &Function) -> Vec<Type> {
    function.parameters.iter().map(|(_, ty)| ty.clone()).collect()
}

fn cases<'a>(interface: &'a Interface, ty: &'a Type) -> &'a [Constructor] {
    if let Shape::Variant(_, cases) = interface.shape(ty) { cases } else { &[] }
}

/// A case of the model's result that seems to have been renamed. A smaller language may simply
/// have fewer.
fn lost_result<'a>(given: &[Constructor], wanted: &'a [Constructor]) -> Option<&'a Constructor> {
    let has = |cases: &[Constructor], case: &Constructor| {
        cases.iter().any(|other| other.name == case.name)
    };
    let is_subset = !given.is_empty() && given.iter().all(|case| has(wanted, case));
    wanted.iter().find(|case| !is_subset && !has(given, case))
}

/// Whether two lists of types have one shape, whatever their aliases and variants are called.
fn alike((ours, left): (&Interface, &[Type]), (theirs, right): (&Interface, &[Type])) -> bool {
    let pair = |(left, right)| match (ours.shape(left), theirs.shape(right)) {
        (Shape::Tuple(left), Shape::Tuple(right)) => alike((ours, left), (theirs, right)),
        (Shape::List(left), Shape::List(right)) => {
            alike((ours, std::slice::from_ref(left)), (theirs, std::slice::from_ref(right)))
        }
        (left, right) => std::mem::discriminant(&left) == std::mem::discriminant(&right),
    };
    left.len() == right.len() && left.iter().zip(right).all(pair)
}
