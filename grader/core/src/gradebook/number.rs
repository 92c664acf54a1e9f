//! Grades as course systems write them, and scores on another scale.

use crate::roster::System;

/// A number such as `10`, `8,50`, `1,000.00` or `1.000,00`.
pub(super) fn read(text: &str, system: System) -> Option<f64> {
    let mark = decimal_mark(text, system);
    let plain = text.chars().filter_map(|c| match c {
        _ if Some(c) == mark => Some('.'),
        _ if is_separator(c) => None,
        _ => Some(c),
    });
    is_number(text)
        .then(|| plain.collect::<String>().parse().ok())?
        .filter(|it: &f64| it.is_finite())
}

/// The point or comma that stands before a number's decimals, if it has any.
pub(super) fn decimal_mark(text: &str, system: System) -> Option<char> {
    let (whole, last) = text.rsplit_once(['.', ',']).filter(|_| is_number(text))?;
    let mark = text[whole.len()..].chars().next()?;
    // Moodle never groups thousands, and may show three decimals. The others show two.
    let is_thousands = mark == ','
        && last.len() == 3
        && !whole.contains('.')
        && !matches!(system, System::Moodle | System::Worksheet);
    (!is_thousands && !whole.contains(mark)).then_some(mark)
}

fn is_number(text: &str) -> bool {
    text.ends_with(|c: char| c.is_ascii_digit())
        && text.chars().all(|c| c.is_ascii_digit() || is_separator(c))
}

fn is_separator(c: char) -> bool {
    matches!(c, '.' | ',' | '\'' | '’') || c.is_whitespace()
}

/// A score out of `max` as a grade out of `new_max`, to the nearest hundredth. Only full marks give
/// `new_max`.
pub(super) fn scaled(score: f64, max: f64, new_max: f64) -> f64 {
    if score >= max {
        return new_max;
    }
    // The small addition rounds 6.665 up, although a binary fraction may fall just short of it.
    let hundredths = (score * new_max * 100.0 / max + 1e-7).round();
    let grade = hundredths / 100.0;
    if grade < new_max { grade } else { (hundredths - 1.0).max(0.0) / 100.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_with_either_decimal_mark() {
        for text in ["1000", "1000.00", "1,000", "1,000.00", "1.000,00", "1 000,0", "1’000.00"] {
            assert_eq!(read(text, System::Canvas), Some(1000.0), "{text}");
        }
        assert_eq!(read("10,000", System::Worksheet), Some(10.0));
        for text in ["", "EX", "-", "NaN", "inf", "1e3", "85 %", "."] {
            assert_eq!(read(text, System::Canvas), None, "{text}");
        }
    }

    #[test]
    fn only_full_marks_scale_to_the_maximum() {
        let grades = [0.0, 66.65, 99.99, 100.0].map(|score| scaled(score, 100.0, 10.0));
        assert_eq!(grades, [0.0, 6.67, 9.99, 10.0]);
        assert_eq!([scaled(2.0, 3.0, 100.0), scaled(7.0, 7.0, 3.335)], [66.67, 3.335]);
        assert_eq!(scaled(49.99, 100.0, 100.0), 49.99);
    }
}
