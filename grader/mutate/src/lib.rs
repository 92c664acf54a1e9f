//! Makes every small, mechanical change to a solution, to see whether tests notice.
//!
//! The mutators know no assignment and no types: most of what they propose is ill typed.

pub mod nml;
pub mod ocaml;

use std::collections::HashSet;
use std::ops::Range;

/// One change to a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mutant {
    /// The kind of slip that it imitates.
    pub kind: &'static str,
    /// The bytes that it replaces.
    pub span: Range<usize>,
    /// What stands there instead.
    pub replacement: String,
    /// The bytes of the top-level definition that it is in, and the names that this makes.
    pub definition: (Range<usize>, Vec<String>),
    /// Whether it changes the choice of the inputs for which an exception is raised.
    pub is_in_guard: bool,
}

impl Mutant {
    /// A part of the file that contains the change, with the change made.
    pub fn applied(&self, text: &str, part: Range<usize>) -> String {
        [&text[part.start..self.span.start], &self.replacement, &text[self.span.end..part.end]]
            .concat()
    }

    /// The line and the byte of that line at which it starts, both from 1.
    pub fn position(&self, text: &str) -> (usize, usize) {
        let before = &text[..self.span.start];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        (before.matches('\n').count() + 1, before.len() - line_start + 1)
    }

    /// Its name in a list of survivors: `12:5 env => saved`.
    pub fn describe(&self, text: &str) -> String {
        let (line, column) = self.position(text);
        let change =
            format!("{line}:{column} {} => {}", &text[self.span.clone()], self.replacement);
        change.split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

/// The first of the mutants that give each text, other than the file's own.
fn distinct(text: &str, mut mutants: Vec<Mutant>) -> Vec<Mutant> {
    let mut seen = HashSet::from([text.to_owned()]);
    mutants.retain(|mutant| seen.insert(mutant.applied(text, 0..text.len())));
    mutants
}

/// Words that may stand for each other, in both dialects once `mod` is `%`.
const ALIKE: [&[&str]; 6] = [
    &["+", "-", "*", "/", "mod"],
    &["=", "<>", "<", "<=", ">", ">="],
    &["&&", "||"],
    &["true", "false"],
    &["fst", "snd"],
    &["print_endline", "print_string"],
];
/// Operators whose operands may change places without any effect.
const COMMUTATIVE: [&str; 6] = ["+", "*", "=", "<>", "&&", "||"];
const RAISING: [&str; 3] = ["raise", "failwith", "invalid_arg"];
