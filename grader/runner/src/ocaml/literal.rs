//! Reads the constants of a submission.

use std::collections::HashSet;

use plkit_term::Literals;

use super::tokens::{Kind, Token};

/// The integers and strings among the tokens, each once.
pub(crate) fn constants(tokens: &[Token]) -> Literals {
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
