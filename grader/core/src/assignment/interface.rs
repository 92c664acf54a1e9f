//! Builds the interface from the `interface` keys.

use indexmap::IndexSet;
use plkit_base::{Category, Diagnostic};
use plkit_term::{Constructor, Definition, Function, Interface, InterfaceError};

use super::Refusal;
use super::layers::{Layer, Layers};
use super::schema::{self, File};
use super::yaml::Step::{self, Item, Key, Value};
use super::yaml::suggest;

const INTERFACE: Step = Value("interface");
const FUNCTIONS: Step = Value("functions");

pub(super) fn build(layers: &Layers) -> Result<Interface, Refusal> {
    let path = [INTERFACE, Value("types")];
    let example = "types: type exp = CONST of int | ADD of exp * exp";
    let (types, layer) = layers.require(&path, example, |file| file.interface.types.as_ref())?;
    let mut interface = Interface::parse(types).map_err(blame(layer, &path, types))?;
    for layer in layers.iter().rev() {
        rename(&mut interface, layer)?;
    }
    check_spellings(layers, &interface)?;
    let names = layers.iter().rev().flat_map(|layer| layer.file.interface.functions.keys());
    for name in names.collect::<IndexSet<_>>() {
        interface.add_function(function(layers, &interface, name)?);
    }
    Ok(interface)
}

fn rename(interface: &mut Interface, layer: &Layer) -> Result<(), Refusal> {
    for (name, spelling) in &layer.file.interface.names {
        let is_declared =
            interface.constructors().any(|constructor| constructor.name == name.as_str());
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

fn function<'a>(
    layers: &'a Layers,
    interface: &Interface,
    name: &str,
) -> Result<Function, Refusal> {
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
        let ty = interface.parse_type(ty).map_err(blame(layer, &path, ty))?;
        parameters.push((parameter.as_str().into(), ty));
    }

    let (result, layer) =
        layers.require(&key, "result: value", |file| entry(file)?.result.as_ref())?;
    let result = interface.parse_type(result).map_err(blame(layer, &path("result"), result))?;
    let mut function = Function::new(name, parameters, result);

    let (calls, layer) =
        layers.require(&key, "calls: [run exp]", |file| entry(file)?.calls.as_ref())?;
    if calls.is_empty() {
        return Err(layer.refuse(
            &path("calls"),
            "there is no call",
            "list one, such as `run exp`",
        ));
    }
    for (index, call) in calls.iter().enumerate() {
        let path = [&path("calls")[..], &[Item(index)]].concat();
        function.add_way(call).map_err(blame(layer, &path, call))?;
    }
    Ok(function)
}

/// An incomplete function beside complete ones was meant to change one of them.
fn misspelt(layers: &Layers, interface: &Interface, name: &str) -> Option<Refusal> {
    interface.functions().first()?;
    let (_, layer) = layers.get(|file| file.interface.functions.get(name))?;
    let known = interface.functions().iter().map(|function| function.name.as_str());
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
