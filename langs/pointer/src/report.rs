//! What the collections of a run did, as text, as JSON and as a Graphviz picture.

use std::fmt::Write;

use plkit_base::{brief, counted};
use plkit_eval::{Content, Goal, Location, Memory, Root, Value};
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::reach::Links;

/// The collections that are kept: the first few, and the last.
const KEPT: usize = 20;
/// The most cells, and the most roots, that are kept of one collection.
const MOST_CELLS: usize = 100;
const WIDTH: usize = 80;

/// The collections of a run.
#[derive(Debug, Default, Serialize)]
pub struct HeapLog {
    /// How many there were.
    count: usize,
    collections: Vec<Collection>,
}

#[derive(Debug, Serialize)]
struct Collection {
    /// Counted from 1.
    number: usize,
    /// The expression that needed a cell.
    at: String,
    /// What the current environment leads to.
    environment: Vec<Edge>,
    /// What the unfinished rules lead to besides.
    pending: Vec<Edge>,
    /// The first cells of the memory before the collection.
    cells: Vec<CellView>,
    used: usize,
    freed: usize,
}

#[derive(Debug, PartialEq, Serialize)]
struct Edge {
    /// The variable or field, if the location has one there.
    name: Option<String>,
    to: usize,
}

#[derive(Debug, Serialize)]
struct CellView {
    location: usize,
    value: String,
    edges: Vec<Edge>,
    /// The step of Reach that found it, from 1; `None` if it was freed.
    step: Option<usize>,
}

fn edges<'p>(find: impl FnOnce(&mut Links<'p>)) -> Vec<Edge> {
    let mut links = Links::default();
    find(&mut links);
    let found = links.found.into_iter().filter(|(_, l)| l.is_in_use()).take(MOST_CELLS);
    let mut edges: Vec<_> = found
        .map(|(name, l)| Edge { name: name.map(|name| name.to_string()), to: l.number() })
        .collect();
    edges.sort_by_key(|edge| edge.to);
    edges.dedup();
    edges
}

fn view(location: &Location, step: Option<usize>) -> Option<CellView> {
    let Content::Holds(value) = location.content() else { return None };
    let edges = edges(|links| links.of_value(None, &value));
    let value = match &value {
        Value::Closure(closure) => {
            let function = closure.function;
            format!("({}, {}, {{{}}})", function.parameter, brief(&function.body, 24), list(&edges))
        }
        other => brief(other, 400),
    };
    Some(CellView { location: location.number(), value, edges, step })
}

impl HeapLog {
    pub(crate) fn record<'p>(
        &mut self,
        goal: Goal<'_, 'p>,
        memory: &Memory<'p>,
        rounds: &[Vec<Location<'p>>],
    ) {
        let steps = rounds
            .iter()
            .zip(1..)
            .flat_map(|(round, step)| round.iter().map(move |l| (l.number(), step)));
        let steps: FxHashMap<usize, usize> = steps.collect();
        let environment = edges(|links| links.of_root(&Root::Env(goal.env.clone())));
        let mut pending = edges(|links| memory.pending.iter().for_each(|root| links.of_root(root)));
        pending.retain(|edge| environment.iter().all(|own| own.to != edge.to));
        let cells = memory.cells().iter().filter_map(|l| view(l, steps.get(&l.number()).copied()));
        self.count += 1;
        self.collections.truncate(KEPT - 1);
        self.collections.push(Collection {
            number: self.count,
            at: brief(goal.expr, 50),
            environment,
            pending,
            cells: cells.take(MOST_CELLS).collect(),
            used: memory.used(),
            freed: memory.used() - steps.len(),
        });
    }

    /// Each collection in 80 columns: the memory, the roots, the steps of Reach, what was freed.
    pub fn to_text(&self) -> String {
        if self.count == 0 {
            return "No collection took place. One does when all the cells of --memory N are in use.\n".to_owned();
        }
        let mut text = String::new();
        for (index, collection) in self.collections.iter().enumerate() {
            if collection.number > index + 1 {
                text += &format!(
                    "({} left out)\n\n",
                    counted((collection.number - index - 1) as u64, "collection")
                );
            }
            text += &collection.to_text();
        }
        text + &format!("{} in all.\n", counted(self.count as u64, "collection"))
    }

