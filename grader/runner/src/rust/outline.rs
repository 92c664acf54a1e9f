//! The types, functions and constants that a file declares.

use std::collections::HashSet;

use plkit_term::Literals;
use proc_macro2::{TokenStream, TokenTree};
use syn::{Fields, FnArg, Generics, Item, WherePredicate};

use super::syntax::{is_sign, with_file};
use super::ty::Ty;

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

impl Outline {
    /// The outline is empty if the text is not Rust. The compiler then says why.
    pub(crate) fn of(text: &str) -> Outline {
        let read = |file: &syn::File, tokens| {
            let mut outline = Outline { literals: constants(tokens), ..Outline::default() };
            outline.module(&file.items, "", DEPTH);
            outline
        };
        let mut outline = with_file(text, read).unwrap_or_default();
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

    fn module(&mut self, items: &[Item], prefix: &str, depth: usize) {
        let path = |name: &syn::Ident| format!("{prefix}{name}");
        let mut modules = Vec::new();
        for item in items {
            match item {
                Item::Fn(it) if !is_for_tests(&it.attrs) => {
                    self.functions.push(routine(path(&it.sig.ident), &it.sig));
                }
                Item::Enum(it) => {
                    let case = |variant: &syn::Variant| Case {
                        path: format!("{}::{}", path(&it.ident), variant.ident),
                        fields: fields(&variant.fields),
                    };
                    let cases = it.variants.iter().map(case).collect();
                    self.types.push(data(path(&it.ident), &it.generics, cases));
                }
                Item::Struct(it) => {
                    let only = Case { path: path(&it.ident), fields: fields(&it.fields) };
                    self.types.push(data(path(&it.ident), &it.generics, vec![only]));
                }
                Item::Type(it) => {
                    self.aliases.push((
                        it.ident.to_string(),
                        variables(&it.generics),
                        Ty::of(&it.ty),
                    ));
                }
                Item::Mod(it) if depth > 0 && !is_for_tests(&it.attrs) => {
                    modules.extend(
                        it.content.iter().map(|(_, items)| (path(&it.ident) + "::", items)),
                    );
                }
                Item::Const(it) => self.constants.push(path(&it.ident)),
                Item::Static(it) => self.constants.push(path(&it.ident)),
                _ => {}
            }
        }
        modules.iter().for_each(|(prefix, items)| self.module(items, prefix, depth - 1));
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

fn variables(generics: &Generics) -> Vec<String> {
    generics.type_params().map(|variable| variable.ident.to_string()).collect()
}

fn data(path: String, generics: &Generics, cases: Vec<Case>) -> Data {
    Data { path, lifetimes: generics.lifetimes().count(), variables: variables(generics), cases }
}

fn routine(path: String, signature: &syn::Signature) -> Routine {
    let generics = &signature.generics;
    let declared = generics.type_params().map(|it| (it.ident.to_string(), &it.bounds));
    let clauses = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
    let further = clauses.filter_map(|predicate| match predicate {
        WherePredicate::Type(it) => Some((Ty::of(&it.bounded_ty).head()?.0.to_owned(), &it.bounds)),
        _ => None,
    });
    // A variable with a bound such as `Fn(i64) -> i64` stands for a function.
    let bounded = declared.chain(further).filter_map(|(name, it)| Some((name, Ty::bounded(it)?)));
    let (names, functions): (Vec<_>, Vec<_>) = bounded.unzip();
    let variables = variables(generics);
    let chosen: Vec<_> = variables.iter().cloned().map(Ty::Variable).collect();
    let resolve = |ty: Ty| ty.substituted(&names, &functions).substituted(&variables, &chosen);
    let parameters = signature.inputs.iter().map(|input| match input {
        FnArg::Typed(typed) => resolve(Ty::of(&typed.ty)),
        FnArg::Receiver(_) => Ty::Unknown,
    });
    let (parameters, result) = (parameters.collect(), resolve(Ty::returned(&signature.output)));
    Routine { path, parameters, result }
}

fn fields(fields: &Fields) -> Vec<(String, Ty)> {
    let field = |(index, field): (usize, &syn::Field)| {
        (field.ident.as_ref().map_or(index.to_string(), ToString::to_string), Ty::of(&field.ty))
    };
    fields.iter().enumerate().map(field).collect()
}

/// Whether one of the attributes is `#[test]` or `#[cfg(test)]`.
fn is_for_tests(attributes: &[syn::Attribute]) -> bool {
    attributes.iter().any(|attribute| match &attribute.meta {
        syn::Meta::List(list) => list.path.is_ident("cfg") && list.tokens.to_string() == "test",
        meta => meta.path().is_ident("test"),
    })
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
fn constants(tokens: TokenStream) -> Literals {
    let mut literals = Literals::default();
    let mut work: Vec<TokenTree> = Vec::from_iter(tokens).into_iter().rev().collect();
    let (mut is_negated, mut follows_operand) = (false, false);
    while let Some(token) = work.pop() {
        match &token {
            TokenTree::Group(group) => {
                work.extend(Vec::from_iter(group.stream()).into_iter().rev())
            }
            TokenTree::Literal(literal) => {
                let text = literal.to_string();
                let plain = text.strip_prefix('"').and_then(|text| text.strip_suffix('"'));
                literals.strings.extend(plain.filter(|it| !it.contains('\\')).map(str::to_owned));
                let digits = text.split(['i', 'u']).next().unwrap_or_default().replace('_', "");
                literals
                    .integers
                    .extend(digits.parse().map(|n: i64| if is_negated { -n } else { n }));
            }
            sign if is_sign(sign, '#') => {
                while work.pop().is_some_and(|next| is_sign(&next, '!')) {}
            }
            _ => {}
        }
        is_negated = is_sign(&token, '-') && !follows_operand;
        follows_operand = matches!(token, TokenTree::Ident(_) | TokenTree::Literal(_));
    }
    let (mut integers, mut strings) = (HashSet::new(), HashSet::new());
    literals.integers.retain(|&number| integers.insert(number));
    literals.strings.retain(|text| strings.insert(text.clone()));
    literals
}
