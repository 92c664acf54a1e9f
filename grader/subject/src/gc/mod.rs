//! The subject `gc`: the student writes the book's garbage collector, `gc env mem`.

mod heap;
mod inputs;
mod mistakes;

use std::sync::LazyLock;

use plkit_base::Diagnostic;
use plkit_eval::{Content, Env, Memory, Root, Value};
use plkit_syntax::{Function, Kind, Language};
use plkit_term::{Call, Literals, Term};

use crate::answer::{Answer, Prediction};
use crate::constructs::Constructs;
use crate::dice::Dice;
use crate::subject::{Mistake, Palette, Solution, Subject};
use crate::{Plan, PlanError};
use heap::{CONSTRUCTORS, Heap, Links, Stored};
use mistakes::CATALOGUE;

const RULE: &str = "Reach (book, 7.3.2) has the environment's locations and, again and again, whatever a reached \
                    cell leads to: a location, a record's fields, a function's whole environment. Exactly those cells stay.";

/// A bit beside those of the constructors, for the rule that every test uses.
const REACH: usize = CONSTRUCTORS.len();

pub(crate) struct Collection {
    mistakes: Vec<Mistake>,
}

impl Collection {
    pub(crate) fn new(plan: &Plan) -> Result<Collection, PlanError> {
        plan.language_among(&[Language::Ptr])?;
        plan.allow_options(&[])?;
        let describe = |&(id, _, belief): &(&str, _, &str)| Mistake {
            id: id.to_owned(),
            rules: Constructs::one(REACH),
            explanation: format!("{belief} {RULE}"),
        };
        Ok(Collection { mistakes: CATALOGUE.iter().map(describe).collect() })
    }
}

/// The rounds of Reach, by our own collector.
fn reach(heap: &Heap) -> Vec<Vec<i64>> {
    static IDENTITY: LazyLock<Function> =
        LazyLock::new(|| Function::new("x".into(), Kind::Var("x".into()).into()));
    let mut memory = Memory::default();
    let cells: Vec<_> =
        heap.cells.iter().map(|&(l, _)| (l, memory.allocate(Value::Unit))).collect();
    let cell = |wanted: i64| cells.iter().find(|(l, _)| *l == wanted).map(|(_, cell)| cell.clone());
    let fields =
        |links: &Links| links.iter().filter_map(|&(x, l)| Some((x, cell(l)?))).collect::<Vec<_>>();
    let env = |links: &Links| {
        fields(links)
            .into_iter()
            .fold(Env::default(), |env, (x, l)| env.bind(x, Value::Location(l)))
    };
    for ((_, stored), (_, location)) in heap.cells.iter().zip(&cells) {
        let value = match stored {
            Stored::Int(n) => Value::Int((*n).into()),
            Stored::Bool(b) => Value::Bool(*b),
            Stored::Loc(l) => cell(*l).map_or(Value::Unit, Value::Location),
            Stored::Record(links) => Value::Record(fields(links).into()),
            Stored::Closure(links) | Stored::RecClosure(links) => {
                Value::function(&IDENTITY, env(links))
            }
        };
        memory.set(location, Content::Holds(value));
    }
    let rounds = plkit_pointer::reach([&Root::Env(env(&heap.env))]);
    rounds
        .iter()
        .map(|round| round.iter().map(|location| cells[location.number() - 1].0).collect())
        .collect()
}

impl Subject for Collection {
    type Input = Heap;

    fn vocabulary(&self) -> Vec<(&'static str, Constructs)> {
        CONSTRUCTORS.into_iter().zip((0..).map(Constructs::one)).collect()
    }

    fn parse(&self, text: &str) -> Result<Heap, Box<Diagnostic>> {
        Heap::parse(text)
    }

    fn show(&self, heap: &Heap) -> String {
        heap.to_string()
    }

    fn see(&self, _: &Heap) -> Option<Vec<String>> {
        None
    }

    /// An empty memory counts as one of integers, so that some group takes it.
    fn constructs(&self, heap: &Heap) -> Constructs {
        let sorts = heap
            .cells
            .iter()
            .map(|(_, stored)| stored.sort())
            .chain(heap.cells.is_empty().then_some(0));
        sorts.map(Constructs::one).collect()
    }

    fn size(&self, heap: &Heap) -> (usize, usize) {
        let links: usize = heap.cells.iter().map(|(_, stored)| stored.targets().len()).sum();
        let oddity = |(l, stored): &(i64, Stored)| {
            l.unsigned_abs() as usize + stored.sort() + usize::from(*stored != Stored::Int(0))
        };
        (heap.cells.len() + heap.env.len() + links, heap.cells.iter().map(oddity).sum())
    }

