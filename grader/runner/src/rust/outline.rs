//! The types, functions and constants that a file declares.
//!
//! Bodies are never parsed, and what is not understood is passed over: the compiler is the judge.

use std::collections::HashSet;
use std::str::FromStr;

use plkit_term::Literals;
use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::ty::{Ty, after_colon, inside, is, levels, split, starts};

/// How many modules deep we look.
const DEPTH: usize = 4;
/// How many parts a type may have once its aliases are followed, which may go round in a circle.
const PARTS: usize = 200;

#[derive(Default)]
pub(crate) struct Outline {
    /// The enums and structs, those of the file itself first.
    pub(super) types: Vec<Data>,
    pub(super) functions: Vec<Routine>,
    /// The paths of constants and statics.
    pub(super) constants: Vec<String>,
    pub(super) literals: Literals,
    aliases: Vec<(String, Vec<String>, Ty)>,
}

/// An enum, or a struct, which has one case.
pub(super) struct Data {
    pub(super) path: String,
    pub(super) lifetimes: usize,
    pub(super) variables: Vec<String>,
    pub(super) cases: Vec<Case>,
}

pub(super) struct Case {
    pub(super) path: String,
    /// The fields of a tuple-like case are named by their numbers.
    pub(super) fields: Vec<(String, Ty)>,
}

pub(super) struct Routine {
    pub(super) path: String,
    pub(super) parameters: Vec<Ty>,
    pub(super) result: Ty,
}

/// What stands between `<` and `>` after an item's name, and in its `where` clause.
#[derive(Default)]
struct Generics {
    lifetimes: usize,
    variables: Vec<String>,
    /// The variables that stand for functions.
    functions: Vec<(String, Ty)>,
}

impl Outline {
    /// The outline is empty if the text is not made of Rust's tokens.
    pub(crate) fn of(text: &str) -> Outline {
        let tokens: Vec<_> = TokenStream::from_str(text).unwrap_or_default().into_iter().collect();
        let mut outline = Outline { literals: constants(&tokens), ..Outline::default() };
        outline.module(&tokens, "", DEPTH);
        let aliases = std::mem::take(&mut outline.aliases);
        let cases = outline.types.iter_mut().flat_map(|data| &mut data.cases);
        let fields = cases.flat_map(|case| &mut case.fields).map(|(_, ty)| ty);
        let routines = outline.functions.iter_mut();
        for ty in
            routines.flat_map(|it| it.parameters.iter_mut().chain([&mut it.result])).chain(fields)
        {
            *ty = expanded(ty, &aliases, &mut { PARTS });
        }
        outline
    }

    fn module(&mut self, tokens: &[TokenTree], prefix: &str, depth: usize) {
        let mut modules = Vec::new();
        for item in tokens.split_inclusive(|token| is(token, ";") || is_braced(token)) {
            let is_kind = |pair: &[TokenTree]| {
                let kinds = ["fn", "enum", "struct", "type", "mod", "const", "static"];
                kinds.iter().any(|kind| is(&pair[0], kind))
                    && matches!(&pair[1], TokenTree::Ident(name) if name != "fn")
            };
            let Some(start) = item.windows(2).position(is_kind) else { continue };
            if item[..start].iter().any(is_for_tests) {
                continue;
            }
            let (name, rest) = (item[start + 1].to_string(), &item[start + 2..]);
            let path = format!("{prefix}{name}");
            let (generics, rest) = Generics::of(rest);
            match (item[start].to_string().as_str(), rest) {
                ("fn", [parameters, result @ ..]) => {
                    self.functions.push(routine(path, &generics, parameters, result));
                }
                ("enum", [.., body]) => {
                    let body = inside(body);
                    let cases = split(&body, ',').into_iter().filter_map(|it| case(&path, it));
                    self.types.push(generics.data(path.clone(), cases.collect()));
                }
                ("struct", [body, ..]) => {
                    let only = Case { path: path.clone(), fields: fields(body) };
                    self.types.push(generics.data(path, vec![only]));
                }
                ("type", [_, target @ .., _]) => {
                    self.aliases.push((name, generics.variables, Ty::parse(target)));
                }
                ("mod", [body]) if depth > 0 => modules.push((path + "::", inside(body))),
                ("const" | "static", _) => self.constants.push(path),
                _ => {}
            }
        }
        modules.iter().for_each(|(prefix, tokens)| self.module(tokens, prefix, depth - 1));
    }
}

/// The item whose path ends in `name`, or else in the same letters, as `LetRec` does for `LETREC`.
pub(super) fn find<'a, T>(items: &'a [T], name: &str, path: fn(&T) -> &str) -> Option<&'a T> {
    let letters =
        |word: &str| word.trim_start_matches("r#").replace(['_', '\''], "").to_lowercase();
    let named = || items.iter().map(|item| (last_word(path(item)), item));
    let exact = named().find(|(word, _)| *word == super::notation::identifier(name));
    let wanted = letters(name);
    exact.or_else(|| named().find(|(word, _)| letters(word) == wanted)).map(|(_, item)| item)
}

pub(super) fn last_word(path: &str) -> &str {
    path.rsplit([':', '.']).next().unwrap_or(path)
}

