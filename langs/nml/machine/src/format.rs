//! Numbers as text: `Printf`'s conversions, and reals as OCaml prints them.

use crate::Value;

/// A real with 12 digits, and a final `.` if it would otherwise look like an integer.
pub fn show_real(real: f64) -> String {
    let text = real_as(real, b'g', 12);
    if text.bytes().all(|byte| byte == b'-' || byte.is_ascii_digit()) { text + "." } else { text }
}

/// One conversion, such as `%-8.3f`.
#[derive(Default)]
pub(crate) struct Conversion {
    pads_right: bool,
    pads_with_zeros: bool,
    width: usize,
    precision: Option<usize>,
    letter: u8,
}

impl Conversion {
    /// The checker has seen to it that the text is well formed.
    pub(crate) fn read(text: &[u8]) -> Conversion {
        let mut conversion = Conversion::default();
        for &byte in text {
            match byte {
                b'-' => conversion.pads_right = true,
                b'.' => conversion.precision = Some(0),
                b'0' if conversion.width == 0 && conversion.precision.is_none() => {
                    conversion.pads_with_zeros = true
                }
                b'0'..=b'9' => {
                    let number = conversion.precision.as_mut().unwrap_or(&mut conversion.width);
                    *number = number.saturating_mul(10).saturating_add((byte - b'0').into());
                }
                letter => conversion.letter = letter,
            }
        }
        conversion
    }

    /// The most that it can add to its argument's own text.
    pub(crate) fn longest(&self) -> usize {
        self.width.max(self.precision.unwrap_or(0))
    }

    pub(crate) fn apply(&self, value: Value) -> Vec<u8> {
        let digits = |digits: String| {
            "0".repeat(self.precision.unwrap_or(0).saturating_sub(digits.len())) + &digits
        };
        let (mut text, takes_zeros): (Vec<u8>, bool) = match self.letter {
            b's' => (value.bytes().into(), false),
            b'c' => return vec![value.int() as u8],
            b'b' => ((value.int() != 0).to_string().into(), false),
            b'x' => {
                (digits(format!("{:x}", value.int() & i64::MAX)).into(), self.precision.is_none())
            }
            b'd' | b'i' => {
                let sign = if value.int() < 0 { "-" } else { "" };
                (
                    (sign.to_owned() + &digits(value.int().abs().to_string())).into(),
                    self.precision.is_none(),
                )
            }
            letter => (
                real_as(value.real(), letter, self.precision.unwrap_or(6)).into(),
                value.real().is_finite(),
            ),
        };
        let (at, filler) = match (self.pads_right, self.pads_with_zeros && takes_zeros) {
            (true, _) => (text.len(), b' '),
            (_, true) => (usize::from(text.starts_with(b"-")), b'0'),
            _ => (0, b' '),
        };
        let missing = self.width.saturating_sub(text.len());
        text.splice(at..at, std::iter::repeat_n(filler, missing));
        text
    }
}

/// C's `%f`, `%e` or `%g`.
fn real_as(real: f64, letter: u8, precision: usize) -> String {
    /// No real has more digits than this; the rest are zeros.
    const EXACT: usize = 1100;
    let zeros = |precision: usize| "0".repeat(precision.saturating_sub(EXACT));
    let fixed = |precision: usize| format!("{real:.*}{}", precision.min(EXACT), zeros(precision));
    let scientific = |precision: usize| {
        let text = format!("{real:.*e}", precision.min(EXACT));
        let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
        (mantissa.to_owned() + &zeros(precision), exponent.parse::<i64>().unwrap_or(0))
    };
    let trimmed = |text: String| {
        if text.contains('.') {
            text.trim_end_matches('0').trim_end_matches('.').to_owned()
        } else {
            text
        }
    };
    match letter {
        _ if real.is_nan() => "nan".to_owned(),
        _ if real.is_infinite() => real.to_string(),
        b'f' => fixed(precision),
        b'e' => {
            let (mantissa, exponent) = scientific(precision);
            format!("{mantissa}e{exponent:+03}")
        }
        _ => {
            let digits = precision.clamp(1, EXACT);
            match scientific(digits - 1) {
                (_, exponent) if (-4..digits as i64).contains(&exponent) => {
                    trimmed(fixed((digits as i64 - 1 - exponent) as usize))
                }
                (mantissa, exponent) => format!("{}e{exponent:+03}", trimmed(mantissa)),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn reals_print_as_in_ocaml() {
        let shown = [2.0, -0.0, 0.1 + 0.2, 1e12, 123456789012.0, 1e-5, 0.0001, f64::NEG_INFINITY]
            .map(super::show_real);
        assert_eq!(
            shown,
            ["2.", "-0.", "0.3", "1e+12", "123456789012.", "1e-05", "0.0001", "-inf"]
        );
    }
}
