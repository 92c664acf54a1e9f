//! Rust's types, as far as they decide how a value is passed.

use proc_macro2::{Delimiter, TokenTree};

/// Deeper types than this are left to the compiler's inference.
const DEPTH: usize = 16;

/// A type, without its lifetimes.
#[derive(Clone, Debug)]
pub(super) enum Ty {
    /// `i64`, `std::rc::Rc<Exp>`.
    Path(String, Vec<Ty>),
    /// `&T` or `&mut T`; the text is the sign.
    Reference(&'static str, Box<Ty>),
    Slice(Box<Ty>),
    Tuple(Vec<Ty>),
    /// `impl Fn(A) -> R`, `dyn Fn(A) -> R`, `fn(A) -> R`, or a variable with such a bound.
    Function(Vec<Ty>, Box<Ty>),
    /// A type that the caller chooses.
    Variable(String),
    Unknown,
}

impl Ty {
    pub(super) fn parse(tokens: &[TokenTree]) -> Ty {
        Ty::parse_within(tokens, DEPTH)
    }

    fn parse_within(tokens: &[TokenTree], depth: usize) -> Ty {
        let Some(depth) = depth.checked_sub(1) else { return Ty::Unknown };
        let part = |tokens: &[TokenTree]| Ty::parse_within(tokens, depth);
        let parts = |tokens: &[TokenTree]| -> Vec<Ty> {
            let types = split(tokens, ',').into_iter().filter(|part| !is(&part[0], "'"));
            types.map(|typed| part(after_colon(typed).unwrap_or(typed))).collect()
        };
        let bounds = split(tokens, '+');
        if bounds.len() > 1 {
            let function = bounds.into_iter().map(part).find(|ty| matches!(ty, Ty::Function(..)));
            return function.unwrap_or(Ty::Variable(String::new()));
        }
        match tokens {
            [sign, rest @ ..] if is(sign, "&") => {
                let rest = if starts(rest, "'") { rest.get(2..).unwrap_or_default() } else { rest };
                let (sign, rest) =
                    if starts(rest, "mut") { ("&mut ", &rest[1..]) } else { ("&", rest) };
                Ty::Reference(sign, part(rest).into())
            }
            [word, rest @ ..] if is(word, "impl") || is(word, "dyn") => match part(rest) {
                function @ Ty::Function(..) => function,
                _ => Ty::Variable(String::new()),
            },
            [TokenTree::Group(group)] => match (group.delimiter(), parts(&inside(&tokens[0]))) {
                (Delimiter::Bracket, mut one) if one.len() == 1 => Ty::Slice(one.remove(0).into()),
                (_, mut one) if one.len() == 1 => one.remove(0),
                (_, several) => Ty::Tuple(several),
            },
            [word, parameters @ TokenTree::Group(_), rest @ ..]
                if ["fn", "Fn", "FnMut", "FnOnce"].iter().any(|name| is(word, name)) =>
            {
                let result = rest.get(2..).map_or(Ty::Tuple(Vec::new()), part);
                Ty::Function(parts(&inside(parameters)), result.into())
            }
            [] => Ty::Unknown,
            _ => {
                let open = tokens.iter().position(|token| is(token, "<")).unwrap_or(tokens.len());
                let (path, arguments) = (&tokens[..open], tokens.get(open + 1..tokens.len() - 1));
                if open == 0 || path.iter().any(|token| matches!(token, TokenTree::Group(_))) {
                    return Ty::Unknown;
                }
                Ty::Path(
                    path.iter().map(TokenTree::to_string).collect(),
                    parts(arguments.unwrap_or_default()),
                )
            }
        }
    }

    /// The last word of a path, and its arguments.
    pub(super) fn head(&self) -> Option<(&str, &[Ty])> {
        let Ty::Path(path, arguments) = self else { return None };
        Some((path.rsplit(':').next()?, arguments))
    }

    /// The path and the content of a `Box`, `Rc` or `Arc`.
    pub(super) fn pointer(&self) -> Option<(&str, &Ty)> {
        match (self, self.head()?) {
            (Ty::Path(path, _), ("Box" | "Rc" | "Arc", [content])) => Some((path, content)),
            _ => None,
        }
    }