impl Generics {
    /// Takes the generics from an item after its name, and leaves what is between them.
    fn of(tokens: &[TokenTree]) -> (Generics, &[TokenTree]) {
        let mut generics = Generics::default();
        let close =
            levels(tokens).position(|(_, level)| level == 0).filter(|_| starts(tokens, "<"));
        let (declared, rest) =
            close.map_or((&[][..], tokens), |at| (&tokens[1..at], &tokens[at + 1..]));
        let clause = rest.iter().position(|token| is(token, "where"));
        let bounds =
            clause.and_then(|start| rest.get(start + 1..rest.len() - 1)).unwrap_or_default();
        for variable in split(declared, ',') {
            match &variable[0] {
                TokenTree::Ident(name) => generics.variables.push(name.to_string()),
                _ => generics.lifetimes += 1,
            }
        }
        for bound in [split(declared, ','), split(bounds, ',')].concat() {
            if let (TokenTree::Ident(name), Some(function @ Ty::Function(..))) =
                (&bound[0], after_colon(bound).map(Ty::parse))
            {
                generics.functions.push((name.to_string(), function));
            }
        }
        (generics, rest)
    }

    fn resolve(&self, ty: &Ty) -> Ty {
        let (names, functions): (Vec<_>, Vec<_>) = self.functions.iter().cloned().unzip();
        let variables: Vec<_> = self.variables.iter().cloned().map(Ty::Variable).collect();
        ty.substituted(&names, &functions).substituted(&self.variables, &variables)
    }

    fn data(self, path: String, cases: Vec<Case>) -> Data {
        Data { path, lifetimes: self.lifetimes, variables: self.variables, cases }
    }
}

fn routine(
    path: String,
    generics: &Generics,
    parameters: &TokenTree,
    rest: &[TokenTree],
) -> Routine {
    let ty = |tokens: &[TokenTree]| generics.resolve(&Ty::parse(tokens));
    let parameters = inside(parameters);
    let parameters = split(&parameters, ',').into_iter();
    let parameters = parameters.map(|it| after_colon(it).map_or(Ty::Unknown, ty)).collect();
    let end = rest.iter().position(|token| is(token, "where") || is_braced(token));
    let result = rest.get(2..end.unwrap_or(0)).map_or(Ty::Tuple(Vec::new()), ty);
    Routine { path, parameters, result }
}

fn case(owner: &str, tokens: &[TokenTree]) -> Option<Case> {
    let name = tokens.iter().position(|token| matches!(token, TokenTree::Ident(_)))?;
    let fields = tokens.get(name + 1).map(fields).unwrap_or_default();
    Some(Case { path: format!("{owner}::{}", tokens[name]), fields })
}

fn fields(body: &TokenTree) -> Vec<(String, Ty)> {
    let tokens = inside(body);
    let field = |(index, mut field): (usize, &[TokenTree])| {
        while starts(field, "#") {
            field = field.get(2..).unwrap_or_default();
        }
        match after_colon(field).filter(|ty| is_braced(body) && ty.len() + 2 <= field.len()) {
            Some(ty) => match &field[field.len() - ty.len() - 2] {
                TokenTree::Ident(name) => (name.to_string(), Ty::parse(ty)),
                _ => (String::new(), Ty::Unknown),
            },
            None => (index.to_string(), Ty::parse(field)),
        }
    };
    split(&tokens, ',').into_iter().enumerate().map(field).collect()
}

fn is_braced(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}

/// Whether a token is the inside of `#[test]` or `#[cfg(test)]`.
fn is_for_tests(token: &TokenTree) -> bool {
    match &inside(token)[..] {
        [word, condition] if is(word, "cfg") => starts(&inside(condition), "test"),
        words => starts(words, "test"),
    }
}

fn expanded(ty: &Ty, aliases: &[(String, Vec<String>, Ty)], parts: &mut usize) -> Ty {
    let Some(left) = parts.checked_sub(1) else { return Ty::Unknown };
    *parts = left;
    let ty = ty.map(&mut |part| expanded(part, aliases, parts));
    match (&ty, aliases.iter().find(|alias| matches!(&ty, Ty::Path(path, _) if *path == alias.0))) {
        (Ty::Path(_, arguments), Some((_, variables, target))) => {
            expanded(&target.substituted(variables, arguments), aliases, parts)
        }
        _ => ty,
    }
}

/// The integers and strings of the code, each once. Attributes and doc comments are no code.
fn constants(tokens: &[TokenTree]) -> Literals {
    let mut literals = Literals::default();
    let mut work: Vec<TokenTree> = tokens.iter().rev().cloned().collect();
    let (mut is_negated, mut follows_operand) = (false, false);
    while let Some(token) = work.pop() {
        match &token {
            TokenTree::Group(_) => work.extend(inside(&token).into_iter().rev()),
            TokenTree::Literal(literal) => {
                let text = literal.to_string();
                let plain = text.strip_prefix('"').and_then(|text| text.strip_suffix('"'));
                literals.strings.extend(plain.filter(|it| !it.contains('\\')).map(str::to_owned));
                let digits = text.split(['i', 'u']).next().unwrap_or_default().replace('_', "");
                literals
                    .integers
                    .extend(digits.parse().map(|n: i64| if is_negated { -n } else { n }));
            }
            sign if is(sign, "#") => while work.pop().is_some_and(|next| is(&next, "!")) {},
            _ => {}
        }
        is_negated = is(&token, "-") && !follows_operand;
        follows_operand = matches!(token, TokenTree::Ident(_) | TokenTree::Literal(_));
    }
    let (mut integers, mut strings) = (HashSet::new(), HashSet::new());
    literals.integers.retain(|&number| integers.insert(number));
    literals.strings.retain(|text| strings.insert(text.clone()));
    literals
}
