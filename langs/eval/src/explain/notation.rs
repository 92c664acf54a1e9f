//! Judgements in the book's notation, with names for long environments and closures.

use std::collections::HashMap;

use plkit_base::derivation::{Derivation, Phrase};
use plkit_base::{Name, brief};
use plkit_syntax::{Definition, Expr, Function};

use super::View;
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
}

impl Writer {
    pub(super) fn new(view: View) -> Writer {
        Writer {
            derivation: Derivation::default(),
            view,
            shown: HashMap::new(),
            environments_left: 0,
        }
    }

    /// `ρ ⊢ E ⇒ v`, or `ρ ⊢ E ⇒ ?`
    pub(super) fn judgement(&mut self, env: &Env, expr: &Expr, value: Option<&Value>) -> Phrase {
        self.environments_left = ENVIRONMENTS;
        let context =
            if self.view.environments { self.env(env).notation(" ⊢ ") } else { start("") };
        let result = value.map_or(start("?"), |value| self.value(value));
        context.then(self.code(expr)).notation(" ⇒ ").then(result)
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
