//! Whether a match misses a value, and whether each rule is ever reached.
//!
//! The values are split by one column of patterns after another, as in Maranget's "Warnings for
//! pattern matching" (2007), until the first rule left takes them all or no rule is left. That can
//! take exponential time, so past a fixed effort nothing is reported.

use std::rc::Rc;

use indexmap::IndexMap;
use plkit_base::{Category, Diagnostic, Name, Span, abbreviate, grow};
use rustc_hash::FxBuildHasher;

use crate::Elaborator;
use crate::scope::Family;
use crate::types::{is_tuple, label_order};

const EFFORT: usize = 5_000_000;
const LONGEST_EXAMPLE: usize = 200;

/// A pattern in [`Patterns`].
pub(crate) type Id = usize;
pub(crate) const ANY: Id = usize::MAX;

/// What a pattern asks of the outside of a value.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Test {
    Tag(u32),
    /// Two parameters of a functor may share numbers, so the name counts too.
    Exception(u32, Name),
    Int(i64),
    Char(u8),
    Str(Rc<[u8]>),
    Ref,
    Array(usize),
}

pub(crate) enum Node {
    Or(Id, Id),
    Record(Vec<(Name, Id)>),
    Test(Test, Vec<Id>, Option<Family>),
}

/// The patterns of one declaration, without their variables and types.
pub(crate) type Patterns = Vec<Node>;

/// The patterns left of a rule, the next one last.
#[derive(Clone)]
struct Row(Vec<Id>, usize);

/// A value that no rule takes.
#[derive(Clone)]
enum Example {
    Atom(String),
    Applied(String),
    Pair(String, String),
}

impl Example {
    fn any() -> Example {
        Example::Atom("_".into())
    }

    fn text(&self) -> String {
        match self {
            Example::Atom(text) | Example::Applied(text) => abbreviate(text, LONGEST_EXAMPLE),
            Example::Pair(first, second) => format!("({first}, {second})"),
        }
    }

    fn atom(&self) -> String {
        if let Example::Applied(_) = self { format!("({})", self.text()) } else { self.text() }
    }

    fn constructed((name, takes_argument): (Name, bool), argument: &Example) -> Example {
        match (name.as_str(), argument) {
            ("Nil", _) => Example::Atom("[]".into()),
            ("True" | "False", _) => Example::Atom(name.to_lowercase()),
            ("::", Example::Pair(head, tail)) if head.contains("::") => {
                Example::Applied(format!("({head}) :: {tail}"))
            }
            ("::", Example::Pair(head, tail)) => Example::Applied(format!("{head} :: {tail}")),
            ("::", _) => Example::Applied("_ :: _".into()),
            _ if takes_argument => Example::Applied(format!("{name} {}", argument.atom())),
            _ => Example::Atom(name.to_string()),
        }
    }

    fn tested(test: &Test, family: Option<&Family>, parts: &[Example]) -> Example {
        let any = Example::any();
        let first = parts.first().unwrap_or(&any);
        Example::Atom(match (test, family) {
            (Test::Tag(tag), Some(all)) => return Example::constructed(all[*tag as usize], first),
            (Test::Ref, _) => return Example::Applied(format!("ref {}", first.atom())),
            (Test::Int(number), _) => number.to_string(),
            (Test::Char(byte), _) => format!("'{}'", byte.escape_ascii()),
            (Test::Str(bytes), _) => format!("\"{}\"", bytes.escape_ascii()),
            (Test::Array(length), _) => format!("[|{}|]", vec!["_"; *length].join(", ")),
            _ => return any,
        })
    }
}

/// The tests of the same sort as this one: all of them, or as many as will ever be needed.
fn alternatives(test: &Test, family: Option<&Family>) -> Box<dyn Iterator<Item = Test>> {
    match test {
        Test::Tag(_) => Box::new((0..family.map_or(0, |all| all.len() as u32)).map(Test::Tag)),
        Test::Exception(..) => Box::new([Test::Exception(0, Name::default())].into_iter()),
        Test::Int(_) => Box::new((0..).map(Test::Int)),
        Test::Char(_) => Box::new((b'a'..=255).chain(0..b'a').map(Test::Char)),
        Test::Str(_) => Box::new((0..).map(|length| Test::Str(vec![b'a'; length].into()))),
        Test::Ref => Box::new([Test::Ref].into_iter()),
        Test::Array(_) => Box::new((0..).map(Test::Array)),
    }
}

struct Search<'a> {
    patterns: &'a Patterns,
    reached: Vec<bool>,
    effort: usize,
}

/// An example for each column, the next one last.
type Missed = Option<Vec<Example>>;