    /// What is behind all references and pointers.
    pub(super) fn peeled(&self) -> &Ty {
        match (self, self.pointer()) {
            (Ty::Reference(_, content), _) => content.peeled(),
            (_, Some((_, content))) => content.peeled(),
            _ => self,
        }
    }

    /// The type at this index among its elements, parts or arguments.
    pub(super) fn part(&self, index: usize) -> &Ty {
        match self {
            Ty::Path(_, parts) | Ty::Tuple(parts) => parts.get(index).unwrap_or(&Ty::Unknown),
            Ty::Slice(element) => element,
            _ => &Ty::Unknown,
        }
    }

    /// A copy in which `change` has been applied to each type directly within it.
    pub(super) fn map(&self, change: &mut dyn FnMut(&Ty) -> Ty) -> Ty {
        match self {
            Ty::Path(path, parts) => Ty::Path(path.clone(), parts.iter().map(change).collect()),
            Ty::Reference(sign, content) => Ty::Reference(sign, change(content).into()),
            Ty::Slice(element) => Ty::Slice(change(element).into()),
            Ty::Tuple(parts) => Ty::Tuple(parts.iter().map(change).collect()),
            Ty::Function(parameters, result) => {
                Ty::Function(parameters.iter().map(&mut *change).collect(), change(result).into())
            }
            Ty::Variable(_) | Ty::Unknown => self.clone(),
        }
    }

    /// The type with each of the `names` replaced by the type at its index.
    pub(super) fn substituted(&self, names: &[String], types: &[Ty]) -> Ty {
        match self {
            Ty::Path(name, _) | Ty::Variable(name) if names.contains(name) => {
                let replaced = names.iter().zip(types).find(|(known, _)| *known == name);
                replaced.map_or(Ty::Unknown, |(_, ty)| ty.clone())
            }
            _ => self.map(&mut |part| part.substituted(names, types)),
        }
    }
}

/// Whether a token is this word or sign.
pub(super) fn is(token: &TokenTree, text: &str) -> bool {
    match token {
        TokenTree::Ident(word) => word == text,
        TokenTree::Punct(sign) => text.chars().eq([sign.as_char()]),
        _ => false,
    }
}

pub(super) fn starts(tokens: &[TokenTree], text: &str) -> bool {
    tokens.first().is_some_and(|token| is(token, text))
}

/// The tokens between a group's brackets.
pub(super) fn inside(token: &TokenTree) -> Vec<TokenTree> {
    match token {
        TokenTree::Group(group) => group.stream().into_iter().collect(),
        _ => Vec::new(),
    }
}

/// Each token with the number of angle brackets that are open after it.
pub(super) fn levels(tokens: &[TokenTree]) -> impl Iterator<Item = (&TokenTree, usize)> {
    tokens.iter().enumerate().scan(0_usize, |level, (index, token)| {
        if is(token, "<") {
            *level += 1;
        } else if is(token, ">") && !(index > 0 && is(&tokens[index - 1], "-")) {
            *level = level.saturating_sub(1);
        }
        Some((token, *level))
    })
}

/// The pieces between the separators that are outside all brackets. None is empty.
pub(super) fn split(tokens: &[TokenTree], separator: char) -> Vec<&[TokenTree]> {
    let (mut levels, separator) = (levels(tokens), separator.to_string());
    let is_separator =
        |_: &_| levels.next().is_some_and(|(it, level)| level == 0 && is(it, &separator));
    tokens.split(is_separator).filter(|piece| !piece.is_empty()).collect()
}

/// The type in `name: type`.
pub(super) fn after_colon(tokens: &[TokenTree]) -> Option<&[TokenTree]> {
    let colon = levels(tokens).position(|(token, level)| level == 0 && is(token, ":"))?;
    let is_path = matches!(&tokens[colon], TokenTree::Punct(sign) if sign.spacing() == proc_macro2::Spacing::Joint)
        && starts(&tokens[colon + 1..], ":");
    (!is_path).then(|| &tokens[colon + 1..])
}
