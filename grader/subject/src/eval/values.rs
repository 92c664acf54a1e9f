//! Values as answers. What a closure holds is the submission's own business.

use plkit_eval::Value;
use plkit_term::Term;

/// The most nodes in an answer.
const LARGEST: usize = 300;

/// The value as an answer, unless it is too large for one.
pub(super) fn term(value: &Value) -> Option<Term> {
    fn convert(value: &Value, room: &mut usize) -> Option<Term> {
        *room = room.checked_sub(1)?;
        Some(match value {
            Value::Int(n) => Term::Int(n.small()?),
            Value::Bool(b) => Term::Bool(*b),
            Value::Unit => Term::Tuple(Vec::new()),
            Value::List(list) => {
                Term::List(list.elements().map(|v| convert(v, room)).collect::<Option<_>>()?)
            }
            Value::Closure(_) | Value::Location(_) | Value::Record(_) | Value::Delayed(_) => {
                Term::Opaque
            }
        })
    }
    convert(value, &mut LARGEST.clone())
}

/// A submission's `value`, without the constructors that wrap its parts.
pub(super) fn read(result: Term) -> Term {
    plkit_base::grow(|| match result {
        Term::Ctor(name, mut arguments) => match (name.as_str(), arguments.pop()) {
            ("Int" | "Bool" | "List", Some(inner)) => read(inner),
            ("Unit", None) => Term::Tuple(Vec::new()),
            _ => Term::Opaque,
        },
        // With memory, the result is the value and a memory that is never looked into.
        Term::Tuple(mut pair) if pair.len() == 2 => read(pair.swap_remove(0)),
        Term::List(elements) => Term::List(elements.into_iter().map(read).collect()),
        other => other,
    })
}

/// An answer as `plkit run` prints it.
pub(super) fn show(answer: &Term) -> String {
    match answer {
        Term::Int(n) => n.to_string(),
        Term::Bool(b) => b.to_string(),
        Term::Tuple(_) => "()".to_owned(),
        Term::List(elements) => plkit_base::grow(|| {
            format!("[{}]", elements.iter().map(show).collect::<Vec<_>>().join("; "))
        }),
        _ => "<fun>".to_owned(),
    }
}
