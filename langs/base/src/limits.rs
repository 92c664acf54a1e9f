//! Limits on a run, and the meter that enforces them.

use crate::{Category, Diagnostic, Source, Span};

const MEGABYTE: usize = 1 << 20;

/// How much a run may use.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Steps of evaluation; `None` leaves the choice to the language.
    pub steps: Option<u64>,
    /// Evaluations or calls that may be unfinished at once.
    pub depth: usize,
    /// Bytes of memory.
    pub memory: usize,
    /// Tells how many bytes are in use. Languages do no I/O, so their host measures for them.
    pub memory_in_use: fn() -> usize,
}

impl Limits {
    /// The largest source file, in bytes.
    pub const SOURCE: usize = 64 * MEGABYTE;
    /// How deep a parser may nest.
    pub const NESTING: usize = 250_000;
    /// The most decimal digits in an integer.
    pub const DIGITS: usize = 1_000_000;

    /// Refuses a file above [`Limits::SOURCE`].
    pub fn admit(source: &Source) -> Result<(), Diagnostic> {
        if source.text().len() > Limits::SOURCE { Err(Limit::Source.diagnostic()) } else { Ok(()) }
    }
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: None, depth: 4_000_000, memory: 2048 * MEGABYTE, memory_in_use: || 0 }
    }
}

/// A limit that was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// This many steps.
    Steps(u64),
    /// This many unfinished evaluations.
    Depth(usize),
    /// This many bytes.
    Memory(usize),
    /// [`Limits::SOURCE`].
    Source,
    /// [`Limits::NESTING`].
    Nesting,
    /// [`Limits::DIGITS`].
    Digits,
    /// A type of this many parts.
    TypeSize(usize),
    /// The output that the host allows.
    Output,
    /// The work of compiling or checking one match.
    Patterns,
    /// A lambda term of this many nodes.
    TermSize(usize),
    /// A type nested this deep.
    TypeDepth(usize),
}

impl Limit {
    /// The message, for a limit that was reached at no place in particular.
    pub fn diagnostic(self) -> Diagnostic {
        let (message, help) = match self {
            Limit::Steps(steps) => (
                format!("no result after {steps} steps"),
                "the program may never end; if it only needs longer, raise `--max-steps`",
            ),
            Limit::Depth(depth) => (
                format!("the recursion is more than {depth} deep"),
                "check that the recursion reaches its base case, or raise `--max-depth`",
            ),
            Limit::Memory(bytes) => (
                format!("the program needs more than {} MB of memory", bytes / MEGABYTE),
                "look for a recursion or a value that grows without end, or raise `--max-memory`",
            ),
            Limit::Source => (
                format!("the source is larger than {} MB", Limits::SOURCE / MEGABYTE),
                "check that this is the right file",
            ),
            Limit::Nesting => (
                format!("the source is nested more than {} deep", Limits::NESTING),
                "give the inner parts names of their own",
            ),
            Limit::Digits => (
                format!("an integer has more than {} digits", Limits::DIGITS),
                "look for a multiplication that repeats without end",
            ),
            Limit::TypeSize(parts) => (
                format!("the types grow past {}", crate::counted(parts, "part")),
                "look for definitions that each use the one before twice, so that the types double",
            ),
            Limit::Output => (
                "the program prints more than is allowed".to_owned(),
                "look for a loop that never ends",
            ),
            Limit::Patterns => (
                "this match has too many combinations of patterns".to_owned(),
                "split it into several matches",
            ),
            Limit::TermSize(nodes) => (
                format!("the term has more than {nodes} nodes"),
                "use smaller numbers: a numeral is as long as its value",
            ),
            Limit::TypeDepth(depth) => (
                format!("a type is nested more than {depth} deep"),
                "use a simpler type, or look for definitions that each use the one before twice",
            ),
        };
        Diagnostic::new(Category::Limit, message).help(help)
    }

    /// The message, for a limit that was reached at `span`.
    pub fn at(self, span: Span) -> Diagnostic {
        self.diagnostic().label(span, "stopped here")
    }
}

/// Counts the steps of a run, and looks at its memory now and then.
#[derive(Clone, Debug)]
pub struct Meter {
    limits: Limits,
    steps: u64,
    next_check: u64,
}

impl Meter {
    /// Steps between two looks at the memory.
    const INTERVAL: u64 = 1 << 16;

    /// A meter at zero.
    pub fn new(limits: Limits) -> Meter {
        Meter {
            limits,
            steps: 0,
            next_check: Meter::INTERVAL.min(limits.steps.unwrap_or(u64::MAX)),
        }
    }

    /// The limits that it enforces.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// The steps so far.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Counts one step.
    #[inline]
    pub fn step(&mut self) -> Result<(), Limit> {
        self.steps += 1;
        if self.steps > self.next_check { self.check() } else { Ok(()) }
    }

    /// Announces an allocation that may be far larger than that of an ordinary step.
    #[inline]
    pub fn allocate(&mut self, bytes: usize) -> Result<(), Limit> {
        // An ordinary step allocates about 64 bytes, so this brings the next look forward.
        self.next_check = self.next_check.saturating_sub(bytes as u64 / 64);
        if self.steps >= self.next_check { self.check_memory(bytes) } else { Ok(()) }
    }

    #[cold]
    fn check(&mut self) -> Result<(), Limit> {
        match self.limits.steps {
            Some(steps) if self.steps > steps => Err(Limit::Steps(steps)),
            _ => self.check_memory(0),
        }
    }

    #[cold]
    fn check_memory(&mut self, wanted: usize) -> Result<(), Limit> {
        self.next_check = (self.steps + Meter::INTERVAL).min(self.limits.steps.unwrap_or(u64::MAX));
        if (self.limits.memory_in_use)().saturating_add(wanted) > self.limits.memory {
            return Err(Limit::Memory(self.limits.memory));
        }
        Ok(())
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        crate::record_steps(self.steps);
    }
}

/// Runs `work` with room on the stack, taking more from the heap if need be.
///
/// Every function that recurses as deep as its input goes through here.
#[inline]
pub fn grow<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 * 1024, 8 * MEGABYTE, work)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn allows_exactly_the_steps_given() {
        let mut meter = Meter::new(Limits { steps: Some(2), ..Limits::default() });
        assert_eq!(
            [meter.step(), meter.step(), meter.step()],
            [Ok(()), Ok(()), Err(Limit::Steps(2))]
        );
    }

    #[test]
    fn refuses_a_large_allocation_before_it_is_made() {
        let mut meter = Meter::new(Limits { memory: 100 * MEGABYTE, ..Limits::default() });
        meter.step().unwrap();
        assert_eq!(meter.allocate(50 * MEGABYTE), Ok(()));
        assert_eq!(meter.allocate(200 * MEGABYTE), Err(Limit::Memory(100 * MEGABYTE)));
    }
}
