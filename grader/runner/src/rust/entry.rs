//! Fits the interface's functions and types to those that a file declares.

use plkit_base::{Name, nearest};
use plkit_term::{Constructor, Expression, Function, Guise, Interface, Shape, Type, Way};

use super::notation;
use super::outline::{Case, Data, Outline, find, last_word};
use super::ty::Ty;

/// A way to call one of the file's functions.
#[derive(Clone)]
pub(super) struct Entry {
    pub(super) path: String,
    arguments: Vec<Argument>,
    /// How many of the arguments it takes itself. The rest go to the closure that it returns.
    taken: usize,
    pub(super) result: Ty,
}

#[derive(Clone)]
enum Argument {
    /// The test's argument at this index, and the type at which it is taken.
    Parameter(usize, Ty),
    /// Something that the file provides, such as `&empty_env()`.
    Own(String),
    Tuple(Vec<Argument>),
}

impl Entry {
    /// The ways that the file has the names and the number of parameters for.
    pub(super) fn all(function: &Function, outline: &Outline) -> Vec<Entry> {
        function.ways.iter().filter_map(|way| Entry::of(way, outline)).collect()
    }

    fn of(way: &Way, outline: &Outline) -> Option<Entry> {
        let (name, grouped) = operands(&way.expression)?;
        let routine = find(&outline.functions, last_word(&name), |routine| &routine.path)?;
        let (mut types, mut result) = (routine.parameters.clone(), &routine.result);
        let taken = types.len();
        if let Ty::Function(further, last) = result.peeled() {
            types.extend(further.iter().cloned());
            result = last;
        }
        let operands =
            [spread(&grouped), grouped].into_iter().find(|it| it.len() == types.len())?;
        let arguments = operands.iter().zip(&types).map(|(it, ty)| argument(it, ty, outline));
        let arguments = arguments.collect::<Option<_>>()?;
        Some(Entry { path: routine.path.clone(), arguments, taken, result: result.clone() })
    }

    /// The call, with the text that `write` gives for each of the test's arguments.
    pub(super) fn call(&self, write: &mut dyn FnMut(usize, &Ty) -> String) -> String {
        let (own, further) = self.arguments.split_at(self.taken);
        let call = format!("{}{}", self.path, spell(own, write));
        if further.is_empty() { call } else { call + &spell(further, write) }
    }
}

/// The function of a way, and what it is applied to.
pub(crate) fn operands(expression: &Expression) -> Option<(Name, Vec<&Expression>)> {
    match expression {
        Expression::Own(name) => Some((*name, Vec::new())),
        Expression::Apply(parts) => {
            let (name, earlier) = operands(parts.first()?)?;
            Some((name, earlier.into_iter().chain(&parts[1..]).collect()))
        }
        _ => None,
    }
}

/// The operands with each tuple's parts in its place, which is how Rust takes them.
pub(super) fn spread<'a>(operands: &[&'a Expression]) -> Vec<&'a Expression> {
    let parts = |operand: &&'a Expression| match operand {
        Expression::Tuple(parts) => &parts[..],
        _ => std::slice::from_ref(*operand),
    };
    operands.iter().flat_map(parts).collect()
}

fn argument(expression: &Expression, ty: &Ty, outline: &Outline) -> Option<Argument> {
    let sign = if let Ty::Reference(sign, _) = ty { sign } else { "" };
    Some(match expression {
        Expression::Parameter(index) => Argument::Parameter(*index, ty.clone()),
        Expression::EmptyList if matches!(ty.peeled(), Ty::Slice(_)) => {
            Argument::Own(format!("{sign}[]"))
        }
        Expression::EmptyList => Argument::Own(format!("{sign}Default::default()")),
        Expression::Tuple(parts) => {
            let parts = parts.iter().enumerate().map(|(at, it)| argument(it, ty.part(at), outline));
            Argument::Tuple(parts.collect::<Option<_>>()?)
        }
        Expression::Own(_) | Expression::Apply(_) => {
            let (name, operands) = operands(expression)?;
            spread(&operands).is_empty().then_some(())?;
            let routine = find(&outline.functions, last_word(&name), |routine| &routine.path);
            let constant = || find(&outline.constants, last_word(&name), |path| path).cloned();
            let value = routine.map(|routine| format!("{}()", routine.path)).or_else(constant)?;
            Argument::Own(format!("{sign}{value}"))
        }
    })
}

