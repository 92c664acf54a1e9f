//! Rust's types, as far as they decide how a value is passed.

use syn::{GenericArgument, PathArguments, ReturnType, Type, TypeParamBound};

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
    pub(super) fn of(ty: &Type) -> Ty {
        Ty::within(ty, DEPTH)
    }

    pub(super) fn returned(result: &ReturnType) -> Ty {
        Ty::result(result, DEPTH)
    }

    /// The type of a variable with these bounds, if one of them makes it a function.
    pub(super) fn bounded<'a>(bounds: impl IntoIterator<Item = &'a TypeParamBound>) -> Option<Ty> {
        Ty::function(bounds, DEPTH)
    }

    fn within(ty: &Type, depth: usize) -> Ty {
        let Some(depth) = depth.checked_sub(1) else { return Ty::Unknown };
        let part = |ty: &Type| Ty::within(ty, depth);
        let bounded = |bounds| Ty::function(bounds, depth).unwrap_or(Ty::Variable(String::new()));
        match ty {
            Type::Reference(it) => {
                let sign = if it.mutability.is_some() { "&mut " } else { "&" };
                Ty::Reference(sign, part(&it.elem).into())
            }
            Type::ImplTrait(it) => bounded(&it.bounds),
            Type::TraitObject(it) => bounded(&it.bounds),
            Type::Paren(it) => part(&it.elem),
            Type::Slice(it) => Ty::Slice(part(&it.elem).into()),
            Type::Tuple(it) => Ty::Tuple(it.elems.iter().map(part).collect()),
            Type::BareFn(it) => {
                let parameters = it.inputs.iter().map(|input| part(&input.ty)).collect();
                Ty::Function(parameters, Ty::result(&it.output, depth).into())
            }
            Type::Path(syn::TypePath { qself: None, path }) => {
                let words = path.segments.iter().map(|segment| segment.ident.to_string());
                let root = if path.leading_colon.is_some() { "::" } else { "" };
                let arguments = match path.segments.last().map(|last| &last.arguments) {
                    Some(PathArguments::AngleBracketed(list)) => Vec::from_iter(&list.args),
                    _ => Vec::new(),
                };
                let types = arguments.into_iter().filter_map(|argument| match argument {
                    GenericArgument::Type(ty) => Some(part(ty)),
                    _ => None,
                });
                Ty::Path(root.to_owned() + &plkit_base::join(words, "::"), types.collect())
            }
            _ => Ty::Unknown,
        }
    }

    fn result(result: &ReturnType, depth: usize) -> Ty {
        match result {
            ReturnType::Default => Ty::Tuple(Vec::new()),
            ReturnType::Type(_, ty) => Ty::within(ty, depth),
        }
    }

    fn function<'a>(
        bounds: impl IntoIterator<Item = &'a TypeParamBound>,
        depth: usize,
    ) -> Option<Ty> {
        bounds.into_iter().find_map(|bound| {
            let TypeParamBound::Trait(bound) = bound else { return None };
            let PathArguments::Parenthesized(it) = &bound.path.segments.last()?.arguments else {
                return None;
            };
            let parameters = it.inputs.iter().map(|ty| Ty::within(ty, depth)).collect();
            Some(Ty::Function(parameters, Ty::result(&it.output, depth).into()))
        })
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
