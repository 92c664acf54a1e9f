//! Numbers from strings, as OCaml reads them.

/// An optional sign, an optional `0x`, `0o`, `0b` or `0u`, and digits with `_` among them.
pub(crate) fn integer(bytes: &[u8]) -> Option<i64> {
    let text = str::from_utf8(bytes).ok()?.to_ascii_lowercase();
    let (is_negative, rest) =
        (text.starts_with('-'), text.strip_prefix(['-', '+']).unwrap_or(&text));
    let prefixed = [("0x", 16), ("0o", 8), ("0b", 2), ("0u", 10)]
        .into_iter()
        .find_map(|(prefix, radix)| Some((rest.strip_prefix(prefix)?, radix)));
    let (digits, radix) = prefixed.unwrap_or((rest, 10));
    digits.starts_with(|first: char| first.is_digit(radix)).then_some(())?;
    let magnitude = i64::from_str_radix(&digits.replace('_', ""), radix).ok()?;
    // With a prefix all 63 bits may be used, and the number wraps round.
    (prefixed.is_some() || magnitude < (1 << 62) + i64::from(is_negative))
        .then_some(if is_negative { -magnitude } else { magnitude })
}

pub(crate) fn real(bytes: &[u8]) -> Option<f64> {
    let text = str::from_utf8(bytes).ok()?.trim_start().replace('_', "");
    text.parse()
        .ok()
        .or_else(|| integer(bytes).filter(|_| text.contains(['x', 'X'])).map(|whole| whole as f64))
}

#[cfg(test)]
mod tests {
    #[test]
    fn integers_are_read_as_in_ocaml() {
        let read = |text: &str| super::integer(text.as_bytes());
        assert_eq!(
            ["-0x1F", "+1_0", "0b11", "-4611686018427387904"].map(read),
            [Some(-31), Some(10), Some(3), Some(-1 << 62)]
        );
        assert_eq!(
            ["", " 1", "1 ", "_1", "--1", "0x", "0x-1", "4611686018427387904"].map(read),
            [None; 8]
        );
    }
}
