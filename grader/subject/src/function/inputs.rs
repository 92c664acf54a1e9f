//! The inputs of one function: small ones, random ones, and variations of a given one.

use plkit_base::Name;
use plkit_term::code::{self, Code};
use plkit_term::{Call, Function, Interface, Literals, Shape, Term, Type};

use super::exercise::Domain;
use super::leaves::{Leaves, Mood, USUAL};
use super::parts::{Part, is_function, parts, replaced, size};
use super::random::Random;
use super::small::{self, Small};
use crate::dice::Dice;

/// How many constructors and elements an argument has room for.
const ROOMS: [usize; 8] = [2, 3, 4, 5, 6, 8, 10, 14];
/// How many of a submission's constants of each kind are tried.
const MOST_LITERALS: usize = 16;

pub(super) struct Inputs {
    pub(super) function: Function,
    /// One for each parameter.
    pub(super) leaves: Vec<Leaves>,
    /// Inputs that are known to lie in the domain.
    pub(super) accepted: Vec<Call>,
    /// The share of random inputs, in percent, that are variations of accepted ones.
    pub(super) bred: usize,
}

impl Inputs {
    pub(super) fn new(function: &Function, domain: &Domain) -> Inputs {
        let leaves = (0..function.parameters.len()).map(|index| {
            let given = domain.integers.get(index).cloned().flatten();
            Leaves {
                has_large: given.is_none(),
                integers: given.unwrap_or(USUAL),
                strings: domain.strings.clone(),
            }
        });
        Inputs {
            function: function.clone(),
            leaves: leaves.collect(),
            accepted: Vec::new(),
            bred: 0,
        }
    }

    fn types(&self) -> Vec<&Type> {
        self.function.parameters.iter().map(|(_, ty)| ty).collect()
    }

    fn call(&self, arguments: Vec<Term>) -> Call {
        Call { function: self.function.name, arguments }
    }

    /// The smallest inputs, in order.
    pub(super) fn small(&self, interface: &Interface, most: usize) -> Vec<Call> {
        let rows = small::arguments(interface, &self.types(), &self.leaves, most);
        rows.into_iter().map(|row| self.call(row)).collect()
    }

    pub(super) fn random(
        &self,
        interface: &Interface,
        allows: &dyn Fn(Name) -> bool,
        dice: &mut Dice,
    ) -> Call {
        if !self.accepted.is_empty() && dice.percent(self.bred) {
            return self.breed(interface, allows, dice);
        }
        let shared = Mood::random(dice);
        let argument = |(ty, leaves)| {
            let mood = if dice.percent(60) { shared } else { Mood::random(dice) };
            let room = dice.pick(&ROOMS);
            Random { interface, leaves, allows, mood, dice }.value(ty, room)
        };
        self.call(self.types().into_iter().zip(&self.leaves).map(argument).collect())
    }

    /// An accepted input with one part changed, which is far likelier than a fresh one to be accepted.
    fn breed(&self, interface: &Interface, allows: &dyn Fn(Name) -> bool, dice: &mut Dice) -> Call {
        // The largest of a few, since it is the large inputs that chance does not find.
        let few = [(); 3].map(|()| &self.accepted[dice.below(self.accepted.len())]);
        let parent = few.into_iter().fold(few[0], |one, other| {
            std::cmp::max_by_key(one, other, |call| size(&call.arguments).0)
        });
        let parts = parts(interface, parent);
        let Some(part) = parts.get(dice.below(parts.len()).min(dice.below(parts.len()))) else {
            return parent.clone();
        };
        let (leaves, mood, room) =
            (&self.leaves[part.path[0]], Mood::random(dice), dice.pick(&[1, 1, 1, 2, 3]));
        let fresh = Random { interface, leaves, allows, mood, dice }.value(part.ty, room);
        let child = match (part.term, fresh) {
            (Term::List(old), Term::List(new)) if old.len() + new.len() <= 10 => {
                let (before, after) = old.split_at(dice.below(old.len() + 1));
                Term::List([before, &new, after].concat())
            }
            (_, fresh) => fresh,
        };
        replaced(parent, [(&part.path[..], child)])
    }

    /// Accepted inputs with one of a submission's constants, or a neighbour of one, put in.
    pub(super) fn with_literals(&self, interface: &Interface, literals: &Literals) -> Vec<Call> {
        let unusual =
            literals.integers.iter().filter(|number| number.unsigned_abs() > 2).take(MOST_LITERALS);
        let integers =
            unusual.flat_map(|&n| [n, n.saturating_sub(1), n.saturating_add(1)]).map(Term::Int);
        let printable = literals.strings.iter().filter(|text| text.len() < 40 && text.is_ascii());
        let strings = printable.take(MOST_LITERALS).cloned().map(Term::Str);
        let mut calls = Vec::new();
        for constant in integers.chain(strings) {
            let fits = |part: &&Part| match (&constant, part.term) {
                (Term::Int(number), Term::Int(_)) => {
                    self.leaves[part.path[0]].admits(*number, part.is_element)
                }
                (Term::Str(_), Term::Str(_)) => {
                    self.leaves[part.path[0]].strings.is_empty()
                        && interface.guise(part.ty).is_none()
                }
                _ => false,
            };
            let mut places: Vec<Vec<usize>> = Vec::new();
            for call in &self.accepted {
                // Each place is filled twice, first in the smallest input that has it.
                for part in parts(interface, call).iter().filter(fits) {
                    if places.len() < 6
                        && places.iter().filter(|place| **place == part.path).count() < 2
                    {
                        places.push(part.path.clone());
                        calls.push(replaced(call, [(&part.path[..], constant.clone())]));
                    }
                }
            }
        }
        calls
    }

