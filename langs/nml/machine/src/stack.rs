//! The registers of all unfinished calls, their return addresses and their handlers.
//!
//! A window is not cleared when it opens, so a register may hold what an earlier call left there.
//! That is harmless as long as the word still points at an object. Each collection therefore
//! clears every register that was possibly written and is not in use.

use plkit_base::{Limit, Limits};

use crate::heap::Word;

/// How many registers further windows may start before the stack is looked at again.
const STRIDE: usize = 512;

/// An unfinished call.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    /// The instruction to return to.
    pub(crate) next: u32,
    /// How far above the caller's window the callee's starts.
    pub(crate) base: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Handler {
    pub(crate) next: usize,
    pub(crate) window: usize,
    pub(crate) frames: usize,
    /// The register of its window that takes the exception.
    pub(crate) register: u32,
}

#[derive(Default)]
pub(crate) struct Stack {
    pub(crate) registers: Vec<Word>,
    pub(crate) frames: Vec<Frame>,
    pub(crate) handlers: Vec<Handler>,
    /// A window may start here or below.
    pub(crate) highest: usize,
    /// The registers that exist above `highest`: room for a window, and for the arguments that an
    /// application moves about above it.
    slack: usize,
    /// The limit on all the machine's memory, in bytes.
    pub(crate) memory: usize,
}

impl Stack {
    pub(crate) fn reset(&mut self, largest_window: usize, limits: Limits) -> Result<(), Limit> {
        self.registers.clear();
        self.frames.clear();
        self.handlers.clear();
        (self.slack, self.memory) = (4 * largest_window + 8, limits.memory);
        self.reach(0, 0)
    }

    /// Lets a window start at `window`. The heap has `beside` bytes.
    #[cold]
    pub(crate) fn reach(&mut self, window: usize, beside: usize) -> Result<(), Limit> {
        self.highest = window + STRIDE;
        let more = (self.highest + self.slack).saturating_sub(self.registers.len());
        if self.bytes() + more * size_of::<Word>() + beside > self.memory
            || self.registers.try_reserve(more).is_err()
        {
            return Err(Limit::Memory(self.memory));
        }
        self.registers.resize(self.registers.len() + more, Word::int(0));
        Ok(())
    }

    pub(crate) fn forget_above(&mut self, live: usize) {
        let end = (self.highest + self.slack).max(live).min(self.registers.len());
        self.registers[live..end].fill(Word::int(0));
        self.highest = self.highest.min(live + STRIDE);
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.registers[..])
            + size_of_val(&self.frames[..])
            + size_of_val(&self.handlers[..])
    }
}