    fn call(&self, heap: &Heap) -> Call {
        Call {
            function: "gc".into(),
            arguments: vec![heap::links_term(&heap.env), heap.memory_term(|_| true)],
        }
    }

    /// A memory is a function: the order of its list says nothing, and the first entry for a
    /// location counts. What remains is each location, marked if its content was changed.
    fn read(&self, heap: &Heap, result: Term) -> Term {
        let (Term::List(entries), Term::List(given)) = (&result, heap.memory_term(|_| true)) else {
            return result;
        };
        let location = |entry: &Term| match entry {
            Term::Tuple(pair) if let Some(Term::Int(l)) = pair.first() => *l,
            _ => -1,
        };
        let mut entries: Vec<&Term> = entries.iter().collect();
        entries.sort_by_key(|entry| location(entry));
        entries.dedup_by_key(|entry| location(entry));
        let name = |entry: &Term| {
            format!("l{}{}", location(entry), if given.contains(entry) { "" } else { " (changed)" })
        };
        Term::List(entries.into_iter().map(|entry| Term::Str(name(entry))).collect())
    }

    fn show_result(&self, result: &Term) -> String {
        let Term::List(names) = result else { return "no memory".to_owned() };
        let names: Vec<&str> = names
            .iter()
            .filter_map(|name| if let Term::Str(name) = name { Some(&**name) } else { None })
            .collect();
        if names.is_empty() {
            "the empty memory".to_owned()
        } else {
            format!("a memory of {}", names.join(", "))
        }
    }

    fn solve(&self, heap: &Heap) -> Option<Solution> {
        heap.is_well_formed().then_some(())?;
        let Prediction::Exactly(answer) = self.predict(&[], heap) else { return None };
        Some(Solution {
            answer,
            rules: self.constructs(heap) | Constructs::one(REACH),
            stuck_at: Constructs::default(),
        })
    }

    fn basics(&self, _: Constructs) -> Vec<Heap> {
        inputs::basics()
    }

    fn with_literals(&self, literals: &Literals, _: Constructs) -> Vec<Heap> {
        let texts = literals.integers.iter().take(20).flat_map(|n| {
            [
                format!("{{x -> l{n}}}; l{n} -> 0"),
                format!("{{}}; l{n} -> 0"),
                format!("{{x -> l0}}; l0 -> l{n}; l{n} -> 0"),
            ]
        });
        texts.filter_map(|text| Heap::parse(&text).ok()).collect()
    }

    fn random(&self, palette: Palette, dice: &mut Dice) -> Heap {
        inputs::random(palette.allowed, dice)
    }

    fn simplify(&self, heap: &Heap, _: Constructs) -> Vec<Heap> {
        inputs::simplify(heap)
    }

    fn mistakes(&self) -> &[Mistake] {
        &self.mistakes
    }

    fn predict(&self, mistakes: &[usize], heap: &Heap) -> Prediction {
        let flaws: Vec<_> = mistakes.iter().map(|&index| CATALOGUE[index].1).collect();
        let seen = mistakes::as_seen(heap, &flaws);
        let rounds = reach(&seen);
        match flaws.iter().try_fold(rounds.concat(), |kept, flaw| flaw.keeps(&seen, &rounds, kept))
        {
            Some(kept) => {
                let memory = self.read(heap, heap.memory_term(|l| kept.contains(&l)));
                Prediction::Exactly(Answer::Value(memory, String::new()))
            }
            None => Prediction::Endless,
        }
    }

    fn state_rule(&self, _: Constructs) -> String {
        RULE.to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exam::Suite;
    use crate::exam::testing::{plan, survivors};

    #[test]
    fn every_known_mistake_is_killed_whatever_the_seed() {
        let plan = plan("gc", "ptr", &[], &CONSTRUCTORS.join(" "));
        assert_eq!(
            survivors(&Suite::new(Collection::new(&plan).unwrap(), &plan).unwrap()),
            [""; 0]
        );
    }

    #[test]
    fn the_books_example_keeps_five_cells() {
        let text = "{x -> l1, y -> l2}; l1 -> 0; l2 -> {a -> l3, b -> l1}; l3 -> l4; l4 -> fun {z -> l5}; l5 -> 0; l6 -> l7; l7 -> l6";
        let heap = Heap::parse(text).unwrap();
        assert_eq!(heap.to_string(), text);
        assert_eq!(reach(&heap), [vec![2, 1], vec![3], vec![4], vec![5]]);
    }
}
