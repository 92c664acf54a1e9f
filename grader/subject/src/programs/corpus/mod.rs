//! Programs written to probe one point each. The `tables` module multiplies them out.
//!
//! Each section has a program on every line, and `#` starts a comment line. An assignment gets
//! the programs that its constructors can express, from whichever language's corpus.

mod functional;
mod stateful;

use plkit_syntax::Language;

pub(super) struct Corpus {
    /// The language in which the lines are read.
    pub(super) language: Language,
    /// Values of every kind, those of one kind together.
    pub(super) samples: &'static str,
    /// An ordinary use of each construct.
    pub(super) typical: &'static str,
    /// Uses with operands that invite a short cut.
    pub(super) edges: &'static str,
    /// Ways to disturb the operands of the typical uses.
    pub(super) frames: &'static [Frame],
    /// Programs that are tested as they stand.
    pub(super) programs: &'static str,
}

/// A way to disturb the operands of a construct.
pub(super) struct Frame {
    /// Goes round the whole construct, which is `P`.
    pub(super) outer: &'static str,
    /// Goes round an operand, which is `E` and has the number `I`.
    pub(super) inner: &'static str,
    /// Whether one operand is disturbed at a time, or all at once.
    pub(super) singly: bool,
}

pub(super) const ALL: &[Corpus] =
    &[functional::CORPUS, stateful::REFERENCES, stateful::VARIABLES, stateful::POINTERS];

/// Uses of a submission's own integer `N`, or of its string `S` as a name.
pub(super) const LITERALS: &str = "
    N
    let S = 1 in let x = 2 in S - x
    (N + 3) + (3 + N) + (N + N) + (N + 1 + 1)
    (N - 3) - (3 - N) - (N - N) - (N + 1 - 1)
    S
    (fun S (fun x (S - x))) 1 2
    N * 3 + 3 * N + (N + 1) * 2 + N * 1
    N / 2 + (N + N) / N + (N + 1) / 3
    iszero N
    letrec S(x) = if iszero x then 1 else S (x - 1) in S 1
    let x = N in (fun y (x - y)) (N + 1)
    (N = N) :: (N = 0) :: (N < N) :: (N < N + 1) :: (N - 1 < N) :: (N + 1 < N) :: nil
    print N; N :: nil
";

pub(super) fn lines(section: &'static str) -> impl Iterator<Item = &'static str> {
    section.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
}
