//! Exact integers, unboxed while they are small.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use num_bigint::BigInt;

use crate::{Limit, Limits};

/// An integer of any size up to [`Limits::DIGITS`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Integer(Form);

/// A number that fits `Small` is never `Big`, so equal numbers have equal forms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Form {
    Small(i64),
    Big(Arc<BigInt>),
}

/// The bits of the largest number of [`Limits::DIGITS`] digits.
const MOST_BITS: u64 = (Limits::DIGITS as f64 * std::f64::consts::LOG2_10) as u64 + 1;

impl Integer {
    /// Reads ASCII digits with an optional `-`. `None` if they are too many, or not digits.
    pub fn parse(text: &str) -> Option<Integer> {
        match text.parse::<i64>() {
            Ok(small) => Some(small.into()),
            Err(_) if text.trim_start_matches('-').len() > Limits::DIGITS => None,
            Err(_) => Integer::from_big(text.parse().ok()?).ok(),
        }
    }

    /// The number, if it fits 64 bits.
    #[inline]
    pub fn small(&self) -> Option<i64> {
        match self.0 {
            Form::Small(n) => Some(n),
            Form::Big(_) => None,
        }
    }

    /// Whether it is zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.small() == Some(0)
    }

    /// The bytes that it takes on the heap.
    #[inline]
    pub fn heap_size(&self) -> usize {
        match &self.0 {
            Form::Small(_) => 0,
            Form::Big(n) => (n.bits() / 8) as usize,
        }
    }

    /// The sum.
    #[inline]
    pub fn plus(&self, other: &Integer) -> Result<Integer, Limit> {
        self.combine(other, i64::checked_add, |a, b| a + b)
    }

    /// The difference.
    #[inline]
    pub fn minus(&self, other: &Integer) -> Result<Integer, Limit> {
        self.combine(other, i64::checked_sub, |a, b| a - b)
    }

    /// The product.
    #[inline]
    pub fn times(&self, other: &Integer) -> Result<Integer, Limit> {
        self.combine(other, i64::checked_mul, |a, b| a * b)
    }

    /// The quotient, truncated toward zero; `None` if `other` is zero.
    #[inline]
    pub fn divided_by(&self, other: &Integer) -> Option<Result<Integer, Limit>> {
        (!other.is_zero()).then(|| self.combine(other, i64::checked_div, |a, b| a / b))
    }

    #[inline]
    fn combine(
        &self,
        other: &Integer,
        small: impl Fn(i64, i64) -> Option<i64>,
        big: fn(BigInt, BigInt) -> BigInt,
    ) -> Result<Integer, Limit> {
        match self.small().zip(other.small()).and_then(|(a, b)| small(a, b)) {
            Some(n) => Ok(n.into()),
            None => self.combine_big(other, big),
        }
    }

    #[cold]
    fn combine_big(
        &self,
        other: &Integer,
        big: fn(BigInt, BigInt) -> BigInt,
    ) -> Result<Integer, Limit> {
        Integer::from_big(big(self.to_big(), other.to_big()))
    }

    #[cold]
    fn compare_big(&self, other: &Integer) -> Ordering {
        self.to_big().cmp(&other.to_big())
    }

    fn to_big(&self) -> BigInt {
        match &self.0 {
            Form::Small(n) => BigInt::from(*n),
            Form::Big(n) => BigInt::clone(n),
        }
    }

    fn from_big(n: BigInt) -> Result<Integer, Limit> {
        match i64::try_from(&n) {
            Ok(small) => Ok(small.into()),
            Err(_) if n.bits() > MOST_BITS => Err(Limit::Digits),
            Err(_) => Ok(Integer(Form::Big(Arc::new(n)))),
        }
    }
}

impl From<i64> for Integer {
    #[inline]
    fn from(n: i64) -> Integer {
        Integer(Form::Small(n))
    }
}

impl Ord for Integer {
    #[inline]
    fn cmp(&self, other: &Integer) -> Ordering {
        match (self.small(), other.small()) {
            (Some(a), Some(b)) => a.cmp(&b),
            _ => self.compare_big(other),
        }
    }
}

impl PartialOrd for Integer {
    #[inline]
    fn partial_cmp(&self, other: &Integer) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Form::Small(n) => n.fmt(f),
            Form::Big(n) => n.fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crosses_the_64_bit_boundary_both_ways() {
        let beyond = Integer::from(i64::MIN).divided_by(&(-1).into()).unwrap().unwrap();
        assert_eq!(beyond.to_string(), "9223372036854775808");
        assert!(beyond > i64::MAX.into());
        assert_eq!(beyond.minus(&1.into()), Ok(i64::MAX.into()));
    }

    #[test]
    fn repeated_squaring_meets_the_limit() {
        let squared = (0..40).try_fold(Integer::from(2), |n, _| n.times(&n));
        assert_eq!(squared, Err(Limit::Digits));
    }
}