    /// A Graphviz graph with a cluster for each collection. Freed cells are grey and dashed.
    pub fn to_dot(&self) -> String {
        let mut dot = "digraph heap {\n  rankdir=LR;\n  node [shape=box];\n".to_owned();
        self.collections.iter().for_each(|collection| collection.draw(&mut dot));
        dot + "}\n"
    }
}

impl Collection {
    fn to_text(&self) -> String {
        let mut text = format!("Collection {}, for a cell in: {}\n", self.number, self.at);
        for (index, cell) in self.cells.iter().enumerate() {
            text += &row(
                if index == 0 { "memory" } else { "" },
                &format!("l{} ↦ {}", cell.location, cell.value),
            );
        }
        if self.used > self.cells.len() {
            text += &row(
                "",
                &format!("… and {} more, which are not shown below", self.used - self.cells.len()),
            );
        }
        text += &row("roots", &format!("ρ leads to {}", or_nothing(list(&self.environment))));
        if !self.pending.is_empty() {
            text += &row("", &format!("unfinished rules also need {}", list(&self.pending)));
        }
        let found_in = |step| {
            let cells = self.cells.iter().filter(|cell| cell.step == step);
            cells.map(|cell| format!("l{}", cell.location)).collect::<Vec<_>>().join(", ")
        };
        let mut steps: Vec<usize> = self.cells.iter().filter_map(|cell| cell.step).collect();
        steps.sort_unstable();
        steps.dedup();
        for (index, step) in steps.into_iter().enumerate() {
            text += &row(
                if index == 0 { "Reach" } else { "" },
                &format!("step {step} adds {}", found_in(Some(step))),
            );
        }
        text + &row(
            "freed",
            &format!("{} of {}: {}", self.freed, self.used, or_nothing(found_in(None))),
        ) + "\n"
    }

    fn draw(&self, dot: &mut String) {
        let n = self.number;
        let mut line = |line: String| writeln!(dot, "  {line}").unwrap_or_default();
        line(format!("subgraph cluster_{n} {{"));
        line(format!("  label={};", quoted(&format!("collection {n}: {}", self.at))));
        let mut sources = Vec::new();
        for (id, label, edges) in
            [("env", "ρ", &self.environment), ("pending", "pending", &self.pending)]
        {
            if !edges.is_empty() {
                line(format!("  {id}_{n} [shape=ellipse, label={}];", quoted(label)));
                sources.push((format!("{id}_{n}"), edges));
            }
        }
        for cell in &self.cells {
            let style = if cell.step.is_none() {
                ", style=dashed, color=gray50, fontcolor=gray50"
            } else {
                ""
            };
            let label = quoted(&format!("l{} ↦ {}", cell.location, brief(&cell.value, 40)));
            line(format!("  l{}_{n} [label={label}{style}];", cell.location));
            sources.push((format!("l{}_{n}", cell.location), &cell.edges));
        }
        for (from, edges) in sources {
            for edge in
                edges.iter().filter(|edge| self.cells.iter().any(|cell| cell.location == edge.to))
            {
                let label = quoted(edge.name.as_deref().unwrap_or_default());
                line(format!("  {from} -> l{}_{n} [label={label}];", edge.to));
            }
        }
        line("}".to_owned());
    }
}

fn list(edges: &[Edge]) -> String {
    let show = |edge: &Edge| match &edge.name {
        Some(name) => format!("{name} ↦ l{}", edge.to),
        None => format!("l{}", edge.to),
    };
    edges.iter().map(show).collect::<Vec<_>>().join(", ")
}

fn or_nothing(list: String) -> String {
    if list.is_empty() { "nothing".to_owned() } else { list }
}

fn row(heading: &str, content: &str) -> String {
    let (first, rest) = (format!("  {heading:8}"), " ".repeat(12));
    textwrap::fill(
        content,
        textwrap::Options::new(WIDTH).initial_indent(&first).subsequent_indent(&rest),
    ) + "\n"
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}
