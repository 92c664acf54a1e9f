//! Consoles that keep what a program prints, up to a limit.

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

/// The beginning of what a program prints, for its explanation. The program runs on past it.
#[derive(Default)]
pub(super) struct Beginning(Vec<u8>);

impl Beginning {
    const MOST: usize = 1 << 16;

    /// All that was printed, or else its first lines and then a line `…`.
    pub(super) fn text(&self) -> String {
        if self.0.len() <= Beginning::MOST {
            return String::from_utf8_lossy(&self.0).into_owned();
        }
        let end = self.0.iter().rposition(|&byte| byte == b'\n').unwrap_or(Beginning::MOST);
        format!("{}\n…\n", String::from_utf8_lossy(&self.0[..end]))
    }
}

impl Write for Beginning {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.extend(bytes.iter().take(Beginning::MOST + 1 - self.0.len()));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
