//! The integers, strings and characters of generated inputs.
//!
//! An integer may be a count, and a correct solution may take exponential time in it. So integers
//! stay small unless the assignment says otherwise; only the elements of a list may be large.

use std::ops::RangeInclusive;

use crate::dice::Dice;

/// The integers of a parameter about which the assignment says nothing.
pub(super) const USUAL: RangeInclusive<i64> = -20..=20;
/// The largest element of a list, far inside what any language's integers hold.
pub(super) const LARGEST: i64 = 1 << 40;

const STRINGS: [&str; 8] = ["a", "b", "", "ab", "ba", "aa", "A", "a b"];
pub(super) const CHARACTERS: &str = "abcAZz019 (.)";

/// What one parameter's leaves may be.
#[derive(Clone, Debug)]
pub(super) struct Leaves {
    pub(super) integers: RangeInclusive<i64>,
    /// Whether an element of a list may lie beyond `integers`, on a side where those pass 0.
    pub(super) has_large: bool,
    /// The only strings, if there are any.
    pub(super) strings: Vec<String>,
}

/// What the integers of one input have in common. Narrow domains are hit only by such likeness.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mood {
    Tiny,
    Digits,
    Positive,
    Negative,
    Any,
}

impl Mood {
    pub(super) fn random(dice: &mut Dice) -> Mood {
        use Mood::{Any, Digits, Negative, Positive, Tiny};
        dice.pick(&[Tiny, Tiny, Digits, Digits, Positive, Negative, Any, Any])
    }
}

impl Leaves {
    pub(super) fn admits(&self, number: i64, is_element: bool) -> bool {
        let is_large = is_element && self.has_large && number.unsigned_abs() <= LARGEST as u64;
        self.integers.contains(&number) || (is_large && (number > 0 || *self.integers.start() < 0))
    }

    pub(super) fn clamp(&self, number: i64) -> i64 {
        number.clamp(*self.integers.start(), *self.integers.end())
    }

    /// The integers of one size: the nearest to 0 has size 0, and negative ones count one more.
    pub(super) fn integers_of_size(&self, size: usize) -> Vec<i64> {
        let (centre, step) = (self.clamp(0), size as i64);
        let below = (step > 1).then_some(centre - step + 1);
        [centre + step]
            .into_iter()
            .chain(below)
            .filter(|number| self.integers.contains(number))
            .collect()
    }

    /// With `may_be_large`, the number is for a list.
    pub(super) fn integer(&self, mood: Mood, may_be_large: bool, dice: &mut Dice) -> i64 {
        let (mut low, mut high) = (*self.integers.start(), *self.integers.end());
        if may_be_large && self.has_large {
            let scale = 10_i64.pow(dice.pick(&[2, 3, 6, 6, 12]));
            (low, high) = (if low < 0 { -scale } else { low }, scale);
        }
        let centre = 0.clamp(low, high);
        let (from, to) = match mood {
            Mood::Tiny => (centre - 2, centre + 3),
            Mood::Digits => (centre, centre + 9),
            Mood::Positive => (centre + 1, high),
            Mood::Negative => (low, centre - 1),
            Mood::Any if dice.percent(10) => return dice.pick(&[low, high, centre]),
            Mood::Any => (low, high),
        };
        let (from, to) = (from.clamp(low, high), to.clamp(low, high));
        // In a wide range every number of digits should occur.
        let narrowing = if to - from > 1000 && !may_be_large {
            dice.below(64 - (to - from).leading_zeros() as usize)
        } else {
            0
        };
        let near = centre.clamp(from, to);
        dice.between(near - ((near - from) >> narrowing), near + ((to - near) >> narrowing))
    }

    pub(super) fn string_of_size(&self, size: usize) -> Option<String> {
        match self.strings.is_empty() {
            true => STRINGS.get(size).map(|&text| text.to_owned()),
            false => self.strings.get(size).cloned(),
        }
    }

    pub(super) fn string(&self, mood: Mood, dice: &mut Dice) -> String {
        match mood {
            _ if !self.strings.is_empty() => dice.pick(&self.strings),
            Mood::Tiny | Mood::Digits => dice.pick(&STRINGS[..4]).to_owned(),
            _ => (0..dice.below(8)).map(|_| character(mood, dice)).collect(),
        }
    }
}

pub(super) fn character(mood: Mood, dice: &mut Dice) -> char {
    let few = if mood == Mood::Any { CHARACTERS.len() } else { 3 };
    char::from(dice.pick(&CHARACTERS.as_bytes()[..few]))
}
