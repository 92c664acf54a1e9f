//! The sandbox of a system on which we can enforce no part of it.

use std::io;
use std::process::Command;

use super::{Cell, Means};

pub(crate) struct Guard;

pub(super) fn probe() -> Means {
    Means::default()
}

pub(super) fn confine(_: Means, _: &mut Command, _: &Cell) -> io::Result<Guard> {
    Ok(Guard)
}
