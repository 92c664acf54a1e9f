//! Derivation trees, for any kind of judgement, and their renderers.
//!
//! A language says what a judgement looks like with a [`Phrase`]: `ρ ⊢ E ⇒ v`, `ρ, σ ⊢ E ⇒ v, σ'`
//! or `Γ ⊢ E : t`. The tree is stored flat, so nothing here recurses as deep as it goes.

mod json;
mod latex;
mod phrase;
mod recorder;
mod subtree;
mod table;
mod text;

use std::collections::HashMap;

use crate::Span;
pub use phrase::{Phrase, Piece};
pub use recorder::{Record, Recorder};
pub use subtree::Subtree;
pub use table::{Row, Table};
pub use text::Layout;

/// Why a judgement stands in the tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ground {
    /// It follows from its premises by the rule of this name.
    Rule(String),
    /// No rule gives it a result.
    NoRule,
    /// A limit was reached while it was being derived.
    Stopped,
    /// It has no result because its last premise has none.
    Unfinished,
}

impl Ground {
    fn label(&self) -> &str {
        match self {
            Ground::Rule(name) => name,
            Ground::NoRule => "no rule",
            Ground::Stopped => "stopped",
            Ground::Unfinished => "",
        }
    }
}

/// One judgement of a derivation.
#[derive(Clone, Debug)]
pub struct Step {
    /// What it says.
    pub judgement: Phrase,
    /// Why it holds, or does not.
    pub ground: Ground,
    /// How many judgements of its own derivation are left out, with their premises.
    pub folded: u64,
    /// How many levels of the tree are left out between its parent and it.
    pub skipped: u64,
}

/// A step's place in its [`Derivation`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StepId(usize);

/// A tree of judgements, and a legend of the names that stand for their long parts.
#[derive(Clone, Debug, Default)]
pub struct Derivation {
    nodes: Vec<Node>,
    legend: Vec<(Piece, Phrase)>,
    names: HashMap<Phrase, Piece>,
    counts: HashMap<char, usize>,
}

#[derive(Clone, Debug)]
struct Node {
    step: Step,
    premises: Vec<usize>,
    /// The source that it is about.
    span: Option<Span>,
    /// Its number in the run, as a [`Subtree`] counts.
    number: Option<u64>,
}

impl Derivation {
    /// Adds the next premise of `parent`. The first step is the root, and has no parent.
    pub fn add(&mut self, parent: Option<StepId>, step: Step) -> StepId {
        let id = self.nodes.len();
        self.nodes.push(Node { step, premises: Vec::new(), span: None, number: None });
        if let Some(StepId(parent)) = parent {
            self.nodes[parent].premises.push(id);
        }
        StepId(id)
    }

    /// Says which source a step is about and, if it is of a run, its number there.
    pub fn locate(&mut self, StepId(id): StepId, span: Span, number: Option<u64>) -> StepId {
        (self.nodes[id].span, self.nodes[id].number) = (Some(span), number);
        StepId(id)
    }

    /// A name such as `ρ2` for the phrase, entered in the legend. Equal phrases get one name.
    pub fn name(&mut self, letter: char, phrase: Phrase) -> Piece {
        if let Some(name) = self.names.get(&phrase) {
            return name.clone();
        }
        let count = self.counts.entry(letter).or_default();
        *count += 1;
        let name = Piece::Name(letter, *count);
        self.names.insert(phrase.clone(), name.clone());
        self.legend.push((name.clone(), phrase));
        name
    }

    /// Whether any judgement is left out.
    pub fn is_folded(&self) -> bool {
        self.nodes.iter().any(|node| node.step.folded > 0 || node.step.skipped > 0)
    }

    /// The legend with each letter's names together.
    fn sorted_legend(&self) -> Vec<&(Piece, Phrase)> {
        let mut legend: Vec<_> = self.legend.iter().collect();
        legend.sort_by_key(|(name, _)| name);
        legend
    }
}

fn folded_note(count: u64) -> String {
    format!("{} folded", crate::counted(count, "judgement"))
}

fn skipped_note(levels: u64) -> String {
    format!("{} folded", crate::counted(levels, "level"))
}

#[cfg(test)]
mod tests;
