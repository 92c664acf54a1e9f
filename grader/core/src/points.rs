//! Points, counted exactly.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// A number of points, to two decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Points {
    hundredths: u64,
}

impl Points {
    /// The share `part / whole`, rounded down, so that only the whole earns everything.
    pub fn share(self, part: usize, whole: usize) -> Points {
        let hundredths = (self.hundredths * part as u64).checked_div(whole as u64);
        Points { hundredths: hundredths.unwrap_or(0) }
    }

    /// The points as a number.
    pub fn number(self) -> f64 {
        self.hundredths as f64 / 100.0
    }
}

impl std::iter::Sum for Points {
    fn sum<I: Iterator<Item = Points>>(points: I) -> Points {
        Points { hundredths: points.map(|points| points.hundredths).sum() }
    }
}

impl fmt::Display for Points {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number().fmt(f)
    }
}

impl Serialize for Points {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.hundredths % 100 {
            0 => serializer.serialize_u64(self.hundredths / 100),
            _ => serializer.serialize_f64(self.number()),
        }
    }
}

/// Reads what a group is worth. That is never 0, since full marks mean that every test passed.
impl<'de> Deserialize<'de> for Points {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Points, D::Error> {
        deserializer.deserialize_f64(Worth)
    }
}

impl Points {
    /// Reads a stored score, which may be 0.
    pub(crate) fn earned<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Points, D::Error> {
        Points::stored(f64::deserialize(deserializer)?)
    }

    /// The same, where there may be none.
    pub(crate) fn earned_if_any<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Option<Points>, D::Error> {
        Option::deserialize(deserializer)?.map(Points::stored).transpose()
    }

    fn stored<E: de::Error>(number: f64) -> Result<Points, E> {
        match (0.0..=1e10).contains(&number) {
            true => Ok(Points::nearest(number)),
            false => Err(E::custom(format!("{number:?} cannot be a number of points"))),
        }
    }

    fn nearest(number: f64) -> Points {
        Points { hundredths: (number * 100.0).round() as u64 }
    }
}

struct Worth;

impl de::Visitor<'_> for Worth {
    type Value = Points;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number from 0.01 to 1000000, with at most two decimals")
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Points, E> {
        self.visit_f64(number as f64)
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Points, E> {
        let points = Points::nearest(number);
        if (0.01..=1e6).contains(&number) && points.number() == number {
            Ok(points)
        } else {
            Err(E::invalid_value(de::Unexpected::Other(&format!("`{number}`")), &self))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_failure_in_many_still_costs_something() {
        let points: Points = serde_yaml::from_str("12.5").unwrap();
        let shares = [0, 50_000, 99_999, 100_000].map(|part| points.share(part, 100_000));
        assert_eq!(serde_json::to_string(&shares).unwrap(), "[0,6.25,12.49,12.5]");
    }

    #[test]
    fn refuses_what_no_group_can_be_worth() {
        for text in ["0", "-5", "0.125", ".nan", ".inf", "1e7", "ten"] {
            assert!(serde_yaml::from_str::<Points>(text).is_err(), "{text}");
        }
    }
}
