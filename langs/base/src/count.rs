//! Numbers of things, in words.

/// "1 test", "1,000 tests". The noun's plural must end in a plain `s`.
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let digits = grouped(count);
    format!("{digits} {noun}{}", if digits == "1" { "" } else { "s" })
}

/// "1,000".
pub fn grouped(count: impl TryInto<u64>) -> String {
    let mut digits = count.try_into().unwrap_or(u64::MAX).to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    digits
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_digits_and_agrees_in_number() {
        let texts = [1, 100, 1000, 1234567].map(|count: u64| counted(count, "test"));
        assert_eq!(texts, ["1 test", "100 tests", "1,000 tests", "1,234,567 tests"]);
    }
}
