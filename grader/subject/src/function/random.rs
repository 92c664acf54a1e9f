//! Random values of a type.

use plkit_base::{Name, grow};
use plkit_term::{Constructor, Guise, Interface, Shape, Term, Type, code};

use super::formulas;
use super::leaves::{self, Leaves, Mood};
use super::small::Small;
use crate::dice::Dice;

/// A correct solution may take time exponential in a list's length.
const LONGEST: usize = 10;

pub(super) struct Random<'a> {
    pub(super) interface: &'a Interface,
    pub(super) leaves: &'a Leaves,
    /// Whether a constructor may be used.
    pub(super) allows: &'a dyn Fn(Name) -> bool,
    pub(super) mood: Mood,
    pub(super) dice: &'a mut Dice,
}

impl Random<'_> {
    /// A value of about `room` constructors and elements. The type must have values.
    pub(super) fn value(&mut self, ty: &Type, room: usize) -> Term {
        let interface = self.interface;
        grow(|| match (interface.guise(ty), interface.shape(ty)) {
            (Some(Guise::Char), _) => Term::Str(leaves::character(self.mood, self.dice).into()),
            (Some(Guise::Function { parameters, result }), _) => self.function(parameters, result),
            (_, Shape::Int) => Term::Int(self.leaves.integer(self.mood, false, self.dice)),
            (_, Shape::Bool) => Term::Bool(self.dice.percent(50)),
            (_, Shape::Str) => Term::Str(self.leaves.string(self.mood, self.dice)),
            (_, Shape::Tuple(types)) => Term::Tuple(self.several(types, room)),
            (_, Shape::List(element)) => Term::List(self.elements(element, room)),
            (_, Shape::Variant(_, cases)) => match self.case(cases, room) {
                Some(case) => {
                    Term::Ctor(case.name, self.several(&case.arguments, room.saturating_sub(1)))
                }
                None => {
                    Small::new(interface, self.leaves).first(ty, 1).pop().unwrap_or(Term::Opaque)
                }
            },
            (_, Shape::Opaque) => Term::Opaque,
        })
    }

    /// The room is shared unevenly among those that can use it.
    fn several(&mut self, types: &[Type], mut room: usize) -> Vec<Term> {
        let mut users = types.iter().filter(|ty| self.is_roomy(ty)).count();
        let mut one = |ty| {
            if !self.is_roomy(ty) {
                return self.value(ty, 0);
            }
            let share =
                if users == 1 { room } else { self.dice.below(2 * room / users + 1).min(room) };
            (room, users) = (room - share, users - 1);
            self.value(ty, share)
        };
        types.iter().map(&mut one).collect()
    }

    fn is_roomy(&self, ty: &Type) -> bool {
        match self.interface.shape(ty) {
            Shape::Tuple(types) => types.iter().any(|ty| self.is_roomy(ty)),
            shape => matches!(shape, Shape::List(_) | Shape::Variant(..)),
        }
    }

    fn elements(&mut self, ty: &Type, room: usize) -> Vec<Term> {
        let longest = room.min(if self.is_roomy(ty) { LONGEST / 2 } else { LONGEST });
        let length =
            if longest == 0 || self.dice.percent(4) { 0 } else { 1 + self.dice.below(longest) };
        if !matches!(self.interface.shape(ty), Shape::Int) {
            return self.several(&vec![ty.clone(); length], room - length.min(room).div_ceil(2));
        }
        let is_large = self.dice.percent(40);
        let mut numbers: Vec<i64> =
            (0..length).map(|_| self.leaves.integer(self.mood, is_large, self.dice)).collect();
        match self.dice.below(8) {
            0 => numbers.sort_unstable(),
            1 => numbers.sort_unstable_by(|a, b| b.cmp(a)),
            2 if length > 1 => numbers[self.dice.below(length)] = self.dice.pick(&numbers),
            _ => {}
        }
        numbers.into_iter().map(Term::Int).collect()
    }

    /// With room, mostly a constructor that can use it; without, one that needs none.
    fn case<'c>(&mut self, cases: &'c [Constructor], room: usize) -> Option<&'c Constructor> {
        let weight = |case: &Constructor| match case.arguments.iter().any(|ty| self.is_roomy(ty)) {
            _ if !(self.allows)(case.name) => 0,
            true => 2 * room.min(6),
            false => 1,
        };
        let weighted: Vec<_> = cases.iter().map(|case| (weight(case), case)).collect();
        self.dice.weighted(&weighted)
    }

    fn function(&mut self, parameters: &[Type], result: &Type) -> Term {
        let places = self.interface.integer_places(parameters).len();
        if places > 0 && matches!(result, Type::Int | Type::Bool) && self.dice.percent(85) {
            return formulas::random(places, *result == Type::Bool, self.dice);
        }
        // Keys must be likely to occur among the other arguments.
        let (mood, key) =
            (std::mem::replace(&mut self.mood, Mood::Tiny), code::key_type(parameters));
        let mut rows: Vec<(Term, Term)> = Vec::new();
        let otherwise = self.value(result, 2);
        for _ in 0..self.dice.below(6) {
            let row = (self.value(&key, 1), self.value(result, 2));
            if row.1 != otherwise && rows.iter().all(|earlier| earlier.0 != row.0) {
                rows.push(row);
            }
        }
        self.mood = mood;
        code::table(rows, otherwise)
    }
}
