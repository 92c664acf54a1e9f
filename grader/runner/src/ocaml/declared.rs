//! What an OCaml file declares: the compiler's types, with the file's names for parameters.

use std::ops::Range;

use super::source::Source;
use super::tokens::{Kind, Token, tokens};
use super::{Ocaml, Role, compiler, items};
use crate::{Declared, DeclaredValue, Limits, Rejection};

impl Ocaml {
    pub(crate) fn declared(&self, name: &str, text: &str) -> Result<Declared, Rejection> {
        let (source, folder) = (Source::new(text), self.compiler.scratch()?);
        let printed = self.compiler.infer(
            folder.path(),
            source.render().text.as_bytes(),
            &Limits::default(),
        )?;
        let printed = printed
            .map_err(|why| Rejection::DoesNotCompile(why.0.replace(compiler::FILE, name)))?;
        let words = tokens(&printed);
        let mut declared = Declared::default();
        for item in cut(&words, |token| is_item_start(token.text)) {
            let [first, rest @ ..] = &words[item] else { continue };
            let spelled = |part: &[Token]| match part {
                [first, .., last] | [first @ last] => printed[first.start..last.span().end]
                    .split_whitespace()
                    .collect::<Vec<_>>()
                    .join(" "),
                [] => String::new(),
            };
            match (first.text, rest) {
                ("val", [name, colon, ty @ ..]) if colon.text == ":" => {
                    let (ty, parameters) =
                        (spelled(ty), parameters(text, &source.tokens, name.text));
                    declared.add_value(DeclaredValue {
                        name: name.text.to_owned(),
                        ty,
                        parameters,
                    });
                }
                ("type" | "and", _) => {
                    let head = rest.iter().take_while(|token| token.text != "=").last();
                    declared.types.extend(head.map(|name| (name.text.to_owned(), spelled(rest))));
                }
                _ => {}
            }
        }
        Ok(declared)
    }
}

fn is_item_start(word: &str) -> bool {
    ["val", "type", "and", "exception", "module", "external", "class"].contains(&word)
}

/// The runs of tokens, where each that `starts` one outside all brackets begins the next.
fn cut(tokens: &[Token], starts: impl Fn(&Token) -> bool) -> Vec<Range<usize>> {
    let (mut runs, mut depth): (Vec<Range<usize>>, usize) = (Vec::new(), 0);
    for (index, token) in tokens.iter().enumerate() {
        match runs.last_mut() {
            Some(run) if depth > 0 || !starts(token) => run.end = index + 1,
            _ => runs.push(index..index + 1),
        }
        depth = (depth + usize::from(token.opens())).saturating_sub(token.closes().into());
    }
    runs
}

/// The names in the head of the last definition of `name`, and of any `fun` that follows its `=`.
fn parameters(text: &str, tokens: &[Token], name: &str) -> Vec<Vec<Option<String>>> {
    let is_head = |&index: &usize| {
        tokens[index].text == name && matches!(tokens[index - 1].text, "let" | "rec" | "and")
    };
    let values = items(text, tokens).into_iter().filter(|it| it.role == Role::Value && !it.inner);
    let first_head = |run: Range<usize>| {
        (run.start + 1..run.end)
            .filter(is_head)
            .find(|&index| index <= run.start + 2 || tokens[index - 1].text == "and")
    };
    let Some(head) = values.filter_map(|item| first_head(item.tokens)).next_back() else {
        return Vec::new();
    };
    let rest = &tokens[head + 1..];
    let (mut found, mut is_annotation, mut is_body) = (Vec::new(), false, false);
    for atom in cut(rest, |_| true).into_iter().map(|run| &rest[run]) {
        match atom[0].text {
            "=" => (is_annotation, is_body) = (false, true),
            _ if is_annotation => {}
            "fun" => is_body = false,
            _ if is_body => break,
            ":" => is_annotation = true,
            "->" => is_body = true,
            _ => found.push(names(atom)),
        }
    }
    found
}

/// The names in a pattern such as `x`, `(x : t)` or `(a, _, (f : t))`.
fn names(pattern: &[Token]) -> Vec<Option<String>> {
    let is_colon = |token: &Token| token.text == ":";
    let pattern = cut(pattern, is_colon).first().map_or(pattern, |run| &pattern[run.clone()]);
    let parts = cut(pattern, |token| token.text == ",");
    match pattern {
        [only] if only.kind == Kind::Lower && only.text != "_" => vec![Some(only.text.to_owned())],
        _ if parts.len() > 1 => {
            let name = |run: Range<usize>| {
                let after_comma = run.start + usize::from(run.start > 0);
                Some(names(&pattern[after_comma..run.end])).filter(|it| it.len() == 1)?.remove(0)
            };
            parts.into_iter().map(name).collect()
        }
        [open, inner @ .., _] if open.text == "(" && cut(pattern, |_| true).len() == 1 => {
            plkit_base::grow(|| names(inner))
        }
        _ => vec![None],
    }
}
