//! Starts the reference of a `function` or `program` assignment, and says what its domains are.
//!
//! `requires`, `observe` and each mistake are expressions in the reference's language. Each
//! becomes a function at the end of the reference, where it can use whatever that defines.

use indexmap::IndexMap;
use plkit_base::{Category, Diagnostic, Name, decode};
use plkit_runner::{Language, Rejection, Runner};
use plkit_subject::{Domain, Exercise, Service};
use plkit_term::{Candidate, Dialect, Function, Interface, Signature, Type};

use super::schema::{self, Kind};
use super::yaml::Step::{self, Key, Value};
use super::yaml::suggest;
use super::{Assignment, Refusal, interface};

/// No language overflows on the sum or difference of two such integers.
const LARGEST: u64 = 1 << 60;

/// An expression of the assignment, as a definition that offers a service.
struct Appendix {
    function: String,
    keys: Vec<String>,
    text: String,
    offers: Function,
}

/// The text in which the services are defined.
struct Base {
    name: String,
    text: String,
    /// What it offers by itself.
    interface: Interface,
}

pub(super) fn build(assignment: &Assignment, runner: &dyn Runner) -> Result<Exercise, Refusal> {
    let mut exercise = Exercise::default();
    exercise.interface = assignment.generated.clone();
    exercise.program = assignment.program_language().map(str::to_owned);
    let signatures = exercise.interface.signatures().iter();
    exercise.domains =
        signatures.map(|signature| domain(assignment, signature)).collect::<Result<_, _>>()?;
    for (index, group) in assignment.groups.iter().enumerate() {
        exercise
            .answers
            .extend(group.answers().map(|(item, answer)| ((index, item), answer.clone())));
    }
    exercise.is_frozen = assignment.reference.is_none();
    exercise.reference = match &assignment.reference {
        Some((name, bytes)) => {
            let text = decode(bytes).unwrap_or_else(|undecodable| undecodable.lossy);
            let interface = if assignment.kind == Kind::Program {
                &assignment.interface
            } else {
                &assignment.generated
            };
            let base = Base { name: name.clone(), text, interface: interface.without_spellings() };
            Some(start(assignment, runner, &base)?)
        }
        None => observer(assignment).map(|base| start(assignment, runner, &base)).transpose()?,
    };
    Ok(exercise)
}

/// Without a reference, `observe` has only the interface's types to build on.
fn observer(assignment: &Assignment) -> Option<Base> {
    let mut signatures = assignment.interface.signatures().iter();
    signatures.find(|signature| keys(assignment, signature.name).observe.is_some())?;
    let name = if assignment.plan.language == "nml" { "observe.n" } else { "observe.ml" };
    let interface = assignment.interface.without_functions().without_spellings();
    Some(Base { name: name.to_owned(), text: dialect(name).declarations(&interface), interface })
}

fn dialect(file: &str) -> Dialect {
    if Language::of(file) == Some(Language::Nml) { Dialect::NML } else { Dialect::OCAML }
}

fn keys(assignment: &Assignment, function: Name) -> schema::Function {
    interface::keys(&assignment.layers, &function)
}

fn domain(assignment: &Assignment, signature: &Signature) -> Result<Domain, Refusal> {
    let keys = keys(assignment, signature.name);
    let integers: IndexMap<_, _> = match assignment.kind {
        Kind::Program => {
            assignment.layers.iter().rev().flat_map(|layer| layer.file.integers.clone()).collect()
        }
        _ => keys.integers.unwrap_or_default(),
    };
    let parameters = || signature.parameters.iter().map(|(name, _)| name.as_str());
    for (name, &[low, high]) in &integers {
        let refuse = |step, message, help: &str| {
            refuse(assignment, &signature.name, &[Value("integers"), step], message, help)
        };
        if !parameters().any(|known| known == name) {
            return Err(refuse(
                Key(name),
                format!("there is no parameter `{name}`"),
                &suggest(name, parameters()),
            ));
        }
        if low > high || low.unsigned_abs().max(high.unsigned_abs()) > LARGEST {
            let help = "write the least and then the greatest, with at most 18 digits each";
            return Err(refuse(
                Value(name),
                format!("`{name}` cannot range from {low} to {high}"),
                help,
            ));
        }
    }
    let mut domain = Domain::default();
    domain.integers =
        parameters().map(|name| integers.get(name).map(|&[low, high]| low..=high)).collect();
    domain.strings = keys.strings.unwrap_or_default();
    domain.has_observe = keys.observe.is_some();
    if assignment.reference.is_some() {
        domain.has_requires = keys.requires.is_some();
        domain.mistakes = keys
            .mistakes
            .into_iter()
            .flatten()
            .map(|(id, mistake)| (id, mistake.explanation))
            .collect();
    }
    Ok(domain)
}

