//! A file as the rules see it: its definitions, and what each of them uses.

use std::collections::HashSet;

use plkit_base::Name;
use plkit_term::Function;

use super::scope::{Meaning, Scope};

/// How many modules deep a function is looked for.
const HOME_DEPTH: usize = 3;

/// Something that a definition does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Deed {
    /// It uses a name of the file's own, with the definition if that is known.
    Own(String, Option<usize>),
    /// It uses this name of the library, such as `List.rev` or `@`.
    Library(String),
    Loop,
    Mutation,
    /// It has this name and leads back to itself.
    Recursion(String),
}

#[derive(Clone, Debug)]
pub(super) struct Use {
    pub(super) deed: Deed,
    pub(super) line: usize,
}

/// A binding, at top level or local.
pub(super) struct Definition {
    pub(super) name: String,
    pub(super) line: usize,
    pub(super) uses: Vec<Use>,
    /// Whether it is no function, and so may hold something that can be changed.
    pub(super) is_value: bool,
}

/// The definitions of a file, and the names that are in scope at its end.
#[derive(Default)]
pub(crate) struct Outline {
    pub(super) definitions: Vec<Definition>,
    /// The definitions that run when the file is loaded.
    pub(super) top_level: Vec<usize>,
    pub(super) scope: Scope,
}

impl Outline {
    /// The definition that a name such as `eval` or `Env.empty` stands for after the file.
    pub(super) fn find(&self, name: &str) -> Option<usize> {
        let mut path: Vec<&str> = name.split('.').collect();
        let name = path.pop()?;
        match self.scope.value(&path, name) {
            Meaning::Defined(definition) => Some(definition),
            _ => None,
        }
    }

    /// Whether the file itself defines a name such as `eval` or `Env.empty`.
    pub(crate) fn defines(&self, name: &str) -> bool {
        self.find(name).is_some()
    }

    /// The path of the module that a function is wrapped in, if the file has it only there. Of
    /// several such modules it is the last.
    pub(crate) fn home(&self, function: &Function) -> Option<String> {
        let names = || function.ways.iter().filter_map(|way| way.own_names().first().copied());
        let home = names().find_map(|name| self.scope.homes(&name, HOME_DEPTH).into_iter().next());
        home.filter(|_| !names().any(|name| self.defines(&name)))
    }

    /// The names of values that the file leaves in scope.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.definitions.iter().map(|it| it.name.as_str()).filter(|name| self.defines(name))
    }

    /// The name and line of these definitions, and then of all that they use.
    pub(crate) fn reached(&self, names: &[Name]) -> Vec<(&str, usize)> {
        let roots: Vec<usize> = names.iter().filter_map(|name| self.find(name)).collect();
        let used = self.uses(&roots, |_| false);
        let all =
            roots.iter().copied().chain(definitions(&used)).map(|index| &self.definitions[index]);
        all.map(|definition| (definition.name.as_str(), definition.line)).collect()
    }

    pub(super) fn line(&self, definition: usize) -> usize {
        self.definitions[definition].line
    }

    /// The top-level code that may store something for the `roots` to use, as `r := List.rev` does.
    ///
    /// It changes something in place and names a value that they reach. Code that uses one of the
    /// roots is a leftover test, and is left out.
    pub(super) fn setup_of(
        &self,
        roots: &[usize],
        is_mutation: impl Fn(&Deed) -> bool,
    ) -> Vec<usize> {
        let reached = self.uses(roots, |_| false);
        let reached = definitions(&reached).chain(roots.iter().copied());
        let values: HashSet<usize> = reached.filter(|&it| self.definitions[it].is_value).collect();
        let is_setup = |&item: &usize| {
            let uses = self.uses(&[item], |_| false);
            uses.iter().any(|it| is_mutation(&it.deed))
                && definitions(&uses).any(|it| values.contains(&it))
                && !definitions(&uses).any(|it| roots.contains(&it))
        };
        let items = self.top_level.iter().copied().filter(|_| !values.is_empty());
        items.filter(is_setup).collect()
    }

    /// All that the roots do, and whatever they reach without passing a name that `is_exempt`.
    pub(super) fn uses(&self, roots: &[usize], is_exempt: impl Fn(&str) -> bool) -> Vec<Use> {
        let mut uses = Vec::new();
        let (mut entered, mut finished) = (HashSet::new(), HashSet::new());
        // A depth-first search: to meet an unfinished definition again is to close a cycle.
        let mut work: Vec<(usize, bool)> = roots.iter().map(|&root| (root, false)).collect();
        while let Some((index, is_leaving)) = work.pop() {
            let definition = &self.definitions[index];
            if is_leaving {
                finished.insert(index);
            } else if entered.insert(index) {
                work.push((index, true));
                uses.extend(definition.uses.iter().cloned());
                work.extend(definition.uses.iter().filter_map(|it| match &it.deed {
                    Deed::Own(name, Some(next)) if !is_exempt(name) => Some((*next, false)),
                    _ => None,
                }));
            } else if !finished.contains(&index) {
                let deed = Deed::Recursion(definition.name.clone());
                uses.push(Use { deed, line: definition.line });
            }
        }
        uses
    }
}

/// The file's own definitions among some uses.
fn definitions(uses: &[Use]) -> impl Iterator<Item = usize> {
    uses.iter().filter_map(|it| match it.deed {
        Deed::Own(_, definition) => definition,
        _ => None,
    })
}
