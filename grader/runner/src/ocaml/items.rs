//! Cuts an OCaml file into its top-level items, with or without `;;` between them.
//!
//! No expression can go on with `let` or `type` once it is complete. So outside all brackets,
//! such a word begins an item exactly when the token before it can end one.

use std::ops::Range;

use super::tokens::{Kind, Token};

/// An item of the file, or of a module in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    /// What it is.
    pub role: Role,
    /// The indices of its tokens; never empty.
    pub tokens: Range<usize>,
    /// Whether it is inside a module.
    pub inner: bool,
}

/// The kinds of [`Item`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A `let`, or an expression.
    Value,
    /// A type, exception, module or the like.
    Declaration,
    /// A directive of the interactive toplevel, such as `#use "file.ml"`.
    Directive,
}

const DECLARATIONS: [&str; 7] =
    ["type", "exception", "module", "open", "include", "external", "class"];

/// The items in the order in which they start.
pub fn items(text: &str, tokens: &[Token]) -> Vec<Item> {
    let mut items: Vec<Item> = Vec::new();
    // For each open `struct` and for the file: its unfinished item, and the brackets open in that.
    let mut levels: Vec<(Option<usize>, usize)> = vec![(None, 0)];
    for (index, token) in tokens.iter().enumerate() {
        if token.closes() && levels.len() > 1 && matches!(levels.last(), Some((_, 0))) {
            levels.pop();
        }
        let inner = levels.len() > 1;
        let Some((current, brackets)) = levels.last_mut() else { break };
        let role = current.map(|current| items[current].role);
        if *brackets == 0 && token.text == ";;" {
            *current = None;
            continue;
        }
        if *brackets == 0 && role.is_none_or(|role| begins_item(text, &tokens[index - 1..], role)) {
            *current = Some(items.len());
            items.push(Item { role: role_of(&tokens[index..]), tokens: index..index, inner });
        }
        let Some(item) = current.map(|current| &mut items[current]) else { continue };
        item.tokens.end = index + 1;
        if item.role != Role::Directive {
            *brackets =
                (*brackets + usize::from(token.opens())).saturating_sub(token.closes().into());
        }
        if token.text == "struct" && item.role == Role::Declaration {
            levels.push((None, 0));
        }
    }
    items
}

/// Whether the second of these tokens begins an item, after one of this role.
fn begins_item(text: &str, tokens: &[Token], role: Role) -> bool {
    let (previous, token) = (tokens[0], tokens[1]);
    let on_new_line = text[previous.span().end..token.start].contains('\n');
    match token.text {
        _ if role == Role::Directive => on_new_line,
        "let" => previous.can_end(),
        // Elsewhere, this sign calls a method.
        "#" => {
            let known = ["use", "load", "require", "trace", "untrace", "print_depth", "quit"];
            on_new_line && tokens.get(2).is_some_and(|name| known.contains(&name.text))
        }
        word => DECLARATIONS.contains(&word) && (previous.can_end() || previous.text == ";"),
    }
}

fn role_of(tokens: &[Token]) -> Role {
    match tokens {
        [Token { text: "#", .. }, Token { kind: Kind::Lower, .. }, ..] => Role::Directive,
        [Token { text: "#", start: 0, .. }, Token { text: "!/" | "!", .. }, ..] => Role::Directive,
        [first, ..] if DECLARATIONS.contains(&first.text) => Role::Declaration,
        _ => Role::Value,
    }
}

#[cfg(test)]
mod tests {
    use super::super::tokens::tokens;
    use super::*;

    #[test]
    fn finds_items_without_separators() {
        let lines = [
            "#use \"a.ml\"",
            "type t = A | B of t list",
            "let f x = let y = x in match y with exception E -> let z = 1 in z | _ -> (); 2",
            "let g : type a. a -> a = let module M = struct let h = 1 end in fun x -> x",
            "module M = F (struct let i = 1 end) ;;",
            "f 1; let j = 2 in j",
            "exception E",
        ];
        let text = lines.join("\n");
        let tokens = tokens(&text);
        let found = items(&text, &tokens).into_iter().map(|item| {
            &text[tokens[item.tokens.start].start..tokens[item.tokens.end - 1].span().end]
        });
        let mut expected = lines.to_vec();
        expected.splice(4..5, ["module M = F (struct let i = 1 end)", "let i = 1"]);
        assert_eq!(found.collect::<Vec<_>>(), expected);
    }
}