fn start(
    assignment: &Assignment,
    runner: &dyn Runner,
    base: &Base,
) -> Result<Box<dyn Candidate + Send>, Refusal> {
    let functions = assignment.interface.functions().iter().enumerate();
    let appendices: Vec<_> = functions
        .flat_map(|(index, function)| appendices(assignment, dialect(&base.name), index, function))
        .collect();
    let prepare = |appendices: &[Appendix]| {
        let (mut text, mut interface) = (base.text.clone(), base.interface.clone());
        for appendix in appendices {
            text += &appendix.text;
            interface.add_function(appendix.offers.clone());
        }
        runner.prepare(&base.name, text.as_bytes(), &interface, &assignment.limits)
    };
    let rejection = match prepare(&appendices) {
        Ok(prepared) => return Ok(prepared.submission),
        Err(Rejection::Fault(fault)) => {
            let message = format!("cannot run the reference: {}", fault.0);
            return Err(Diagnostic::new(Category::Usage, message)
                .help("`plkit doctor` shows what is installed")
                .into());
        }
        Err(rejection) => rejection,
    };
    // Only now is it worth finding out which part is to blame.
    let alone = prepare(&[]).err();
    let culprit = appendices
        .iter()
        .filter(|_| alone.is_none())
        .find_map(|one| Some((one, prepare(std::slice::from_ref(one)).err()?)));
    Err(match culprit {
        Some((appendix, rejection)) => blame(assignment, base, appendix, rejection),
        None => {
            let layer = assignment
                .layers
                .get(|file| file.reference.as_ref())
                .map_or(assignment.layers.own(), |(_, layer)| layer);
            let help = format!(
                "fix {}, or the interface:\n{}",
                base.name,
                cause(alone.unwrap_or(rejection))
            );
            layer.refuse(
                &[Value("reference")],
                "the reference does not compile with the tests",
                help,
            )
        }
    })
}

fn blame(
    assignment: &Assignment,
    base: &Base,
    appendix: &Appendix,
    rejection: Rejection,
) -> Refusal {
    let key = &appendix.keys[0];
    let (language, scope) = (Language::of(&base.name).map_or("OCaml", Language::name), &base.name);
    let help = match (&rejection, key.as_str()) {
        (Rejection::Mismatch(_), "requires") => {
            "write a condition on the parameters, of type `bool`".to_owned()
        }
        (Rejection::Mismatch(_), _) => {
            "check it against the types of the parameters and the result".to_owned()
        }
        _ if assignment.reference.is_none() => {
            format!(
                "a students' copy has no reference, so define what it needs in place, with `let`:\n{}",
                cause(rejection)
            )
        }
        _ => format!("it is compiled as {language} at the end of {scope}:\n{}", cause(rejection)),
    };
    let path: Vec<_> = appendix.keys.iter().map(|key| Value(key)).collect();
    refuse(
        assignment,
        &appendix.function,
        &path,
        format!("this expression under `{key}` does not compile"),
        &help,
    )
}

fn cause(rejection: Rejection) -> String {
    match rejection {
        Rejection::DoesNotCompile(text) | Rejection::Mismatch(text) => text.trim_end().to_owned(),
        Rejection::Fault(fault) => fault.0,
    }
}

/// The services for the function at this index.
fn appendices(
    assignment: &Assignment,
    dialect: Dialect,
    index: usize,
    function: &Function,
) -> Vec<Appendix> {
    let origin = assignment.interface.origin(function.name);
    let schema::Function { requires, observe, mistakes, .. } = keys(assignment, origin);
    // The unit in front makes a function even of a constant.
    let own = function.parameters.iter().map(|(name, _)| name.to_string());
    let given: Vec<String> = ["()".to_owned()].into_iter().chain(own).collect();
    let appendix =
        |service: Service, keys: &[&str], further: &[&str], result: &Type, body: &str| {
            let (name, mut parameters) = (service.name(index), function.parameters.clone());
            parameters.extend(further.iter().map(|&name| (name.into(), function.result.clone())));
            let names: Vec<String> =
                given.iter().cloned().chain(further.iter().map(ToString::to_string)).collect();
            let mut offers = Function::new(&name, parameters, result.clone());
            offers.add_way(&format!("{name} {}", names.join(" "))).ok()?;
            let keys = keys.iter().map(ToString::to_string).collect();
            Some(Appendix {
                function: origin.to_string(),
                keys,
                text: dialect.definition(&name, &names, body),
                offers,
            })
        };
    let mut found = Vec::new();
    if let Some(body) = observe {
        let (name, parameters) =
            (format!("plkit_observe_{index}"), [&given[..], &["result".to_owned()]].concat());
        let both = format!("{name} {0} plkit_one = {name} {0} plkit_other", given.join(" "));
        let alike = appendix(
            Service::Alike,
            &["observe"],
            &["plkit_one", "plkit_other"],
            &Type::Bool,
            &both,
        );
        let observer = dialect.definition(&name, &parameters, &body);
        found.extend(alike.map(|alike| Appendix { text: observer + &alike.text, ..alike }));
    }
    if assignment.reference.is_some() {
        found.extend(
            requires.and_then(|body| {
                appendix(Service::Requires, &["requires"], &[], &Type::Bool, &body)
            }),
        );
        for (number, (id, mistake)) in mistakes.iter().flatten().enumerate() {
            found.extend(appendix(
                Service::Mistake(number),
                &["mistakes", id, "gives"],
                &[],
                &function.result,
                &mistake.gives,
            ));
        }
    }
    found
}

/// A refusal that points at a function, or along `path` into its keys.
pub(super) fn refuse(
    assignment: &Assignment,
    function: &str,
    path: &[Step],
    message: String,
    help: &str,
) -> Refusal {
    let layers = &assignment.layers;
    if assignment.kind == Kind::Program {
        return layers.own().refuse(
            if path.is_empty() { &[Key("input")] } else { path },
            message,
            help,
        );
    }
    let gives = |keys: &schema::Function| match path.first() {
        Some(Value(key)) => !serde_json::json!(keys)[key].is_null(),
        _ => true,
    };
    let layer =
        layers.iter().find(|layer| layer.file.interface.functions.get(function).is_some_and(gives));
    let step = if path.is_empty() { Key(function) } else { Value(function) };
    let path = [&[Value("interface"), Value("functions"), step], path].concat();
    layer.unwrap_or(layers.own()).refuse(&path, message, help)
}
