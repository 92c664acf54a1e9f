//! A console that keeps what a program prints, up to a limit.

use std::fmt::Display;
use std::io::{self, Write};

use plkit_base::Limit;

use super::{Console, Settings};
use crate::failure::Failure;

/// A program's output and result, held back until it has ended.
pub(crate) struct Kept {
    bytes: Vec<u8>,
    /// Where the result starts.
    result: Option<usize>,
    room: usize,
    is_full: bool,
}

impl Kept {
    pub(crate) fn new(room: usize) -> Kept {
        Kept { bytes: Vec::new(), result: None, room, is_full: false }
    }

    /// Whether the program was stopped for printing too much.
    pub(crate) fn is_full(&self) -> bool {
        self.is_full
    }

    /// The outcome of a run, unless it was stopped for printing too much: then all is dropped.
    pub(crate) fn unless_full(
        &mut self,
        outcome: Result<(), Failure>,
        settings: Settings,
    ) -> Result<(), Failure> {
        if !self.is_full {
            return outcome;
        }
        *self = Kept::new(0);
        Err(Limit::Memory(settings.limits.memory).diagnostic().into())
    }

    pub(crate) fn output(&self) -> String {
        String::from_utf8_lossy(&self.bytes[..self.result.unwrap_or(self.bytes.len())]).into_owned()
    }

    pub(crate) fn value(&self) -> Option<String> {
        self.result.map(|start| String::from_utf8_lossy(&self.bytes[start..]).into_owned())
    }
}

impl Write for Kept {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.is_full |= self.bytes.len() + bytes.len() > self.room;
        if self.is_full { Err(io::ErrorKind::OutOfMemory.into()) } else { self.bytes.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Console for Kept {
    fn result(&mut self, value: &dyn Display) -> io::Result<()> {
        self.result = Some(self.bytes.len());
        write!(self, "{value}")
    }
}