fn spell(arguments: &[Argument], write: &mut dyn FnMut(usize, &Ty) -> String) -> String {
    let each = arguments.iter().map(|argument| match argument {
        Argument::Parameter(index, ty) => write(*index, ty),
        Argument::Own(text) => text.clone(),
        Argument::Tuple(parts) => spell(parts, write),
    });
    format!("({})", each.collect::<Vec<_>>().join(", "))
}

/// The same values as `count` fields or parameters: a lone tuple is spread, or all make one.
pub(super) fn regroup(interface: &Interface, types: &[Type], count: usize) -> Option<Vec<Type>> {
    match types {
        _ if types.len() == count => Some(types.to_vec()),
        [only] => match interface.shape(only) {
            Shape::Tuple(parts) if parts.len() == count => Some(parts.to_vec()),
            _ => None,
        },
        [_, _, ..] if count == 1 => Some(vec![Type::Tuple(types.to_vec())]),
        _ => None,
    }
}

/// A case of the file's, with the type of each field in the order in which they travel.
pub(super) struct Fit<'a> {
    pub(super) case: &'a Case,
    pub(super) fields: Vec<(&'a (String, Ty), Type)>,
}

/// The file's enum or struct for a variant or record, whatever it is called.
pub(super) fn counterpart<'a>(
    interface: &Interface,
    outline: &'a Outline,
    ty: &Type,
) -> Option<&'a Data> {
    let Shape::Variant(name, constructors) = interface.shape(ty) else { return None };
    let name = name.rsplit(' ').next().unwrap_or_default();
    let named = find(&outline.types, name, |data| &data.path).map(|data| &data.path);
    outline.types.iter().rev().max_by_key(|data| {
        let fitting = constructors.iter().filter(|it| fit(interface, data, ty, it).is_some());
        (fitting.count(), Some(&data.path) == named)
    })
}

pub(super) fn fit<'a>(
    interface: &Interface,
    data: &'a Data,
    ty: &Type,
    constructor: &Constructor,
) -> Option<Fit<'a>> {
    if let Some(Guise::Record(fields)) = interface.guise(ty) {
        let case = data.cases.first().filter(|case| case.path == data.path)?;
        let field =
            |(name, ty): &(Name, Type)| Some((find(&case.fields, name, |it| &it.0)?, ty.clone()));
        return Some(Fit { case, fields: fields.iter().map(field).collect::<Option<_>>()? });
    }
    let case = find(&data.cases, &interface.spelling(constructor.name), |case| &case.path)?;
    let types = match &constructor.arguments[..] {
        [Type::Opaque] => vec![Type::Opaque; case.fields.len()],
        types => regroup(interface, types, case.fields.len())?,
    };
    Some(Fit { case, fields: case.fields.iter().zip(types).collect() })
}

/// One sentence on why a function cannot be called.
pub(super) fn mismatch(interface: &Interface, function: &Function, outline: &Outline) -> String {
    let origin = interface.origin(function.name);
    let signature = interface.signatures().iter().find(|signature| signature.name == origin);
    let expected =
        signature.and_then(|it| Some(notation::signature(interface, it, it.ways.first()?)));
    let expected = expected.flatten().unwrap_or_else(|| origin.to_string());
    let has = |name: &Name| {
        find(&outline.functions, last_word(name), |routine| &routine.path).is_some()
            || find(&outline.constants, last_word(name), |path| path).is_some()
    };
    let closest = function.ways.iter().find(|way| way.own_names().first().is_some_and(has));
    let names = closest.or(function.ways.first()).map(Way::own_names).unwrap_or_default();
    let defined = outline.functions.iter().map(|routine| routine.path.as_str());
    let reality = match names.iter().find(|name| !has(name)) {
        None => format!("your `{}` has another type", names.first().unwrap_or(&origin)),
        Some(absent) => match nearest(absent, defined) {
            Some(near) => format!("your file defines `{near}` and no `{absent}`"),
            None => format!("your file defines no function `{absent}`"),
        },
    };
    format!("The tests call a function like `{expected}`, but {reality}.")
}
