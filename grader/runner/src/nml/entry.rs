//! Finds the way in which a file offers each function, or says why there is none.

use plkit_base::{Source, abbreviate, nearest};
use plkit_nml::{Callable, Session};
use plkit_term::{Function, Way};

use super::fit::{Fitter, Misfit};
use super::glue::{ENTRY, Glue};
use crate::Rejection;
use crate::rules::Outline;

/// For each function of the interface, the index of the first way that fits, and the code that
/// calls it so.
pub(super) fn link(
    session: &mut Session,
    glue: &Glue,
    outline: &Outline,
) -> Result<Vec<(usize, Callable)>, Rejection> {
    let functions = glue.interface.functions().iter();
    functions.map(|function| link_one(session, glue, outline, function)).collect()
}

fn link_one(
    session: &mut Session,
    glue: &Glue,
    outline: &Outline,
    function: &Function,
) -> Result<(usize, Callable), Rejection> {
    let mut missing_constructor = None;
    // The library has a `max` and a `List.rev` too, but those are not the student's work.
    let ways = function.ways.iter().enumerate();
    for (index, way) in ways.filter(|(_, way)| outline.defines(&way.own_names()[0])) {
        let loaded = session.load_phrase(Source::new("<grader>", glue.entry(function, way)));
        let Some(mut callable) = loaded.ok().and_then(|_| session.callable(ENTRY)) else {
            continue;
        };
        match Fitter::new(session, glue).function(function, callable.ty()) {
            Ok(()) => {
                callable.read_only(glue.readable());
                return Ok((index, callable));
            }
            Err(Misfit::Constructor(ty, constructor)) => {
                let user = way.own_names()[0];
                missing_constructor.get_or_insert(format!(
                    "The type `{ty}` that `{user}` works on must have the constructor `{constructor}`."
                ));
            }
            Err(Misfit::Type) => {}
        }
    }
    Err(Rejection::Mismatch(missing_constructor.unwrap_or_else(|| {
        let expectation = crate::ocaml::expectation(glue.interface, function);
        format!("{expectation}, but {}.", reality(session, outline, function))
    })))
}

fn reality(session: &mut Session, outline: &Outline, function: &Function) -> String {
    let defined = |way: &&Way| way.own_names().iter().take_while(|it| outline.defines(it)).count();
    let complete = function.ways.iter().find(|way| defined(way) == way.own_names().len());
    let begun = function.ways.iter().find(|way| defined(way) > 0);
    let names =
        complete.or(begun).or(function.ways.first()).map(Way::own_names).unwrap_or_default();
    let Some(absent) = names.iter().find(|name| !outline.defines(name)) else {
        let typed = names.iter().filter_map(|name| {
            let ty = session.callable(name)?.ty();
            Some(format!("`{name}` has type `{}`", abbreviate(&session.show_type(ty), 200)))
        });
        let typed: Vec<String> = typed.collect();
        return match typed.is_empty() {
            true => format!("a signature hides your `{}`", names[0]),
            false => format!("your {}", typed.join(" and ")),
        };
    };
    match nearest(absent, outline.names()) {
        Some(near) => format!("your file defines `{near}` and no `{absent}`"),
        None => format!("your file defines no `{absent}`"),
    }
}
