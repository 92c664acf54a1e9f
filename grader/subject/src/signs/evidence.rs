//! What an analysis claims about a program, against what a real run of it shows.

use std::cell::Cell;
use std::io;

use plkit_base::word::Console;
use plkit_base::{Limits, Name, Source, abbreviate};
use plkit_k::{Expr, Goal, Machine, Outcome, Rules, Stage, Step, Value};
use plkit_rabbit_program::{Flow, Point, Scalar, Side};
use rustc_hash::{FxHashMap, FxHashSet};

const SIGNS: [&str; 3] = ["neg", "zero", "pos"];
/// How far a run is followed. It need not end: what it has held so far must be covered all the same.
const STEPS: u64 = 2_000;
/// The most labels in a test, so that even a slow analysis is done in time.
const LABELS: usize = 60;
/// While all integers are below this, no operation on two of them overflows.
const LARGEST: u64 = 1 << 30;

/// The elements that an analysis gives each variable after each label.
#[derive(Default)]
pub(super) struct Claims(FxHashMap<(usize, Name), Vec<Name>>);

impl Claims {
    /// Reads a printed set such as `{(2, "x", neg), (2, "x", pos)}`.
    pub(super) fn read(printed: &str) -> Claims {
        let triple = |text: &str| {
            let (label, rest) = text.split_once(", \"")?;
            let (variable, element) = rest.split_once("\", ")?;
            Some(((label.parse().ok()?, variable.into()), element.into()))
        };
        let triples = printed.strip_prefix("{(").and_then(|rest| rest.strip_suffix(")}"));
        let mut claims = Claims::default();
        for (key, element) in triples.unwrap_or_default().split("), (").filter_map(triple) {
            claims.0.entry(key).or_default().push(element);
        }
        claims
    }

    fn of(&self, fact: &Fact) -> &[Name] {
        self.0.get(&(fact.label, fact.variable)).map_or(&[], Vec::as_slice)
    }

    fn allows(&self, fact: &Fact, sign: &str) -> bool {
        self.of(fact).contains(&sign.into())
    }

    fn show(&self, fact: &Fact) -> String {
        let elements: Vec<&str> = self.of(fact).iter().map(|element| element.as_str()).collect();
        format!("{{{}}}", abbreviate(&elements.join(", "), 60))
    }
}

/// After this label, a run had this integer in this variable.
struct Fact {
    label: usize,
    variable: Name,
    value: i64,
}

impl Fact {
    fn sign(&self) -> &'static str {
        SIGNS[(self.value.signum() + 1) as usize]
    }
}

/// The facts of one run, in its order, and for each label, variable and sign only the first.
pub(super) struct Evidence {
    facts: Vec<Fact>,
    points: Vec<Point>,
}

impl Evidence {
    /// `None` unless the run makes a fair test. The program is read from the text that analyses
    /// get, so that the labels are theirs.
    pub(super) fn gather(text: &str, input: &str) -> Option<Evidence> {
        let program = plkit_k::parse(&Source::new("test", text), Stage::MinusMinus).ok()?.body;
        let flow = Flow::new(&program)
            .ok()
            .filter(|flow| flow.exit() <= LABELS && stays_small(&program, input))?;
        let (mut facts, mut seen) = (Vec::new(), FxHashSet::default());
        for state in flow.trace(input, STEPS).into_iter().filter(|it| it.side == Side::After) {
            for (variable, held) in state.memory {
                if let Scalar::Int(value) = held
                    && seen.insert((state.label, variable, value.signum()))
                {
                    facts.push(Fact { label: state.label, variable, value });
                }
            }
        }
        (!facts.is_empty()).then(|| Evidence { facts, points: flow.labelled().points })
    }

    /// The first value that the claims do not cover.
    pub(super) fn missed(&self, claims: &Claims) -> Option<String> {
        let fact = self.facts.iter().find(|fact| !claims.allows(fact, fact.sign()))?;
        let (claim, value, sign) = (self.claim(claims, fact), fact.value, fact.sign());
        Some(format!("{claim}. It misses `{sign}`: a run has {value} there."))
    }

    /// The first sign that the claims allow and the reference does not. Only what the run reaches
    /// is compared, so it does not matter what is claimed of dead code, or of a variable out of scope.
    pub(super) fn surplus(&self, claims: &Claims, reference: &Claims) -> Option<String> {
        let is_wider = |fact: &&Fact| {
            SIGNS.iter().any(|sign| claims.allows(fact, sign) && !reference.allows(fact, sign))
        };
        let fact = self.facts.iter().find(is_wider)?;
        let (claim, enough) = (self.claim(claims, fact), reference.show(fact));
        Some(format!("{claim}. That is less precise than the reference's {enough}."))
    }

    fn claim(&self, claims: &Claims, fact: &Fact) -> String {
        let Fact { label, variable, .. } = fact;
        let node = abbreviate(&self.points[label - 1].node, 100);
        format!("`{variable}` the signs {} after label {label}, `{node}`", claims.show(fact))
    }
}

/// Whether the run is far from any overflow, which would break the rule of signs.
fn stays_small(program: &Expr, input: &str) -> bool {
    struct Gauge(Cell<bool>);

    impl<'p> Rules<'p> for Gauge {
        fn apply(&self, m: &mut Machine<'_, 'p>, goal: Goal<'_, 'p>) -> Outcome<'p> {
            let step = Stage::MinusMinus.apply(m, goal)?;
            if matches!(step, Step::Value(Value::Int(n)) if n.unsigned_abs() >= LARGEST) {
                self.0.set(false);
            }
            Ok(step)
        }
    }

    let gauge = Gauge(Cell::new(true));
    let mut console = Console { input: &mut input.as_bytes(), output: &mut io::sink() };
    // It goes further than the trace, which may count its steps otherwise.
    let limits = Limits { steps: Some(4 * STEPS), ..Limits::default() };
    drop(plkit_k::run(&gauge, program, limits, &mut console));
    gauge.0.get()
}
