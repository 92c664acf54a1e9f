//! OCaml's notation for values: writing ours, and reading the constants of a submission.

use std::collections::HashSet;

use plkit_base::grow;
use plkit_term::{Expression, Interface, Literals, Term};

use super::tokens::{Kind, Token};

/// A way to call a function, with these texts for its parameters and for `[]`.
pub(super) fn call(expression: &Expression, arguments: &[String], empty_list: &str) -> String {
    let write = |part| call(part, arguments, empty_list);
    match expression {
        Expression::Parameter(index) => arguments.get(*index).cloned().unwrap_or_default(),
        Expression::Own(name) => name.to_string(),
        Expression::EmptyList => empty_list.to_owned(),
        Expression::Tuple(parts) => format!("({})", join(parts.iter().map(write), ", ")),
        Expression::Apply(parts) => {
            let operand = |part| match part {
                &Expression::Apply(_) => format!("({})", write(part)),
                _ => write(part),
            };
            join(parts.iter().map(operand), " ")
        }
    }
}

pub(super) fn join(parts: impl IntoIterator<Item = String>, separator: &str) -> String {
    parts.into_iter().collect::<Vec<_>>().join(separator)
}

/// A term, in parentheses if it needs them to be an argument.
pub(super) fn argument(interface: &Interface, term: &Term) -> String {
    match term {
        Term::Int(..0) => format!("({})", value(interface, term)),
        Term::Ctor(_, arguments) if !arguments.is_empty() => {
            format!("({})", value(interface, term))
        }
        _ => value(interface, term),
    }
}

pub(super) fn value(interface: &Interface, term: &Term) -> String {
    let all = |terms: &[Term], separator| {
        join(terms.iter().map(|term| value(interface, term)), separator)
    };
    grow(|| match term {
        Term::Int(number) => number.to_string(),
        Term::Bool(truth) => truth.to_string(),
        Term::Str(text) => quoted(text),
        Term::Tuple(parts) => format!("({})", all(parts, ", ")),
        Term::List(elements) => format!("[{}]", all(elements, "; ")),
        Term::Ctor(name, arguments) => {
            let name = interface.spelling(*name);
            match &arguments[..] {
                [] => name.to_string(),
                [only] => format!("{name} {}", argument(interface, only)),
                several => format!("{name} ({})", all(several, ", ")),
            }
        }
        Term::Opaque => "_".to_owned(),
    })
}

fn quoted(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '\n' => "\\n".to_owned(),
        _ if c.is_control() => format!("\\u{{{:x}}}", u32::from(c)),
        _ => c.to_string(),
    };
    format!("\"{}\"", join(text.chars().map(escape), ""))
}

/// The integers and strings among the tokens, each once.
pub(super) fn constants(tokens: &[Token]) -> Literals {
    let mut literals = Literals::default();
    for (index, token) in tokens.iter().enumerate() {
        let negated =
            matches!(tokens[..index], [.., before, Token { text: "-", .. }] if !before.can_end());
        match token.kind {
            Kind::Number => {
                literals.integers.extend(integer(token.text).map(|n| if negated { -n } else { n }));
            }
            Kind::Str => literals.strings.extend(string(token.text)),
            _ => {}
        }
    }
    let (mut integers, mut strings) = (HashSet::new(), HashSet::new());
    literals.integers.retain(|&number| integers.insert(number));
    literals.strings.retain(|text| strings.insert(text.clone()));
    literals
}

fn integer(text: &str) -> Option<i64> {
    let digits = text.replace('_', "").to_lowercase();
    let prefixed = [("0x", 16), ("0o", 8), ("0b", 2), ("", 10)];
    let (digits, radix) =
        prefixed.iter().find_map(|(prefix, radix)| Some((digits.strip_prefix(prefix)?, *radix)))?;
    i64::from_str_radix(digits, radix).ok()
}

/// The text of a string, unless it has an escape that no name or message is likely to have.
fn string(token: &str) -> Option<String> {
    let Some(inside) = token.strip_prefix('"') else {
        return Some(token.split_once('|')?.1.rsplit_once('|')?.0.to_owned());
    };
    let mut characters = inside.strip_suffix('"')?.chars();
    let mut text = String::new();
    while let Some(c) = characters.next() {
        text.push(match if c == '\\' { characters.next() } else { None } {
            None => c,
            Some('n') => '\n',
            Some('t') => '\t',
            Some(same @ ('\\' | '"' | '\'' | ' ')) => same,
            Some(_) => return None,
        });
    }
    Some(text)
}

#[cfg(test)]
mod tests {
    use super::super::tokens::tokens;
    use super::*;

    #[test]
    fn constants_come_from_code_alone() {
        let text = r#"f 1_000 (-7) (x - 2) 0x10 1.5 2 (* 9 "no" *) "a\"b" {|c|} x1"#;
        let literals = constants(&tokens(text));
        assert_eq!(literals.integers, [1000, -7, 2, 16]);
        assert_eq!(literals.strings, ["a\"b", "c"]);
    }
}
