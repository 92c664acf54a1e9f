//! Judgements in the book's notation, with names for long environments and closures.

use std::collections::HashMap;

use plkit_base::derivation::{Derivation, Phrase};
use plkit_base::{Name, brief};
use plkit_syntax::{Definition, Expr, Function};

use super::View;
use super::record::Record;
use super::snapshot::Snapshot;
use crate::{Closure, Env, List, Value};

/// An environment or a closure wider than this is given a name.
const INLINE: usize = 16;
/// An environment with more bindings than this is written as an extension of one already shown.
const FEW_BINDINGS: usize = 4;
/// The most bindings written for one environment, and the most looked at to find them.
const MOST_BINDINGS: (usize, usize) = (32, 1000);
/// The new environments that one judgement may bring in, since closures can nest without end.
const ENVIRONMENTS: usize = 24;

pub(super) struct Writer {
    pub(super) derivation: Derivation,
    view: View,
    /// The environments shown so far, by identity. The records keep them alive.
    shown: HashMap<usize, Phrase>,
    environments_left: usize,
    /// The memories of the records, by version.
    memories: HashMap<u64, Phrase>,
}

impl Writer {
    pub(super) fn new(view: View) -> Writer {
        Writer {
            derivation: Derivation::default(),
            view,
            shown: HashMap::new(),
            environments_left: 0,
            memories: HashMap::new(),
        }
    }

    /// `ρ ⊢ E ⇒ v` or `ρ, σ ⊢ E ⇒ v, σ'`, with `?` for the result if there is none.
    pub(super) fn judgement(&mut self, record: &Record) -> Phrase {
        self.environments_left = ENVIRONMENTS;
        let [before, after] = record.memories.each_ref().map(|memory| {
            let phrase = self.memories.get(&memory.version()).cloned();
            phrase.map_or(start(""), |phrase| start(", ").then(phrase))
        });
        let context = match self.view.environments {
            true => self.env(&record.env).then(before).notation(" ⊢ "),
            false => start(""),
        };
        let result =
            record.value.as_ref().map_or(start("?"), |value| self.value(value).then(after));
        context.then(self.code(record.expr)).notation(" ⇒ ").then(result)
    }

    /// Numbers the memories in the order of time. A large one is written as a change to the last.
    pub(super) fn name_memories(&mut self, records: &[Record]) {
        let mut memories: Vec<&Snapshot> = records
            .iter()
            .flat_map(|record| &record.memories)
            .filter(|_| self.view.memories)
            .collect();
        memories.sort_by_key(|memory| memory.version());
        memories.dedup_by_key(|memory| memory.version());
        let mut last: Option<(&Snapshot, Phrase)> = None;
        for memory in memories {
            self.environments_left = ENVIRONMENTS;
            let is_large = memory.cells().len() > FEW_BINDINGS;
            let change = last
                .filter(|_| is_large)
                .and_then(|(older, name)| Some((memory.since(older)?, name)));
            let is_cut = change.is_none() && memory.is_cut();
            let (cells, base) = change.unwrap_or_else(|| (memory.cells(), start("")));
            let mut parts: Vec<Phrase> = is_cut.then(|| start("…")).into_iter().collect();
            parts.extend(cells.into_iter().map(|(l, value)| {
                Phrase::default().word(l).notation(" ↦ ").then(self.value(value))
            }));
            let phrase = match parts.is_empty() {
                true => start("∅"),
                false => {
                    self.derivation.name('σ', enclose("{", parts, ", ", "}").then(base)).into()
                }
            };
            self.memories.insert(memory.version(), phrase.clone());
            last = Some((memory, phrase));
        }
    }

    fn code(&self, expr: &Expr) -> Phrase {
        Phrase::default().code(&brief(expr, if self.view.whole { 4000 } else { 400 }))
    }

    fn value(&mut self, value: &Value) -> Phrase {
        self.part(value, &mut if self.view.whole { 200 } else { 12 })
    }

