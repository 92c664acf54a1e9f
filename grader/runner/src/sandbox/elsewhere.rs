//! The sandbox of a system on which we can enforce no part of it.

use std::io;
use std::os::fd::{BorrowedFd, RawFd};
use std::path::Path;

use super::{Cell, Means, Settings};

pub(crate) struct Guard;

impl Guard {
    pub(super) fn new(_: Settings, _: Option<&Path>) -> io::Result<Guard> {
        Ok(Guard)
    }

    pub(crate) fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        Vec::new()
    }
}

pub(super) fn probe() -> Means {
    Means::default()
}

pub(super) fn entry(
    _: Means,
    _: Option<&Cell>,
    _: &[RawFd],
) -> io::Result<impl Fn() -> io::Result<()> + use<>> {
    Ok(|| Ok(()))
}
