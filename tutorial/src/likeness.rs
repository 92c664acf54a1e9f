//! When two results are the same, however they are written.

use plkit_base::Source;
use plkit_lambda::Naming;

/// What a result is.
#[derive(Clone, Copy)]
pub(crate) enum Sort {
    /// Spacing and case are forgiven, and so is the choice between `,` and `;`.
    Value,
    /// So are the names of variables, and parentheses that it does not need.
    Type,
    /// A lambda term, in which the names of bound variables do not count.
    Term,
}

pub(crate) fn alike(one: &str, other: &str, sort: Sort) -> bool {
    let normal = |text: &str| {
        let text = text.trim().trim_matches('`');
        match sort {
            Sort::Value => tokens(text),
            Sort::Type => renamed(without_spare_parentheses(tokens(text))),
            Sort::Term => canonical(text).map_or_else(|| tokens(text), |term| vec![term]),
        }
    };
    normal(one) == normal(other)
}

/// Nothing is reduced, or the question would do for its answer. Definitions are refused, since a
/// few of them can stand for a huge term.
fn canonical(text: &str) -> Option<String> {
    let source = (!text.contains('=')).then(|| Source::new("", text))?;
    plkit_lambda::parse(&source).ok()?.print(Naming::Canonical).ok()
}

/// Words and single signs. A comma or semicolon only parts them, as a space does.
fn tokens(text: &str) -> Vec<String> {
    let is_in_word = |it: char| it.is_alphanumeric() || it == '_' || it == '\'';
    let text = text.replace("->", "→").to_lowercase();
    let mut spaced = String::new();
    for it in text.chars() {
        match it {
            ',' | ';' => spaced.push(' '),
            _ if is_in_word(it) => spaced.push(it),
            _ => spaced.extend([' ', it, ' ']),
        }
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// Parentheses are needed only round an operator whose neighbour binds at least as tightly.
fn without_spare_parentheses(tokens: Vec<String>) -> Vec<String> {
    let strength = |token: &str| ["→", "*"].iter().position(|it| *it == token);
    let mut kept: Vec<String> = Vec::new();
    // For each open parenthesis: where it is, and the weakest operator directly inside.
    let mut open: Vec<(usize, Option<usize>)> = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let mut inside = strength(token);
        if token == "(" {
            open.push((kept.len(), None));
        }
        kept.push(token.clone());
        if let Some((start, weakest)) = open.pop_if(|_| token == ")") {
            let before = start.checked_sub(1).map(|at| kept[at].as_str());
            let after = tokens.get(index + 1).map(String::as_str);
            let is_last = matches!(after, None | Some(")"));
            let fits = is_last || (after == Some("→") && weakest == strength("*"));
            if weakest.is_none() || (fits && before != Some("*")) {
                kept.pop();
                kept.remove(start);
                inside = weakest;
            }
        }
        if let Some((_, weakest)) = open.last_mut() {
            *weakest = weakest.iter().copied().chain(inside).min();
        }
    }
    kept
}

/// Each type variable gets the number of its first appearance, after its quotes. A single letter,
/// as in `t` or `t1`, needs no quote.
fn renamed(tokens: Vec<String>) -> Vec<String> {
    let mut seen = Vec::new();
    let rename = |token: String| {
        let quotes = token.len() - token.trim_start_matches('\'').len();
        let is_letter = token
            .strip_prefix(char::is_alphabetic)
            .is_some_and(|rest| rest.chars().all(char::is_numeric));
        if quotes == 0 && !is_letter {
            return token;
        }
        let number = seen.iter().position(|it| *it == token).unwrap_or_else(|| {
            seen.push(token);
            seen.len() - 1
        });
        format!("{}{number}", "'".repeat(quotes.max(1)))
    };
    tokens.into_iter().map(rename).collect()
}

#[cfg(test)]
mod tests {
    use super::{Sort, alike};

    #[test]
    fn spacing_is_forgiven_but_parts_numbers() {
        let alike = |one, other| alike(one, other, Sort::Value);
        assert!(alike(" [1,2]", "[1; 2]\n") && alike("1 2", "1\n2\n"));
        assert!(!alike("12", "1\n2\n") && !alike("3", "-3"));
    }

    #[test]
    fn terms_are_compared_up_to_their_bound_names_only() {
        let alike = |one| alike(one, r"\a.\b.y a", Sort::Term);
        assert!(alike("λp q. (y p)"));
        assert!(![r"\y b.y y", r"\a b.z a", r"(\x.x) (\a b.y a)", "("].into_iter().any(alike));
    }

    #[test]
    fn types_are_compared_by_their_shape() {
        for (one, other, is_same) in [
            ("('x->'y)->('x->('y))", "('a -> 'b) -> 'a -> 'b", true),
            ("((int -> int)) -> (int list)", "(int -> int) -> int list", true),
            ("(t1 -> α) -> t1", "('a -> 'b) -> 'a", true),
            ("(int * bool) -> int", "int * bool -> int", true),
            ("(int -> int) -> int", "int -> int -> int", false),
            ("int * (int -> int)", "int * int -> int", false),
            ("(int -> int) list", "int -> int list", false),
            ("'a -> 'b", "'a -> 'a", false),
            ("''a -> bool", "'a -> bool", false),
            (")int(", "int", false),
        ] {
            assert_eq!(alike(one, other, Sort::Type), is_same, "{one}");
        }
    }
}
