//! What each name stands for at one point of a file.

use std::sync::Arc;

use plkit_base::grow;

/// What `open` brings in from the library. From any other module, a bare name stays bare.
const MEMBERS: [(&str, &str); 4] = [
    (
        "List",
        "length compare_lengths cons hd tl nth nth_opt rev init append rev_append concat flatten \
         iter iteri map mapi rev_map filter_map concat_map fold_left_map fold_left fold_right \
         iter2 map2 rev_map2 fold_left2 fold_right2 for_all exists for_all2 exists2 mem memq find \
         find_opt find_map filter find_all filteri partition assoc assoc_opt assq mem_assoc \
         remove_assoc split combine sort stable_sort fast_sort sort_uniq merge to_seq of_seq \
         compare_length_with equal partition_map assq_opt mem_assq remove_assq is_empty \
         find_index find_mapi take drop take_while drop_while singleton",
    ),
    (
        "Array",
        "length get set make create init make_matrix append concat sub copy fill blit to_list \
         of_list iter iteri map mapi fold_left fold_right for_all exists mem sort stable_sort",
    ),
    ("String", "length get make init sub concat iter map index contains split_on_char trim"),
    ("Hashtbl", "create add replace find find_opt find_all mem remove clear length iter fold"),
];

/// What the name of a module stands for.
#[derive(Clone)]
pub(crate) enum Module {
    /// One that the file defines.
    Own(Arc<Scope>),
    /// The library's, by its path; the empty path is the library itself.
    Library(String),
    /// A functor: the scope round it, and the number by which its language knows it.
    Functor(Arc<Scope>, usize),
    /// One that is known only later, by its number. A recursive module is one inside itself.
    Later(usize),
    /// Something that we do not follow.
    Unknown,
}

impl Module {
    /// A module that was a value. It may be any of those that the file packs into values.
    pub(crate) const UNPACKED: Module = Module::Later(0);
}

/// What the name of a value stands for.
#[derive(Clone)]
pub(super) enum Meaning {
    Defined(usize),
    /// A parameter, or a variable of a pattern.
    Variable,
    Library(String),
    /// A member of the [`Module::Later`] with this number.
    Later(usize),
    Unknown,
}

#[derive(Clone)]
pub(super) enum Slot {
    Value(String, Meaning),
    Module(String, Module),
    /// An `open`, or with `true` an `include`, which the module passes on.
    Open(Module, bool),
}

/// Bindings, the oldest first.
#[derive(Clone, Default)]
pub(crate) struct Scope(pub(super) Vec<Slot>);

impl Drop for Scope {
    fn drop(&mut self) {
        grow(|| self.0.clear());
    }
}

/// Whether one of the library's usual modules has a function of this name.
pub(super) fn is_in_library(name: &str) -> bool {
    MEMBERS.iter().any(|(_, members)| members.split(' ').any(|member| member == name))
}

fn library_path(module: &str, name: &str) -> String {
    if module.is_empty() { name.to_owned() } else { format!("{module}.{name}") }
}

fn library_module(within: &str, name: &str) -> Module {
    // `Stdlib__List` is the file in which the compiler keeps `List`.
    let name = name.strip_prefix("Stdlib__").unwrap_or(name);
    Module::Library(match name {
        "Stdlib" | "Pervasives" | "StdLabels" | "MoreLabels" => String::new(),
        _ => library_path(within, name.strip_suffix("Labels").unwrap_or(name)),
    })
}

pub(super) fn member(module: &Module, name: &str) -> Meaning {
    match module {
        Module::Own(scope) => scope.bare_value(name).unwrap_or(Meaning::Unknown),
        Module::Library(module) => Meaning::Library(library_path(module, name)),
        Module::Later(number) => Meaning::Later(*number),
        Module::Functor(..) | Module::Unknown => Meaning::Unknown,
    }
}

impl Scope {
    pub(super) fn value(&self, path: &[&str], name: &str) -> Meaning {
        if path.is_empty() {
            return self.bare_value(name).unwrap_or_else(|| Meaning::Library(name.to_owned()));
        }
        member(&self.module(path), name)
    }

    /// The path of each module in which a name is defined, the newest and outermost first.
    pub(super) fn homes(&self, name: &str, depth: usize) -> Vec<String> {
        let mut homes = Vec::new();
        for slot in self.0.iter().rev().filter(|_| depth > 0) {
            let Slot::Module(module, Module::Own(scope)) = slot else { continue };
            let mut path: Vec<&str> = name.split('.').collect();
            let last = path.pop().unwrap_or_default();
            if matches!(scope.value(&path, last), Meaning::Defined(_)) {
                homes.push(module.clone());
            }
            homes.extend(scope.homes(name, depth - 1).iter().map(|it| format!("{module}.{it}")));
        }
        homes
    }

    fn bare_value(&self, wanted: &str) -> Option<Meaning> {
        self.0.iter().rev().find_map(|slot| match slot {
            Slot::Value(name, meaning) if name == wanted => Some(meaning.clone()),
            Slot::Open(Module::Own(scope), _) => grow(|| scope.bare_value(wanted)),
            Slot::Open(Module::Library(module), _) => {
                let (_, members) = MEMBERS.iter().find(|(name, _)| name == module)?;
                let is_member = members.split(' ').any(|member| member == wanted);
                is_member.then(|| Meaning::Library(library_path(module, wanted)))
            }
            _ => None,
        })
    }

    pub(super) fn module(&self, path: &[&str]) -> Module {
        let Some((first, rest)) = path.split_first() else { return Module::Unknown };
        let outermost = self.bare_module(first).unwrap_or_else(|| library_module("", first));
        rest.iter().fold(outermost, |module, name| match module {
            Module::Own(scope) => scope.bare_module(name).unwrap_or(Module::Unknown),
            Module::Library(within) => library_module(&within, name),
            Module::Functor(..) | Module::Later(_) | Module::Unknown => Module::Unknown,
        })
    }

    fn bare_module(&self, wanted: &str) -> Option<Module> {
        self.0.iter().rev().find_map(|slot| match slot {
            Slot::Module(name, module) if name == wanted => Some(module.clone()),
            Slot::Open(Module::Own(scope), _) => grow(|| scope.bare_module(wanted)),
            _ => None,
        })
    }
}
