//! Builds an [`Outline`]: a language walks its file, and tells of each binding and each use.

use std::sync::Arc;

use super::outline::{Deed, Definition, Outline, Use};
use super::scope::{Meaning, Module, Scope, Slot, member};

/// How many bindings may be copied for functors, whose applications can double with each line.
const FUNCTOR_WORK: usize = 1 << 20;
/// What an application counts for, beside the bindings round its functor.
const APPLICATION: usize = 1 << 11;

/// An outline in the making.
#[derive(Default)]
pub(crate) struct Outliner {
    outline: Outline,
    /// The definition whose body is being read.
    pub(crate) current: Option<usize>,
    /// How many modules have been announced.
    announced: usize,
    /// What each [`Module::Later`] has turned out to be.
    settled: Vec<(usize, Module)>,
    /// The uses of members of such modules.
    postponed: Vec<Postponed>,
    functor_work: usize,
}

struct Postponed {
    user: Option<usize>,
    module: usize,
    name: String,
    line: usize,
}

impl Outliner {
    pub(crate) fn finish(mut self) -> Outline {
        for Postponed { user, module, name, line } in std::mem::take(&mut self.postponed) {
            self.current = user;
            let candidates = self.settled.iter().filter(|(number, _)| *number == module);
            let meanings: Vec<_> = candidates.map(|(_, module)| member(module, &name)).collect();
            meanings.into_iter().for_each(|meaning| self.record(meaning, &name, line));
        }
        self.outline
    }

    /// A new definition, which no name stands for yet.
    pub(crate) fn define(&mut self, name: &str, line: usize) -> usize {
        let name = name.to_owned();
        self.outline.definitions.push(Definition { name, line, uses: Vec::new(), is_value: false });
        self.outline.definitions.len() - 1
    }

    /// Says that a definition is no function, so that it runs whether or not its name is used.
    pub(crate) fn evaluate(&mut self, definition: usize) {
        self.outline.definitions[definition].is_value = true;
        if self.current.is_none() {
            self.outline.top_level.push(definition);
        }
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

    /// Binds the name of a module before its body is read, and gives a number for [`Outliner::settle`].
    pub(crate) fn announce_module(&mut self, name: &str) -> usize {
        self.announced += 1;
        self.bind_module(name, Module::Later(self.announced));
        self.announced
    }

    pub(crate) fn settle(&mut self, number: usize, module: Module) {
        self.settled.push((number, module));
    }

    /// Says that a module is made a value, which [`Module::UNPACKED`] may then stand for.
    pub(crate) fn pack(&mut self, module: Module) {
        self.settle(0, module);
    }

    /// A functor that is defined here. Its language knows its body by the `number`.
    pub(crate) fn functor(&mut self, number: usize) -> Module {
        match self.may_copy(self.mark()) {
            true => Module::Functor(Arc::new(self.outline.scope.clone()), number),
            false => Module::Unknown,
        }
    }

    /// Goes to the scope round a functor, where its parameter can be bound and its body read.
    ///
    /// Gives the functor's number, and the scope for [`Outliner::leave_functor`].
    pub(crate) fn enter_functor(&mut self, functor: &Module) -> Option<(usize, Scope)> {
        let Module::Functor(scope, number) = functor else { return None };
        self.may_copy(scope.0.len() + APPLICATION).then_some(())?;
        Some((*number, std::mem::replace(&mut self.outline.scope, Scope::clone(scope))))
    }

    pub(crate) fn leave_functor(&mut self, outer: Scope) {
        self.outline.scope = outer;
    }

    fn may_copy(&mut self, bindings: usize) -> bool {
        self.functor_work += bindings;
        self.functor_work <= FUNCTOR_WORK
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
        self.record(self.outline.scope.value(path, name), name, line);
    }

    fn record(&mut self, meaning: Meaning, name: &str, line: usize) {
        match meaning {
            Meaning::Later(module) => {
                let (user, name) = (self.current, name.to_owned());
                self.postponed.push(Postponed { user, module, name, line });
            }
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
