//! A derivation for programs to read.
//!
//! The steps are a flat list in which premises are indices, since JSON readers limit nesting.

use serde::{Serialize, Serializer};

use super::{Derivation, Ground, Node};
use crate::Span;

#[derive(Serialize)]
struct Document<'a> {
    steps: Vec<Entry<'a>>,
    legend: Vec<Definition>,
}

#[derive(Serialize)]
struct Entry<'a> {
    id: usize,
    judgement: String,
    status: &'static str,
    rule: Option<&'a str>,
    premises: &'a [usize],
    folded: u64,
    skipped: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    span: Option<Span>,
    #[serde(skip_serializing_if = "Option::is_none")]
    number: Option<u64>,
}

#[derive(Serialize)]
struct Definition {
    name: String,
    value: String,
}

fn entry((id, node): (usize, &Node)) -> Entry<'_> {
    let (status, rule) = match &node.step.ground {
        Ground::Rule(name) => ("derived", Some(name.as_str())),
        Ground::NoRule => ("no-rule", None),
        Ground::Stopped => ("stopped", None),
        Ground::Unfinished => ("unfinished", None),
    };
    Entry {
        id,
        judgement: node.step.judgement.plain(usize::MAX),
        status,
        rule,
        premises: &node.premises,
        folded: node.step.folded,
        skipped: node.step.skipped,
        span: node.span,
        number: node.number,
    }
}

impl Serialize for Derivation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let legend = self.sorted_legend().into_iter().map(|(name, phrase)| Definition {
            name: name.plain(0),
            value: phrase.plain(usize::MAX),
        });
        let steps = self.nodes.iter().enumerate().map(entry).collect();
        Document { steps, legend: legend.collect() }.serialize(serializer)
    }
}
