//! Builds the interface from the `interface` keys.

use indexmap::{IndexMap, IndexSet};
use plkit_base::{Category, Diagnostic, Name, decode};
use plkit_term::{Constructor, Definition, Function, Interface, InterfaceError, Signature, Type};

use super::Refusal;
use super::layers::{Layer, Layers, merged};
use super::schema::{self, File, Kind};
use super::yaml::Step::{self, Item, Key, Value};
use super::yaml::suggest;

const INTERFACE: Step = Value("interface");
const FUNCTIONS: Step = Value("functions");

pub(super) fn build(layers: &Layers, kind: Kind) -> Result<Interface, Refusal> {
    let path = [INTERFACE, Value("types")];
    let example = "types: type exp = CONST of int | ADD of exp * exp";
    let mut interface = match layers.require(&path, example, |file| file.interface.types.as_ref()) {
        Ok((types, layer)) => Interface::parse(types).map_err(blame(layer, &path, types))?,
        Err(_) if kind == Kind::Function => Interface::default(),
        Err(refusal) => return Err(refusal),
    };
    for layer in layers.iter().rev() {
        rename(&mut interface, layer)?;
    }
    let names = layers.iter().rev().flat_map(|layer| layer.file.interface.functions.keys());
    for name in names.collect::<IndexSet<_>>() {
        let signature = signature(layers, &interface, name)?;
        let layer = layers
            .get(|file| file.interface.functions.get(name))
            .map_or(layers.own(), |(_, layer)| layer);
        let refuse = |error: InterfaceError| {
            layer.refuse(&[INTERFACE, FUNCTIONS, Key(name)], error.message, error.help)
        };
        interface.add_signature(signature).map_err(refuse)?;
    }
    if interface.functions().is_empty() {
        let help = "add `functions` to `interface`, each with its `parameters` and `result`";
        return Err(layers.own().refuse(&[Key("interface")], "there is no function to test", help));
    }
    check_spellings(layers, &interface)?;
    let support =
        layers.iter().find_map(|layer| layer.home.beside("support.ml")).unwrap_or_default();
    Ok(interface.supported_by(decode(&support).unwrap_or_else(|undecodable| undecodable.lossy)))
}

/// The interface with the inherited ways of calling too, in which the reference and its listed
/// calls may be written.
pub(super) fn with_inherited_ways(layers: &Layers, interface: &Interface) -> Interface {
    let mut wider = interface.clone();
    for mut signature in interface.signatures().iter().cloned() {
        let given = layers
            .iter()
            .filter_map(|layer| layer.file.interface.functions.get(signature.name.as_str()));
        let plain = default_way(&signature.name, signature.parameters.iter().map(|(name, _)| name));
        let inherited: Vec<String> =
            given.flat_map(|keys| keys.calls.clone().unwrap_or(vec![plain.clone()])).collect();
        for way in inherited {
            // A way that no longer fits the parameters cannot be the reference's either.
            if signature.ways.iter().all(|known| known.text != way) {
                signature.add_way(&way).ok();
            }
        }
        wider.add_signature(signature).expect("its types were accepted before");
    }
    wider
}

/// The interface of a program, from text to text, and the one by which its input is generated.
pub(super) fn of_program(layers: &Layers) -> Result<(Interface, Interface), Refusal> {
    let run = |parameters: Vec<(Name, Type)>| {
        let mut function = Function::new("run", parameters, Type::Str);
        let way = default_way("run", function.parameters.iter().map(|(name, _)| name));
        function.add_way(&way)?;
        let mut interface = Interface::default();
        interface.add_function(function);
        Ok(interface)
    };
    let (declared, layer) =
        layers.get(|file| file.input.clone()).unwrap_or((IndexMap::new(), layers.own()));
    let mut parameters = Vec::new();
    for (name, ty) in &declared {
        let path = [Value("input"), Value(name)];
        let plain = Interface::default().parse_type(ty).map_err(blame(layer, &path, ty))?;
        parameters.push((name.as_str().into(), plain));
    }
    let both = run(vec![("input".into(), Type::Str)]).and_then(|text| Ok((text, run(parameters)?)));
    both.map_err(|error: InterfaceError| {
        layer.refuse(&[Key("input")], error.message, "name each part by one word")
    })
}

/// A function's keys, merged over all layers.
pub(super) fn keys(layers: &Layers, name: &str) -> schema::Function {
    merged(layers.iter().filter_map(|layer| layer.file.interface.functions.get(name)))
}