    /// Variations of an input, most of them smaller.
    pub(super) fn simplify(&self, interface: &Interface, call: &Call) -> Vec<Call> {
        let parts = parts(interface, call);
        let mut small: Vec<_> =
            self.leaves.iter().map(|leaves| Small::new(interface, leaves)).collect();
        let mut calls = Vec::new();
        for part in &parts {
            let within = parts
                .iter()
                .filter(|other| other.ty == part.ty && other.path.starts_with(&part.path));
            let mut plainer: Vec<Term> = within.skip(1).map(|inner| inner.term.clone()).collect();
            plainer.extend(
                small[part.path[0]]
                    .first(part.ty, if is_function(interface, part.ty) { 8 } else { 4 }),
            );
            plainer.extend(self.lesser(interface, part));
            // Equal leaves often fail only together.
            let twins: Vec<_> = parts
                .iter()
                .filter(|other| (other.term, other.ty) == (part.term, part.ty))
                .collect();
            for term in plainer {
                if twins.len() > 1
                    && twins[0].path == part.path
                    && matches!(term, Term::Int(_) | Term::Str(_))
                {
                    calls.push(replaced(
                        call,
                        twins.iter().map(|twin| (&twin.path[..], term.clone())),
                    ));
                }
                calls.push(replaced(call, [(&part.path[..], term)]));
            }
        }
        // A domain such as `a <= b` may let the integers move only together.
        for step in [-1, 1] {
            let moved = parts.iter().filter_map(|part| match part.term {
                Term::Int(number) => Some((&part.path[..], Term::Int(number.saturating_add(step)))),
                _ => None,
            });
            calls.push(replaced(call, moved));
        }
        calls.retain(|call| self.admits(interface, call));
        calls
    }

    fn lesser(&self, interface: &Interface, part: &Part) -> Vec<Term> {
        match part.term {
            code if is_function(interface, part.ty) => lesser_functions(code),
            &Term::Int(n) => {
                let steps =
                    (0..63).map(|shift| n >> shift).take_while(|step| step.unsigned_abs() > 1);
                steps
                    .chain([n.signum()])
                    .map(|step| n - step)
                    .chain([n.saturating_abs()])
                    .map(Term::Int)
                    .collect()
            }
            Term::Str(text) if self.leaves[part.path[0]].strings.is_empty() && text.len() > 1 => {
                let without =
                    |(at, c): (usize, char)| [&text[..at], &text[at + c.len_utf8()..]].concat();
                text.char_indices().map(without).map(Term::Str).collect()
            }
            Term::List(elements) => shorter(elements).map(Term::List).collect(),
            _ => Vec::new(),
        }
    }

    /// Whether each integer is one that its parameter may have.
    fn admits(&self, interface: &Interface, call: &Call) -> bool {
        parts(interface, call).iter().all(|part| match part.term {
            Term::Int(number) => self.leaves[part.path[0]].admits(*number, part.is_element),
            _ => true,
        })
    }

    /// A type of the parameters that has no value to offer.
    pub(super) fn barren<'a>(&'a self, interface: &'a Interface) -> Option<&'a Type> {
        let mut small = Small::new(interface, self.leaves.first()?);
        let types = interface.reachable(self.types());
        types.into_iter().rev().find(|ty| {
            matches!(interface.shape(ty), Shape::Opaque) || small.first(ty, 1).is_empty()
        })
    }
}

/// The list without either half, and without each one element.
fn shorter(elements: &[Term]) -> impl Iterator<Item = Vec<Term>> {
    let (front, back) = elements.split_at(elements.len() / 2);
    let without = |index| [&elements[..index], &elements[index + 1..]].concat();
    [front.to_vec(), back.to_vec()].into_iter().chain((0..elements.len()).map(without))
}

fn lesser_functions(function: &Term) -> Vec<Term> {
    match Code::of(function) {
        Some(Code::Table(rows, otherwise)) => shorter(rows)
            .map(|rows| Term::ctor("Table", [Term::List(rows), otherwise.clone()]))
            .collect(),
        Some(Code::Formula(body)) => match Code::of(body) {
            Some(Code::Operation(operator, left, right))
                if !code::COMPARISONS.contains(&operator) =>
            {
                let operations = [left, right]
                    .into_iter()
                    .filter(|side| matches!(Code::of(side), Some(Code::Operation(..))));
                operations.cloned().map(code::formula).collect()
            }
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}