impl Search<'_> {
    fn explore(&mut self, rows: Vec<Row>, width: usize) -> Missed {
        self.effort += (rows.len() + 1) * (width + 1);
        match rows.first() {
            _ if self.effort > EFFORT => return None,
            None => return Some(vec![Example::any(); width]),
            Some(Row(columns, rule)) if columns.iter().all(|&id| id == ANY) => {
                self.reached[*rule] = true;
                return None;
            }
            Some(_) => {}
        }
        let patterns = self.patterns;
        let mut split = Vec::new();
        for mut row in rows {
            let mut pending = Vec::from_iter(row.0.pop());
            while let Some(id) = pending.pop() {
                match patterns.get(id) {
                    Some(Node::Or(left, right)) => pending.extend([*right, *left]),
                    node => split.push((node, row.clone())),
                }
            }
        }
        grow(|| match split.iter().find_map(|(node, _)| *node) {
            Some(Node::Test(test, _, family)) => self.by_test(split, width, test, family.as_ref()),
            _ => self.by_field(split, width),
        })
    }

    fn by_field(&mut self, split: Vec<(Option<&Node>, Row)>, width: usize) -> Missed {
        fn fields(node: Option<&Node>) -> &[(Name, Id)] {
            if let Some(Node::Record(fields)) = node { fields } else { &[] }
        }
        let mut labels: Vec<Name> =
            split.iter().flat_map(|(node, _)| fields(*node)).map(|field| field.0).collect();
        labels.sort_by(label_order);
        labels.dedup();
        let width = width - 1 + labels.len();
        let widen = |(node, mut row): (_, Row)| {
            row.0.resize(width, ANY);
            for (name, id) in fields(node) {
                let place = labels.partition_point(|label| label_order(label, name).is_lt());
                row.0[width - 1 - place] = *id;
            }
            row
        };
        let mut missed = self.explore(split.into_iter().map(widen).collect(), width)?;
        let parts: Vec<_> = missed.drain(width - labels.len()..).rev().map(|e| e.text()).collect();
        missed.push(match &parts[..] {
            _ if parts.iter().all(|part| part == "_") => Example::any(),
            [first, second] if is_tuple(&labels) => Example::Pair(first.clone(), second.clone()),
            _ if is_tuple(&labels) => Example::Atom(format!("({})", parts.join(", "))),
            _ => {
                let fields =
                    labels.iter().zip(parts).map(|(label, part)| format!("{label} = {part}"));
                Example::Atom(format!("{{{}}}", fields.collect::<Vec<_>>().join(", ")))
            }
        });
        Some(missed)
    }

    fn by_test(
        &mut self,
        split: Vec<(Option<&Node>, Row)>,
        width: usize,
        sample: &Test,
        family: Option<&Family>,
    ) -> Missed {
        let mut groups: IndexMap<Test, (usize, Vec<Row>), FxBuildHasher> = IndexMap::default();
        let mut others: Vec<Row> = Vec::new();
        let padded = |row: &Row, count| Row([&row.0[..], &vec![ANY; count]].concat(), row.1);
        for (node, mut row) in split {
            if let Some(Node::Test(test, parts, _)) = node {
                let (_, rows) = groups.entry(test.clone()).or_insert_with(|| {
                    self.effort += others.len() * width;
                    (parts.len(), others.iter().map(|row| padded(row, parts.len())).collect())
                });
                row.0.extend(parts.iter().rev());
                rows.push(row);
            } else {
                self.effort += groups.len() * width;
                groups.values_mut().for_each(|(count, rows)| rows.push(padded(&row, *count)));
                others.push(row);
            }
            if self.effort > EFFORT {
                return None;
            }
        }
        let absent = alternatives(sample, family).find(|test| !groups.contains_key(test));
        let mut first = None;
        for (test, (count, rows)) in
            absent.map(|test| (test, (0, others))).into_iter().chain(groups)
        {
            if let (Some(mut missed), None) = (self.explore(rows, width - 1 + count), &first) {
                let parts: Vec<_> = missed.drain(width - 1..).rev().collect();
                missed.push(Example::tested(&test, family, &parts));
                first = Some(missed);
            }
        }
        first
    }
}

impl Elaborator {
    pub(crate) fn node(&mut self, node: Node) -> Id {
        self.work.patterns.push(node);
        self.work.patterns.len() - 1
    }

    /// Warns of the rules that are never reached, and at `whole`, if given, of a value missed.
    pub(crate) fn check_coverage(&mut self, rules: &[(Vec<Id>, Span)], whole: Option<Span>) {
        if !self.wants_warnings() {
            return;
        }
        let row =
            |((ids, _), rule): (&(Vec<Id>, _), _)| Row(ids.iter().rev().copied().collect(), rule);
        let reached = vec![false; rules.len()];
        let mut search = Search { patterns: &self.work.patterns, reached, effort: 0 };
        let missed = search.explore(rules.iter().zip(0..).map(row).collect(), rules[0].0.len());
        if let (Some(missed), Some(whole)) = (missed, whole) {
            let show = if missed.len() == 1 { Example::text } else { Example::atom };
            let example = missed.iter().rev().map(show).collect::<Vec<_>>().join(" ");
            let warning = Diagnostic::new(Category::Warning, "this match is not exhaustive")
                .label(whole, format!("`{example}` is not matched"))
                .help("add a rule for it, or it will raise `Match`");
            self.work.warnings.push(warning);
        }
        for ((_, span), reached) in rules.iter().zip(search.reached) {
            if !reached && search.effort <= EFFORT {
                let warning = Diagnostic::new(Category::Warning, "this rule is redundant")
                    .label(*span, "the rules before it take all that it matches")
                    .help("move it up or remove it; a nested `case` needs parentheses");
                self.work.warnings.push(warning);
            }
        }
    }
}