fn default_way<'a>(name: &str, parameters: impl Iterator<Item = &'a Name>) -> String {
    parameters.fold(name.to_owned(), |call, parameter| format!("{call} {parameter}"))
}

fn rename(interface: &mut Interface, layer: &Layer) -> Result<(), Refusal> {
    for (name, spelling) in &layer.file.interface.names {
        let is_declared = interface.clone().rename(name, name).is_ok();
        let (step, text) = if is_declared { (Value(name), spelling) } else { (Key(name), name) };
        let path = [INTERFACE, Value("names"), step];
        interface.rename(name, spelling).map_err(blame(layer, &path, text))?;
    }
    Ok(())
}

/// Refuses names under which two constructors of one type could not be told apart.
fn check_spellings(layers: &Layers, interface: &Interface) -> Result<(), Refusal> {
    for declaration in interface.declarations() {
        let Definition::Variant(cases) = &declaration.definition else { continue };
        for case in cases {
            let spelling = interface.spelling(case.name);
            let clashes = |other: &&Constructor| {
                other.name != case.name && interface.spelling(other.name) == spelling
            };
            if let Some(other) = cases.iter().find(clashes)
                && let Some((_, layer)) =
                    layers.get(|file| file.interface.names.get(case.name.as_str()))
            {
                let message = format!(
                    "`{spelling}` would stand for both `{}` and `{}`",
                    case.name, other.name
                );
                let path = [INTERFACE, Value("names"), Value(case.name.as_str())];
                return Err(layer.refuse(&path, message, "give each constructor its own name"));
            }
        }
    }
    Ok(())
}

fn signature<'a>(
    layers: &'a Layers,
    interface: &Interface,
    name: &str,
) -> Result<Signature, Refusal> {
    let entry =
        |file: &'a File| -> Option<&'a schema::Function> { file.interface.functions.get(name) };
    let path = |key| [INTERFACE, FUNCTIONS, Value(name), Value(key)];
    let key = [INTERFACE, FUNCTIONS, Key(name)];

    let given =
        layers.require(&key, "parameters: {exp: exp}", |file| entry(file)?.parameters.as_ref());
    let (declared, layer) =
        given.map_err(|refusal| misspelt(layers, interface, name).unwrap_or(refusal))?;
    let mut parameters = Vec::new();
    for (parameter, ty) in declared {
        let path = [&path("parameters")[..], &[Value(parameter)]].concat();
        let ty = interface.parse_written(ty).map_err(blame(layer, &path, ty))?;
        parameters.push((parameter.as_str().into(), ty));
    }

    let (result, layer) =
        layers.require(&key, "result: value", |file| entry(file)?.result.as_ref())?;
    let result = interface.parse_written(result).map_err(blame(layer, &path("result"), result))?;
    let mut signature = Signature::new(name, parameters, result);

    let Some((calls, layer)) = layers.get(|file| entry(file)?.calls.as_ref()) else {
        let way = default_way(name, signature.parameters.iter().map(|(name, _)| name));
        let help = "name the function and each parameter by one word";
        signature.add_way(&way).map_err(|error| layer.refuse(&key, error.message, help))?;
        return Ok(signature);
    };
    if calls.is_empty() {
        return Err(layer.refuse(
            &path("calls"),
            "there is no call",
            "list one, such as `run exp`",
        ));
    }
    for (index, call) in calls.iter().enumerate() {
        let path = [&path("calls")[..], &[Item(index)]].concat();
        signature.add_way(call).map_err(blame(layer, &path, call))?;
    }
    Ok(signature)
}

/// An incomplete function beside complete ones was meant to change one of them.
fn misspelt(layers: &Layers, interface: &Interface, name: &str) -> Option<Refusal> {
    interface.functions().first()?;
    let (_, layer) = layers.get(|file| file.interface.functions.get(name))?;
    let known = interface.signatures().iter().map(|function| function.name.as_str());
    let help = format!("{}; the students' own names go under `calls`", suggest(name, known));
    let message = format!("there is no function `{name}` to change");
    Some(layer.refuse(&[INTERFACE, FUNCTIONS, Key(name)], message, help))
}

fn blame<'a>(
    layer: &'a Layer,
    path: &'a [Step],
    text: &'a str,
) -> impl FnOnce(InterfaceError) -> Refusal + 'a {
    move |error| {
        let diagnostic = Diagnostic::new(Category::Usage, error.message).help(error.help);
        layer.refuse_within(path, Some((text, error.offset)), diagnostic)
    }
}
