//! The functions, constants and macros of a Rust file, and which of them a name stands for.

use std::collections::HashMap;

use proc_macro2::{Ident, LineColumn};
use syn::visit::{self, Visit};

use crate::rules::Outliner;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// A function without `self`, or a constant.
    Function,
    Method,
    Macro,
}

/// What a definition stands in.
#[derive(Clone, PartialEq)]
enum Owner {
    Module(String),
    /// The type of an `impl`, or a trait.
    Type(String),
    Definition(usize),
}

struct Definition {
    name: String,
    kind: Kind,
    /// All that it stands in, the outermost first.
    owners: Vec<Owner>,
}

/// They have the same indices as in the outline.
#[derive(Default)]
pub(super) struct Definitions {
    all: Vec<Definition>,
    by_name: HashMap<String, Vec<usize>>,
    /// Where the name of each stands.
    places: HashMap<LineColumn, usize>,
    /// For each `use a as b`: from `b` to `a`.
    renamed: HashMap<String, String>,
}

impl Definitions {
    /// Finds the definitions, and enters them in an empty outline.
    pub(super) fn of(file: &syn::File, outliner: &mut Outliner) -> Definitions {
        let (found, owners) = Default::default();
        let mut collector = Collector { found, owners, outliner };
        collector.visit_file(file);
        let Collector { found, outliner, .. } = collector;
        // An entry point is looked up by its last word, and the outermost wins.
        let mut functions = Vec::from_iter(found.all.iter().enumerate());
        functions.retain(|(_, it)| it.kind == Kind::Function);
        functions.sort_by_key(|(index, it)| std::cmp::Reverse((it.owners.len(), *index)));
        functions.into_iter().for_each(|(index, it)| outliner.bind(&it.name, Some(index)));
        found
    }

    /// The definition that has this very word as its name.
    pub(super) fn at(&self, name: &Ident) -> Option<usize> {
        self.places.get(&name.span().start()).copied()
    }

    /// Whether `definition` is the macro of this name.
    pub(super) fn is(&self, definition: Option<usize>, name: &Ident) -> bool {
        definition
            .map(|it| &self.all[it])
            .is_some_and(|it| it.kind == Kind::Macro && *name == it.name)
    }

    /// What `name` or `owner::name` may stand for in the body of the definition `user`.
    pub(super) fn find(
        &self,
        kind: Kind,
        owner: Option<&Ident>,
        name: &Ident,
        user: Option<usize>,
    ) -> Vec<usize> {
        let original = |word: &Ident| {
            let word = word.to_string();
            self.renamed.get(&word).cloned().unwrap_or(word)
        };
        let mut context = user.map(|user| self.all[user].owners.clone()).unwrap_or_default();
        context.extend(user.map(Owner::Definition));
        let mut found = self.by_name.get(&original(name)).cloned().unwrap_or_default();
        let owner = owner.map(original).filter(|it| !["self", "super", "crate"].contains(&&**it));
        found.retain(|&index| {
            let it = &self.all[index];
            match (owner.as_deref(), it.owners.last()) {
                (None, Some(Owner::Type(_))) => kind == Kind::Method && it.kind == kind,
                (None, _) => it.kind == kind,
                (Some("Self"), Some(own @ Owner::Type(_))) => context.contains(own),
                (Some(owner), Some(Owner::Module(own) | Owner::Type(own))) => own == owner,
                (Some(_), _) => false,
            }
        });
        // Of several that a bare name could mean, the innermost one that is in sight is meant.
        let in_sight = found.iter().filter(|&&it| context.starts_with(&self.all[it].owners));
        let innermost = in_sight.max_by_key(|&&it| self.all[it].owners.len());
        match innermost.filter(|_| kind != Kind::Method && owner.is_none()) {
            Some(&only) => vec![only],
            None => found,
        }
    }
}

struct Collector<'a> {
    found: Definitions,
    owners: Vec<Owner>,
    outliner: &'a mut Outliner,
}

impl Collector<'_> {
    fn within(&mut self, owner: Owner, read: impl FnOnce(&mut Self)) {
        self.owners.push(owner);
        read(self);
        self.owners.pop();
    }

    fn define(&mut self, word: &Ident, kind: Kind) -> Owner {
        let (name, place) = (word.to_string(), word.span().start());
        let index = self.outliner.define(&name, place.line);
        self.found.places.insert(place, index);
        self.found.by_name.entry(name.clone()).or_default().push(index);
        self.found.all.push(Definition { name, kind, owners: self.owners.clone() });
        Owner::Definition(index)
    }

    fn function(&mut self, signature: &syn::Signature, body: Option<&syn::Block>) {
        let kind = if signature.receiver().is_some() { Kind::Method } else { Kind::Function };
        let owner = self.define(&signature.ident, kind);
        self.within(owner, |it| body.into_iter().for_each(|body| it.visit_block(body)));
    }
}

impl Visit<'_> for Collector<'_> {
    fn visit_item(&mut self, item: &syn::Item) {
        let owner = match item {
            syn::Item::Fn(it) => return self.function(&it.sig, Some(&it.block)),
            syn::Item::Mod(it) => Owner::Module(it.ident.to_string()),
            syn::Item::Trait(it) => Owner::Type(it.ident.to_string()),
            syn::Item::Impl(it) => Owner::Type(
                match &*it.self_ty {
                    syn::Type::Path(ty) => {
                        ty.path.segments.iter().last().map(|it| it.ident.to_string())
                    }
                    _ => None,
                }
                .unwrap_or_default(),
            ),
            syn::Item::Const(it) => self.define(&it.ident, Kind::Function),
            syn::Item::Static(it) => self.define(&it.ident, Kind::Function),
            syn::Item::Macro(syn::ItemMacro { ident: Some(name), .. }) => {
                self.define(name, Kind::Macro)
            }
            _ => return visit::visit_item(self, item),
        };
        self.within(owner, |collector| visit::visit_item(collector, item));
    }

    fn visit_impl_item_fn(&mut self, item: &syn::ImplItemFn) {
        self.function(&item.sig, Some(&item.block));
    }

    fn visit_trait_item_fn(&mut self, item: &syn::TraitItemFn) {
        self.function(&item.sig, item.default.as_ref());
    }

    fn visit_use_rename(&mut self, item: &syn::UseRename) {
        self.found.renamed.insert(item.rename.to_string(), item.ident.to_string());
    }
}
