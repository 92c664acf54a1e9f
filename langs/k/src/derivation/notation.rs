//! Judgements as the lecture notes write them: σ is an environment, and M a memory.

use plkit_base::derivation::{Derivation, Phrase};
use plkit_base::{Name, brief};
use rustc_hash::FxHashMap;

use super::record::Record;
use crate::memory::Picture;
use crate::printer::{Outline, commas};
use crate::{Entry, Env, Expr};

/// The most bindings looked at for one environment.
const BINDINGS: usize = 32;
/// How many procedures deep their environments are written out.
const CLOSURES: usize = 8;

pub(super) struct Writer {
    pub(super) derivation: Derivation,
    longest_code: usize,
    /// The environments shown so far, by identity. The records keep them alive.
    shown: FxHashMap<usize, Phrase>,
}

fn start(notation: &'static str) -> Phrase {
    Phrase::default().notation(notation)
}

impl Writer {
    /// Numbers the records' memories in the order of time.
    pub(super) fn new(whole: bool, records: &[Record]) -> Writer {
        let longest_code = if whole { 10_000 } else { 200 };
        let (derivation, shown) = Default::default();
        let mut writer = Writer { derivation, longest_code, shown };
        let mut memories = Vec::new();
        for record in records {
            memories.push(((record.entered, 0), &record.goal.before));
            let left = (record.left, u64::MAX - record.level);
            memories.extend(record.result.iter().map(|(_, after)| (left, after)));
        }
        memories.sort_by_key(|&(time, _)| time);
        memories.iter().for_each(|(_, memory)| drop(writer.memory(memory)));
        writer
    }

    /// `σ, M ⊢ E ⇒ v, M'`, with `?` for the result if there is none.
    pub(super) fn judgement(&mut self, record: &Record) -> Phrase {
        let context = self
            .env(&record.goal.env, CLOSURES)
            .notation(", ")
            .then(self.memory(&record.goal.before));
        let result = record.result.as_ref().map_or(start("?"), |(value, after)| {
            Phrase::default().word(value).notation(", ").then(self.memory(after))
        });
        context.notation(" ⊢ ").then(self.code(record.goal.expr)).notation(" ⇒ ").then(result)
    }

    fn code(&self, expr: &Expr) -> Phrase {
        Phrase::default().code(&brief(&Outline(expr, self.longest_code), self.longest_code))
    }

    fn memory(&mut self, picture: &Picture) -> Phrase {
        let cell = |(l, v): &(String, String)| Phrase::default().word(l).notation(" ↦ ").word(v);
        self.table('M', picture.is_cut, picture.cells.values().map(cell).collect())
    }

    fn env(&mut self, env: &Env, closures: usize) -> Phrase {
        if let Some(phrase) = self.shown.get(&env.identity()) {
            return phrase.clone();
        }
        let Some(closures) = closures.checked_sub(1) else { return start("…") };
        let mut visible: Vec<(Name, &Entry)> = Vec::new();
        for (name, entry) in env.bindings().take(BINDINGS) {
            if visible.iter().all(|&(later, _)| later != name) {
                visible.push((name, entry));
            }
        }
        let bindings = visible.into_iter().rev().map(|(name, entry)| {
            Phrase::default().word(name).notation(" ↦ ").then(self.entry(entry, closures))
        });
        let bindings = bindings.collect();
        let phrase = self.table('σ', env.bindings().nth(BINDINGS).is_some(), bindings);
        self.shown.insert(env.identity(), phrase.clone());
        phrase
    }

    fn entry(&mut self, entry: &Entry, closures: usize) -> Phrase {
        match entry {
            Entry::Variable(l) => Phrase::default().word(l),
            Entry::Procedure(closure) => {
                let head = start("(").code(&commas(&closure.procedure.parameters)).notation(", ");
                let head = head.then(self.code(&closure.procedure.body)).notation(", ");
                let whole = head.then(self.env(&closure.env, closures)).notation(")");
                self.derivation.name('P', whole).into()
            }
        }
    }

    /// A name in the legend for a finite map.
    fn table(&mut self, letter: char, is_cut: bool, entries: Vec<Phrase>) -> Phrase {
        let entries = is_cut.then(|| start("…")).into_iter().chain(entries);
        match entries.reduce(|all, next| all.notation(", ").then(next)) {
            Some(all) => self.derivation.name(letter, start("{").then(all).notation("}")).into(),
            None => start("∅"),
        }
    }
}
