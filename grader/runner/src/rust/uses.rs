//! What the functions of a Rust file use, in the words of source rules.
//!
//! Types are unknown here, so a method is the library's unless the file has one of its name. The
//! iterator's `fold` is `fold_left`; `rfold`, and `fold` after `rev`, are `fold_right`.

use std::collections::HashSet;
use std::str::FromStr;

use plkit_base::grow;
use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

use super::ty::{inside, is};
use crate::rules::{Deed, Outline, Outliner};

pub(crate) fn outline(text: &str) -> Outline {
    let tokens: Vec<_> = TokenStream::from_str(text).unwrap_or_default().into_iter().collect();
    let owners = ["self", "Self", "super", "crate"].map(str::to_owned).into();
    let mut reader = Reader { outliner: Outliner::default(), owners, methods: HashSet::new() };
    reader.block(&tokens);
    reader.outliner.finish()
}

struct Reader {
    outliner: Outliner,
    /// The modules and types that are the file's own.
    owners: HashSet<String>,
    methods: HashSet<String>,
}

/// A function: its name, its definition in the outline, and its body.
type Routine = (String, usize, TokenTree);

fn line(token: &TokenTree) -> usize {
    token.span().start().line
}

fn is_group(token: &TokenTree, delimiter: Delimiter) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == delimiter)
}

/// The index of the braces of the item that starts here, if it is one that holds code.
fn item_body(tokens: &[TokenTree], start: usize) -> Option<usize> {
    let is_item = ["fn", "impl", "mod", "trait"].iter().any(|word| is(&tokens[start], word));
    let follows = tokens.get(start + 1).filter(|_| is_item)?;
    let is_type = is_group(follows, Delimiter::Parenthesis);
    let end = (start..tokens.len())
        .find(|&at| is(&tokens[at], ";") || is_group(&tokens[at], Delimiter::Brace))?;
    (!is_type && !is(&tokens[end], ";")).then_some(end)
}

impl Reader {
    /// Defines the functions among these tokens, those of inner modules and `impl`s first.
    fn collect(&mut self, tokens: &[TokenTree]) -> Vec<Routine> {
        let (mut inner, mut own, mut next) = (Vec::new(), Vec::new(), 0);
        while let Some([word, name, ..]) = tokens.get(next..) {
            if ["mod", "enum", "struct"].iter().any(|kind| is(word, kind)) {
                self.owners.insert(name.to_string());
            }
            let body = item_body(tokens, next);
            match body {
                Some(body) if is(word, "fn") => {
                    let mut head = tokens[next..body].iter().flat_map(inside);
                    self.methods.extend(head.any(|it| is(&it, "self")).then(|| name.to_string()));
                    let definition = self.outliner.define(&name.to_string(), line(name));
                    own.push((name.to_string(), definition, tokens[body].clone()));
                }
                Some(body) => inner.extend(grow(|| self.collect(&inside(&tokens[body])))),
                None => {}
            }
            next = body.unwrap_or(next) + 1;
        }
        [inner, own].concat()
    }

    fn block(&mut self, tokens: &[TokenTree]) {
        let routines = self.collect(tokens);
        routines
            .iter()
            .for_each(|(name, definition, _)| self.outliner.bind(name, Some(*definition)));
        for (_, definition, body) in &routines {
            let outer = self.outliner.current.replace(*definition);
            self.group(body);
            self.outliner.current = outer;
        }
        let (mut next, mut is_reversed) = (0, false);
        while let Some(token) = tokens.get(next) {
            is_reversed = is(token, "rev") || is_reversed && !is(token, ";");
            match (item_body(tokens, next), token) {
                (Some(body), _) => next = body,
                (None, TokenTree::Group(_)) => self.group(token),
                (None, TokenTree::Ident(_)) => self.word(tokens, next, is_reversed),
                (None, _) if is_assignment(tokens, next) => {
                    self.outliner.note(Deed::Mutation, line(token))
                }
                _ => {}
            }
            next += 1;
        }
    }

    fn group(&mut self, token: &TokenTree) {
        let mark = self.outliner.mark();
        grow(|| self.block(&inside(token)));
        self.outliner.leave(mark);
    }

    fn word(&mut self, tokens: &[TokenTree], index: usize, is_reversed: bool) {
        let (name, line) = (tokens[index].to_string(), line(&tokens[index]));
        let back = |count| index.checked_sub(count).map(|at| &tokens[at]);
        let follows = |count, text| back(count).is_some_and(|token| is(token, text));
        let is_called = match &tokens[index + 1..] {
            [first, second, ..] if is(first, ":") => is(second, ":"),
            rest => rest.first().is_some_and(|next| is_group(next, Delimiter::Parenthesis)),
        };
        let is_method = follows(1, ".") && !follows(2, ".");
        let owner = back(3).filter(|_| follows(1, ":") && follows(2, ":"));
        let is_foreign = owner.is_some_and(|owner| !self.owners.contains(&owner.to_string()));
        if ["for", "while", "loop"].contains(&name.as_str()) {
            self.outliner.note(Deed::Loop, line);
        } else if is_foreign || is_method && !self.methods.contains(&name) {
            let names = match name.as_str() {
                _ if !is_called => vec![],
                "fold" | "try_fold" if is_reversed => vec!["fold_left", "fold_right"],
                "fold" | "try_fold" | "reduce" => vec!["fold_left"],
                "rfold" | "try_rfold" => vec!["fold_right"],
                other => vec![other],
            };
            names
                .iter()
                .for_each(|it| self.outliner.note(Deed::Library(format!("Iterator.{it}")), line));
        } else if is_called || !is_method && self.outliner.is_other_definition(&name) {
            // A name that is not called may be a variable, so it never counts as recursion.
            self.outliner.mention(&[], &name, line);
        }
    }
}

/// Whether this sign is the `=` of `x += 1`, or of an `x = 1` that declares nothing.
fn is_assignment(tokens: &[TokenTree], index: usize) -> bool {
    let is_alone = matches!(&tokens[index], TokenTree::Punct(sign) if sign.as_char() == '=' && sign.spacing() == Spacing::Alone);
    let starts_statement = |token: &TokenTree| is(token, ";") || is_group(token, Delimiter::Brace);
    is_alone
        && match &tokens[..index] {
            [.., TokenTree::Punct(sign)] => "+-*/%^".contains(sign.as_char()),
            [TokenTree::Ident(_)] => tokens.last().is_some_and(|last| is(last, ";")),
            [.., before, TokenTree::Ident(_)] => starts_statement(before),
            _ => false,
        }
}
