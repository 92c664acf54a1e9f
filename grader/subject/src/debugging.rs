//! Judging what a solution prints, when it also prints for debugging.
//!
//! What it prints on tests that should print nothing shows what its debugging output looks like.
//! On the other tests the right lines must then stand, in order, somewhere in what it prints.

/// What is known of a solution's debugging output.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Debugging {
    /// The ASCII characters that it has, as a set of bits.
    characters: u128,
    /// Whether one of its lines could be taken for an integer that the tested program printed.
    has_integer_line: bool,
}

impl Debugging {
    /// Learns from the output of tests that should print nothing. `None` if all of it is empty.
    pub(crate) fn of(outputs: &[&str]) -> Option<Debugging> {
        let ascii = outputs.iter().flat_map(|output| output.bytes()).filter(u8::is_ascii);
        let characters = ascii.fold(0, |set, byte| set | 1 << byte);
        let mut debugging = Debugging { characters, has_integer_line: false };
        debugging.has_integer_line = outputs.iter().any(|it| debugging.integer_lines(it) > 0);
        outputs.iter().any(|output| !output.is_empty()).then_some(debugging)
    }

    /// Whether `output` can be the `right` output with debugging output mixed in.
    pub(crate) fn accepts(self, right: &str, output: &str) -> bool {
        let has_extra_lines =
            !self.has_integer_line && self.integer_lines(output) > self.integer_lines(right);
        let mut lines = right.split_inclusive('\n');
        !has_extra_lines && lines.try_fold(output, |rest, line| self.after(line, rest)).is_some()
    }

    /// The text after the first place where a line stands. The line `1` does not stand in `21`,
    /// unless the `2` can be debugging output.
    fn after<'a>(self, line: &str, text: &'a str) -> Option<&'a str> {
        let extends_number = |c: char| match c {
            '0'..='9' => !('0'..='9').any(|digit| self.has(digit)),
            _ => c == '-' && !self.has(c),
        };
        let mut starts = text.match_indices(line).map(|(start, _)| start);
        let start = starts.find(|&start| !text[..start].ends_with(extends_number))?;
        Some(&text[start + line.len()..])
    }

    /// How many lines are an integer, after any of the punctuation that debugging prints.
    fn integer_lines(self, text: &str) -> usize {
        let is_punctuation = |c: char| !c.is_alphanumeric() && self.has(c);
        let lines = text.lines().map(|line| line.trim_start_matches(is_punctuation));
        lines.filter(|line| line.parse::<i64>().is_ok()).count()
    }

    fn has(self, c: char) -> bool {
        c.is_ascii() && self.characters & 1 << c as u8 != 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn debugging_output_neither_hides_a_fault_nor_is_one() {
        for (on_silent_tests, output, is_accepted) in [
            (".", ".1\n2\n", true),
            (".", ".", false),
            (".", ".2\n1\n", false),
            (".", ".1\n1\n2\n", false),
            (".", ".11\n2\n", false),
            (".", ".-1\n2\n", false),
            (".", ".12", false),
            ("eval\n", "eval\nprinting 1\n1\neval\nprinting 2\n2\n", true),
            ("--", "--1\n--2\n", true),
            ("depth 3", "depth 31\ndepth 42\n", true),
            ("7\n", "1\n1\n2\n2\n", true),
            ("한", "한1\n한2\n", true),
        ] {
            let debugging = Debugging::of(&["", on_silent_tests]).unwrap();
            assert_eq!(debugging.accepts("1\n2\n", output), is_accepted, "{output:?}");
        }
        assert!(Debugging::of(&["", ""]).is_none());
    }
}
