//! Builds an [`Outline`]: a language walks its file, and this says what each name stands for.

use std::sync::Arc;

use plkit_base::grow;

use super::outline::{Deed, Definition, Outline, Use};

/// What `open` brings in from the library. From any other module, a bare name stays bare.
const MEMBERS: [(&str, &str); 4] = [
    (
        "List",
        "length compare_lengths cons hd tl nth nth_opt rev init append rev_append concat flatten \
         iter iteri map mapi rev_map filter_map concat_map fold_left_map fold_left fold_right \
         iter2 map2 rev_map2 fold_left2 fold_right2 for_all exists for_all2 exists2 mem memq find \
         find_opt find_map filter find_all filteri partition assoc assoc_opt assq mem_assoc \
         remove_assoc split combine sort stable_sort fast_sort sort_uniq merge to_seq of_seq",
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
    /// A functor's parameter, or something else that we do not follow.
    Unknown,
}

/// What the name of a value stands for.
#[derive(Clone)]
pub(super) enum Meaning {
    Defined(usize),
    /// A parameter, or a variable of a pattern.
    Variable,
    Library(String),
    Unknown,
}

enum Slot {
    Value(String, Meaning),
    Module(String, Module),
    /// An `open`, or with `true` an `include`, which the module passes on.
    Open(Module, bool),
}

/// Bindings, the oldest first.
#[derive(Default)]
pub(crate) struct Scope(Vec<Slot>);

impl Drop for Scope {
    fn drop(&mut self) {
        grow(|| self.0.clear());
    }
}

fn library_path(module: &str, name: &str) -> String {
    if module.is_empty() { name.to_owned() } else { format!("{module}.{name}") }
}

fn library_module(within: &str, name: &str) -> Module {
    Module::Library(match name {
        "Stdlib" | "Pervasives" | "StdLabels" => String::new(),
        _ => library_path(within, name.strip_suffix("Labels").unwrap_or(name)),
    })
}

impl Scope {
    pub(super) fn value(&self, path: &[&str], name: &str) -> Meaning {
        if path.is_empty() {
            return self.bare_value(name).unwrap_or_else(|| Meaning::Library(name.to_owned()));
        }
        match self.module(path) {
            Module::Own(scope) => scope.bare_value(name).unwrap_or(Meaning::Unknown),
            Module::Library(module) => Meaning::Library(library_path(&module, name)),
            Module::Unknown => Meaning::Unknown,
        }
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

    fn module(&self, path: &[&str]) -> Module {
        let Some((first, rest)) = path.split_first() else { return Module::Unknown };
        let outermost = self.bare_module(first).unwrap_or_else(|| library_module("", first));
        rest.iter().fold(outermost, |module, name| match module {
            Module::Own(scope) => scope.bare_module(name).unwrap_or(Module::Unknown),
            Module::Library(within) => library_module(&within, name),
            Module::Unknown => Module::Unknown,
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

/// An outline in the making.
#[derive(Default)]
pub(crate) struct Outliner {
    outline: Outline,
    /// The definition whose body is being read.
    pub(crate) current: Option<usize>,
}

impl Outliner {
    pub(crate) fn finish(self) -> Outline {
        self.outline
    }

    /// A new definition, which no name stands for yet.
    pub(crate) fn define(&mut self, name: &str, line: usize) -> usize {
        self.outline.definitions.push(Definition { name: name.to_owned(), line, uses: Vec::new() });
        self.outline.definitions.len() - 1
    }

    /// Says that a local definition runs whether or not its name is used.
    pub(crate) fn evaluate(&mut self, definition: usize) {
        self.note(Deed::Own(String::new(), Some(definition)), self.outline.line(definition));
    }

    /// Binds a name to a definition, or with `None` as a parameter.
    pub(crate) fn bind(&mut self, name: &str, definition: Option<usize>) {
        let meaning = definition.map_or(Meaning::Variable, Meaning::Defined);
        self.outline.scope.0.push(Slot::Value(name.to_owned(), meaning));
    }

    pub(crate) fn bind_module(&mut self, name: &str, module: Module) {
        self.outline.scope.0.push(Slot::Module(name.to_owned(), module));
    }

    pub(crate) fn open(&mut self, module: Module, is_passed_on: bool) {
        self.outline.scope.0.push(Slot::Open(module, is_passed_on));
    }

    pub(crate) fn module(&self, path: &[&str]) -> Module {
        self.outline.scope.module(path)
    }

    /// Whether a name stands for a definition other than the one that is being read.
    pub(crate) fn is_other_definition(&self, name: &str) -> bool {
        self.outline.find(name).is_some_and(|definition| Some(definition) != self.current)
    }

    /// The place to which [`Outliner::leave`] returns.
    pub(crate) fn mark(&self) -> usize {
        self.outline.scope.0.len()
    }

    /// Unbinds what was bound since the mark.
    pub(crate) fn leave(&mut self, mark: usize) {
        self.outline.scope.0.truncate(mark);
    }

    /// The same, and makes a module of it.
    pub(crate) fn leave_module(&mut self, mark: usize) -> Module {
        let mut slots = self.outline.scope.0.split_off(mark);
        slots.retain(|slot| !matches!(slot, Slot::Open(_, false)));
        Module::Own(Arc::new(Scope(slots)))
    }

    /// Records the use of a name, which has these modules before it.
    pub(crate) fn mention(&mut self, path: &[&str], name: &str, line: usize) {
        match self.outline.scope.value(path, name) {
            Meaning::Defined(index) => self.note(Deed::Own(name.to_owned(), Some(index)), line),
            Meaning::Unknown => self.note(Deed::Own(name.to_owned(), None), line),
            Meaning::Library(path) => self.note(Deed::Library(path), line),
            Meaning::Variable => {}
        }
    }

    pub(crate) fn note(&mut self, deed: Deed, line: usize) {
        if let Some(current) = self.current {
            self.outline.definitions[current].uses.push(Use { deed, line });
        }
    }
}