    /// A value, of whose lists only `elements` more elements are shown.
    fn part(&mut self, value: &Value, elements: &mut usize) -> Phrase {
        match value {
            Value::List(list) => self.list(list, elements),
            Value::Closure(closure) => self.closure(closure),
            Value::Record(fields) => {
                let field = |(x, l): &(Name, _)| Phrase::default().word(x).notation(" ↦ ").word(l);
                let mut parts: Vec<Phrase> = fields.iter().take(*elements).map(field).collect();
                parts.extend((fields.len() > *elements).then(|| start("…")));
                self.named('r', enclose("{", parts, ", ", "}"))
            }
            // A thunk may have lost its environment since, so only its expression is shown.
            Value::Delayed(thunk) => {
                self.named('θ', start("⟨").then(self.code(thunk.expr)).notation("⟩"))
            }
            _ => Phrase::default().word(brief(value, if self.view.whole { 4000 } else { 40 })),
        }
    }

    fn list(&mut self, list: &List, elements: &mut usize) -> Phrase {
        let mut parts = Vec::new();
        for element in list.elements() {
            if *elements == 0 {
                parts.push(start("…"));
                break;
            }
            *elements -= 1;
            parts.push(self.part(element, elements));
        }
        enclose("[", parts, "; ", "]")
    }

    /// `(x, E, ρ)`, `(f, x, E, ρ)` or `(f, x, E1, g, y, E2, ρ)`
    fn closure(&mut self, closure: &Closure) -> Phrase {
        let is_other = |one: &&Definition| !std::ptr::eq(&one.function, closure.function);
        let others = closure.group.iter().filter(is_other);
        let mut parts = vec![self.function(closure.name, closure.function)];
        parts.extend(others.map(|other| self.function(Some(other.name), &other.function)));
        if self.view.closures {
            parts.push(self.env(&closure.env));
        }
        self.named('φ', enclose("(", parts, ", ", ")"))
    }

    fn function(&self, name: Option<Name>, function: &Function) -> Phrase {
        let names = name.into_iter().chain([function.parameter]);
        let names = names.fold(Phrase::default(), |phrase, name| phrase.word(name).notation(", "));
        names.then(self.code(&function.body))
    }

    fn env(&mut self, env: &Env) -> Phrase {
        if env.bindings().next().is_none() {
            return start("∅");
        }
        if let Some(phrase) = self.shown.get(&env.identity()) {
            return phrase.clone();
        }
        if self.environments_left == 0 {
            return start("{…}");
        }
        self.environments_left -= 1;
        let (most, reach) = MOST_BINDINGS;
        let is_large = visible(env, reach).len() > FEW_BINDINGS;
        let known =
            |(newer, tail): (usize, &Env)| Some((newer, self.shown.get(&tail.identity())?.clone()));
        let base = env.tails().take(most).enumerate().find_map(known).filter(|_| is_large);
        let bindings = visible(env, base.as_ref().map_or(reach, |&(newer, _)| newer));
        let is_cut =
            bindings.len() > most || (base.is_none() && env.bindings().nth(reach).is_some());

        let mut parts: Vec<Phrase> = is_cut.then(|| start("…")).into_iter().collect();
        for &(name, value) in bindings.iter().take(most).rev() {
            parts.push(Phrase::default().word(name).notation(" ↦ ").then(self.value(value)));
        }
        let phrase = enclose("{", parts, ", ", "}").then(base.unwrap_or_default().1);
        let phrase = self.named('ρ', phrase);
        self.shown.insert(env.identity(), phrase.clone());
        phrase
    }

    fn named(&mut self, letter: char, phrase: Phrase) -> Phrase {
        if phrase.width() <= INLINE { phrase } else { self.derivation.name(letter, phrase).into() }
    }
}

/// Those of the newest `reach` bindings that no newer one hides, up to one more than are shown.
fn visible<'e, 'p>(env: &'e Env<'p>, reach: usize) -> Vec<(Name, &'e Value<'p>)> {
    let mut found: Vec<(Name, &Value)> = Vec::new();
    for (name, value) in env.bindings().take(reach) {
        if found.len() > MOST_BINDINGS.0 {
            break;
        } else if found.iter().all(|&(newer, _)| newer != name) {
            found.push((name, value));
        }
    }
    found
}

fn start(notation: &'static str) -> Phrase {
    Phrase::default().notation(notation)
}

fn enclose(
    open: &'static str,
    parts: Vec<Phrase>,
    between: &'static str,
    close: &'static str,
) -> Phrase {
    let joined = parts.into_iter().reduce(|all, part| all.notation(between).then(part));
    start(open).then(joined.unwrap_or_default()).notation(close)
}
