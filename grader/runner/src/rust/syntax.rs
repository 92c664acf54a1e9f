//! Parses a Rust file with `syn`, however deeply it is nested.

use std::str::FromStr;

use proc_macro2::{TokenStream, TokenTree};

/// The stack for one token. `syn` recurses, and may do so once for each token of a statement.
const STACK_PER_TOKEN: usize = 24 << 10;
/// What a pair of brackets counts for, in tokens.
const BRACKETS: usize = 4;
/// No exercise has a statement of more tokens, counting those of the statements round it.
const MOST_TOKENS: usize = 50_000;

/// What `read` makes of a file's tree and its tokens; `None` if it is not Rust.
///
/// The tree is made, read and dropped on a stack that is large enough for it.
pub(super) fn with_file<T>(
    text: &str,
    read: impl FnOnce(&syn::File, TokenStream) -> T,
) -> Option<T> {
    let tokens = TokenStream::from_str(text).ok()?;
    let depth = Some(depth(&tokens)).filter(|&depth| depth <= MOST_TOKENS)?;
    let parse = || Some(read(&syn::parse2(tokens.clone()).ok()?, tokens));
    stacker::grow((1 << 20) + depth * STACK_PER_TOKEN, parse)
}

/// A bound on the depth of the tree: the tokens of a statement and of all those that enclose it.
fn depth(tokens: &TokenStream) -> usize {
    let (mut deepest, mut waiting) = (0, vec![(tokens.clone(), 0)]);
    while let Some((stream, outer)) = waiting.pop() {
        let tokens = Vec::from_iter(stream);
        for statement in tokens.split(|token| is_sign(token, ';')) {
            let depth = outer + statement.len() + BRACKETS;
            deepest = deepest.max(depth);
            waiting.extend(statement.iter().filter_map(|token| match token {
                TokenTree::Group(group) => Some((group.stream(), depth)),
                _ => None,
            }));
        }
    }
    deepest
}

pub(super) fn is_sign(token: &TokenTree, sign: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == sign)
}

#[cfg(test)]
mod tests {
    use super::super::{outline::Outline, uses};

    #[test]
    fn no_nesting_overflows_the_stack() {
        for (opening, closing) in
            [("(", ")"), ("{", "}"), ("-", ""), ("|x| ", ""), ("", " + 1"), ("{ fn f() {", "} }")]
        {
            for depth in [1000, 60_000] {
                let body = format!("{}1{}", opening.repeat(depth), closing.repeat(depth));
                let text = format!("fn f() -> i64 {{ {body} }}");
                assert_eq!(Outline::of(&text).functions.len(), usize::from(depth == 1000));
                assert_eq!(uses::outline(&text).defines("f"), depth == 1000);
            }
        }
    }
}
