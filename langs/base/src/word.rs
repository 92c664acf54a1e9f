//! The integers of the lecture notes' languages, and how their programs read and write them.
//!
//! They are OCaml's: 63 bits, wrapping silently.

use std::fmt::Display;
use std::io::{self, BufRead, Write};

use crate::{Category, Diagnostic, Span, abbreviate};

/// The least integer.
pub const MIN: i64 = -(1 << 62);
/// The greatest integer.
pub const MAX: i64 = (1 << 62) - 1;
/// No integer needs more characters, unless it is padded with zeros beyond reason.
const LONGEST: usize = 1 << 10;

/// The integer that has the low 63 bits of this one.
#[inline]
pub fn wrap(number: i64) -> i64 {
    (number << 1) >> 1
}

/// Reads digits with an optional `-` before them, if they are in range.
pub fn parse(text: &str) -> Option<i64> {
    text.parse().ok().filter(|number| (MIN..=MAX).contains(number) && !text.starts_with('+'))
}

/// Why a run ends early.
#[derive(Debug)]
pub enum Stop {
    /// The program is at fault, or has reached a limit.
    Diagnosed(Box<Diagnostic>),
    /// Its output could not be written.
    Io(io::Error),
}

impl From<Diagnostic> for Stop {
    fn from(diagnostic: Diagnostic) -> Stop {
        Stop::Diagnosed(diagnostic.into())
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Stop {
        Stop::Io(error)
    }
}

/// A program's standard input and output.
pub struct Console<'a> {
    /// Integers, with blanks between them.
    pub input: &'a mut dyn BufRead,
    /// A line for each value that is written.
    pub output: &'a mut dyn Write,
}

impl Console<'_> {
    /// The next integer of the input, for the construct at `at`.
    pub fn read_integer(&mut self, at: Span) -> Result<i64, Stop> {
        // Whoever types the input should first see what has been written.
        self.output.flush()?;
        let cause = match self.next_word() {
            Ok(word) if word.is_empty() => "the input has ended".to_owned(),
            Ok(word) => match parse(word.trim_start_matches('\u{feff}')) {
                Some(number) => return Ok(number),
                None => {
                    format!("the input `{}` is not an integer of 63 bits", abbreviate(&word, 40))
                }
            },
            Err(error) => format!("cannot read the input: {error}"),
        };
        let help = "give integers on standard input, as in `echo 3 4 | plkit run FILE`";
        Err(Diagnostic::new(Category::Runtime, cause)
            .label(at, "this reads an integer")
            .help(help)
            .into())
    }

    fn next_word(&mut self) -> io::Result<String> {
        let mut word = Vec::new();
        while let Some(&byte) = self.input.fill_buf()?.first() {
            self.input.consume(1);
            match byte.is_ascii_whitespace() {
                true if word.is_empty() => {}
                false if word.len() < LONGEST => word.push(byte),
                _ => break,
            }
        }
        Ok(String::from_utf8_lossy(&word).into_owned())
    }

    /// Writes a value and ends the line.
    pub fn write_line(&mut self, value: impl Display) -> Result<(), Stop> {
        Ok(writeln!(self.output, "{value}")?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_wrap_at_63_bits() {
        assert_eq!([wrap(MAX + 1), wrap(MIN - 1), wrap(-5)], [MIN, MAX, -5]);
    }

    #[test]
    fn input_is_words_that_are_integers() {
        let mut console = Console {
            input: &mut &b" 12\r\n-3\t+4 4611686018427387904"[..],
            output: &mut io::sink(),
        };
        let read = [(); 5].map(|()| console.read_integer(Span::default()).ok());
        assert_eq!(read, [Some(12), Some(-3), None, None, None]);
    }
}
