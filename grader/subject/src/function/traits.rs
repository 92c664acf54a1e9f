//! What a submission's failing inputs have in common, where no known mistake explains them.

use std::collections::BTreeSet;

use plkit_term::{Call, Interface, Term};

use super::parts::{is_function, parts};

/// Fewer failures share too much by chance.
const FEWEST: usize = 4;

/// The trait of all `failing` inputs that is rarest among the `passing`, if it is rare there.
pub(super) fn common(
    interface: &Interface,
    failing: &[&Call],
    passing: &[&Call],
) -> Option<String> {
    let of = |call: &&Call| traits(interface, call);
    let shared = failing.iter().map(of).reduce(|all, one| &all & &one)?;
    let passing: Vec<_> = passing.iter().map(of).collect();
    let count = |shared: &String| passing.iter().filter(|traits| traits.contains(shared)).count();
    shared
        .into_iter()
        .min_by_key(count)
        .filter(|rarest| failing.len() >= FEWEST && count(rarest) * 2 < passing.len())
}

/// Each is worded to follow "has".
fn traits(interface: &Interface, call: &Call) -> BTreeSet<String> {
    let mut traits = BTreeSet::new();
    let Some((_, function)) = interface.function(call.function) else { return traits };
    let name = |index: usize| function.parameters[index].0;
    for part in parts(interface, call) {
        let (within, is_whole) = (name(part.path[0]), part.path.len() == 1);
        let mut add = |whole: &str, inner: &str| {
            traits.insert(if is_whole {
                format!("`{within}` {whole}")
            } else {
                format!("{inner} in `{within}`")
            });
        };
        match part.term {
            Term::Int(..0) => add("below 0", "a negative number"),
            Term::Int(0) => add("equal to 0", "a 0"),
            Term::Int(1) => add("equal to 1", "a 1"),
            Term::Int(_) => add("above 1", "a number above 1"),
            Term::Str(text) if text.is_empty() => add("empty", "an empty string"),
            Term::List(elements) => {
                match elements.len() {
                    0 => add("empty", "an empty list"),
                    1 => add("with one element", "a list of one element"),
                    _ => add("with several elements", "a list of several elements"),
                }
                if (1..elements.len()).any(|index| elements[..index].contains(&elements[index])) {
                    add("with a repeated element", "a list with a repeated element");
                }
            }
            Term::Ctor(case, _)
                if interface.constructors().any(|known| known.name == *case)
                    && !is_function(interface, part.ty) =>
            {
                traits.insert(format!("`{}`", interface.spelling(*case)));
            }
            _ => {}
        }
    }
    for (second, argument) in call.arguments.iter().enumerate() {
        let equal = (0..second).filter(|&first| call.arguments[first] == *argument);
        traits.extend(equal.map(|first| format!("`{}` equal to `{}`", name(first), name(second))));
    }
    traits
}
