//! From what a model solution declares to the interface of an assignment.

use plkit_base::nearest;
use plkit_runner::{Declared, DeclaredValue, Dependencies};
use plkit_term::{Interface, InterfaceError, Signature, Written};

use crate::failure::Failure;

/// The types and functions that students must define.
pub(crate) struct Draft {
    /// The declarations that the functions need.
    pub(crate) types: String,
    pub(crate) functions: Vec<Signature>,
    /// The other functions that nothing uses, each with why it cannot be tested.
    pub(crate) left_out: Vec<String>,
}

impl Draft {
    /// For the `wanted` functions; or else the one called `name`; or else those that no other uses.
    pub(crate) fn new(
        declared: &Declared,
        dependencies: &Dependencies,
        name: &str,
        wanted: &[String],
    ) -> Result<Draft, Failure> {
        let functions: Vec<_> = declared.values.iter().filter(|it| it.ty.contains("->")).collect();
        let namesake = functions.iter().find(|it| it.name == name.replace('-', "_"));
        let chosen = match namesake {
            _ if !wanted.is_empty() => {
                wanted.iter().map(|it| find(&functions, it)).collect::<Result<_, _>>()?
            }
            Some(&function) => vec![function],
            None => outermost(&functions, dependencies),
        };
        let (mut kept, mut signatures, mut refused) =
            (Vec::new(), Vec::<Signature>::new(), Vec::new());
        for value in chosen {
            match signature(declared, value) {
                Ok(_) if signatures.iter().any(|it| it.name == value.name) => {}
                Ok(signature) => {
                    kept.push(value);
                    signatures.push(signature);
                }
                Err(InterfaceError { message, help, .. }) => {
                    let DeclaredValue { name, ty, .. } = value;
                    refused.push((format!("`{name} : {ty}` cannot be tested: {message}"), help));
                }
            }
        }
        match refused.first() {
            Some((message, help)) if kept.is_empty() || !wanted.is_empty() => {
                Err(Failure::usage(message, help))
            }
            None if kept.is_empty() => Err(Failure::usage(
                "the solution defines no function at top level",
                "define there the function that students are to write",
            )),
            _ => Ok(Draft {
                types: needed_types(declared, &kept),
                functions: signatures,
                left_out: refused.into_iter().map(|(message, _)| message).collect(),
            }),
        }
    }
}

fn find<'a>(functions: &[&'a DeclaredValue], name: &str) -> Result<&'a DeclaredValue, Failure> {
    functions.iter().copied().find(|it| it.name == name).ok_or_else(|| {
        let names: Vec<&str> = functions.iter().map(|it| it.name.as_str()).collect();
        let help = match nearest(name, names.iter().copied()) {
            Some(near) => format!("did you mean `{near}`?"),
            None if names.is_empty() => "define it at top level".to_owned(),
            None => format!("it defines {}", names.join(", ")),
        };
        Failure::usage(format!("the solution defines no function `{name}`"), help)
    })
}

/// The functions that no other uses. Of those that use each other, the first stands for all.
fn outermost<'a>(
    functions: &[&'a DeclaredValue],
    dependencies: &Dependencies,
) -> Vec<&'a DeclaredValue> {
    let reached: Vec<_> =
        functions.iter().map(|it| dependencies.reached(&[it.name.as_str().into()])).collect();
    let uses = |user: usize, used: usize| {
        reached[used].first().is_some_and(|it| reached[user].contains(it))
    };
    let is_outermost = |&own: &usize| {
        (0..functions.len()).all(|other| !uses(other, own) || uses(own, other) && own <= other)
    };
    (0..functions.len()).filter(is_outermost).map(|index| functions[index]).collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'')
}

/// The declarations of the types that these values' types lead to, in the file's order.
fn needed_types(declared: &Declared, values: &[&DeclaredValue]) -> String {
    let mut waiting: Vec<&str> = values.iter().flat_map(|value| words(&value.ty)).collect();
    let mut needed = std::collections::BTreeSet::new();
    while let Some(word) = waiting.pop() {
        let index = declared.types.iter().rposition(|(name, _)| name == word);
        if let Some(index) = index.filter(|&index| needed.insert(index)) {
            waiting.extend(words(&declared.types[index].1));
        }
    }
    let declaration = |(place, index): (usize, usize)| {
        let text =
            format!("{} {}\n", if place == 0 { "type" } else { "and" }, declared.types[index].1);
        match text.split_once(" = ").filter(|(_, cases)| text.len() > 80 && cases.contains('|')) {
            Some((head, cases)) => format!("{head} =\n  | {}", cases.replace(" | ", "\n  | ")),
            None => text,
        }
    };
    needed.into_iter().enumerate().map(declaration).collect()
}

fn signature(declared: &Declared, value: &DeclaredValue) -> Result<Signature, InterfaceError> {
    let mut interface = Interface::parse(&needed_types(declared, &[value]))?;
    // A type that the file leaves open at one instance is tested at one.
    let weak: Vec<&str> = words(&value.ty).filter(|word| word.starts_with("'_")).collect();
    let closed = weak.iter().rev().fold(value.ty.clone(), |ty, word| ty.replace(word, "int"));
    let (mut result, mut groups) = (interface.parse_written(&closed)?, Vec::new());
    while let Written::Function(parameter, rest) = result {
        let given = value.parameters.get(groups.len()).cloned().unwrap_or_default();
        groups.push(match *parameter {
            Written::Tuple(parts) if parts.len() > 1 => {
                let given =
                    if given.len() == parts.len() { given } else { vec![None; parts.len()] };
                given.into_iter().zip(parts).collect()
            }
            ty => vec![(given.into_iter().next().flatten(), ty)],
        });
        result = *rest;
    }
    let given: Vec<String> = groups.iter().flatten().filter_map(|it| it.0.clone()).collect();
    let mut taken = vec![value.name.clone(), "result".to_owned()];
    let (mut parameters, mut way) = (Vec::new(), value.name.clone());
    for group in groups {
        let first = taken.len();
        for (name, ty) in group {
            let is_usable = |name: &String| {
                name.is_ascii() && name.starts_with(char::is_lowercase) && !taken.contains(name)
            };
            let name = name
                .filter(is_usable)
                .unwrap_or_else(|| invent(&ty, &[&taken[..], &given].concat()));
            parameters.push((name.as_str().into(), ty));
            taken.push(name);
        }
        way += &match &taken[first..] {
            [only] => format!(" {only}"),
            several => format!(" ({})", several.join(", ")),
        };
    }
    let mut signature = Signature::new(&value.name, parameters, result);
    signature.add_way(&way)?;
    interface.add_signature(signature.clone())?;
    Ok(signature)
}

/// A name for a parameter that the solution matches without naming.
fn invent(ty: &Written, taken: &[String]) -> String {
    let stem = match ty {
        Written::Function(..) => 'f',
        Written::Applied(name, _) if name == "int" => 'n',
        Written::Applied(name, _) => name.chars().find(char::is_ascii_lowercase).unwrap_or('x'),
        _ => 'x',
    };
    let mut names =
        [stem.to_string()].into_iter().chain((2..).map(|number| format!("{stem}{number}")));
    names.find(|name| !taken.contains(name)).unwrap_or_default()
}
